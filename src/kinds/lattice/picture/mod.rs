//! The picture of a lattice.

mod cycle;
mod lives;
mod raster;
mod view;
mod viewport;

pub use view::LatticeView;
