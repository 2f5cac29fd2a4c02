//! The probability of each sequence.

use crate::engine::system::sequences::{Conditions, Paths};
use crate::error::Result;
use crate::kinds::system::paths::{EventTrees, Path};
use crate::kinds::system::plan::Plan;
use crate::search::Monitor;
use crate::text::names::same_name;

/// Bounds this close are the value.
const CLOSED: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Sequence {
    pub initiator: String,
    pub name: String,
    /// Places among the paths.
    pub paths: Vec<usize>,
    /// Lower and upper.
    pub bounds: [f64; 2],
}

pub struct Solved {
    pub plan: Plan,
    pub paths: Vec<Path>,
    pub compiled: Paths,
    /// Of each component, at the mission's end.
    pub chances: Vec<f64>,
    /// Of each path, without its factor.
    pub bounds: Vec<[f64; 2]>,
    /// The likeliest first.
    pub sequences: Vec<Sequence>,
    /// A place among the sequences.
    pub main: usize,
}

/// None where only bounds are known.
pub fn value([low, high]: [f64; 2]) -> Option<f64> {
    (high - low <= CLOSED * high).then_some(0.5 * (low + high))
}

fn sequences(paths: &[Path], bounds: &[[f64; 2]]) -> Vec<Sequence> {
    let mut all = Vec::<Sequence>::new();
    for (place, path) in paths.iter().enumerate() {
        let known = all.iter().position(|own| own.initiator == path.initiator && own.name == path.sequence);
        let own = known.unwrap_or_else(|| {
            all.push(Sequence {
                initiator: path.initiator.clone(),
                name: path.sequence.clone(),
                paths: Vec::new(),
                bounds: [0.0; 2],
            });
            all.len() - 1
        });
        all[own].paths.push(place);
        all[own].bounds = [0, 1].map(|side| all[own].bounds[side] + path.factor * bounds[place][side]);
    }
    all.sort_by(|a, b| b.bounds[1].total_cmp(&a.bounds[1]));
    all
}

impl Sequence {
    /// Whether it is never reached with everything working.
    pub fn needs_failure(&self, paths: &[Path]) -> bool {
        let fewest = paths
            .iter()
            .filter(|path| path.initiator == self.initiator)
            .map(|path| path.conditions.failed.len())
            .min()
            .unwrap_or(0);
        // A failure that all paths share is the initiating event's own.
        let is_success = |path: &Path| {
            path.conditions.failed.len() == fewest
                && (fewest == 0
                    || paths.iter().filter(|other| other.initiator == self.initiator).all(|other| {
                        path.conditions.failed.iter().all(|item| other.conditions.failed.contains(item))
                    }))
        };
        !self.paths.iter().any(|&place| is_success(&paths[place]))
    }
}

pub fn solve(plan: Plan, EventTrees { paths, main }: EventTrees, monitor: &dyn Monitor) -> Result<Solved> {
    let conditions: Vec<Conditions> = paths.iter().map(|path| path.conditions.clone()).collect();
    let chances = plan.chances_at_end();
    let compiled =
        Paths::compile(&plan.system, &plan.structure, &conditions, &chances, plan.most_nodes, monitor)?;

    let bounds = compiled.probabilities(&chances, monitor)?;
    let sequences = sequences(&paths, &bounds);
    let is_main = |own: &Sequence| {
        main.as_ref().map_or_else(|| own.needs_failure(&paths), |name| same_name(name, &own.name))
    };
    let main = sequences.iter().position(is_main).unwrap_or(sequences.len() - 1);
    Ok(Solved { plan, paths, compiled, chances, bounds, sequences, main })
}
