//! A table whose header has been found.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::body::{Piece, Row};
use super::cell::is_value;
use super::header::{HEADER_LINES, Header, Known, Knows};
use super::lines::{first_lines, is_fence};
use crate::error::{Error, Result};
use crate::text::aligned;
use crate::text::decode::{Dialect, Limit};
use crate::text::display::quoted;
use crate::text::heading::Heading;
use crate::text::numerals::{DecimalMark, MarkEvidence};

/// The largest table file.
pub const FILE_LIMIT: Limit = crate::text::decode::LARGEST;
/// The rows that show what a column holds.
const SAMPLE: usize = 200;
/// The last lines, among which a footer may say something of the table.
const FOOTER_LINES: usize = 10;

pub struct Table<'a> {
    text: Cow<'a, str>,
    body: Range<usize>,
    pub(super) header: Header,
    /// The line after a closing Markdown fence, if there is more text from there on.
    pub(super) outside_fence: Option<usize>,
    /// The cells of the first rows, each as wide as the header.
    pub sample: Vec<Vec<String>>,
}

/// A line above or below the table.
pub struct Remark {
    pub line: usize,
    pub cells: Vec<String>,
}

fn header_in(text: &str, knows: Knows, dialect: &Dialect) -> Option<Result<Header>> {
    Header::above_values(text, knows)
        .or_else(|| Header::by_words(text, knows).map(Ok))
        .or_else(|| Header::absent(text, dialect.decimal.is_some()).map(Ok))
}

impl<'a> Table<'a> {
    /// `wanted` describes the header to the user.
    pub fn find(text: &'a str, wanted: &str, dialect: &Dialect, knows: Knows) -> Result<Self> {
        // 1000 h may be a heading's unit, but is no heading.
        let knows: Knows = &|heading| if is_value(&heading.written) { Known::No } else { knows(heading) };
        let plain = header_in(text, knows, dialect).transpose()?;
        let lined_up = match &plain {
            Some(header) if header.is_delimited() => None,
            Some(_) => aligned::with_tabs(text, |heading| knows(heading) == Known::Value),
            None => aligned::with_tabs(text, |heading| knows(heading) == Known::Value)
                .or_else(|| aligned::with_tabs(text, |heading| !heading.written.contains(' '))),
        };
        if let Some(text) = lined_up
            && let Some(header) = header_in(&text, knows, dialect)
        {
            return Self::new(text.into(), header?).with_stated_units(dialect);
        }
        match (plain, text.lines().enumerate().find(|(_, line)| !line.trim().is_empty())) {
            (Some(header), _) => Self::new(text.into(), header).with_stated_units(dialect),
            (None, Some((index, line))) => Err(Error::at_line(
                index + 1,
                format!(
                    "no header with {wanted} in the first {HEADER_LINES} lines; the file starts {}",
                    quoted(line)
                ),
            )),
            (None, None) => Err(Error::input(format!("the file is empty; it needs a header with {wanted}"))),
        }
    }

    fn new(text: Cow<'a, str>, header: Header) -> Self {
        let (above, below) = text.split_at(header.body);
        let mut length = below.len();
        let mut outside_fence = None;
        if above.lines().any(is_fence) {
            length = below.split_inclusive('\n').take_while(|line| !is_fence(line)).map(str::len).sum();
            let has_more = below[length..].lines().skip(1).any(|line| !line.trim().is_empty());
            outside_fence = has_more.then(|| text[..header.body + length].lines().count() + 2);
        }
        let mut table =
            Self { body: header.body..header.body + length, text, header, outside_fence, sample: Vec::new() };
        table.sample = table.first_rows();
        table
    }

