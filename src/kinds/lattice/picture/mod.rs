//! The picture of a lattice.

mod lives;
mod view;
mod viewport;

pub use view::LatticeView;
