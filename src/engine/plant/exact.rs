//! A plant's figures from its islands, each solved by itself.

use rayon::prelude::*;

use super::diagram::{Diagram, Variable};
use super::figures::{Breakdown, Estimate, Figures};
use super::island::{self, Island, Solution};
pub use super::model::Obstacle;
use super::problem::Plant;
use crate::engine::system::mesh::{self, POINTS, Piece, TOLERANCE};
use crate::engine::system::state::{Moment, State};
use crate::error::Result;
use crate::numeric::accuracy::Accuracy;
use crate::search::Monitor;

/// The states of one chain, and of a first try at one that is larger.
pub const MOST_STATES: usize = 250_000;
pub const FEW_STATES: usize = 15_000;
/// The diagram is built by recursion, one level for each island.
const MOST_ISLANDS: usize = 1000;
/// Dropped states that weigh less than this share of a figure do not show in it.
const NEGLIGIBLE: f64 = 1e-9;

pub struct Exact {
    islands: Vec<Island>,
    diagram: Diagram,
    /// The start of each stretch between tests, and then the mission's end.
    pub edges: Vec<f64>,
}

/// A plant at one moment, or its mean.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reading {
    pub down: f64,
    pub lost: f64,
    pub frequency: f64,
    dropped: f64,
}

impl Reading {
    fn add(&mut self, weight: f64, other: Self) {
        self.down += weight * other.down;
        self.lost += weight * other.lost;
        self.frequency += weight * other.frequency;
        self.dropped += weight * other.dropped;
    }
}

pub struct Solved {
    pub exact: Exact,
    pub figures: Figures,
}

impl Exact {
    fn of(
        plant: &Plant,
        members: &[Vec<usize>],
        most: usize,
        monitor: &dyn Monitor,
    ) -> Result<std::result::Result<Self, Obstacle>> {
        let solved: Vec<_> = members
            .par_iter()
            .map(|own| Island::solve(plant, own.clone(), most, monitor))
            .collect::<Result<_>>()?;
        Ok(solved.into_iter().collect::<std::result::Result<Vec<Island>, _>>().and_then(|islands| {
            let variables: Vec<Variable> =
                islands.iter().map(|one| Variable { members: &one.members, classes: &one.classes }).collect();
            let diagram = Diagram::of(plant, &variables).ok_or(Obstacle::Size)?;
            let mission = plant.system.mission_time;
            let edges = mesh::edges(islands.iter().flat_map(|one| one.jumps(mission)), mission);
            Ok(Self { islands, diagram, edges })
        }))
    }

    pub fn states(&self) -> usize {
        self.islands.iter().map(Island::states).sum()
    }

    pub fn quickest(&self) -> f64 {
        self.islands.iter().map(Island::quickest).fold(f64::INFINITY, f64::min)
    }

    /// Also adds to a breakdown, with a weight.
    fn read(&self, moment: Moment, mut breakdown: Option<(&mut Breakdown, f64)>) -> Reading {
        let snapshots: Vec<_> = self.islands.iter().map(|island| island.at(moment)).collect();
        let mut classes: Vec<Vec<f64>> =
            self.islands.iter().map(|island| vec![0.0; island.classes.len()]).collect();
        for (snapshot, classes) in snapshots.iter().zip(&mut classes) {
            snapshot
                .lumps
                .iter()
                .zip(&snapshot.chances)
                .for_each(|(lump, chance)| classes[lump.class] += chance);
        }
        let (shortfall, slopes) = self.diagram.pass(&classes);
        let mut frequency = 0.0;
        for (snapshot, slopes) in snapshots.iter().zip(&slopes) {
            for (lump, chance) in snapshot.lumps.iter().zip(&snapshot.chances) {
                let here = slopes[lump.class];
                frequency += chance
                    * lump
                        .failures
                        .iter()
                        .map(|&(to, rate)| rate * (slopes[to].down - here.down))
                        .sum::<f64>();
                let Some((breakdown, weight)) = &mut breakdown else { continue };
                let weight = *weight * chance;
                for blame in &lump.blames {
                    let relief = (here.lost - slopes[blame.restored].lost).max(0.0);
                    breakdown.losses[blame.component][blame.cause as usize] += weight * blame.share * relief;
                }
                breakdown
                    .busy
                    .iter_mut()
                    .zip(&lump.busy)
                    .for_each(|(sum, &busy)| *sum += weight * busy as f64);
                lump.empty_shelves.iter().for_each(|&shelf| breakdown.empty[shelf] += weight);
            }
        }
        let dropped = snapshots.iter().map(|snapshot| snapshot.dropped).sum();
        Reading {
            down: shortfall.down.min(1.0),
            lost: shortfall.lost.min(1.0),
            frequency: frequency.max(0.0),
            dropped,
        }
    }

