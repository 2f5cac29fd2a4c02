//! Fields that several studies have.

use crate::error::InputErrorKind;
use strum::{VariantArray, VariantNames};

use super::document::{Inputs, Setting};
use super::schema::field::Field;
use super::schema::field::FieldSection::{Present, Search, UnitLife};
use super::schema::field::Requirement::{Default, Optional, Required};
use super::schema::keys;
use super::schema::value_type::{DURATION, Dimension, GOAL, RATE, TIME, ValueType};
use crate::error::{Error, Result};
use crate::life::{self, Life};
use crate::numeric::range::{Counts, Range};
use crate::search::Interval;
use crate::text::words::words;
use crate::text::{folded, nearest, quoted};
use rustc_hash::FxHashMap;

const DISTRIBUTIONS: &[&str] = &["exponential", "weibull", "lognormal"];

pub const LIFE: &[Field] = &[
    Field::new(
        UnitLife,
        "life.distribution",
        "Life",
        ValueType::Choice(DISTRIBUTIONS),
        Default("exponential"),
        "How one unit's life is distributed.",
    )
    .common()
    .headed("distribution"),
    Field::new(
        UnitLife,
        "life.rate",
        "Failure rate",
        RATE,
        Required("0.001"),
        "Failures of one unit per hour (λ). Also takes fpmh, FIT or /y.",
    )
    .when("distribution", &["exponential"])
    .instead_of("mtbf")
    .headed("rate,lambda,ausfallrate"),
    Field::new(
        UnitLife,
        "life.mtbf",
        "Unit MTBF",
        TIME,
        Optional("1000"),
        "The mean life of one unit, in place of its rate.",
    )
    .when("distribution", &["exponential"])
    .instead_of("rate")
    .headed("mtbf=h,mttf=h,mean life=h"),
    Field::new(
        UnitLife,
        "life.shape",
        "Shape",
        ValueType::Number(Dimension::Plain, life::SHAPE),
        Required("2"),
        "Weibull shape (β). Above 1, units wear out.",
    )
    .when("distribution", &["weibull"])
    .headed("weibull shape,beta,β"),
    Field::new(
        UnitLife,
        "life.scale",
        "Scale",
        TIME,
        Required("1000"),
        "Weibull scale (η): 63% fail within it.",
    )
    .when("distribution", &["weibull"])
    .headed("scale=h,weibull scale=h,eta=h,η=h,characteristic life=h"),
    Field::new(
        UnitLife,
        "life.location",
        "Location",
        DURATION,
        Default("0"),
        "No unit fails before this age (γ).",
    )
    .when("distribution", &["weibull"]),
    Field::new(
        UnitLife,
        "life.mu",
        "Log mean",
        ValueType::Number(Dimension::Plain, life::MU),
        Required("7"),
        "The mean of ln(life in hours) (μ).",
    )
    .when("distribution", &["lognormal"]),
    Field::new(
        UnitLife,
        "life.sigma",
        "Log spread",
        ValueType::Number(Dimension::Plain, life::SIGMA),
        Required("0.5"),
        "The standard deviation of ln(life) (σ).",
    )
    .when("distribution", &["lognormal"]),
];

pub fn read_life(inputs: &Inputs) -> Result<Life> {
    read_life_under(inputs, "")
}

/// `prefix` is an item's key with its dot.
pub fn read_life_under(inputs: &Inputs, prefix: &str) -> Result<Life> {
    let number = |name: &str| inputs.get::<f64>(&format!("{prefix}life.{name}"));
    Ok(match inputs.get(&format!("{prefix}life.distribution"))? {
        "weibull" => {
            Life::Weibull { shape: number("shape")?, scale: number("scale")?, location: number("location")? }
        }
        "lognormal" => Life::Lognormal { mu: number("mu")?, sigma: number("sigma")? },
        _ => Life::Exponential { rate: number("mtbf").map(f64::recip).or_else(|_| number("rate"))? },
    })
}

/// The settings that replace whatever life a study has by this one.
pub fn life_settings(life: Life) -> Vec<Setting> {
    let parameters = match life {
        Life::Exponential { rate } => vec![Setting::fitted("life.rate", rate)],
        Life::Weibull { shape, scale, .. } => {
            vec![Setting::fitted("life.shape", shape), Setting::fitted("life.scale", scale)]
        }
        Life::Lognormal { mu, sigma } => {
            vec![Setting::fitted("life.mu", mu), Setting::fitted("life.sigma", sigma)]
        }
    };
    let is_kept = |key: &str| parameters.iter().any(|kept| kept.key == key);
    let cleared: Vec<Setting> = LIFE[1..]
        .iter()
        .filter(|field| !is_kept(field.key))
        .map(|field| Setting::new(field.key, ""))
        .collect();
    [vec![Setting::new(LIFE[0].key, life.name())], cleared, parameters].concat()
}

/// For studies with a `[life]` table, any fitted life will do.
pub fn apply_fitted_life(_: &Inputs, _: &str, life: Life) -> Result<Vec<Setting>> {
    Ok(life_settings(life))
}

/// The item of a list that a key lies in, or its only one.
pub fn selected_item<'a>(inputs: &'a Inputs, list: &str, selected: &str) -> Result<&'a String> {
    let all = inputs.items(list);
    let own = all.iter().find(|item| selected.starts_with(&format!("{item}.")));
    own.or(all.first().filter(|_| all.len() == 1)).ok_or_else(|| {
        Error::input(format!(
            "say which {list} has this life: select it in the dashboard, or pass --part {list}.NAME"
        ))
    })
}

