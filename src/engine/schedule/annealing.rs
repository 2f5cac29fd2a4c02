//! The moves of the annealing. A crew may be overloaded for a charge, which rises while it is.

use rand::RngExt;

use super::bound::Relaxation;
use super::calendar::{Plan, Slot, TICKS};
use crate::numeric::gcd;
use crate::numeric::random::Generator;
use crate::search::{Proposal, Schedule, Scored, Walker};

/// A crew's charge rises by this factor after a round that leaves it overloaded, and else falls by the other.
const CHARGE_RISE: f64 = 1.02;
const CHARGE_FALL: f64 = 0.95;
const MOVES: [&str; 7] = ["interval", "swap", "displace", "retime_stop", "swap_stops", "shift", "random"];
/// The cumulative percentages of the kinds of move.
const MOVE_MIX: [u32; 6] = [25, 45, 65, 75, 85, 93];

/// A choice among some, with what it costs above the best of them at the crews' prices.
#[derive(Debug, Clone, Copy)]
struct Ranked {
    excess: f64,
    place: usize,
}

fn ranked(costs: impl Iterator<Item = f64>) -> Vec<Ranked> {
    let mut all: Vec<Ranked> = costs
        .enumerate()
        .map(|(place, excess)| Ranked { excess, place })
        .filter(|one| one.excess.is_finite())
        .collect();
    all.sort_by(|a, b| a.excess.total_cmp(&b.excess));
    all
}

/// One of them, the likelier the nearer to the front.
fn pick(ranked: &[Ranked], rng: &mut Generator) -> usize {
    let place = rng.random::<u32>().trailing_zeros() as usize;
    ranked[if place < ranked.len() { place } else { rng.random_range(0..ranked.len()) }].place
}

/// What all replicas share.
pub struct Moves<'a> {
    relaxation: &'a Relaxation<'a>,
    /// By task, and by stop.
    intervals: Vec<Vec<Ranked>>,
    families: Vec<Vec<Ranked>>,
    /// The tasks of each crew, and last those of none.
    of_crews: Vec<Vec<usize>>,
    /// The moves after which the charges are set anew.
    round: usize,
}

impl<'a> Moves<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, round: usize) -> Self {
        let calendar = relaxation.calendar;
        let mut of_crews = vec![Vec::new(); calendar.capacities.len() + 1];
        for (task, entry) in calendar.tasks.iter().enumerate() {
            of_crews[entry.crew.unwrap_or(calendar.capacities.len())].push(task);
        }
        let of_task =
            |task: usize| ranked((0..=calendar.never()).map(|interval| relaxation.priced(task, interval)));
        let of_stop =
            |group| ranked(relaxation.families.iter().map(|&family| relaxation.group_cost(group, family)));
        Self {
            relaxation,
            intervals: (0..calendar.tasks.len()).map(of_task).collect(),
            families: calendar.groups[..calendar.stops].iter().map(of_stop).collect(),
            of_crews,
            round,
        }
    }
}

#[derive(Clone)]
pub struct Walk<'a> {
    moves: &'a Moves<'a>,
    plan: Plan<'a>,
    /// For each tick of overload, by crew.
    charges: Vec<f64>,
    temperature: f64,
    /// The moves left in this round.
    left: usize,
    /// The tasks that the move in hand has changed, with their slots before.
    undo: Vec<(usize, Slot)>,
}

impl<'a> Walk<'a> {
    pub fn new(moves: &'a Moves<'a>, slots: &[Slot]) -> Self {
        let plan = Plan::of(moves.relaxation.calendar, slots);
        Self {
            moves,
            charges: vec![0.0; plan.overload.len()],
            plan,
            temperature: 0.0,
            left: 0,
            undo: Vec::new(),
        }
    }

    fn set(&mut self, task: usize, interval: usize, period: usize) {
        let slot = self.plan.calendar.slot(task, interval, period);
        if slot != self.plan.slots[task] {
            self.undo.push((task, self.plan.slots[task]));
            self.plan.remove(task);
            self.plan.add(task, slot);
        }
    }

    fn interval(&self, task: usize) -> usize {
        self.plan.slots[task].interval.into()
    }

    /// One of the periods in which a task falls.
    fn period_of(&self, task: usize, rng: &mut Generator) -> usize {
        let calendar = self.plan.calendar;
        let timing = calendar.timing(self.plan.slots[task]);
        let any = rng.random_range(0..calendar.cycle as u32) as usize;
        if timing.every == 0 { any } else { any - any % timing.every + timing.first }
    }

