//! Simulated annealing with geometric cooling and Metropolis acceptance.

use rand::RngExt;

use super::monitor::{Monitor, Steering};
use super::objective::{Objective, Outcome, Stop};
use crate::numeric::random::Generator;
use crate::numeric::range::Range;

pub const COOLING: Range = Range::closed(0.5, 0.999);
/// States of each temperature passed on for display.
const SHOWN: usize = 3;

/// Temperatures are in the objective's own units.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    pub start: f64,
    pub end: f64,
    pub cooling: f64,
    /// Moves at each temperature.
    pub moves: usize,
}

pub fn anneal<O: Objective>(
    objective: &O,
    schedule: Schedule,
    rng: &mut Generator,
    monitor: &dyn Monitor,
) -> Outcome<O::State> {
    let Schedule { start, end, mut cooling, moves } = schedule;
    let span = (start / end).ln();
    let share = -cooling.ln() / span;
    let mut outcome = Outcome::new();
    let mut current = outcome.score(objective, objective.random(rng), rng);
    let (mut temperature, mut stop) = (start, Stop::Frozen);
    while temperature > end {
        // Near a smooth minimum, the width that a temperature explores goes as its square root.
        let reach = (temperature / start).sqrt().min(1.0);
        let (mut accepted, mut walk) = (0, Vec::new());
        for index in 0..moves {
            if monitor.is_cancelled() {
                return outcome;
            }
            let trial = outcome.score(objective, objective.neighbour(&current.state, reach, rng), rng);
            if trial.cost <= current.cost
                || rng.random::<f64>() < ((current.cost - trial.cost) / temperature).exp()
            {
                current = trial;
                accepted += 1;
            }
            if (moves - 1 - index) % moves.div_ceil(SHOWN) == 0 {
                walk.push(objective.locate(&current.state, current.cost));
            }
        }
        let steering = monitor.step(crate::search::monitor::Step {
            progress: ((start / (temperature * cooling)).ln() / span).clamp(0.0, 1.0),
            share,
            temperature: Some(temperature),
            cooling: Some(cooling),
            acceptance: Some(f64::from(accepted) / moves as f64),
            walk,
            ..outcome.step(objective)
        });
        if steering != Steering::default() {
            stop = Stop::FrozenAfterSteering;
            cooling = (1.0 - (1.0 - cooling) * 0.8f64.powi(steering.slower_cooling)).clamp(0.5, 0.999);
        }
        let next = (temperature * cooling * 2f64.powi(steering.hotter)).min(1e3 * start);
        temperature = if steering.reheat { start } else { next };
    }
    Outcome { stop, ..outcome }
}
