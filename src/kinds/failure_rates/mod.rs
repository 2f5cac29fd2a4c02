//! The failure-rates study as users meet it.

mod charts;
mod fields;
mod kind;
mod picture;
mod policy;
mod report;
mod solve;
mod verification;

pub use kind::KIND;
