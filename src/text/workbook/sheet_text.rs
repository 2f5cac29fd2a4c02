//! A sheet's cells as lines of text.

use std::collections::{BTreeMap, HashMap};

use calamine::{Data, Dimensions};

use super::limits::{MOST_CELLS, UNPACKED, damaged, too_many_cells};
use crate::error::Result;

fn written(data: &Data) -> String {
    match data {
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
}

impl SheetText {
    pub fn new(merges: &[Dimensions]) -> Self {
        Self { areas: merges.iter().map(|area| (area.start, area.end)).collect(), ..Self::default() }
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
                (column..=last_column).map(|column| (column, Merged { last_row, text: written(data) })),
            );
        }
        self.row = row;
        self.cells.insert(column, written(data));
        Ok(())
    }

    /// Every line as wide as the widest, so that a note beside the table is a column of its own.
    pub fn finish(mut self) -> String {
        self.end_row();
        let padded = |line: &str| {
            let commas: usize = line.split('"').step_by(2).map(|outside| outside.matches(',').count()).sum();
            format!("{line}{}\n", ",".repeat((self.width as usize).saturating_sub(commas + 1)))
        };
        self.text.lines().map(padded).collect()
    }
}
