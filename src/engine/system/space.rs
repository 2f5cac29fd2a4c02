//! The designs that a search chooses among, with every option's curve on one mesh.

use std::array::from_fn;

use rayon::prelude::*;

use super::evaluate::{MOST_IN_LANES, groups};
use super::group::Group;
use super::logic::{Chance, Diagram, Pass};
use super::mesh::{self, POINTS, Piece, TOLERANCE, Values, dot};
use super::problem::{Component, System};
use crate::error::{Error, Result};
use crate::search::Monitor;

/// Options times pieces of the mesh: about 1 GB.
const MOST_TABULATED: usize = 2_500_000;

/// One option on one piece.
#[derive(Clone, Copy)]
pub(super) struct OptionValues {
    pub chance: Chance<POINTS>,
    pub flow: Values,
}

impl OptionValues {
    fn of(group: &Group, piece: Piece) -> Self {
        let states = piece.moments().map(|moment| group.at(moment));
        Self {
            chance: Chance { down: states.map(|state| state.down), up: states.map(|state| state.up) },
            flow: states.map(|state| state.flow),
        }
    }
}

pub struct Choice {
    pub component: Component,
    pub cost: f64,
    pub(super) curve: Vec<OptionValues>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// Each component's option.
    pub choices: Vec<usize>,
    /// Of its units and tests alone.
    pub own_cost: f64,
    pub total_cost: f64,
    pub unavailability: f64,
}

pub struct Space<'a> {
    pub system: &'a System,
    pub(super) diagram: &'a Diagram,
    /// For each component.
    pub options: Vec<Vec<Choice>>,
    /// For each piece, as shares of the mission.
    pub(super) weights: Vec<Values>,
}

/// How many designs there are.
pub fn size(system: &System, is_used: &[bool]) -> f64 {
    system
        .components
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| **is_used)
        .map(|(one, _)| one.options().len() as f64)
        .product()
}

impl<'a> Space<'a> {
    pub fn new(
        system: &'a System,
        is_used: &[bool],
        diagram: &'a Diagram,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let mission = system.mission_time;
        let too_large = |what: &str| {
            Error::at_key("search.method", format!("{what}; offer fewer choices, or set this to \"none\""))
        };
        if diagram.size() >= MOST_IN_LANES {
            return Err(too_large("a search takes a diagram of up to 200,000 nodes"));
        }
        let options = |(one, &is_used): (&Component, &bool)| {
            let options = if is_used { one.options() } else { vec![one.clone()] };
            let groups = groups(&options, &vec![is_used; options.len()], mission);
            options
                .into_iter()
                .zip(groups)
                .map(|(one, group)| (if is_used { one.cost(mission) } else { 0.0 }, one, group))
                .collect::<Vec<_>>()
        };
        let options: Vec<_> = system.components.par_iter().zip(is_used).map(options).collect();
        let all = || options.iter().flatten().map(|(.., group)| group);
        let first = mesh::pieces(all(), mission);
        let mut pieces = Vec::new();
        let mut curves = vec![Vec::new(); all().count()];
        if first.len() * curves.len() > MOST_TABULATED {
            return Err(too_large("the choices and their tests are more than a search can tabulate"));
        }
        // The mesh is refined for the sum of all options, squared too as redundancy does.
        let sample = |piece: Piece| {
            let lanes: Vec<OptionValues> = all().map(|group| OptionValues::of(group, piece)).collect();
            let sum = |of: fn(&OptionValues) -> &Values| -> Values {
                from_fn(|point| lanes.iter().map(|one| of(one)[point]).sum())
            };
            ([sum(|one| &one.chance.down).map(|sum| sum * (1.0 + sum)), sum(|one| &one.flow)], lanes)
        };
        let error = all().map(|group| group.accuracy().error()).fold(TOLERANCE, f64::max).min(1e-5);
        mesh::refine(&first, error, monitor, sample, |piece, _, lanes| {
            pieces.push(piece);
            curves.iter_mut().zip(lanes).for_each(|(curve, lanes)| curve.push(lanes));
        })?;
        let mut curves = curves.into_iter();
        let options = options
            .into_iter()
            .map(|own| {
                own.into_iter()
                    .zip(&mut curves)
                    .map(|((cost, component, _), curve)| Choice { component, cost, curve })
                    .collect()
            })
            .collect();
        Ok(Self {
            system,
            diagram,
            options,
            weights: pieces.into_iter().map(|piece| piece.weights().map(|weight| weight / mission)).collect(),
        })
    }

    fn chosen<'b>(&'b self, choices: &'b [usize]) -> impl Iterator<Item = &'b Choice> {
        self.options.iter().zip(choices).map(|(options, &choice)| &options[choice])
    }

    pub fn components(&self, choices: &[usize]) -> Vec<Component> {
        self.chosen(choices).map(|choice| choice.component.clone()).collect()
    }

    pub fn assess(&self, choices: Vec<usize>) -> Design {
        let mut pass = Pass::<POINTS>::new(self.diagram);
        let mut means = [0.0; 2];
        for (piece, weights) in self.weights.iter().enumerate() {
            pass.events()
                .iter_mut()
                .zip(self.chosen(&choices))
                .for_each(|(event, choice)| *event = choice.curve[piece].chance);
            means[0] += dot(weights, &pass.forward().down);
            if self.system.failure_cost > 0.0 {
                means[1] += pass
                    .birnbaum()
                    .iter()
                    .zip(self.chosen(&choices))
                    .map(|(slope, choice)| {
                        dot(&from_fn(|point| weights[point] * slope[point]), &choice.curve[piece].flow)
                    })
                    .sum::<f64>();
            }
        }
        let own_cost = self.chosen(&choices).map(|choice| choice.cost).sum();
        Design {
            choices,
            own_cost,
            total_cost: self.system.total_cost(own_cost, means),
            unavailability: means[0],
        }
    }
}
