//! The number of units and the inspection interval of a group that shares a load.
//!
//! After Yun and Kim, *Optimal Redundant Units and Inspection Interval in Load-Sharing Parallel
//! System*. An inspection at T replaces the x failed units, and a system failure replaces all n:
//!
//! C(n,T) = (Σₓ (C1·x + C3)·P(x failed, system up) + (C1·n + C2)·(1 − R(T))) / ∫₀ᵀ R dt
//!
//! ```
//! use sparewise::load_sharing::{Costs, Law, Problem, Units};
//!
//! let units = Units::Identical(Law::Power { p0: 0.1, p1: 0.1 });
//! let best = Problem::new(1.0, units, Costs { unit: 1.0, failure: 5.0, inspection: 0.5 }).optimise()?;
//! assert_eq!((best.units, (100.0 * best.interval.time()).round()), (3, 795.0));
//! # Ok::<(), sparewise::Error>(())
//! ```

mod assess;
mod chain;
pub(crate) mod curves;
mod integrator;
pub(crate) mod law;
mod methods;
pub(crate) mod problem;
pub(crate) mod search;
pub(crate) mod simulation;
#[cfg(test)]
mod tests;

pub use assess::Policy;
pub use law::Law;
pub use problem::{Costs, Problem, Units};
