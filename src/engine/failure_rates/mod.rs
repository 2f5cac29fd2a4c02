//! The failure rates of a k-out-of-n block that is renewed at fixed intervals.
//!
//! After Cho, *A Comparative Analysis of Failure Rate, Effective Failure Rate and Equivalent
//! Failure Rate of a System Composed of Identical Parallel Units*.
//!
//! ```
//! use sparewise::failure_rates::Block;
//! use sparewise::life::Life;
//!
//! let rates = Block::new(1, 2, Life::Exponential { rate: 390e-6 })?.measures(1350.0)?;
//! assert_eq!((rates.equivalent_rate * 1e6).round(), 136.0);
//! # Ok::<(), sparewise::Error>(())
//! ```

pub(crate) mod block;
pub(crate) mod renewal;
#[cfg(test)]
mod tests;

pub use block::{Block, Measures};
