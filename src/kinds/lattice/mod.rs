//! The lattice study as users meet it.

mod advice;
mod charts;
mod fields;
mod kind;
mod picture;
mod report;
mod solve;
mod verification;

pub use kind::KIND;
