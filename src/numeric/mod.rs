//! Quadrature, roots, minimisation, interpolation and tail-safe probabilities.

pub mod accuracy;
pub mod chebyshev;
mod grid;
pub mod probability;
pub mod quadrature;
pub mod random;
pub mod range;
pub mod rank_sum;
pub mod solve;
pub mod statistics;
#[cfg(test)]
mod testing;

pub use grid::{gcd, interpolate, interpolate_cubic, linear_grid, log_grid};
pub use solve::least;
#[cfg(test)]
pub use testing::{assert_close, property_cases};
