//! What a table's dates prove about the order of day, month and year.

use strum::VariantArray;

use super::dates::{self, DateOrder, Written};
use super::display::quoted;
use super::numerals::Witness;
use super::words::Words;
use crate::error::{Error, Result};

/// What speaks against one order.
#[derive(Debug, Default, Clone)]
struct Objections {
    /// The first date that only another order can read, and how many there are.
    first_invalid: Option<Witness>,
    invalid: usize,
    /// Dates in the future, and ends before their starts.
    implausible: usize,
}

#[derive(Debug)]
pub struct OrderEvidence {
    against: [Objections; 3],
    /// The first date that two orders read differently.
    doubtful: Option<Witness>,
    dates: usize,
    future: f64,
}

impl Default for OrderEvidence {
    fn default() -> Self {
        Self { against: Default::default(), doubtful: None, dates: 0, future: dates::future() }
    }
}

/// A date under each order.
pub type Readings = [Option<f64>; 3];

impl OrderEvidence {
    pub fn add(&mut self, line: usize, cell: &str) -> Readings {
        let Some(written) = Written::read(cell).filter(|written| !written.is_ordered()) else {
            return [None; 3];
        };
        let readings = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd].map(|order| written.hours(order));
        let Some(first) = readings.iter().flatten().next() else { return readings };
        self.dates += 1;
        if readings.iter().flatten().any(|other| other != first) {
            Witness::note(&mut self.doubtful, line, cell);
        }
        for (against, reading) in self.against.iter_mut().zip(readings) {
            match reading {
                Some(hours) => against.implausible += usize::from(hours > self.future),
                None => {
                    against.invalid += 1;
                    Witness::note(&mut against.first_invalid, line, cell);
                }
            }
        }
        readings
    }

    pub fn add_span(&mut self, start: Readings, end: Readings) {
        for (place, against) in self.against.iter_mut().enumerate() {
            against.implausible +=
                usize::from(start[place].zip(end[place]).is_some_and(|(start, end)| end < start));
        }
    }

    /// With what the rows further down show.
    #[must_use]
    pub fn and(mut self, later: Self) -> Self {
        for (own, later) in self.against.iter_mut().zip(later.against) {
            own.first_invalid = own.first_invalid.take().or(later.first_invalid);
            own.invalid += later.invalid;
            own.implausible += later.implausible;
        }
        Self { doubtful: self.doubtful.or(later.doubtful), dates: self.dates + later.dates, ..self }
    }

    pub fn conclude(self) -> Result<DateOrder> {
        let against = |order: DateOrder| &self.against[order as usize];
        let mut orders: Vec<DateOrder> =
            DateOrder::VARIANTS.iter().copied().filter(|&order| against(order).invalid == 0).collect();
        // Nearly any date with a short year reads with the year first too, but then makes no sense.
        let is_plausible = |order: DateOrder| 50 * against(order).implausible <= self.dates;
        if orders.contains(&DateOrder::Ymd) && orders.iter().any(|&order| is_plausible(order)) {
            let is_year_first = is_plausible(DateOrder::Ymd);
            let is_year_last = orders.iter().any(|&order| order != DateOrder::Ymd && is_plausible(order));
            orders.retain(|&order| if order == DateOrder::Ymd { is_year_first } else { is_year_last });
        }
        match (&orders[..], &self.doubtful, &self.against) {
            ([order], ..) | ([order, ..], None, _) => Ok(*order),
            ([_, ..], Some(Witness { line, cell }), _) => {
                let option = |order: &DateOrder| {
                    let hours = Written::read(cell).and_then(|date| date.hours(*order));
                    format!("--dates {} if it is {}", order.word(), hours.map_or(String::new(), dates::iso))
                };
                let options: Vec<String> = orders.iter().map(option).collect();
                Err(Error::at_line(
                    *line,
                    format!(
                        "no date shows where the day stands in {}; pass {}",
                        quoted(cell),
                        options.join(", or ")
                    ),
                ))
            }
            (
                _,
                _,
                [
                    Objections { first_invalid: Some(month_first), .. },
                    Objections { first_invalid: Some(day_first), .. },
                    _,
                ],
            ) => Err(Error::at_line(
                month_first.line,
                format!(
                    "{} has the month first, but {} on line {} the day; use one order",
                    quoted(&month_first.cell),
                    quoted(&day_first.cell),
                    day_first.line
                ),
            )),
            _ => Ok(DateOrder::Dmy),
        }
    }
}
