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

mod distribution;
mod fit;
pub(crate) mod plot;
mod record;
pub(crate) mod records;

pub use distribution::Life;
pub(crate) use distribution::{MU, SHAPE, SIGMA, cumulative_hazard_knots};
pub use fit::{Fit, Parameter, fit};
pub(crate) use fit::{Totals, rate_limit_without_failures};
pub use record::{Record, Status};
