//! The mathematics of each study. An engine knows nothing of files, fields or reports.

pub mod failure_rates;
pub mod lattice;
pub mod load_sharing;
pub mod one_shot;
pub mod plant;
pub mod schedule;
pub mod standby;
pub mod stock;
pub mod system;