    /// The best first period for a task that is out of the plan.
    fn best_slot(&self, task: usize, interval: usize, rng: &mut Generator) -> Slot {
        let calendar = self.plan.calendar;
        let entry = &calendar.tasks[task];
        let start = calendar.slot(task, interval, rng.random_range(0..calendar.cycle as u32) as usize);
        let every = if entry.pin.is_some() { 0 } else { calendar.every[interval] as u16 };
        let charge = entry.crew.map_or(0.0, |crew| self.charges[crew]);
        let mut best = Scored { state: start, cost: f64::INFINITY };
        for first in (start.first..every).chain(0..start.first.min(every)) {
            let slot = Slot { first, ..start };
            let (stops, overload) = self.plan.trial(task, slot);
            let cost = stops + charge * overload as f64;
            if cost < best.cost {
                best = Scored { state: slot, cost };
                if cost == 0.0 {
                    break;
                }
            }
        }
        best.state
    }

    fn take_out(&mut self, task: usize) {
        self.undo.push((task, self.plan.slots[task]));
        self.plan.remove(task);
    }

    fn put_in(&mut self, task: usize, interval: usize, rng: &mut Generator) {
        let slot = self.best_slot(task, interval, rng);
        self.plan.add(task, slot);
    }

    /// Moves a task, and those that share a stop with it in a period, by some periods.
    fn shift(&mut self, task: usize, period: Option<usize>, by: usize) {
        let calendar = self.plan.calendar;
        let own = [task];
        for &other in calendar.tasks[task].stop.map_or(&own[..], |stop| &calendar.groups[stop].tasks) {
            let timing = calendar.timing(self.plan.slots[other]);
            if period.is_none_or(|period| timing.falls_in(period)) {
                self.set(other, self.interval(other), timing.first + by);
            }
        }
    }

    /// Gives a stop another set of intervals, and places its tasks one by one.
    fn retime(&mut self, stop: usize, lead: usize, rng: &mut Generator) {
        let Moves { relaxation, families, .. } = self.moves;
        let calendar = relaxation.calendar;
        let family = relaxation.families[pick(&families[stop], rng)];
        let tasks = &calendar.groups[stop].tasks;
        let period =
            if rng.random() { self.period_of(lead, rng) } else { rng.random_range(0..calendar.cycle) };
        tasks.iter().for_each(|&task| self.take_out(task));
        let mut is_started = false;
        for interval in (0..=calendar.never()).filter(|&interval| family.has(interval)) {
            let best_in = |task: usize| {
                self.moves.intervals[task].iter().find(|own| family.has(own.place)).map(|own| own.place)
            };
            for &task in tasks.iter().filter(|&&task| best_in(task) == Some(interval)) {
                let slot = if is_started {
                    self.best_slot(task, interval, rng)
                } else {
                    calendar.slot(task, interval, period)
                };
                self.plan.add(task, slot);
                is_started = true;
            }
        }
    }

