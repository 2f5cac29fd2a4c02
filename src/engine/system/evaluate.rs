//! The figures of one design.

use std::array::from_fn;

use super::group::Group;
use super::logic::{Chance, Diagram, Pass};
use super::mesh::{self, POINTS, Piece, TOLERANCE, Values};
use super::mode::Mode;
use super::problem::{Component, Model, System};
use super::state::{Moment, State};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Monitor, Subtask};

pub(crate) const NO_FREQUENCY: &str =
    "a gate negates, or a formula gives a chance without saying how often it fails";

/// A larger diagram is passed one moment at a time, to save memory.
pub(super) const MOST_IN_LANES: usize = 200_000;

/// How much a component matters. Q is the mean unavailability; Q₁ and Q₀ are the same with it always and never failed.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Importance {
    /// Q₁ − Q₀.
    pub birnbaum: f64,
    /// 1 − Q₀/Q.
    pub share: f64,
    /// Q₁/Q.
    pub achievement: f64,
    /// Its own mean unavailability.
    pub unavailability: f64,
}

/// The figures of a system over its mission.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The chance of being down at the mission's end, before any test due then.
    pub unavailability: f64,
    /// The mean of that chance over the mission: PFDavg.
    pub mean_unavailability: f64,
    /// The mean frequency of outages: Σ Birnbaum·(a component's frequency of failing). NaN where a gate
    /// negates something that changes, since a repair can then cause an outage too.
    pub failure_frequency: f64,
    /// The mean time to failure, where nothing is repaired or tested and every life ends.
    pub mttf: Option<f64>,
    /// Of the units, their tests, the downtime and the outages.
    pub total_cost: f64,
    /// In the order of the components.
    pub importance: Vec<Importance>,
    /// How they were obtained.
    pub accuracy: Accuracy,
}

/// Each component's failure modes. One that is not used has none.
pub(crate) fn groups(components: &[Component], is_used: &[bool], mission: f64) -> Vec<Group> {
    let idle = Component::new("", Model::Fixed(0.0));
    components
        .iter()
        .zip(is_used)
        .map(|(one, &is_used)| Group::of(if is_used { one } else { &idle }, mission))
        .collect()
}

pub(crate) fn is_constant(groups: &[Group]) -> bool {
    groups.iter().flat_map(Group::modes).all(|mode| matches!(mode, Mode::Fixed(_)))
}

/// Whether nothing is repaired or tested.
pub(crate) fn is_unattended(groups: &[Group]) -> bool {
    groups.iter().flat_map(Group::modes).all(|mode| match mode {
        Mode::Curve(curve, _) => curve.process.as_ref().is_some_and(|process| process.is_unattended),
        _ => matches!(mode, Mode::Fixed(_) | Mode::Ageing(_)),
    })
}

pub(crate) fn last_moment(groups: &[Group], mission: f64) -> Moment {
    let start = mesh::stretches(groups.iter(), mission).into_iter().rev().nth(1).unwrap_or(0.0);
    Moment { start, offset: mission - start }
}

pub(crate) fn jumps(groups: &[Group], mission: f64) -> Vec<f64> {
    mesh::stretches(groups.iter(), mission)
}

pub(crate) struct Sampler<'a, const L: usize> {
    groups: &'a [Group],
    pass: Pass<'a, L>,
    states: Vec<[State; L]>,
}

/// For each component, weighted sums of B, q·B, (1 − q)·B and q.
type Sums = Vec<[f64; 4]>;

struct OverTime {
    /// Of Q and of the frequency.
    means: [f64; 2],
    sums: Sums,
    mttf: Option<f64>,
    /// The relative error of the mean of Q that the integration has left at its cap.
    unsettled: f64,
}

impl<'a, const L: usize> Sampler<'a, L> {
    pub fn new(groups: &'a [Group], diagram: &'a Diagram) -> Self {
        Self { groups, pass: Pass::new(diagram), states: vec![[State::WORKING; L]; groups.len()] }
    }

    pub fn chance(&mut self, moments: &[Moment]) -> Chance<L> {
        for ((group, states), event) in self.groups.iter().zip(&mut self.states).zip(self.pass.events()) {
            *states = from_fn(|lane| group.at(moments[lane]));
            *event = Chance { down: states.map(|state| state.down), up: states.map(|state| state.up) };
        }
        self.pass.forward()
    }

