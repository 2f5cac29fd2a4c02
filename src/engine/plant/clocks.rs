//! The random times of a simulated plant: its lives, repairs, deliveries and tests.

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use super::calendar::Calendar;
use super::model::Model;
use super::problem::Distribution;
use super::transitions::{Chance, Event, State, Status};
use crate::numeric::random::Generator;

/// How often a start fails at least, where failures are being forced.
const FORCED_START_FAILURE: f64 = 0.2;

#[derive(Debug, Clone, Copy, Default)]
struct Age {
    /// At the time `since`.
    age: f64,
    since: f64,
    at_failure: f64,
}

#[derive(Clone)]
pub struct Clocks<'a> {
    model: &'a Model<'a>,
    pub now: f64,
    /// For each mode, then each shelf, then each schedule.
    pub calendar: Calendar,
    ages: Vec<Age>,
    /// For each shelf, the latest first.
    deliveries: Vec<Vec<f64>>,
    tests_done: Vec<u32>,
    /// One for each mode, so that designs which share a unit share its luck. The last serves all else.
    streams: Vec<Generator>,
    pub forces_starts: bool,
    /// The likelihood ratio of what has been forced.
    pub ratio: f64,
    pub failed: Vec<usize>,
    /// The components whose running units may have changed.
    pub touched: Vec<usize>,
}

fn draw(distribution: Distribution, mean: f64, rng: &mut Generator) -> f64 {
    mean * match distribution {
        Distribution::Exponential => rng.sample(Exp1),
        Distribution::Fixed => 1.0,
        Distribution::Lognormal { sigma } => {
            (sigma * (rng.sample::<f64, _>(StandardNormal) - 0.5 * sigma)).exp()
        }
    }
}

impl<'a> Clocks<'a> {
    pub fn new(model: &'a Model<'a>, state: &State, seed: u64) -> Self {
        let shelves = model.plant.shelves.len();
        let stream = |place: usize| {
            let identity = model.modes.get(place).map_or(0, |mode| {
                (mode.component + 1) << 16 | (place - model.units[mode.component].own.start)
            });
            Generator::seed_from_u64(seed ^ (identity as u64).wrapping_mul(0xd6e8_feb8_6659_fd93))
        };
        let mut clocks = Self {
            model,
            now: 0.0,
            calendar: Calendar::new(model.modes.len() + shelves + model.schedules.len()),
            ages: vec![Age::default(); model.modes.len()],
            deliveries: vec![Vec::new(); shelves],
            tests_done: vec![0; model.schedules.len()],
            streams: (0..=model.modes.len()).map(stream).collect(),
            forces_starts: false,
            ratio: 1.0,
            failed: Vec::new(),
            touched: Vec::new(),
        };
        for (mode, &status) in state.status.iter().enumerate() {
            clocks.begin_life(mode);
            clocks.plan_failure(mode, status);
        }
        for (place, schedule) in model.schedules.iter().enumerate() {
            clocks.calendar.set(model.modes.len() + shelves + place, schedule.first);
        }
        clocks
    }

    /// Goes on with fresh random numbers.
    pub fn reseed(&mut self, seed: u64) {
        self.streams.clear();
        self.streams.push(Generator::seed_from_u64(seed));
    }

    fn stream(&mut self, mode: usize) -> &mut Generator {
        let last = self.streams.len() - 1;
        &mut self.streams[mode.min(last)]
    }

    pub fn rng(&mut self) -> &mut Generator {
        self.stream(usize::MAX)
    }

    fn pace(&self, mode: usize, status: Status) -> f64 {
        match (status, self.model.modes[mode].standby) {
            (Status::Running, _) => 1.0,
            (Status::Waiting, Some(standby)) => standby.dormancy,
            _ => 0.0,
        }
    }

    fn age(&self, mode: usize, status: Status) -> f64 {
        self.ages[mode].age + (self.now - self.ages[mode].since) * self.pace(mode, status)
    }

    /// The rate at which a mode fails now.
    pub fn hazard(&self, mode: usize, status: Status) -> f64 {
        let pace = self.pace(mode, status);
        let life = self.model.modes[mode].life().filter(|_| pace > 0.0);
        life.map_or(0.0, |life| pace * life.share * life.life.hazard(self.age(mode, status)))
    }

    pub fn can_fail(&self, mode: usize, status: Status) -> bool {
        self.pace(mode, status) > 0.0 && self.model.modes[mode].life().is_some()
    }

