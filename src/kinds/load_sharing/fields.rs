//! The keys of a load-sharing study.

use strum::{VariantArray, VariantNames};

use crate::engine::load_sharing::law::{COEFFICIENT, EXPONENT};
use crate::engine::load_sharing::problem::UNITS;
use crate::engine::load_sharing::{Costs, Law, Problem, Units};
use crate::error::{Error, Result};
use crate::life::Life;
use crate::numeric::range::Range;
use crate::search::Interval;
use crate::study::common::{self, MIN_RELIABILITY, PLAIN_METHOD, PRESENT_INTERVAL, PlainMethod, SEED};
use crate::study::document::{Inputs, Setting};
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Cost, Present, Search, System, UnitLife};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{COST_RATE, Dimension, MONEY, RATE, TIME, ValueType};
use crate::text::words::words;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Model {
    Power,
    Arrhenius,
    Eyring,
}

const ANY: ValueType = ValueType::Number(Dimension::Plain, COEFFICIENT);

pub const LOAD: &[Field] = &[
    Field::new(
        System,
        "load",
        "Load",
        ValueType::Number(Dimension::Plain, Range::POSITIVE),
        Required("1"),
        "The total load (L), shared equally by the working units.",
    ),
    Field::new(
        System,
        "required",
        "Units required",
        ValueType::Count(UNITS),
        Default("1"),
        "The system works while at least this many do (k).",
    )
    .common(),
];

pub const LAW: [Field; 9] = [
    Field::new(
        UnitLife,
        "law.model",
        "Law",
        ValueType::Choice(words::<Model>()),
        Default("power"),
        "How a unit's failure rate follows its load l.",
    ),
    Field::new(
        UnitLife,
        "law.p0",
        "Base rate",
        RATE,
        Required("0.1"),
        "p0 in p0·l^p1: the rate under a load of 1.",
    )
    .when("model", &["power"])
    .instead_of("mtbf"),
    Field::new(
        UnitLife,
        "law.mtbf",
        "Unit MTBF",
        TIME,
        Optional("10000"),
        "The data sheet's mean life at the rated load, in place of p0.",
    )
    .when("model", &["power"])
    .instead_of("p0"),
    Field::new(
        UnitLife,
        "law.rated_load",
        "Rated load",
        ValueType::Number(Dimension::Plain, Range::POSITIVE),
        Required("1"),
        "The load on one unit that its MTBF holds for.",
    )
    .when("model", &["power"]),
    Field::new(
        UnitLife,
        "law.p1",
        "Load exponent",
        ValueType::Number(Dimension::Plain, EXPONENT),
        Required("0.1"),
        "p1 in p0·l^p1. At 0 the load does not matter.",
    )
    .when("model", &["power"]),
    Field::new(UnitLife, "law.g0", "Log base rate", ANY, Required("-3"), "g0 in exp(g0 + g1·l).")
        .when("model", &["arrhenius"]),
    Field::new(UnitLife, "law.g1", "Load slope", ANY, Required("0.3"), "g1 in exp(g0 + g1·l).")
        .when("model", &["arrhenius"]),
    Field::new(UnitLife, "law.e0", "Log scale", ANY, Required("-3"), "e0 in l·exp(e0 - e1/l).")
        .when("model", &["eyring"]),
    Field::new(UnitLife, "law.e1", "Load constant", ANY, Required("0.05"), "e1 in l·exp(e0 - e1/l).")
        .when("model", &["eyring"]),
];

pub const UNIT_LAW: [Field; 9] = [
    LAW[0].at("unit.#.law.model"),
    LAW[1].at("unit.#.law.p0"),
    LAW[2].at("unit.#.law.mtbf"),
    LAW[3].at("unit.#.law.rated_load"),
    LAW[4].at("unit.#.law.p1"),
    LAW[5].at("unit.#.law.g0"),
    LAW[6].at("unit.#.law.g1"),
    LAW[7].at("unit.#.law.e0"),
    LAW[8].at("unit.#.law.e1"),
];

