//! Reading failure records from a table, however it is laid out.

mod age_units;
mod ages;
#[cfg(test)]
mod awkward_files;
mod columns;
mod description;
mod hints;
mod histories;
mod labels;
mod opening;
mod order_columns;
mod orders;
mod outcome;
mod read;
mod role;
mod rows;
mod status;
mod survey;
#[cfg(test)]
mod tests;
mod unused;
mod vocabulary;

pub use description::Description;
pub use hints::{Hint, Hints, Recipe};
pub use histories::Histories;
pub use opening::{OrderType, Preview};
pub use read::Records;
pub use role::Role;
