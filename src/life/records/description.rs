//! What was read, for the user to check before the answer.

use super::age_units::Origin;
use super::role::Role;
use super::rows::Reader;
use super::status::Legend;
use crate::text::dates::iso;
use crate::text::figures::counted;
use crate::text::quoted;
use crate::text::table::LeftOut;

/// The least and the greatest of some values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    pub from: f64,
    pub to: f64,
}

impl Span {
    pub fn widen(span: &mut Option<Self>, from: f64, to: f64) {
        *span =
            Some(span.map_or(Self { from, to }, |own| Self { from: own.from.min(from), to: own.to.max(to) }));
    }
}

#[derive(Debug, Clone, Default)]
pub struct Description {
    pub sheet: Option<String>,
    pub rows: usize,
    /// Each role with its column's heading.
    pub columns: Vec<(Role, String)>,
    pub left_out: LeftOut,
    /// The unit in which the file gives its ages.
    pub unit: String,
    pub dates: Option<Span>,
    /// What each column was taken for, in words.
    uses: Vec<String>,
    unused: Vec<String>,
    origin: Origin,
}

impl Description {
    pub(super) fn new(reader: &Reader, rows: usize, left_out: LeftOut, dates: Option<Span>) -> Self {
        let table = reader.cells.table;
        let columns = reader.cells.columns;
        let failures = reader.legend.as_ref().map_or(Vec::new(), Legend::failures);
        let use_of = |(role, column): (Role, usize)| match role {
            Role::Status if !failures.is_empty() => {
                format!("{} as the status (failed: {})", table.name(column), failures.join(", "))
            }
            _ => format!("{} as {}", table.name(column), role.meaning()),
        };
        let is_unused = |&column: &usize| {
            matches!(columns.role(column), None | Some(Role::Unused))
                && (table.is_own(column) || table.sampled(column).count() > 0)
        };
        Self {
            sheet: None,
            rows,
            columns: columns
                .all()
                .into_iter()
                .map(|(role, column)| (role, table.headings()[column].written.clone()))
                .collect(),
            left_out,
            unit: reader.cells.units.measure.to_string(),
            dates,
            uses: columns.all().into_iter().map(use_of).collect(),
            unused: (0..table.width()).filter(is_unused).map(|column| table.name(column)).collect(),
            origin: reader.cells.units.origin,
        }
    }

    /// `lives` is a sentence on the shortest and the longest.
    pub fn sentences(&self, lives: String) -> Vec<String> {
        let sheet =
            self.sheet.as_ref().map_or(String::new(), |sheet| format!(" of the sheet {}", quoted(sheet)));
        let unit = &self.unit;
        let unit = match self.origin {
            Origin::Nothing => {
                Some("The file gives no unit, so ages are taken as hours; --unit gives another.".to_owned())
            }
            Origin::User => Some(format!("Ages are in {unit}, as you said.")),
            Origin::Heading => Some(format!("Ages are in {unit}, as the heading says.")),
            Origin::Cells => Some(format!("Each age has its own unit; the first is in {unit}.")),
            Origin::Remark { line } => Some(format!("Ages are in {unit}, as line {line} says.")),
            Origin::Dates => None,
        };
        [
            Some(format!("Read {}{sheet}: {}.", counted(self.rows, "row"), self.uses.join(", "))),
            (!self.unused.is_empty()).then(|| format!("Not used: {}.", self.unused.join(", "))),
            unit,
            Some(self.left_out.describe()),
            Some(lives),
            self.dates.map(|dates| format!("The dates run from {} to {}.", iso(dates.from), iso(dates.to))),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
