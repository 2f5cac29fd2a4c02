//! The spares stock as users meet it.

mod fields;
mod kind;
mod picture;
mod report;
mod solve;
mod tables;
mod verification;

pub use kind::KIND;
