//! Replica exchange: neighbours on a ladder of temperatures offer to swap their states.
//!
//! Even and odd pairs take turns, and the rungs are spaced so that all pairs refuse equally often
//! (Syed, Bouchard-Côté, Deligiannidis and Doucet, Non-Reversible Parallel Tempering, 2022).

use super::chain::{Chain, is_accepted};
use super::history::{Ladder, Rung};
use super::settings::Schedule;
use super::walker::Walker;
use crate::numeric::log_grid;
use crate::numeric::random::Generator;

/// The same on any number of cores.
pub(super) const RUNGS: usize = 8;
/// The round after which the rungs are first spaced anew. Each later time waits twice as long.
const FIRST_SPACING: usize = 64;

/// The end of the ladder that a state was last at.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Trip {
    NotBegun,
    Rising,
    Falling,
}

pub(super) struct Exchange {
    /// From cold to hot.
    pub ladder: Ladder,
    trips: [Trip; RUNGS],
    rounds: usize,
    /// For each pair, the sum of its chances to refuse since the last spacing.
    refusals: [f64; RUNGS - 1],
    rng: Generator,
}

impl Exchange {
    pub fn new(schedule: &Schedule, rng: Generator) -> Self {
        let rung = |temperature: f64| Rung { temperature, offered: 0, exchanged: 0 };
        let rungs = log_grid(schedule.end, schedule.start, RUNGS).map(rung).collect();
        Self {
            ladder: Ladder { rungs, round_trips: 0 },
            trips: [Trip::NotBegun; RUNGS],
            rounds: 0,
            refusals: [0.0; RUNGS - 1],
            rng,
        }
    }

    /// Moves the whole ladder, so that its top is at a temperature.
    pub fn move_top_to(&mut self, temperature: f64) {
        let factor = temperature / self.top();
        self.ladder.rungs.iter_mut().for_each(|rung| rung.temperature *= factor);
    }

    pub fn top(&self) -> f64 {
        self.ladder.rungs[RUNGS - 1].temperature
    }

    /// `may_space` is false late in a run, so that the tallies belong to the final ladder.
    pub fn offer<W: Walker>(&mut self, chains: &mut [Chain<W>], may_space: bool) {
        let rungs = &mut self.ladder.rungs;
        for cold in 0..RUNGS - 1 {
            let [colder, hotter] = &mut chains[cold..cold + 2] else { continue };
            let coldness = rungs[cold].temperature.recip() - rungs[cold + 1].temperature.recip();
            let rise = (coldness * (hotter.walker.energy() - colder.walker.energy())).max(0.0);
            self.refusals[cold] -= (-rise).exp_m1();
            if cold % 2 == self.rounds % 2 {
                rungs[cold].offered += 1;
                if is_accepted(rise, &mut self.rng) {
                    rungs[cold].exchanged += 1;
                    std::mem::swap(&mut colder.walker, &mut hotter.walker);
                    self.trips.swap(cold, cold + 1);
                }
            }
        }
        self.ladder.round_trips += usize::from(self.trips[0] == Trip::Falling);
        self.trips[0] = Trip::Rising;
        if self.trips[RUNGS - 1] == Trip::Rising {
            self.trips[RUNGS - 1] = Trip::Falling;
        }
        self.rounds += 1;
        if may_space && self.rounds >= FIRST_SPACING && self.rounds.is_power_of_two() {
            self.space_evenly();
        }
    }

    /// Puts the rungs at equal shares of the summed refusals, between the same ends.
    fn space_evenly(&mut self) {
        let refusals = std::mem::take(&mut self.refusals).map(|sum| sum + 0.01 * self.rounds as f64);
        let each = refusals.iter().sum::<f64>() / refusals.len() as f64;
        let old: Vec<f64> = self.ladder.rungs.iter().map(|rung| rung.temperature).collect();
        for (place, rung) in self.ladder.rungs.iter_mut().enumerate() {
            let mut left = each * place as f64;
            let mut pair = 0;
            while pair + 1 < refusals.len() && left > refusals[pair] {
                left -= refusals[pair];
                pair += 1;
            }
            let temperature = old[pair] * (old[pair + 1] / old[pair]).powf(left / refusals[pair]);
            *rung = Rung { temperature, offered: 0, exchanged: 0 };
        }
    }
}
