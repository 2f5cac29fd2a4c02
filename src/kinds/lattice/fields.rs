//! The keys of a lattice study.

use crate::engine::lattice::evaluator::Evaluator;
use crate::engine::lattice::geometry::{Cell, SIDE};
use crate::engine::lattice::problem::EvaluationSettings;
use crate::engine::lattice::risk::CurrentState;
use crate::engine::lattice::search::{Method, Preset, SearchSettings};
use crate::engine::lattice::{Costs, Lattice, Problem, Replace, Wrap, published};
use crate::error::{Error, Result};
use crate::numeric::range::Counts;
use crate::search::Interval;
use crate::study::common::{self, MIN_RELIABILITY, PRESENT_INTERVAL, SEED};
use crate::study::document::Inputs;
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Cost, Search, State, System};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{DURATION, MONEY, TIME, ValueType};
use crate::study::tuning::{self, COOLING, STEERING, STEPS, TEMPERATURE};
use crate::text::figures::{count, joined};
use crate::text::words::words;

const MAX_DESIGNS: usize = 32;
pub const FAILED: &str = "now.failed";
pub const HORIZON: &str = "now.horizon";

pub const SHAPE: &[Field] = &[
    Field::new(
        System,
        "size",
        "Size",
        ValueType::Sides(SIDE),
        Required("5 × 5"),
        "Rows × columns of units (m, n), and layers if any.",
    ),
    Field::new(
        System,
        "block",
        "Failing block",
        ValueType::Sides(SIDE),
        Required("3 × 3"),
        "The system fails when all units in a block of this size have failed (r, s).",
    ),
];

pub const POLICY: &[Field] = &[
    Field::new(
        Cost,
        "cost.failure",
        "Failure cost",
        MONEY,
        Required("100"),
        "Paid once each time the system fails (C0).",
    ),
    Field::new(Cost, "cost.unit", "Unit cost", MONEY, Required("1"), "Paid for each unit replaced (C1)."),
    Field::new(
        Cost,
        "cost.preventive",
        "Planned cost",
        MONEY,
        Required("0.1"),
        "Paid once for each planned maintenance (C2).",
    ),
    PRESENT_INTERVAL,
    Field::new(
        Search,
        "search.method",
        "Search",
        ValueType::Choice(words::<Method>()),
        Default("direct"),
        "direct finds the best interval at once. You can watch annealing and genetic search for it.",
    )
    .common(),
    Field::new(
        Search,
        "search.preset",
        "Preset",
        ValueType::Choice(words::<Preset>()),
        Default("tuned"),
        "published repeats the paper's search, which estimates each cost from 100 simulated cycles.",
    )
    .when("method", &["annealing", "tempering", "descent", "genetic"]),
    COOLING,
    TEMPERATURE,
    STEPS,
    STEERING,
    SEED,
    MIN_RELIABILITY,
    Field::new(
        System,
        "replace",
        "Replace",
        ValueType::Choice(words::<Replace>()),
        Default("failed"),
        "Which units are replaced at planned maintenance or after a system failure.",
    ),
    Field::new(
        System,
        "wrap",
        "Wrap",
        ValueType::Choice(words::<Wrap>()),
        Default("none"),
        "Which ends touch: a ring or cylinder, or both for a torus.",
    ),
    Field::new(
        Search,
        "evaluator",
        "Evaluator",
        ValueType::Choice(words::<Evaluator>()),
        Default("auto"),
        "auto takes the quickest that is accurate, and says which.",
    ),
    Field::new(
        Search,
        "search.samples",
        "Samples",
        ValueType::Count(Counts(160, 1_000_000_000)),
        Optional("100000"),
        "How many lives to simulate. Left empty, it runs until the figures are within 0.5%.",
    ),
    Field::new(
        System,
        "design.#.block",
        "Block",
        ValueType::Sides(SIDE),
        Required("2 × 2"),
        "A block to choose from.",
    ),
    Field::new(
        System,
        "design.#.unit_cost",
        "Unit cost",
        MONEY,
        Required("1"),
        "The cost of a unit good enough for that block.",
    ),
];

