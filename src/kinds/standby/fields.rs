//! The keys of a standby study.

use strum::{VariantArray, VariantNames};

use crate::engine::standby::catalogue::check_size;
use crate::engine::standby::problem::{COPIES, MAX_SUBSYSTEMS, STATES};
use crate::engine::standby::{Design, Part, Problem, Redundancy, Subsystem, Target};
use crate::error::{Error, Result};
use crate::life::Life;
use crate::numeric::range::{Counts, Range};
use crate::search::Settings;
use crate::study::common::{self, SEED};
use crate::study::document::{Inputs, Setting};
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Present, Search, System};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{AMOUNT, Dimension, GOAL, RATE, TIME, ValueType};
use crate::study::tuning::{self, COOLING, STEERING, STEPS, TEMPERATURE};
use crate::text::figures::literal;
use crate::text::words::words;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Method {
    Exact,
    Annealing,
    Tempering,
    Descent,
    TwoStage,
    Greedy,
    None,
}

impl Method {
    pub fn is_by_moves(self) -> bool {
        matches!(self, Self::Annealing | Self::Tempering | Self::Descent)
    }
}

const RELIABILITY: ValueType = ValueType::Number(Dimension::Share, Range::NONZERO_PROBABILITY);
const NUMBERS: Counts = Counts(0, COPIES.1);

pub const FIELDS: &[Field] = &[
    Field::new(
        Constraints,
        "limits.*",
        "Limit: {}",
        AMOUNT,
        Optional("100"),
        "The most that units and relays together may use of this resource.",
    )
    .common(),
    Field::new(
        System,
        "redundancy",
        "Redundancy",
        ValueType::Choice(words::<Redundancy>()),
        Default("cold"),
        "cold spares rest until a relay switches them in; active ones run.",
    )
    .common(),
    Field::new(
        System,
        "mixing",
        "Mix parts",
        ValueType::Flag,
        Default("false"),
        "Whether an active subsystem may hold several part types.",
    ),
    Field::new(
        Constraints,
        "target.reliability",
        "Target",
        GOAL,
        Optional("0.98"),
        "Reach this with the least of one resource. Empty maximises reliability.",
    )
    .common(),
    Field::new(
        Constraints,
        "target.minimize",
        "Minimise",
        ValueType::Text,
        Optional(""),
        "The resource to minimise for the target. Empty takes the first.",
    ),
    Field::new(
        Search,
        "search.method",
        "Search",
        ValueType::Choice(words::<Method>()),
        Default("exact"),
        "exact proves its optimum; greedy and two-stage are the paper's.",
    )
    .common(),
    COOLING,
    TEMPERATURE,
    STEPS,
    STEERING,
    Field::new(
        Present,
        "at.units",
        "Your units",
        ValueType::List(COPIES),
        Optional(""),
        "The units that each subsystem has now, like 3,3,4.",
    )
    .common(),
    Field::new(
        Present,
        "at.relays",
        "Your relays",
        ValueType::List(NUMBERS),
        Optional(""),
        "The relays that each has now. Empty means one each.",
    ),
    Field::new(
        Present,
        "at.parts",
        "Your parts",
        ValueType::Rows(NUMBERS),
        Optional(""),
        "The units of each part type, like 2,0 1,1. Empty takes the first type.",
    ),
    Field::new(
        Constraints,
        "relay_limits.*",
        "Relay limit: {}",
        AMOUNT,
        Optional("10"),
        "The most that the relays alone may use of this resource.",
    ),
    Field::new(
        System,
        "mission_time",
        "Mission time",
        TIME,
        Optional("1000"),
        "Turns a part's failure rate into its reliability.",
    ),
    Field::new(
        Search,
        "search.max_units",
        "Most units",
        ValueType::Count(COPIES),
        Default("8"),
        "The most units in one subsystem.",
    ),
    Field::new(
        Search,
        "search.max_relays",
        "Most relays",
        ValueType::Count(COPIES),
        Default("8"),
        "The most relays in one subsystem.",
    ),
    Field::new(
        Search,
        "search.max_states",
        "Most states",
        ValueType::Count(STATES),
        Default("300000"),
        "Past this many partial designs, exact stops with a proven gap.",
    ),
    SEED,
];

