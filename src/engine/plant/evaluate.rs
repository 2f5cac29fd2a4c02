//! Choosing between the exact solution and the simulation.

use std::sync::Arc;

use strum::{VariantArray, VariantNames};

use super::estimate::{self, Goal, Settings, Simulated};
use super::exact::{self, Exact, Obstacle};
use super::figures::Figures;
use super::flow::{self, Network};
use super::problem::Plant;
use crate::error::{Error, Result};
use crate::search::Monitor;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Evaluator {
    Auto,
    Exact,
    Simulation,
}

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub evaluator: Evaluator,
    pub most_states: usize,
    pub simulation: Settings,
}

#[derive(Clone)]
pub enum Method {
    Exact(Arc<Exact>),
    Simulated {
        /// None where the user asked for it.
        obstacle: Option<Obstacle>,
        hits: usize,
        is_forced: bool,
    },
}

#[derive(Clone)]
pub struct Evaluated {
    pub plant: Plant,
    pub figures: Figures,
    pub method: Method,
}

impl Effort {
    pub fn precision(&self) -> f64 {
        if let Goal::Precision(goal) = self.simulation.goal { goal } else { 0.01 }
    }
}

/// What a plant passes with every unit sound, where that is less than its demand.
pub fn short_output(plant: &Plant) -> Option<f64> {
    let network = Network::of(plant);
    let output = network.whole(&network.outputs());
    (output.working > 0 && flow::loss(output, plant.demand) > 0.0).then_some(output.flow)
}

/// `seen` is given a simulation's estimate after each of its rounds.
pub fn evaluate(
    plant: Plant,
    effort: &Effort,
    monitor: &dyn Monitor,
    seen: &dyn Fn(&Simulated),
) -> Result<Evaluated> {
    let mut obstacle = None;
    if effort.evaluator != Evaluator::Simulation {
        monitor.progress("solving the Markov chains", 0.0);
        let widest = if effort.evaluator == Evaluator::Exact { 0.5 } else { effort.precision() };
        match exact::solve(&plant, effort.most_states, monitor)? {
            Ok(solved) if solved.figures.dropped <= widest * solved.figures.mean_unavailability.value => {
                return Ok(Evaluated {
                    plant,
                    figures: solved.figures,
                    method: Method::Exact(Arc::new(solved.exact)),
                });
            }
            other => obstacle = Some(other.err().unwrap_or(Obstacle::Size)),
        }
    }
    if let Some(obstacle) = obstacle.filter(|_| effort.evaluator == Evaluator::Exact) {
        let cause = format!(
            "there is no exact solution, because {}; use \"auto\" to simulate it",
            obstacle.describe(&plant)
        );
        return Err(Error::at_key("evaluator", cause));
    }
    let Simulated { figures, hits, is_forced, .. } =
        estimate::simulate(&plant, &effort.simulation, monitor, seen)?;
    Ok(Evaluated { plant, figures, method: Method::Simulated { obstacle, hits, is_forced } })
}
