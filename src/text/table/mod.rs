//! Tables as spreadsheets save them. Every line is read, or left out with a reason, or stops the reading.
//!
//! The `csv` crate splits the cells. What is ours is finding the header, the totals and the footer.

mod account;
mod body;
mod cell;
mod content;
mod header;
mod left_out;
mod lines;
mod measured;
mod preview;
mod totals;
mod whole;

pub use account::{Fault, Rules};
pub use body::Row;
pub use cell::{UNCALCULATED, is_error, is_placeholder, is_value};
pub use content::{CATEGORIES, Content};
pub use header::Known;
pub use left_out::LeftOut;
pub use measured::{Measured, MeasuredColumn};
pub use preview::{ColumnUse, TablePreview};
pub use totals::is_total_word;
pub use whole::{FILE_LIMIT, Table};
