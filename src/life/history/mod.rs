//! Repair histories: the failures of assets that are repaired and go on.

mod asset;
mod bad_actors;
mod lives;
mod mean_cumulative;
mod power_law;
#[cfg(test)]
mod tests;

pub use asset::{AssetHistory, Event, EventKind, Limits, MtbfLimits, Trend};
pub use bad_actors::bad_actors;
pub use lives::{FirstStretch, Lives};
pub use mean_cumulative::mean_cumulative;
pub use power_law::{PowerLaw, forecast};