pub const NOW: &[Field] = &[
    Field::new(
        State,
        FAILED,
        "Down now",
        ValueType::Rows(SIDE),
        Optional("1,1"),
        "Row,column of each failed unit. Or mark them in the lattice view.",
    ),
    Field::new(
        State,
        HORIZON,
        "Horizon",
        TIME,
        Optional("10"),
        "Gives the chance of failing within this time from now.",
    ),
    Field::new(
        State,
        "now.age",
        "Age now",
        DURATION,
        Optional("0"),
        "The age of the working units, if they wear. Empty means new.",
    ),
];

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let evaluation = EvaluationSettings {
        evaluator: inputs.choice("evaluator")?,
        seed: common::read_seed(inputs),
        samples: inputs.optional("search.samples"),
    };
    let search_settings = SearchSettings {
        method: inputs.choice("search.method")?,
        preset: inputs.choice("search.preset")?,
        tuning: tuning::read(inputs)?,
    };
    let problem = |block: &str, unit_cost: &str| {
        let lattice = Lattice::new(
            &inputs.get::<Vec<usize>>("size")?,
            &inputs.get::<Vec<usize>>(block)?,
            inputs.choice("wrap")?,
        );
        let problem = Problem {
            lattice: lattice.map_err(|error| error.renaming("block", block))?,
            life: common::read_life(inputs)?,
            costs: Costs {
                failure: inputs.get("cost.failure")?,
                unit: inputs.get(unit_cost)?,
                preventive: inputs.get("cost.preventive")?,
            },
            replace: inputs.choice("replace")?,
            min_reliability: inputs.optional(MIN_RELIABILITY.key),
        };
        problem.validate(evaluation.evaluator).map(|()| problem)
    };
    let designs = inputs.items("design");
    if designs.len() > MAX_DESIGNS {
        return Err(Error::at_key(
            "design",
            format!("there are {} designs; the limit is {MAX_DESIGNS}", count(designs.len())),
        ));
    }
    let designs =
        designs.iter().map(|design| problem(&format!("{design}.block"), &format!("{design}.unit_cost")));
    let mut candidates = designs.collect::<Result<Vec<Problem>>>()?;
    let present = match candidates.first() {
        Some(first) if !inputs.has("block") => *first,
        Some(_) if !inputs.has("cost.unit") => problem("block", "design.1.unit_cost")?,
        _ => problem("block", "cost.unit")?,
    };
    if candidates.is_empty() || search_settings.method == Method::None {
        candidates = vec![present];
    }
    if search_settings.is_published()
        && !(present.renews() && present.lattice.units() <= published::MAX_UNITS)
    {
        let cause = format!(
            "the published search takes at most {} units, and cycles that start as new",
            count(published::MAX_UNITS)
        );
        return Err(Error::at_key("search.preset", format!("{cause}; use \"tuned\"")));
    }
    let present_interval = common::read_present_interval(inputs);
    let now = read_current_state(inputs, &present.lattice)?;
    if search_settings.method == Method::None && present_interval.is_none() && now.is_none() {
        return Err(common::nothing_to_evaluate(PRESENT_INTERVAL.key));
    }
    Ok(Plan { present, present_interval, candidates, evaluation, search_settings, now })
}

fn read_current_state(inputs: &Inputs, lattice: &Lattice) -> Result<Option<CurrentState>> {
    let listed: Vec<Vec<usize>> = inputs.optional(FAILED).unwrap_or_default();
    if listed.is_empty() && !inputs.has(HORIZON) {
        return Ok(None);
    }
    let size = &lattice.size()[..lattice.dimensions];
    let cell = |places: &Vec<usize>| -> Result<Cell> {
        if places.len() != size.len() || places.iter().zip(size).any(|(place, side)| place > side) {
            let valid =
                format!("places run from {} to {}", joined(&vec![1; size.len()], ","), joined(size, ","));
            return Err(Error::at_key(
                FAILED,
                format!("there is no unit at {}; {valid}", joined(places, ",")),
            ));
        }
        Ok([0, 1, 2].map(|axis| places.get(axis).map_or(0, |place| place - 1)))
    };
    let mut failed = listed.iter().map(cell).collect::<Result<Vec<Cell>>>()?;
    failed.sort_unstable();
    failed.dedup();
    Ok(Some(CurrentState {
        failed,
        horizon: inputs.get(HORIZON)?,
        age: inputs.optional("now.age").unwrap_or(0.0),
    }))
}

/// Everything that a study file asks for.
#[derive(Debug, Clone)]
pub struct Plan {
    /// What the user has now.
    pub present: Problem,
    pub present_interval: Option<Interval>,
    /// What the search chooses from; never empty.
    pub candidates: Vec<Problem>,
    pub evaluation: EvaluationSettings,
    pub search_settings: SearchSettings,
    pub now: Option<CurrentState>,
}

pub static SCHEMA: Schema = Schema {
    kind: "lattice",
    field_groups: &[SHAPE, common::LIFE, POLICY, NOW],
    lists: &[List {
        key: "design",
        label: "Block choices",
        help: "Blocks to choose from, each with its own unit cost. They take the place of the failing block.",
        starter: &[("block", "2 × 2"), ("unit_cost", "1")],
    }],
};

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    let wears = || common::read_life(inputs).is_ok_and(|life| life.constant_rate().is_none());
    match key {
        "block" | "cost.unit" => {
            !(inputs.items("design").is_empty()
                || ["at.interval", FAILED, HORIZON].iter().any(|key| inputs.has(key)))
        }
        "search.samples" => matches!(inputs.typed("evaluator"), Some("exact" | "extrapolated")),
        "search.min_reliability" | "design" => common::only_evaluates(inputs),
        "now.age" => !wears() || !(inputs.has(FAILED) || inputs.has(HORIZON)),
        _ => {
            key.starts_with("design.")
                && common::only_evaluates(inputs)
                && inputs.has("block")
                && inputs.has("cost.unit")
        }
    }
}
