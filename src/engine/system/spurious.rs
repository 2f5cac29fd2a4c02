//! The system whose outages are a safety function's spurious trips.

use super::problem::{Block, Component, Connective, Model, Rule, System, key_of};
use super::structure::Structure;
use crate::error::{Error, Result};
use crate::life::Life;

/// What needs k of n to work trips when k have failed safe, and so stays quiet while n − k + 1 have not.
fn quiet(required: usize, all: usize) -> usize {
    all + 1 - required
}

fn component(own: &Component) -> Component {
    if own.safe_rate == 0.0 {
        return Component::new(own.name.clone(), Model::Fixed(0.0));
    }
    Component {
        units: own.units,
        count: own.count,
        required: quiet(own.required, own.units),
        common_cause: own.common_cause,
        repair_time: own.repair_time.or(Some(0.0)),
        ..Component::new(own.name.clone(), Model::Life(Life::Exponential { rate: own.safe_rate }))
    }
}

fn block(own: &Block) -> Result<Block> {
    let rule = match own.rule {
        Rule::Series | Rule::Parallel | Rule::Gate(Connective::And | Connective::Or) => Rule::Series,
        Rule::Vote(required) => Rule::Vote(quiet(required, own.members.len())),
        Rule::Gate(Connective::AtLeast(failed @ 1..)) => Rule::Vote(failed),
        Rule::Gate(Connective::Constant(_)) => Rule::Gate(Connective::Constant(false)),
        _ => {
            let cause = "spurious trips (safe_rate) are defined for series, parallel and voting blocks, not for this one";
            return Err(Error::at_key(key_of("block", &own.name), cause));
        }
    };
    Ok(Block { rule, ..own.clone() })
}

/// With these components in the place of its own. None where nothing fails safe.
pub fn system(system: &System, components: &[Component], structure: &Structure) -> Result<Option<System>> {
    if !components.iter().zip(&structure.is_used).any(|(one, is_used)| *is_used && one.safe_rate > 0.0) {
        return Ok(None);
    }
    let mut blocks = system.blocks.clone();
    for &place in &structure.order {
        blocks[place] = block(&system.blocks[place])?;
    }
    Ok(Some(System {
        top: system.top.clone(),
        ..System::new(system.mission_time, components.iter().map(component).collect(), blocks)
    }))
}
