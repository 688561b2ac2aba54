//! `lamvm completions` and `lamvm man`, both made from the definition of the command line.

use super::exit::{Exit, Failure};
use super::{Cli, console};
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell to write the script for
    shell: Shell,
}

pub fn completions(args: &CompletionsArgs) -> Result<Exit, Failure> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "lamvm", &mut script);
    print(&script)
}

#[derive(clap::Args)]
pub struct ManArgs {
    /// The subcommand whose page is wanted
    command: Option<String>,

    /// Write every page into this folder instead
    #[arg(long, value_name = "FOLDER", conflicts_with = "command")]
    out: Option<PathBuf>,
}

pub fn man(args: &ManArgs) -> Result<Exit, Failure> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = &args.out {
        std::fs::create_dir_all(folder)?;
        clap_mangen::generate_to(cli, folder)?;
        return Ok(Exit::Success);
    }
    cli.build();
    let command = match &args.command {
        None => &cli,
        Some(name) => (cli.find_subcommand(name))
            .ok_or_else(|| Failure::usage(format_args!("there is no subcommand `{name}`")))?,
    };
    let mut page = Vec::new();
    Man::new(command.clone()).render(&mut page)?;
    print(&page)
}

fn print(text: &[u8]) -> Result<Exit, Failure> {
    let mut out = console::stdout();
    out.write_all(text)?;
    out.flush()?;
    Ok(Exit::Success)
}