    fn first_rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        // A malformed row is reported when all are read.
        for piece in self.pieces().take(SAMPLE) {
            if rows.len() == SAMPLE {
                break;
            }
            _ = piece.visit(|row| {
                if !self.repeats_header(row) {
                    rows.push((0..self.width()).map(|column| row.cell(column).to_owned()).collect());
                }
                if rows.len() < SAMPLE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        }
        rows
    }

    pub fn headings(&self) -> &[Heading] {
        &self.header.headings
    }

    pub fn width(&self) -> usize {
        self.headings().len()
    }

    pub fn has_header(&self) -> bool {
        !self.header.lines.is_empty()
    }

    /// What messages call a column.
    pub fn name(&self, column: usize) -> String {
        match self.headings()[column].written.as_str() {
            "" => format!("column {}", column + 1),
            written => quoted(written),
        }
    }

    /// What names a column after `--column ROLE=`, safe to paste into a shell.
    pub fn flag(&self, column: usize) -> String {
        let heading = &self.headings()[column];
        let is_unique = self.headings().iter().filter(|other| other.name == heading.name).count() == 1;
        let is_safe = heading.written.chars().all(|c| c.is_alphanumeric() || " _-./°".contains(c))
            && heading.written.contains(char::is_alphabetic)
            && heading.written.len() < 40
            && heading.name != "none";
        match heading.written.contains(' ') {
            _ if !is_unique || !is_safe => (column + 1).to_string(),
            true => quoted(&heading.written),
            false => heading.written.clone(),
        }
    }

    /// The column that the user has named by its heading or its number.
    pub fn place_of(&self, name: &str) -> Option<usize> {
        let named = || self.headings().iter().position(|heading| heading.is_named(name));
        let numbered =
            name.trim_start_matches('#').parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        named()
            .filter(|_| !name.starts_with('#'))
            .or(numbered.filter(|column| *column < self.width()))
            .or_else(named)
    }

    /// Gives columns the units that the user has stated, in the place of those in their headings.
    fn with_stated_units(mut self, dialect: &Dialect) -> Result<Self> {
        let place = |(name, _): &(String, String)| {
            self.place_of(name)
                .ok_or_else(|| self.at_header(format!("there is no column {} to give a unit", quoted(name))))
        };
        let places = dialect.units.iter().map(place).collect::<Result<Vec<usize>>>()?;
        for (place, (_, unit)) in places.into_iter().zip(&dialect.units) {
            self.header.headings[place].state_unit(unit);
        }
        Ok(self)
    }

    pub fn at_header(&self, cause: impl Into<String>) -> Error {
        Error::at_line(self.header.line, cause)
    }

    /// The filled cells of a column in the sample.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row[column].as_str()).filter(|cell| !cell.is_empty())
    }

    /// Whether a column has a heading or is mostly filled, unlike one of notes beside the table.
    pub fn is_own(&self, column: usize) -> bool {
        !self.headings()[column].is_empty() || 2 * self.sampled(column).count() > self.sample.len()
    }

    /// The title's lines, and the last lines that hold only words.
    pub fn remarks(&self) -> Vec<Remark> {
        let body = &self.text[self.body.clone()];
        let length: usize = body.split_inclusive('\n').rev().take(FOOTER_LINES).map(str::len).sum();
        let start = self.body.end - length;
        let above = memchr::memchr_iter(b'\n', &self.text.as_bytes()[..start]).count();
        let last = first_lines(&self.text[start..self.body.end], self.header.separator, FOOTER_LINES);
        let footer = last.iter().rev().take_while(|line| !line.has_values() && line.filled() <= 2);
        let title =
            self.header.title.iter().map(|line| Remark { line: line.number, cells: line.cells.clone() });
        title
            .chain(footer.map(|line| Remark { line: above + line.number, cells: line.cells.clone() }))
            .collect()
    }

    /// The one column that `accepts`, if any. Two of them are ambiguous.
    pub fn column(&self, role: &str, accepts: impl Fn(&Heading) -> bool) -> Result<Option<usize>> {
        let mut found = (0..self.width()).filter(|&column| accepts(&self.headings()[column]));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(self.at_header(format!(
                "both {} and {} could be the {role} column; rename one",
                self.name(first),
                self.name(second)
            ))),
            (first, _) => Ok(first),
        }
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let first_line = self.text[..self.body.start].matches('\n').count() + 1;
        Piece::all(&self.text[self.body.clone()], first_line, self.header.separator)
    }

    /// A printed list has its header on every page.
    pub(super) fn repeats_header(&self, row: &Row) -> bool {
        let first = row.cell(0);
        self.header.lines.iter().any(|line| {
            line.cell(0) == first && (1..self.width()).all(|column| line.cell(column) == row.cell(column))
        })
    }

    /// What a look at every row gathers, on all cores: one result for each piece of the table, in order.
    pub fn survey<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        look: impl Fn(&mut S, &Row) + Sync,
    ) -> Result<Vec<S>> {
        let of_piece = |piece: Piece| {
            let mut found = start();
            piece.visit(|row| {
                if !self.repeats_header(row) {
                    look(&mut found, row);
                }
                ControlFlow::Continue(())
            })?;
            Ok(found)
        };
        let found: Vec<Result<S>> = self.pieces().collect::<Vec<_>>().into_par_iter().map(of_piece).collect();
        found.into_iter().collect()
    }

    /// Whether no cell can hold a comma or a euro sign, so that every point is a decimal mark.
    pub fn has_only_points(&self) -> bool {
        self.header.separator == b','
            && self.text.is_ascii()
            && !self.text.contains('"')
            && !self.text.contains("EUR")
    }

    /// The decimal mark that the numbers show, unless the user has stated it.
    pub fn decimal_mark(&self, evidence: MarkEvidence, dialect: &Dialect) -> Result<DecimalMark> {
        dialect.decimal.map_or_else(|| evidence.conclude(self.header.separator), Ok)
    }
}
