//! Which inputs move the answer most.

use super::rows::solve_rows;
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Monitor, Subtask};
use crate::study::document::{Change, Document, Entry};
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Bar, Bars, Datum, Figure, Graphic, Report};
use crate::study::schema::field::FieldSection;
use crate::study::schema::value::Value;
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::text::figures::counted;
use crate::text::notation::Notation;

/// Each input moves this share down and up.
const SWING: f64 = 0.2;
/// Inputs beyond this many are left out, as each takes two solutions.
const MOST_INPUTS: usize = 80;

/// An input's low and high value. A probability near 1 moves by a share of its complement.
fn ends(entry: &Entry) -> Option<[f64; 2]> {
    let ValueType::Number(dimension, _) = entry.field.value_type else {
        return None;
    };
    let Value::Number(x) = &entry.value else {
        return None;
    };
    let step = SWING * if dimension == Dimension::Share { x.min(1.0 - x) } else { x.abs() };
    (step > 0.0
        && step.is_finite()
        && !matches!(entry.field.section, FieldSection::Search | FieldSection::Uncertainty))
    .then_some([x - step, x + step])
}

/// What one input does to the score.
#[derive(Debug, Clone)]
pub struct Swing {
    pub key: String,
    pub label: String,
    /// Low, then high.
    pub values: [f64; 2],
    /// None where the study has no answer at that value.
    pub scores: [Option<Datum>; 2],
}

#[derive(Debug, Clone)]
pub struct Tornado {
    /// At the stated inputs.
    pub score: Figure,
    pub accuracy: Accuracy,
    /// The widest first, without those that change nothing.
    pub swings: Vec<Swing>,
    left_out: usize,
    notation: Notation,
}

pub fn tornado(kind: &StudyKind, document: &Document, monitor: &dyn Monitor) -> Result<Tornado> {
    let inputs = kind.validate(document)?;
    let base = kind.solve(&inputs, &Subtask::hidden(monitor)).map_err(|error| document.locate(error))?;
    let score = base.score();
    let centre = score.value.number().unwrap_or(f64::NAN);
    let varied: Vec<(&Entry, [f64; 2])> =
        inputs.entries().iter().filter_map(|entry| Some((entry, ends(entry)?))).collect();
    let changes: Vec<Change> = varied
        .iter()
        .take(MOST_INPUTS)
        .flat_map(|(entry, ends)| {
            ends.map(|end| Change { key: entry.key.clone(), value: Value::Number(end) })
        })
        .collect();
    let solve = |change: &Change, observer: &dyn Observer| {
        Ok(kind.solve(&inputs.with(std::slice::from_ref(change))?, observer)?.score().value)
    };
    let rows = solve_rows(&changes, solve, monitor)?;
    let swing = |(&(entry, values), pair): (&(&Entry, _), &[Result<Datum>])| Swing {
        key: entry.key.clone(),
        label: if entry.field.is_listed() { entry.key.clone() } else { entry.field.label_for(&entry.key) },
        values,
        scores: [0, 1].map(|side| pair[side].clone().ok()),
    };
    let mut swings: Vec<Swing> = varied
        .iter()
        .zip(rows.chunks(2))
        .map(swing)
        .filter(|swing| swing.scores[0] != swing.scores[1])
        .collect();
    let reach = |swing: &Swing| {
        let [from, to] = swing.ends(centre);
        from.max(to).max(centre) - from.min(to).min(centre)
    };
    swings.sort_by(|a, b| reach(b).total_cmp(&reach(a)));
    Ok(Tornado {
        score,
        accuracy: base.accuracy(),
        swings,
        left_out: varied.len().saturating_sub(MOST_INPUTS),
        notation: inputs.notation(monitor.notation()),
    })
}

impl Swing {
    fn ends(&self, centre: f64) -> [f64; 2] {
        self.scores.each_ref().map(|score| score.as_ref().and_then(Datum::number).unwrap_or(centre))
    }
}

impl Tornado {
    pub fn report(&self) -> Report {
        let score = &self.score;
        let centre = self.score.value.number().unwrap_or(f64::NAN);
        let left_out = self.left_out;
        let bar = |swing: &Swing| {
            let [from, to] = swing.ends(centre);
            let [low, high] = swing.scores.each_ref().map(|score| {
                score.as_ref().map_or("no answer".to_owned(), |score| score.digits(self.notation))
            });
            Bar { label: swing.label.clone(), from, to, note: format!("{low} to {high}") }
        };
        let bars: Vec<Bar> = self.swings.iter().map(bar).collect();
        Report {
            headline: bars.first().map_or("No input moves the answer".to_owned(), |bar| {
                format!("{} moves the answer most", bar.label)
            }),
            summary: format!(
                "{} is {} ({}). Each input goes 20% down, then up, and the study is solved again; a probability above 0.5 moves by 20% of its complement.",
                score.label,
                score.shown(self.notation), self.accuracy.brief()
            ),
            graphics: vec![Graphic::Bars(Bars {
                title: "Tornado".to_owned(),
                axis: score.value.axis(&score.label),
                centre: Some(centre),
                bars,
            })],
            warnings: (left_out > 0)
                .then(|| format!("The last {} were not varied.", counted(left_out, "input")))
                .into_iter()
                .collect(),
            ..Report::default()
        }.shown_in(self.notation)
    }
}
