//! What every kind of study shares.

pub mod analysis;
pub mod audit;
pub mod caveats;
pub mod common;
pub mod document;
pub mod example;
pub mod items;
pub mod kind;
mod missing;
pub mod observer;
pub mod outline;
pub mod renaming;
pub mod report;
pub mod schema;
pub mod simulation;
pub mod solution;
pub mod tuning;
pub mod uncertainty;
