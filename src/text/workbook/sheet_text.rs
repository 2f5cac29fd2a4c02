//! A sheet's cells as lines of text.

use std::collections::{BTreeMap, HashMap};

use calamine::Data;

use super::archive::Layout;
use super::percentages::Percentages;
use crate::text::figures::literal;
use crate::text::numerals::DecimalMark;

use super::limits::{MOST_CELLS, UNPACKED, damaged, too_many_cells};
use crate::error::Result;

/// A moment in the first year of a workbook's calendar is a span that is shown as h:mm.
const LONGEST_SPAN: f64 = 366.0;

/// A number with no decimal mark, as 1234e-3, which reads the same under either.
fn without_mark(cell: &str) -> String {
    let number = cell.trim_end_matches(['%', ' ', 'h']);
    match number.split_once('.').filter(|_| number.parse::<f64>().is_ok() && !number.contains('e')) {
        Some((whole, fraction)) => format!("{whole}{fraction}e-{}{}", fraction.len(), &cell[number.len()..]),
        None => cell.to_owned(),
    }
}

fn written(data: &Data, is_percent: bool) -> String {
    match data {
        Data::Float(share) if is_percent => format!("{}%", literal(100.0 * share)),
        Data::Int(share) if is_percent => format!("{}%", literal(100.0 * *share as f64)),
        Data::DateTime(span) if !span.is_duration() && (0.0..LONGEST_SPAN).contains(&span.as_f64()) => {
            let seconds = (86_400.0 * span.as_f64()).round() as u64;
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        Data::DateTime(span) if span.is_duration() => format!("{} h", 24.0 * span.as_f64()),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                .replace(" 00:00:00", "")
        }
        Data::DurationIso(span) => span
            .parse::<jiff::SignedDuration>()
            .map_or(span.clone(), |span| format!("{} h", span.as_secs_f64() / 3600.0)),
        Data::String(text) => format!("\"{}\"", text.replace(['\n', '\r'], " ").replace('"', "\"\"")),
        other => other.to_string(),
    }
}

/// A merged cell's value, which holds for each row that it covers.
struct Merged {
    last_row: u32,
    text: String,
}

/// Takes cells in the order of reading.
#[derive(Default)]
pub struct SheetText {
    /// The row that is being read, and its cells by column.
    row: u32,
    cells: BTreeMap<u32, String>,
    text: String,
    /// The rows that `text` has.
    rows: u32,
    width: u32,
    /// The far corner of each merged area, by its first cell.
    areas: HashMap<(u32, u32), (u32, u32)>,
    /// By column.
    merged: BTreeMap<u32, Merged>,
    percentages: Percentages,
    /// Whether the numbers that are held as text may have a decimal comma.
    may_have_commas: bool,
}

impl SheetText {
    pub fn new(Layout { merges, percentages }: Layout, mark: Option<DecimalMark>) -> Self {
        Self {
            areas: merges.iter().map(|area| (area.start, area.end)).collect(),
            percentages,
            may_have_commas: mark == Some(DecimalMark::Comma),
            ..Self::default()
        }
    }

    fn end_row(&mut self) {
        if self.cells.is_empty() {
            return;
        }
        let row = self.row;
        let mut cells = std::mem::take(&mut self.cells);
        self.merged.retain(|_, merged| merged.last_row >= row);
        self.merged
            .iter()
            .for_each(|(column, merged)| _ = cells.entry(*column).or_insert_with(|| merged.text.clone()));
        self.text += &"\n".repeat((row - self.rows) as usize);
        let mut before = 0;
        for (column, text) in cells {
            self.text += &",".repeat((column - before) as usize);
            self.text += &text;
            before = column;
        }
        self.text.push('\n');
        self.rows = row + 1;
    }

    pub fn put(&mut self, (row, column): (u32, u32), data: &Data) -> Result<()> {
        if *data == Data::Empty {
            return Ok(());
        }
        if row != self.row {
            self.end_row();
        }
        let text = written(data, self.percentages.contains(&(row, column)));
        self.may_have_commas |= matches!(data, Data::String(own) if own.contains(',') && DecimalMark::Comma.read_bare(own).is_some());
        let corner = self.areas.get(&(row, column));
        // A word over several columns is a title; a number belongs to each.
        let last_column =
            corner.filter(|_| !matches!(data, Data::String(_))).map_or(column, |corner| corner.1.max(column));
        self.width = self.width.max(last_column.saturating_add(1));
        if (u64::from(row) + 1) * u64::from(self.width) > MOST_CELLS || !UNPACKED.allows(self.text.len()) {
            return Err(too_many_cells());
        }
        if row < self.rows {
            return Err(damaged("its cells are out of order"));
        }
        if let Some(&(last_row, _)) = corner {
            self.merged.extend(
                (column..=last_column).map(|column| (column, Merged { last_row, text: text.clone() })),
            );
        }
        self.row = row;
        self.cells.insert(column, text);
        Ok(())
    }

    /// Every line as wide as the widest, so that a note beside the table is a column of its own.
    pub fn finish(mut self) -> String {
        self.end_row();
        let padded = |line: &str| {
            let commas: usize = line.split('"').step_by(2).map(|outside| outside.matches(',').count()).sum();
            format!("{line}{}\n", ",".repeat((self.width as usize).saturating_sub(commas + 1)))
        };
        // One column shows no separator, and so nothing of the decimal mark.
        if !self.may_have_commas && self.width > 1 {
            return self.text.lines().map(padded).collect();
        }
        let unmarked = |(place, piece): (usize, &str)| match place % 2 {
            0 => piece.split(',').map(without_mark).collect::<Vec<_>>().join(","),
            _ => piece.to_owned(),
        };
        let line =
            |line: &str| padded(&line.split('"').enumerate().map(unmarked).collect::<Vec<_>>().join("\""));
        self.text.lines().map(line).collect()
    }
}