pub const SUBSYSTEM: &[Field] = &[
    Field::new(
        System,
        "subsystem.#.name",
        "Name",
        ValueType::Text,
        Optional(""),
        "The subsystem's name in reports.",
    ),
    Field::new(
        System,
        "subsystem.#.parts.#.name",
        "Part",
        ValueType::Text,
        Optional(""),
        "The part type's name in reports.",
    ),
    Field::new(
        System,
        "subsystem.#.parts.#.reliability",
        "Reliability",
        RELIABILITY,
        Required("0.9"),
        "One unit's chance of lasting the mission (P).",
    )
    .instead_of("rate"),
    Field::new(
        System,
        "subsystem.#.parts.#.rate",
        "Rate",
        RATE,
        Optional("0.0001"),
        "One unit's failure rate, in place of its reliability.",
    )
    .instead_of("reliability"),
    Field::new(
        System,
        "subsystem.#.parts.#.uses.*",
        "{}",
        AMOUNT,
        Optional("1"),
        "What one unit uses of this resource.",
    ),
    Field::new(
        System,
        "subsystem.#.relay.reliability",
        "Relay",
        RELIABILITY,
        Optional("0.9"),
        "One relay's chance of making a switch-over (r). Empty is a perfect switch.",
    ),
    Field::new(
        System,
        "subsystem.#.relay.uses.*",
        "Relay {}",
        AMOUNT,
        Optional("1"),
        "What one relay uses of this resource.",
    ),
];

#[derive(Debug, Clone)]
pub struct Plan {
    pub problem: Problem,
    pub method: Method,
    pub tuning: Settings,
    pub present: Option<Design>,
    pub mission_time: Option<f64>,
    pub is_mission_idle: bool,
}

fn read_part(inputs: &Inputs, key: &str) -> Result<Part> {
    let cumulative_hazard = match inputs.optional::<f64>(&format!("{key}.rate")) {
        Some(rate) => rate * inputs.get::<f64>("mission_time")?,
        None => 0.0 - inputs.get::<f64>(&format!("{key}.reliability"))?.ln(),
    };
    Ok(Part {
        cumulative_hazard,
        uses: inputs.named_numbers(&format!("{key}.uses")),
        name: inputs.optional(&format!("{key}.name")),
    })
}

fn read_subsystem(inputs: &Inputs, key: &str, place: usize) -> Result<Subsystem> {
    let relay = format!("{key}.relay");
    let has_relay = inputs.has(&format!("{relay}.reliability"))
        || !inputs.named_numbers(&format!("{relay}.uses")).is_empty();
    Ok(Subsystem {
        name: inputs.optional(&format!("{key}.name")).unwrap_or(place.to_string()),
        parts: inputs
            .items(&format!("{key}.parts"))
            .iter()
            .map(|part| read_part(inputs, part))
            .collect::<Result<_>>()?,
        relay: has_relay.then(|| read_part(inputs, &relay)).transpose()?,
    })
}

