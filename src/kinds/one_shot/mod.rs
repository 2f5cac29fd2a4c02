//! The one-shot study as users meet it.

mod charts;
mod curve;
mod fields;
mod goal;
mod kind;
mod picture;
mod report;
mod solve;
mod verification;

pub use kind::KIND;
