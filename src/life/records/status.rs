//! What the words and codes of a status column mean.

use super::columns::Columns;
use super::hints::Hints;
use super::role::{self, Role, is_among};
use crate::error::{Error, Result};
use crate::life::record::Status;
use crate::text::table::Table;
use crate::text::{narrow, quoted};

/// The different cells that are kept of a column.
const DISTINCT: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Failed,
    Suspended,
    /// Failed at some time before the look.
    FoundFailed,
    /// Failed between the row's two ages.
    Between,
}

const PASSES: &str = "pass,passed,p,go,success,합격";

fn lowered(cell: &str) -> String {
    narrow(cell).to_lowercase().replace(['-', '_'], " ")
}

fn word(word: &str) -> Option<Outcome> {
    [
        (
            Outcome::Failed,
            "f,failed,fail,failure,dead,died,broken,exact,event,breakdown,corrective,unplanned,no \
             go,고장,불합격",
        ),
        (
            Outcome::Suspended,
            "s,c,suspended,suspension,susp,censored,right censored,right,survived,survivor,running,still \
             running,working,alive,ok,good,in \
             service,active,operating,preventive,planned,scheduled,pm,retired,중단,관측중단,정상",
        ),
        (Outcome::Suspended, PASSES),
        (Outcome::FoundFailed, "left,left censored,l"),
        (Outcome::Between, "interval,interval censored,i"),
    ]
    .into_iter()
    .find(|(_, words)| is_among(words, word))
    .map(|(outcome, _)| outcome)
}

fn code(word: &str) -> Option<u8> {
    match word.strip_suffix(".0").or(word.strip_suffix(",0")).unwrap_or(word) {
        "0" | "false" | "f" | "no" | "n" => Some(0),
        "1" | "true" | "t" | "yes" | "y" => Some(1),
        "2" => Some(2),
        _ => None,
    }
}

/// Whether a cell under a mode says that the unit has not failed.
pub fn is_no_failure(cell: &str) -> bool {
    let cell = lowered(cell);
    is_among(", ,none,n/a,na,no failure", &cell)
        || (cell.chars().count() > 1 && word(&cell) == Some(Outcome::Suspended))
}

/// The different cells of a column, each with its first line.
#[derive(Debug, Clone, Default)]
pub struct Vocabulary(Vec<(String, usize)>);

impl Vocabulary {
    pub fn add(&mut self, line: usize, cell: &str) {
        if self.0.len() < DISTINCT && self.0.iter().all(|(known, _)| known != cell) {
            self.0.push((cell.to_owned(), line));
        }
    }

    fn find(&self, holds: impl Fn(&str) -> bool) -> Option<&(String, usize)> {
        self.0.iter().find(|(cell, _)| holds(&lowered(cell)))
    }

    /// A cell that makes the column look like a status.
    fn telltale(&self) -> Option<&(String, usize)> {
        let is_coded = self.0.len() > 1
            && self
                .find(|cell| !is_among(",x,*,+", cell) && code(cell).is_none() && word(cell).is_none())
                .is_none();
        let speaks = |cell: &str| {
            cell.chars().count() > 1
                && word(cell).is_some_and(|outcome| {
                    outcome == Outcome::Suspended || (outcome == Outcome::Failed && self.0.len() > 1)
                })
        };
        self.find(speaks).or(self.find(|cell| !cell.is_empty()).filter(|_| is_coded))
    }
}

/// The meaning of each cell of the status column that has one.
pub struct Legend {
    meanings: Vec<(String, Outcome)>,
    failed: Vec<String>,
}

impl Legend {
    pub fn read(&self, cell: &str) -> Option<Outcome> {
        if !self.failed.is_empty() {
            return Some(if self.failed.contains(&cell.to_lowercase()) {
                Outcome::Failed
            } else {
                Outcome::Suspended
            });
        }
        self.meanings.iter().find(|(known, _)| known == cell).map(|(_, outcome)| *outcome)
    }

    /// The cells that count as a failure.
    pub fn failures(&self) -> Vec<String> {
        let own =
            self.meanings.iter().filter(|(_, outcome)| *outcome != Outcome::Suspended).map(|(cell, _)| cell);
        own.chain(&self.failed).map(|cell| quoted(cell)).collect()
    }

    /// Whether it names kinds of censoring.
    pub fn has_intervals(&self) -> bool {
        self.meanings.iter().any(|(_, outcome)| matches!(outcome, Outcome::FoundFailed | Outcome::Between))
    }

