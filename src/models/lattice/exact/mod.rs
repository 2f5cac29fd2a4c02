//! Exact reliability, by a sweep through the cells that remembers only what can still matter.

mod automaton;
mod importance;
mod layout;
mod sweep;
mod tiles;

pub use automaton::Automaton;
pub use layout::Layout;
