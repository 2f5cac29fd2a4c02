//! Headings that name a week, a month or another period, as a table of use over time has them.

use super::dates::{DateOrder, Written, month_of};
use super::heading::Heading;
use super::measure::tokens;
use super::words::is_among;

const DAY: f64 = 24.0;
const WEEK: f64 = 168.0;
const MONTH: f64 = 730.0;
const QUARTER: f64 = 2190.0;
const YEAR: f64 = 8760.0;
/// What may stand beside the period, and changes nothing.
const FILLERS: &str = "use,used,usage,demand,consumption,issues,issued,qty,verbrauch,in,of,fy";

/// A period's length in hours, and its number. The numbers may start again, as those of weeks do.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Period {
    length: f64,
    number: f64,
}

fn length_named(word: &str) -> Option<f64> {
    let lengths = [
        ("day,d,tag", DAY),
        ("week,wk,w,kw,cw,woche,semaine,semana", WEEK),
        ("month,mo,m,monat,mois,mes", MONTH),
        ("quarter,q,quartal", QUARTER),
        ("year,y,jahr", YEAR),
    ];
    lengths.into_iter().find(|(words, _)| is_among(words, word)).map(|(_, length)| length)
}

impl Period {
    fn read(heading: &Heading) -> Option<Self> {
        let words: Vec<String> =
            tokens(&heading.written).into_iter().filter(|word| !is_among(FILLERS, word)).collect();
        let (numbers, names): (Vec<&String>, Vec<&String>) =
            words.iter().partition(|word| word.parse::<u32>().is_ok());
        let numbers: Vec<f64> = numbers.iter().filter_map(|number| number.parse().ok()).collect();
        let is_year = |number: f64| (1950.0..2100.0).contains(&number);
        let (length, number) = match (&names[..], &numbers[..]) {
            ([name], [] | [_]) if let Some(month) = month_of(name) => (MONTH, month as f64 + 1.0),
            ([name], &[number]) => (length_named(name)?, number),
            ([name], &[year, number] | &[number, year]) if is_year(year) => (length_named(name)?, number),
            ([], &[year, month] | &[month, year]) if is_year(year) && month <= 12.0 => (MONTH, month),
            ([], &[year]) if is_year(year) => (YEAR, year),
            ([], &[both]) if is_year((both / 100.0).floor()) && both % 100.0 <= 12.0 => (MONTH, both % 100.0),
            _ => return None,
        };
        Some(Self { length, number })
    }

    fn follows(self, earlier: Self) -> bool {
        let is_last =
            earlier.number >= (YEAR / self.length).floor() || (self.length == DAY && earlier.number >= 28.0);
        self.length == earlier.length
            && (self.number == earlier.number + 1.0 || (self.number == 1.0 && is_last))
    }
}

/// Columns that each hold one period.
#[derive(Debug, Clone, PartialEq)]
pub struct Periods {
    /// The earliest first.
    pub columns: Vec<usize>,
    /// In hours.
    pub length: f64,
}

/// The length of the periods that start on these dates, which rise or fall evenly.
fn of_dates(dates: &[f64]) -> Option<(f64, bool)> {
    let steps = || dates.windows(2).map(|pair| pair[1] - pair[0]);
    let is_falling = dates[1] < dates[0];
    let fits = |length: &f64| {
        steps().all(|step| (step / length * if is_falling { -1.0 } else { 1.0 } - 1.0).abs() < 0.09)
    };
    [DAY, WEEK, MONTH, QUARTER, YEAR].into_iter().find(fits).map(|length| (length, is_falling))
}

impl Periods {
    pub fn is_one(heading: &Heading) -> bool {
        Period::read(heading).is_some() || Written::read(&heading.written).is_some()
    }

    /// Of columns whose headings are each one period. None unless they follow one another without a gap.
    pub fn of(headings: &[Heading], mut columns: Vec<usize>) -> Option<Self> {
        let dated = |order: DateOrder| {
            let dates = columns.iter().map(|&column| Written::read(&headings[column].written)?.hours(order));
            of_dates(&dates.collect::<Option<Vec<f64>>>().filter(|dates| dates.len() > 1)?)
        };
        let numbered = || {
            let periods: Vec<Period> =
                columns.iter().map(|&column| Period::read(&headings[column])).collect::<Option<_>>()?;
            let rise = periods.windows(2).all(|pair| pair[1].follows(pair[0]));
            let fall = periods.windows(2).all(|pair| pair[0].follows(pair[1]));
            (rise || fall).then_some((periods.first()?.length, !rise))
        };
        // 1/2/2024 and 1/3/2024 are days or months, and only one order makes all the steps even.
        let mut readings: Vec<(f64, bool)> =
            [DateOrder::Dmy, DateOrder::Mdy].into_iter().filter_map(dated).collect();
        readings.dedup();
        let (length, is_falling) = if let [only] = readings[..] { only } else { numbered()? };
        if is_falling {
            columns.reverse();
        }
        Some(Self { columns, length })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn periods(header: &str) -> Option<(f64, usize)> {
        let headings: Vec<Heading> = header.split(',').map(Heading::new).collect();
        assert!(headings.iter().all(Periods::is_one), "{header}");
        Periods::of(&headings, (0..headings.len()).collect()).map(|own| (own.length, own.columns[0]))
    }

    #[test]
    fn periods_are_known_in_their_usual_spellings() {
        for header in
            ["Week 1,Week 2,Week 3", "2024-W52,2025-W01,2025-W02", "2024-01-01,2024-01-08,2024-01-15"]
        {
            assert_eq!(periods(header), Some((WEEK, 0)), "{header}");
        }
        for header in [
            "Nov-24,Dec-24,Jan-25",
            "2024-11,2024-12,2025-01",
            "Usage Jan,Usage Feb,Usage Mar",
            "2024-01-31,2024-02-29,2024-03-31",
        ] {
            assert_eq!(periods(header), Some((MONTH, 0)), "{header}");
        }
        assert_eq!(periods("2024,2023,2022"), Some((YEAR, 2)));
        assert!(
            ["Week 1,Week 2,Week 4", "Jan,Feb,Week 3", "01/01/2024,01/02/2024,01/03/2024"]
                .iter()
                .all(|own| periods(own).is_none())
        );
    }
}
