//! The five studies. A new one needs a folder here and a place in [`STUDIES`].

pub mod failure_rates;
pub mod lattice;
pub mod load_sharing;
pub mod one_shot;
pub mod standby;
