//! A system with standby, crews, spares or capacities, as users meet it.

mod charts;
mod report;
mod solution;
mod solve;
mod wording;

pub use solve::solve;
