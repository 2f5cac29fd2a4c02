//! How many spare units and relays each subsystem of a series system should have.
//!
//! After Lee, *A Study on Increasing the Standby Redundant System Reliability with the Relay of
//! Parallel Structure*. K cold-standby units of mission reliability P, switched by X parallel
//! relays of reliability r, give R = P·Σⱼ₌₀^(K−1) (−σ·ln P)^j / j! with σ = 1 − (1 − r)^X.
//!
//! ```
//! use sparewise::standby::{Part, Problem, Subsystem};
//!
//! let pump = Subsystem::new("pump", vec![Part::new(0.9, &[("cost", 5.0)])]);
//! let valve = Subsystem::new("valve", vec![Part::new(0.75, &[("cost", 4.0)])]);
//! let best = Problem::new(vec![pump, valve], &[("cost", 22.0)]).optimise()?;
//! assert_eq!((best.design.units(), best.gap), (vec![2, 3], 0.0));
//! # Ok::<(), sparewise::Error>(())
//! ```

pub(crate) mod annealing;
pub(crate) mod catalogue;
pub(crate) mod design;
pub(crate) mod exact;
pub(crate) mod frontier;
pub(crate) mod heuristics;
mod methods;
pub(crate) mod problem;
pub(crate) mod reliability;
#[cfg(test)]
mod tests;
mod walker;

pub use design::{Design, Solution};
pub use problem::{Part, Problem, Redundancy, Subsystem, Target};
