//! The keys of standby, crews, spares and capacities.

use crate::engine::plant::evaluate::Evaluator;
use crate::engine::system::problem::UNITS;
use crate::life;
use crate::numeric::range::{Counts, Range};
use crate::study::document::Inputs;
use crate::study::schema::declaration::List;
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Choices, Constraints, Cost, Search, System, Upkeep};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{COST_RATE, DURATION, Dimension, GOAL, MONEY, PROBABILITY, ValueType};
use crate::text::words::words;

const FLOW: ValueType = ValueType::Number(Dimension::Plain, Range::POSITIVE);
const MEMBERS: Counts = Counts(1, 1000);
const STOCK: Counts = Counts(0, 1000);
pub const STANDBY: [&str; 3] = ["standby.running", "standby.dormancy", "standby.start_failure"];

pub const SERVICE: &[Field] = &[
    Field::new(
        System,
        "component.*.standby.running",
        "Running",
        ValueType::Count(UNITS),
        Optional("1"),
        "How many units run, while the others wait as standby. With no standby key, all units run.",
    )
    .headed("duty,duty units"),
    Field::new(
        System,
        "component.*.standby.start_failure",
        "Fails to start",
        PROBABILITY,
        Optional("0.01"),
        "The chance that a standby unit fails when it is started.",
    )
    .headed("start failure,failure to start"),
    Field::new(
        System,
        "component.*.standby.dormancy",
        "Ageing in standby",
        PROBABILITY,
        Optional("0"),
        "How fast a waiting unit ages, against a running one: 0 is cold standby and 1 is hot.",
    )
    .headed("dormancy"),
    Field::new(
        System,
        "component.*.capacity",
        "Capacity",
        FLOW,
        Optional("1"),
        "What one running unit passes, in the unit of the demand. Left empty, it passes any amount.",
    ),
    Field::new(
        Upkeep,
        "component.*.crew",
        "Crew",
        ValueType::Text,
        Optional(""),
        "The name of the crew that repairs it. Left empty, a repair never waits for people.",
    )
    .headed("trade,craft"),
    Field::new(
        Upkeep,
        "component.*.priority",
        "Priority",
        ValueType::Number(Dimension::Plain, Range::closed(-1e6, 1e6)),
        Default("0"),
        "The crew takes the higher priority first, but finishes the repair in hand.",
    ),
    Field::new(
        Upkeep,
        "component.*.spare",
        "Spare",
        ValueType::Text,
        Optional(""),
        "The name of the spare that each repair uses up. Left empty, a repair never waits for a part.",
    )
    .headed("spare part"),
    Field::new(
        Upkeep,
        "component.*.repair.distribution",
        "Repair time is",
        ValueType::Choice(&["exponential", "fixed", "lognormal"]),
        Default("exponential"),
        "How repair times vary around their mean. Fixed and lognormal repairs are simulated.",
    ),
    Field::new(
        Upkeep,
        "component.*.repair.sigma",
        "Repair spread",
        ValueType::Number(Dimension::Plain, life::SIGMA),
        Required("0.5"),
        "The standard deviation of ln(repair time) (σ).",
    )
    .when("distribution", &["lognormal"]),
];

pub const PLANT: &[Field] = &[
    Field::new(
        System,
        "demand",
        "Demand",
        FLOW,
        Default("1"),
        "The full output of the plant, in the unit of the capacities.",
    )
    .common(),
    Field::new(
        Upkeep,
        "crew.*.size",
        "Size",
        ValueType::Count(MEMBERS),
        Required("1"),
        "How many repairs the crew can do at one time.",
    ),
    Field::new(
        Cost,
        "crew.*.cost",
        "Cost of a member",
        COST_RATE,
        Default("0"),
        "Paid for each member for every hour of the mission, at work or not.",
    )
    .common(),
    Field::new(
        Choices,
        "crew.*.choose.size",
        "Sizes",
        ValueType::List(MEMBERS),
        Optional("1,2,3"),
        "The sizes that the search may choose.",
    )
    .common(),
    Field::new(
        Upkeep,
        "spare.*.stock",
        "Stock",
        ValueType::Count(STOCK),
        Required("1"),
        "The spares on the shelf when none is on order. Each one used is ordered again at once.",
    ),
    Field::new(
        Upkeep,
        "spare.*.lead_time",
        "Lead time",
        DURATION,
        Required("720"),
        "The time from the order to the delivery.",
    ),
    Field::new(
        Upkeep,
        "spare.*.delivery.distribution",
        "Lead time is",
        ValueType::Choice(&["fixed", "exponential"]),
        Default("fixed"),
        "A fixed lead time is simulated. An exponential one can be solved exactly.",
    ),
    Field::new(Cost, "spare.*.cost", "Price", MONEY, Default("0"), "Paid once for each spare of the stock.")
        .common(),
    Field::new(
        Choices,
        "spare.*.choose.stock",
        "Stocks",
        ValueType::List(STOCK),
        Optional("0,1,2"),
        "The stocks that the search may choose.",
    )
    .common(),
    Field::new(
        Constraints,
        "target.production_availability",
        "Production target",
        GOAL,
        Optional("0.98"),
        "The least share of the demand that a design must deliver.",
    )
    .common(),
    Field::new(
        Search,
        "evaluator",
        "Evaluator",
        ValueType::Choice(words::<Evaluator>()),
        Default("auto"),
        "auto is exact where it can be, and else simulates.",
    ),
    Field::new(
        Search,
        "simulation.precision",
        "Precision",
        ValueType::Number(Dimension::Share, Range::closed(1e-4, 0.5)),
        Default("0.01"),
        "A simulation runs until its 95% intervals are within this share of the figures.",
    )
    .instead_of("runs"),
    Field::new(
        Search,
        "simulation.runs",
        "Missions",
        ValueType::Count(Counts(10, 100_000_000)),
        Optional("10000"),
        "How many missions to simulate, in place of a precision.",
    )
    .instead_of("precision"),
];

pub const CREWS: List = List {
    key: "crew",
    label: "Crews",
    help: "The people who repair. A component names its crew.",
    starter: &[("size", "1")],
};
pub const SPARES: List = List {
    key: "spare",
    label: "Spares",
    help: "The parts that repairs use up. A component names its spare.",
    starter: &[("stock", "1"), ("lead_time", "720")],
};

/// Whether any item has this key, such as `component.*.crew`.
pub fn is_used(inputs: &Inputs, pattern: &str) -> bool {
    inputs.entries().iter().any(|entry| entry.field.key == pattern)
}

/// Whether the study needs more than the formulas of independent components.
pub fn is_plant(inputs: &Inputs) -> bool {
    inputs.entries().iter().any(|entry| match entry.field.key {
        "evaluator" => entry.typed.eq_ignore_ascii_case("simulation"),
        "component.*.repair.distribution" => !entry.typed.eq_ignore_ascii_case("exponential"),
        "component.*.priority" | "component.*.repair.sigma" | "simulation.precision" | "simulation.runs" => {
            false
        }
        key => SERVICE.iter().chain(PLANT).any(|field| field.key == key),
    })
}
