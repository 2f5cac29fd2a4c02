//! Reading failure records from a table, however it is laid out.

mod age_units;
mod ages;
#[cfg(test)]
mod awkward_files;
mod columns;
mod description;
mod descriptive;
mod hints;
mod histories;
mod history_parts;
mod labels;
mod opening;
mod order_amounts;
mod order_columns;
mod order_states;
mod orders;
mod outcome;
mod patterns;
mod read;
mod recipe;
mod role;
mod rows;
mod status;
mod survey;
#[cfg(test)]
mod tests;
mod unknown;
mod unused;
mod vocabulary;
mod watch;

pub use description::Description;
pub use hints::{Hint, Hints};
pub use histories::Histories;
pub use opening::{OrderType, Preview, likeness};
pub use read::Records;
pub use recipe::Recipe;
pub use role::Role;
