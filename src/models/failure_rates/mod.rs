//! The failure rates of a k-out-of-n block that is renewed at fixed intervals.
//!
//! After Cho, *A Comparative Analysis of Failure Rate, Effective Failure Rate and Equivalent
//! Failure Rate of a System Composed of Identical Parallel Units*.
//!
//! ```
//! use sparewise::failure_rates::Block;
//! use sparewise::life::Life;
//!
//! let rates = Block::new(1, 2, Life::Exponential { rate: 390e-6 })?.measures(1350.0)?;
//! assert_eq!((rates.equivalent_rate * 1e6).round(), 136.0);
//! # Ok::<(), sparewise::Error>(())
//! ```

mod block;
mod experiment;
mod fields;
mod picture;
mod report;
#[cfg(test)]
mod tests;

pub use block::{Block, Measures};

use crate::study::{Study, common, example};

pub(crate) static STUDY: Study = Study {
    kind: "failure-rates",
    title: "Failure rates",
    tab: "Rates",
    source: "Cho, A Comparative Analysis of Failure Rate, Effective Failure Rate and Equivalent Failure Rate of a System Composed of Identical Parallel Units",
    field_groups: &[fields::GROUP, common::LIFE, fields::POLICY],
    list: None,
    examples: &[
        example!("failure-rates-paper", "Cho's pair of generators"),
        example!("voting-sensors", "Two-out-of-three sensors that wear, held to a target rate"),
    ],
    check: |inputs| fields::read(inputs).map(drop),
    solve: |inputs, observer| report::solve(&fields::read(inputs)?, observer),
    adopt: common::adopt_life,
    experiment: |inputs, _| experiment::prepare(&fields::read(inputs)?),
};
