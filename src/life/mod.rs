//! Life distributions, and fitting them to failure records.
//!
//! ```
//! use sparewise::life::{Record, fit};
//!
//! let records = [Record::failed(500.0), Record::failed(1500.0), Record::suspended(2000.0)];
//! let fits = fit(&records)?;
//! assert_eq!(fits[0].life.mean(), 2000.0);
//! # Ok::<(), sparewise::Error>(())
//! ```

mod check;
mod distribution;
mod family;
mod fit;
#[cfg(feature = "terminal")]
pub(crate) mod history;
mod in_service;
mod joint;
mod likelihood;
mod nonparametric;
mod observation;
mod region;
mod renewal;

mod record;
#[cfg(feature = "terminal")]
pub(crate) mod records;
#[cfg(test)]
mod tests;

pub(crate) use check::{Check, Exposure};
pub use distribution::Life;
pub(crate) use distribution::{MU, SHAPE, SIGMA, cumulative_hazard_knots};
pub(crate) use family::Family;
pub use fit::{Fit, Parameter, fit, fit_observations};
pub(crate) use fit::{Question, answer, scale_limit_without_failures};
pub(crate) use joint::Joint;
pub(crate) use nonparametric::{shares_failed, shares_of_truncated};
pub use observation::Observation;
pub(crate) use observation::{Censoring, Sampling, Totals};
pub use record::{Record, Status};
pub(crate) use renewal::{RenewalFunction, renewal_counts};