    pub fn at(&self, moment: Moment) -> Reading {
        self.read(moment, None)
    }

    /// As a component of another system sees it.
    pub fn state(&self, moment: Moment) -> State {
        let reading = self.at(moment);
        State { flow: reading.frequency, ..State::fixed(reading.down) }
    }

    fn figures(&self, plant: &Plant, monitor: &dyn Monitor) -> Result<Figures> {
        let mission = plant.system.mission_time;
        let of_formula = |island: &Island| match &island.solution {
            Solution::Formula(group) => group.accuracy(),
            Solution::Chain(_) => Accuracy::Exact,
        };
        let accuracy = self.islands.iter().map(of_formula).fold(Accuracy::Exact, Accuracy::and);
        let sample = |piece: Piece| {
            let mut values = [[0.0; POINTS]; 2];
            let mut means = Reading::default();
            let mut breakdown = Breakdown::new(plant);
            for (point, (moment, weight)) in piece.moments().into_iter().zip(piece.weights()).enumerate() {
                let reading = self.read(moment, Some((&mut breakdown, weight / mission)));
                values[0][point] = reading.down;
                values[1][point] = reading.frequency;
                means.add(weight / mission, reading);
            }
            (values, (means, breakdown))
        };
        let mut means = Reading::default();
        let mut breakdown = Breakdown::new(plant);
        let pieces = mesh::pieces_between(&self.edges, self.quickest());
        let tolerance = TOLERANCE.max(accuracy.error().min(1e-5));
        let unsettled = mesh::refine(&pieces, tolerance, monitor, sample, |_, _, (own, parts)| {
            means.add(1.0, own);
            breakdown.add(1.0, &parts);
        })?;
        let start = self.edges[self.edges.len() - 2];
        let width = means.dropped / (means.down + means.dropped).max(f64::MIN_POSITIVE);
        let is_bounded = width > NEGLIGIBLE;
        Ok(Figures {
            unavailability: Some(Estimate::exact(self.at(Moment { start, offset: mission - start }).down)),
            mean_unavailability: Estimate::exact(means.down),
            failure_frequency: Estimate::exact(means.frequency),
            lost_production: Estimate::exact(means.lost),
            outage_chance: None,
            breakdown: breakdown.sharing(means.lost),
            accuracy: accuracy.with_unsettled(unsettled).and(if is_bounded {
                Accuracy::Bounded(width)
            } else {
                Accuracy::Exact
            }),
            dropped: if is_bounded { means.dropped } else { 0.0 },
        })
    }
}

/// With at most `most` states in a chain. One that would be larger is first tried with few.
pub fn solve(
    plant: &Plant,
    most: usize,
    monitor: &dyn Monitor,
) -> Result<std::result::Result<Solved, Obstacle>> {
    let members = island::split(plant);
    if members.len() > MOST_ISLANDS {
        return Ok(Err(Obstacle::Size));
    }
    let attempt = |most: usize| {
        Ok(match Exact::of(plant, &members, most, monitor)? {
            Ok(exact) => Ok(Solved { figures: exact.figures(plant, monitor)?, exact }),
            Err(obstacle) => Err(obstacle),
        })
    };
    if most <= FEW_STATES || members.iter().all(|own| Island::estimated_size(plant, own) <= most as f64) {
        return attempt(most);
    }
    match attempt(FEW_STATES)? {
        // Where the few states lose most of the chance, more of them will not do either.
        Ok(first)
            if first.figures.dropped > 0.0 && first.exact.islands.iter().all(|one| one.dropped() < 0.05) =>
        {
            Ok(attempt(most)?.or(Ok(first)))
        }
        other => Ok(other),
    }
}
