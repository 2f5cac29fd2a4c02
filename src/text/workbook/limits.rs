//! How large a workbook may be, and why one is refused.

use crate::error::Error;
use crate::text::decode::Limit;
use crate::text::display::printable;

/// What a workbook may unpack to.
pub const UNPACKED: Limit = Limit(512);
/// The cells of the rectangle that holds a sheet's values.
pub const MOST_CELLS: u64 = 20_000_000;

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "this is no workbook that can be read ({}); save it as xlsx or CSV",
        printable(&cause.to_string())
    ))
}

pub fn too_many_cells() -> Error {
    Error::input("it spans more than the limit of 20,000,000 cells; save the table alone, or as CSV")
}
