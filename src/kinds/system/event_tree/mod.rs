//! Event trees over fault trees, as users meet them.

mod picture;
mod report;
mod solution;
mod solve;

pub use solve::solve;
