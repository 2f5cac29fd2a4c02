//! The inputs that are uncertain, and the study as it is at given normal scores of them.

use super::deviate::Deviate;
use super::fitted::Fitted;
use crate::error::{Error, Result};
use crate::numeric::statistics::Z_90;
use crate::study::document::{Change, Entry, Inputs};
use crate::study::schema::declaration::FITS;
use crate::study::schema::field::{Field, FieldSection};
use crate::study::schema::keys;
use crate::study::schema::value::{self, Value};
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::study::solution::{ApplyFit, Nested};

/// The scale on which a value is normal.
#[derive(Clone, Copy)]
enum Scale {
    Plain,
    Log,
    Logit,
}

impl Scale {
    fn forward(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Log => x.ln(),
            Self::Logit => (x / (1.0 - x)).ln(),
        }
    }

    fn backward(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Log => x.exp(),
            Self::Logit => 1.0 / (1.0 + (-x).exp()),
        }
    }
}

struct Ranged {
    key: String,
    field: &'static Field,
    stated: f64,
    spread: Spread,
}

enum Spread {
    /// Normal on this scale, with these ends of its central 90%.
    Range { scale: Scale, ends: [f64; 2] },
    /// Scaled so that its mean is the stated value.
    Deviate(Deviate),
}

fn number(value: Value) -> Option<f64> {
    match value {
        Value::Number(x) if x.is_finite() => Some(x),
        Value::Count(count) => Some(count as f64),
        _ => None,
    }
}

impl Ranged {
    fn read(
        inputs: &Inputs,
        key: &str,
        entry: &Entry,
        has_effect: impl Fn(&Field, &str) -> bool,
    ) -> Result<Self> {
        let wrong = |cause: String| Error::at_key(&entry.key, cause);
        let field = inputs.schema.known_field(key).map_err(|error| wrong(error.beside(key)))?;
        if !matches!(field.value_type, ValueType::Number(..) | ValueType::Count(_))
            || matches!(
                field.section,
                FieldSection::Header | FieldSection::Search | FieldSection::Uncertainty
            )
        {
            return Err(wrong(format!("{key} is no number of the problem, so it takes no range")));
        }
        if inputs.typed(key).is_none() || !has_effect(field, key) {
            return Err(wrong(format!(
                "this study has no {key}; a range goes with a key that has a value and an effect"
            )));
        }
        let end = |text: &String| {
            number(value::parse(field.value_type, text).map_err(wrong)?)
                .ok_or_else(|| wrong("both ends must be finite".to_owned()))
        };
        let ends = inputs.get::<Vec<String>>(&entry.key)?.iter().map(end).collect::<Result<Vec<_>>>()?;
        let ends = <[f64; 2]>::try_from(ends)
            .ok()
            .filter(|ends| ends.is_sorted())
            .ok_or_else(|| wrong("the low end comes first".to_owned()))?;
        let scale = match field.value_type {
            _ if ends[0] <= 0.0 => Scale::Plain,
            ValueType::Number(Dimension::Share, _) => {
                if ends[1] < 1.0 {
                    Scale::Logit
                } else {
                    Scale::Plain
                }
            }
            _ => Scale::Log,
        };
        let stated = inputs.typed(key).and_then(|typed| number(value::parse(field.value_type, typed).ok()?));
        Ok(Self {
            key: key.to_owned(),
            field,
            stated: stated.unwrap_or(f64::NAN),
            spread: Spread::Range { scale, ends: ends.map(|end| scale.forward(end)) },
        })
    }

    /// From a key such as `parameter.NAME.deviate`, which is the distribution of the value beside it.
    fn of_deviate(inputs: &Inputs, entry: &Entry) -> Result<Self> {
        let deviate = Deviate::parse(&inputs.get::<String>(&entry.key)?)
            .map_err(|cause| Error::at_key(&entry.key, cause))?;
        let key = keys::sibling(&entry.key, "value");
        if inputs.has(&keys::sibling(&key, "formula")) || inputs.has(&format!("uncertain.{key}")) {
            return Err(Error::at_key(
                &entry.key,
                "a parameter with a distribution takes no formula, and no range under uncertain",
            ));
        }
        Ok(Self {
            field: inputs.schema.known_field(&key)?,
            stated: inputs.given(&key).unwrap_or(deviate.mean()),
            key,
            spread: Spread::Deviate(deviate),
        })
    }

    fn at(&self, score: f64) -> f64 {
        let x = match &self.spread {
            Spread::Range { scale, ends: [low, high] } => {
                scale.backward(0.5 * (low + high + (high - low) * score / Z_90))
            }
            Spread::Deviate(deviate) if deviate.mean() == 0.0 => deviate.at(score) + self.stated,
            Spread::Deviate(deviate) => deviate.at(score) * (self.stated / deviate.mean()),
        };
        if let ValueType::Number(_, range) = self.field.value_type { range.clamp(x) } else { x }
    }

    /// A value past what the key takes is held at that limit.
    fn change(&self, score: f64) -> Change {
        let x = self.at(score);
        let value = match self.field.value_type {
            ValueType::Count(counts) => Value::Count((x.round() as usize).clamp(counts.0, counts.1)),

            _ => Value::Number(x),
        };
        Change { key: self.key.clone(), value }
    }

