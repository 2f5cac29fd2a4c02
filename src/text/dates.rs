//! Dates in the usual spellings.

use jiff::civil::Date;
use strum::{VariantArray, VariantNames};

use super::names::narrow;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    /// The order of a format such as yy/mm/dd, TT.MM.JJJJ or jj/mm/aa.
    pub fn in_format(text: &str) -> Option<Self> {
        let lower = text.to_lowercase();
        let date = lower.split_whitespace().find(|word| word.contains(['m', 'м']) && !word.contains(':'))?;
        let mut letters: Vec<char> = date.replace("mon", "m").chars().filter(|c| c.is_alphabetic()).collect();
        let is_format = date.chars().count() > 4;
        letters.dedup();
        match letters.into_iter().collect::<String>().as_str() {
            "dmy" | "tmj" | "jma" | "dma" | "gma" | "dmj" | "dmr" | "дмг" if is_format => Some(Self::Dmy),
            "mdy" | "mda" | "mtj" | "mja" if is_format => Some(Self::Mdy),
            "ymd" | "jmt" | "amj" | "amd" | "åmd" | "jmd" | "rmd" | "гмд" if is_format => Some(Self::Ymd),
            _ => None,
        }
    }
}

/// The day from which hours are counted.
const EPOCH: Date = Date::constant(2000, 1, 1);
/// That day as a spreadsheet's serial number, and 1970-01-01.
const SERIAL_EPOCH: f64 = 36_526.0;
const SERIAL_1970: f64 = 25_569.0;

/// The hours of a spreadsheet's serial date, from 1955 to 2064. Other numbers are more likely no dates.
pub fn of_serial(serial: f64) -> Option<f64> {
    (20_000.0..60_000.0).contains(&serial).then_some(24.0 * (serial - SERIAL_EPOCH))
}

/// The hours after which it is the future in every time zone.
pub fn future() -> f64 {
    let seconds = std::time::UNIX_EPOCH.elapsed().map_or(f64::INFINITY, |since| since.as_secs_f64());
    seconds / 3600.0 + 24.0 * (SERIAL_1970 - SERIAL_EPOCH + 1.0)
}

/// The day of so many hours, as in 2025-06-30.
pub fn iso(hours: f64) -> String {
    let days = jiff::Span::new().try_days((hours / 24.0).floor() as i64);
    days.and_then(|days| EPOCH.checked_add(days)).map_or(String::new(), |date| date.to_string())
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
fn month_starting(word: &str) -> Option<usize> {
    MONTHS.iter().position(|starts| starts.iter().any(|start| word.starts_with(start)))
}

/// The month, from 0, that a word in lower case names on its own.
pub fn month_of(word: &str) -> Option<usize> {
    const WHOLE: &str = "january,february,march,april,june,july,august,september,october,november,december,\
        januar,februar,oktober,dezember";
    month_starting(word).filter(|_| word.chars().count() <= 4 || super::words::is_among(WHOLE, word))
}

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
    clock: Option<Clock>,
}

#[derive(Debug, Clone, Copy)]
struct Clock {
    /// The local time of day.
    hours: f64,
    /// From UTC.
    offset: f64,
}

fn clock(text: &str) -> Option<Clock> {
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
    hours(time)
        .map(|time| Clock { hours: half.map_or(time, |(_, later)| time % 12.0 + later), offset: shift })
}

fn plain_clock(text: &str) -> Option<Clock> {
    let hours = super::measure::clock_hours(text.strip_prefix([' ', 'T'])?).filter(|hours| *hours <= 24.0)?;
    Some(Clock { hours, offset: 0.0 })
}

impl Written {
    /// 2025-06-30 and 30.06.2025, which nearly every long export has, with or without a time.
    fn read_plain(cell: &str) -> Option<Self> {
        let (date, time) = cell.split_at_checked(10)?;
        let bytes = date.as_bytes();
        let is_mark = |place: usize| matches!(bytes[place], b'-' | b'.' | b'/');
        let number = |from: usize, to: usize| {
            let digit =
                |sum: i16, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i16::from(byte - b'0'));
            bytes[from..to].iter().try_fold(0, digit)
        };
        let clock = if time.is_empty() { None } else { Some(plain_clock(time)?) };
        if is_mark(4) && is_mark(7) {
            Some(Self {
                numbers: [number(0, 4)?, number(5, 7)?, number(8, 10)?],
                order: Some(DateOrder::Ymd),
                clock,
            })
        } else if is_mark(2) && is_mark(5) {
            Some(Self { numbers: [number(0, 2)?, number(3, 5)?, number(6, 10)?], order: None, clock })
        } else {
            None
        }
    }

    pub fn read(cell: &str) -> Option<Self> {
        Self::read_plain(cell).or_else(|| Self::read_any(cell))
    }

    /// Whether the spelling itself shows the order.
    pub fn is_ordered(self) -> bool {
        self.order.is_some()
    }

    fn read_any(cell: &str) -> Option<Self> {
        let text = narrow(cell).to_lowercase();
        let start = text
            .find(':')
            .map_or(text.len(), |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let date = text[..start].trim();
        let clock = if start < text.len() { Some(clock(&text[start..])?) } else { None };
        let words = date
            .split(|c: char| !c.is_alphabetic())
            .filter(|word| !word.is_empty() && !FILLERS.contains(word) && !word.ends_with("day"));
        let months = words.map(month_starting).collect::<Option<Vec<_>>>()?;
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
        Some(Self { numbers, order, clock })
    }

    /// As the clock on the wall showed it, so that an offset from UTC does not move the day.
    #[must_use]
    pub fn local(self) -> Self {
        Self { clock: self.clock.map(|clock| Clock { offset: 0.0, ..clock }), ..self }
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
            date.duration_since(EPOCH).as_secs_f64() / 3600.0
                + self.clock.map_or(0.0, |clock| clock.hours - clock.offset),
        )
    }

    /// The one moment that it can mean, whatever the order.
    pub fn unambiguous(self) -> Option<f64> {
        let mut readings =
            <DateOrder as VariantArray>::VARIANTS.iter().filter_map(|&order| self.hours(order));
        let first = readings.next()?;
        readings.all(|other| other == first).then_some(first)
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
            "2/14/2000",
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
