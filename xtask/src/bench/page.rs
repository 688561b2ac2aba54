//! Markdown tables, and their places in docs/benchmarks.md.

use super::Bench;
use super::measure::Sample;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::process::Command;

/// A table whose first column is text and whose others are figures.
pub fn table(header: &[String], rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().map(|row| &row[column]).chain([&header[column]]);
        cells.map(|cell| cell.chars().count()).fold(3, usize::max)
    };
    let line = |cells: &[String]| {
        let padded = cells.iter().enumerate().map(|(i, cell)| match i {
            0 => format!("| {cell:<0$} ", width(i)),
            _ => format!("| {cell:>0$} ", width(i)),
        });
        padded.collect::<String>() + "|\n"
    };
    let rule: Vec<String> = (0..header.len())
        .map(|i| "-".repeat(width(i) - 1) + if i == 0 { "-" } else { ":" })
        .collect();
    let body: String = rows.iter().map(|row| line(row)).collect();
    line(header) + &line(&rule) + &body
}

pub fn seconds(sample: Option<&Sample>) -> String {
    sample.map_or("failed".into(), |s| format!("{:.3}", s.seconds))
}

pub fn memory(sample: Option<&Sample>) -> String {
    sample.map_or("failed".into(), |s| format!("{:.0}", s.memory))
}

pub fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or("–".into(), |ratio| format!("{ratio:.2}×"))
}

/// The geometric mean, unless a figure is missing.
pub fn geometric_mean(figures: &[Option<f64>]) -> Option<f64> {
    let logarithms: Option<f64> = figures.iter().map(|figure| figure.map(f64::ln)).sum();
    Some((logarithms? / figures.len() as f64).exp()).filter(|mean| mean.is_finite())
}

/// The first line that a tool prints about itself. `package` is what Debian calls it.
pub fn version(command: &[&str], package: &str) -> Result<String> {
    let advice = format!(
        "`{}` is missing or does not work; on Debian and Ubuntu, `apt-get install {package}`",
        command[0]
    );
    let output = Command::new(command[0]).args(&command[1..]).output();
    let output = output.context(advice.clone())?;
    ensure!(output.status.success(), advice);
    let text = String::from_utf8([output.stdout, output.stderr].concat())?;
    Ok(text.lines().next().unwrap_or_default().to_owned())
}

/// The hardware and the versions. It fails if a tool that the run needs is missing.
pub fn setup(bench: &Bench, with_peers: bool) -> Result<String> {
    version(&["time", "--version"], "time")?;
    let field = |file: &str, key: &str| {
        let text = fs::read_to_string(file).unwrap_or_default();
        let value = text.lines().find_map(|line| line.strip_prefix(key));
        (value.unwrap_or("unknown"))
            .trim_matches([' ', '\t', ':', '=', '"'])
            .to_owned()
    };
    let mut text = format!(
        "- {} ({}), {} cores, {}\n- lamvm {}, built by {}\n",
        field("/proc/cpuinfo", "model name"),
        std::env::consts::ARCH,
        std::thread::available_parallelism()?,
        field("/etc/os-release", "PRETTY_NAME"),
        env!("CARGO_PKG_VERSION"),
        version(&["rustc", "--version"], "rustup")?,
    );
    for peer in bench.peers().filter(|_| with_peers) {
        let version = (peer.version())
            .with_context(|| format!("no {}; install it, or choose --engines", peer.title()))?;
        text += &format!("- {} {version}\n", peer.title());
    }
    Ok(text + &format!("- The fastest of up to {} runs\n", bench.args.repeats))
}

fn replaced(page: &str, section: &str, text: &str) -> Option<String> {
    let (open, close) = (
        format!("<!-- bench:{section} -->\n"),
        format!("<!-- /bench:{section} -->"),
    );
    let (before, rest) = page.split_once(&open)?;
    let (_, after) = rest.split_once(&close)?;
    Some(format!("{before}{open}\n{text}\n{close}{after}"))
}

/// Replaces what stands between the marks of `section` in the docs.
pub fn rewrite(section: &str, text: &str) -> Result<()> {
    let path = crate::root().join("docs/benchmarks.md");
    let page = replaced(&fs::read_to_string(&path)?, section, text)
        .with_context(|| format!("{} has no marks for `{section}`", path.display()))?;
    Ok(fs::write(path, page)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marked_part_is_replaced() {
        let page = "a\n<!-- bench:x -->\nold\n<!-- /bench:x -->\nb";
        let new = "a\n<!-- bench:x -->\n\nnew\n\n<!-- /bench:x -->\nb";
        assert_eq!(replaced(page, "x", "new\n").as_deref(), Some(new));
        assert_eq!(replaced(page, "y", "new\n"), None);
    }

    #[test]
    fn a_failure_is_not_averaged_away() {
        assert_eq!(ratio(geometric_mean(&[Some(2.0), Some(8.0)])), "4.00×");
        assert_eq!(geometric_mean(&[Some(2.0), None]), None);
        assert_eq!(geometric_mean(&[]), None);
    }
}
