//! The Open-PSA Model Exchange Format, read as a system study and written from one.

mod common_cause;
mod definitions;
mod event_trees;
mod files;
mod read;
mod reader;
mod write;

pub use read::read;
pub use write::{SIGNATURE, write};
