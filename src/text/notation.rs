//! The units in which times and money are shown. Values are always held in hours.

use super::display::printable;
use super::figures::{DIGITS, count, grouped, rounded, significant};
use super::units;

/// A unit or a currency, short enough to be copied about.
pub type Label = arrayvec::ArrayString<24>;

/// The units of time that a study can be shown in, and then those of use, which count as they are.
pub const TIME_UNITS: &[&str] =
    &["h", "d", "wk", "mo", "y", "min", "s", "km", "mi", "cycles", "kilomiles", "kilocycles"];

/// What a value measures, where that decides how it is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Time,
    /// Per unit of time.
    Rate,
    Money,
    /// Money per unit of time.
    CostRate,
    /// Money per hour, shown for a year and for the whole fleet.
    RunningCost,
}

/// The hours in a year.
pub const YEAR: f64 = 8760.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Notation {
    time: Label,
    /// The hours in that unit. None where it is no time, such as kilometres.
    hours: Option<f64>,
    /// Empty where none is named.
    currency: Label,
    /// The like systems that running costs and failures are added up over.
    fleet: usize,
    /// Whether running costs are for a year, where life is counted in time.
    is_yearly: bool,
}

impl Default for Notation {
    fn default() -> Self {
        Self { time: label("h"), hours: Some(1.0), currency: Label::new(), fleet: 1, is_yearly: true }
    }
}

fn label(text: &str) -> Label {
    let text = printable(text.trim());
    Label::from(&text[..text.floor_char_boundary(Label::new().capacity())]).unwrap_or_default()
}

impl Notation {
    pub fn with_time(self, unit: &str) -> Self {
        Self { time: label(unit), hours: units::hours_in(unit), ..self }
    }

    pub fn with_currency(self, currency: &str) -> Self {
        Self { currency: label(currency), ..self }
    }

    pub fn with_fleet(self, fleet: usize) -> Self {
        Self { fleet, ..self }
    }

    /// With running costs per unit of time, and not for a year.
    pub fn with_cost_rates(self) -> Self {
        Self { is_yearly: false, ..self }
    }

    pub fn fleet(&self) -> usize {
        self.fleet
    }

    fn counts_years(&self) -> bool {
        self.is_yearly && self.is_time()
    }

    pub fn time_unit(&self) -> &str {
        &self.time
    }

    pub fn currency(&self) -> &str {
        &self.currency
    }

    /// Whether its times are those of a clock and a calendar.
    pub fn is_time(&self) -> bool {
        self.hours.is_some()
    }

