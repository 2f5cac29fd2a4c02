//! The chance of an outage within the mission, and the mean time to the first.

use rayon::prelude::*;

use super::chain::{Chain, DROPPED, ENDED, FIRST};
use super::estimate::{self, Goal, Moments, Settings};
use super::figures::{Estimate, Figures};
use super::flow::{self, Network};
use super::model::Model;
use super::problem::Plant;
use super::run::{Role, Run, Simulator, Tally};
use super::transitions::State;
use super::uniformization::{Poisson, Tests, Uniformized};
use crate::engine::system::Model as UnitModel;
use crate::engine::system::mode::TOGETHER;
use crate::error::Result;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::random::{Purpose, stream};
use crate::search::{Monitor, Subtask};

const MOST_STATES: usize = 60_000;
/// The share of the mission that a plant may take to settle, for its outages to be extrapolated.
const MOST_UNSETTLED: f64 = 0.25;
const MOST_WORK: usize = 600_000_000;
/// The steps of the chain between two looks at whether it has settled.
const STEPS: f64 = 300.0;
/// The runs of one task, the events that the first task may take, and those of all.
const TASK: usize = 64;
const FIRST_EVENTS: usize = 1_000_000;
const ALL_EVENTS: usize = 6_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum MeanTime {
    Found(Estimate),
    /// From the chance within the mission, where outages come at a constant rate. Its margin has the error of that.
    Extrapolated(Estimate),
}

#[derive(Debug, Clone, Copy, Default)]
pub struct FirstOutage {
    pub probability: Option<Estimate>,
    /// None where there may never be an outage, or no method reaches that far.
    pub mean_time: Option<MeanTime>,
}

/// The chain of the whole plant, which ends at its first outage.
struct Walk<'a> {
    chain: &'a Chain,
    uniformized: Uniformized,
    tests: Tests<'a>,
    chances: Vec<f64>,
    now: f64,
    /// The integral of the chance of having had no outage.
    uptime: f64,
    monitor: &'a dyn Monitor,
}

fn alive(chances: &[f64]) -> f64 {
    chances[FIRST..].iter().sum()
}

impl Walk<'_> {
    fn go_to(&mut self, end: f64) -> Option<()> {
        while self.now < end * (1.0 - TOGETHER) {
            let start = self.tests.make(self.now, self.chain, std::mem::take(&mut self.chances));
            let next = self.tests.next_time().min(end).min(self.now + 100.0 * STEPS / self.uniformized.rate);
            let mut survivals = Vec::new();
            self.chances = self.uniformized.advance(&start, next - self.now, |chances| {
                survivals.push(alive(chances));
                !self.monitor.is_cancelled()
            })?;
            // Step k lasts P(more than k steps)/rate on average.
            let poisson = Poisson::new(self.uniformized.rate * (next - self.now));
            let mut beyond = 0.0;
            for step in (0..poisson.first + poisson.weights.len()).rev() {
                self.uptime += beyond * survivals[step.min(survivals.len() - 1)] / self.uniformized.rate;
                beyond += poisson.at(step);
            }
            self.now = next;
        }
        Some(())
    }

    /// Goes on, period by period, until the survivors keep their distribution. The rest is a geometric series.
    fn mean_time(mut self, period: f64) -> Option<f64> {
        loop {
            let before = self.chances.clone();
            let uptime = self.uptime;
            self.chances[ENDED] = 0.0;
            self.chances[DROPPED] = 0.0;
            self.go_to(self.now + period)?;
            let [earlier, later] = [&before, &self.chances].map(|chances| alive(chances));
            if self.chances[DROPPED] > 1e-7 * self.chances[ENDED] {
                return None;
            }
            if later == 0.0 {
                return Some(self.uptime);
            }
            let hazard = self.chances[ENDED] / earlier;
            let rest = (self.uptime - uptime) * later / self.chances[ENDED];
            let has_settled = before[FIRST..].iter().zip(&self.chances[FIRST..]).all(|(before, after)| {
                (before / earlier - after / later).abs() <= 1e-10 * after / later + 1e-13 * hazard + 1e-100
            });
            if has_settled || rest < 1e-11 * self.uptime {
                return Some(self.uptime + rest);
            }
        }
    }
}

