//! What each cell of the status column means.

use super::columns::Columns;
use super::hints::Hints;
use super::outcome::{ENDS, Outcome, PASSES, code, is_no_failure, lowered, number};
use super::role::{self, Role};
use super::vocabulary::{Vocabulary, Word};
use crate::error::{Error, Result};
use crate::life::record::Status;
use crate::text::is_among;
use crate::text::quoted;
use crate::text::table::{Fault, Table, UNCALCULATED};

pub struct Legend {
    /// For each of the vocabulary's words.
    meanings: Vec<Option<Outcome>>,
    cells: Vocabulary,
    /// The cells that `--failed` names, in lower case.
    failed: Vec<String>,
    /// Whether a cell that is not known, such as a mode's name, still has a meaning.
    is_open: bool,
    name: String,
}

/// What the heading, or else the cells under it, say of the code 1.
fn one_means(table: &Table, column: usize, cells: &Vocabulary) -> Option<Status> {
    let heading = &table.headings()[column];
    let name = heading.name.as_str();
    let is_yes_or_no = cells.find(|cell| number(cell).is_some()).is_none()
        && cells.find(|cell| cell != "f" && code(cell).is_some()).is_some();
    let has_legend = heading.unit.as_ref().is_some_and(|unit| unit.contains(['=', ':']));
    match name {
        _ if has_legend => None,
        _ if is_among(role::WORKING_IF_ONE, name) => Some(Status::Suspended),
        _ if is_among(role::WORKING_IF_YES, name) && is_yes_or_no => Some(Status::Suspended),
        _ if is_among(role::FAILED_IF_ONE, name) || is_among(role::ALSO_FAILED_IF_ONE, name) => {
            Some(Status::Failed)
        }
        _ => None,
    }
}

impl Legend {
    pub fn new(
        table: &Table,
        columns: &Columns,
        column: usize,
        cells: Vocabulary,
        hints: &Hints,
    ) -> Result<Self> {
        let name = table.name(column);
        let is_same = |cell: &str, named: &str| {
            cell == named || number(cell).is_some_and(|own| Some(own) == number(named))
        };
        let failed = hints.failed.iter().map(|word| ("--failed", lowered(word)));
        let named = failed.chain(hints.renewed.iter().map(|word| ("--renewed", lowered(word))));
        for (flag, word) in named.chain(hints.means.iter().map(|(word, _)| ("--means", word.clone()))) {
            if cells.is_whole()
                && !hints.may_name_absent_words
                && cells.find(|cell| is_same(cell, &word)).is_none()
                && (flag != "--means" || number(&word).is_none())
            {
                let cause = format!(
                    "{flag} names {}, but the cells under {name} are {}",
                    quoted(&word),
                    cells.listed()
                );
                return Err(table.at_header(cause));
            }
        }
        let in_heading =
            table.headings()[column].unit.as_deref().and_then(Outcome::legend).unwrap_or_default();
        let stated = |cell: &str| {
            hints
                .means
                .iter()
                .chain(&in_heading)
                .find(|(word, _)| is_same(cell, word))
                .map(|(_, outcome)| *outcome)
        };
        let has = |wanted: i32| cells.find(|cell| code(cell) == Some(wanted)).is_some();
        let is_one_and_two = has(1) && has(2) && !has(0);
        let by_legend = match (stated("1"), stated("0")) {
            (Some(Outcome::Failed), _) | (None, Some(Outcome::Suspended)) => Some(Status::Failed),
            (Some(Outcome::Suspended), _) | (None, Some(Outcome::Failed)) => Some(Status::Suspended),
            _ => None,
        };
        let one_means =
            hints.one_means.or(by_legend).or(one_means(table, column, &cells).filter(|_| !is_one_and_two));
        let is_test = cells.find(|cell| is_among(PASSES, cell)).is_some() && !columns.has(Role::LastGood);
        // F is as likely to mean false as failed, unless another word shows which.
        let f_is_failed = one_means == Some(Status::Failed)
            || cells.find(|cell| cell != "f" && Outcome::of_word(cell).is_some()).is_some();
        let is_mode = columns.of(Role::Mode) == Some(column);
        // Beside the end of each asset's watch, the one other word is the event that is counted.
        let is_event_or_end = columns.has(Role::Asset)
            && cells.words.len() == 2
            && cells.find(|cell| is_among(ENDS, cell)).is_some();
        let meaning = |Word { cell, line, .. }: &Word| {
            let lower = lowered(cell);
            let word = Outcome::of_word(&lower).filter(|_| lower != "f" || f_is_failed);
            if let Some(outcome) = stated(&lower) {
                return Ok(Some(outcome));
            }
            if hints.renewed.iter().any(|named| is_same(&lower, &lowered(named))) {
                return Ok(Some(Outcome::Suspended));
            }
            if !hints.failed.is_empty() {
                let is_named = hints.failed.iter().any(|named| is_same(&lower, &lowered(named)));
                let failure = word.filter(|word| *word != Outcome::Suspended).unwrap_or(Outcome::Failed);
                return Ok((!crate::text::table::is_error(cell)).then_some(if is_named {
                    failure
                } else {
                    Outcome::Suspended
                }));
            }
            let code = code(&lower).filter(|code| matches!(code, 0 | 1) || (is_one_and_two && *code == 2));
            let has_failed = |has_failed: bool| if has_failed { Outcome::Failed } else { Outcome::Suspended };
            let outcome = match (word, code, one_means) {
                (Some(outcome), ..) => outcome,
                _ if is_event_or_end => Outcome::Failed,
                _ if is_mode => has_failed(!is_no_failure(cell)),
                (_, None, _) => return Ok(None),
                (_, Some(code), Some(one)) => has_failed((code == 1) == (one == Status::Failed)),
                (.., None) => {
                    let why = if is_one_and_two {
                        "the status is coded 1 and 2, and tools differ on which is the failure"
                    } else {
                        "under that name a 1 may be a unit that has not failed"
                    };
                    let cause = format!(
                        "{} under {name} is ambiguous: {why}; pass --one-means suspended or --one-means \
                         failed, or write the words",
                        quoted(cell)
                    );
                    return Err(Error::at_line(*line, cause));
                }
            };
            Ok(Some(if is_test && outcome == Outcome::Failed { Outcome::FoundFailed } else { outcome }))
        };
        let meanings = cells.words.iter().map(meaning).collect::<Result<_>>()?;
        Ok(Self {
            meanings,
            cells,
            failed: hints.failed.clone(),
            is_open: is_mode || !hints.failed.is_empty(),
            name,
        })
    }

