//! Reading failure records from a table, however it is laid out.

mod age_units;
mod ages;
#[cfg(test)]
mod awkward_files;
mod columns;
mod description;
mod hints;
mod labels;
mod opening;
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
pub use hints::{Hint, Hints};
pub use opening::Preview;
pub use read::Records;
pub use role::Role;