    pub fn new(
        table: &Table,
        columns: &Columns,
        column: usize,
        cells: &Vocabulary,
        hints: &Hints,
    ) -> Result<Self> {
        let (name, written) = (table.headings[column].name.as_str(), quoted(&table.headings[column].written));
        if let Some(absent) = hints.failed.iter().find(|word| {
            cells.0.len() < DISTINCT && cells.0.iter().all(|(cell, _)| cell.to_lowercase() != **word)
        }) {
            return Err(Error::at_line(
                table.header_line,
                format!("--failed names {}, but no cell under {written} says so", quoted(absent)),
            ));
        }
        if !hints.failed.is_empty() {
            return Ok(Self { meanings: Vec::new(), failed: hints.failed.clone() });
        }
        let has = |wanted: u8| cells.find(|cell| code(cell) == Some(wanted));
        let by_name = match name {
            _ if is_among(role::UNCLEAR, name) => None,
            _ if is_among(role::WORKING_IF_ONE, name) => Some(Status::Suspended),
            _ if is_among(role::RESULTS, name) => None,
            _ => Some(Status::Failed),
        };
        let is_one_and_two = has(2).is_some() && has(0).is_none();
        let one_means = hints.one_means.or(by_name.filter(|_| !is_one_and_two));
        let is_test = cells.find(|cell| is_among(PASSES, cell)).is_some() && !columns.has(Role::LastGood);
        // F is as likely to mean false as failed, unless another word shows which.
        let f_is_failed = one_means == Some(Status::Failed)
            || cells.find(|cell| cell != "f" && word(cell).is_some()).is_some();
        let meaning = |(cell, line): &(String, usize)| {
            let lower = lowered(cell);
            let outcome = match (
                word(&lower).filter(|_| lower != "f" || f_is_failed),
                code(&lower).filter(|code| *code < 2 || is_one_and_two),
                one_means,
            ) {
                (Some(outcome), ..) => outcome,
                _ if columns.of(Role::Mode) == Some(column) => {
                    if is_no_failure(cell) {
                        Outcome::Suspended
                    } else {
                        Outcome::Failed
                    }
                }
                (_, None, _) => return None,
                (_, Some(code), Some(one)) => {
                    if (code == 1) == (one == Status::Failed) {
                        Outcome::Failed
                    } else {
                        Outcome::Suspended
                    }
                }
                (.., None) => {
                    let why = if is_one_and_two {
                        "the status is coded 1 and 2, and tools differ on which is the failure"
                    } else {
                        "under that name a 1 may be a unit that has not failed"
                    };
                    return Some(Err(Error::at_line(
                        *line,
                        format!(
                            "{} under {written} is ambiguous: {why}; pass --one-means suspended or \
                             --one-means failed, or write the words",
                            quoted(cell)
                        ),
                    )));
                }
            };
            Some(Ok((
                cell.clone(),
                if is_test && outcome == Outcome::Failed { Outcome::FoundFailed } else { outcome },
            )))
        };
        Ok(Self { meanings: cells.0.iter().filter_map(meaning).collect::<Result<_>>()?, failed: Vec::new() })
    }
}

/// Without a status, every end of a life counts as a failure. That must not rest on a column left unread.
pub fn check_none_is_missed(table: &Table, columns: &Columns, vocabularies: &[Vocabulary]) -> Result<()> {
    let doubt = |(column, cells): (usize, &Vocabulary)| match columns.role(column) {
        None if !is_among("id,no,nr,row,index,unit,serial,item,", &table.headings[column].name)
            || cells.0.len() > 2 =>
        {
            cells.telltale().map(|found| (column, found.clone()))
        }
        None => cells
            .telltale()
            .filter(|(cell, _)| code(&lowered(cell)).is_none() || table.first_rows(3).len() > 2)
            .map(|found| (column, found.clone())),
        Some(Role::Mode) if !columns.has(Role::Removed) => cells
            .find(str::is_empty)
            .or(cells
                .find(|cell| is_among("s,c,0", cell))
                .filter(|_| cells.find(|cell| cell == "b").is_none()))
            .map(|found| (column, found.clone())),
        _ => None,
    };
    vocabularies.iter().enumerate().find_map(doubt).map_or(Ok(()), |(column, (cell, line))| {
        let heading = &table.headings[column].written;
        let flag = if heading.is_empty() {
            (column + 1).to_string()
        } else if heading.contains(' ') {
            quoted(heading)
        } else {
            heading.clone()
        };
        Err(Error::at_line(
            line,
            format!(
                "{} under {} looks like a status; pass --column status={flag} to read it so, or --column \
                 status=none if all have failed",
                quoted(&cell),
                quoted(heading)
            ),
        ))
    })
}
