//! One mission of the physical plant, unit by unit. It shares no rule with the chain and the fast simulation.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::{Distribution as _, Exp1, LogNormal};

use super::problem::{Distribution, Plant};
use crate::engine::system::curve::Outages;
use crate::engine::system::simulation::{self, BEFORE, Change, Tests};
use crate::engine::system::structure::{Item, links};
use crate::engine::system::{Connective, Model, Rule};
use crate::life::Life;
use crate::numeric::random::Generator;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Phase {
    Runs,
    Waits,
    Unseen {
        test_finds: bool,
    },
    Gone,
    /// With the number of its turn.
    NeedsSpare(usize),
    NeedsCrew(usize),
    Mended,
}

/// One way in which a unit fails.
struct Part {
    component: usize,
    unit: usize,
    life: Life,
    share: f64,
    /// Whether a failure in service shows at once. Without tests, one that does not is never found.
    shows: bool,
    tests: Option<Tests>,
    phase: Phase,
    /// Of its life, or of its repair.
    left: f64,
}

struct Mission<'a> {
    plant: &'a Plant,
    parts: Vec<Part>,
    on_shelf: Vec<usize>,
    /// The time of each delivery, and its shelf.
    orders: Vec<(f64, usize)>,
    now: f64,
    turn: usize,
    rng: &'a mut Generator,
}

fn duration(distribution: Distribution, mean: f64, rng: &mut Generator) -> f64 {
    match distribution {
        Distribution::Fixed => mean,
        Distribution::Exponential => mean * rng.sample::<f64, _>(Exp1),
        Distribution::Lognormal { sigma } => LogNormal::new(mean.ln() - sigma * sigma / 2.0, sigma)
            .map_or(mean, |lognormal| lognormal.sample(rng)),
    }
}

fn parts_of(plant: &Plant, place: usize) -> Vec<Part> {
    let component = &plant.system.components[place];
    let Model::Life(life) = component.model else { return Vec::new() };
    let standby = plant.services[place].standby;
    let mut parts = Vec::new();
    for unit in 0..=component.units {
        let is_common = unit == component.units;
        let own = |beta: f64| {
            let beta = if component.units > 1 { beta } else { 0.0 };
            if is_common { beta } else { 1.0 - beta }
        };
        let revealed = own(component.common_cause_revealed.unwrap_or(component.common_cause));
        let [full, partial] = Tests::of(component, unit);
        let seen = if component.test.is_none() && component.diagnostics == 0.0 {
            1.0
        } else {
            component.diagnostics
        };
        let unseen = (1.0 - seen) * own(component.common_cause);
        let [by_full, by_partial] = component.test.map_or([0.0; 2], |test| test.coverages());
        let ways = match standby {
            Some(_) => vec![(revealed, true, full.filter(|_| !is_common))],
            None => vec![
                (seen * revealed, true, full),
                (unseen * by_full, false, full),
                (unseen * by_partial, false, partial),
                (unseen * (1.0 - by_full - by_partial), false, None),
            ],
        };
        let phase = if !is_common && standby.is_some_and(|standby| unit >= standby.running) {
            Phase::Waits
        } else {
            Phase::Runs
        };
        let part = |(share, shows, tests)| Part {
            component: place,
            unit,
            life,
            share,
            shows,
            tests,
            phase,
            left: 0.0,
        };
        parts.extend(ways.into_iter().filter(|(share, ..)| *share > 0.0).map(part));
    }
    parts
}

