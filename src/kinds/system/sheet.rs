//! What a safety function's verification sheet has: the share of each subsystem and component.

use super::solve::{Policy, Solved, diagram_of};
use crate::engine::system::structure::{Item, Structure};
use crate::engine::system::{Component, Model, Rule, System};
use crate::error::Result;
use crate::search::{Monitor, Subtask};
use crate::study::report::{Datum, Table};
use crate::text::calendar::every;
use crate::text::figures::{percent, significant};

/// More than these make a fault tree, not a safety function's sensors, logic and final elements.
const MOST_SUBSYSTEMS: usize = 12;
const MOST_COMPONENTS: usize = 100;

/// The Fussell–Vesely importance of each component: for the PFH, where that is the measure.
pub fn shares(solved: &Solved, monitor: &dyn Monitor) -> Result<Vec<f64>> {
    let Policy { components, figures, pfh, .. } = solved.answer();
    let plan = &solved.plan;
    let Some(pfh) = *pfh else { return Ok(figures.importance.iter().map(|own| own.share).collect()) };
    let share = |place: usize| {
        if components.len() > MOST_COMPONENTS || pfh == 0.0 {
            return Ok(0.0);
        }
        let mut others = components.clone();
        others[place] = Component::new("", Model::Fixed(0.0));
        Ok((1.0
            - plan.system.pfh(
                &others,
                &plan.structure.is_used,
                &solved.diagram,
                &Subtask::hidden(monitor),
            )? / pfh)
            .max(0.0))
    };
    (0..components.len()).map(share).collect()
}

/// The members of a top that is a series, each worked out by itself.
pub fn subsystems(solved: &Solved, monitor: &dyn Monitor) -> Result<Option<Table>> {
    let plan = &solved.plan;
    let answer = solved.answer();
    let monitor = &Subtask::hidden(monitor);
    let Item::Block(top) = plan.structure.top else { return Ok(None) };
    let top_block = &plan.system.blocks[top];
    if top_block.rule != Rule::Series
        || top_block.members.len() > MOST_SUBSYSTEMS
        || answer.components.len() > MOST_COMPONENTS
    {
        return Ok(None);
    }
    let alone = |name: &String| {
        let system = System { top: Some(name.clone()), ..plan.system.clone() };
        let structure = Structure::of(&system)?;
        let diagram = diagram_of(plan, &system, &structure, monitor)?;
        match answer.pfh {
            Some(_) => system.pfh(&answer.components, &structure.is_used, &diagram, monitor),
            None => system.mean_unavailability(&answer.components, &structure.is_used, &diagram, monitor),
        }
    };
    let values = top_block.members.iter().map(alone).collect::<Result<Vec<f64>>>()?;
    let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let row = |((name, item), value): ((&String, &Item), f64)| {
        let component =
            if let Item::Component(place) = *item { Some(&answer.components[place]) } else { None };
        let voting = component.map(|one| format!("{}oo{}", one.required, one.units));
        let test = component.and_then(|one| one.test).map(|test| every(test.interval, solved.notation));
        let cells =
            [Some(name.clone()), voting, test, Some(significant(value, 3)), Some(percent(value / total))];
        cells.map(|cell| cell.map_or(Datum::Missing, Datum::Text)).into()
    };
    let rows = top_block.members.iter().zip(&plan.structure.members[top]).zip(values).map(row).collect();
    Ok(Some(Table::new(
        "",
        &["Subsystem", "Voting", "Proof test", if answer.pfh.is_some() { "PFH" } else { "PFDavg" }, "Share"],
        rows,
    )))
}
