//! Each study as users meet it: fields, solving, charts, picture, report and verification.

#[cfg(test)]
mod combination_tests;
mod failure_rates;
pub mod lattice;
mod load_sharing;
mod one_shot;
mod registry;
mod schedule;
pub mod standby;
mod stock;
mod system;
#[cfg(test)]
mod tests;

pub use registry::{KINDS, PAPERS, examples, kind_named, kind_of, starters};
