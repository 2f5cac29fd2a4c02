//! The command line, one file for each command.

mod arguments;
mod compare;
mod completions;
mod console;
mod examples;
mod fit;
mod input;
mod keys;
mod lists;
mod manual;
mod new;
mod open;
mod report;
mod run;
mod sweep;
mod tune;
mod verify;

pub use arguments::main;
