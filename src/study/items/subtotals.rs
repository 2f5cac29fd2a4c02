//! The rows of a list that sum the rows above them, and so are no items.

use crate::text::table::is_total_word;
use crate::text::{folded, is_among};

/// No item is called so.
const SURE: &str = "subtotal,subtotals,zwischensumme,subtotale,subtotaal,sous-total,sub-total,小計,소계";

/// Goes through the rows in order.
#[derive(Default)]
pub struct Subtotals {
    /// Of each column of numbers: since the last subtotal, and since the top.
    sums: [Vec<f64>; 2],
    rows: usize,
}

/// Whether its name alone shows a row to be a subtotal.
pub fn is_surely_one(name: &str) -> bool {
    name.split([' ', ':', '(']).any(|word| is_among(SURE, &folded(word)))
}

impl Subtotals {
    /// A row with a word such as "total" in its name must have a sum in some column. Any other must have one in each of several.
    pub fn holds_for(&mut self, name: &str, numbers: &[Option<f64>]) -> bool {
        self.sums.iter_mut().for_each(|sums| sums.resize(numbers.len(), 0.0));
        let is_sum = |sums: &Vec<f64>, least: usize| {
            let pairs = || {
                numbers
                    .iter()
                    .zip(sums)
                    .filter_map(|(own, sum)| Some(((*own)?, *sum)))
                    .filter(|(own, _)| *own != 0.0)
            };
            let agreeing = pairs().filter(|(own, sum)| (own - sum).abs() <= 1e-6 * sum.abs()).count();
            agreeing >= least.min(pairs().count()).max(1) && (least == 1 || agreeing >= 3)
        };
        let has_word = name.split([' ', ':']).any(is_total_word);
        let is_total = is_surely_one(name)
            || (has_word && self.sums.iter().any(|sums| is_sum(sums, 1)))
            || (self.rows > 1 && is_sum(&self.sums[0], numbers.len()));
        if is_total {
            self.sums[0].fill(0.0);
            self.rows = 0;
        } else {
            self.sums.iter_mut().for_each(|sums| {
                sums.iter_mut().zip(numbers).for_each(|(sum, own)| *sum += own.unwrap_or(0.0))
            });
            self.rows += 1;
        }
        is_total
    }
}
