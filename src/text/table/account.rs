//! Reading every row: each is data, or a total, a footer or a comment, or a fault.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::body::{Piece, Row};
use super::cell::{UNCALCULATED, is_value};
use super::left_out::LeftOut;
use super::totals::{Running, is_total_word};
use super::whole::Table;
use crate::error::{Error, Result};
use crate::text::figures::count;
use crate::text::numerals::DecimalMark;

/// The bad rows that an error spells out.
const LISTED: usize = 10;
/// From this many rows on, an unlabelled last row that is their sum is no coincidence.
const SURE_SUM: usize = 5;

/// What is wrong with a row, naming its column.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    message: String,
    /// Leaving out a whole class of rows, such as all running units, would bias the answer.
    is_skippable: bool,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), is_skippable: true }
    }

    /// One that `--skip-bad` does not pass over.
    #[must_use]
    pub fn unskippable(self) -> Self {
        Self { is_skippable: false, ..self }
    }
}

/// What a reader says of its table.
pub struct Rules<'a> {
    /// The columns that are read.
    pub used: Vec<usize>,
    /// The columns in which a row of data has a number or a date, which may be blank.
    pub values: Vec<usize>,
    /// The column that a row of totals would sum.
    pub summed: Option<usize>,
    pub mark: DecimalMark,
    /// Whether a row has what only data has, such as a valid status.
    pub is_data: &'a (dyn Fn(&Row) -> bool + Sync),
    pub skip_bad: bool,
}

/// What nearly all rows have in a column.
#[derive(Clone, Copy)]
enum Usual {
    Filled,
    Digit,
}

impl Usual {
    fn holds(self, cell: &str) -> bool {
        match self {
            Self::Filled => !cell.is_empty(),
            Self::Digit => cell.bytes().any(|byte| byte.is_ascii_digit()),
        }
    }
}

/// The signs that a row is no data.
#[derive(Clone, Copy, Default)]
struct Signs {
    has_total_word: bool,
    /// It lacks what nearly all rows have.
    is_unusual: bool,
    /// It stands below an empty line, or its label ends in a colon.
    is_apart: bool,
    is_prose: bool,
    is_data: bool,
}

struct Seen<T> {
    line: usize,
    summed: Option<f64>,
    /// The number in a second column, which a row of totals sums too.
    second: Option<f64>,
    signs: Signs,
    read: std::result::Result<T, Box<Fault>>,
}

struct Read<S, T> {
    state: S,
    rows: Vec<Seen<T>>,
    comments: Vec<usize>,
}

/// Looks at single rows.
struct Inspector<'a> {
    table: &'a Table<'a>,
    rules: &'a Rules<'a>,
    own: Vec<usize>,
    /// The columns in which a total's label may stand.
    labels: Vec<usize>,
    usual: Vec<(usize, Usual)>,
}

impl<'a> Inspector<'a> {
    fn new(table: &'a Table<'a>, rules: &'a Rules<'a>) -> Self {
        let own: Vec<usize> = (0..table.width())
            .filter(|column| table.is_own(*column) || rules.used.contains(column))
            .collect();
        let margin = own.first().and_then(|first| first.checked_sub(1));
        let labels: Vec<usize> =
            own.iter().copied().chain(margin).filter(|column| !rules.values.contains(column)).collect();
        // The last rows of a short table are the ones in doubt.
        let rows = &table.sample[..table.sample.len().saturating_sub(3).max(table.sample.len().min(2))];
        let usual = |&column: &usize| {
            let is_usual = |usual: &Usual| {
                5 * rows.iter().filter(|row| usual.holds(&row[column])).count() >= 4 * rows.len()
            };
            [Usual::Digit, Usual::Filled].into_iter().find(is_usual).map(|usual| (column, usual))
        };
        Self { table, rules, usual: labels.iter().filter_map(usual).collect(), own, labels }
    }

    fn is_comment(&self, row: &Row) -> bool {
        row.cell(0).starts_with("# ")
            && (self.rules.values.contains(&0)
                || !self.rules.values.iter().any(|&column| is_value(row.cell(column))))
    }