/// The exact probability and mean time, as far as the chain gives them.
fn by_chain(plant: &Plant, monitor: &dyn Monitor) -> Result<[Option<f64>; 2]> {
    let model = Model::whole(plant);
    if model.obstacle().is_some() {
        return Ok([None; 2]);
    }
    let network = Network::of(plant);
    let mut outputs = network.outputs();
    let mut is_down = |state: &State| {
        for &place in &model.members {
            network.set(&mut outputs, place, flow::output(plant, place, state.working(&model, place)));
        }
        network.whole(&outputs).working == 0
    };
    let mission = plant.system.mission_time;
    for most in [MOST_STATES / 20, MOST_STATES] {
        let Some(chain) = Chain::of(&model, most, &mut is_down, monitor)? else { break };
        let uniformized = Uniformized::of(&chain, mission, MOST_WORK);
        let period = model
            .schedules
            .iter()
            .map(|schedule| schedule.interval)
            .reduce(f64::max)
            .unwrap_or(STEPS / uniformized.rate);
        let tests = Tests::new(&model.schedules);
        let mut walk = Walk {
            chain: &chain,
            uniformized,
            tests,
            chances: chain.start.clone(),
            now: 0.0,
            uptime: 0.0,
            monitor,
        };
        if walk.go_to(mission).is_none() {
            break;
        }
        let probability = walk.chances[ENDED];
        if walk.chances[DROPPED] <= 1e-7 * probability {
            return Ok([Some(probability.min(1.0)), walk.mean_time(period)]);
        }
        if walk.chances[DROPPED] > 0.1 * probability {
            break;
        }
    }
    monitor.check().map(|()| [None; 2])
}

/// By runs that go on until their first outage. None where those are too long.
fn simulated_time(plant: &Plant, settings: &Settings, monitor: &dyn Monitor) -> Option<Estimate> {
    // Another study says nothing of the time after the mission.
    let simulator = Some(Simulator::of(plant)).filter(|simulator| simulator.given.is_none())?;
    let task = |task: usize, most_events: usize| {
        let mut tally = Tally::new(plant);
        let mut times = Moments::default();
        for run in task * TASK..(task + 1) * TASK {
            let mut run = Run::new(
                &simulator,
                Role::Plain,
                false,
                &mut stream(settings.seed, Purpose::Risk, run as u64),
            );
            tally.events += simulator.model.modes.len();
            while !run.has_been_down {
                if tally.events > most_events || !run.step(1e300, &mut tally) {
                    return None;
                }
            }
            times.add(run.clocks.now);
        }
        (!monitor.is_cancelled()).then_some((times, tally.events))
    };
    let (mut times, events) = task(0, FIRST_EVENTS)?;
    let goal = if let Goal::Precision(goal) = settings.goal { goal } else { 0.01 };
    let tasks =
        (((times.estimate(TASK).precision() / goal).powi(2) * 1.2) as usize).min(ALL_EVENTS / events).max(4);
    let others: Vec<_> =
        (1..tasks).into_par_iter().map(|place| task(place, 20 * FIRST_EVENTS)).collect::<Option<_>>()?;
    others.into_iter().for_each(|(own, _)| times.merge(own));
    Some(times.estimate(tasks * TASK))
}

/// How long the plant takes to forget that it started new. None where it never does, as something wears,
/// is never repaired or is another study: its outages then do not come at a constant rate.
fn settling_time(plant: &Plant) -> Option<f64> {
    let own = |place: usize| {
        let one = &plant.system.components[place];
        let UnitModel::Life(life) = &one.model else { return None };
        life.constant_rate()?;
        let found = match one.test {
            Some(test) => (test.coverage == 1.0).then_some(test.interval)?,
            None => one.repair_time.filter(|_| [0.0, 1.0].contains(&one.diagnostics)).map(|_| 0.0)?,
        };
        let delivery = plant.services[place].spare.map_or(0.0, |shelf| plant.shelves[shelf].lead_time);
        Some(found + delivery + one.units as f64 * one.repair_time.unwrap_or(0.0))
    };
    plant.used().try_fold(0.0, |longest: f64, place| Some(longest.max(own(place)?)))
}

/// Exact where the whole plant is one chain of a fair size, and `figures` are not simulated themselves.
pub fn find(
    plant: &Plant,
    figures: &Figures,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<FirstOutage> {
    monitor.progress("finding the first outage", 0.0);
    let [exact_chance, exact_time] =
        if figures.outage_chance.is_some() { [None; 2] } else { by_chain(plant, monitor)? };
    let probability = match figures.outage_chance.or(exact_chance.map(Estimate::exact)) {
        Some(known) => known,
        None => {
            let brief = Settings { most_events: ALL_EVENTS, ..*settings };
            estimate::simulate(plant, &brief, &Subtask::hidden(monitor), &|_| {})?
                .figures
                .outage_chance
                .unwrap_or_default()
        }
    };
    let extrapolated = || {
        let value = plant.system.mission_time / cumulative_hazard_of(probability.value);
        let unsettled = settling_time(plant)? / plant.system.mission_time;
        let margin = Some(value * (unsettled + probability.margin.map_or(0.0, |_| probability.precision())));
        (value.is_finite() && probability.value < 0.99 && unsettled <= MOST_UNSETTLED)
            .then_some(MeanTime::Extrapolated(Estimate { value, margin }))
    };
    let mean_time = match exact_time {
        Some(time) => time.is_finite().then_some(MeanTime::Found(Estimate::exact(time))),
        None => simulated_time(plant, settings, monitor).map(MeanTime::Found).or_else(extrapolated),
    };
    let is_known = probability.value > 0.0 || probability.margin.is_none();
    Ok(FirstOutage { probability: is_known.then_some(probability), mean_time })
}