pub const POLICY: &[Field] = &[
    Field::new(Cost, "cost.unit", "Unit cost", MONEY, Required("1"), "Paid for each unit replaced (C1)."),
    Field::new(
        Cost,
        "cost.failure",
        "Failure cost",
        MONEY,
        Required("5"),
        "Paid once each time the system fails (C2).",
    ),
    Field::new(
        Cost,
        "cost.inspection",
        "Inspection cost",
        MONEY,
        Required("0.5"),
        "Paid for each inspection (C3).",
    ),
    Field::new(
        Cost,
        "cost.owning",
        "Owning cost",
        COST_RATE,
        Default("0"),
        "Capital, room and upkeep of each unit. Without it, spare units are free.",
    )
    .common(),
    Field::new(
        Present,
        "at.units",
        "Your units",
        ValueType::Count(UNITS),
        Optional("2"),
        "The number of units that you have now.",
    )
    .common(),
    PRESENT_INTERVAL,
    PLAIN_METHOD,
    Field::new(
        Search,
        "search.max_units",
        "Most units",
        ValueType::Count(UNITS),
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

fn is_from_data_sheet(inputs: &Inputs, table: &str) -> bool {
    let has = |name: &str| inputs.has(&format!("{table}.{name}"));
    has("mtbf") || (has("rated_load") && !has("p0"))
}

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    let are_distinct = !inputs.items("unit").is_empty();
    match key {
        _ if are_distinct && key.starts_with("law.") => true,
        "at.units" => are_distinct,
        "search.max_units" => are_distinct || common::only_evaluates(inputs),
        "search.min_reliability" => common::only_evaluates(inputs),
        _ => key.strip_suffix(".rated_load").is_some_and(|table| !is_from_data_sheet(inputs, table)),
    }
}

fn read_law(inputs: &Inputs, table: &str) -> Result<Law> {
    let get = |name: &str| inputs.get::<f64>(&format!("{table}.{name}"));
    Ok(match inputs.choice(&format!("{table}.model"))? {
        Model::Power if is_from_data_sheet(inputs, table) => {
            let p0 = get("rated_load")?.powf(-get("p1")?) / get("mtbf")?;
            if !Range::POSITIVE.contains(p0) {
                return Err(Error::at_key(
                    format!("{table}.rated_load"),
                    "with this exponent the rates are too extreme; give the loads in a unit nearer to 1",
                ));
            }
            Law::Power { p0, p1: get("p1")? }
        }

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
        owning: inputs.get("cost.owning")?,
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
pub fn apply_fit(inputs: &Inputs, selected: &str, life: Life) -> Result<Vec<Setting>> {
    let plan = read(inputs)?;
    let units = inputs.items("unit");
    let unit = units.iter().find(|unit| selected.starts_with(&format!("{unit}."))).or(units.first());
    let table = unit.map_or("law".to_owned(), |unit| format!("{unit}.law"));
    let law = read_law(inputs, &table)?;
    let shift = common::constant_rate(life)?.ln()
        - law.ln_rate(plan.problem.load / plan.present_units.unwrap_or(1) as f64);
    let (name, value) = match law {
        Law::Power { .. } if is_from_data_sheet(inputs, &table) => {
            ("mtbf", inputs.get::<f64>(&format!("{table}.mtbf"))? / shift.exp())
        }
        Law::Power { p0, .. } => ("p0", p0 * shift.exp()),
        Law::Arrhenius { g0, .. } => ("g0", g0 + shift),
        Law::Eyring { e0, .. } => ("e0", e0 + shift),
    };
    Ok(vec![Setting::fitted(&format!("{table}.{name}"), value)])
}

pub static SCHEMA: Schema = Schema {
    kind: "load-sharing",
    field_groups: &[LOAD, &LAW, POLICY, &UNIT_LAW],
    lists: &[List {
        key: "unit",
        label: "Distinct units",
        help: "Units that each have their own law. They fix the number of units.",
        starter: &[("law.model", "power"), ("law.p0", "0.1"), ("law.p1", "0.1")],
    }],
};