    /// Q and the frequency at each moment.
    fn sample(&mut self, moments: &[Moment], weights: &[f64]) -> ([Values; 2], Sums) {
        let mut values = [[0.0; POINTS]; 2];
        let mut sums = vec![[0.0; 4]; self.groups.len()];
        for first in (0..moments.len()).step_by(L) {
            values[0][first..first + L].copy_from_slice(&self.chance(&moments[first..]).down);
            for ((birnbaum, states), sums) in self.pass.birnbaum().iter().zip(&self.states).zip(&mut sums) {
                for (lane, (slope, state)) in birnbaum.iter().zip(states).enumerate() {
                    values[1][first + lane] += slope * state.flow;
                    let terms = [*slope, state.down * slope, state.up * slope, state.down];
                    *sums = from_fn(|part| sums[part] + weights[first + lane] * terms[part]);
                }
            }
        }
        (values, sums)
    }

    /// The whole system's, at one moment.
    pub fn state(&mut self, moment: Moment) -> State {
        let chance = self.chance(&[moment; L]);
        let flows =
            self.pass.birnbaum().iter().zip(&self.states).map(|(slope, states)| slope[0] * states[0].flow);
        State { down: chance.down[0], up: chance.up[0], flow: flows.sum::<f64>().max(0.0) }
    }

    fn means(&mut self, mission: f64, tolerance: f64, monitor: &dyn Monitor) -> Result<OverTime> {
        let mut means = [0.0; 2];
        let mut all = vec![[0.0; 4]; self.groups.len()];
        let take = |_, integrals: [f64; 2], sums: Sums| {
            means = from_fn(|part| means[part] + integrals[part] / mission);
            all.iter_mut()
                .zip(sums)
                .for_each(|(all, sums)| *all = from_fn(|part| all[part] + sums[part] / mission));
        };
        let unsettled = mesh::refine(
            &mesh::pieces(self.groups.iter(), mission),
            tolerance,
            monitor,
            |piece| self.sample(&piece.moments(), &piece.weights()),
            take,
        )?;
        Ok(OverTime { means, sums: all, mttf: None, unsettled })
    }

    /// ∫(1 − Q), in pieces that double until nothing is left.
    fn mttf(&mut self, monitor: &dyn Monitor) -> Result<Option<f64>> {
        let modes = || self.groups.iter().flat_map(Group::modes);
        let mut piece = Piece {
            start: 0.0,
            from: 0.0,
            to: modes().map(Mode::quickest).fold(f64::INFINITY, f64::min) / self.groups.len() as f64,
        };
        if !is_unattended(self.groups)
            || !piece.to.is_finite()
            || self.chance(&[Moment { start: 0.0, offset: 1e300 }; L]).up[0] > 0.0
        {
            return Ok(None);
        }
        let mut total = 0.0;
        let monitor = &Subtask::hidden(monitor);
        while piece.to < 1e290 {
            let up = |piece: Piece| {
                let moments = piece.moments();
                let mut values = [[0.0; POINTS]; 2];
                (0..POINTS).step_by(L).for_each(|first| {
                    values[0][first..first + L].copy_from_slice(&self.chance(&moments[first..]).up)
                });
                (values, ())
            };
            let before = total;
            mesh::refine(&[piece], TOLERANCE, monitor, up, |_, integrals, ()| total += integrals[0])?;
            if total - before <= 1e-13 * total {
                break;
            }
            (piece.from, piece.to) = (piece.to, 2.0 * piece.to);
        }
        Ok(Some(total))
    }

    fn over_time(mut self, mission: f64, accuracy: Accuracy, monitor: &dyn Monitor) -> Result<OverTime> {
        let means = self.means(mission, TOLERANCE.max(accuracy.error().min(1e-5)), monitor)?;
        Ok(OverTime { mttf: self.mttf(monitor)?, ..means })
    }
}

impl System {
    /// Over the mission, for a design's own cost, its mean unavailability and its frequency of outages.
    pub(crate) fn total_cost(&self, own: f64, [unavailability, frequency]: [f64; 2]) -> f64 {
        own + self.mission_time * (self.downtime_cost * unavailability + self.failure_cost * frequency)
    }

