//! The options that bound a run, and Ctrl-C.

use super::exit::Exit;
use super::units;
use lamvm::{Cancel, Limits};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop after N β-steps (1000000, 1_000_000 or 1e6)
    #[arg(long, value_name = "N", value_parser = units::parse_count)]
    pub fuel: Option<u64>,

    /// Stop after this many seconds (fractions are allowed)
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    pub timeout: Option<Duration>,

    /// Stop when stack and heap would outgrow SIZE (in bytes, or with K, M, G or T)
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = units::parse_bytes)]
    pub max_memory: usize,
}

impl LimitArgs {
    /// The limits. From now on Ctrl-C cancels them instead of killing the process.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default().with_cancel(&CTRL_C);
        limits.fuel = self.fuel;
        limits.timeout = self.timeout;
        limits.max_memory = self.max_memory;
        limits
    }
}

/// The switch that Ctrl-C cancels, from its first use on.
pub static CTRL_C: LazyLock<Cancel> = LazyLock::new(|| {
    /// Tools such as `timeout` signal a process and then its group, which is still one request.
    const PATIENCE: Duration = Duration::from_millis(500);
    let cancel = Cancel::new();
    let (switch, mut asked) = (cancel.clone(), Instant::now());
    // Without a handler Ctrl-C still ends the process, only with no report.
    let _ = ctrlc::set_handler(move || {
        if !switch.is_cancelled() {
            asked = Instant::now();
            switch.cancel();
        } else if asked.elapsed() > PATIENCE {
            std::process::exit(Exit::Interrupted as i32);
        }
    });
    cancel
});