fn read_present(inputs: &Inputs, problem: &Problem) -> Result<Option<Design>> {
    let units: Option<Vec<usize>> = inputs.optional("at.units");
    let listed: Option<Vec<Vec<usize>>> = inputs.optional("at.parts");
    let of_first_type = |(place, &count): (usize, &usize)| {
        let types = problem.subsystems.get(place).map_or(1, |subsystem| subsystem.parts.len());
        (0..types).map(|part| if part == 0 { count } else { 0 }).collect()
    };
    let Some(parts) =
        listed.or(units.as_ref().map(|units| units.iter().enumerate().map(of_first_type).collect()))
    else {
        return if inputs.has("at.relays") {
            Err(Error::at_key("at.relays", "give at.units first"))
        } else {
            Ok(None)
        };
    };
    let one_each = || {
        problem.subsystems.iter().map(|subsystem| usize::from(problem.relay(subsystem).is_some())).collect()
    };
    let design = Design { parts, relays: inputs.optional("at.relays").unwrap_or_else(one_each) };
    problem.validate_design(&design)?;
    if units.is_some_and(|units| units != design.units()) {
        return Err(Error::at_key(
            "at.units",
            "these are not the sums of at.parts; correct them or leave them out",
        ));
    }
    Ok(Some(design))
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let keys = inputs.items("subsystem");
    let subsystems =
        keys.iter().zip(1..).take(MAX_SUBSYSTEMS + 1).map(|(key, place)| read_subsystem(inputs, key, place));
    let mut problem = Problem {
        subsystems: subsystems.collect::<Result<_>>()?,
        limits: inputs.named_numbers("limits"),
        relay_limits: inputs.named_numbers("relay_limits"),
        redundancy: inputs.choice("redundancy")?,
        mixing: inputs.get("mixing")?,
        target: None,
        max_units: inputs.get("search.max_units")?,
        max_relays: inputs.get("search.max_relays")?,
        max_states: inputs.get("search.max_states")?,
    };
    let minimize =
        inputs.optional("target.minimize").or(problem.resources().into_iter().next()).unwrap_or_default();
    problem.target =
        inputs.optional("target.reliability").map(|reliability| Target { reliability, minimize });
    problem.validate()?;
    let method = inputs.choice("search.method")?;
    let present = read_present(inputs, &problem)?;
    match method {
        Method::None if present.is_none() => return Err(common::nothing_to_evaluate("at.units")),
        Method::None => {}
        _ => check_size(&problem)?,
    }

    Ok(Plan {
        is_mission_idle: inputs.has("mission_time")
            && !inputs.is_starter("mission_time")
            && !inputs.entries().iter().any(|entry| entry.field.key.ends_with(".rate")),
        problem,
        method,
        tuning: tuning::read(inputs)?,
        present,
        mission_time: inputs.optional("mission_time"),
    })
}

/// Gives the fitted life to the part last selected in the table, or else to the first.
pub fn apply_fit(inputs: &Inputs, selected: &str, life: Life) -> Result<Vec<Setting>> {
    let parts: Vec<&String> = inputs
        .items("subsystem")
        .iter()
        .flat_map(|subsystem| inputs.items(&format!("{subsystem}.parts")))
        .collect();
    let within =
        |part: &&&String, depth: usize| part.split('.').take(depth).eq(selected.split('.').take(depth));
    let part = parts
        .iter()
        .find(|part| within(part, 4))
        .or(parts.iter().find(|part| within(part, 2)))
        .or(parts.first());
    let part = part.ok_or_else(|| Error::input("the study has no part to take the life"))?;
    let mission = inputs
        .optional::<f64>("mission_time")
        .ok_or_else(|| Error::input("set the mission time first; it turns a life into a reliability"))?;
    Ok(vec![match life.constant_rate() {
        Some(rate) => Setting::fitted(&format!("{part}.rate"), rate),
        None => {
            Setting::new(format!("{part}.reliability"), literal((-life.cumulative_hazard(mission)).exp()))
        }
    }])
}

pub static SCHEMA: Schema = Schema {
    kind: "standby",
    field_groups: &[SUBSYSTEM, FIELDS],
    lists: &[List {
        key: "subsystem",
        label: "Subsystems",
        help: "The subsystems in series, with their part types and relays.",
        starter: &[("name", "new"), ("parts.1.reliability", "0.9")],
    }],
};

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    let is_active = || inputs.typed("redundancy") == Some("active");
    let has_no_relays = || {
        is_active() || !inputs.entries().iter().any(|entry| entry.field.key.starts_with("subsystem.#.relay."))
    };
    match key {
        "mixing" => !is_active(),
        "target.minimize" => !inputs.has("target.reliability"),
        "search.max_states" => inputs.typed("search.method") != Some("exact"),
        "search.max_units" => common::only_evaluates(inputs),
        "search.max_relays" | "at.relays" => has_no_relays(),
        _ if key.starts_with("relay_limits.") => has_no_relays(),
        _ => key.starts_with("subsystem.") && key.contains(".relay.") && is_active(),
    }
}