    /// What a held value is multiplied by to be shown.
    pub fn factor(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Time => 1.0 / self.hours.unwrap_or(1.0),
            Quantity::Rate | Quantity::CostRate => self.hours.unwrap_or(1.0),
            Quantity::Money => 1.0,
            Quantity::RunningCost if self.counts_years() => YEAR * self.fleet as f64,
            Quantity::RunningCost => self.factor(Quantity::CostRate) * self.fleet as f64,
        }
    }

    /// As it stands in a heading.
    pub fn unit(&self, quantity: Quantity) -> String {
        let each = self.time.strip_suffix("es").map_or(self.time.to_string(), |stem| format!("{stem}e"));
        match quantity {
            Quantity::Time => self.time.to_string(),
            Quantity::Rate => format!("per {each}"),
            Quantity::Money => self.currency.to_string(),
            Quantity::RunningCost if self.counts_years() => {
                format!("{} a year", self.currency).trim_start().to_owned()
            }
            Quantity::CostRate | Quantity::RunningCost => {
                format!("{} per {each}", self.currency).trim_start().to_owned()
            }
        }
    }

    /// A sign stands before an amount, and a code after it.
    pub fn priced(&self, digits: &str) -> String {
        match self.currency.chars().last() {
            None => digits.to_owned(),
            Some(last) if last.is_alphabetic() => format!("{digits} {}", self.currency),
            Some(_) => digits
                .strip_prefix('-')
                .map_or(format!("{}{digits}", self.currency), |rest| format!("-{}{rest}", self.currency)),
        }
    }

    /// Digits that are in the shown unit already, with that unit.
    pub fn dressed(&self, quantity: Quantity, digits: &str) -> String {
        match quantity {
            Quantity::Time | Quantity::Rate => format!("{digits} {}", self.unit(quantity)),
            Quantity::Money => self.priced(digits),
            Quantity::RunningCost if self.counts_years() => format!("{} a year", self.priced(digits)),
            Quantity::CostRate | Quantity::RunningCost => {
                format!("{} {}", self.priced(digits), self.unit(Quantity::Rate))
            }
        }
    }

    pub fn write(&self, quantity: Quantity, value: f64, digits: usize) -> String {
        self.dressed(quantity, &significant(value * self.factor(quantity), digits))
    }

    /// A time, to the three digits that a schedule needs.
    pub fn time(&self, hours: f64) -> String {
        self.dressed(Quantity::Time, &grouped(hours * self.factor(Quantity::Time), 3))
    }

    /// Two times that share their unit, as "25.6 to 33.7 h".
    pub fn between(&self, from: f64, to: f64) -> String {
        let digits = |count: usize| [from, to].map(|time| grouped(time * self.factor(Quantity::Time), count));
        let [from, to] = (3..8).map(digits).find(|[from, to]| from != to).unwrap_or_else(|| digits(8));
        self.dressed(Quantity::Time, &format!("{from} to {to}"))
    }

    /// The digits of a running cost, with enough of them to tell close ones apart.
    pub fn cost_digits(&self, per_hour: f64) -> String {
        grouped(per_hour * self.factor(Quantity::RunningCost), if self.counts_years() { 4 } else { DIGITS })
    }

    /// A running cost, for a table or a log.
    pub fn cost_rate(&self, per_hour: f64) -> String {
        self.dressed(Quantity::RunningCost, &self.cost_digits(per_hour))
    }

    fn spoken(&self, per_hour: f64) -> String {
        if self.is_yearly {
            rounded(per_hour * self.factor(Quantity::RunningCost))
        } else {
            self.cost_digits(per_hour)
        }
    }

    /// A running cost, for a sentence: "€2,980 a year".
    pub fn yearly(&self, per_hour: f64) -> String {
        self.dressed(Quantity::RunningCost, &self.spoken(per_hour))
    }

    /// The same without its "a year", for a saving that follows it.
    pub fn yearly_sum(&self, per_hour: f64) -> String {
        self.priced(&self.spoken(per_hour))
    }

    /// Money that is spent once, for a sentence.
    pub fn sum(&self, money: f64) -> String {
        self.priced(&rounded(money))
    }

    /// " for the fleet of 12", or nothing for one system.
    pub fn for_fleet(&self) -> String {
        if self.fleet > 1 { format!(" for the fleet of {}", count(self.fleet)) } else { String::new() }
    }

    /// How often something happens in the fleet: "3.2 a year" or "one in 7.1 years".
    pub fn frequency(&self, per_hour: f64) -> String {
        let rate = per_hour * self.fleet as f64;
        match rate * YEAR {
            _ if rate <= 0.0 => "none".to_owned(),
            _ if !self.is_time() => format!("one in {} {}", rounded(rate.recip()), self.time),
            yearly if yearly >= 0.5 => format!("{} a year", grouped(yearly, 2)),
            yearly if yearly < 100f64.recip() => format!("one in {} years", rounded(yearly.recip())),
            yearly => format!("one in {} years", significant(yearly.recip(), 2)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_shown_in_the_chosen_units() {
        let euros = Notation::default().with_time("d").with_currency("€");
        assert_eq!(
            [euros.time(36.0), euros.cost_rate(0.5), euros.write(Quantity::Money, -3.0, 3)],
            ["1.5 d", "€4,380 a year", "-€3"]
        );
        assert_eq!(euros.with_cost_rates().yearly(0.5), "€12 per d");
        assert_eq!(euros.with_fleet(10).yearly(0.34065), "€29,800 a year");
        assert_eq!(
            [1.0, 0.1].map(|yearly| euros.with_fleet(2).frequency(yearly / YEAR)),
            ["2 a year", "one in 5 years"]
        );
        let miles = Notation::default().with_time("kilomiles").with_currency("USD");
        assert_eq!(
            [miles.between(20.0, 20.01), miles.cost_rate(0.5)],
            ["20 to 20.01 kilomiles", "0.5 USD per kilomile"]
        );
    }
}
