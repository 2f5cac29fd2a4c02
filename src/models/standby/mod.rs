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

mod annealing;
mod catalogue;
mod exact;
mod experiment;
mod fields;
mod heuristics;
mod knapsack;
pub(crate) mod parts_table;
mod picture;
mod problem;
mod reliability;
mod report;
#[cfg(test)]
mod tests;

pub use problem::{Design, Part, Problem, Redundancy, Solution, Subsystem, Target};

use crate::study::{List, Study, example};

pub(crate) static STUDY: Study = Study {
    kind: "standby",
    title: "Standby allocation",
    tab: "Standby",
    source: "Lee, A Study on Increasing the Standby Redundant System Reliability with the Relay of Parallel Structure",
    field_groups: &[fields::SUBSYSTEM, fields::FIELDS],
    list: Some(List {
        key: "subsystem",
        label: "Subsystems",
        help: "The subsystems in series, with their part types and relays.",
        starter: &[("name", "new"), ("parts.1.reliability", "0.9")],
    }),
    examples: &[
        example!("standby-paper", "Lee's five subsystems with parallel relays"),
        example!("fyffe", "The 14-subsystem benchmark of Fyffe, Hines and Lee"),
        example!("buoy-power", "The lightest data buoy that meets a mission target"),
    ],
    check: |inputs| fields::read(inputs).map(drop),
    solve: |inputs, observer| report::solve(&fields::read(inputs)?, observer),
    adopt: fields::adopt,
    experiment: |inputs, observer| experiment::prepare(&fields::read(inputs)?, observer),
};
