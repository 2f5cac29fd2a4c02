//! The keys of a failure-rates study.

use crate::engine::failure_rates::Block;
use crate::engine::failure_rates::block::UNITS;
use crate::error::Result;
use crate::study::common::{self, PLAIN_METHOD, SEED};
use crate::study::document::Inputs;
use crate::study::report::RateUnit;
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Display, Present, System};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{RATE, TIME, ValueType};
use crate::text::words::words;

pub const GROUP: &[Field] = &[
    Field::new(
        System,
        "units",
        "Units",
        ValueType::Count(UNITS),
        Required("2"),
        "The number of identical, active units (n).",
    ),
    Field::new(
        System,
        "required",
        "Units required",
        ValueType::Count(UNITS),
        Default("1"),
        "The block works while at least this many do (k).",
    ),
];

pub const POLICY: &[Field] = &[
    Field::new(
        Present,
        "at.interval",
        "Your interval",
        TIME,
        Required("1000"),
        "All units are renewed this often (T).",
    ),
    Field::new(
        Constraints,
        "target.equivalent_rate",
        "Target rate",
        RATE,
        Optional("100 fpmh"),
        "Gives the longest interval and the highest unit rate that meet it.",
    ),
    Field::new(
        Display,
        "display.rate_unit",
        "Show rates",
        ValueType::Choice(words::<RateUnit>()),
        Default("per-hour"),
        "Per hour, per million hours or in FIT. JSON is always per hour.",
    ),
    Field { help: "Makes no difference here: this study only evaluates.", ..PLAIN_METHOD },
    SEED,
];

#[derive(Debug, Clone)]
pub struct Plan {
    pub block: Block,
    pub interval: f64,
    pub target: Option<f64>,
    pub rate_unit: RateUnit,
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    Ok(Plan {
        block: Block::new(inputs.get("required")?, inputs.get("units")?, common::read_life(inputs)?)?,
        interval: inputs.get("at.interval")?,
        target: inputs.optional("target.equivalent_rate"),
        rate_unit: inputs.choice("display.rate_unit")?,
    })
}

pub static SCHEMA: Schema =
    Schema { kind: "failure-rates", field_groups: &[GROUP, common::LIFE, POLICY], lists: &[] };
