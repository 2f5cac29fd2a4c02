//! The sheets of an xlsx, xls or ods workbook, each as comma-separated text with a line for each row.

mod archive;
mod limits;
mod percentages;
mod sheet_text;
mod sheets;

pub use sheets::{Workbook, is_workbook};
