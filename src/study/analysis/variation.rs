//! The `KEY=VALUES` of a sweep.

use crate::error::{Error, Result};
use crate::numeric::{linear_grid, log_grid};
use crate::study::document::Change;
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::Field;
use crate::study::schema::keys;
use crate::study::schema::value::{self, Value};
use crate::study::schema::value_type::ValueType;
use crate::text::figures::{count, literal};
use crate::text::{printable, quoted};

const FORMS: &str = "write a list (10,50,100), a range (10..100:10) or a logarithmic range (1..1000:4:log)";
/// The points of a range that does not say how many it has.
const USUAL_POINTS: usize = 11;

/// One key's value in one step.
#[derive(Debug, Clone, PartialEq)]
pub struct Varied {
    pub key: String,
    /// As the user wrote it, for tables.
    pub typed: String,
    /// A value that does not fit the field fails its own rows only.
    pub value: Result<Value>,
}

impl Varied {
    pub(super) fn new(field: &Field, key: &str, typed: &str) -> Self {
        let typed = printable(typed);
        let value = value::parse(field.value_type, &typed)
            .map_err(|cause| Error::at_key(keys::canonical(field.key, key), cause));
        Self { key: key.to_owned(), typed, value }
    }

    pub fn change(&self) -> Result<Change> {
        Ok(Change { key: self.key.clone(), value: self.value.clone()? })
    }
}

/// Keys that change together, and their values at each step.
#[derive(Debug, Clone, PartialEq)]
pub struct Variation {
    pub keys: Vec<String>,
    pub steps: Vec<Vec<Varied>>,
}

impl Variation {
    /// Every combination of their steps. The last variation changes fastest.
    pub fn rows(variations: &[Self]) -> Vec<Vec<Varied>> {
        variations.iter().fold(vec![Vec::new()], |rows: Vec<Vec<Varied>>, variation| {
            rows.iter()
                .flat_map(|row| variation.steps.iter().map(move |step| [row.as_slice(), step].concat()))
                .collect()
        })
    }

    /// Reads `key=1,2,3`, `key=1..9:5`, `key=1..100:3:log`, or `a:b=1:10,2:20` for keys in step.
    pub fn parse(schema: &Schema, text: &str) -> Result<Self> {
        let (keys, values) = text
            .split_once('=')
            .ok_or_else(|| Error::input(format!("{} is not KEY=VALUES; {FORMS}", quoted(text))))?;
        let keys: Vec<String> = keys.split(':').map(|key| key.trim().to_owned()).collect();
        let fields = keys.iter().map(|key| schema.known_field(key)).collect::<Result<Vec<_>>>()?;
        let wrong = |cause: String| Error::at_key(keys.join(":"), cause);
        let steps: Vec<Vec<String>> = match (fields.as_slice(), values.split_once("..")) {
            ([field], Some((first, rest))) => {
                range(field, first, rest).map_err(wrong)?.into_iter().map(|step| vec![step]).collect()
            }
            _ => items(values)
                .map(|item| item.splitn(keys.len(), ':').map(|value| value.trim().to_owned()).collect())
                .collect(),
        };
        if steps.iter().any(|step| step.len() != keys.len() || step.iter().any(String::is_empty)) {
            return Err(wrong(format!("every step needs one value for each key; {FORMS}")));
        }
        let varied = |step: &Vec<String>| {
            fields
                .iter()
                .zip(&keys)
                .zip(step)
                .map(|((field, key), typed)| Varied::new(field, key, typed))
                .collect()
        };
        Ok(Self { steps: steps.iter().map(varied).collect(), keys })
    }
}

/// Splits at the commas outside brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i32;
    list.split(move |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    })
}

fn range(field: &Field, first: &str, rest: &str) -> std::result::Result<Vec<String>, String> {
    let end = |text: &str| match value::parse(field.value_type, text)? {
        Value::Number(x) if x.is_finite() => Ok(x),
        Value::Count(count) => Ok(count as f64),
        _ => Err("only numbers have ranges; write a list with commas".to_owned()),
    };
    let mut parts: Vec<&str> = rest.split(':').map(str::trim).collect();
    let is_log = parts.pop_if(|last| last.eq_ignore_ascii_case("log")).is_some();
    let is_whole = matches!(field.value_type, ValueType::Count(_));
    let first = end(first)?;
    let last = end(parts.first().unwrap_or(&""))?;
    let points = match parts[..] {
        [_] if is_whole && !is_log => ((last - first).abs() as usize).saturating_add(1),
        [_] => USUAL_POINTS,
        [_, points] => {
            points.parse().map_err(|_| format!("{} is not a number of points; {FORMS}", quoted(points)))?
        }
        _ => return Err(FORMS.to_owned()),
    };
    if !(1..=MAX_ROWS).contains(&points) {
        return Err(format!("a range has from 1 to {} points", count(MAX_ROWS)));
    }
    if is_log && first.min(last) <= 0.0 {
        return Err("both ends of a logarithmic range must be above 0".to_owned());
    }
    let values: Vec<f64> = if is_log {
        log_grid(first, last, points).collect()
    } else {
        linear_grid(first, last, points).collect()
    };
    let mut steps: Vec<String> =
        values.into_iter().map(|x| literal(if is_whole { x.round() } else { x })).collect();
    steps.dedup();
    Ok(steps)
}

pub const MAX_ROWS: usize = 100_000;
