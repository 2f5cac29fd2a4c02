//! The keys of a standby study.

use super::annealing::Cooling;
use super::catalogue::check_size;
use super::problem::{COPIES, Design, MAX_SUBSYSTEMS, Part, Problem, Redundancy, STATES, Subsystem, Target};
use crate::life::Life;
use crate::numeric::range::{Counts, Range};
use crate::study::common::{self, COOLING, SEED, Setting, TEMPERATURE, setting};
use crate::study::field::Absence::{Default, Optional, Required};
use crate::study::field::{AMOUNT, Dimension, Field, GOAL, Kind, RATE, TIME, Words, words};
use crate::study::inputs::Inputs;
use crate::text::figures::literal;
use crate::{Error, Result};

words! {
    pub enum Method { Exact = "exact", Annealing = "annealing", TwoStage = "two-stage", Greedy = "greedy", None = "none" }
}

const RELIABILITY: Kind = Kind::Number(Dimension::Share, Range::NONZERO_PROBABILITY);
const NUMBERS: Counts = Counts(0, COPIES.1);

pub const FIELDS: &[Field] = &[
    Field::new(
        "limits.*",
        "Limit: {}",
        AMOUNT,
        Optional("100"),
        "The most that units and relays together may use of this resource.",
    ),
    Field::new(
        "redundancy",
        "Redundancy",
        Kind::Choice(Redundancy::WORDS),
        Default("cold"),
        "cold spares rest until a relay switches them in; active ones run.",
    ),
    Field::new(
        "mixing",
        "Mix parts",
        Kind::Flag,
        Default("false"),
        "Whether an active subsystem may hold several part types.",
    ),
    Field::new(
        "target.reliability",
        "Target",
        GOAL,
        Optional("0.98"),
        "Reach this with the least of one resource. Empty maximises reliability.",
    ),
    Field::new(
        "target.minimize",
        "Spend least",
        Kind::Text,
        Optional(""),
        "The resource to minimise for the target. Empty takes the first.",
    ),
    Field::new(
        "search.method",
        "Search",
        Kind::Choice(Method::WORDS),
        Default("exact"),
        "exact proves its optimum; greedy and two-stage are the paper's.",
    ),
    COOLING,
    TEMPERATURE,
    Field::new(
        "at.units",
        "Your units",
        Kind::List(COPIES),
        Optional(""),
        "The units that each subsystem has now, like 3,3,4.",
    ),
    Field::new(
        "at.relays",
        "Your relays",
        Kind::List(NUMBERS),
        Optional(""),
        "The relays that each has now. Empty means one each.",
    ),
    Field::new(
        "at.parts",
        "Your parts",
        Kind::Rows(NUMBERS),
        Optional(""),
        "The units of each part type, like 2,0 1,1. Empty takes the first type.",
    ),
    Field::new(
        "relay_limits.*",
        "Relay limit: {}",
        AMOUNT,
        Optional("10"),
        "The most that the relays alone may use of this resource.",
    ),
    Field::new(
        "mission_time",
        "Mission time",
        TIME,
        Optional("1000"),
        "Turns a part's failure rate into its reliability.",
    ),
    Field::new(
        "search.max_units",
        "Most units",
        Kind::Count(COPIES),
        Default("8"),
        "The most units in one subsystem.",
    ),
    Field::new(
        "search.max_relays",
        "Most relays",
        Kind::Count(COPIES),
        Default("8"),
        "The most relays in one subsystem.",
    ),
    Field::new(
        "search.max_states",
        "Most states",
        Kind::Count(STATES),
        Default("300000"),
        "Past this many partial designs, exact stops with a proven gap.",
    ),
    SEED,
];

pub const SUBSYSTEM: &[Field] = &[
    Field::new("subsystem.#.name", "Name", Kind::Text, Optional(""), "The subsystem's name in reports."),
    Field::new(
        "subsystem.#.parts.#.name",
        "Part",
        Kind::Text,
        Optional(""),
        "The part type's name in reports.",
    ),
    Field::new(
        "subsystem.#.parts.#.reliability",
        "Reliability",
        RELIABILITY,
        Required("0.9"),
        "One unit's chance of lasting the mission (P).",
    )
    .instead_of("rate"),
    Field::new(
        "subsystem.#.parts.#.rate",
        "Rate",
        RATE,
        Optional("0.0001"),
        "One unit's failure rate, in place of its reliability.",
    )
    .instead_of("reliability"),
    Field::new(
        "subsystem.#.parts.#.uses.*",
        "{}",
        AMOUNT,
        Optional("1"),
        "What one unit uses of this resource.",
    ),
    Field::new(
        "subsystem.#.relay.reliability",
        "Relay",
        RELIABILITY,
        Optional("0.9"),
        "One relay's chance of making a switch-over (r). Empty is a perfect switch.",
    ),
    Field::new(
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
    pub cooling: Cooling,
    pub present: Option<Design>,
}

fn read_part(inputs: &Inputs, key: &str) -> Result<Part> {
    let hazard = match inputs.optional::<f64>(&format!("{key}.rate")) {
        Some(rate) => rate * inputs.get::<f64>("mission_time")?,
        None => 0.0 - inputs.get::<f64>(&format!("{key}.reliability"))?.ln(),
    };
    Ok(Part {
        hazard,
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
    let (units, listed): (Option<Vec<usize>>, Option<Vec<Vec<usize>>>) =
        (inputs.optional("at.units"), inputs.optional("at.parts"));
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
    let (method, present) = (inputs.choice("search.method")?, read_present(inputs, &problem)?);
    match method {
        Method::None if present.is_none() => return Err(common::nothing_to_evaluate("at.units")),
        Method::None => {}
        _ => check_size(&problem)?,
    }
    let cooling = Cooling {
        rate: inputs.get(COOLING.key)?,
        start: inputs.optional(TEMPERATURE.key),
        seed: common::read_seed(inputs),
    };
    Ok(Plan { problem, method, cooling, present })
}

/// Gives the fitted life to the part last selected in the table, or else to the first.
pub fn adopt(inputs: &Inputs, selected: &str, life: Life) -> Result<Vec<Setting>> {
    let parts: Vec<String> = inputs
        .items("subsystem")
        .iter()
        .flat_map(|subsystem| inputs.items(&format!("{subsystem}.parts")))
        .collect();
    let within =
        |part: &&String, depth: usize| part.split('.').take(depth).eq(selected.split('.').take(depth));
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
        Some(rate) => setting(&format!("{part}.rate"), rate),
        None => (format!("{part}.reliability"), literal((-life.cumulative_hazard(mission)).exp())),
    }])
}
