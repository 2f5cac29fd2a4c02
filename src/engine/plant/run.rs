//! One simulated mission.
//!
//! Where outages are rare, each first failure starts some copies of the plant, in which more failures are forced
//! until all is repaired. The copies count the outages, each with its likelihood ratio.

use std::rc::Rc;

use rand::RngExt;
use rand_distr::Exp1;

use super::clocks::Clocks;
use super::figures::Breakdown;
use super::flow::{self, Network, Output};
use super::forcing::Forcing;
use super::model::{Model, Source};
use super::problem::Plant;
use super::transitions::{Event, State, Status};
use crate::engine::system::mode::TOGETHER;
use crate::engine::system::simulation::{self, Change};
use crate::numeric::random::Generator;

const COPIES: usize = 4;
/// The share of the runs in which some fixed chance comes true, at least.
const FORCED_FIXED: f64 = 0.05;

/// What all runs share.
pub struct Simulator<'a> {
    pub model: Model<'a>,
    network: Network<'a>,
    outputs: Vec<Output>,
    state: State,
    /// Draws the outages of the components that are studies or formulas.
    pub given: Option<simulation::Plant>,
    fixed: usize,
}

/// The weighted totals of one run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Outcome {
    pub downtime: f64,
    pub lost_time: f64,
    pub outages: f64,
    pub ends_down: f64,
    pub has_outage: f64,
}

pub struct Tally {
    pub outcome: Outcome,
    pub breakdown: Breakdown,
    pub events: usize,
    /// The outages that were counted, without their weights.
    pub hits: usize,
    /// The runs that began in an outage.
    pub down_at_start: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// It leaves the counting to its copies while a unit is failed.
    Main,
    Copy,
}

#[derive(Clone, Copy)]
enum Due {
    Event(Event),
    Given(Change),
}

#[derive(Clone)]
pub struct Run<'a> {
    simulator: &'a Simulator<'a>,
    pub state: State,
    pub clocks: Clocks<'a>,
    outputs: Vec<Output>,
    given: Rc<[Change]>,
    given_done: usize,
    forcing: Forcing,
    role: Role,
    /// Before the likelihood ratio.
    weight: f64,
    pub has_been_down: bool,
}

impl<'a> Simulator<'a> {
    pub fn of(plant: &'a Plant) -> Self {
        let model = Model::whole(plant);
        let network = Network::of(plant);
        let mut structure = plant.structure.clone();
        structure.is_used.fill(false);
        for mode in model.modes.iter().filter(|mode| matches!(mode.source, Source::Given)) {
            structure.is_used[mode.component] = true;
        }
        Self {
            outputs: network.outputs(),
            state: State::new(&model),
            given: structure
                .is_used
                .contains(&true)
                .then(|| simulation::Plant::new(plant.system.clone(), structure)),
            fixed: model.modes.iter().filter(|mode| matches!(mode.source, Source::Fixed(_))).count(),
            model,
            network,
        }
    }
}

impl Tally {
    pub fn new(plant: &Plant) -> Self {
        Self {
            outcome: Outcome::default(),
            breakdown: Breakdown::new(plant),
            events: 0,
            hits: 0,
            down_at_start: 0,
        }
    }
}

impl<'a> Run<'a> {
    /// Unless it `is_weighted`, fixed chances are drawn as they are.
    pub fn new(simulator: &'a Simulator<'a>, role: Role, is_weighted: bool, rng: &mut Generator) -> Self {
        let model = &simulator.model;
        let mut run = Self {
            simulator,
            state: simulator.state.clone(),
            clocks: Clocks::new(model, &simulator.state, rng.random()),
            outputs: simulator.outputs.clone(),
            given: simulator.given.iter().flat_map(|given| given.changes(rng)).collect(),
            given_done: 0,
            forcing: Forcing::default(),
            role,
            weight: 1.0,
            has_been_down: false,
        };
        let forced = if is_weighted { FORCED_FIXED / simulator.fixed as f64 } else { 0.0 };
        for (place, mode) in model.modes.iter().enumerate() {
            if let Source::Fixed(chance) = mode.source
                && run.clocks.happens_forced(chance, forced)
            {
                run.state.set(model, place, Status::Failed, &mut run.clocks);
            }
        }
        run.weight = std::mem::replace(&mut run.clocks.ratio, 1.0);
        while let Some(&change) = run.given.get(run.given_done).filter(|change| change.time <= 0.0) {
            run.change(Due::Given(change));
        }
        run.refresh();
        run.has_been_down = run.is_down();
        run
    }

    pub fn output(&self) -> Output {
        self.simulator.network.whole(&self.outputs)
    }

    fn is_down(&self) -> bool {
        self.output().working == 0
    }

    fn weight(&self) -> f64 {
        self.weight * self.clocks.ratio
    }

    /// Whether no unit with a life is failed.
    fn is_sound(&self) -> bool {
        self.clocks.failed.iter().all(|&mode| self.simulator.model.modes[mode].life().is_none())
    }

    fn counts(&self) -> bool {
        self.role != Role::Main || self.is_sound()
    }

    fn refresh(&mut self) {
        let Simulator { model, network, .. } = self.simulator;
        while let Some(component) = self.clocks.touched.pop() {
            network.set(
                &mut self.outputs,
                component,
                flow::output(model.plant, component, self.state.working(model, component)),
            );
        }
    }

    fn change(&mut self, due: Due) {
        let model = &self.simulator.model;
        match due {
            Due::Event(event) => self.state.apply(model, event, &mut self.clocks),
            Due::Given(change) => {
                let status = if change.fails { Status::Failed } else { Status::Running };
                self.state.set(
                    model,
                    model.units[change.component].own.start + change.unit,
                    status,
                    &mut self.clocks,
                );
                self.given_done += 1;
            }
        }
        self.refresh();
    }

