//! A fitted life's joint uncertainty, as a study file holds it under `[[uncertain.fit]]`.

use crate::error::{Error, Result};
use crate::life::{Family, Joint, Life};
use crate::study::document::{Change, Inputs, Setting};
use crate::study::report::{Doubt, DoubtKind};
use crate::study::schema::declaration::FITS;
use crate::study::schema::value::{self, Value};
use crate::study::solution::ApplyFit;

/// The file's six digits leave this much between a fit and the values that it has set.
const ROUNDING: f64 = 1e-3;

/// A life with all that a study should know of it.
#[derive(Debug, Clone)]
pub struct FittedLife {
    pub life: Life,
    pub joint: Option<Joint>,
    pub doubts: Vec<Doubt>,
}

/// The doubts that came with the study's fitted lives, as far as it still has those lives.
pub fn inherited_doubts(inputs: &Inputs, apply: ApplyFit) -> Vec<Doubt> {
    let doubt = |item: &String| {
        let text: String = inputs.given(&format!("{item}.warning"))?;
        let fitted = Fitted::read(inputs, item, apply).ok().filter(|fitted| fitted.is_current(inputs))?;
        let whose = if fitted.part.is_empty() {
            String::new()
        } else {
            format!(" of {}", fitted.part.trim_end_matches('.'))
        };
        Some(Doubt::new(
            DoubtKind::Inherited,
            format!("The life{whose} was fitted with a warning. {}", crate::text::printable(&text)),
        ))
    };
    inputs.items(FITS.key).iter().filter_map(doubt).collect()
}

pub struct Fitted {
    pub part: String,
    pub joint: Joint,
    apply: ApplyFit,
}

impl Fitted {
    pub fn read(inputs: &Inputs, item: &str, apply: ApplyFit) -> Result<Self> {
        let spread = |name: &str| {
            let key = format!("{item}.{name}");
            let three =
                <[f64; 3]>::try_from(inputs.get::<Vec<f64>>(&key)?).ok().filter(|three| three.is_sorted());
            three.ok_or_else(|| {
                Error::at_key(
                    key,
                    "this takes three rising values: the 5% value, the estimate and the 95% value",
                )
            })
        };
        let life: &str = inputs.get(&format!("{item}.life"))?;
        let joint = Joint {
            family: if life == "lognormal" { Family::Lognormal } else { Family::Weibull },
            age: inputs.get(&format!("{item}.age"))?,
            failed: spread("failed")?,
            shape: (life != "exponential").then(|| spread("shape")).transpose()?,
        };
        Ok(Self { part: inputs.optional(&format!("{item}.part")).unwrap_or_default(), joint, apply })
    }

    pub fn changes(&self, inputs: &Inputs, scores: [f64; 2]) -> Result<Vec<Change>> {
        let change = |Setting { key, typed }: Setting| {
            let value = value::parse(inputs.schema.known_field(&key)?.value_type, &typed)
                .map_err(|cause| Error::at_key(&key, cause))?;
            Ok(Change { key, value })
        };
        (self.apply)(inputs, &self.part, self.joint.life(scores))?
            .into_iter()
            .filter(|setting| !setting.typed.is_empty())
            .map(change)
            .collect()
    }

    /// Whether the study still has the life that was fitted.
    pub fn is_current(&self, inputs: &Inputs) -> bool {
        let holds =
            |change: &Change| match (inputs.entry(&change.key).map(|entry| &entry.value), &change.value) {
                (Some(Value::Number(own)), Value::Number(fitted)) => {
                    (own - fitted).abs() <= ROUNDING * fitted.abs()
                }
                (own, fitted) => own == Some(fitted),
            };
        self.changes(inputs, [0.0; 2]).is_ok_and(|changes| changes.iter().all(holds))
    }
}

/// Takes the place of an earlier fit of the same life, and of ranges for the keys that it `sets`.
pub fn fit_settings(
    inputs: &Inputs,
    apply: ApplyFit,
    part: &str,
    fit: &FittedLife,
    sets: &[Setting],
) -> Vec<Setting> {
    let keys = |part: &str| {
        apply(inputs, part, fit.life)
            .ok()
            .map(|settings| settings.into_iter().map(|setting| setting.key).collect::<Vec<_>>())
    };
    let items = inputs.items(FITS.key);
    let earlier =
        items.iter().find(|item| keys(inputs.typed(&format!("{item}.part")).unwrap_or("")) == keys(part));
    let item = earlier.cloned().unwrap_or(format!("{}.{}", FITS.key, items.len() + 1));
    let three = |values: [f64; 3]| values.map(|value| Setting::fitted("", value).typed).join(", ");
    let outdated =
        inputs.ranges().filter(|(key, _)| sets.iter().any(|setting| setting.key.eq_ignore_ascii_case(key)));
    let outdated = outdated.map(|(_, entry)| Setting::new(&entry.key, ""));
    let Some(joint) = fit.joint else { return outdated.collect() };
    let own = [
        ("life", fit.life.name().to_owned()),
        (
            "part",
            if keys("") == keys(part) && inputs.schema.lists.iter().all(|list| !part.starts_with(list.key)) {
                String::new()
            } else {
                part.to_owned()
            },
        ),
        ("age", Setting::fitted("", joint.age).typed),
        ("failed", joint.failed.map(crate::text::figures::literal).join(", ")),
        ("shape", joint.shape.map_or(String::new(), three)),
        ("warning", Doubt::joined(&fit.doubts)),
    ];
    outdated.chain(own.map(|(name, typed)| Setting::new(format!("{item}.{name}"), typed))).collect()
}
