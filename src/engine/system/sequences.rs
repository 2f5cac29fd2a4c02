//! The paths of event trees, on one decision diagram.
//!
//! One more event for each path selects it. With those at the top of the order, the paths share all nodes below,
//! and each one's probability is the slope in its selector.

use std::sync::Arc;

use super::compiled;
use super::logic::{Chance, Diagram, Formula, Gate, Literal, Pass, tighten};
use super::problem::System;
use super::structure::{Item, Structure};
use crate::error::Result;
use crate::search::{Monitor, Subtask};

/// What must have failed and what must work along a path.
#[derive(Debug, Clone, Default)]
pub struct Conditions {
    pub failed: Vec<Item>,
    pub working: Vec<Item>,
}

pub struct Paths {
    formula: Formula,
    /// When each path is taken.
    taken: Vec<Literal>,
    components: usize,
    /// None where it outgrows its limit.
    pub diagram: Option<Arc<Diagram>>,
    most_nodes: usize,
}

impl Paths {
    /// The structure's top must hold every item of the paths.
    pub fn compile(
        system: &System,
        structure: &Structure,
        paths: &[Conditions],
        chances: &[f64],
        most_nodes: usize,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let components = system.components.len();
        // Risk models switch whole branches with events of the chance 0 or 1, so those are folded away.
        let event = |place: usize| match chances[place] {
            0.0 => Literal::FALSE,
            1.0 => Literal::TRUE,
            _ => Formula::event(place),
        };
        let (mut formula, blocks) =
            structure.formula_in(Formula::with_selectors(components, paths.len()), system, event);
        let failure = |item: &Item| match *item {
            Item::Component(place) => event(place),
            Item::Block(place) => blocks[place],
        };
        let conjunction = |path: &Conditions| {
            formula.add(
                Gate::All,
                path.failed
                    .iter()
                    .map(failure)
                    .chain(path.working.iter().map(|item| !failure(item)))
                    .collect(),
            )
        };
        let taken: Vec<Literal> = paths.iter().map(conjunction).collect();
        let mut rest = Literal::FALSE;
        for (place, &own) in taken.iter().enumerate().rev() {
            let selector = Formula::event(components + place);
            let branches = vec![
                formula.add(Gate::All, vec![selector, own]),
                formula.add(Gate::All, vec![!selector, rest]),
            ];
            rest = formula.any(branches);
        }
        formula.top = rest;
        let diagram = compiled::diagram(&formula, most_nodes, monitor)?;
        Ok(Self { formula, taken, components, diagram, most_nodes })
    }

    /// The lower and upper bound of each path's probability, from the components' chances of being failed.
    /// They are equal where there is a diagram.
    pub fn probabilities(&self, chances: &[f64], monitor: &dyn Monitor) -> Result<Vec<[f64; 2]>> {
        let Some(diagram) = &self.diagram else {
            let chances = [chances, &vec![0.0; self.taken.len()]].concat();
            let alone = |(place, &top): (usize, &Literal)| {
                monitor.progress("bounding the sequences", place as f64 / self.taken.len() as f64);
                let mut formula = self.formula.clone();
                formula.top = top;
                let most_nodes = (self.most_nodes / self.taken.len()).max(self.most_nodes / 20);
                tighten(&formula, &chances, most_nodes, &Subtask::hidden(monitor), |_| {})
            };
            return self.taken.iter().enumerate().map(alone).collect();
        };
        let mut pass = Pass::<1>::new(diagram);
        pass.events()
            .iter_mut()
            .zip(chances)
            .for_each(|(event, &chance)| *event = Chance { down: [chance], up: [1.0 - chance] });
        pass.forward();
        Ok(pass.birnbaum()[self.components..].iter().map(|[slope]| [slope.clamp(0.0, 1.0); 2]).collect())
    }

    /// The likeliest cut sets of each path. None where they outgrow their budget.
    pub fn cut_sets(
        &self,
        chances: &[f64],
        limit: usize,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<Vec<Vec<usize>>>>> {
        let Some(diagram) = &self.diagram else { return Ok(None) };
        let found = compiled::cut_sets(&self.formula, diagram, monitor)?;
        let Some(cut_sets) = &*found else { return Ok(None) };
        let of_path = |path: usize| {
            let selector = self.components + path;
            let selected: Vec<f64> = chances
                .iter()
                .copied()
                .chain((0..self.taken.len()).map(|other| f64::from(other == path)))
                .collect();
            let mut sets = cut_sets.leading(&selected, limit);
            sets.retain_mut(|set| {
                set.pop() == Some(selector) && set.iter().all(|&event| selected[event] > 0.0)
            });
            sets
        };
        Ok(Some((0..self.taken.len()).map(of_path).collect()))
    }
}
