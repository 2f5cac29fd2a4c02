//! Simulating missions in rounds, until the figures are precise enough.
//!
//! Each run has its own random numbers and the sums are taken in order, so the number of cores plays no part.

use std::ops::Range;

use rayon::prelude::*;

use super::figures::{Breakdown, Estimate, Figures};
use super::problem::Plant;
use super::run::{Outcome, Role, Run, Simulator, Tally};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::statistics::Z_95;
use crate::search::Monitor;

/// Roughly the events of one task, of the plain trial that chooses the method, and of one round at most.
const TASK: f64 = 20_000.0;
const TRIAL: f64 = 200_000.0;
const ROUND: f64 = 4_000_000.0;
/// Past this many events for each outage, failures are forced.
const RARE: f64 = 1000.0;
/// Fewer runs or outages give no trustworthy interval.
const FEWEST_RUNS: usize = 64;
const FEWEST_HITS: usize = 200;
/// The events of one mission.
const LONGEST_RUN: f64 = 5_000_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    /// The 95% half-width, as a share of each figure.
    Precision(f64),
    Runs(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub goal: Goal,
    /// The events that reaching a precision may take.
    pub most_events: usize,
    pub seed: u64,
    pub purpose: Purpose,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Moments {
    sum: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.merge(Self { sum: value, squares: value * value });
    }

    pub fn merge(&mut self, other: Self) {
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub fn estimate(self, runs: usize) -> Estimate {
        let runs = runs as f64;
        let value = self.sum / runs;
        let variance = (self.squares - self.sum * value).max(0.0) / (runs - 1.0).max(1.0);
        Estimate { value, margin: Some(Z_95 * (variance / runs).sqrt()) }
    }
}

struct Sums {
    runs: usize,
    events: usize,
    hits: usize,
    down_at_start: usize,
    /// Of the unavailability, lost production, frequency, being down at the end, and having an outage.
    moments: [Moments; 5],
    breakdown: Breakdown,
}

#[derive(Debug, Clone)]
pub struct Simulated {
    pub figures: Figures,
    pub runs: usize,
    /// The outages that were seen.
    pub hits: usize,
    pub is_forced: bool,
}

impl Sums {
    fn of(simulator: &Simulator, role: Role, runs: Range<usize>, settings: &Settings) -> Self {
        let plant = simulator.model.plant;
        let mission = plant.system.mission_time;
        let mut tally = Tally::new(plant);
        let mut moments = [Moments::default(); 5];
        for run in runs.clone() {
            Run::new(simulator, role, true, &mut stream(settings.seed, settings.purpose, run as u64))
                .mission(&mut tally);
            let Outcome { downtime, lost_time, outages, ends_down, has_outage } =
                std::mem::take(&mut tally.outcome);
            let values = [downtime / mission, lost_time / mission, outages / mission, ends_down, has_outage];
            moments.iter_mut().zip(values).for_each(|(moments, value)| moments.add(value));
        }
        Self {
            runs: runs.len(),
            events: tally.events,
            hits: tally.hits,
            down_at_start: tally.down_at_start,
            moments,
            breakdown: tally.breakdown,
        }
    }

    fn each_run(&self) -> f64 {
        self.events as f64 / self.runs as f64
    }

    /// Makes more runs. A round that is stopped part of the way is left out.
    fn extend(
        &mut self,
        simulator: &Simulator,
        role: Role,
        more: usize,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) {
        let size = (TASK / self.each_run()).ceil() as usize;
        let end = self.runs + more;
        let starts: Vec<usize> = (self.runs..end).step_by(size).collect();
        let task = |start: usize| {
            (!monitor.is_cancelled())
                .then(|| Self::of(simulator, role, start..end.min(start + size), settings))
        };
        for part in starts.into_par_iter().map(task).collect::<Option<Vec<Self>>>().unwrap_or_default() {
            self.runs += part.runs;
            self.events += part.events;
            self.hits += part.hits;
            self.down_at_start += part.down_at_start;
            self.moments.iter_mut().zip(part.moments).for_each(|(all, own)| all.merge(own));
            self.breakdown.add(1.0, &part.breakdown);
        }
    }

    fn result(&self, plant: &Plant, role: Role) -> Simulated {
        let [down, lost, frequency, at_end, outage] = self.moments.map(|moments| moments.estimate(self.runs));
        let precision = [down, lost, frequency].map(Estimate::precision).into_iter().fold(0.0, f64::max);
        let mut breakdown = Breakdown::new(plant);
        breakdown.add(1.0 / (self.runs as f64 * plant.system.mission_time), &self.breakdown);
        let chance = |estimate: Estimate| Estimate { value: estimate.value.min(1.0), ..estimate };
        let figures = Figures {
            unavailability: (at_end.value > 0.0).then_some(chance(at_end)),
            mean_unavailability: chance(down),
            failure_frequency: frequency,
            lost_production: chance(lost),
            outage_chance: Some(chance(outage)),
            breakdown: breakdown.sharing(lost.value),
            accuracy: Accuracy::Simulated { samples: self.runs, precision },
            dropped: 0.0,
        };
        Simulated {
            figures,
            runs: self.runs,
            hits: self.hits + self.down_at_start,
            is_forced: role != Role::Plain,
        }
    }
}

fn check_length(simulator: &Simulator) -> Result<()> {
    let plant = simulator.model.plant;
    let mission = plant.system.mission_time;
    let repaired = simulator.model.modes.iter().filter_map(|mode| Some((mode.life()?, mode.repair_time?)));
    let failures: f64 = repaired.map(|(life, repair)| mission / (life.age_at(1.0) + repair)).sum();
    if 2.0 * failures > LONGEST_RUN {
        let cause = "one simulated mission would have more events than the limit of 5,000,000; shorten it, or check the units of the lives";
        return Err(Error::at_key("mission_time", cause));
    }
    Ok(())
}

/// `seen` is given the estimate after each round. One that is stopped keeps its last.
pub fn simulate(
    plant: &Plant,
    settings: &Settings,
    monitor: &dyn Monitor,
    seen: &dyn Fn(&Simulated),
) -> Result<Simulated> {
    let simulator = Simulator::of(plant);
    check_length(&simulator)?;
    let most_runs = if let Goal::Runs(runs) = settings.goal { runs } else { usize::MAX };
    let begin = |role: Role| {
        let mut sums = Sums::of(&simulator, role, 0..2, settings);
        let runs = ((TRIAL / sums.each_run()) as usize).max(FEWEST_RUNS).min(most_runs);
        sums.extend(&simulator, role, runs.saturating_sub(sums.runs), settings, monitor);
        monitor.check().map(|()| sums)
    };
    let mut sums = begin(Role::Plain)?;
    // By their weights, since a fixed chance is forced in either role.
    let outages = sums.moments[2].sum * plant.system.mission_time;
    let role = if sums.events as f64 > RARE * outages { Role::Main } else { Role::Plain };
    if role == Role::Main {
        sums = begin(role)?;
    }
    loop {
        let result = sums.result(plant, role);
        let wanted = match settings.goal {
            Goal::Runs(runs) => runs as f64,
            Goal::Precision(_) if sums.events >= settings.most_events => 0.0,
            // A second, rarer way to an outage shows only after some runs.
            Goal::Precision(_) if role == Role::Main && 50 * sums.events < settings.most_events => {
                2.0 * sums.runs as f64
            }
            // A plant that is down from the start in some runs may have no other outages to wait for.
            Goal::Precision(_)
                if sums.hits < FEWEST_HITS
                    && (sums.down_at_start < FEWEST_HITS || 20 * sums.events < settings.most_events) =>
            {
                2.0 * sums.runs as f64
            }
            Goal::Precision(goal) => sums.runs as f64 * (result.figures.accuracy.error() / goal).powi(2),
        };
        if wanted <= sums.runs as f64 || monitor.is_cancelled() {
            return Ok(result);
        }
        monitor.progress("simulating missions", sums.runs as f64 / wanted);
        seen(&result);
        let more =
            (wanted - sums.runs as f64).max(0.05 * wanted).min(sums.runs as f64).min(ROUND / sums.each_run());
        sums.extend(&simulator, role, (more as usize).max(16).min(most_runs - sums.runs), settings, monitor);
    }
}