    /// Whether the frequency of outages follows from those of the components.
    pub(crate) fn has_frequency(&self, is_used: &[bool], diagram: &Diagram) -> bool {
        let mut used =
            self.components.iter().zip(is_used).filter(|(_, is_used)| **is_used).map(|(one, _)| one);
        used.clone().all(Component::has_frequency)
            && (diagram.is_monotone || used.all(|one| matches!(one.model, Model::Fixed(_))))
    }

    /// The mean unavailability alone, as closely as a draw of uncertain inputs needs it.
    pub(crate) fn mean_unavailability(
        &self,
        components: &[Component],
        is_used: &[bool],
        diagram: &Diagram,
        monitor: &dyn Monitor,
    ) -> Result<f64> {
        const ENOUGH: f64 = 1e-6;
        let groups = groups(components, is_used, self.mission_time);
        let found = match diagram.size() {
            _ if is_constant(&groups) => {
                return Ok(Sampler::<1>::new(&groups, diagram)
                    .chance(&[Moment { start: 0.0, offset: 0.0 }])
                    .down[0]);
            }
            ..MOST_IN_LANES => {
                Sampler::<POINTS>::new(&groups, diagram).means(self.mission_time, ENOUGH, monitor)?
            }
            _ => Sampler::<1>::new(&groups, diagram).means(self.mission_time, ENOUGH, monitor)?,
        };
        Ok(found.means[0].min(1.0))
    }

    /// The mean frequency of dangerous failures, with these components in the place of its own.
    pub(crate) fn pfh(
        &self,
        components: &[Component],
        is_used: &[bool],
        diagram: &Diagram,
        monitor: &dyn Monitor,
    ) -> Result<f64> {
        let groups: Vec<Group> =
            groups(components, is_used, self.mission_time).into_iter().map(Group::for_pfh).collect();
        let error = groups.iter().map(|group| group.accuracy().error()).fold(TOLERANCE, f64::max).min(1e-5);
        Ok(Sampler::<1>::new(&groups, diagram).means(self.mission_time, error, monitor)?.means[1])
    }

    /// Of these components in the place of its own.
    pub(crate) fn figures(
        &self,
        components: &[Component],
        is_used: &[bool],
        diagram: &Diagram,
        monitor: &dyn Monitor,
    ) -> Result<Figures> {
        let mission = self.mission_time;
        let groups = groups(components, is_used, self.mission_time);
        let has_frequency = self.has_frequency(is_used, diagram);
        if !has_frequency && self.failure_cost > 0.0 {
            return Err(Error::at_key(
                "cost.failure",
                format!("outages cannot be costed, since {NO_FREQUENCY}"),
            ));
        }
        let accuracy = groups.iter().map(Group::accuracy).fold(Accuracy::Exact, Accuracy::and);
        let ([at_end, _], at_end_sums) =
            Sampler::<1>::new(&groups, diagram).sample(&[last_moment(&groups, mission)], &[1.0]);
        let OverTime { means, sums, mttf, unsettled } = match diagram.size() {
            _ if is_constant(&groups) => {
                OverTime { means: [at_end[0], 0.0], sums: at_end_sums, mttf: None, unsettled: 0.0 }
            }
            ..MOST_IN_LANES => {
                Sampler::<POINTS>::new(&groups, diagram).over_time(mission, accuracy, monitor)?
            }
            _ => Sampler::<1>::new(&groups, diagram).over_time(mission, accuracy, monitor)?,
        };
        let importance = |[birnbaum, own, rest, unavailability]: [f64; 4]| Importance {
            birnbaum,
            share: own / means[0],
            achievement: 1.0 + rest / means[0],
            unavailability,
        };
        let own = components
            .iter()
            .zip(is_used)
            .filter(|(_, is_used)| **is_used)
            .map(|(one, _)| one.cost(mission))
            .sum();
        Ok(Figures {
            unavailability: at_end[0].min(1.0),
            mean_unavailability: means[0].min(1.0),
            failure_frequency: if has_frequency { means[1] } else { f64::NAN },
            mttf: mttf.filter(|_| diagram.is_monotone),
            total_cost: self.total_cost(own, means),
            importance: sums.into_iter().map(importance).collect(),
            accuracy: accuracy.with_unsettled(unsettled),
        })
    }
}