/// The settings that give an item a life, in the place of its keys `replaced`.
pub fn item_life_settings(item: &str, replaced: &[&str], life: Life) -> Vec<Setting> {
    let settings = replaced.iter().map(|key| Setting::new(*key, "")).chain(life_settings(life));
    settings.map(|Setting { key, typed }| Setting::new(format!("{item}.{key}"), typed)).collect()
}

/// Refuses a list with too few or too many items.
pub fn check_items(inputs: &Inputs, list: &str, limits: Counts) -> Result<()> {
    let found = inputs.items(list).len();
    let cause = || {
        format!(
            "there are {}, and the limit is {limits}; each is a table such as [{list}.NAME]",
            crate::text::figures::count(found)
        )
    };
    if limits.contains(found) { Ok(()) } else { Err(Error::at_key(list, cause())) }
}

/// The name of an item of a named list.
pub fn name_of(item: &str) -> &str {
    keys::unquote(keys::split_last(item).1)
}

/// The places of a list's items, for the keys that name one.
pub struct Places<'a> {
    inputs: &'a Inputs,
    list: &'static str,
    by_name: FxHashMap<String, usize>,
}

impl<'a> Places<'a> {
    pub fn of(inputs: &'a Inputs, list: &'static str) -> Self {
        let by_name = inputs
            .items(list)
            .iter()
            .enumerate()
            .map(|(place, item)| (folded(name_of(item)), place))
            .collect();
        Self { inputs, list, by_name }
    }

    /// The one that a key names, if it is given.
    pub fn named_by(&self, key: &str) -> Result<Option<usize>> {
        let Some(name) = self.inputs.given::<String>(key) else { return Ok(None) };
        let list = self.list;
        self.by_name.get(&folded(&name)).copied().map(Some).ok_or_else(|| {
            let near = nearest(&name, self.inputs.items(list).iter().map(|item| name_of(item)));
            let near = near.map_or(String::new(), |near| format!("did you mean {}? Or else ", quoted(near)));
            let field = self
                .inputs
                .schema
                .own_fields()
                .find_map(|field| field.key.strip_prefix(list)?.strip_prefix(".*."));
            let first_key = format!("{list}.{}.{}", keys::quote(&name), field.unwrap_or(""));
            if self.by_name.is_empty() {
                // With none to mistake it for, the dashboard fills the new one in.
                let cause = format!("this key is missing; {key} names the {list} {}", quoted(&name));
                return Error::at_key(first_key, cause).of_kind(InputErrorKind::MissingKey);
            }
            Error::at_key(
                key,
                format!("there is no {list} {}; {near}define it with {first_key}", quoted(&name)),
            )
        })
    }
}

/// The rate of a fitted life, for a study that takes constant rates only.
pub fn constant_rate(life: Life) -> Result<f64> {
    life.constant_rate()
        .ok_or_else(|| Error::input("this study takes constant failure rates; choose the exponential fit"))
}

/// A life of another distribution with the same mean, as a start when the form switches.
pub fn life_like(distribution: &str, mean: f64) -> Life {
    match distribution {
        "weibull" => Life::Weibull { shape: 2.0, scale: mean / libm::tgamma(1.5), location: 0.0 },
        "lognormal" => Life::Lognormal { mu: mean.ln() - 0.125, sigma: 0.5 },
        _ => Life::Exponential { rate: 1.0 / mean },
    }
}

pub const PRESENT_INTERVAL: Field = Field::new(
    Present,
    "at.interval",
    "Your interval",
    ValueType::Number(Dimension::Interval, Range::POSITIVE),
    Optional("10"),
    "The interval that you use now, to compare with the best one.",
)
.common();

pub fn read_present_interval(inputs: &Inputs) -> Option<Interval> {
    inputs.optional(PRESENT_INTERVAL.key).map(Interval::from_time)
}

/// The methods of a study that has only one search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum PlainMethod {
    Direct,
    None,
}

pub const PLAIN_METHOD: Field = Field::new(
    Search,
    "search.method",
    "Search",
    ValueType::Choice(words::<PlainMethod>()),
    Default("direct"),
    "direct finds the global optimum; none only evaluates your policy.",
);

pub const SEED: Field = Field::new(
    Search,
    "search.seed",
    "Seed",
    ValueType::Count(Counts(0, usize::MAX >> 1)),
    Default("1"),
    "The same seed repeats a random search or simulation.",
);

pub const MIN_RELIABILITY: Field = Field::new(
    Search,
    "search.min_reliability",
    "Min reliability",
    GOAL,
    Optional("0.99"),
    "Only intervals that keep the reliability at or above this.",
);

pub fn read_seed(inputs: &Inputs) -> u64 {
    inputs.optional::<usize>(SEED.key).unwrap_or(1) as u64
}

/// The error for `search.method = "none"` without a policy to evaluate.
pub fn nothing_to_evaluate(key: &str) -> Error {
    Error::at_key(
        "search.method",
        format!("\"none\" only evaluates your present policy, so {key} must be given"),
    )
}

pub const ON_THE_FLOOR: &str =
    "A longer interval would cost less, but the reliability would fall below search.min_reliability.";
pub const ON_THE_SHORTEST: &str = "This is the shortest interval that the search tries. Planned work costs next to nothing here, so check that cost.";

/// Whether the study only evaluates, so that the limits of a search do nothing.
pub fn only_evaluates(inputs: &Inputs) -> bool {
    inputs.typed("search.method") == Some("none")
}
