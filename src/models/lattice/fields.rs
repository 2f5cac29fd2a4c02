//! The keys of a lattice study.

use super::cycle::{Costs, Replace};
use super::evaluator::Evaluator;
use super::geometry::{Cell, Lattice, SIDE, Wrap};
use super::problem::{Evaluating, Plan, Problem};
use super::published;
use super::risk::Now;
use super::search::{Method, Preset, Searching};
use crate::numeric::range::Counts;
use crate::study::common::{self, COOLING, MIN_RELIABILITY, PRESENT_INTERVAL, SEED, TEMPERATURE};
use crate::study::field::Absence::{Default, Optional, Required};
use crate::study::field::{AMOUNT, DURATION, Field, Kind, TIME, Words};
use crate::study::inputs::Inputs;
use crate::text::figures::{count, joined};
use crate::{Error, Result};

const MAX_DESIGNS: usize = 32;
pub const FAILED: &str = "now.failed";
pub const HORIZON: &str = "now.horizon";

pub const SHAPE: &[Field] = &[
    Field::new(
        "size",
        "Size",
        Kind::Sides(SIDE),
        Required("5 × 5"),
        "Rows × columns of units (m, n), and layers if any.",
    ),
    Field::new(
        "block",
        "Failing block",
        Kind::Sides(SIDE),
        Required("3 × 3"),
        "The system is down when all units of one such block are (r, s).",
    ),
];

pub const POLICY: &[Field] = &[
    Field::new(
        "cost.failure",
        "Failure cost",
        AMOUNT,
        Required("100"),
        "Paid once each time the system fails (C0).",
    ),
    Field::new("cost.unit", "Unit cost", AMOUNT, Required("1"), "Paid for each unit replaced (C1)."),
    Field::new(
        "cost.preventive",
        "Visit cost",
        AMOUNT,
        Required("0.1"),
        "Paid once for each planned visit (C2).",
    ),
    PRESENT_INTERVAL,
    Field::new(
        "search.method",
        "Search",
        Kind::Choice(Method::WORDS),
        Default("direct"),
        "direct is instant and global; annealing and genetic can be watched.",
    ),
    Field::new(
        "search.preset",
        "Preset",
        Kind::Choice(Preset::WORDS),
        Default("tuned"),
        "published is the paper's search, with its noisy 100-cycle costs.",
    )
    .when("method", &["annealing", "genetic"]),
    COOLING,
    TEMPERATURE,
    SEED,
    MIN_RELIABILITY,
    Field::new(
        "replace",
        "Replace",
        Kind::Choice(Replace::WORDS),
        Default("failed"),
        "Which units are renewed at a visit or after a failure.",
    ),
    Field::new(
        "wrap",
        "Wrap",
        Kind::Choice(Wrap::WORDS),
        Default("none"),
        "Which ends touch: a ring or cylinder, or both for a torus.",
    ),
    Field::new(
        "evaluator",
        "Evaluator",
        Kind::Choice(Evaluator::WORDS),
        Default("auto"),
        "auto takes the quickest that is accurate, and says which.",
    ),
    Field::new(
        "search.samples",
        "Samples",
        Kind::Count(Counts(160, 1_000_000_000)),
        Optional("100000"),
        "Simulate this many lives, not until within 0.5%.",
    ),
    Field::new("design.#.block", "Block", Kind::Sides(SIDE), Required("2 × 2"), "A block to choose from."),
    Field::new(
        "design.#.unit_cost",
        "Unit cost",
        AMOUNT,
        Required("1"),
        "The cost of a unit good enough for that block.",
    ),
];

pub const NOW: &[Field] = &[
    Field::new(
        FAILED,
        "Down now",
        Kind::Rows(SIDE),
        Optional("1,1"),
        "Row,column of each failed unit. Or mark them in the lattice view.",
    ),
    Field::new(
        HORIZON,
        "Horizon",
        TIME,
        Optional("10"),
        "Gives the chance of failing within this time from now.",
    ),
    Field::new(
        "now.age",
        "Age now",
        DURATION,
        Optional("0"),
        "The age of the working units, if they wear. Empty means new.",
    ),
];

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let evaluating = Evaluating {
        evaluator: inputs.choice("evaluator")?,
        seed: common::read_seed(inputs),
        samples: inputs.optional("search.samples"),
    };
    let searching = Searching {
        method: inputs.choice("search.method")?,
        preset: inputs.choice("search.preset")?,
        cooling: inputs.get(COOLING.key)?,
        temperature: inputs.optional(TEMPERATURE.key),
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
        problem.validate(evaluating.evaluator).map(|()| problem)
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
    if candidates.is_empty() || searching.method == Method::None {
        candidates = vec![present];
    }
    if searching.is_published() && !(present.renews() && present.lattice.units() <= published::MAX_UNITS) {
        let cause = format!(
            "the published search takes at most {} units, and cycles that start as new",
            count(published::MAX_UNITS)
        );
        return Err(Error::at_key("search.preset", format!("{cause}; use \"tuned\"")));
    }
    let (present_interval, now) =
        (common::read_present_interval(inputs), read_now(inputs, &present.lattice)?);
    if searching.method == Method::None && present_interval.is_none() && now.is_none() {
        return Err(common::nothing_to_evaluate(PRESENT_INTERVAL.key));
    }
    Ok(Plan { present, present_interval, candidates, evaluating, searching, now })
}

fn read_now(inputs: &Inputs, lattice: &Lattice) -> Result<Option<Now>> {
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
    Ok(Some(Now { failed, horizon: inputs.get(HORIZON)?, age: inputs.optional("now.age").unwrap_or(0.0) }))
}
