//! How many of each spare part to hold. See Sherbrooke (2004), *Optimal Inventory Modeling of Systems*.

pub mod allocation;
pub mod annealing;
pub mod counts;
pub mod depot;
pub mod lumps;
pub mod problem;
pub mod reorder;
pub mod replay;
pub mod search;
pub mod simulation;
#[cfg(test)]
mod tests;
