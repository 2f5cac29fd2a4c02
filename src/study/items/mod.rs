//! A named list, such as tasks or parts, to and from a table by its fields' declarations.

mod beside;
mod cells;
mod columns;
mod read;
mod subtotals;
mod target;
mod unused;

pub use beside::put_beside;
pub use columns::ItemTable;
pub use read::{Fallback, PartsList};
