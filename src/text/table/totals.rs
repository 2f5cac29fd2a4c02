//! What a row of totals could say of the rows above it.

use crate::text::names::folded;

/// How a row of sums or means is often labelled. The values decide; the word only raises the doubt.
const TOTAL_WORDS: &str = "total,totals,grandtotal,subtotal,sum,mean,average,summe,gesamt,totale,totaal,razem,\
    suma,celkem,итого,всего,合計,合计,总计,小計,합계,총계,소계";

pub fn is_total_word(cell: &str) -> bool {
    // Most cells are told apart without folding them.
    let starts_so = |c: char| !c.is_ascii() || "tgsmarcTGSMARC*".contains(c);
    if !(3..=32).contains(&cell.len())
        || cell.ends_with(|c: char| c.is_ascii_digit())
        || !cell.starts_with(starts_so)
    {
        return false;
    }
    let is_among = |word: &str| TOTAL_WORDS.split(',').any(|known| known.eq_ignore_ascii_case(word));
    if cell.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        const STARTS: [&str; 8] = ["tot", "gra", "sub", "sum", "mea", "ave", "ges", "raz"];
        let may_be = STARTS.iter().chain(&["cel"]).any(|start| start.eq_ignore_ascii_case(&cell[..3]));
        return may_be && is_among(cell);
    }
    is_among(folded(cell).trim_matches([':', '*']))
}

/// The running figures of a column.
#[derive(Debug, Clone, Copy)]
pub struct Running {
    pub count: usize,
    pub sum: f64,
    pub largest: f64,
    smallest: f64,
}

impl Default for Running {
    fn default() -> Self {
        Self { count: 0, sum: 0.0, largest: f64::NEG_INFINITY, smallest: f64::INFINITY }
    }
}

/// A total may be shown rounded.
const ROUNDING: f64 = 1e-3;

fn is_near(value: f64, exact: f64) -> bool {
    (value - exact).abs() <= ROUNDING * exact.abs() || (exact >= 10.0 && value == exact.round())
}

impl Running {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        self.sum += value;
        self.largest = self.largest.max(value);
        self.smallest = self.smallest.min(value);
    }

    pub fn has_sum(&self, value: f64) -> bool {
        self.count > 1 && value > self.largest && is_near(value, self.sum)
    }

    pub fn has_exact_sum(&self, value: f64) -> bool {
        value > self.largest && (value - self.sum).abs() <= 1e-9 * self.sum
    }

    /// Whether it is the mean, and not just one more value among many near it.
    pub fn has_mean(&self, value: f64) -> bool {
        let mean = self.sum / self.count as f64;
        self.count > 1 && self.largest > self.smallest && is_near(value, mean) && (value - mean).abs() <= 0.5
    }

    pub fn has_statistic(&self, value: f64) -> bool {
        self.has_sum(value)
            || is_near(value, self.sum / self.count as f64)
            || [self.largest, self.smallest, self.count as f64].contains(&value)
    }
}
