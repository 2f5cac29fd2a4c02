//! The keys of a one-shot study.

use strum::{VariantArray, VariantNames};

use crate::engine::one_shot::problem::{INSPECTIONS, SEARCHED_INSPECTIONS};
use crate::engine::one_shot::{Costs, Device, Durations, Problem};
use crate::error::{Error, Result};
use crate::life::{self, Life};
use crate::numeric::range::Range;
use crate::search::Interval;
use crate::study::common::{self, MIN_RELIABILITY, PLAIN_METHOD, PRESENT_INTERVAL, PlainMethod, SEED};
use crate::study::document::{Inputs, Setting};
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Cost, Present, Search, System, UnitLife};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{
    AMOUNT, COST_RATE, DURATION, Dimension, GOAL, MONEY, PROBABILITY, TIME, ValueType,
};
use crate::text::words::words;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Criterion {
    LifeCycle,
    Published,
}

const AGEING: ValueType = ValueType::Number(Dimension::Rate, Range::NON_NEGATIVE);

pub const FIELDS: &[Field] = &[
    Field::new(
        Search,
        "criterion",
        "Criterion",
        ValueType::Choice(words::<Criterion>()),
        Default("life-cycle"),
        "life-cycle is the true cost per hour; published is the paper's ratio.",
    ),
    Field::new(
        System,
        "service_life",
        "Service life",
        TIME,
        Required("15 y"),
        "How long the device is kept (S).",
    ),
    Field::new(
        Constraints,
        "goal",
        "Goal",
        GOAL,
        Required("0.95"),
        "The device is overhauled when its reliability after an inspection is this or less.",
    ),
    Field::new(
        UnitLife,
        "shape",
        "Shape",
        ValueType::Number(Dimension::Plain, life::SHAPE),
        Required("1.2"),
        "Weibull shape (β). Above 1, the device wears out.",
    ),
    Field::new(
        UnitLife,
        "rate.storage",
        "Storage rate",
        AGEING,
        Required("7.74e-6"),
        "Ageing per hour in storage (λS1): 1/scale.",
    ),
    Field::new(
        System,
        "detection.periodic",
        "Detection",
        PROBABILITY,
        Required("0.9"),
        "The share of failures that an inspection finds (α).",
    ),
    Field::new(
        Cost,
        "cost.inspection",
        "Inspection cost",
        MONEY,
        Required("15"),
        "Paid for each inspection (c1).",
    ),
    Field::new(
        Cost,
        "cost.downtime",
        "Downtime cost",
        COST_RATE,
        Required("0.1"),
        "Paid for each hour that the device would not work (c2).",
    ),
    Field::new(
        Cost,
        "cost.repair",
        "Repair cost",
        MONEY,
        Required("30"),
        "Paid for each failure found (c3).",
    ),
    Field::new(
        Cost,
        "cost.overhaul",
        "Overhaul cost",
        MONEY,
        Required("400"),
        "Paid for each overhaul (c4).",
    ),
    PRESENT_INTERVAL,
    Field::new(
        Present,
        "at.inspections",
        "Your inspections",
        ValueType::Count(INSPECTIONS),
        Optional("10"),
        "published only: inspections before an overhaul (N). Empty follows the goal.",
    ),
    Field::new(System, "cycles", "Test cycles", AMOUNT, Default("1"), "On-off cycles in each inspection."),
    Field::new(
        UnitLife,
        "cycling_failure",
        "Cycle failure",
        PROBABILITY,
        Default("0"),
        "The chance that one on-off cycle breaks the device.",
    ),
    Field::new(
        UnitLife,
        "rate.operating",
        "Running rate",
        AGEING,
        Default("0"),
        "Ageing per hour while switched on (λE).",
    ),
    Field::new(
        UnitLife,
        "rate.transport",
        "Transit rate",
        AGEING,
        Default("0"),
        "Ageing per hour in transport (λS2).",
    ),
    Field::new(
        System,
        "time.pre_shipment",
        "Factory run",
        DURATION,
        Default("0"),
        "The time switched on before shipment.",
    ),
    Field::new(System, "time.transport", "Transit time", DURATION, Default("0"), "The time in transport."),
    Field::new(
        System,
        "time.acceptance",
        "Delivery test",
        DURATION,
        Default("0"),
        "The time switched on in the acceptance test.",
    ),
    Field::new(
        System,
        "time.test",
        "Test time",
        DURATION,
        Default("0"),
        "The time switched on in each inspection.",
    ),
    Field::new(
        System,
        "detection.factory",
        "Factory detection",
        PROBABILITY,
        Default("1"),
        "The share of failures that the factory test finds. Martinez's model only.",
    ),
    Field::new(
        System,
        "detection.acceptance",
        "Delivery detection",
        PROBABILITY,
        Default("1"),
        "The share of failures that the acceptance test finds.",
    ),
    Field::new(
        Cost,
        "duration.inspection",
        "Inspection time",
        DURATION,
        Optional("10"),
        "published only: the duration of an inspection (μ1).",
    ),
    Field::new(
        Cost,
        "duration.repair",
        "Repair time",
        DURATION,
        Optional("10"),
        "published only: the duration of a repair (μ3).",
    ),
    Field::new(
        Cost,
        "duration.overhaul",
        "Overhaul time",
        DURATION,
        Optional("336"),
        "published only: the duration of an overhaul (μ4).",
    ),
    PLAIN_METHOD,
    Field::new(
        Search,
        "search.max_inspections",
        "Most inspections",
        ValueType::Count(SEARCHED_INSPECTIONS),
        Default("1000"),
        "The search tries up to this many inspections.",
    ),
    Field {
        help: "Only intervals that keep the lowest reliability at or above this.",
        requirement: Optional("0.9"),
        ..MIN_RELIABILITY
    },
    SEED,
];

