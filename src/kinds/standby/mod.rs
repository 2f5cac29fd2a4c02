//! The standby study as users meet it.

mod charts;
mod fields;
mod kind;
mod parts_table;
mod picture;
mod report;
mod solve;
mod verification;

pub use kind::KIND;
