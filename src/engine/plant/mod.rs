//! A system whose parts depend on each other, through standby, crews and spares, and that has a capacity.

mod calendar;
mod chain;
mod clocks;
pub mod design;
mod diagram;
pub mod estimate;
pub mod evaluate;
pub mod exact;
pub mod figures;
pub mod first_outage;
mod flow;
mod forcing;
mod island;
mod model;
pub mod playback;
pub mod problem;
mod run;
#[cfg(test)]
mod tests;
pub mod transitions;
mod uniformization;
pub mod verification;
