//! What an arrow key does to a typed value.

use super::value::{self, Value};
use super::value_type::{Dimension, ValueType};
use crate::text::amount::Amount;
use crate::text::figures::{joined, literal};
use crate::text::notation::Notation;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

impl Direction {
    /// The neighbour of `index` among `count` places, going round at the ends.
    pub fn cycle(self, index: usize, count: usize) -> usize {
        let count = count.max(1);
        (index + if self == Self::Up { 1 } else { count - 1 }) % count
    }

    fn reversed(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }
}

/// The next value in that direction, in the unit that the user wrote. `None` where there is none.
pub fn nudge(value_type: ValueType, typed: &str, direction: Direction) -> Option<String> {
    let step = |count: usize| {
        if direction == Direction::Up { count.saturating_add(1) } else { count.saturating_sub(1) }
    };
    let next = match (value_type, value::parse(value_type, typed).ok()?) {
        (ValueType::Choice(words), Value::Word(word)) => {
            words[direction.cycle(words.iter().position(|known| *known == word)?, words.len())].to_owned()
        }
        (_, Value::Flag(flag)) => (!flag).to_string(),
        (_, Value::Count(count)) => step(count).to_string(),
        (ValueType::Sides(_), Value::List(sides)) => {
            // A chain stays a chain.
            let is_chain = sides.iter().filter(|&&side| side > 1).count() == 1;
            joined(
                &sides
                    .iter()
                    .map(|&side| if is_chain && side == 1 { 1 } else { step(side) })
                    .collect::<Vec<_>>(),
                " × ",
            )
        }
        (ValueType::Number(dimension, range), Value::Number(_)) => {
            let Amount { value, otherwise, currency, unit } = Amount::read(typed)?;
            let amount = otherwise.filter(|_| !range.contains(value)).unwrap_or(value);
            let whole = if unit == "%" { 100.0 } else { 1.0 };
            let next = if dimension == Dimension::Share && amount > 0.9 * whole {
                let rest = (whole - amount).max(0.0);
                if rest == 0.0 && direction == Direction::Up {
                    amount
                } else {
                    whole - round_step(rest, direction.reversed())
                }
            } else if range.allows_negative() {
                let size = 10f64.powf(amount.abs().max(0.1).log10().floor() - 1.0);
                amount + if direction == Direction::Up { size } else { -size }
            } else {
                round_step(amount, direction)
            };
            let digits =
                Notation::default().with_currency(&currency.unwrap_or_default()).priced(&literal(next));
            format!("{digits}{}{unit}", if unit.is_empty() || unit == "%" { "" } else { " " })
        }
        _ => return None,
    };
    value::parse(value_type, &next).is_ok().then_some(next)
}

/// The next round number, 4% to 10% away.
fn round_step(amount: f64, direction: Direction) -> f64 {
    if amount == 0.0 {
        return if direction == Direction::Up { 0.01 } else { 0.0 };
    }
    let inside = amount * if direction == Direction::Up { 1.0 + 1e-6 } else { 1.0 - 1e-6 };
    let decade = 10f64.powf(inside.log10().floor());
    let size = decade
        * [(2.0, 0.1), (4.0, 0.2)]
            .iter()
            .find(|(below, _)| inside < below * decade)
            .map_or(0.5, |step| step.1);
    size * if direction == Direction::Up { (inside / size).ceil() } else { (inside / size).floor() }
}

#[cfg(test)]
mod tests {
    use super::Direction::{Down, Up};
    use super::*;
    use crate::numeric::range::Counts;
    use crate::study::schema::value_type::{AMOUNT, GOAL, PROBABILITY, RATE};

    #[test]
    fn a_step_up_and_a_step_down_undo_each_other() {
        for (value_type, low, high) in [
            (AMOUNT, "100", "110"),
            (AMOUNT, "95", "100"),
            (RATE, "0.02", "0.022"),
            (RATE, "380 fpmh", "400 fpmh"),
            (GOAL, "0.99", "0.9905"),
            (GOAL, "99%", "99.05%"),
            (ValueType::Sides(Counts(1, 99)), "1 × 40", "1 × 41"),
        ] {
            assert_eq!(nudge(value_type, low, Up).as_deref(), Some(high));
            assert_eq!(nudge(value_type, high, Down).as_deref(), Some(low));
        }
    }

    #[test]
    fn it_stops_at_the_end_of_the_range() {
        assert_eq!(nudge(ValueType::Count(Counts(1, 3)), "3", Up), None);
        assert_eq!(nudge(PROBABILITY, "1", Down).as_deref(), Some("0.99"));
    }
}
