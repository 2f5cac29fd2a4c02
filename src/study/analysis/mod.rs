//! What can be done with a study of any kind: fit, sweep, tornado and verification.

pub mod comparison;
pub mod fitting;
pub mod race;
mod rows;
pub mod sweep;
pub mod tornado;
pub mod variation;
pub mod verification;