    fn is_beside(&self, row: &Row) -> bool {
        self.own.len() < self.table.width() && self.own.iter().all(|&column| row.cell(column).is_empty())
    }

    fn fault(&self, row: &Row) -> Option<Fault> {
        let width = self.table.width();
        if (width..row.width()).any(|column| !row.cell(column).is_empty()) {
            return Some(Fault::new(format!(
                "{} fields under a header of {width}; a number or text that holds the separator needs quotes",
                row.width()
            )));
        }
        let column = self.rules.used.iter().find(|&&column| row.cell(column) == UNCALCULATED)?;
        let message = format!(
            "the cell under {} is a formula that was saved without its value; open the workbook in a \
             spreadsheet, and save it again",
            self.table.name(*column)
        );
        Some(Fault::new(message).unskippable())
    }

    fn signs(&self, row: &Row, is_valid: bool) -> Signs {
        let mut labels = self.labels.iter().map(|&column| row.cell(column));
        let is_prose = || {
            let mut filled = row.cells().filter(|cell| !cell.is_empty());
            let words = filled
                .clone()
                .flat_map(str::split_whitespace)
                .filter(|word| word.contains(char::is_alphabetic));
            words.count() > 1
                && !filled.any(is_value)
                && !row.cell(0).starts_with(|c: char| c.is_ascii_digit())
        };
        Signs {
            has_total_word: labels.clone().any(is_total_word)
                || (!is_valid && row.cells().any(is_total_word)),
            is_unusual: self.usual.iter().any(|(column, usual)| !usual.holds(row.cell(*column))),
            is_apart: row.follows_gap || labels.any(|cell| cell.ends_with(':')),
            is_prose: !is_valid && is_prose(),
            is_data: (self.rules.is_data)(row),
        }
    }

    fn read<S: Default, T>(
        &self,
        piece: &Piece,
        read: impl Fn(&mut S, &Row) -> std::result::Result<T, Fault>,
    ) -> Result<Read<S, T>> {
        let mut found =
            Read { state: S::default(), rows: Vec::with_capacity(piece.lines()), comments: Vec::new() };
        piece.visit(|row| {
            if self.is_comment(row) {
                found.comments.push(row.line);
            } else if !self.table.repeats_header(row) && !self.is_beside(row) {
                let read = self.fault(row).map_or_else(|| read(&mut found.state, row), Err).map_err(Box::new);
                let summed = self.rules.summed.and_then(|column| self.rules.mark.read_bare(row.cell(column)));
                // Only a second column of the same kind can confirm a total; dates beside a cost cannot.
                let is_summed = |column: &usize| Some(*column) == self.rules.summed;
                let second = self
                    .rules
                    .values
                    .iter()
                    .rfind(|column| !is_summed(column))
                    .filter(|_| self.rules.values.iter().any(is_summed));
                let second =
                    summed.and(second).and_then(|&column| self.rules.mark.read_bare(row.cell(column)));
                found.rows.push(Seen {
                    line: row.line,
                    summed,
                    second,
                    signs: self.signs(row, read.is_ok()),
                    read,
                });
            }
            ControlFlow::Continue(())
        })?;
        Ok(found)
    }
}

/// What a row is, or will be if no data follows it.
enum Verdict {
    Data,
    Total,
    Footer,
    Bad(Fault),
}

/// A row whose meaning depends on whether data follows.
struct Pending<T> {
    row: Seen<T>,
    piece: usize,
    if_last: Verdict,
}

/// Goes through the rows in order.
#[derive(Default)]
struct Judge {
    whole: Running,
    /// Since the last row of totals.
    group: Running,
    second: Running,
    rows: usize,
    follows_total: bool,
    left_out: LeftOut,
    /// The first few different ones.
    faults: Vec<(usize, Fault)>,
    unskippable: Option<(usize, Fault)>,
}

impl Judge {
    fn any(&self, value: Option<f64>, holds: impl Fn(&Running, f64) -> bool) -> bool {
        value.is_some_and(|value| holds(&self.whole, value) || holds(&self.group, value))
    }

