//! Dates in the usual spellings.

use jiff::civil::{Date, DateTime, Time};
use strum::{VariantArray, VariantNames};

use super::display::quoted;
use super::names::narrow;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

/// How each month's name starts, in English, German, French and Spanish.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "jän"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz"],
    &["apr", "avr", "abr"],
    &["may", "mai"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "ago"],
    &["sep"],
    &["oct", "okt"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];
/// Words that may stand in a date and say nothing.
const FILLERS: &[&str] = &[
    "st", "nd", "rd", "th", "t", "de", "of", "년", "월", "일", "年", "月", "日", "mon", "tue", "wed", "thu",
    "fri", "sat", "sun",
];

/// A date whose day and month may not be settled yet.
#[derive(Debug, Clone, Copy)]
pub struct Written {
    numbers: [i16; 3],
    /// Where the spelling itself shows it.
    order: Option<DateOrder>,
    /// As in 20-01-05, where the year may well come first.
    is_short: bool,
    /// The time of day, less any offset from UTC.
    hours: f64,
}

fn clock(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches("utc").trim_end_matches(['z', ' ']);
    let half = [("am", 0.0), ("pm", 12.0)]
        .into_iter()
        .find_map(|(word, hours)| Some((text.strip_suffix(word)?, hours)));
    let text = half.map_or(text, |(rest, _)| rest);
    let (time, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let hours = |text: &str| {
        let parts = text
            .trim()
            .split(':')
            .map(|part| part.parse::<f64>().ok().filter(|x| (0.0..61.0).contains(x)))
            .collect::<Option<Vec<_>>>()?;
        (parts.len() <= 3 && parts[0] <= 24.0)
            .then(|| parts.iter().rev().fold(0.0, |rest, part| part + rest / 60.0))
    };
    let shift = match offset.split_at_checked(1) {
        None => 0.0,
        Some((sign, size)) => {
            (if sign == "+" { 1.0 } else { -1.0 })
                * hours(size).or_else(|| hours(&[size.get(..2)?, size.get(2..)?].join(":")))?
        }
    };
    hours(time).map(|time| half.map_or(time, |(_, later)| time % 12.0 + later) - shift)
}

impl Written {
    pub fn read(cell: &str) -> Option<Self> {
        let text = narrow(cell).to_lowercase();
        let start = text
            .find(':')
            .map_or(text.len(), |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let (date, hours) =
            (text[..start].trim(), if start < text.len() { clock(&text[start..])? } else { 0.0 });
        let words = date
            .split(|c: char| !c.is_alphabetic())
            .filter(|word| !word.is_empty() && !FILLERS.contains(word) && !word.ends_with("day"));
        let months = words
            .map(|word| MONTHS.iter().position(|starts| starts.iter().any(|start| word.starts_with(start))))
            .collect::<Option<Vec<_>>>()?;
        let digits: Vec<&str> =
            date.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
        let number = |part: &str| part.parse::<i16>().ok().filter(|_| matches!(part.len(), 1 | 2 | 4));
        let (numbers, order) = match (&months[..], &digits[..]) {
            ([], [all]) if all.len() == 8 && date.len() == 8 => {
                ([number(&all[..4])?, number(&all[4..6])?, number(&all[6..])?], Some(DateOrder::Ymd))
            }
            ([], [a, b, c]) => {
                ([number(a)?, number(b)?, number(c)?], (a.len() == 4).then_some(DateOrder::Ymd))
            }
            ([month], [a, b]) => (
                [number(a)?, *month as i16 + 1, number(b)?],
                Some(if a.len() == 4 { DateOrder::Ymd } else { DateOrder::Dmy }),
            ),
            _ => return None,
        };
        Some(Self {
            numbers,
            order,
            is_short: order.is_none() && numbers[2] < 100 && date.contains('-'),
            hours,
        })
    }

    /// Hours from the start of 2000. None where the calendar has no such day.
    pub fn hours(self, order: DateOrder) -> Option<f64> {
        let [a, b, c] = self.numbers;
        let (year, month, day) = match self.order.unwrap_or(order) {
            DateOrder::Dmy => (c, b, a),
            DateOrder::Mdy => (c, a, b),
            DateOrder::Ymd => (a, b, c),
        };
        // Two digits stand for 1969 to 2068, as in POSIX.
        let year = match year {
            ..69 => year + 2000,
            69..100 => year + 1900,
            1800..2300 => year,
            _ => return None,
        };
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(
            date.to_datetime(Time::midnight())
                .duration_since(DateTime::constant(2000, 1, 1, 0, 0, 0, 0))
                .as_secs_f64()
                / 3600.0
                + self.hours,
        )
    }

    /// The one moment that it can mean, whatever the order.
    pub fn unambiguous(self) -> Option<f64> {
        match [DateOrder::Dmy, DateOrder::Mdy].map(|order| self.hours(order)) {
            _ if self.is_short => None,
            [Some(a), Some(b)] => (a == b).then_some(a),
            [a, b] => a.or(b),
        }
    }
}

/// Gathers what the cells of a table prove about the order of day and month.
#[derive(Debug, Default)]
pub struct OrderEvidence {
    day_first: Option<(usize, String)>,
    month_first: Option<(usize, String)>,
    either: Option<(usize, String)>,
    short: Option<(usize, String)>,
}

impl OrderEvidence {
    pub fn add(&mut self, line: usize, cell: &str) {
        let Some(written) = Written::read(cell).filter(|written| written.order.is_none()) else { return };
        let slot = match [DateOrder::Dmy, DateOrder::Mdy].map(|order| written.hours(order)) {
            _ if written.is_short => &mut self.short,
            [Some(_), None] => &mut self.day_first,
            [None, Some(_)] => &mut self.month_first,
            [a, b] if a != b => &mut self.either,
            _ => return,
        };
        slot.get_or_insert_with(|| (line, cell.to_owned()));
    }

    /// The order, or the line and cause of the doubt.
    pub fn conclude(self) -> Result<DateOrder, (usize, String)> {
        match self {
            Self { short: Some((line, cell)), .. } => Err((
                line,
                format!(
                    "{} may start with the day, the month or the year; pass --dates dmy, mdy or ymd",
                    quoted(&cell)
                ),
            )),
            Self { day_first: Some((first, one)), month_first: Some((line, other)), .. } => Err((
                line,
                format!(
                    "{} has the month first, but {} on line {first} the day; use one order",
                    quoted(&other),
                    quoted(&one)
                ),
            )),
            Self { month_first: Some(_), .. } => Ok(DateOrder::Mdy),
            Self { day_first: None, either: Some((line, cell)), .. } => Err((
                line,
                format!(
                    "{} may have the day or the month first, and no other date settles it; pass --dates dmy \
                     or --dates mdy",
                    quoted(&cell)
                ),
            )),
            _ => Ok(DateOrder::Dmy),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(text: &str) -> Option<f64> {
        Written::read(text)?.unambiguous()
    }

    #[test]
    fn one_day_in_many_spellings() {
        for text in [
            "2000-02-14",
            "14.02.2000",
            "2/14/00",
            "14-Feb-00",
            "February 14th, 2000",
            "Mon 14 feb 2000",
            "2000년 2월 14일",
            "20000214",
            "2000/2/14 0:00",
            "2000-02-14T02:00:00+02:00",
            "2/14/2000 12:00 AM",
        ] {
            assert_eq!(hours(text), Some(44.0 * 24.0), "{text}");
        }
        assert_eq!(hours("1 Jan 2000 1:30 pm"), Some(13.5));
        assert!(
            ["30.02.2020", "01/02/2020", "24-06-29", "45000", "1,234.5", "soon"]
                .iter()
                .all(|text| hours(text).is_none())
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::numeric::property_cases(2000))]
        #[test]
        fn a_written_date_reads_back(days in 0..24_000i64, form in 0..5usize) {
            let date = Date::constant(2000, 1, 1).checked_add(jiff::Span::new().days(days)).unwrap();
            let (form, order) = [
                ("%d.%m.%Y", DateOrder::Dmy),
                ("%m/%d/%y", DateOrder::Mdy),
                ("%F", DateOrder::Mdy),
                ("%e %B %Y", DateOrder::Mdy),
                ("%b %d, %Y", DateOrder::Dmy),
            ][form];
            assert_eq!(
                Written::read(&date.strftime(form).to_string()).unwrap().hours(order),
                Some(24.0 * days as f64)
            );
        }

        #[test]
        fn noise_is_no_date_or_one_of_our_centuries(text in "([0-9]{1,4}[-/. :+]?|jan|T|pm|é|１){0,8}") {
            assert!(hours(&text).is_none_or(|hours| hours.abs() < 301.0 * 8766.0));
        }
    }
}
