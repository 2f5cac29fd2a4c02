//! The program's arguments, and the command that they choose.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::{
    compare, completions, console, examples, fit, keys, lists, manual, new, open, report, run, sweep, tune,
    verify,
};
use crate::error::{Error, Result};

/// How much redundancy, and how often to inspect. Without a command, opens the dashboard.
#[derive(Debug, Parser)]
#[command(name = "sparewise", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    display: open::Display,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Open study files, saved sessions or examples in the dashboard
    Open(open::Open),
    /// Print a short starter file for your own problem
    New(new::New),
    /// Solve a study without the dashboard
    Run(run::Run),
    /// Solve several studies and print them side by side
    Compare(compare::Compare),
    /// List the built-in examples, or print one as a study file
    Examples(examples::Examples),
    /// Solve a grid of variations of a study
    Sweep(sweep::Sweep),
    /// Race the settings of a search over several seeds
    Tune(tune::Tune),
    /// Simulate the physical system and compare it with the computed figures
    Verify(verify::Verify),
    /// Write a report as HTML, Markdown, SVG or CSV
    Report(report::Report),
    /// Fit life distributions to failure records
    Fit(Box<fit::Fit>),
    /// List the keys of a study file, with their ranges and defaults
    Keys(keys::Keys),
    /// List the saved sessions
    Sessions,
    /// List the themes
    Themes,
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// List what completions offer
    #[command(hide = true)]
    Names { named: completions::Named },
}

fn dispatch(arguments: Arguments) -> Result<ExitCode> {
    match arguments.command {
        None => open::dashboard(Vec::new(), Vec::new(), arguments.display),
        Some(Command::Open(command)) => command.execute(),
        Some(Command::New(command)) => command.execute(),
        Some(Command::Compare(command)) => command.execute(),
        Some(Command::Run(command)) => command.execute(),
        Some(Command::Examples(command)) => command.execute(),
        Some(Command::Sweep(command)) => command.execute(),
        Some(Command::Tune(command)) => command.execute(),
        Some(Command::Verify(command)) => return command.execute(),
        Some(Command::Report(command)) => command.execute(),
        Some(Command::Fit(command)) => command.execute(),
        Some(Command::Keys(command)) => command.execute(),
        Some(Command::Sessions) => lists::sessions(),
        Some(Command::Themes) => lists::themes(),
        Some(Command::Completions { shell }) => {
            console::print(&completions::script(shell, Arguments::command()))
        }
        Some(Command::Man) => manual::page(Arguments::command())
            .map_err(|cause| Error::Io(cause.to_string()))
            .and_then(|page| console::print(&page)),
        Some(Command::Names { named }) => completions::names(named),
    }
    .map(|()| ExitCode::SUCCESS)
}

/// Runs the `sparewise` program on the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let ended = dispatch(Arguments::parse());
    console::end_if_interrupted();
    ended.unwrap_or_else(|error| {
        console::tell("error", &error.to_string());
        ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
    })
}
