//! A whole system: components in series, parallel, voting and networks, or under a fault tree's gates.
//!
//! The structure is compiled to a binary decision diagram, so every figure is exact. The search
//! chooses each component's units and proof-test interval together.
//!
//! ```
//! use sparewise::life::Life;
//! use sparewise::system::{Block, Component, Model, Rule, System, Test};
//!
//! let mut valve = Component::new("valve", Model::Life(Life::Exponential { rate: 1e-6 }));
//! (valve.units, valve.test) = (2, Some(Test::every(8760.0)));
//! let logic = Component::new("logic", Model::Fixed(1e-5));
//! let trip = Block::new("trip", Rule::Series, ["logic", "valve"]);
//! let figures = System::new(87_600.0, vec![logic, valve], vec![trip]).evaluate()?;
//! assert_eq!((figures.mean_unavailability * 1e6).round(), 35.0);
//! # Ok::<(), sparewise::Error>(())
//! ```

pub(crate) mod annealing;
pub(crate) mod compiled;
pub(crate) mod curve;
pub(crate) mod evaluate;
pub(crate) mod exact;
pub(crate) mod group;
pub(crate) mod hazards;
pub(crate) mod iec;
pub(crate) mod logic;
pub(crate) mod mesh;
mod methods;
pub(crate) mod mode;
mod nesting;
pub(crate) mod problem;
mod relaxed;
mod renewal;
pub(crate) mod sequences;
pub(crate) mod share;
pub(crate) mod simulation;
pub(crate) mod space;
pub(crate) mod spurious;
pub(crate) mod state;
pub(crate) mod structure;
#[cfg(test)]
mod tests;

pub use curve::Curve;
pub use evaluate::{Figures, Importance};
pub use methods::Optimum;
pub use problem::{Block, Component, Connective, Model, Rule, System, Test};
