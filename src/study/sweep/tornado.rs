//! Which inputs move the answer most.

use super::{Row, solve_rows};
use crate::search::{Monitor, Portion};
use crate::study::Study;
use crate::study::document::Document;
use crate::study::exhibit::{Axis, Bar, Bars, Exhibit};
use crate::study::field::{Dimension, Kind};
use crate::study::inputs::Entry;
use crate::study::report::{Datum, Report};
use crate::study::value::Value;
use crate::text::figures::{counted, literal};
use crate::{Error, Result};

/// Each input moves this share down and up.
const SWING: f64 = 0.2;
/// Inputs beyond this many are left out, as each takes two solutions.
const MOST_INPUTS: usize = 80;

/// An input's low and high value. A probability near 1 moves by a share of its complement.
fn ends(entry: &Entry) -> Option<[f64; 2]> {
    let (Kind::Number(dimension, _), Value::Number(x)) = (entry.field.kind, &entry.value) else {
        return None;
    };
    let step = SWING * if dimension == Dimension::Share { x.min(1.0 - x) } else { x.abs() };
    (step > 0.0 && step.is_finite() && !entry.key.starts_with("search.")).then_some([x - step, x + step])
}

pub fn tornado(study: &'static Study, document: &Document, monitor: &dyn Monitor) -> Result<Report> {
    let inputs = study.validate(document)?;
    let base = study.run(document, &Portion::hidden(monitor))?;
    let score = base.score.ok_or_else(|| Error::input("this study has no figure to compare"))?;
    let centre = score.value.number().unwrap_or(f64::NAN);
    let varied: Vec<(&Entry, [f64; 2])> =
        inputs.entries().iter().filter_map(|entry| Some((entry, ends(entry)?))).collect();
    let settings = varied
        .iter()
        .take(MOST_INPUTS)
        .flat_map(|(entry, ends)| ends.map(|end| vec![(entry.key.clone(), literal(end))]));
    let rows = solve_rows(study, document, settings.collect(), monitor)?;
    let bar = |((entry, _), pair): (&(&Entry, _), &[Row])| {
        let [low, high] = [0, 1]
            .map(|side| pair[side].score().map_or(Datum::text("no answer"), |score| score.value.clone()));
        let label =
            if entry.field.key.contains('#') { entry.key.clone() } else { entry.field.label_for(&entry.key) };
        let (from, to) = (low.number().unwrap_or(centre), high.number().unwrap_or(centre));
        (low != high).then(|| Bar { label, from, to, note: format!("{} to {}", low.digits(), high.digits()) })
    };
    let mut bars: Vec<Bar> = varied.iter().zip(rows.chunks(2)).filter_map(bar).collect();
    let reach = |bar: &Bar| bar.from.max(bar.to).max(centre) - bar.from.min(bar.to).min(centre);
    bars.sort_by(|a, b| reach(b).total_cmp(&reach(a)));
    let left_out = varied.len().saturating_sub(MOST_INPUTS);
    Ok(Report {
        headline: bars.first().map_or("No input moves the answer".to_owned(), |bar| {
            format!("{} moves the answer most", bar.label)
        }),
        summary: format!(
            "{} is {} ({}). Each input goes 20% down, then up, and the study is solved again; a probability above 0.5 moves by 20% of its complement.",
            score.label,
            score.value,
            base.accuracy.unwrap_or_default().brief()
        ),
        exhibits: vec![Exhibit::Bars(Bars {
            title: "Tornado".to_owned(),
            axis: Axis::new(&score.label, score.value.unit()),
            centre: Some(centre),
            bars,
        })],
        warnings: (left_out > 0)
            .then(|| format!("The last {} were not varied.", counted(left_out, "input")))
            .into_iter()
            .collect(),
        ..Report::default()
    })
}
