//! The open studies, their undo and their runs, as plain data.

pub mod draft;
pub mod history;
pub mod link;
pub mod open_study;
pub mod revision;
pub mod run;
pub mod runs_table;
pub mod studies;
pub mod trace;