    /// Gives the move's place among [`MOVES`].
    fn make_move(&mut self, rng: &mut Generator) -> usize {
        let moves = self.moves;
        let calendar = self.plan.calendar;
        let among =
            |tasks: &[usize], rng: &mut Generator| tasks[rng.random_range(0..tasks.len() as u32) as usize];
        let task = rng.random_range(0..calendar.tasks.len() as u32) as usize;
        let entry = &calendar.tasks[task];
        let mate = |rng: &mut Generator| {
            among(&moves.of_crews[entry.crew.unwrap_or(calendar.capacities.len())], rng)
        };
        let draw = rng.random_range(0..100u32);
        let kind = match (MOVE_MIX.partition_point(|end| draw >= *end), entry.stop) {
            (3, None) => 1,
            (4, None) => 2,
            (kind, _) => kind,
        };
        match (kind, entry.stop) {
            // Another interval, in the best period.
            (0, _) => {
                self.take_out(task);
                self.put_in(task, pick(&moves.intervals[task], rng), rng);
            }
            // Two tasks of a crew change places.
            (1, _) => {
                let other = mate(rng);
                let periods = [task, other].map(|own| self.period_of(own, rng));
                self.set(task, self.interval(task), periods[1]);
                self.set(other, self.interval(other), periods[0]);
            }
            // A task takes another's period, and that one looks for a new one.
            (2, _) => {
                let other = mate(rng);
                let period = match entry.stop {
                    Some(stop) => self.period_of(among(&calendar.groups[stop].tasks, rng), rng),
                    None => self.period_of(other, rng),
                };
                self.set(task, pick(&moves.intervals[task], rng), period);
                let clashes = |other: &usize| {
                    let [own, theirs] = [task, *other].map(|one| calendar.timing(self.plan.slots[one]));
                    *other != task
                        && own.every > 0
                        && theirs.every > 0
                        && own.first.abs_diff(theirs.first).is_multiple_of(gcd(own.every, theirs.every))
                };
                if let Some(other) = [other, mate(rng), mate(rng)].into_iter().find(clashes) {
                    let interval =
                        if rng.random() { self.interval(other) } else { pick(&moves.intervals[other], rng) };
                    self.take_out(other);
                    self.put_in(other, interval, rng);
                }
            }
            (3, Some(stop)) => self.retime(stop, task, rng),
            // Two stops change places.
            (4, _) => {
                let other = mate(rng);
                let [from, to] = [task, other].map(|own| self.period_of(own, rng));
                self.shift(task, None, calendar.cycle + to - from);
                self.shift(other, None, calendar.cycle + from - to);
            }
            // A whole stop moves, or its work of one period.
            (5, _) => {
                let period = rng.random::<bool>().then(|| self.period_of(task, rng));
                self.shift(task, period, rng.random_range(0..calendar.cycle));
            }
            _ => self.set(task, pick(&moves.intervals[task], rng), rng.random_range(0..calendar.cycle)),
        }
        kind
    }

    /// Gives the copies of each task that has moved its interval too.
    fn align_copies(&mut self, rng: &mut Generator) {
        let calendar = self.plan.calendar;
        for place in 0..self.undo.len() {
            let (task, before) = self.undo[place];
            let interval = self.interval(task);
            if interval != usize::from(before.interval) {
                for &copy in &calendar.alike[calendar.tasks[task].leader] {
                    if self.interval(copy) != interval {
                        self.take_out(copy);
                        self.put_in(copy, interval, rng);
                    }
                }
            }
        }
    }

    /// No hour of overload is cheaper than an hour's price, or than the temperature allows.
    fn set_charges(&mut self) {
        let Moves { relaxation, .. } = self.moves;
        for (crew, charge) in self.charges.iter_mut().enumerate() {
            let least = (relaxation.prices[crew] / relaxation.calendar.cycle as f64)
                .max(0.05 * self.temperature)
                / TICKS;
            let factor = if self.plan.overload[crew] == 0 { CHARGE_FALL } else { CHARGE_RISE };
            *charge = (*charge * factor).max(least).min(1e12 * least);
        }
    }
}

impl Walker for Walk<'_> {
    type State = Vec<Slot>;

    const LEAST_GAIN: f64 = 1e-11;

    fn moves(&self) -> &'static [&'static str] {
        &MOVES
    }

    fn state(&self) -> &Vec<Slot> {
        &self.plan.slots
    }

    fn cost(&self) -> f64 {
        self.plan.cost
    }

    fn energy(&self) -> f64 {
        let charged =
            self.charges.iter().zip(&self.plan.overload).map(|(charge, overload)| charge * *overload as f64);
        self.plan.cost + charged.sum::<f64>()
    }

    fn is_admissible(&self) -> bool {
        self.plan.fits()
    }

    fn settle(&mut self, temperature: f64, _: &Schedule) {
        self.temperature = temperature;
        // Sums of many small changes drift.
        self.plan = Plan::of(self.plan.calendar, &self.plan.slots);
    }

    fn propose(&mut self, rng: &mut Generator) -> Proposal {
        if self.left == 0 {
            self.left = self.moves.round;
            self.set_charges();
        }
        self.left -= 1;
        let before = self.energy();
        let kind = self.make_move(rng);
        self.align_copies(rng);
        Proposal { kind, rise: self.energy() - before }
    }

    fn accept(&mut self) -> bool {
        let has_moved = self.undo.iter().any(|(task, slot)| *slot != self.plan.slots[*task]);
        self.undo.clear();
        has_moved
    }

    fn reject(&mut self) {
        while let Some((task, slot)) = self.undo.pop() {
            if slot != self.plan.slots[task] {
                self.plan.remove(task);
                self.plan.add(task, slot);
            }
        }
    }
}
