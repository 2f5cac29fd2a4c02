//! The five studies. A new one needs a folder here and a place in [`STUDIES`].

pub mod lattice;
