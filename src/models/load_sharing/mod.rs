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

mod chain;
mod experiment;
mod fields;
mod law;
mod march;
mod picture;
mod problem;
mod report;
mod search;
#[cfg(test)]
mod tests;

pub use law::Law;
pub use problem::{Costs, Policy, Problem, Units};

use crate::study::{List, Study, example};

pub(crate) static STUDY: Study = Study {
    kind: "load-sharing",
    title: "Load sharing",
    tab: "Load",
    source: "Yun and Kim, Optimal Redundant Units and Inspection Interval in Load-Sharing Parallel System",
    field_groups: &[fields::LOAD, &fields::LAW, fields::POLICY, &fields::UNIT_LAW],
    list: Some(List {
        key: "unit",
        label: "Distinct units",
        help: "Units that each have their own law. They fix the number of units.",
        starter: &[("law.model", "power"), ("law.p0", "0.1"), ("law.p1", "0.1")],
    }),
    examples: &[
        example!("load-sharing-paper", "Yun and Kim's worked example"),
        example!("cooling-pumps", "Pumps that wear faster as their neighbours stop"),
    ],
    check: |inputs| fields::read(inputs).map(drop),
    solve: |inputs, observer| report::solve(&fields::read(inputs)?, observer),
    adopt: fields::adopt,
    experiment: |inputs, observer| experiment::prepare(&fields::read(inputs)?, observer),
};
