//! Solving a grid of variations of one study, on all cores.

use super::rows::solve_rows;
use super::variation::{MAX_ROWS, Variation, Varied};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::Monitor;
use crate::study::document::{Change, Document, Inputs};
use crate::study::kind::{SolvedStudy, StudyKind};
use crate::study::observer::Observer;
use crate::study::report::{Axis, Chart, Datum, Figure, Graphic, Report, Scale, Section, Series, Table};
use crate::study::schema::value::Value;
use crate::study::solution::Decision;
use crate::text::figures::{count, counted};
use crate::text::notation::{Notation, Quantity};

/// What a sweep keeps of a row's report.
#[derive(Debug, Clone)]
pub struct Answer {
    /// The answer's figures, then those of other sections with the section's key in front.
    pub figures: Vec<Figure>,
    /// How many of them belong to the answer itself.
    own: usize,
    pub score: Figure,
    decision: Decision,
    pub accuracy: Accuracy,
    pub warnings: Vec<String>,
}

impl From<SolvedStudy> for Answer {
    fn from(SolvedStudy { solution, report }: SolvedStudy) -> Self {
        let mut figures = report.answer().map_or(Vec::new(), |section| section.listed().cloned().collect());
        let own = figures.len();
        let named = |section: &Section, figure: &Figure| Figure {
            key: format!("{}.{}", section.path.join("."), figure.key).trim_start_matches('.').to_owned(),
            ..figure.clone()
        };
        for section in report.sections.iter().filter(|&section| Some(section) != report.answer()) {
            figures.extend(section.listed().map(|figure| named(section, figure)));
        }
        Self {
            figures,
            own,
            score: solution.score(),
            decision: solution.decision(),
            accuracy: solution.accuracy(),
            warnings: report.all_warnings(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Row {
    pub settings: Vec<Varied>,
    pub answer: Result<Answer>,
}

impl Row {
    fn score(&self) -> Option<&Figure> {
        self.answer.as_ref().ok().map(|answer| &answer.score)
    }

    /// The varied values, as one cell.
    fn label(&self, keys: &[String]) -> String {
        let values = self.settings.iter().filter(|varied| keys.contains(&varied.key));
        values.map(|varied| varied.typed.as_str()).collect::<Vec<_>>().join(" : ")
    }
}

#[derive(Debug, Clone)]
pub struct Sweep {
    pub kind: &'static StudyKind,
    pub variations: Vec<Variation>,
    /// The last variation changes fastest.
    pub rows: Vec<Row>,
    notation: Notation,
}

impl Sweep {
    pub fn run(
        kind: &'static StudyKind,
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
        let rows = Variation::rows(&variations);
        let inputs = unvaried(kind, document, &keys)?;
        let mut document = document.clone();
        keys.iter().for_each(|&key| document.mark_edited(key.clone()));
        let solve = |row: &Vec<Varied>, observer: &dyn Observer| {
            let changes = row.iter().map(Varied::change).collect::<Result<Vec<Change>>>()?;
            kind.solve_and_report(&inputs.with(&changes)?, observer).map(Answer::from)
        };
        let answers = solve_rows(&rows, solve, monitor)?;
        let row = |(settings, answer): (_, Result<Answer>)| Row {
            settings,
            answer: answer.map_err(|error| document.locate(error)),
        };
        Ok(Self {
            kind,
            variations,
            rows: rows.into_iter().zip(answers).map(row).collect(),
            notation: inputs.notation(monitor.notation()),
        })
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
            let is_score = |figure: &Figure| answer.score.key == figure.key;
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
            let values = row.settings.iter().map(|varied| Datum::text(&varied.typed));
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
        Table {
            notation: self.notation,
            ..Table::new("Sweep", &columns, self.rows.iter().map(row).collect())
        }
    }

    /// The answer's numbers that are worth a curve or a grid: the score, then the decisions.
    fn outcomes(&self) -> Vec<&Figure> {
        let Some(answer) = self.answers().next() else { return Vec::new() };
        let is_number = |figure: &&Figure| matches!(figure.value, Datum::Interval(_) | Datum::Count(_));
        [&answer.score].into_iter().chain(answer.decision.choices.iter().filter(is_number)).collect()
    }

    /// An interval is a time, although the first row's may be "never".
    fn axis(outcome: &Figure) -> Axis {
        if matches!(outcome.value, Datum::Interval(_)) {
            Axis::of(&outcome.label, Quantity::Time)
        } else {
            outcome.value.axis(&outcome.label)
        }
    }

    fn cell(row: &Row, outcome: &Figure) -> Datum {
        let figure =
            row.answer.iter().flat_map(|answer| &answer.figures).find(|figure| figure.key == outcome.key);
        figure.map_or(Datum::Missing, |figure| figure.value.clone())
    }

    fn curve(&self, key: &str, outcome: &Figure) -> Option<Graphic> {
        let field = self.kind.schema.field(key)?;
        let point = |row: &Row| {
            let x = match row.settings.first()?.value.clone().ok()? {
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
        let x = field
            .value_type
            .quantity()
            .map_or(Axis::new(&label, ""), |quantity| Axis::of(&label, quantity))
            .scaled(scale);
        let y = Self::axis(outcome);
        let series = Series::new(&outcome.label, crate::study::report::Stroke::Line, points);
        Some(Graphic::Chart(Chart::new(
            format!("{} by {}", outcome.label, label.to_lowercase()),
            x,
            y,
            vec![series],
        )))
    }

    fn grid(&self, down: &Variation, across: &Variation, outcome: &Figure) -> Graphic {
        let lines = self.rows.chunks(across.steps.len());
        let row = |line: &[Row]| {
            [Datum::Text(line[0].label(&down.keys))]
                .into_iter()
                .chain(line.iter().map(|row| Self::cell(row, outcome)))
                .collect()
        };
        let mut axis = Self::axis(outcome);
        axis.show_in(self.notation);
        let title = axis.title();
        Graphic::Table(Table {
            title: format!("{title}, {} across", across.keys.join(" : ")),
            columns: [down.keys.join(" : ")]
                .into_iter()
                .chain(across.steps.iter().map(|step| {
                    step.iter().map(|varied| varied.typed.as_str()).collect::<Vec<_>>().join(" : ")
                }))
                .collect(),
            rows: lines.map(row).collect(),
            highlight: None,
            shaded: true,
            notation: self.notation,
        })
    }

    /// One field as curves, two as shaded grids, and always the rows.
    pub fn report(&self) -> Report {
        let outcomes = self.outcomes().into_iter();
        let mut graphics: Vec<Graphic> = match self.variations.as_slice() {
            [only] => outcomes.filter_map(|outcome| self.curve(only.keys.first()?, outcome)).collect(),
            [down, across] => outcomes.map(|outcome| self.grid(down, across, outcome)).collect(),
            _ => Vec::new(),
        };
        graphics.push(Graphic::Table(self.table()));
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
                    low.shown(self.notation),
                    high.shown(self.notation)
                ))
            ),
            graphics,
            warnings: (failed > 0)
                .then(|| format!("{} had no answer; the table says why.", counted(failed, "row")))
                .into_iter()
                .collect(),
            ..Report::default()
        }
        .shown_in(self.notation)
    }
}

/// The inputs that the rows start from. What the file has under a varied key need not be valid.
fn unvaried(kind: &StudyKind, document: &Document, keys: &[&String]) -> Result<Inputs> {
    let without = |_| {
        let mut rest = document.clone();
        keys.iter().try_for_each(|key| rest.set(kind.schema, key, ""))?;
        Inputs::read(kind.schema, &rest)
    };
    Inputs::read(kind.schema, document).or_else(without).map_err(|error| document.locate(error))
}