    /// Whether it is a total wherever it stands.
    fn is_total<T>(&self, row: &Seen<T>) -> bool {
        let Signs { has_total_word, is_unusual, is_data, .. } = row.signs;
        let is_sum = || self.any(row.summed, Running::has_sum);
        if has_total_word {
            is_sum()
                || (!is_data && self.any(row.summed, Running::has_statistic))
                || (!is_data && row.summed.is_none() && row.read.is_err())
        } else {
            (is_unusual || row.read.is_err())
                && self.whole.count > 2
                && self.any(row.summed, if is_data { Running::has_exact_sum } else { Running::has_sum })
        }
    }

    /// None for a row that is the same wherever it stands.
    fn if_last<T>(&self, row: &Seen<T>, follows_doubt: bool) -> Option<Verdict> {
        let Signs { has_total_word, is_unusual, is_apart, is_prose, is_data } = row.signs;
        if is_data {
            return None;
        }
        let is_apart = is_apart || follows_doubt || self.follows_total;
        let is_statistic = || self.any(row.summed, Running::has_statistic);
        let is_large = row.summed.is_some_and(|value| value > self.whole.largest);
        let doubt = || {
            Verdict::Bad(Fault::new(
                "this last row may be a total or a footer; remove it, or move it up among the others if it is data",
            ))
        };
        Some(match &row.read {
            Err(_) if has_total_word || ((is_unusual || is_apart) && is_statistic()) => Verdict::Total,
            Err(fault) if is_prose || (fault.is_skippable && is_apart && is_unusual) => Verdict::Footer,
            Err(fault) => Verdict::Bad(fault.as_ref().clone()),
            Ok(_) if has_total_word && is_large => Verdict::Total,
            Ok(_) if has_total_word && row.summed.is_some() => doubt(),
            Ok(_) if is_unusual && is_apart => {
                if is_statistic() {
                    Verdict::Total
                } else {
                    doubt()
                }
            }
            Ok(_) if is_unusual && self.any(row.summed, Running::has_mean) => Verdict::Total,
            Ok(_)
                if is_unusual
                    && self.whole.count > 2
                    && row.summed.is_some_and(|value| value > self.whole.sum) =>
            {
                doubt()
            }
            Ok(_)
                if self.whole.count > 2
                    && self.any(row.summed, Running::has_exact_sum)
                    && row.second.is_none_or(|value| self.second.has_exact_sum(value)) =>
            {
                if self.whole.count >= SURE_SUM || is_apart { Verdict::Total } else { doubt() }
            }
            Ok(_) if is_apart && self.whole.count > 2 && self.any(row.summed, Running::has_mean) => {
                Verdict::Total
            }
            Ok(_) => return None,
        })
    }

    /// Gives back a row of data.
    fn settle<T>(&mut self, row: Seen<T>, verdict: Verdict) -> Option<T> {
        self.follows_total = matches!(verdict, Verdict::Total);
        let fault = match verdict {
            Verdict::Total => {
                self.left_out.totals.push(row.line);
                self.group = Running::default();
                return None;
            }
            Verdict::Footer => {
                self.left_out.footer.push(row.line);
                return None;
            }
            Verdict::Bad(fault) => Some(fault),
            Verdict::Data => None,
        };
        if let Some(value) = row.summed {
            self.whole.add(value);
            self.group.add(value);
        }
        row.second.into_iter().for_each(|value| self.second.add(value));
        self.rows += 1;
        let fault = match (fault, row.read) {
            (Some(fault), _) => fault,
            (None, Err(fault)) => *fault,
            (None, Ok(data)) => return Some(data),
        };
        self.left_out.bad.push(row.line);
        if !fault.is_skippable && self.unskippable.is_none() {
            self.unskippable = Some((row.line, fault.clone()));
        }
        if self.faults.len() < LISTED && self.faults.iter().all(|(_, known)| *known != fault) {
            self.faults.push((row.line, fault));
        }
        None
    }

