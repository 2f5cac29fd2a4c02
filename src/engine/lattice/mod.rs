//! Maintenance of a connected-(r,s)-out-of-(m,n):F lattice.
//!
//! After Lee, Kang and Shin, *A Maintenance Design of Connected-(r,s)-out-of-(m,n):F System Using
//! Simulated Annealing*. A cycle ends at system failure or at age T, and costs
//!
//! C(T) = (C1·failed(T) + C2·R(T) + C0·(1 − R(T))) / ∫₀ᵀ R dt per unit of time.
//!
//! ```
//! use sparewise::lattice::{Costs, Lattice, Problem, Wrap};
//! use sparewise::life::Life;
//!
//! let lattice = Lattice::new(&[5, 5], &[3, 3], Wrap::None)?;
//! let costs = Costs { failure: 100.0, unit: 1.0, preventive: 0.1 };
//! let best = Problem::new(lattice, Life::Exponential { rate: 0.02 }, costs).optimise()?;
//! assert!((best.interval.time() - 29.8165).abs() < 1e-3);
//! # Ok::<(), sparewise::Error>(())
//! ```

pub(crate) mod assess;
mod choice;
pub(crate) mod cost_curve;
mod curve;
pub(crate) mod cycle;
pub(crate) mod evaluator;
mod exact;
mod extrapolation;
pub(crate) mod geometry;
mod long_run_curve;
mod methods;
pub(crate) mod problem;
pub(crate) mod published;
pub(crate) mod risk;
pub(crate) mod search;
pub(crate) mod simulation;
mod steady_state;
#[cfg(test)]
mod tests;

pub use assess::Policy;
pub use cycle::{Costs, Replace};
pub use geometry::{Lattice, Wrap};
pub use problem::Problem;
