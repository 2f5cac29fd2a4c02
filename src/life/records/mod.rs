//! Reading failure records from a table, however it is laid out.

mod ages;
mod columns;
mod hints;
mod read;
mod role;
mod rows;
mod status;
#[cfg(test)]
mod tests;
mod totals;

pub use hints::{Hint, Hints};
pub use read::{Preview, Records};
pub use role::Role;
