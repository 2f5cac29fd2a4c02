//! Sessions, settings and themes in the config folder.

pub mod autosave;
pub mod disk;
mod folder;
pub mod library;
pub mod listing;
pub mod opening;
pub mod paths;
mod replace;
mod saved_run;
pub mod saved_study;
pub mod session;
pub mod settings;
pub mod source;
pub mod tables;
#[cfg(test)]
mod tests;
pub mod theme;
mod versioned;

pub use folder::{Listed, Store};