impl Mission<'_> {
    fn is_common(&self, part: &Part) -> bool {
        part.unit == self.plant.system.components[part.component].units
    }

    fn speed(&self, part: &Part) -> f64 {
        match part.phase {
            Phase::Runs | Phase::Mended => 1.0,
            Phase::Waits => {
                self.plant.services[part.component].standby.map_or(0.0, |standby| standby.dormancy)
            }
            _ => 0.0,
        }
    }

    fn renew(&mut self, place: usize) {
        let part = &mut self.parts[place];
        part.left = part.life.age_at(self.rng.sample::<f64, _>(Exp1) / part.share);
    }

    fn next_turn(&mut self) -> usize {
        self.turn += 1;
        self.turn
    }

    fn report(&mut self, place: usize) {
        let component = self.parts[place].component;
        let turn = self.next_turn();
        let spare = self.plant.services[component].spare.filter(|_| !self.is_common(&self.parts[place]));
        self.parts[place].phase = match spare {
            _ if self.plant.system.components[component].repair_time.is_none() => Phase::Gone,
            Some(shelf) => {
                let own = &self.plant.shelves[shelf];
                self.orders.push((self.now + duration(own.delivery, own.lead_time, self.rng), shelf));
                Phase::NeedsSpare(turn)
            }
            None => Phase::NeedsCrew(turn),
        };
        self.hand_out();
    }

    /// Gives out the spares, and then the free members of the crews.
    fn hand_out(&mut self) {
        let services = &self.plant.services;
        let turn = |part: &Part| {
            if let Phase::NeedsSpare(turn) | Phase::NeedsCrew(turn) = part.phase { turn } else { 0 }
        };
        let mut waiting: Vec<usize> =
            (0..self.parts.len()).filter(|&place| turn(&self.parts[place]) > 0).collect();
        waiting.sort_by_key(|&place| turn(&self.parts[place]));
        for &place in &waiting {
            if let (Phase::NeedsSpare(_), Some(shelf)) =
                (self.parts[place].phase, services[self.parts[place].component].spare)
                && self.on_shelf[shelf] > 0
            {
                self.on_shelf[shelf] -= 1;
                self.parts[place].phase = Phase::NeedsCrew(self.next_turn());
            }
        }
        waiting.retain(|&place| matches!(self.parts[place].phase, Phase::NeedsCrew(_)));
        waiting.sort_by(|&a, &b| {
            let [a, b] = [a, b].map(|place| &self.parts[place]);
            services[b.component]
                .priority
                .total_cmp(&services[a.component].priority)
                .then(turn(a).cmp(&turn(b)))
        });
        for place in waiting {
            let crew_of = |part: &Part| services[part.component].crew.filter(|_| !self.is_common(part));
            let at_work = |crew: usize| {
                self.parts
                    .iter()
                    .filter(|part| part.phase == Phase::Mended && crew_of(part) == Some(crew))
                    .count()
            };
            if crew_of(&self.parts[place]).is_none_or(|crew| at_work(crew) < self.plant.crews[crew].size) {
                let component = self.parts[place].component;
                let mean = self.plant.system.components[component].repair_time.unwrap_or(0.0);
                self.parts[place].left = duration(services[component].repair, mean, self.rng);
                self.parts[place].phase = Phase::Mended;
            }
        }
    }

    fn lacks_units(&self, component: usize) -> bool {
        let runs =
            |part: &&Part| part.component == component && part.phase == Phase::Runs && !self.is_common(part);
        self.plant.services[component]
            .standby
            .is_some_and(|standby| self.parts.iter().filter(runs).count() < standby.running)
    }

    fn start_another(&mut self, component: usize) {
        while self.lacks_units(component) {
            let is_idle = |part: &Part| {
                part.component == component && matches!(part.phase, Phase::Waits | Phase::Unseen { .. })
            };
            let idle: Vec<usize> =
                (0..self.parts.len()).filter(|&place| is_idle(&self.parts[place])).collect();
            if idle.is_empty() {
                return;
            }
            let place = idle[self.rng.random_range(0..idle.len())];
            let chance = self.plant.services[component].standby.map_or(0.0, |standby| standby.start_failure);
            if self.parts[place].phase == Phase::Waits && !self.rng.random_bool(chance) {
                self.parts[place].phase = Phase::Runs;
            } else {
                self.report(place);
            }
        }
    }

    /// A life or a repair has ended.
    fn end(&mut self, place: usize) {
        let part = &self.parts[place];
        let own = part.component;
        let component = &self.plant.system.components[own];
        match (part.phase, component.test) {
            (Phase::Mended, _) => {
                let waits = self.plant.services[own].standby.is_some()
                    && !self.is_common(part)
                    && !self.lacks_units(own);
                self.parts[place].phase = if waits { Phase::Waits } else { Phase::Runs };
                self.renew(place);
                self.hand_out();
            }
            (Phase::Waits, Some(test)) if !self.rng.random_bool(component.diagnostics) => {
                self.parts[place].phase = Phase::Unseen { test_finds: self.rng.random_bool(test.coverage) };
            }
            _ if part.shows => {
                self.report(place);
                self.start_another(own);
            }
            _ => self.parts[place].phase = Phase::Unseen { test_finds: true },
        }
    }

    fn test(&mut self, place: usize) {
        match self.parts[place].phase {
            Phase::Unseen { test_finds: true } => self.report(place),
            Phase::Runs if self.plant.services[self.parts[place].component].standby.is_none() => {
                self.renew(place)
            }
            _ => {}
        }
    }

    /// A unit that does not run counts as failed.
    fn play(mut self) -> Vec<Change> {
        let mission = self.plant.system.mission_time;
        (0..self.parts.len()).for_each(|place| self.renew(place));
        let mut ran = vec![true; self.parts.len()];
        let mut changes = Vec::new();
        loop {
            // A start is noted before the failure that called for it, so that a changeover is no outage.
            for fails in [false, true] {
                for (part, ran) in
                    self.parts.iter().zip(&mut ran).filter(|(part, _)| (part.phase != Phase::Runs) == fails)
                {
                    if std::mem::replace(ran, !fails) == fails {
                        let time = if self.now > 0.0 { self.now } else { BEFORE };
                        changes.push(Change {
                            time,
                            component: part.component,
                            unit: part.unit,
                            fails,
                            is_revealed: part.shows,
                        });
                    }
                }
            }
            let ends: Vec<f64> = self
                .parts
                .iter()
                .map(|part| match self.speed(part) {
                    0.0 => f64::INFINITY,
                    speed => self.now + part.left.max(0.0) / speed,
                })
                .collect();
            let tests: Vec<f64> = self
                .parts
                .iter()
                .map(|part| part.tests.map_or(f64::INFINITY, |tests| tests.after(self.now)))
                .collect();
            let next = ends
                .iter()
                .chain(&tests)
                .chain(self.orders.iter().map(|(time, _)| time))
                .copied()
                .fold(mission, f64::min);
            if next >= mission * (1.0 - 1e-12) {
                return changes;
            }
            for place in 0..self.parts.len() {
                self.parts[place].left -= self.speed(&self.parts[place]) * (next - self.now);
            }
            self.now = next;
            if let Some(place) = ends.iter().position(|end| *end <= next) {
                self.end(place);
            }
            self.orders
                .extract_if(.., |(time, _)| *time <= next)
                .for_each(|(_, shelf)| self.on_shelf[shelf] += 1);
            self.hand_out();
            let mut due: Vec<usize> =
                (0..tests.len()).filter(|&place| tests[place] <= next * (1.0 + 1e-9)).collect();
            due.shuffle(self.rng);
            due.sort_by(|&a, &b| {
                let [a, b] = [a, b].map(|place| self.parts[place].component);
                self.plant.services[b].priority.total_cmp(&self.plant.services[a].priority).then(a.cmp(&b))
            });
            due.into_iter().for_each(|place| self.test(place));
        }
    }
}

