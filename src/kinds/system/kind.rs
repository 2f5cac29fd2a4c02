//! The system study, as every front end meets it.

use super::inner::KindOf;
use super::plan::{self, Analysis, Plan};
use super::{bounded, event_tree, fields, open_psa, plant, qualitative, rearrange, solve, tree};
use crate::engine::system::compiled;
use crate::error::Result;
use crate::study::document::{FILE_LIMIT, Inputs};
use crate::study::example::{Example, example, starter};
use crate::study::items::{Fallback, ItemTable, PartsList};
use crate::study::kind::{Exchange, PartsTable, StudyKind, Written};
use crate::study::observer::Observer;
use crate::study::outline::Outliner;
use crate::study::solution::{Solution, Solve};
use crate::text::decode::Dialect;

const EXAMPLES: &[Example] = &[
    example!("trip-function", "The cheapest sensors, logic, valves and proof tests for SIL 3"),
    example!("remote-site", "A site whose generators, pumps and cameras are other studies"),
    example!("ring-main", "A network that feeds a plant by several ways"),
    example!("gas-plant", "Standby pumps, a crew and a spare rotor, chosen together"),
    example!(
        "overfill-trip",
        "A whole trip loop from its certificates, with partial strokes and spurious trips"
    ),
    example!("tank-leak", "An event tree: what follows a leak, and how often"),
];

static COMPONENTS: ItemTable = ItemTable {
    schema: &fields::SCHEMA,
    list: "component",
    names: "component,name,equipment,tag,asset,item",
    marks: &["repair_time", "test.interval", "unreliability", "units", "life.mtbf", "life.rate"],
    most: 20_000,
    quantity: |column| match (
        (column.has)("required") || (column.has)("standby.running"),
        column.heading == "units",
    ) {
        (true, true) => Ok("units"),
        (false, false) => Ok("count"),
        _ => Err(&[
            ["count", "every one is needed, as in a bill of materials"],
            ["units", "they are redundant; 1 is then required, unless a column headed Required says more"],
        ]),
    },
    history: None,
};

fn components_of(text: &str, dialect: &Dialect) -> Result<PartsList> {
    let list = COMPONENTS.parse(text, dialect)?;
    let names: toml_edit::Array = list.items.as_table().into_iter().flatten().map(|(name, _)| name).collect();
    let series = toml_edit::Table::from_iter([("series", toml_edit::value(names))]);
    let items = toml_edit::Table::from_iter([("all components", toml_edit::Item::Table(series))]);
    let note = "The study has no blocks, so the components are taken in series: each one is needed.";
    Ok(PartsList { fallback: Some(Fallback { list: "block", items, note }), ..list })
}

pub const fn kind(
    plan: fn(&Inputs) -> Result<Box<dyn Solve>>,
    write: fn(&Inputs, &dyn Observer) -> Result<Written>,
) -> StudyKind {
    StudyKind {
        schema: &fields::SCHEMA,
        title: "System",
        tab: "Trip function",
        source: "Rauzy (1993), New Algorithms for Fault Trees Analysis, and IEC 61508-6",
        examples: EXAMPLES,
        starters: &[
            starter!("whole-system", "How available is my whole system, and what should be redundant?"),
            starter!("duty-standby", "How available are a duty pump and a standby?"),
            starter!("trip-loop", "Which SIL does my trip loop reach?"),
        ],
        is_idle: fields::is_idle,
        plan,
        apply_fit: fields::apply_fit,
        is_minimally_repaired: |_, _| false,
        outline: Some(Outliner {
            list: "component",
            branches: tree::branches,
            rearrange: rearrange::rearrange,
        }),
        exchange: Some(Exchange {
            extension: "xml",
            signature: open_psa::SIGNATURE,
            read: open_psa::read,
            write,
        }),
        parts_table: Some(PartsTable {
            list: "component",
            limit: FILE_LIMIT,
            likeness: |text| COMPONENTS.likeness(text),
            parse: components_of,
            preview: |text, dialect| COMPONENTS.preview(text, dialect),
        }),
    }
}

pub fn plan(inputs: &Inputs, kind_of: KindOf) -> Result<Box<dyn Solve>> {
    Ok(Box::new(plan::read(inputs, kind_of)?))
}

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        let plan = self.with_studies(observer)?;
        match plan.analysis.clone() {
            Analysis::Plant(dependence) => return Ok(Box::new(plant::solve(plan, *dependence, observer)?)),
            Analysis::EventTrees(trees) => return Ok(Box::new(event_tree::solve(plan, trees, observer)?)),
            Analysis::Qualitative => return Ok(Box::new(qualitative::solve(plan, observer)?)),
            Analysis::System => {}
        }
        let formula = plan.structure.formula(&plan.system).0;
        Ok(match compiled::diagram(&formula, plan.most_nodes, observer)? {
            Some(diagram) => Box::new(solve::solve(plan, formula, diagram, observer)?),
            None => Box::new(bounded::solve(plan, &formula, observer)?),
        })
    }
}
