//! Rows of sums and means among the records.

use crate::error::{Error, Result};
use crate::text::table::{Row, is_total_word};

/// Tells rows of totals from records. A maker can be called Total too, so the word alone is not enough.
#[derive(Default)]
pub struct TotalRows {
    pub lines: Vec<usize>,
    /// The sum and the number of the times: in all, and since the last row of totals.
    sums: [(f64, f64); 2],
    /// A row that can only be one of totals if no record follows it.
    doubtful: Option<usize>,
}

impl TotalRows {
    /// `has_status` says whether the row has a valid one, where the table has that column.
    pub fn takes(
        &mut self,
        row: &Row,
        time: Option<f64>,
        has_status: impl Fn() -> Option<bool>,
    ) -> Result<bool> {
        if row.cells().any(is_total_word) {
            let is_near = |value: f64| time.is_some_and(|time| (time - value).abs() <= 1e-3 * value);
            let adds_up = self.sums.iter().any(|&(sum, count)| {
                count > 1.0 && (is_near(sum) || is_near(sum / count) && has_status() != Some(true))
            });
            if adds_up || time.is_none() || has_status() != Some(true) {
                self.doubtful = self.doubtful.or((!adds_up && time.is_some()).then_some(row.line));
                self.lines.push(row.line);
                self.sums[1] = (0.0, 0.0);
                return Ok(true);
            }
        }
        if let Some(line) = self.doubtful {
            return Err(Error::at_line(
                line,
                "this looks like a sum, but stands among the records and is not theirs; remove it, or give it a status",
            ));
        }
        self.sums = self.sums.map(|(sum, count)| (sum + time.unwrap_or(0.0), count + 1.0));
        Ok(false)
    }
}
