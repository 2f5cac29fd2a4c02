//! Solving a grid of variations of one study, on all cores.

mod tornado;
mod variation;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
pub use tornado::tornado;
pub use variation::Variation;

use super::Study;
use super::common::Setting;
use super::document::Document;
use super::exhibit::{Axis, Chart, Exhibit, Scale, Series, Table};
use super::report::{Accuracy, Datum, Figure, Report, Section};
use super::value::{self, Value};
use crate::search::{Monitor, Portion};
use crate::text::figures::{count, counted};
use crate::{Error, Result};

pub const MAX_ROWS: usize = 100_000;

/// What a sweep keeps of a row's report.
#[derive(Debug, Clone)]
pub struct Answer {
    /// The answer's figures, then those of other sections with the section's key in front.
    pub figures: Vec<Figure>,
    /// How many of them belong to the answer itself.
    own: usize,
    pub score: Option<Figure>,
    pub accuracy: Accuracy,
    pub warnings: Vec<String>,
}

impl From<Report> for Answer {
    fn from(report: Report) -> Self {
        let mut figures = report.answer().map_or(Vec::new(), |section| section.figures.clone());
        let own = figures.len();
        let named = |section: &Section, figure: &Figure| Figure {
            key: format!("{}.{}", section.key, figure.key).trim_start_matches('.').to_owned(),
            ..figure.clone()
        };
        for section in report.sections.iter().filter(|&section| Some(section) != report.answer()) {
            figures.extend(section.figures.iter().map(|figure| named(section, figure)));
        }
        Self {
            figures,
            own,
            score: report.score,
            accuracy: report.accuracy.unwrap_or_default(),
            warnings: report.warnings,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Row {
    pub settings: Vec<Setting>,
    pub answer: Result<Answer>,
}

impl Row {
    fn score(&self) -> Option<&Figure> {
        self.answer.as_ref().ok()?.score.as_ref()
    }

    /// The varied values, as one cell.
    fn label(&self, keys: &[String]) -> String {
        let values = self.settings.iter().filter(|(key, _)| keys.contains(key));
        values.map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(" : ")
    }
}

/// Solves the document under each list of settings. A row that fails does not stop the others.
fn solve_rows(
    study: &'static Study,
    document: &Document,
    rows: Vec<Vec<Setting>>,
    monitor: &dyn Monitor,
) -> Result<Vec<Row>> {
    let (done, total) = (AtomicUsize::new(0), rows.len());
    let solve = |settings: Vec<Setting>| {
        let answer = monitor.check().and_then(|()| {
            let mut varied = document.clone();
            settings.iter().try_for_each(|(key, typed)| varied.set(study, key, typed))?;
            study.run(&varied, &Portion::hidden(monitor)).map(Answer::from)
        });
        monitor.progress("sweeping", (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / total as f64);
        Row { settings, answer }
    };
    // The first row goes alone, so that the others find whatever it has cached.
    let mut rows = rows.into_iter();
    let mut solved: Vec<Row> = rows.next().map(solve).into_iter().collect();
    solved.par_extend(rows.collect::<Vec<_>>().into_par_iter().map(solve));
    monitor.check().map(|()| solved)
}

#[derive(Debug, Clone)]
pub struct Sweep {
    pub study: &'static Study,
    pub variations: Vec<Variation>,
    /// The last variation changes fastest.
    pub rows: Vec<Row>,
}

impl Sweep {
    pub fn run(
        study: &'static Study,
        document: &Document,
        variations: Vec<Variation>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let total =
            variations.iter().fold(1usize, |total, variation| total.saturating_mul(variation.steps.len()));
        if total > MAX_ROWS {
            return Err(Error::input(format!(
                "the sweep has {} rows; the limit is {}",
                count(total),
                count(MAX_ROWS)
            )));
        }
        let keys: Vec<&String> = variations.iter().flat_map(|variation| &variation.keys).collect();
        if let Some(twice) = keys.iter().enumerate().find(|(place, key)| keys[..*place].contains(key)) {
            return Err(Error::at_key(*twice.1, "this key is varied twice"));
        }
        let rows = variations.iter().fold(vec![Vec::new()], |rows: Vec<Vec<Setting>>, variation| {
            rows.iter()
                .flat_map(|row| variation.settings().map(move |step| [row.clone(), step].concat()))
                .collect()
        });
        Ok(Self { study, variations, rows: solve_rows(study, document, rows, monitor)? })
    }

    pub fn keys(&self) -> impl Iterator<Item = &String> {
        self.variations.iter().flat_map(|variation| &variation.keys)
    }

    fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.rows.iter().filter_map(|row| row.answer.as_ref().ok())
    }

    /// Every figure key that some row has, in the order first met.
    pub fn figure_keys(&self) -> Vec<&str> {
        let mut keys: Vec<&str> = Vec::new();
        for figure in self.answers().flat_map(|answer| &answer.figures) {
            if !keys.contains(&figure.key.as_str()) {
                keys.push(&figure.key);
            }
        }
        keys
    }

    /// One line a row, with the first few figures of the answer.
    pub fn table(&self) -> Table {
        const FIGURES: usize = 4;
        let first = self.answers().next();
        let shown: Vec<&Figure> = first.map_or(Vec::new(), |answer| {
            let is_score =
                |figure: &Figure| answer.score.as_ref().is_some_and(|score| score.key == figure.key);
            let own = answer.figures[..answer.own].iter().enumerate();
            let is_chosen_shape = |figure: &Figure| {
                matches!(figure.value, Datum::Sides(_))
                    && self
                        .rows
                        .iter()
                        .any(|row| row.answer.is_ok() && Self::cell(row, figure) != figure.value)
            };
            own.filter(|(place, figure)| *place < FIGURES || is_score(figure) || is_chosen_shape(figure))
                .map(|(_, figure)| figure)
                .collect()
        });
        let row = |row: &Row| {
            let values = row.settings.iter().map(|(_, value)| Datum::text(value));
            let cell = |column: &&Figure| {
                let figure =
                    row.answer.as_ref().ok()?.figures.iter().find(|figure| figure.key == column.key)?;
                Some(figure.value.clone())
            };
            let note = row.answer.as_ref().map_or_else(Error::brief, |answer| answer.accuracy.brief());
            values
                .chain(shown.iter().map(|column| cell(column).unwrap_or(Datum::Missing)))
                .chain([Datum::Text(note)])
                .collect()
        };
        let columns: Vec<&str> = self
            .keys()
            .chain(shown.iter().map(|figure| &figure.label))
            .map(String::as_str)
            .chain(["Obtained"])
            .collect();
        Table::new("Sweep", &columns, self.rows.iter().map(row).collect())
    }

    /// The answer's numbers that are worth a curve or a grid: the score, then the decisions.
    fn outcomes(&self) -> Vec<&Figure> {
        let Some(answer) = self.answers().next() else { return Vec::new() };
        let is_decision = |figure: &&Figure| matches!(figure.value, Datum::Interval(_) | Datum::Count(_));
        answer.score.iter().chain(answer.figures[..answer.own].iter().filter(is_decision)).collect()
    }

    fn cell(row: &Row, outcome: &Figure) -> Datum {
        let figure =
            row.answer.iter().flat_map(|answer| &answer.figures).find(|figure| figure.key == outcome.key);
        figure.map_or(Datum::Missing, |figure| figure.value.clone())
    }

    fn curve(&self, key: &str, outcome: &Figure) -> Option<Exhibit> {
        let field = self.study.field(key)?;
        let point = |row: &Row| {
            let x = match value::check(field.kind, &value::from_typed(field.kind, &row.settings.first()?.1))
                .ok()?
            {
                Value::Number(x) => x,
                Value::Count(count) => count as f64,
                Value::List(sides) => sides.iter().map(|&side| side as f64).product(),
                _ => return None,
            };
            Some((x, Self::cell(row, outcome).number()?))
        };
        let mut points: Vec<(f64, f64)> = self.rows.iter().filter_map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let scale = if points.first()?.0 > 0.0 && points.last()?.0 > 30.0 * points.first()?.0 {
            Scale::Log
        } else {
            Scale::Linear
        };
        let label = field.label_for(key);
        let unit = if matches!(outcome.value, Datum::Rate(..)) { "per h" } else { outcome.value.unit() };
        let (x, y) = (Axis::new(&label, field.unit()).scaled(scale), Axis::new(&outcome.label, unit));
        let series = Series::new(&outcome.label, super::exhibit::Stroke::Line, points);
        Some(Exhibit::Chart(Chart::new(
            format!("{} by {}", outcome.label, label.to_lowercase()),
            x,
            y,
            vec![series],
        )))
    }

    fn grid(&self, down: &Variation, across: &Variation, outcome: &Figure) -> Exhibit {
        let lines = self.rows.chunks(across.steps.len());
        let row = |line: &[Row]| {
            [Datum::Text(line[0].label(&down.keys))]
                .into_iter()
                .chain(line.iter().map(|row| Self::cell(row, outcome)))
                .collect()
        };
        let title = Axis::new(&outcome.label, outcome.value.unit()).title();
        Exhibit::Table(Table {
            title: format!("{title}, {} across", across.keys.join(" : ")),
            columns: [down.keys.join(" : ")]
                .into_iter()
                .chain(across.steps.iter().map(|step| step.join(" : ")))
                .collect(),
            rows: lines.map(row).collect(),
            highlight: None,
            shaded: true,
        })
    }

    /// One field as curves, two as shaded grids, and always the rows.
    pub fn report(&self) -> Report {
        let outcomes = self.outcomes().into_iter();
        let mut exhibits: Vec<Exhibit> = match self.variations.as_slice() {
            [only] => outcomes.filter_map(|outcome| self.curve(only.keys.first()?, outcome)).collect(),
            [down, across] => outcomes.map(|outcome| self.grid(down, across, outcome)).collect(),
            _ => Vec::new(),
        };
        exhibits.push(Exhibit::Table(self.table()));
        let failed = self.rows.len() - self.answers().count();
        let scores = || self.rows.iter().filter_map(Row::score);
        let number = |figure: &&Figure| figure.value.number().unwrap_or(f64::NAN);
        let range = crate::numeric::least(scores(), number)
            .zip(crate::numeric::least(scores(), |figure| -number(figure)));
        Report {
            headline: format!("Sweep of {}", self.keys().cloned().collect::<Vec<_>>().join(", ")),
            summary: format!(
                "{}{}",
                counted(self.rows.len(), "row"),
                range.map_or(".".to_owned(), |(low, high)| format!(
                    "; {} from {} to {}.",
                    low.label.to_lowercase(),
                    low.value,
                    high.value
                ))
            ),
            exhibits,
            warnings: (failed > 0)
                .then(|| format!("{} had no answer; the table says why.", counted(failed, "row")))
                .into_iter()
                .collect(),
            ..Report::default()
        }
    }
}
