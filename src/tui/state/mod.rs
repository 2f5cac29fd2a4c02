//! Everything that the dashboard shows, as plain data.

pub mod app;
pub mod columns;
pub mod completion;
pub mod dialog;
pub mod form;
pub mod grid;
pub mod line;
pub mod picker;
pub mod tab;
pub mod viewer;

pub use app::{AUTOSAVE_FAILED, App, Editor, Effect};
