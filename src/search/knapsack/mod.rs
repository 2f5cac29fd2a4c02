//! The multiple-choice knapsack with several limits: one item from each group, at the least cost.
//!
//! Lagrangian prices give a lower bound and rule out most items. Dynamic programming over the
//! groups then keeps only the partial choices that no bound or other choice can dismiss. It
//! takes turns with a branch and bound, which is the better where uses are fractional.

mod branching;
mod completion;
mod dominance;
mod frontier;
pub(crate) mod prices;
mod problem;
mod relaxation;
mod rounding;
mod solve;

pub use problem::{Choice, Item, Knapsack, fits};
pub use solve::Answer;
