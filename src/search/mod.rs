//! Annealing and genetic search over any objective, with progress and cancellation.

mod annealing;
pub mod cache;
mod chain;
mod cooling;
pub mod genetic;
mod history;
mod interval;
pub mod knapsack;
mod monitor;
mod objective;
mod place;
mod recorder;
pub mod settings;
mod steering;
mod tempering;
#[cfg(test)]
mod tests;
mod verdict;
mod walker;
mod window;

pub use annealing::anneal;
pub use history::{Answer, Finding, History, Ladder, MoveTally, Reading, Reference, Sample, Stop, Verdict};
pub use interval::{Interval, NEVER_MARGIN, check_floor, every};
pub use monitor::{Monitor, NoMonitor, Start, Step, Subtask};
pub use objective::{Neighbour, Objective, Outcome, Scored, SearchSpace, SearchSummary};
pub use place::{Candidate, Point};
pub use settings::{Schedule, Settings};
pub use steering::{Script, Steered, Steering};
pub use walker::{Neighbours, Proposal, Walker};
pub use window::{ALLOWANCE, Window};