/// Ford and Fulkerson's method, depth first. Gives what one more path carries.
fn push(room: &mut [Vec<f64>], node: usize, limit: f64, is_seen: &mut [bool]) -> f64 {
    is_seen[node] = true;
    for next in (0..room.len()).filter(|_| node != 1) {
        if !is_seen[next] && room[node][next] > 1e-12 {
            let carried = push(room, next, limit.min(room[node][next]), is_seen);
            if carried > 0.0 {
                room[node][next] -= carried;
                room[next][node] += carried;
                return carried;
            }
        }
    }
    if node == 1 { limit } else { 0.0 }
}

#[derive(Debug, Default)]
pub struct Observed {
    pub outages: Outages,
    /// In hours of the full demand.
    pub lost: f64,
}

pub struct Verifier {
    plant: Plant,
    /// Plays the components that depend on no other.
    independent: simulation::Plant,
}

impl Verifier {
    pub fn new(plant: Plant) -> Self {
        let mut structure = plant.structure.clone();
        structure
            .is_used
            .iter_mut()
            .zip(&plant.services)
            .for_each(|(is_used, service)| *is_used &= service.is_plain());
        Self { independent: simulation::Plant::new(plant.system.clone(), structure), plant }
    }

    /// Roughly the events in one mission.
    pub fn work(&self) -> f64 {
        let units: usize = self.plant.used().map(|place| self.plant.system.components[place].units).sum();
        self.independent.work() * (1.0 + units as f64 / 8.0)
    }

