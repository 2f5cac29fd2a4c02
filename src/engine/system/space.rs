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

/// The most that breaking ties adds to a design, as a share of the least cost of anything.
const TIE_BREAK: f64 = 1e-6;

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
    /// A cost too small to matter, which gives a tie to the fewest units and then the fewest tests.
    pub(super) tie: f64,
    pub(super) curve: Vec<OptionValues>,
    /// The frequency of its dangerous failures on each piece, where there is a target for the PFH.
    dangerous: Vec<Values>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// Each component's option.
    pub choices: Vec<usize>,
    /// Of its units and tests alone.
    pub own_cost: f64,
    pub total_cost: f64,
    pub unavailability: f64,
    /// 0 unless it has a target.
    pub pfh: f64,
    pub(super) tie: f64,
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
        let costs = options
            .iter()
            .flatten()
            .map(|(cost, ..)| *cost)
            .chain([system.downtime_cost * mission * 1e-9, system.failure_cost * 1e-4]);
        let least_cost = costs.filter(|cost| *cost > 0.0).reduce(f64::min).unwrap_or(1.0);
        let most = |of: &dyn Fn(&Component) -> f64| -> f64 {
            options.iter().map(|own| own.iter().map(|(_, one, _)| of(one)).fold(0.0, f64::max)).sum()
        };
        let most_units = most(&|one| one.units as f64);
        let most_tests = most(&|one| one.tests_made(mission)) + 1.0;
        let tie = |one: &Component| {
            TIE_BREAK * least_cost * (one.units as f64 + one.tests_made(mission) / most_tests) / most_units
        };
        let dangerous = |group: Group| {
            let group = group.for_pfh();
            let wanted = pieces.iter().filter(|_| system.pfh_target().is_some());
            wanted.map(|piece| OptionValues::of(&group, *piece).flow).collect()
        };
        let mut curves = curves.into_iter();
        let options = options
            .into_iter()
            .map(|own| {
                own.into_iter()
                    .zip(&mut curves)
                    .map(|((cost, component, group), curve)| Choice {
                        tie: tie(&component),
                        component,
                        cost,
                        curve,
                        dangerous: dangerous(group),
                    })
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
        let mut pfh = 0.0;
        for (piece, weights) in self.weights.iter().enumerate() {
            pass.events()
                .iter_mut()
                .zip(self.chosen(&choices))
                .for_each(|(event, choice)| *event = choice.curve[piece].chance);
            means[0] += dot(weights, &pass.forward().down);
            if self.system.failure_cost > 0.0 || self.system.pfh_target().is_some() {
                for (slope, choice) in pass.birnbaum().iter().zip(self.chosen(&choices)) {
                    let weights = from_fn(|point| weights[point] * slope[point]);
                    means[1] += dot(&weights, &choice.curve[piece].flow);
                    pfh += choice.dangerous.get(piece).map_or(0.0, |flow| dot(&weights, flow));
                }
            }
        }
        let tie = self.chosen(&choices).map(|choice| choice.tie).sum();
        let own_cost = self.chosen(&choices).map(|choice| choice.cost).sum();
        Design {
            choices,
            own_cost,
            total_cost: self.system.total_cost(own_cost, means),
            unavailability: means[0],
            pfh,
            tie,
        }
    }
}
