//! The keys of a failure-rates study.

use std::ops::RangeInclusive;

use crate::engine::failure_rates::Block;
use crate::engine::failure_rates::block::UNITS;
use crate::engine::failure_rates::renewal::Costs;
use crate::error::{Error, Result};
use crate::numeric::range::Counts;
use crate::search::Interval;
use crate::study::common::{self, MIN_RELIABILITY, PLAIN_METHOD, PRESENT_INTERVAL, SEED};
use crate::study::document::Inputs;
use crate::study::report::RateUnit;
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Cost, Display, Search, System};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{MONEY, RATE, ValueType};
use crate::text::words::words;

const SEARCHED_UNITS: Counts = Counts(1, 1000);
const MAX_UNITS: &str = "search.max_units";

pub const GROUP: &[Field] = &[
    Field::new(
        System,
        "units",
        "Units",
        ValueType::Count(UNITS),
        Required("2"),
        "How many like units run side by side (n).",
    ),
    Field::new(
        System,
        "required",
        "Units required",
        ValueType::Count(UNITS),
        Default("1"),
        "The group works while at least this many units work (k).",
    )
    .common(),
];

pub const POLICY: &[Field] = &[
    Field::new(
        Cost,
        "cost.unit",
        "Unit cost",
        MONEY,
        Default("0"),
        "The price of one unit, paid at every replacement.",
    ),
    Field::new(
        Cost,
        "cost.preventive",
        "Planned cost",
        MONEY,
        Default("0"),
        "What a planned replacement costs, on top of the unit cost.",
    )
    .common(),
    Field::new(
        Cost,
        "cost.failure",
        "Failure cost",
        MONEY,
        Optional("1000"),
        "What a failure costs, on top of the unit cost: repair and lost production.",
    )
    .common(),
    Field {
        requirement: Optional("1000"),
        help: "How often you replace all units today (T).",
        ..PRESENT_INTERVAL
    },
    Field::new(
        Constraints,
        "target.equivalent_rate",
        "Target rate",
        RATE,
        Optional("100 fpmh"),
        "Gives the longest interval and the highest unit rate that meet it.",
    ),
    PLAIN_METHOD,
    Field::new(
        Search,
        MAX_UNITS,
        "Most units",
        ValueType::Count(SEARCHED_UNITS),
        Optional("10"),
        "With costs, every number of units up to this is tried.",
    ),
    MIN_RELIABILITY,
    SEED,
    Field::new(
        Display,
        "display.rate_unit",
        "Show rates",
        ValueType::Choice(words::<RateUnit>()),
        Default("auto"),
        "auto follows the time unit. JSON is always per hour.",
    ),
];

#[derive(Debug, Clone)]
pub struct Plan {
    /// The user's units, or the fewest that can work where they name none.
    pub block: Block,
    pub has_units: bool,
    pub present: Option<Interval>,
    pub costs: Option<Costs>,
    /// The numbers of units whose best interval is sought.
    pub searched: Option<RangeInclusive<usize>>,
    pub min_reliability: Option<f64>,
    pub target: Option<f64>,
    pub rate_unit: RateUnit,
}

fn has_costs(inputs: &Inputs) -> bool {
    ["cost.unit", "cost.preventive", "cost.failure"].iter().any(|key| inputs.has(key))
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let read_costs = || {
        Ok(Costs {
            unit: inputs.get("cost.unit")?,
            preventive: inputs.get("cost.preventive")?,
            failure: inputs.get("cost.failure")?,
        })
    };
    let costs = has_costs(inputs).then(read_costs).transpose()?;
    let searches = costs.is_some() && !common::only_evaluates(inputs);
    let required: usize = inputs.get("required")?;
    let most: Option<usize> = inputs.optional(MAX_UNITS).filter(|_| searches);
    most.map_or(Ok(()), |most| Counts(required, SEARCHED_UNITS.1.max(required)).check(MAX_UNITS, most))?;
    let units = inputs.get("units").or_else(|missing| most.map(|_| required).ok_or(missing))?;
    let present = if searches {
        common::read_present_interval(inputs)
    } else {
        Some(Interval::from_time(inputs.get(PRESENT_INTERVAL.key)?))
    };
    if present == Some(Interval::Never) && costs.is_none() {
        return Err(Error::at_key(
            PRESENT_INTERVAL.key,
            "the rates need a finite interval; \"never\" goes with costs",
        ));
    }
    Ok(Plan {
        block: Block::new(required, units, common::read_life(inputs)?)?,
        has_units: inputs.has("units"),
        present,
        costs,
        searched: searches.then(|| most.map_or(units..=units, |most| required..=most)),
        min_reliability: inputs.optional(MIN_RELIABILITY.key),
        target: inputs.optional("target.equivalent_rate"),
        rate_unit: inputs.choice("display.rate_unit")?,
    })
}

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    match key {
        "search.method" => !has_costs(inputs),
        MAX_UNITS | "search.min_reliability" => !has_costs(inputs) || common::only_evaluates(inputs),
        "units" => {
            inputs.has(MAX_UNITS)
                && has_costs(inputs)
                && !inputs.has("at.interval")
                && !common::only_evaluates(inputs)
        }
        "required" => inputs.optional("units") == Some(1usize) && !inputs.has(key) && !inputs.has(MAX_UNITS),
        _ => false,
    }
}

pub static SCHEMA: Schema =
    Schema { kind: "failure-rates", field_groups: &[GROUP, common::LIFE, POLICY], lists: &[] };
