//! What a calling program can ask of a system.

use std::sync::Arc;

use super::compiled;
use super::evaluate::Figures;
use super::exact::{self, Objective};
use super::logic::{Diagram, MOST_NODES};
use super::problem::{Component, System};
use super::space::Space;
use super::structure::Structure;
use crate::error::Result;
use crate::search::NoMonitor;

/// The cheapest design that meets the target.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Optimum {
    /// The system's components, each with its chosen units and test interval.
    pub components: Vec<Component>,
    /// Its figures.
    pub figures: Figures,
}

impl System {
    fn compiled(&self) -> Result<(Structure, Arc<Diagram>)> {
        self.validate()?;
        let structure = Structure::of(self)?;
        let diagram = compiled::diagram(&structure.formula(self).0, MOST_NODES, &NoMonitor)?;
        Ok((structure, diagram.ok_or_else(|| compiled::too_large(MOST_NODES))?))
    }

    /// The figures of the system as it stands; see [`Figures`].
    ///
    /// # Errors
    /// A value out of range, an unknown member, a cycle, no clear top, or a diagram that is too large.
    pub fn evaluate(&self) -> Result<Figures> {
        let (structure, diagram) = self.compiled()?;
        self.figures(&self.components, &structure.is_used, &diagram, &NoMonitor)
    }

    /// Chooses from each component's choices, with proof, for the least
    /// Σ units·(unit cost + test cost·mission/T) + mission·(downtime cost·mean Q + failure cost·frequency).
    ///
    /// # Errors
    /// Those of [`Self::evaluate`], or a target that no design meets.
    pub fn optimise(&self) -> Result<Optimum> {
        let (structure, diagram) = self.compiled()?;
        let space = Space::new(self, &structure.is_used, &diagram, &NoMonitor)?;
        let found = exact::search(
            &space,
            Objective::TotalCost(self.target.unwrap_or(f64::INFINITY)),
            usize::MAX,
            &NoMonitor,
        );
        let components =
            space.components(&found.best.ok_or_else(|| exact::unreachable(&space, &NoMonitor))?.choices);
        Ok(Optimum {
            figures: self.figures(&components, &structure.is_used, &diagram, &NoMonitor)?,
            components,
        })
    }
}
