//! The keys of a load-sharing study.

use super::law::{COEFFICIENT, EXPONENT, Law};
use super::problem::{Costs, Problem, UNITS, Units};
use crate::Result;
use crate::life::Life;
use crate::numeric::range::Range;
use crate::search::Interval;
use crate::study::common::{
    self, MIN_RELIABILITY, PLAIN_METHOD, PRESENT_INTERVAL, PlainMethod, SEED, Setting, setting,
};
use crate::study::field::Absence::{Default, Optional, Required};
use crate::study::field::{AMOUNT, Dimension, Field, Kind, RATE, Words, words};
use crate::study::inputs::Inputs;

words! {
    enum Model { Power = "power", Arrhenius = "arrhenius", Eyring = "eyring" }
}

const ANY: Kind = Kind::Number(Dimension::Plain, COEFFICIENT);

pub const LOAD: &[Field] = &[
    Field::new(
        "load",
        "Load",
        Kind::Number(Dimension::Plain, Range::POSITIVE),
        Required("1"),
        "The total load (L), shared equally by the working units.",
    ),
    Field::new(
        "required",
        "Units required",
        Kind::Count(UNITS),
        Default("1"),
        "The system works while at least this many do (k).",
    ),
];

pub const LAW: [Field; 7] = [
    Field::new(
        "law.model",
        "Law",
        Kind::Choice(Model::WORDS),
        Default("power"),
        "How a unit's failure rate follows its load l.",
    ),
    Field::new("law.p0", "Base rate", RATE, Required("0.1"), "p0 in p0·l^p1: the rate under a load of 1.")
        .when("model", &["power"]),
    Field::new(
        "law.p1",
        "Load exponent",
        Kind::Number(Dimension::Plain, EXPONENT),
        Required("0.1"),
        "p1 in p0·l^p1. At 0 the load does not matter.",
    )
    .when("model", &["power"]),
    Field::new("law.g0", "Log base rate", ANY, Required("-3"), "g0 in exp(g0 + g1·l).")
        .when("model", &["arrhenius"]),
    Field::new("law.g1", "Load slope", ANY, Required("0.3"), "g1 in exp(g0 + g1·l).")
        .when("model", &["arrhenius"]),
    Field::new("law.e0", "Log scale", ANY, Required("-3"), "e0 in l·exp(e0 - e1/l).")
        .when("model", &["eyring"]),
    Field::new("law.e1", "Load relief", ANY, Required("0.05"), "e1 in l·exp(e0 - e1/l).")
        .when("model", &["eyring"]),
];

pub const UNIT_LAW: [Field; 7] = [
    LAW[0].at("unit.#.law.model"),
    LAW[1].at("unit.#.law.p0"),
    LAW[2].at("unit.#.law.p1"),
    LAW[3].at("unit.#.law.g0"),
    LAW[4].at("unit.#.law.g1"),
    LAW[5].at("unit.#.law.e0"),
    LAW[6].at("unit.#.law.e1"),
];

pub const POLICY: &[Field] = &[
    Field::new("cost.unit", "Unit cost", AMOUNT, Required("1"), "Paid for each unit replaced (C1)."),
    Field::new(
        "cost.failure",
        "Failure cost",
        AMOUNT,
        Required("5"),
        "Paid once each time the system fails (C2).",
    ),
    Field::new("cost.inspection", "Visit cost", AMOUNT, Required("0.5"), "Paid for each inspection (C3)."),
    Field::new(
        "at.units",
        "Your units",
        Kind::Count(UNITS),
        Optional("2"),
        "The number of units that you have now.",
    ),
    PRESENT_INTERVAL,
    PLAIN_METHOD,
    Field::new(
        "search.max_units",
        "Most units",
        Kind::Count(UNITS),
        Default("50"),
        "Every number of units up to this is tried.",
    ),
    MIN_RELIABILITY,
    SEED,
];

#[derive(Debug, Clone)]
pub struct Plan {
    pub problem: Problem,
    pub searches: bool,
    /// Without it, the present interval is taken with the best number of units.
    pub present_units: Option<usize>,
    pub present_interval: Option<Interval>,
    pub seed: u64,
}

fn read_law(inputs: &Inputs, table: &str) -> Result<Law> {
    let get = |name: &str| inputs.get::<f64>(&format!("{table}.{name}"));
    Ok(match inputs.choice(&format!("{table}.model"))? {
        Model::Power => Law::Power { p0: get("p0")?, p1: get("p1")? },
        Model::Arrhenius => Law::Arrhenius { g0: get("g0")?, g1: get("g1")? },
        Model::Eyring => Law::Eyring { e0: get("e0")?, e1: get("e1")? },
    })
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let laws = inputs
        .items("unit")
        .iter()
        .map(|unit| read_law(inputs, &format!("{unit}.law")))
        .collect::<Result<Vec<Law>>>()?;
    let problem = Problem {
        load: inputs.get("load")?,
        units: if laws.is_empty() {
            Units::Identical(read_law(inputs, "law")?)
        } else {
            Units::Distinct(laws)
        },
        costs: Costs {
            unit: inputs.get("cost.unit")?,
            failure: inputs.get("cost.failure")?,
            inspection: inputs.get("cost.inspection")?,
        },
        required: inputs.get("required")?,
        max_units: inputs.get("search.max_units")?,
        min_reliability: inputs.optional(MIN_RELIABILITY.key),
    };
    problem.validate()?;
    let searches = inputs.choice::<PlainMethod>(PLAIN_METHOD.key)? == PlainMethod::Direct;
    let stated: Option<usize> = inputs.optional("at.units");
    let present_interval = common::read_present_interval(inputs).or(stated.map(|_| Interval::Never));
    let present_units = problem.fixed_units().or(stated);
    present_units.map_or(Ok(()), |units| problem.validate_units(units))?;
    match (searches, present_units, present_interval) {
        (true, ..) => problem.validate_search()?,
        (false, None, _) => return Err(common::nothing_to_evaluate("at.units")),
        (false, _, None) => return Err(common::nothing_to_evaluate(PRESENT_INTERVAL.key)),
        _ => {}
    }
    Ok(Plan { problem, searches, present_units, present_interval, seed: common::read_seed(inputs) })
}

/// Scales the law so that a unit has the fitted rate under the load that it carries today.
pub fn adopt(inputs: &Inputs, selected: &str, life: Life) -> Result<Vec<Setting>> {
    let plan = read(inputs)?;
    let units = inputs.items("unit");
    let unit = units.iter().find(|unit| selected.starts_with(&format!("{unit}."))).or(units.first());
    let table = unit.map_or("law".to_owned(), |unit| format!("{unit}.law"));
    let law = read_law(inputs, &table)?;
    let shift = common::constant_rate(life)?.ln()
        - law.ln_rate(plan.problem.load / plan.present_units.unwrap_or(1) as f64);
    let (name, value) = match law {
        Law::Power { p0, .. } => ("p0", p0 * shift.exp()),
        Law::Arrhenius { g0, .. } => ("g0", g0 + shift),
        Law::Eyring { e0, .. } => ("e0", e0 + shift),
    };
    Ok(vec![setting(&format!("{table}.{name}"), value)])
}
