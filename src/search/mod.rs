//! Annealing and genetic search over any objective, with progress and cancellation.

pub mod annealing;
pub mod cache;
pub mod ensemble;
pub mod genetic;
mod history;
mod interval;
pub mod knapsack;
mod monitor;
mod objective;
mod recorder;
mod steering;
#[cfg(test)]
mod tests;
mod window;

pub use history::{History, Reading, Reference, Sample};
pub use interval::{Interval, NEVER_MARGIN, check_floor, every};
pub use monitor::{Candidate, Monitor, NoMonitor, Point, Step, Subtask};

pub use objective::{Objective, Outcome, Scored, SearchSpace, SearchSummary, Stop};
pub use steering::{Steered, Steering};
pub use window::ALLOWANCE;
pub use window::Window;