    fn begin_life(&mut self, mode: usize) {
        let life = self.model.modes[mode].life();
        let at_failure = life.map_or(f64::INFINITY, |life| life.age_at(self.stream(mode).sample(Exp1)));
        self.ages[mode] = Age { age: 0.0, since: self.now, at_failure };
    }

    fn plan_failure(&mut self, mode: usize, status: Status) {
        let pace = self.pace(mode, status);
        let left = (self.ages[mode].at_failure - self.ages[mode].age).max(0.0);
        self.calendar.set(mode, if pace > 0.0 { self.now + left / pace } else { f64::INFINITY });
    }

    pub fn next_test(&self, schedule: usize) -> f64 {
        self.calendar.time_of(self.ages.len() + self.deliveries.len() + schedule)
    }

    pub fn last_delivery(&self, shelf: usize) -> f64 {
        self.deliveries[shelf].first().copied().unwrap_or(self.now)
    }

    fn plan_delivery(&mut self, shelf: usize) {
        self.calendar
            .set(self.ages.len() + shelf, self.deliveries[shelf].last().copied().unwrap_or(f64::INFINITY));
    }

    /// The event at a place of the calendar, which is due.
    pub fn take(&mut self, place: usize, state: &State) -> Event {
        let Some(shelf) = place.checked_sub(self.ages.len()) else {
            return if state.status[place] == Status::InRepair {
                Event::Repair(place)
            } else {
                Event::Failure(place)
            };
        };
        let Some(schedule) = shelf.checked_sub(self.deliveries.len()) else {
            self.deliveries[shelf].pop();
            self.plan_delivery(shelf);
            return Event::Delivery(shelf);
        };
        self.tests_done[schedule] += 1;
        let own = self.model.schedules[schedule];
        self.calendar.set(place, own.first + own.interval * f64::from(self.tests_done[schedule]));
        Event::Test(schedule)
    }

    /// Whether something happens, when it is made to with the chance `forced`.
    pub fn happens_forced(&mut self, chance: f64, forced: f64) -> bool {
        if chance >= forced || chance == 0.0 {
            return self.happens(chance);
        }
        let happens = self.happens(forced);
        self.ratio *= if happens { chance / forced } else { (1.0 - chance) / (1.0 - forced) };
        happens
    }
}

impl Chance for Clocks<'_> {
    fn happens(&mut self, chance: f64) -> bool {
        chance >= 1.0 || (chance > 0.0 && self.rng().random::<f64>() < chance)
    }

    fn fails_to_start(&mut self, chance: f64) -> bool {
        let is_forced = self.forces_starts && self.ratio < 2.0;
        self.happens_forced(chance, if is_forced { FORCED_START_FAILURE } else { 0.0 })
    }

    fn pick(&mut self, count: usize, _: bool) -> usize {
        if count == 1 { 0 } else { self.rng().random_range(0..count) }
    }

    fn changed(&mut self, mode: usize, from: Status, to: Status) {
        let own = &self.model.modes[mode];
        match [from, to].map(Status::is_sound) {
            [true, true] => {
                self.ages[mode] = Age { age: self.age(mode, from), since: self.now, ..self.ages[mode] }
            }
            [true, false] => self.failed.push(mode),
            [false, true] => {
                self.failed.retain(|&other| other != mode);
                self.begin_life(mode);
            }
            [false, false] => {}
        }
        if to == Status::InRepair {
            let distribution = self.model.plant.services[own.component].repair;
            let end = self.now + draw(distribution, own.repair_time.unwrap_or(0.0), self.stream(mode));
            self.calendar.set(mode, end);
        } else {
            self.plan_failure(mode, to);
        }
        if from == Status::Running || to == Status::Running {
            self.touched.push(own.component);
        }
    }

    fn renewed(&mut self, mode: usize) {
        if self.model.modes[mode].life().is_some_and(|life| life.rate().is_none()) {
            self.begin_life(mode);
            self.plan_failure(mode, Status::Running);
        }
    }

    fn ordered(&mut self, shelf: usize) {
        let own = &self.model.plant.shelves[shelf];
        let time = self.now + draw(own.delivery, own.lead_time, self.rng());
        let place = self.deliveries[shelf].partition_point(|other| *other > time);
        self.deliveries[shelf].insert(place, time);
        self.plan_delivery(shelf);
    }
}
