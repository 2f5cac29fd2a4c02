//! Failure biasing: the extra rate at which failures are forced, so that a rare outage is seen.
//!
//! After Nicola, Shahabuddin and Nakayama (2001), *Techniques for Fast Simulation of Models of Highly
//! Dependable Systems*.

use rand::RngExt;

use super::clocks::Clocks;
use super::model::Model;
use super::transitions::{State, Status};

/// The failures that are aimed at within one repair, or within one mission while all is sound.
const FAILURES: f64 = 0.7;

#[derive(Debug, Clone, Default)]
pub struct Forcing {
    /// For each mode.
    rates: Vec<f64>,
    pub total: f64,
}

/// Roughly how long a failed mode stays so. It takes the times that have been drawn already, so that the
/// likelihood ratio cannot grow without limit during one long repair or delivery.
fn time_out(model: &Model, state: &State, clocks: &Clocks, mode: usize) -> f64 {
    let own = &model.modes[mode];
    own.repair_time.unwrap_or(0.0)
        + match state.status[mode] {
            Status::InRepair => {
                return own.repair_time.unwrap_or(0.0).max(clocks.calendar.time_of(mode) - clocks.now);
            }
            Status::AwaitingSpare => own.spare.map_or(0.0, |shelf| {
                model.plant.shelves[shelf].lead_time.max(clocks.last_delivery(shelf) - clocks.now)
            }),
            Status::Hidden => own.tests.map_or(0.0, |schedule| clocks.next_test(schedule) - clocks.now),
            Status::Undetectable | Status::Failed => f64::INFINITY,
            _ => 0.0,
        }
}

impl Forcing {
    /// Half goes to all modes alike, and half to the components that have a failed unit already.
    pub fn set(&mut self, model: &Model, state: &State, clocks: &Clocks) {
        let mission = model.plant.system.mission_time;
        let faults = || clocks.failed.iter().copied().filter(|&mode| model.modes[mode].life().is_some());
        let longest = faults().map(|mode| time_out(model, state, clocks, mode)).reduce(f64::max);
        let span = longest.map_or(mission, |longest| longest.min(mission - clocks.now));
        let at_risk = || (0..model.modes.len()).filter(|&mode| clocks.can_fail(mode, state.status[mode]));
        let natural: f64 = at_risk()
            .map(|mode| clocks.hazard(mode, state.status[mode]))
            .filter(|rate| rate.is_finite())
            .sum();
        self.total = 0.0;
        if span <= 0.0 || natural * span >= FAILURES {
            return;
        }
        let is_impaired =
            |mode: &usize| faults().any(|fault| model.modes[fault].component == model.modes[*mode].component);
        let all = at_risk().count() as f64;
        let impaired = at_risk().filter(is_impaired).count() as f64;
        // Forcing eases as the likelihood ratio grows. It never stops, which would leave some outages unseen.
        let each_half = (FAILURES / span - natural) / (1.0 + impaired.min(1.0)) / clocks.ratio.max(1.0);
        self.rates.clear();
        self.rates.resize(model.modes.len(), 0.0);
        for mode in at_risk() {
            self.rates[mode] =
                each_half * (1.0 / all + if is_impaired(&mode) { 1.0 / impaired } else { 0.0 });
            self.total += self.rates[mode];
        }
    }

    pub fn pick(&self, clocks: &mut Clocks) -> usize {
        let mut left = self.total * clocks.rng().random::<f64>();
        let mut picked = 0;
        for (mode, rate) in self.rates.iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
            picked = mode;
            left -= rate;
            if left < 0.0 {
                break;
            }
        }
        picked
    }

    /// The likelihood ratio of a failure, forced or not: h/(h + the extra rate).
    pub fn ratio(&self, mode: usize, state: &State, clocks: &Clocks) -> f64 {
        if self.total == 0.0 || self.rates[mode] == 0.0 {
            return 1.0;
        }
        1.0 / (1.0 + self.rates[mode] / clocks.hazard(mode, state.status[mode]))
    }
}
