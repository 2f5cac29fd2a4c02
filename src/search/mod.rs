//! Annealing and genetic search over any objective, with progress and cancellation.

pub mod annealing;
pub mod genetic;
mod interval;
mod monitor;
mod objective;
#[cfg(test)]
mod tests;

pub use interval::{Interval, NEVER_MARGIN, check_floor, every};
pub use monitor::{Monitor, Point, Silent, Steering, Step, Subtask};

pub use objective::{Objective, Outcome, SearchSummary, Stop};
