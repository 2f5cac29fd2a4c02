//! The Markov chain of some components. Like units are counted, not named.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use strum::VariantArray;

use super::model::{Model, Source};
use super::transitions::{Chance, Event, State, Status};
use crate::error::Result;
use crate::search::Monitor;

/// The state that stands for all that were left out, and the one for all that the caller ends the chain at.
pub const DROPPED: usize = 0;
pub const ENDED: usize = 1;
pub const FIRST: usize = 2;
/// A place in a queue has 12 bits.
const MOST_MODES: usize = 4000;
/// States times modes: about 100 MB.
const MOST_CELLS: usize = 50_000_000;
/// Each fixed chance doubles the states that a chain starts in.
const MOST_FIXED: usize = 10;

/// For each mode its status, whether it failed to start, and its place in a queue. Then each shelf's orders.
type Key = Rc<[u16]>;

#[derive(Debug, Clone, Copy)]
pub struct Transition {
    pub from: u32,
    pub to: u32,
    pub rate: f64,
}

pub struct Chain {
    pub start: Vec<f64>,
    /// In the order of the states that they leave.
    pub transitions: Vec<Transition>,
    /// For each schedule, where its test takes each state, with a chance in place of the rate.
    pub tests: Vec<Vec<Transition>>,
    keys: Vec<Key>,
}

/// Takes every branch of the rules in turn, by replaying the choices that led to it.
#[derive(Default)]
struct Branches {
    /// Each choice, with how many there were.
    path: Vec<[usize; 2]>,
    depth: usize,
    chance: f64,
}

impl Branches {
    fn choose(&mut self, count: usize) -> usize {
        if self.depth == self.path.len() {
            self.path.push([0, count]);
        }
        self.depth += 1;
        self.path[self.depth - 1][0]
    }

    fn each(mut play: impl FnMut(&mut Self)) {
        let mut branches = Self::default();
        loop {
            branches.depth = 0;
            branches.chance = 1.0;
            play(&mut branches);
            while branches.path.pop_if(|[choice, count]| *choice + 1 == *count).is_some() {}
            let Some([choice, _]) = branches.path.last_mut() else { return };
            *choice += 1;
        }
    }
}

impl Chance for Branches {
    fn happens(&mut self, chance: f64) -> bool {
        let happens = chance >= 1.0 || (chance > 0.0 && self.choose(2) == 1);
        self.chance *= if happens { chance } else { 1.0 - chance };
        happens
    }

    fn pick(&mut self, count: usize, are_alike: bool) -> usize {
        if are_alike {
            return 0;
        }
        self.chance /= count as f64;
        self.choose(count)
    }
}

fn encode(model: &Model, state: &State, key: &mut Vec<u16>) {
    key.clear();
    key.extend(
        state
            .status
            .iter()
            .zip(&state.failed_to_start)
            .map(|(status, flag)| *status as u16 | u16::from(*flag) << 3),
    );
    for queue in &state.queues {
        queue.iter().zip(0u16..).for_each(|(&mode, place)| key[mode] |= place << 4);
    }
    for units in model.members.iter().map(|&place| &model.units[place]).filter(|units| units.are_alike) {
        let own = &mut key[units.own.clone()];
        if units.modes_each == 1 {
            own.sort_unstable();
        } else if own.len() > units.modes_each {
            let mut sorted: Vec<&[u16]> = own.chunks(units.modes_each).collect();
            sorted.sort_unstable();
            let sorted = sorted.concat();
            own.copy_from_slice(&sorted);
        }
    }
    key.extend(state.on_order.iter().map(|&orders| orders as u16));
}

fn decode(model: &Model, key: &[u16], state: &mut State) {
    let (modes, orders) = key.split_at(model.modes.len());
    state.queues.iter_mut().for_each(Vec::clear);
    for (mode, code) in modes.iter().enumerate() {
        state.status[mode] = Status::VARIANTS[usize::from(code & 7)];
        state.failed_to_start[mode] = code & 8 != 0;
        if let Some(queue) = state.queue_of(model, mode) {
            state.queues[queue].push(mode);
        }
    }
    state.queues.iter_mut().for_each(|queue| queue.sort_unstable_by_key(|&mode| modes[mode] >> 4));
    state.on_order.iter_mut().zip(orders).for_each(|(own, orders)| *own = usize::from(*orders));
    state.recount(model);
}

/// What can happen next, and at what rate.
fn events<'a>(model: &'a Model, state: &'a State) -> impl Iterator<Item = (Event, f64)> + 'a {
    let of_modes = model.modes.iter().zip(&state.status).enumerate().filter_map(|(place, (mode, status))| {
        let rate = mode.life()?.rate()?;
        match status {
            Status::Running => Some((Event::Failure(place), rate)),
            Status::Waiting => Some((Event::Failure(place), rate * mode.standby?.dormancy)),
            Status::InRepair => Some((Event::Repair(place), mode.repair_time?.recip())),
            _ => None,
        }
    });
    let deliveries = model.plant.shelves.iter().zip(&state.on_order).enumerate();
    let deliveries =
        deliveries.map(|(place, (shelf, &orders))| (Event::Delivery(place), orders as f64 / shelf.lead_time));
    of_modes.chain(deliveries).filter(|(_, rate)| *rate > 0.0)
}

