//! When a system is down, as a Boolean function of its components, and its decision diagram.

mod bounds;
mod builder;
mod compile;
mod cut_sets;
mod diagram;
mod formula;
mod manager;
mod modules;
mod network;
mod order;
mod table;
#[cfg(test)]
mod tests;

pub use bounds::tighten;
pub use compile::{MOST_NODES, compile};
pub use cut_sets::{CutSets, MOST_STEPS};
pub use diagram::{Chance, Diagram, Pass};
pub use formula::{Formula, Gate, Link, Literal};
pub use network::Frontier;
