//! The temperatures of a run and the moves at each, as its settings and its steering make them.

use super::settings::{FASTEST_COOLING, SLOWEST_COOLING, Schedule, Settings};
use super::steering::Steering;

/// How much of the cooling a search that goes on from a state leaves out.
const WARM: f64 = 0.45;

#[derive(Debug, Clone)]
pub(super) struct Cooling {
    pub schedule: Schedule,
    pub temperature: f64,
    pub rate: f64,
    /// Those of all replicas at one temperature. A fraction is made up at later ones.
    pub moves: f64,
    /// The times that it cools from the first temperature to the last, and those that are over.
    cycles: usize,
    cycles_done: usize,
}

impl Cooling {
    /// Where `settings.steps` leaves room for the whole cooling several times, it is repeated.
    pub fn new(usual: Schedule, settings: &Settings, is_warm: bool) -> Self {
        let schedule = usual.starting_at(settings.temperature);
        let temperature =
            schedule.start * (schedule.end / schedule.start).powf(if is_warm { WARM } else { 0.0 });
        let moves = (schedule.moves * schedule.replicas) as f64;
        let mut cooling =
            Self { schedule, temperature, rate: settings.cooling, moves, cycles: 1, cycles_done: 0 };
        if let Some(steps) = settings.steps {
            cooling.cycles = ((steps as f64 / cooling.moves_left()).round() as usize).max(1);
            cooling.moves *= (steps - 1) as f64 / cooling.moves_left();
        }
        cooling
    }

    fn temperatures_from(&self, temperature: f64) -> f64 {
        ((self.schedule.end / temperature).ln() / self.rate.ln()).ceil().max(0.0)
    }

    /// With those of the present temperature.
    pub fn moves_left(&self) -> f64 {
        let later = (self.cycles - self.cycles_done - 1) as f64 * self.temperatures_from(self.schedule.start);
        self.moves * (self.temperatures_from(self.temperature) + later)
    }

    pub fn cooled(&self) -> f64 {
        self.schedule.cooled(self.temperature)
    }

    /// From 0 to 1, over all cycles.
    pub fn progress(&self) -> f64 {
        (self.cycles_done as f64 + self.cooled()) / self.cycles as f64
    }

    /// One temperature's part of the progress.
    pub fn share(&self) -> f64 {
        self.rate.ln() / (self.schedule.end / self.schedule.start).ln() / self.cycles as f64
    }

    pub fn is_frozen(&self) -> bool {
        self.temperature <= self.schedule.end
    }

    /// Where it stands after this temperature.
    #[must_use]
    pub fn next(&self, steering: Steering) -> Self {
        let mut next = self.clone();
        if steering.slower_cooling != 0 {
            next.rate = (1.0 - (1.0 - self.rate) * 0.8f64.powi(steering.slower_cooling))
                .clamp(FASTEST_COOLING, SLOWEST_COOLING);
        }
        let start = self.schedule.start;
        let cooled = (self.temperature * next.rate * 2f64.powi(steering.hotter)).min(1e3 * start);
        next.temperature = if steering.reheat { start } else { cooled };
        if next.is_frozen() && next.cycles_done + 1 < next.cycles {
            next.temperature = start;
            next.cycles_done += 1;
        }
        next
    }
}
