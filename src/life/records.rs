//! Reading failure records from a table.

use super::record::{Record, Status};
use crate::error::{Error, Result};
use crate::numeric::range::Range;
use crate::text::decode::Dialect;
use crate::text::figures::count;
use crate::text::heading::Heading;
use crate::text::names::narrow;
use crate::text::table::is_total_word;
use crate::text::table::{Row, Table, skipped};
use crate::text::{quoted, units};

pub(crate) const MAX_ROWS: usize = 5_000_000;
const MAX_COUNT: f64 = 1e12;

/// The records of a file, with what the reader assumed on the way.
#[derive(Debug)]
pub(crate) struct Records {
    pub rows: Vec<Record>,
    pub notes: Vec<String>,
}

/// What the user has said about a file that would be ambiguous otherwise.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Hints {
    pub dialect: Dialect,
    /// What 1 means in the status column.
    pub one_means: Option<Status>,
}

const TIME_NAMES: &[&str] = &[
    "time",
    "times",
    "t",
    "age",
    "life",
    "lifetime",
    "duration",
    "ttf",
    "time to failure",
    "failure time",
    "operating time",
    "operating hours",
    "run time",
    "runtime",
    "hours",
    "days",
    "cycles",
    "시간",
    "고장시간",
    "수명",
];
const FAILED_NAMES: &[&str] =
    &["status", "state", "event", "failed", "failure", "f s", "f or s", "outcome", "상태"];
const CENSORED_NAMES: &[&str] = &["censored", "is censored", "right censored", "suspended", "suspension"];
/// Tools disagree on what 1 means under these.
const UNCLEAR_NAMES: &[&str] = &["censor", "censoring", "cens"];
const COUNT_NAMES: &[&str] =
    &["count", "counts", "n", "quantity", "qty", "frequency", "freq", "수량", "개수"];

/// A time heading's unit, as in "Time (d)", "time_days" or "Days"; `None` for other headings.
fn time_unit(heading: &Heading) -> Option<&str> {
    if TIME_NAMES.contains(&heading.name.as_str()) {
        return Some(heading.unit.as_deref().unwrap_or(if heading.name == "days" { "d" } else { "h" }));
    }
    let (name, unit) = heading.name.rsplit_once(' ')?;
    (TIME_NAMES.contains(&name.trim_end_matches(" in")) && units::hours_in(unit).is_some()).then_some(unit)
}

fn status_word(word: &str) -> Option<Status> {
    match word {
        "f" | "failed" | "fail" | "failure" | "dead" | "broken" | "고장" => Some(Status::Failed),
        "s" | "c" | "suspended" | "suspension" | "susp" | "censored" | "right censored"
        | "right-censored" | "survived" | "running" | "working" | "alive" | "중단" | "관측중단" | "정상" => {
            Some(Status::Suspended)
        }
        _ => None,
    }
}

/// The status column and what its name says of 1 and 0.
struct StatusColumn<'a> {
    index: usize,
    heading: &'a Heading,
    one_means: Option<Status>,
}

impl StatusColumn<'_> {
    fn read(&self, row: &Row) -> Result<Status> {
        let cell = row.cell(self.index);
        let word = narrow(cell).to_lowercase();
        let name = || quoted(&self.heading.written);
        // Under "censored", F is as likely to mean false as failed.
        let is_doubtful_letter = word == "f" && self.one_means != Some(Status::Failed);
        if let Some(status) = status_word(&word).filter(|_| !is_doubtful_letter) {
            return Ok(status);
        }
        let is_one = match word.as_str() {
            "1" | "1.0" | "1,0" | "true" | "t" | "yes" | "y" => true,
            "0" | "0.0" | "0,0" | "false" | "f" | "no" | "n" => false,
            _ => {
                let cause = format!(
                    "{} under {} is no status; write failed or suspended, F or S, 1 or 0",
                    quoted(cell),
                    name()
                );
                return Err(Error::at_line(row.line, cause));
            }
        };
        match self.one_means {
            Some(meaning) if is_one == (meaning == Status::Failed) => Ok(Status::Failed),
            Some(_) => Ok(Status::Suspended),
            None => Err(Error::at_line(
                row.line,
                format!(
                    "{} under {} is ambiguous: that name suggests that 1 is a censored unit, the reverse of a \
                     status column; pass --one-means suspended or --one-means failed, or write the words",
                    quoted(cell),
                    name()
                ),
            )),
        }
    }
}

/// Tells rows of totals from records. A maker can be called Total too, so the word alone is not enough.
#[derive(Default)]
struct TotalRows {
    lines: Vec<usize>,
    /// The sum and the number of the times: in all, and since the last row of totals.
    sums: [(f64, f64); 2],
    /// A row that can only be one of totals if no record follows it.
    doubtful: Option<usize>,
}

