//! The keys of a failure-rates study.

use super::block::{Block, UNITS};
use crate::Result;
use crate::study::common::{self, PLAIN_METHOD, SEED};
use crate::study::field::Absence::{Default, Optional, Required};
use crate::study::field::{Field, Kind, RATE, TIME, Words};
use crate::study::inputs::Inputs;
use crate::study::report::RateUnit;

pub const GROUP: &[Field] = &[
    Field::new(
        "units",
        "Units",
        Kind::Count(UNITS),
        Required("2"),
        "The number of identical, active units (n).",
    ),
    Field::new(
        "required",
        "Units required",
        Kind::Count(UNITS),
        Default("1"),
        "The block works while at least this many do (k).",
    ),
];

pub const POLICY: &[Field] = &[
    Field::new(
        "at.interval",
        "Your interval",
        TIME,
        Required("1000"),
        "All units are renewed this often (T).",
    ),
    Field::new(
        "target.equivalent_rate",
        "Target rate",
        RATE,
        Optional("100 fpmh"),
        "Gives the longest interval and the highest unit rate that meet it.",
    ),
    Field::new(
        "display.rate_unit",
        "Show rates",
        Kind::Choice(RateUnit::WORDS),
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
