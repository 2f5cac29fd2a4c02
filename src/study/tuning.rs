//! The keys that tune a search by moves, which every study that anneals shares.

use super::common::{SEED, read_seed};
use super::document::Inputs;
use super::schema::field::Field;
use super::schema::field::FieldSection::Search;
use super::schema::field::Requirement::{Default, Optional};
use super::schema::value_type::{Dimension, ValueType};
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::search::settings::{self, Method, Settings};
use crate::text::words::words;

pub const METHOD: &str = "search.method";
/// The values of `search.method` that these keys go with.
pub const METHODS: &[&str] = words::<Method>();

pub const COOLING: Field = Field::new(
    Search,
    "search.cooling",
    "Cooling",
    ValueType::Number(Dimension::Plain, settings::COOLING),
    Default("0.95"),
    "Each temperature is this share of the one before. Nearer to 1 is slower and better.",
)
.common()
.when("method", METHODS);

pub const TEMPERATURE: Field = Field::new(
    Search,
    "search.temperature",
    "Temperature",
    ValueType::Number(Dimension::Plain, Range::closed(1e-280, 1e280)),
    Optional("1"),
    "The starting temperature. Left empty, the search sets it.",
)
.common()
.when("method", METHODS);

pub const STEPS: Field = Field::new(
    Search,
    "search.steps",
    "Steps",
    ValueType::Count(Counts(100, 1_000_000_000_000)),
    Optional("100000"),
    "The moves in all. A cooling that ends sooner is repeated. Left empty, the cooling decides.",
)
.when("method", METHODS);

pub const STEERING: Field = Field::new(
    Search,
    "search.steering",
    "Steering",
    ValueType::Text,
    Optional(""),
    "Replays a steered run: steps with reheat, hotter, colder, slower or faster, like \"6000 reheat; 9000 slower\".",
)
.when("method", METHODS);

/// The keys that change how an answer is searched for, and not the problem.
pub const KEYS: [&str; 7] =
    [METHOD, "search.preset", COOLING.key, TEMPERATURE.key, STEPS.key, STEERING.key, SEED.key];

/// Whether the study asks for annealing, tempering or descent by name.
pub fn is_asked_for(inputs: &Inputs) -> bool {
    inputs.typed(METHOD).is_some_and(|method| METHODS.contains(&method))
}

/// A study that picks its method by itself anneals.
pub fn read(inputs: &Inputs) -> Result<Settings> {
    let steering = inputs.given::<String>(STEERING.key).unwrap_or_default();
    Ok(Settings {
        method: if is_asked_for(inputs) { inputs.choice(METHOD)? } else { Method::Annealing },
        temperature: inputs.optional(TEMPERATURE.key),
        steps: inputs.optional(STEPS.key),
        steering: steering.parse().map_err(|cause: String| Error::at_key(STEERING.key, cause))?,
        ..Settings::annealing(inputs.get(COOLING.key)?, read_seed(inputs))
    })
}

/// Those of the keys that have a value in a study, by default or not.
pub fn settings_of(inputs: &Inputs) -> std::collections::BTreeMap<String, String> {
    KEYS.into_iter().filter_map(|key| Some((key.to_owned(), inputs.typed(key)?.to_owned()))).collect()
}

/// Such as "cooling 0.9", or a method's name alone.
pub fn in_words(key: &str, typed: &str) -> String {
    if key == METHOD { typed.to_owned() } else { format!("{} {typed}", key.trim_start_matches("search.")) }
}