    fn place(&self, cell: &str) -> Option<usize> {
        self.cells.words.iter().position(|word| word.cell == cell)
    }

    pub fn read(&self, cell: &str) -> std::result::Result<Outcome, Fault> {
        let unlisted = || {
            let has_failed = if self.failed.is_empty() {
                !is_no_failure(cell)
            } else {
                self.failed.contains(&cell.to_lowercase())
            };
            self.is_open.then_some(if has_failed { Outcome::Failed } else { Outcome::Suspended })
        };
        self.place(cell).map_or_else(unlisted, |place| self.meanings[place]).ok_or_else(|| self.unknown(cell))
    }

    fn unknown(&self, cell: &str) -> Fault {
        let advice = if number(cell).is_some() {
            "say what each code means with --means CODE=MEANING,… where a meaning is failed, suspended, left \
             (failed before that age) or interval"
        } else {
            "list those that mean a failure with --failed WORD,…"
        };
        let fault = Fault::new(format!(
            "{} under {} is no status that is known. The column has {}; write failed or suspended, or {advice}",
            quoted(cell),
            self.name,
            self.cells.listed()
        ));
        let is_rare = self.cells.rows_with(cell) <= (self.cells.rows() / 20).max(1);
        if is_rare || (crate::text::table::is_error(cell) && cell != UNCALCULATED) {
            fault
        } else {
            fault.unskippable()
        }
    }

    /// Whether the cell shows its row to be a record.
    pub fn vouches_for(&self, cell: &str) -> bool {
        let is_status = |place: usize| match self.meanings[place] {
            Some(Outcome::Suspended) if self.is_open => self.cells.words[place].rows > 1,
            meaning => meaning.is_some(),
        };
        !cell.is_empty() && self.place(cell).is_some_and(is_status)
    }

    /// Whether `--failed` names codes, which may stand for several kinds of failure.
    pub fn names_codes(&self) -> bool {
        self.failed.len() > 1 && self.failed.iter().all(|word| number(word).is_some())
    }

    /// The cells that count as a failure.
    pub fn failures(&self) -> Vec<String> {
        let all = self.cells.words.iter().zip(&self.meanings);
        let failures =
            all.filter(|(_, outcome)| outcome.is_some_and(|outcome| outcome != Outcome::Suspended));
        failures.map(|(word, _)| quoted(&word.cell)).collect()
    }

    /// Its cells with their numbers of rows, where any has no meaning yet.
    pub fn unexplained(&self) -> Option<&Vocabulary> {
        let is_open = |(word, meaning): (&Word, &Option<Outcome>)| {
            meaning.is_none() && !word.cell.is_empty() && !crate::text::table::is_error(&word.cell)
        };
        self.cells.words.iter().zip(&self.meanings).any(is_open).then_some(&self.cells)
    }

    pub fn has(&self, outcome: Outcome) -> bool {
        self.meanings.contains(&Some(outcome))
    }
}
