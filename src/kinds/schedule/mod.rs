//! The maintenance schedule as users meet it.

mod alone;
mod charts;
mod fields;
mod kind;
mod picture;
mod report;
mod solve;
mod tables;
mod wording;

pub use kind::KIND;
