//! A system's diagram and cut sets, remembered for as long as its structure stays the same.

use std::sync::Arc;

use super::logic::{CutSets, Diagram, Formula, compile};
use crate::error::{Error, Result};
use crate::search::Monitor;
use crate::search::cache::Cache;
use crate::text::figures::count;

static DIAGRAMS: Cache<(Formula, usize), Option<Arc<Diagram>>> = Cache::new(4);
static CUT_SETS: Cache<Formula, Option<CutSets>> = Cache::new(2);

/// None where it outgrows `most_nodes`.
pub fn diagram(formula: &Formula, most_nodes: usize, monitor: &dyn Monitor) -> Result<Option<Arc<Diagram>>> {
    let found = DIAGRAMS.get_or_compute((formula.clone(), most_nodes), monitor, |monitor| {
        Ok(compile(formula, most_nodes, monitor)?.map(Arc::new))
    })?;
    Ok((*found).clone())
}

pub fn too_large(most_nodes: usize) -> Error {
    Error::at_key(
        "search.max_nodes",
        format!("the decision diagram is larger than the limit of {} nodes", count(most_nodes)),
    )
}

/// None where finding them outgrows its budget.
pub fn cut_sets(formula: &Formula, diagram: &Diagram, monitor: &dyn Monitor) -> Result<Arc<Option<CutSets>>> {
    CUT_SETS.get_or_compute(formula.clone(), monitor, |monitor| CutSets::of(diagram, monitor))
}