#[derive(Debug, Clone)]
pub struct Plan {
    pub problem: Problem,
    /// Given where the criterion is the published one.
    pub published: Option<Durations>,
    pub searches: bool,
    pub present_interval: Option<Interval>,
    /// Warnings of keys without effect.
    pub unpaired: Vec<String>,
    pub present_inspections: Option<usize>,
}

/// A warning for each key that is only ever multiplied by a zero.
fn unpaired(inputs: &Inputs) -> Vec<String> {
    const PRODUCTS: [(&str, &[&[&str]]); 10] = [
        ("cycles", &[&["cycling_failure"]]),
        ("cycling_failure", &[&["cycles"]]),
        ("rate.transport", &[&["time.transport"]]),
        ("time.transport", &[&["rate.transport"]]),
        ("rate.operating", &[&["time.pre_shipment"], &["time.acceptance"], &["time.test"]]),
        ("time.pre_shipment", &[&["rate.operating"]]),
        ("time.acceptance", &[&["rate.operating"]]),
        ("time.test", &[&["rate.operating"]]),
        ("detection.factory", &[&["rate.operating", "time.pre_shipment"]]),
        (
            "detection.acceptance",
            &[&["rate.transport", "time.transport"], &["rate.operating", "time.acceptance"]],
        ),
    ];
    let is_set =
        |key: &&str| inputs.given::<f64>(key).is_some_and(|value| value != 0.0) && !inputs.is_starter(key);
    let is_nonzero = |key: &&str| inputs.optional::<f64>(key).is_some_and(|value| value != 0.0);
    let idle = PRODUCTS
        .into_iter()
        .filter(|(key, partners)| is_set(key) && !partners.iter().any(|all| all.iter().all(is_nonzero)));
    let warning = |(key, partners): (&str, &[&[&str]])| {
        let partners: Vec<String> = partners.iter().map(|all| all.join(" and ")).collect();
        format!("{key} has no effect without {}.", partners.join(", or "))
    };
    idle.map(warning).collect()
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let get = |key: &str| inputs.get::<f64>(key);
    let device = Device {
        shape: get("shape")?,
        storage_rate: get("rate.storage")?,
        operating_rate: get("rate.operating")?,
        transport_rate: get("rate.transport")?,
        pre_shipment_time: get("time.pre_shipment")?,
        transport_time: get("time.transport")?,
        acceptance_time: get("time.acceptance")?,
        test_time: get("time.test")?,
        cycles: get("cycles")?,
        cycling_failure: get("cycling_failure")?,
        factory_detection: get("detection.factory")?,
        acceptance_detection: get("detection.acceptance")?,
        periodic_detection: get("detection.periodic")?,
    };
    let problem = Problem {
        device,
        service_life: get("service_life")?,
        goal: get("goal")?,
        costs: Costs {
            inspection: get("cost.inspection")?,
            downtime: get("cost.downtime")?,
            repair: get("cost.repair")?,
            overhaul: get("cost.overhaul")?,
        },
        max_inspections: inputs.get("search.max_inspections")?,
        min_reliability: inputs.optional(MIN_RELIABILITY.key),
    };
    let published = match inputs.choice("criterion")? {
        Criterion::LifeCycle => None,
        Criterion::Published => Some(Durations {
            inspection: get("duration.inspection")?,
            repair: get("duration.repair")?,
            overhaul: get("duration.overhaul")?,
        }),
    };
    let searches = inputs.choice::<PlainMethod>(PLAIN_METHOD.key)? == PlainMethod::Direct;
    let present_interval = common::read_present_interval(inputs);
    match present_interval {
        Some(Interval::Never) if published.is_some() => {
            return Err(Error::at_key(
                PRESENT_INTERVAL.key,
                "the published criterion needs a finite interval",
            ));
        }
        Some(interval) => problem.validate_interval(interval)?,
        None if !searches => return Err(common::nothing_to_evaluate(PRESENT_INTERVAL.key)),
        None => {}
    }
    Ok(Plan {
        problem,
        published,
        searches,
        present_interval,
        unpaired: unpaired(inputs),
        present_inspections: inputs.optional("at.inspections"),
    })
}

/// The records are taken as lives in storage.
pub fn apply_fit(_: &Inputs, _: &str, life: Life) -> Result<Vec<Setting>> {
    match life {
        Life::Exponential { rate } => {
            Ok(vec![Setting::fitted("shape", 1.0), Setting::fitted("rate.storage", rate)])
        }
        Life::Weibull { shape, scale, .. } => {
            Ok(vec![Setting::fitted("shape", shape), Setting::fitted("rate.storage", 1.0 / scale)])
        }
        Life::Lognormal { .. } => {
            Err(Error::input("this study takes a Weibull or exponential life; choose one of those fits"))
        }
    }
}

pub static SCHEMA: Schema = Schema { kind: "one-shot", field_groups: &[FIELDS], lists: &[] };

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    match key {
        "at.inspections" if !inputs.has("at.interval") => true,
        _ if key.starts_with("duration.") || key == "at.inspections" => {
            inputs.typed("criterion") != Some("published")
        }
        "search.max_inspections" | "search.min_reliability" => common::only_evaluates(inputs),
        _ => false,
    }
}
