//! A study as its file has it, and as checked values.

mod comments;
mod file;
mod inputs;
mod library;
mod setting;
pub mod starter;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;

pub use file::{Document, FILE_LIMIT, Origins, SourceTable};
pub use inputs::{Change, Entry, Inputs};
pub use library::{Found, Library};
pub use setting::Setting;
pub use syntax::error_at;
pub use syntax::value_spans;
