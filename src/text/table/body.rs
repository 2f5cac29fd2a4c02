//! The rows below a header, in pieces that can be read side by side.

use std::ops::ControlFlow;

use csv::StringRecord;

use super::cell::clean;
use super::lines::{is_rule, reader};
use crate::error::{Error, Result};

/// The bytes that one core reads at a time. Their rows fit its cache, and reuse freed memory.
const PIECE: usize = 1 << 17;

/// One row below the header.
pub struct Row<'a> {
    pub line: usize,
    /// Whether an empty line or a rule stands above it.
    pub(super) follows_gap: bool,
    cells: &'a StringRecord,
}

impl Row<'_> {
    /// The trimmed cell; empty where the row is short.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", clean)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }
}

/// Some whole rows.
pub struct Piece<'a> {
    text: &'a str,
    first_line: usize,
    separator: u8,
}

/// The end of the first line from `at` on that ends outside quotation marks.
fn end_of_row(bytes: &[u8], at: usize, separator: u8) -> usize {
    let line_end = |from: usize| {
        let rest = bytes.get(from..).unwrap_or_default();
        memchr::memchr(b'\n', rest).map_or(bytes.len(), |place| from + place + 1)
    };
    let mut end = line_end(at);
    let mut is_inside = false;
    let mut closed = None;
    let mut from = 0;
    loop {
        let within = if is_inside { bytes.len() } else { end };
        let Some(quote) = memchr::memchr(b'"', &bytes[from..within]).map(|place| from + place) else {
            return within;
        };
        if is_inside {
            closed = Some(quote);
            end = if quote < end { end } else { line_end(quote) };
            is_inside = false;
        } else {
            // Only the start of a cell opens a quotation, and a doubled mark goes on with it.
            is_inside =
                quote == 0 || [separator, b'\n'].contains(&bytes[quote - 1]) || closed == Some(quote - 1);
        }
        from = quote + 1;
    }
}

impl<'a> Piece<'a> {
    pub fn all(mut text: &'a str, mut first_line: usize, separator: u8) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (own, rest) = text.split_at(end_of_row(text.as_bytes(), PIECE, separator));
            let piece = Self { text: own, first_line, separator };
            text = rest;
            first_line += memchr::memchr_iter(b'\n', own.as_bytes()).count();
            (!own.is_empty()).then_some(piece)
        })
    }

    pub fn lines(&self) -> usize {
        memchr::memchr_iter(b'\n', self.text.as_bytes()).count() + 1
    }

    /// Visits each row that holds something.
    pub fn visit(&self, mut visit: impl FnMut(&Row) -> ControlFlow<()>) -> Result<()> {
        let mut reader = reader(self.text, self.separator);
        let mut cells = StringRecord::new();
        let mut follows_gap = false;
        let malformed = |cause: csv::Error| Error::input(format!("the table is malformed: {cause}"));
        while reader.read_record(&mut cells).map_err(malformed)? {
            // The reader's position is that of the empty lines before the record.
            let start = cells.position().map_or(0, |at| at.byte() as usize);
            let record =
                self.text.as_bytes().get(start..reader.position().byte() as usize).unwrap_or_default();
            let empty = record.iter().take_while(|&&byte| byte == b'\n').count();
            let line = self.first_line + cells.position().map_or(1, |at| at.line() as usize) + empty - 1;
            let row = Row { line, follows_gap: follows_gap || empty > 0, cells: &cells };
            let starts_plainly = record.get(empty).is_some_and(u8::is_ascii_alphanumeric);
            follows_gap = !starts_plainly && (row.cells().all(str::is_empty) || is_rule(row.cells()));
            if follows_gap {
                continue;
            }
            let is_wrapped = reader.position().line() as usize + self.first_line > line + 2
                || (reader.is_done() && record.trim_ascii().contains(&b'\n'));
            if is_wrapped && memchr::memchr_iter(b'"', record).count() % 2 == 1 {
                return Err(Error::at_line(line, "a quotation mark opens here and is never closed"));
            }
            if visit(&row).is_break() {
                break;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::numeric::property_cases(2000))]
        #[test]
        fn a_cut_between_rows_changes_no_cell(text in "[a,\"\n]{0,24}", at in 0..24usize) {
            let records = |text: &str| reader(text, b',').into_records().map(|one| one.unwrap()).collect::<Vec<_>>();
            let (first, second) = text.split_at(end_of_row(text.as_bytes(), at, b','));
            assert_eq!([records(first), records(second)].concat(), records(&text));
        }
    }
}
