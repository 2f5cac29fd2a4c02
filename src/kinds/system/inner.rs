//! A study that is a component of a system.

use std::sync::Arc;

use crate::engine::system::Curve;
use crate::error::{Error, Result};
use crate::search::{Monitor, Subtask};
use crate::study::caveats::{Measure, measure_of};
use crate::study::document::{Change, Document, Inputs, Library};
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::schema::field::FieldSection;
use crate::study::schema::value::Value;
use crate::study::solution::{Nested, Solution};

pub type KindOf = fn(&Document) -> Result<&'static StudyKind>;

/// A study that some components name.
#[derive(Debug, Clone)]
pub struct Reference {
    /// The key of the first, which stands for the study.
    pub key: String,
    pub text: String,
    pub places: Vec<usize>,
}

#[derive(Clone)]
pub struct Inner {
    pub key: String,
    kind: &'static StudyKind,
    inputs: Inputs,
    /// What was assumed in reading it.
    notes: Vec<String>,
    pub solution: Arc<dyn Solution>,
    pub curve: Curve,
}

fn document(reference: &str, library: &Library) -> Result<Document> {
    if reference.starts_with('{') {
        let mut document = Document::of_inline(reference, "the study")?;
        document.library = library.clone();
        return Ok(document);
    }
    let found = library.open(reference)?;
    let mut document = Document::parse(&found.text, &found.source)?;
    document.library = found.library;
    document.notes.extend(found.note);
    Ok(document)
}

fn with_method(inputs: &Inputs, word: &'static str) -> Result<Inputs> {
    inputs.with(&[Change { key: "search.method".to_owned(), value: Value::Word(word) }])
}

/// Under the user's own policy, or else under the best, by the exact search.
fn as_component(kind: &StudyKind, inputs: Inputs) -> Result<Inputs> {
    let method = kind.schema.known_field("search.method")?;
    if inputs.entries().iter().any(|entry| entry.field.section == FieldSection::Present) {
        with_method(&inputs, "none")
    } else if inputs.typed(method.key).is_some_and(|word| word != "none") {
        with_method(&inputs, method.starter())
    } else {
        Ok(inputs)
    }
}

/// Kilometres count as they are, so they do not go with hours or with miles. Gives a warning for bare numbers.
fn check_measures(outer: &Inputs, inner: &Inputs) -> Result<Option<String>> {
    match (measure_of(outer), measure_of(inner)) {
        (outer, inner) if outer == inner => Ok(None),
        (Measure::Bare, Measure::Use(unit)) if outer.has("mission_time") => Ok(Some(format!(
            "It is in {unit}, so this system's times count as {unit} too, although they are shown as hours; set \
             display.time = \"{unit}\"."
        ))),
        (Measure::Use(unit), Measure::Bare) => {
            Ok(Some(format!("It names no unit, so its times count as {unit}.")))
        }
        (Measure::Use(own), other) => Err(Error::input(format!(
            "that study is in {other} and this system in {own}, which cannot be converted; give both in one unit"
        ))),
        (_, Measure::Use(unit)) => Err(Error::input(format!(
            "that study is in {unit} and this system in hours, which cannot be converted; give both in one \
             unit, as in mission_time = \"100000 {unit}\""
        ))),
        _ => Ok(None),
    }
}

impl Inner {
    pub fn solve(
        reference: &Reference,
        outer: &Inputs,
        kind_of: KindOf,
        mission: f64,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let document = document(&reference.text, &outer.library)?;
        let kind = kind_of(&document)?;
        let solve = |inputs: Inputs, notes: Vec<String>| {
            let solution = kind.solve(&inputs, &Subtask::new(monitor, 0.0, 1.0))?;
            let curve = solution.survival(monitor)?;
            Ok(Self { key: reference.key.clone(), kind, inputs, notes, solution: solution.into(), curve })
        };
        let inputs = match outer.drawn(&reference.key) {
            Some(drawn) => drawn.clone(),
            None => kind.validate(&document).and_then(|inputs| as_component(kind, inputs))?,
        };
        let notes = document.notes.iter().cloned().chain(check_measures(outer, &inputs)?).collect();
        let mut inner = solve(inputs, notes).map_err(|error| document.locate(error))?;
        let ends_early = |inner: &Self| inner.curve.end < mission * (1.0 - 1e-12);
        if ends_early(&inner)
            && kind.schema.field("mission_time").is_some()
            && !inner.inputs.has("mission_time")
        {
            let longer = inner
                .inputs
                .with(&[Change { key: "mission_time".to_owned(), value: Value::Number(mission) }])?;
            inner = solve(longer, inner.notes).map_err(|error| document.locate(error))?;
        }
        if ends_early(&inner) {
            let end = monitor.notation().time(inner.curve.end);
            return Err(Error::input(format!("that study ends at {end}, before this mission does")));
        }
        Ok(inner)
    }

    /// What it would warn of alone.
    pub fn warnings(&self, observer: &dyn Observer) -> Result<Vec<String>> {
        let own = self.kind.warnings(&self.inputs, &*self.solution, &Subtask::hidden(observer))?;
        Ok(self
            .notes
            .iter()
            .cloned()
            .chain(own.into_iter().filter(|warning| !warning.starts_with("mission_time has no effect")))
            .map(|warning| format!("In {}: {warning}", self.key))
            .collect())
    }

    /// With its decision fixed, so that a draw of its unknowns does not choose again.
    pub fn nested(&self) -> Result<Nested> {
        let placed = |Change { key, value }: Change| {
            let fits =
                |key: &String| self.kind.schema.field(key).is_some_and(|field| value.fits(field.value_type));
            [format!("at.{key}"), key].into_iter().find(fits).map(|key| Change { key, value })
        };
        let is_chosen = self.inputs.typed("search.method") != Some("none");
        let decision: Vec<Change> =
            self.solution.as_changes().into_iter().filter(|_| is_chosen).filter_map(placed).collect();
        let inputs = if decision.is_empty() {
            self.inputs.clone()
        } else {
            with_method(&self.inputs.with(&decision)?, "none")?
        };
        Ok(Nested {
            key: self.key.clone(),
            inputs,
            apply_fit: self.kind.apply_fit,
            within: self.solution.nested()?,
        })
    }
}
