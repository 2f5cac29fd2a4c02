//! A plant's maintenance tasks on one calendar, with shared stops and limited crews.

pub mod annealing;
pub mod bound;
pub mod calendar;
pub mod exact;
mod peaks;
pub mod problem;
mod repair;
pub mod search;
pub mod simulation;
pub mod task;
#[cfg(test)]
mod tests;