    fn happen(&mut self, due: Due, counts: bool, tally: &mut Tally) {
        let was_down = self.is_down();
        self.change(due);
        tally.events += 1;
        if self.is_down() && !was_down {
            if counts {
                tally.hits += 1;
                tally.outcome.outages += self.weight();
                tally.outcome.has_outage += if self.has_been_down { 0.0 } else { self.weight() };
            }
            self.has_been_down = true;
        }
    }

    /// Gives each failed unit its share of the loss that would go with its component whole.
    fn blame(&mut self, lost: f64, time: f64, breakdown: &mut Breakdown) {
        let Simulator { model, network, .. } = self.simulator;
        for &mode in &self.clocks.failed {
            let component = model.modes[mode].component;
            let present = self.outputs[component];
            let full = self.simulator.outputs[component];
            let Some(cause) = self.state.cause(mode).filter(|_| present != full) else { continue };
            let restored = if self.clocks.failed.len() == 1 {
                network.whole(&self.simulator.outputs)
            } else {
                network.set(&mut self.outputs, component, full);
                let restored = network.whole(&self.outputs);
                network.set(&mut self.outputs, component, present);
                restored
            };
            let fellows =
                self.clocks.failed.iter().filter(|&&other| model.modes[other].component == component).count();
            let relief = lost - flow::loss(restored, model.plant.demand);
            breakdown.losses[component][cause as usize] += time * relief / fellows as f64;
        }
    }

    /// While failures are forced at the rate ρ, the likelihood ratio grows as exp(ρt).
    fn wait_until(&mut self, time: f64, tally: &mut Tally) {
        let model = &self.simulator.model;
        let rate = self.forcing.total;
        let length = time - self.clocks.now;
        let growth = if rate > 0.0 { (rate * length).exp_m1() } else { 0.0 };
        let weighted = self.weight() * if rate > 0.0 { growth / rate } else { length };
        self.clocks.ratio *= 1.0 + growth;
        self.clocks.now = time;
        let lost = flow::loss(self.output(), model.plant.demand);
        if lost > 0.0 && self.counts() {
            tally.outcome.lost_time += lost * weighted;
            tally.outcome.downtime += if self.is_down() { weighted } else { 0.0 };
            self.blame(lost, weighted, &mut tally.breakdown);
        }
        if self.role != Role::Copy {
            tally
                .breakdown
                .busy
                .iter_mut()
                .zip(&self.state.busy)
                .for_each(|(sum, &busy)| *sum += weighted * busy as f64);
            for (shelf, sum) in tally.breakdown.empty.iter_mut().enumerate() {
                *sum += if self.state.on_shelf(model, shelf) == 0 { weighted } else { 0.0 };
            }
        }
    }

    /// Goes on to the next event before `end`. False where there is none.
    pub fn step(&mut self, end: f64, tally: &mut Tally) -> bool {
        let first = self.clocks.calendar.first();
        let given = self.given.get(self.given_done).copied().filter(|change| change.time < first.time);
        let natural = given.map_or(first.time, |change| change.time);
        self.forcing.total = 0.0;
        if self.role != Role::Plain && self.counts() && !self.is_down() {
            self.forcing.set(&self.simulator.model, &self.state, &self.clocks);
        }
        let forced = match self.forcing.total {
            0.0 => f64::INFINITY,
            rate => self.clocks.now + self.clocks.rng().sample::<f64, _>(Exp1) / rate,
        };
        let time = natural.min(forced);
        if time >= end * (1.0 - TOGETHER) {
            self.wait_until(end, tally);
            return false;
        }
        self.wait_until(time, tally);
        let due = match given {
            _ if time == forced => Due::Event(Event::Failure(self.forcing.pick(&mut self.clocks))),

            Some(change) => Due::Given(change),
            None => Due::Event(self.clocks.take(first.place, &self.state)),
        };
        let mut counts = self.counts();
        if let Due::Event(Event::Failure(mode)) = due {
            self.clocks.ratio *= self.forcing.ratio(mode, &self.state, &self.clocks);
            if self.role == Role::Main && counts {
                counts = false;
                (0..COPIES).for_each(|_| self.copy().excursion(due, end, tally));
            }
        }
        self.happen(due, counts, tally);
        true
    }

    fn copy(&mut self) -> Self {
        let mut copy = Self { role: Role::Copy, weight: self.weight() / COPIES as f64, ..self.clone() };
        copy.clocks.reseed(self.clocks.rng().random());
        copy.clocks.ratio = 1.0;
        copy.clocks.forces_starts = true;
        copy
    }

    fn note_end(&self, tally: &mut Tally) {
        tally.outcome.ends_down += if self.is_down() && self.counts() { self.weight() } else { 0.0 };
    }

    fn excursion(mut self, failure: Due, end: f64, tally: &mut Tally) {
        // Copying and forcing cost as much as some events.
        tally.events += 4;
        self.happen(failure, true, tally);
        while !self.is_sound() {
            if !self.step(end, tally) {
                return self.note_end(tally);
            }
        }
    }

    pub fn mission(mut self, tally: &mut Tally) {
        let model = &self.simulator.model;
        tally.events += 2 + model.modes.len();
        if self.has_been_down {
            tally.down_at_start += 1;
            tally.outcome.has_outage += self.weight();
        }
        while self.step(model.plant.system.mission_time, tally) {}
        self.note_end(tally);
    }
}
