//! How often to inspect a stored one-shot device, such as a missile or an airbag.
//!
//! After Jeong and Chung, *Optimal Inspection Policy for One-Shot Systems Considering Reliability
//! Goal*. [`Problem::optimise`] minimises the true mean cost per hour of service, and
//! [`Problem::optimise_published`] the paper's own ratio.
//!
//! ```
//! use sparewise::one_shot::{Costs, Device, Problem};
//!
//! let mut device = Device::new(1.2, 7.74e-6, 0.9);
//! device.cycling_failure = 0.002;
//! let costs = Costs { inspection: 15.0, downtime: 0.1, repair: 30.0, overhaul: 400.0 };
//! let best = Problem::new(device, 131_400.0, 0.95, costs).optimise()?;
//! assert!(best.inspections > 0 && best.availability > 0.9);
//! # Ok::<(), sparewise::Error>(())
//! ```

pub(crate) mod constrained;
mod device;
mod estimate;
pub(crate) mod life_cycle;
pub(crate) mod martinez;
mod methods;
pub(crate) mod optimum;
pub(crate) mod problem;
pub(crate) mod published;
pub(crate) mod published_optimum;
#[cfg(test)]
mod tests;

pub use device::Device;
pub use life_cycle::Policy;
pub use problem::{Costs, Problem};
pub use published::{Durations, PublishedPolicy};