    /// What a pending row is, now that data follows it.
    fn among_data<T>(row: &Seen<T>) -> Verdict {
        if row.signs.has_total_word && !row.signs.is_data {
            let cause = "this looks like a sum, but stands among the records and is not theirs; remove it, or give it a status";
            return Verdict::Bad(Fault::new(cause));
        }
        Verdict::Data
    }

    fn conclude(mut self, skip_bad: bool) -> Result<LeftOut> {
        let bad = self.left_out.bad.len();
        let Some(((line, first), rest)) = self.faults.split_first() else { return Ok(self.left_out) };
        let is_few = 2 * bad <= self.rows;
        if skip_bad && let Some((line, fault)) = self.unskippable {
            return Err(Error::at_line(line, fault.message));
        }
        if skip_bad && is_few {
            self.left_out.first_fault = Some(first.message.clone());
            self.left_out.totals.sort_unstable();
            return Ok(self.left_out);
        }
        let others: String =
            rest.iter().map(|(line, fault)| format!("\nline {line}: {}", fault.message)).collect();
        let tally = format!("\n{} of the {} rows cannot be read", count(bad), count(self.rows));
        let ending = match self.unskippable {
            None if is_few => {
                format!("{tally}; --skip-bad leaves {} out", if bad == 1 { "it" } else { "them" })
            }
            _ if skip_bad => format!("{tally}, which is too many for --skip-bad"),
            _ if bad > self.faults.len() => tally,
            _ => String::new(),
        };
        Err(Error::at_line(*line, format!("{}{others}{ending}", first.message)))
    }
}

impl Table<'_> {
    /// Reads the rows on all cores, each piece of the table with a state of its own. `keep` then gets
    /// the rows of data in order, each with that state.
    pub fn read<S: Default + Send, T: Send>(
        &self,
        rules: &Rules,
        read: impl Fn(&mut S, &Row) -> std::result::Result<T, Fault> + Sync,
        mut keep: impl FnMut(&mut S, T) + Send,
    ) -> Result<LeftOut> {
        let inspector = Inspector::new(self, rules);
        let pieces: Vec<Piece> = self.pieces().collect();
        let mut judge = Judge::default();
        let mut states: Vec<S> = Vec::new();
        let mut pending: Vec<Pending<T>> = Vec::new();
        let mut take = |Read { state, rows, comments }| {
            // Only a pending row needs the state of an earlier piece.
            if pending.is_empty() {
                states.clear();
            }
            let piece = states.len();
            states.push(state);
            judge.left_out.comments.extend::<Vec<usize>>(comments);
            for row in rows {
                let is_total = judge.is_total(&row);
                let follows_doubt = pending
                    .last()
                    .is_some_and(|last| matches!(last.if_last, Verdict::Total | Verdict::Footer));
                if !is_total && let Some(if_last) = judge.if_last(&row, follows_doubt) {
                    pending.push(Pending { row, piece, if_last });
                    continue;
                }
                for Pending { row, piece, if_last } in pending.drain(..) {
                    let verdict = if is_total { if_last } else { Judge::among_data(&row) };
                    judge.settle(row, verdict).into_iter().for_each(|data| keep(&mut states[piece], data));
                }
                let verdict = if is_total { Verdict::Total } else { Verdict::Data };
                judge.settle(row, verdict).into_iter().for_each(|data| keep(&mut states[piece], data));
            }
        };
        // One batch is judged while the next is read, so that few rows are held twice.
        let mut waiting = Vec::new();
        for batch in pieces.chunks(4 * rayon::current_num_threads()).chain([&[][..]]) {
            let (next, ()) = rayon::join(
                || batch.par_iter().map(|piece| inspector.read(piece, &read)).collect::<Vec<_>>(),
                || std::mem::take(&mut waiting).into_iter().for_each(&mut take),
            );
            waiting = next.into_iter().collect::<Result<_>>()?;
        }
        for Pending { row, if_last, .. } in pending {
            judge.settle(row, if_last);
        }
        judge.left_out.title = self
            .header
            .title
            .iter()
            .map(|line| line.number)
            .filter(|line| *line < self.header.line)
            .collect();
        judge.left_out.outside_fence = self.outside_fence;
        judge.conclude(rules.skip_bad)
    }
}