/// Roughly the states of the whole chain: the orders in which units can have failed, with each shelf's stock.
pub fn estimated_size(model: &Model) -> f64 {
    let mut ways = vec![1.0];
    let mut others = 1.0;
    for &place in &model.members {
        let units = model.units[place].own.len();
        if model.plant.services[place].crew.is_none() && model.plant.services[place].spare.is_none() {
            others *= units as f64 + 1.0;
            continue;
        }
        let mut more = vec![0.0; ways.len() + units];
        for (failed, ways) in ways.iter().enumerate() {
            let mut interleavings = 1.0;
            for own in 0..=units {
                more[failed + own] += ways * interleavings;
                interleavings *= (failed + own + 1) as f64 / (own + 1) as f64;
            }
        }
        ways = more;
    }
    let is_drawn_on = |shelf: &usize| model.modes.iter().any(|mode| mode.spare == Some(*shelf));
    let stocks = (0..model.plant.shelves.len())
        .filter(is_drawn_on)
        .map(|shelf| model.plant.shelves[shelf].stock as f64 + 1.0);
    others * ways.iter().sum::<f64>() * stocks.product::<f64>()
}

struct States<'a, F> {
    model: &'a Model<'a>,
    keys: Vec<Key>,
    places: FxHashMap<Key, u32>,
    key: Vec<u16>,
    most: usize,
    ends: F,
}

impl<F: FnMut(&State) -> bool> States<'_, F> {
    fn place_of(&mut self, state: &State) -> u32 {
        encode(self.model, state, &mut self.key);
        if let Some(&place) = self.places.get(&self.key[..]) {
            return place;
        }
        if (self.ends)(state) {
            return ENDED as u32;
        }
        if self.keys.len() >= self.most {
            return DROPPED as u32;
        }
        let key = Key::from(&self.key[..]);
        self.places.insert(key.clone(), self.keys.len() as u32);
        self.keys.push(key);
        self.keys.len() as u32 - 1
    }
}

impl Chain {
    /// The `most` states that are the fewest events from the start, so that those with most failures are dropped.
    /// None where even a state is too large.
    pub fn of(
        model: &Model,
        most: usize,
        ends: impl FnMut(&State) -> bool,
        monitor: &dyn Monitor,
    ) -> Result<Option<Self>> {
        let fixed = || {
            let chance = |(place, mode): (usize, &super::model::Mode)| match mode.source {
                Source::Fixed(chance) if chance > 0.0 => Some((place, chance)),
                _ => None,
            };
            model.modes.iter().enumerate().filter_map(chance)
        };
        if model.modes.len() > MOST_MODES || fixed().count() > MOST_FIXED {
            return Ok(None);
        }
        let most = most.min(MOST_CELLS / model.modes.len().pow(2).max(1)).max(FIRST + 1);
        let keys = vec![Key::from([]); FIRST];
        let mut states = States { model, keys, places: FxHashMap::default(), key: Vec::new(), most, ends };
        let mut here = State::new(model);
        let mut next = here.clone();
        let mut starts = Vec::new();
        Branches::each(|branches| {
            next.copy_from(&here);
            for (mode, chance) in fixed() {
                if branches.happens(chance) {
                    next.set(model, mode, Status::Failed, branches);
                }
            }
            starts.push((states.place_of(&next), branches.chance));
        });
        let mut transitions = Vec::new();
        let mut tests = vec![
            Vec::from([DROPPED as u32, ENDED as u32].map(|own| Transition {
                from: own,
                to: own,
                rate: 1.0
            }));
            model.schedules.len()
        ];
        let mut from = FIRST;
        while let Some(key) = states.keys.get(from) {
            monitor.check()?;
            decode(model, key, &mut here);
            let first = transitions.len();
            for (event, rate) in events(model, &here) {
                Branches::each(|branches| {
                    next.copy_from(&here);
                    next.apply(model, event, branches);
                    let to = states.place_of(&next);
                    let rate = rate * branches.chance;
                    match transitions[first..].iter_mut().find(|known: &&mut Transition| known.to == to) {
                        Some(known) => known.rate += rate,
                        None => transitions.push(Transition { from: from as u32, to, rate }),
                    }
                });
            }
            for (schedule, targets) in tests.iter_mut().enumerate() {
                Branches::each(|branches| {
                    next.copy_from(&here);
                    next.apply(model, Event::Test(schedule), branches);
                    targets.push(Transition {
                        from: from as u32,
                        to: states.place_of(&next),
                        rate: branches.chance,
                    });
                });
            }
            from += 1;
        }
        let mut start = vec![0.0; states.keys.len()];
        starts.into_iter().for_each(|(place, chance)| start[place as usize] += chance);
        Ok(Some(Self { start, transitions, tests, keys: states.keys }))
    }

    pub fn size(&self) -> usize {
        self.keys.len()
    }

    pub fn read(&self, model: &Model, place: usize, state: &mut State) {
        decode(model, &self.keys[place], state);
    }

    /// What states share that differ only in the order of their queues.
    pub fn unordered(&self, model: &Model, place: usize) -> Vec<u16> {
        let (modes, orders) = self.keys[place].split_at(model.modes.len());
        modes.iter().map(|code| code & 15).chain(orders.iter().copied()).collect()
    }

    /// The chances after a test.
    pub fn tested(&self, schedule: usize, before: &[f64]) -> Vec<f64> {
        let mut after = vec![0.0; before.len()];
        self.tests[schedule]
            .iter()
            .for_each(|own| after[own.to as usize] += own.rate * before[own.from as usize]);
        after
    }
}
