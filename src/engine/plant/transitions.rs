//! What each event does to a plant. The Markov chain and the simulation both follow these rules.

use strum::{EnumCount, VariantArray};

use super::model::{Model, Source};
use crate::engine::system::hazards::{Detection, Hazard};

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray)]
pub enum Status {
    Running,
    Waiting,
    /// Failed, until a test or a start finds it.
    Hidden,
    /// Failed, and no test can find it.
    Undetectable,
    /// Failed, with no repair to come.
    Failed,
    AwaitingSpare,
    AwaitingCrew,
    InRepair,
}

/// Why a unit is out of service.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, EnumCount)]
pub enum Cause {
    Repair,
    Crew,
    Spare,
    Start,
    Hidden,
    Failed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Failure(usize),
    Repair(usize),
    Delivery(usize),
    Test(usize),
}

/// Settles what the rules leave to chance, and hears what they do.
pub trait Chance {
    fn happens(&mut self, chance: f64) -> bool;

    fn fails_to_start(&mut self, chance: f64) -> bool {
        self.happens(chance)
    }

    /// One of some units, at random.
    fn pick(&mut self, count: usize, are_alike: bool) -> usize;

    fn changed(&mut self, _mode: usize, _from: Status, _to: Status) {}

    /// A test has made a sound unit as good as new.
    fn renewed(&mut self, _mode: usize) {}

    fn ordered(&mut self, _shelf: usize) {}
}

#[derive(Debug, Clone)]
pub struct State {
    /// For each mode.
    pub status: Vec<Status>,
    pub failed_to_start: Vec<bool>,
    /// The modes that wait for each crew, and then for each shelf.
    pub queues: Vec<Vec<usize>>,
    pub on_order: Vec<usize>,
    /// For each crew.
    pub busy: Vec<usize>,
    /// For each component: its units that run, and the failed modes of its common cause.
    running: Vec<usize>,
    common_failures: Vec<usize>,
}

impl Status {
    pub fn is_sound(self) -> bool {
        matches!(self, Self::Running | Self::Waiting)
    }
}

impl State {
    /// With all units sound.
    pub fn new(model: &Model) -> Self {
        let plant = model.plant;
        let status = |place: usize| {
            let mode = &model.modes[place];
            let unit = place - model.units[mode.component].own.start;
            if mode.standby.is_some_and(|standby| unit >= standby.running) {
                Status::Waiting
            } else {
                Status::Running
            }
        };
        let mut state = Self {
            status: (0..model.modes.len()).map(status).collect(),
            failed_to_start: vec![false; model.modes.len()],
            queues: vec![Vec::new(); plant.crews.len() + plant.shelves.len()],
            on_order: vec![0; plant.shelves.len()],
            busy: vec![0; plant.crews.len()],
            running: vec![0; plant.services.len()],
            common_failures: vec![0; plant.services.len()],
        };
        state.recount(model);
        state
    }

