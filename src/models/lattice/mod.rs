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

mod assess;
mod cache;
mod curve;
mod cycle;
mod evaluator;
mod exact;
mod experiment;
mod extrapolation;
mod fields;
mod geometry;
mod landscape;
mod picture;
mod problem;
mod published;
mod report;
mod risk;
mod search;
mod simulation;
#[cfg(test)]
mod tests;

pub use assess::Policy;
pub use cycle::{Costs, Replace};
pub use geometry::{Lattice, Wrap};
pub use problem::Problem;

use crate::study::{List, Study, common, example};

pub(crate) static STUDY: Study = Study {
    kind: "lattice",
    title: "Lattice",
    tab: "Lattice",
    source: "Lee, Kang and Shin, A Maintenance Design of Connected-(r,s)-out-of-(m,n):F System Using Simulated Annealing",
    field_groups: &[fields::SHAPE, common::LIFE, fields::POLICY, fields::NOW],
    list: Some(List {
        key: "design",
        label: "Block choices",
        help: "Blocks to choose from, each with its own unit cost. They take the place of the failing block.",
        starter: &[("block", "2 × 2"), ("unit_cost", "1")],
    }),
    examples: &[
        example!("lattice-paper", "Lee, Kang and Shin's 5 × 5 lattice, by annealing"),
        example!("camera-wall", "A wall of wearing cameras, with a choice of lens"),
        example!("sensor-field", "A million sensors, and the risk with some already down"),
    ],
    check: |inputs| fields::read(inputs).map(drop),
    solve: |inputs, observer| report::solve(&fields::read(inputs)?, observer),
    adopt: common::adopt_life,
    experiment: |inputs, observer| experiment::prepare(&fields::read(inputs)?, observer),
};
