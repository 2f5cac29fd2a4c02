//! The keys of a system study.

use super::plant_fields::{self, CREWS, PLANT, SERVICE, SPARES, is_used};
use super::safety_fields::{CERTIFIED, PATH, SAFETY};
use crate::engine::system::logic::MOST_NODES;
use crate::engine::system::problem::{COUNT, UNITS};
use crate::error::Result;
use crate::life::Life;
use crate::numeric::range::{Counts, Range};
pub use crate::study::common::name_of;
use crate::study::common::{self, LIFE, SEED};
use crate::study::document::{Inputs, Setting};
use crate::study::schema::declaration::{FLEET, List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{
    Choices, Constraints, Cost, Search, State, System, UnitLife, Upkeep,
};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::keys;
use crate::study::schema::value_type::{
    COST_RATE, DURATION, Dimension, GOAL, MONEY, PROBABILITY, TIME, ValueType,
};
use crate::study::tuning::{COOLING, STEERING, STEPS, TEMPERATURE};

pub const GATES: &[&str] =
    &["and", "or", "atleast", "cardinality", "not", "nand", "nor", "xor", "iff", "imply", "true", "false"];
const MEMBERS: Counts = Counts(0, 20_000);
/// The keys of which a component has one, beside a life.
pub const MODELS: [&str; 3] = ["unreliability", "study", "formula"];
/// The keys of which a block has one.
pub const RULES: [&str; 5] = ["series", "parallel", "vote", "network", "gate"];

const COMPONENT: &[Field] = &[
    Field::new(
        System,
        "component.*.units",
        "Units",
        ValueType::Count(UNITS),
        Default("1"),
        "The number of like units.",
    )
    .common(),
    Field::new(
        System,
        "component.*.required",
        "Required",
        ValueType::Count(UNITS),
        Default("1"),
        "The component works while this many units do.",
    )
    .common()
    .headed("needed,units required,required units"),
    Field::new(
        System,
        "component.*.count",
        "Count",
        ValueType::Count(COUNT),
        Default("1"),
        "So many of this component in series, as a bill of materials lists them. Each is needed.",
    ),
    Field::new(
        System,
        "component.*.common_cause",
        "Common cause",
        PROBABILITY,
        Default("0"),
        "The share of a unit's failures that fail all units at once (the β factor).",
    )
    .common(),
    Field::new(
        System,
        "component.*.common_cause_revealed",
        "Common cause, detected",
        PROBABILITY,
        Optional("0.05"),
        "The common-cause share of the failures that diagnostics detect (βD), if it differs from β.",
    ),
    Field::new(System, "component.*.label", "Label", ValueType::Text, Optional(""), "What it is, in words."),
    Field::new(
        UnitLife,
        "component.*.unreliability",
        "Unreliability",
        PROBABILITY,
        Optional("0.01"),
        "A fixed chance that one unit is failed.",
    ),
    Field::new(
        UnitLife,
        "component.*.study",
        "Study",
        ValueType::Study,
        Optional(""),
        "An open study's name, a file's path, an example, or a study as a table.",
    ),
    Field::new(
        UnitLife,
        "component.*.formula",
        "Formula",
        ValueType::Formula,
        Optional(""),
        "The chance of being failed, from Open-PSA functions, parameters and the time t.",
    ),
    LIFE[0].at("component.*.life.distribution"),
    Field { requirement: Required("1e-5"), ..LIFE[1].at("component.*.life.rate") },
    LIFE[2].at("component.*.life.mtbf"),
    LIFE[3].at("component.*.life.shape"),
    Field { requirement: Required("100000"), ..LIFE[4].at("component.*.life.scale") },
    LIFE[5].at("component.*.life.location"),
    LIFE[6].at("component.*.life.mu"),
    LIFE[7].at("component.*.life.sigma"),
    Field::new(
        Upkeep,
        "component.*.test.interval",
        "Proof test",
        TIME,
        Optional("8760"),
        "The time between proof tests. A hidden failure stays until the next one.",
    )
    .common(),
    Field::new(
        Upkeep,
        "component.*.repair_time",
        "Repair time",
        DURATION,
        Optional("8"),
        "The mean time of a repair. Without a test, failures then show at once.",
    )
    .common()
    .headed("mttr=h,mean time to repair=h,mdt=h"),
    Field::new(
        Upkeep,
        "component.*.diagnostics",
        "Diagnostics",
        PROBABILITY,
        Default("0"),
        "Diagnostic coverage (DC): the share of failures that show at once.",
    )
    .common(),
    Field::new(
        Upkeep,
        "component.*.test.coverage",
        "Test coverage",
        PROBABILITY,
        Default("1"),
        "The share of hidden failures that a test can find.",
    ),
    Field::new(
        Upkeep,
        "component.*.test.first",
        "First test",
        DURATION,
        Optional("1000"),
        "When the first test falls, if not after one interval.",
    ),
    Field::new(
        Upkeep,
        "component.*.test.stagger",
        "Staggered",
        ValueType::Flag,
        Default("false"),
        "Tests the units in turn, evenly spread over the interval.",
    ),
    Field::new(Cost, "component.*.cost.unit", "Unit cost", MONEY, Default("0"), "Paid once for each unit.")
        .common(),
    Field::new(
        Cost,
        "component.*.cost.test",
        "Test cost",
        MONEY,
        Default("0"),
        "Paid for each test of each unit.",
    )
    .common(),
    Field::new(
        Choices,
        "component.*.choose.units",
        "Units",
        ValueType::List(UNITS),
        Optional("1,2,3"),
        "The numbers of units that the search may choose.",
    )
    .common(),
    Field::new(
        Choices,
        "component.*.choose.interval",
        "Intervals",
        ValueType::Numbers(Dimension::Time, Range::POSITIVE),
        Optional("4380, 8760, 17520"),
        "The test intervals that the search may choose.",
    )
    .common(),
];

const BLOCK: &[Field] = &[
    Field::new(
        System,
        "block.*.series",
        "In series",
        ValueType::Names,
        Optional(""),
        "Works while all of these do.",
    ),
    Field::new(
        System,
        "block.*.parallel",
        "In parallel",
        ValueType::Names,
        Optional(""),
        "Works while one of these does.",
    ),
    Field::new(
        System,
        "block.*.vote",
        "Voting",
        ValueType::Names,
        Optional(""),
        "Works while enough of these do.",
    ),
    Field::new(
        System,
        "block.*.required",
        "Required",
        ValueType::Count(MEMBERS),
        Required("2"),
        "How many of a vote's members must work.",
    ),
    Field::new(
        System,
        "block.*.network",
        "Links",
        ValueType::Links,
        Optional(""),
        "Works while working links join in to out. In a form: in, x, pump; x, out, valve.",
    ),
    Field::new(
        System,
        "block.*.gate",
        "Gate",
        ValueType::Choice(GATES),
        Optional("or"),
        "A fault tree's gate, which says when the block has failed.",
    ),
    Field::new(System, "block.*.inputs", "Inputs", ValueType::Names, Optional(""), "The gate's inputs."),
    Field::new(
        System,
        "block.*.min",
        "At least",
        ValueType::Count(MEMBERS),
        Required("2"),
        "How many inputs must have failed.",
    )
    .when("gate", &["atleast", "cardinality"]),
    Field::new(
        System,
        "block.*.max",
        "At most",
        ValueType::Count(MEMBERS),
        Required("2"),
        "How many inputs may have failed.",
    )
    .when("gate", &["cardinality"]),
    Field::new(System, "block.*.label", "Label", ValueType::Text, Optional(""), "What it is, in words."),
];

const WHOLE: &[Field] = &[
    Field::new(
        System,
        "mission_time",
        "Mission",
        TIME,
        Optional("8760"),
        "The time over which the means are taken. Left empty: a year, or the longest test interval if that is longer.",
    )
    .common(),
    Field::new(
        System,
        "top",
        "Top",
        ValueType::Text,
        Optional(""),
        "The block that is the system. Leave it empty if only one block is in no other.",
    ),
    Field::new(
        System,
        "fault_trees",
        "Fault trees",
        ValueType::Names,
        Optional(""),
        "The names of an Open-PSA model's fault trees. The top may be written with one of them, as in TREE.GATE.",
    ),
    Field::new(
        System,
        "parameter.*.value",
        "Value",
        ValueType::Number(Dimension::Plain, Range::closed(-1e30, 1e30)),
        Optional("1"),
        "A number that formulas share.",
    )
    .instead_of("formula"),
    Field::new(
        System,
        "parameter.*.formula",
        "Formula",
        ValueType::Formula,
        Optional(""),
        "Or a formula that they share.").instead_of("value"),
Field::new(System, "parameter.*.deviate", "Distribution", ValueType::Formula, Optional(""), "How uncertain the value is, as in lognormal(1e-3, 3, 0.95) or beta(0.5, 250). Its mean is scaled to the value."),
    Field::new(
        Cost,
        "cost.downtime",
        "Downtime cost",
        COST_RATE,
        Default("0"),
        "Paid for each hour that the system is down.",
    )
    .common(),
    Field::new(Cost, "cost.failure", "Outage cost", MONEY, Default("0"), "Paid each time that the system goes down.")
        .common(),
    Field::new(
        Constraints,
        "target.mean_unavailability",
        "Target",
        GOAL,
        Optional("0.001"),
        "The highest mean unavailability, or PFDavg, that a design may have.",
    )
    .common(),
    Field::new(
        State,
        "now.failed",
        "Down now",
        ValueType::Names,
        Optional(""),
        "The components that are down. x marks one in the diagram.",
    ),
    Field::new(
        Search,
        "search.method",
        "Search",
        ValueType::Choice(&["exact", "annealing", "tempering", "descent", "none"]),
        Default("exact"),
        "exact proves the best design. Left unset, annealing takes over past 1e14 designs.",
    )
    .common(),
    COOLING,
    TEMPERATURE, STEPS, STEERING, SEED,
    Field::new(
        Search,
        "search.max_nodes",
        "Most nodes",
        ValueType::Count(Counts(1000, 60_000_000)),
        Default("22000000"),
        "Past this size of decision diagram, bounds are given. The default needs under 2 GB.",
    ),
    Field::new(
        Search,
        "cut_sets.limit",
        "Cut sets listed",
        ValueType::Count(Counts(0, 10_000)),
        Default("20"),
        "How many of the likeliest to list. 0 skips them and their count."),
Field::new(Search, "cut_sets.only", "Cut sets only", ValueType::Flag, Default("false"), "Lists the cut sets and no probabilities, so that components need no data."),
];

const _: () = assert!(MOST_NODES == 22_000_000, "search.max_nodes states this default");

pub static SCHEMA: Schema = Schema {
    kind: "system",
    field_groups: &[COMPONENT, SERVICE, BLOCK, WHOLE, SAFETY, PLANT, PATH],
    lists: &[
        List {
            key: "component",
            label: "Components",
            help: "Enter opens the outline, in which to add, group, move and edit them.",
            starter: &[("life.rate", "1e-5")],
        },
        List { key: "block", label: "Blocks", help: "They are edited in the outline.", starter: &[] },
        List {
            key: "parameter",
            label: "Parameters",
            help: "The numbers and formulas that components' formulas share.",
            starter: &[],
        },
        CREWS,
        SPARES,
        List {
            key: "path",
            label: "Event tree paths",
            help: "Each way from an initiating event to a sequence.",
            starter: &[],
        },
    ],
};

/// The item that a key lies in, and the rest of the key.
fn split(key: &str) -> Option<(&str, &str)> {
    let rest = keys::split_first(keys::split_first(key).1?).1?;
    Some((&key[..key.len() - rest.len() - 1], rest))
}

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    let has_choices = || inputs.entries().iter().any(|entry| entry.field.section == Choices);
    let list = keys::split_first(key).0;
    let (item, rest) = split(key).unwrap_or(("", ""));
    let has = |name: &str| inputs.has(&format!("{item}.{name}"));
    let has_no_life = || MODELS.into_iter().any(has);
    let is_certified = || CERTIFIED.into_iter().any(has);
    let is_tested = || has("test.interval") || has("choose.interval");
    let is_single = || inputs.given(&format!("{item}.units")).unwrap_or(1usize) == 1 && !has("choose.units");
    match (list, rest) {
        _ if key == "block" => true,
        _ if key == FLEET => !inputs.items("path").is_empty() && !inputs.has("top"),
        _ if inputs.has(key) => false,
        _ if key == "fault_trees" => true,
        _ if key == "crew" || key == "spare" => {
            inputs.items(key).is_empty() && !is_used(inputs, &format!("component.*.{key}"))
        }
        _ if key == "demand" || key == "target.production_availability" => {
            !is_used(inputs, "component.*.capacity")
        }
        _ if key == "target.pfh" => inputs.typed("demand_mode") != Some("high"),
        _ if key == "demand_mode" => {
            !["component.*.test.interval", "component.*.choose.interval", "component.*.certificate.du_fit"]
                .iter()
                .any(|key| is_used(inputs, key))
        }
        _ if key == "sequence" => inputs.items("path").is_empty(),
        ("cost" | "target" | "now", _) => !inputs.items("path").is_empty() && !inputs.has("top"),
        ("simulation", _) => !plant_fields::is_plant(inputs),
        ("crew", "size") => has("choose.size"),
        ("spare", "stock") => has("choose.stock"),
        ("component", _) if rest.starts_with("life.") => {
            has_no_life() || is_certified() || inputs.given("cut_sets.only") == Some(true)
        }
        ("component", _) if rest.starts_with("standby.") => is_single() || has_no_life(),
        ("component", _) if rest.starts_with("certificate.") => has_no_life(),
        ("component", "diagnostics" | "safe_rate") if is_certified() => true,
        ("component", "crew" | "spare" | "repair.distribution") => !has("repair_time"),
        ("component", "priority") => !has("crew"),
        ("component", "test.partial.interval") => !is_tested(),
        ("component", "test.partial.coverage") => !has("test.partial.interval"),
        ("search", _) => key != "search.max_nodes" && key != SEED.key && !has_choices(),
        ("component", "unreliability" | "study" | "formula")
        | ("block", "series" | "parallel" | "vote" | "network" | "gate") => true,
        ("component", "required" | "common_cause") => is_single(),
        ("component", "common_cause_revealed") => is_single() || has_no_life(),
        ("component", "test.stagger") => is_single() || !is_tested(),
        ("component", "test.coverage" | "test.first" | "cost.test" | "diagnostics") => !is_tested(),
        ("component", "test.interval" | "repair_time" | "choose.interval") => has_no_life(),

        ("block", "required") => !has("vote"),
        ("block", "inputs") => !has("gate"),
        _ => false,
    }
}

pub fn apply_fit(inputs: &Inputs, selected: &str, life: Life) -> Result<Vec<Setting>> {
    Ok(common::item_life_settings(
        common::selected_item(inputs, "component", selected)?,
        &[&MODELS[..], &CERTIFIED].concat(),
        life,
    ))
}