    /// Takes another's values without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.status.clone_from(&other.status);
        self.failed_to_start.clone_from(&other.failed_to_start);
        self.queues.clone_from(&other.queues);
        self.on_order.clone_from(&other.on_order);
        self.busy.clone_from(&other.busy);
        self.running.clone_from(&other.running);
        self.common_failures.clone_from(&other.common_failures);
    }

    /// Brings the counts into line with the statuses.
    pub fn recount(&mut self, model: &Model) {
        for &place in &model.members {
            let units = &model.units[place];
            let own = self.status[units.own.clone()].chunks(units.modes_each);
            self.running[place] =
                own.filter(|unit| unit.iter().all(|status| *status == Status::Running)).count();
            self.common_failures[place] =
                self.status[units.shared.clone()].iter().filter(|status| !status.is_sound()).count();
        }
        self.busy.fill(0);
        let in_repair =
            model.modes.iter().zip(&self.status).filter(|(_, status)| **status == Status::InRepair);
        in_repair.filter_map(|(mode, _)| mode.crew).for_each(|crew| self.busy[crew] += 1);
    }

    /// A component's running units, or 0 where it does not work.
    pub fn working(&self, model: &Model, component: usize) -> usize {
        let running = self.running[component];
        let works = self.common_failures[component] == 0
            && running >= model.plant.system.components[component].required;
        if works { running } else { 0 }
    }

    pub fn cause(&self, mode: usize) -> Option<Cause> {
        Some(match self.status[mode] {
            Status::Running | Status::Waiting => return None,
            _ if self.failed_to_start[mode] => Cause::Start,
            Status::Hidden | Status::Undetectable => Cause::Hidden,
            Status::Failed => Cause::Failed,
            Status::AwaitingSpare => Cause::Spare,
            Status::AwaitingCrew => Cause::Crew,
            Status::InRepair => Cause::Repair,
        })
    }

    /// The place among the queues in which a mode waits.
    pub fn queue_of(&self, model: &Model, mode: usize) -> Option<usize> {
        match self.status[mode] {
            Status::AwaitingCrew => model.modes[mode].crew,
            Status::AwaitingSpare => model.modes[mode].spare.map(|shelf| self.busy.len() + shelf),
            _ => None,
        }
    }

    pub fn on_shelf(&self, model: &Model, shelf: usize) -> usize {
        model.plant.shelves[shelf].stock.saturating_sub(self.on_order[shelf])
    }

    pub fn set(&mut self, model: &Model, mode: usize, to: Status, chance: &mut impl Chance) {
        let from = std::mem::replace(&mut self.status[mode], to);
        let own = &model.modes[mode];
        let [ran, runs] = [from, to].map(|status| usize::from(status == Status::Running));
        match &own.unit {
            None => self.common_failures[own.component] = self.common_failures[own.component] + ran - runs,
            Some(unit)
                if unit.clone().all(|other| other == mode || self.status[other] == Status::Running) =>
            {
                self.running[own.component] = self.running[own.component] + runs - ran;
            }
            Some(_) => {}
        }
        chance.changed(mode, from, to);
    }

    pub fn apply(&mut self, model: &Model, event: Event, chance: &mut impl Chance) {
        match event {
            Event::Failure(mode) => self.fail(model, mode, chance),
            Event::Repair(mode) => self.restore(model, mode, chance),
            Event::Delivery(shelf) => {
                self.on_order[shelf] -= 1;
                let queue = &mut self.queues[self.busy.len() + shelf];
                if !queue.is_empty() {
                    let first = queue.remove(0);
                    self.call_crew(model, first, chance);
                }
            }
            Event::Test(schedule) => self.test(model, schedule, chance),
        }
    }

    /// Failures that one test finds are served by priority, then by component, and within that at random.
    fn test(&mut self, model: &Model, schedule: usize, chance: &mut impl Chance) {
        let mut found = Vec::new();
        for (mode, own) in model.modes.iter().enumerate().filter(|(_, own)| own.tests == Some(schedule)) {
            match self.status[mode] {
                Status::Hidden if own.repair_time == Some(0.0) => {
                    self.set(model, mode, Status::Running, chance)
                }
                Status::Hidden if own.crew.is_none() && own.spare.is_none() => {
                    self.reveal(model, mode, chance)
                }
                Status::Hidden => found.push(mode),
                Status::Running if own.standby.is_none() => chance.renewed(mode),
                _ => {}
            }
        }
        let priority = |mode: usize| model.plant.services[model.modes[mode].component].priority;
        found.sort_by(|&a, &b| priority(b).total_cmp(&priority(a)));
        while let Some(component) = found.first().map(|&mode| model.modes[mode].component) {
            let like = found.iter().take_while(|&&mode| model.modes[mode].component == component).count();
            let next = found.remove(self.pick_found(model, &found[..like], chance));
            self.reveal(model, next, chance);
        }
    }

    /// A place among failed modes of one component. Those of units in the same state make one branch of a chain.
    fn pick_found(&self, model: &Model, found: &[usize], chance: &mut impl Chance) -> usize {
        let class = |place: usize| {
            model.modes[found[place]].unit.clone().map(|unit| (found[place] - unit.start, &self.status[unit]))
        };
        let mut left = found.len();
        for first in
            (0..found.len()).filter(|&place| (0..place).all(|earlier| class(earlier) != class(place)))
        {
            let mut like = (first..found.len()).filter(|&place| class(place) == class(first));
            let count = like.clone().count();
            if chance.happens(count as f64 / left as f64) {
                return like.nth(chance.pick(count, true)).unwrap_or(first);
            }
            left -= count;
        }
        0
    }

    fn fail(&mut self, model: &Model, mode: usize, chance: &mut impl Chance) {
        let own = &model.modes[mode];
        let Source::Life(Hazard { detection, .. }) = own.source else { return };
        let component = &model.plant.system.components[own.component];
        match (own.standby, detection) {
            (Some(standby), _) if self.status[mode] == Status::Running => {
                self.reveal(model, mode, chance);
                while let Some(next) = self.pick_waiting(model, own.component, chance) {
                    if self.status[next] == Status::Waiting && !chance.fails_to_start(standby.start_failure) {
                        return self.set(model, next, Status::Running, chance);
                    }
                    self.failed_to_start[next] = true;
                    self.reveal(model, next, chance);
                }
            }
            (Some(_), Detection::AtTest(_)) => {
                if chance.happens(component.diagnostics) {
                    return self.reveal(model, mode, chance);
                }
                let is_covered = chance.happens(component.test.map_or(1.0, |test| test.coverage));
                self.set(model, mode, if is_covered { Status::Hidden } else { Status::Undetectable }, chance);
            }
            (_, Detection::AtOnce(_)) => self.reveal(model, mode, chance),
            (_, Detection::AtTest(_)) => self.set(model, mode, Status::Hidden, chance),
            (_, Detection::Never) => self.set(model, mode, Status::Failed, chance),
        }
    }

    /// One of the units that seem ready. The status is settled first, so that like units make one branch of a chain.
    fn pick_waiting(&self, model: &Model, component: usize, chance: &mut impl Chance) -> Option<usize> {
        const READY: [Status; 3] = [Status::Waiting, Status::Hidden, Status::Undetectable];
        let units = &model.units[component];
        let mut left = units.own.clone().filter(|&mode| READY.contains(&self.status[mode])).count();
        for status in READY {
            let mut like = units.own.clone().filter(|&mode| self.status[mode] == status);
            let count = like.clone().count();
            if count > 0 && chance.happens(count as f64 / left as f64) {
                return like.nth(chance.pick(count, units.are_alike));
            }
            left -= count;
        }
        None
    }

    /// A failure that shows takes a spare, and orders another.
    fn reveal(&mut self, model: &Model, mode: usize, chance: &mut impl Chance) {
        let own = &model.modes[mode];
        if own.repair_time.is_none() {
            return self.set(model, mode, Status::Failed, chance);
        }
        if let Some(shelf) = own.spare {
            let is_empty = self.on_shelf(model, shelf) == 0;
            self.on_order[shelf] += 1;
            chance.ordered(shelf);
            if is_empty {
                self.queues[self.busy.len() + shelf].push(mode);
                return self.set(model, mode, Status::AwaitingSpare, chance);
            }
        }
        self.call_crew(model, mode, chance);
    }

    fn call_crew(&mut self, model: &Model, mode: usize, chance: &mut impl Chance) {
        if let Some(crew) = model.modes[mode].crew {
            if self.busy[crew] == model.plant.crews[crew].size {
                let priority = |mode: usize| model.plant.services[model.modes[mode].component].priority;
                let place = self.queues[crew].partition_point(|&other| priority(other) >= priority(mode));
                self.queues[crew].insert(place, mode);
                return self.set(model, mode, Status::AwaitingCrew, chance);
            }
            self.busy[crew] += 1;
        }
        self.set(model, mode, Status::InRepair, chance);
    }

    fn restore(&mut self, model: &Model, mode: usize, chance: &mut impl Chance) {
        let own = &model.modes[mode];
        let waits = own.standby.is_some_and(|standby| self.running[own.component] >= standby.running);
        self.failed_to_start[mode] = false;
        self.set(model, mode, if waits { Status::Waiting } else { Status::Running }, chance);
        match own.crew {
            Some(crew) if self.queues[crew].is_empty() => self.busy[crew] -= 1,
            Some(crew) => {
                let first = self.queues[crew].remove(0);
                self.set(model, first, Status::InRepair, chance);
            }
            None => {}
        }
    }
}
