//! Simulated annealing with geometric cooling and Metropolis acceptance.

use rand::RngExt;

use super::history::History;
use super::monitor::{Monitor, Step};
use super::objective::{Objective, Outcome, Scored, SearchSpace, Stop};
use super::recorder::Recorder;
use super::steering::{Steered, Steering};
use crate::numeric::random::Generator;
use crate::numeric::range::Range;

const FASTEST_COOLING: f64 = 0.5;
const SLOWEST_COOLING: f64 = 0.999;
pub const COOLING: Range = Range::closed(FASTEST_COOLING, SLOWEST_COOLING);
/// States of each temperature passed on for display.
const SHOWN: usize = 3;
/// The accepted share is an average over about this many moves, or over one sample's if they are more.
const RECENT_MOVES: usize = 100;
/// exp(−40) is below the least random number, so none need be drawn.
const HOPELESS: f64 = 40.0;

/// Temperatures are in the units of the walker's energy.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    pub start: f64,
    pub end: f64,
    pub cooling: f64,
    /// Moves at each temperature.
    pub moves: usize,
}

impl Schedule {
    /// The moves from this temperature to the end.
    pub(super) fn moves_from(&self, temperature: f64) -> usize {
        self.moves * ((self.end / temperature).ln() / self.cooling.ln()).ceil().max(0.0) as usize
    }

    /// Applies the user's changes, and gives the next temperature.
    pub(super) fn steer(&mut self, temperature: f64, steering: Steering) -> f64 {
        if steering.slower_cooling != 0 {
            self.cooling = (1.0 - (1.0 - self.cooling) * 0.8f64.powi(steering.slower_cooling))
                .clamp(FASTEST_COOLING, SLOWEST_COOLING);
        }
        let next = (temperature * self.cooling * 2f64.powi(steering.hotter)).min(1e3 * self.start);
        if steering.reheat { self.start } else { next }
    }
}

/// One state that moves about a search space.
pub trait Walker {
    type State;

    fn here(&self) -> &Scored<Self::State>;

    /// Whether its state is a candidate, and not on the way from one to the next.
    fn is_candidate(&self) -> bool {
        true
    }

    /// Readies the moves of a temperature.
    fn settle(&mut self, temperature: f64, schedule: &Schedule);

    /// Picks a move, and gives the rise in energy that it would bring.
    fn propose(&mut self, rng: &mut Generator) -> f64;

    /// Makes the move last proposed.
    fn accept(&mut self);
}

/// Walks an [`Objective`] from a random state. Its energy is the cost.
pub struct Neighbours<'a, O: Objective> {
    objective: &'a O,
    current: Scored<O::State>,
    trial: Scored<O::State>,
    reach: f64,
}

impl<'a, O: Objective> Neighbours<'a, O> {
    pub fn new(objective: &'a O, rng: &mut Generator) -> Self {
        let current = objective.scored(objective.random(rng), rng);
        Self { objective, trial: current.clone(), current, reach: 1.0 }
    }
}

impl<O: Objective> Walker for Neighbours<'_, O> {
    type State = O::State;

    fn here(&self) -> &Scored<O::State> {
        &self.current
    }

    /// The width explored near a smooth minimum goes as √T. The reach shrinks more slowly, to keep a way out.
    fn settle(&mut self, temperature: f64, schedule: &Schedule) {
        self.reach = (temperature / schedule.start).powf(0.3).min(1.0);
    }

    fn propose(&mut self, rng: &mut Generator) -> f64 {
        self.trial =
            self.objective.scored(self.objective.neighbour(&self.current.state, self.reach, rng), rng);
        if self.trial.cost <= self.current.cost { 0.0 } else { self.trial.cost - self.current.cost }
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.current, &mut self.trial);
    }
}

/// Metropolis's rule, for a rise in energy as a multiple of the temperature.
pub fn is_accepted(rise: f64, rng: &mut Generator) -> bool {
    rise <= 0.0 || (rise < HOPELESS && is_lucky(rise, rng.random()))
}

/// Whether a uniform draw lies below exp(−rise). The start of the series settles most draws.
fn is_lucky(rise: f64, draw: f64) -> bool {
    draw * (1.0 + rise * (1.0 + rise * (0.5 + rise / 6.0))) < 1.0 && draw < (-rise).exp()
}

pub fn anneal<S: SearchSpace>(
    space: &S,
    mut walker: impl Walker<State = S::State>,
    mut schedule: Schedule,
    rng: &mut Generator,
    monitor: &dyn Monitor,
) -> Outcome<S::State> {
    let Schedule { start, end, moves, .. } = schedule;
    let span = (start / end).ln();
    let cooled = |temperature: f64| ((start / temperature).ln() / span).clamp(0.0, 1.0);
    let share = -schedule.cooling.ln() / span;
    let stride = History::stride_for(schedule.moves_from(start));
    let mut recorder = Recorder::new(space);
    let Scored { state, cost } = walker.here();
    recorder.evaluations = 1;
    recorder.begin(space.describe(state, *cost));
    let mut current = recorder.visit(state, *cost);
    let mut temperature = start;
    let mut stop = Stop::Frozen;
    let mut accepted = 0.0;
    let mut latest = temperature;
    let mut next_sample = stride;
    let recent = RECENT_MOVES.max(stride);
    let least_weight = 1.0 / recent as f64;
    while temperature > end {
        walker.settle(temperature, &schedule);
        let mut walk = Vec::new();
        for part in 0..SHOWN {
            for _ in moves * part / SHOWN..moves * (part + 1) / SHOWN {
                if monitor.is_cancelled() {
                    return recorder.finish(Stop::Cancelled);
                }
                let rise = walker.propose(rng) / temperature;
                let is_accepted = is_accepted(rise, rng);
                if is_accepted {
                    walker.accept();
                    let reading = recorder.visit(&walker.here().state, walker.here().cost);
                    current = if walker.is_candidate() { reading.or(current) } else { current.or(reading) };
                }
                let weight = if recorder.evaluations < recent {
                    1.0 / recorder.evaluations as f64
                } else {
                    least_weight
                };
                accepted += (f64::from(is_accepted) - accepted) * weight;
                recorder.evaluations += 1;
                if recorder.evaluations >= next_sample {
                    next_sample = recorder.evaluations + stride;
                    recorder.sample(cooled(temperature), Some(temperature), current, accepted);
                }
            }
            walk.push(space.locate(&walker.here().state, walker.here().cost));
        }
        let next = temperature * schedule.cooling;
        let steering = monitor.step(Step {
            progress: cooled(next),
            share,
            planned: recorder.evaluations + schedule.moves_from(next),
            temperature: Some(temperature),
            cooling: Some(schedule.cooling),
            walk,
            ..recorder.step(&walker.here().state, walker.here().cost)
        });
        (latest, temperature) = (temperature, schedule.steer(temperature, steering));
        if steering != Steering::default() {
            stop = Stop::FrozenAfterSteering;
            recorder.steered(Steered {
                step: recorder.evaluations,
                steering,
                temperature,
                cooling: schedule.cooling,
            });
        }
    }
    recorder.sample(cooled(latest), Some(latest), current, accepted);
    recorder.finish(stop)
}