    /// As a share of the demand. None where the plant is down.
    fn flow(&self, running: &[usize]) -> Option<f64> {
        let plant = &self.plant;
        let mut blocks = vec![None; plant.system.blocks.len()];
        let flow_of = |blocks: &[Option<f64>], item: &Item| match *item {
            Item::Block(place) => blocks[place],
            Item::Component(place) => {
                (running[place] >= plant.system.components[place].required).then(|| {
                    plant.services[place]
                        .capacity
                        .map_or(1.0, |each| each * running[place] as f64 / plant.demand)
                })
            }
        };
        for &block in &plant.structure.order {
            let members: Vec<Option<f64>> =
                plant.structure.members[block].iter().map(|item| flow_of(&blocks, item)).collect();
            let working = || members.iter().flatten();
            let vote = |required: usize| (working().count() >= required).then(|| working().sum());
            blocks[block] = match &plant.system.blocks[block].rule {
                Rule::Parallel | Rule::Gate(Connective::And) => vote(1),
                Rule::Vote(required) => vote(*required),
                Rule::Gate(Connective::AtLeast(failed)) => vote(members.len() + 1 - failed),
                Rule::Gate(Connective::Constant(true)) => None,
                Rule::Network(ends) => {
                    let nodes = 2 * ends.len() + 2;
                    let mut room = vec![vec![0.0; nodes]; nodes];
                    for ([a, b], flow) in links(ends).into_iter().zip(&members) {
                        room[a as usize][b as usize] += flow.unwrap_or(0.0);
                        room[b as usize][a as usize] += flow.unwrap_or(0.0);
                    }
                    let paths =
                        std::iter::repeat_with(|| push(&mut room, 0, f64::INFINITY, &mut vec![false; nodes]));
                    Some(paths.take_while(|carried| *carried > 0.0).sum()).filter(|flow| *flow > 0.0)
                }
                _ => vote(members.len()).map(|_: f64| working().copied().fold(1.0, f64::min)),
            };
        }
        flow_of(&blocks, &plant.structure.top)
    }

    pub fn mission(&self, rng: &mut Generator) -> Observed {
        let plant = &self.plant;
        let mission = plant.system.mission_time;
        let mut changes = self.independent.changes(rng);
        let parts = plant
            .used()
            .filter(|&place| !plant.services[place].is_plain())
            .flat_map(|place| parts_of(plant, place))
            .collect();
        let on_shelf = plant.shelves.iter().map(|shelf| shelf.stock).collect();
        changes.extend(Mission { plant, parts, on_shelf, orders: Vec::new(), now: 0.0, turn: 0, rng }.play());
        changes.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut faults: Vec<Vec<i32>> =
            plant.system.components.iter().map(|one| vec![0; one.units + 1]).collect();
        let mut running: Vec<usize> = plant.system.components.iter().map(|one| one.units).collect();
        let mut observed = Observed::default();
        let mut flow = self.flow(&running);
        let mut since = 0.0;
        observed.outages.extend(flow.is_none().then_some([BEFORE, f64::INFINITY]));
        let lost = |flow: Option<f64>| 1.0 - flow.unwrap_or(0.0).min(1.0);
        for change in changes {
            observed.lost += lost(flow) * (change.time.max(0.0) - since);
            since = change.time.max(0.0);
            let own = &mut faults[change.component];
            own[change.unit] += if change.fails { 1 } else { -1 };
            let units = own.len() - 1;
            running[change.component] =
                if own[units] > 0 { 0 } else { own[..units].iter().filter(|faults| **faults == 0).count() };
            let was_up = flow.is_some();
            flow = self.flow(&running);
            match observed.outages.last_mut() {
                Some(last) if !was_up && flow.is_some() => last[1] = change.time,
                _ if was_up && flow.is_none() => observed.outages.push([change.time, f64::INFINITY]),
                _ => {}
            }
        }
        observed.lost += lost(flow) * (mission - since);
        observed
    }
}