    fn holds_its_value(&self) -> bool {
        match self.spread {
            Spread::Range { scale, ends } => (ends[0]..=ends[1]).contains(&scale.forward(self.stated)),
            Spread::Deviate(_) => true,
        }
    }
}

pub struct Unknowns<'a> {
    pub(super) inputs: &'a Inputs,
    ranged: Vec<Ranged>,
    fitted: Vec<Fitted>,
    /// Those of the studies inside, each with its key.
    nested: Vec<(&'a str, Unknowns<'a>)>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Unknowns<'a> {
    pub fn read(
        inputs: &'a Inputs,
        apply: ApplyFit,
        has_effect: impl Fn(&Field, &str) -> bool,
    ) -> Result<Self> {
        let deviates = inputs.entries().iter().filter(|entry| entry.field.key.ends_with(".deviate"));
        let ranged: Vec<Ranged> = inputs
            .ranges()
            .map(|(key, entry)| Ranged::read(inputs, key, entry, &has_effect))
            .chain(deviates.map(|entry| Ranged::of_deviate(inputs, entry)))
            .collect::<Result<_>>()?;
        let mut fitted: Vec<Fitted> = inputs
            .items(FITS.key)
            .iter()
            .map(|item| Fitted::read(inputs, item, apply))
            .collect::<Result<_>>()?;
        let stale = fitted.extract_if(.., |one| !one.is_current(inputs)).map(|_| "A life has been changed since it was fitted, so the fit's uncertainty is left out; fit it again, or remove it from uncertain.fit.".to_owned());
        let outside = ranged
            .iter()
            .filter(|one| !one.holds_its_value())
            .map(|one| format!("{} lies outside its own range under uncertain.", one.key));
        let warnings = stale.chain(outside).collect();
        Ok(Self { inputs, ranged, fitted, nested: Vec::new(), warnings })
    }

    /// With the unknowns of the studies inside.
    pub fn and(mut self, studies: &'a [Nested]) -> Result<Self> {
        for study in studies {
            let own = Self::read(&study.inputs, study.apply_fit, |_, _| true)?.and(&study.within)?;
            self.warnings.extend(own.warnings.iter().map(|warning| format!("In {}: {warning}", study.key)));
            self.nested.push((&study.key, own));
        }
        Ok(self)
    }
    /// The keys, where the unknowns are plain numbers of this study and nothing else.
    pub(super) fn plain_keys(&self) -> Option<Vec<&str>> {
        (self.names().len() == self.ranged.len())
            .then(|| self.ranged.iter().map(|one| one.key.as_str()).collect())
    }

    /// The values of those keys.
    pub(super) fn values(&self, scores: &[Option<f64>]) -> Vec<f64> {
        self.ranged
            .iter()
            .zip(scores)
            .map(|(one, score)| score.map_or(one.stated, |score| one.at(score)))
            .collect()
    }

    pub(super) fn are_all_fitted(&self) -> bool {
        self.ranged.is_empty() && self.nested.iter().all(|(_, own)| own.are_all_fitted())
    }

    /// The name of each independent score.
    pub(super) fn names(&self) -> Vec<String> {
        let of_fit = |one: &Fitted| {
            let whose = if one.part.is_empty() {
                String::new()
            } else {
                format!(" of {}", one.part.trim_end_matches('.'))
            };
            let names: &[&str] = if one.joint.shape.is_some() { &["length", "shape"] } else { &["rate"] };
            names.iter().map(move |name| format!("the fitted life's {name}{whose}"))
        };
        let inside = self
            .nested
            .iter()
            .flat_map(|(key, own)| own.names().into_iter().map(move |name| format!("{name} in {key}")));
        self.ranged
            .iter()
            .map(|one| one.key.clone())
            .chain(self.fitted.iter().flat_map(of_fit))
            .chain(inside)
            .collect()
    }

    /// A score that is None leaves its input as stated. A draw is solved by the kind's exact search.
    pub(super) fn at(&self, scores: &[Option<f64>]) -> Result<Inputs> {
        self.taking(&mut scores.iter().copied())
    }

    fn taking(&self, scores: &mut dyn Iterator<Item = Option<f64>>) -> Result<Inputs> {
        let mut changes: Vec<Change> =
            self.ranged.iter().filter_map(|one| scores.next()?.map(|score| one.change(score))).collect();
        for one in &self.fitted {
            let own = [scores.next().flatten(), one.joint.shape.and_then(|_| scores.next().flatten())];
            changes.splice(0..0, one.changes(self.inputs, own.map(|score| score.unwrap_or(0.0)))?);
        }
        let method = self.inputs.entry("search.method").filter(|method| method.typed != "none");
        changes.extend(
            method
                .map(|method| Change { key: method.key.clone(), value: Value::Word(method.field.starter()) }),
        );
        let mut drawn = self.inputs.with(&changes)?;
        drawn.is_draw = true;
        for (key, own) in &self.nested {
            drawn.set_drawn(key, own.taking(scores)?);
        }
        Ok(drawn)
    }
}