impl TotalRows {
    /// `has_status` says whether the row has a valid one, where the table has that column.
    fn takes(&mut self, row: &Row, time: Option<f64>, has_status: impl Fn() -> Option<bool>) -> Result<bool> {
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

/// Reads a table with a time, and optionally a status and a count.
pub(crate) fn parse(text: &str, hints: Hints) -> Result<Records> {
    if text.bytes().filter(|&byte| byte == b'\n').count() > MAX_ROWS + 100 {
        return Err(Error::input(format!(
            "more than the limit of {} rows; group equal rows with a count",
            count(MAX_ROWS)
        )));
    }
    let mut table = Table::find(text, "a \"time\" column", |heading| time_unit(heading).is_some())?;
    // A column with the documented name wins over one that merely could be meant.
    let column = |role: &str, accepts: &dyn Fn(&Heading) -> bool| match table
        .column(role, |heading| heading.name == role)?
    {
        Some(index) => Ok(Some(index)),
        None => table.column(role, accepts),
    };
    let is_any =
        |lists: &[&[&str]], heading: &Heading| lists.iter().any(|list| list.contains(&heading.name.as_str()));
    let time = column("time", &|heading| time_unit(heading).is_some())?.unwrap_or(0);
    let counts = column("count", &|heading| is_any(&[COUNT_NAMES], heading))?;
    let status =
        column("status", &|heading| is_any(&[FAILED_NAMES, CENSORED_NAMES, UNCLEAR_NAMES], heading))?;
    table.expect(vec![time], status.as_slice())?;
    let status = status.map(|index| {
        let heading = &table.headings[index];
        let by_name = is_any(&[FAILED_NAMES], heading).then_some(Status::Failed);
        StatusColumn { index, heading, one_means: hints.one_means.or(by_name) }
    });
    let used = [Some(time), counts, status.as_ref().map(|column| column.index)];
    let ignored: Vec<usize> =
        (0..table.headings.len()).filter(|&index| !used.contains(&Some(index))).collect();

    let mut notes = Vec::new();
    let unit = time_unit(&table.headings[time]).unwrap_or("h");
    let scale = units::hours_in(unit);
    match scale {
        Some(1.0) => {}
        Some(_) => notes.push(format!("Times were converted from {} to hours.", quoted(unit))),
        None => notes.push(format!("Times are in {}; read every \"h\" as that unit.", quoted(unit))),
    }
    if status.is_none() {
        notes.push("There is no status column, so every row counts as a failure.".to_owned());
    }
    let names: Vec<String> = ignored
        .iter()
        .map(|&i| &table.headings[i].written)
        .filter(|name| !name.is_empty())
        .map(|name| quoted(name))
        .collect();
    if !names.is_empty() {
        notes.push(format!("Columns left unused: {}.", names.join(", ")));
    }

    let mark =
        table.decimal_mark(&[time].into_iter().chain(counts).collect::<Vec<_>>(), hints.dialect.decimal)?;
    let (mut rows, mut totals) = (Vec::new(), TotalRows::default());
    let others = table.for_each_row(|row| {
        let wrong = |column: usize, what: &str| {
            Error::at_line(
                row.line,
                format!("{} {} must be {what}", table.headings[column].name, quoted(row.cell(column))),
            )
        };
        let has_status = || status.as_ref().map(|column| column.read(row).is_ok());
        if totals.takes(row, mark.read(row.cell(time)), has_status)? {
            return Ok(());
        }
        let time = mark
            .read(row.cell(time))
            .map(|value| value * scale.unwrap_or(1.0))
            .filter(|&hours| Range::POSITIVE.contains(hours))
            .ok_or_else(|| wrong(time, &format!("a number {}", Range::POSITIVE)))?;
        let count = counts.map_or(Ok(1.0), |column| {
            let is_count = |value: &f64| value.fract() == 0.0 && (0.0..=MAX_COUNT).contains(value);
            mark.read(row.cell(column))
                .filter(is_count)
                .ok_or_else(|| wrong(column, "a whole number from 0 to 1e12"))
        })?;
        let status = match &status {
            Some(column) => column.read(row)?,
            None => match ignored
                .iter()
                .find(|&&i| status_word(&row.cell(i).to_lowercase()) == Some(Status::Suspended))
            {
                Some(&i) => {
                    let (cell, name) = (quoted(row.cell(i)), quoted(&table.headings[i].written));
                    let cause = format!(
                        "{cell} under {name} looks like a status; name that column \"status\" or remove it"
                    );
                    return Err(Error::at_line(row.line, cause));
                }
                None => Status::Failed,
            },
        };
        rows.extend((count > 0.0).then_some(Record { time, status, count: count as u64 }));
        Ok(())
    })?;
    if rows.is_empty() {
        return Err(Error::at_line(table.header_line, "there are no records below the header"));
    }
    notes.extend(others.into_iter().chain(skipped(&totals.lines, "a row of totals")));
    Ok(Records { rows, notes })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Record>> {
        parse(text, Hints::default()).map(|records| records.rows)
    }

    #[test]
    fn tables_as_people_save_them_read_like_the_clean_one() {
        let clean = read("time,status,count\n1234.5,failed,1\n48,suspended,2000\n").unwrap();
        for variant in [
            "Time (h);STATUS;Count\n1.234,5;F;1\n48;S;2.000\n",
            "time\tstatus\tcount\n1,234.5\t1\t1\n48\t0\t2,000\n",
            "Pump trial, March\n\nserial,Qty,State,Time [hours]\nA,1,Failed,\"1,234.5\"\n,,,\n\nB,2000,Censored,48\n",
            "sep=;\ntime;status;count;\n1 234,5; failed ;1;\n48;suspended;2 000;\n",
            "\"Time\n(d)\",\"Serial\nnumber\",Status,\"Count\n(pcs)\"\n51.4375,a,F,1\n2,b,S,2000\n",
            "Time (d),Status,Qty\n-,,-\n51.4375,F,1\n2,S,2000\n",
            "Time,Status,Qty\n[d],F/S,-\n51.4375,F,1\n2,S,2000\n",
            "unit,time,status,n\n# 1,1234.5,F,1\n# moved, see log\n# 2,48,S,2000\nTotal,1282.5,,2001\n",
            "maker,time,status,n\nTotal,1234.5,F,1\nTotal,48,S,2000\nSum:,1282.5,1,2001\n",
            "ｔｉｍｅ（ｈ）,status,count\n１２３４．５,Ｆ,１\n４８,Ｓ,２０００\n",
            "Here it is:\n```csv\ntime,status,count\n1234.5,F,1\n48,S,2000\n```\nAnything else?\n",
            "| time | status | count |\n|---|:-:|--:|\n| 1234.5 | F | 1 |\n| 48 | S | 2000 |\n",
            "time_days,event,n\n51.4375,yes,1\n2,no,2000",
            "시간,상태,수량\n1234.5,고장,1\n48,중단,2000\n",
        ] {
            assert_eq!(read(variant).unwrap(), clean, "{variant}");
        }
    }

    #[test]
    fn doubt_is_reported_with_its_line_and_cause() {
        for (text, line, cause) in [
            ("time,censored\n10,1\n", 2, "--one-means"),
            ("time,censored\n10,F\n", 2, "--one-means"),
            ("time;status\n10;F\n1.234;F\n", 3, "--decimal"),
            ("time;status\n10.5;F\n1,25;F\n", 3, "decimal comma"),
            ("time,status\n\n\n10,failed\n\n-4,failed\n", 6, "above 0"),
            ("time,status\n1,234,failed\n", 2, "quotes"),
            ("time,status\n10,\n", 2, "no status"),
            ("time,result\n10,failed\n20,suspended\n", 3, "looks like a status"),
            ("time,status,note\n10,F,\"a\n20,F,b\n", 2, "never closed"),
            ("maker,time\na,10\nTotal,25\nb,20\n", 3, "a sum"),
            ("time,status\n,S\n10,F\n", 2, "above 0"),
            ("time (h),status\nd,\n10,F\n", 2, "by its heading"),
            ("age,hours\n1,2\n", 1, "rename one"),
            ("10,F\n20,S\n", 1, "no header"),
        ] {
            let message = read(text).unwrap_err().to_string();
            assert!(message.starts_with(&format!("line {line}:")) && message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_hint_settles_a_censored_column() {
        let hints = Hints { one_means: Some(Status::Suspended), ..Hints::default() };
        let rows = parse("time,censored\n10,1\n20,0\n", hints).unwrap().rows;
        assert_eq!(rows, [Record::suspended(10.0), Record::failed(20.0)]);
    }

    #[test]
    fn no_row_is_skipped_without_a_word() {
        let notes = parse("serial,time\na,10\n# b, retired\nd,20\nTotal,30\nMean,15\n", Hints::default())
            .unwrap()
            .notes;
        assert!(notes.contains(&"Line 3 was skipped as a comment.".to_owned()), "{notes:?}");
        assert!(notes.contains(&"Lines 5, 6 were skipped, each as a row of totals.".to_owned()), "{notes:?}");
    }
}
