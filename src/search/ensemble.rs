//! Annealing by several replicas side by side, for states that are costed move by move.
//!
//! The replicas are fixed in number and have their own random numbers, so a seed gives the same
//! answer on any number of cores.

use rayon::prelude::*;

use super::annealing::Schedule;
use super::history::Reading;
use super::monitor::{Monitor, Step};
use super::objective::{Outcome, Scored, SearchSpace, Stop};
use super::recorder::Recorder;
use super::steering::{Steered, Steering};
use crate::numeric::random::{Generator, Purpose, stream};

/// How far the search has cooled at each time that the worse half start again from the better half.
const SELECTIONS: [f64; 4] = [0.6, 0.7, 0.8, 0.9];

pub trait Replica: Clone + Send {
    type State;

    /// Tries so many moves, and gives the number that were accepted.
    fn run(&mut self, temperature: f64, moves: usize, rng: &mut Generator) -> usize;

    /// With the charge for any constraint that it breaks.
    fn here(&self) -> Scored<Self::State>;

    /// The best state that it has met within the constraints.
    fn best(&self) -> Option<Scored<Self::State>>;

    /// What replicas are ranked by.
    fn energy(&self) -> f64;
}

/// Cools from `temperature`, which may lie below the schedule's start. Each replica makes the
/// schedule's moves. The first is the one that is shown.
pub fn anneal<S: SearchSpace, R: Replica<State = S::State>>(
    space: &S,
    replicas: &mut [R],
    mut schedule: Schedule,
    mut temperature: f64,
    seed: u64,
    monitor: &dyn Monitor,
) -> Outcome<S::State> {
    let Schedule { start, end, moves, .. } = schedule;
    let span = (start / end).ln();
    let cooled = |temperature: f64| ((start / temperature).ln() / span).clamp(0.0, 1.0);
    let share = -schedule.cooling.ln() / span;
    let count = replicas.len();
    let mut generators: Vec<Generator> =
        (0..count).map(|piece| stream(seed, Purpose::Search, piece as u64)).collect();
    let mut recorder = Recorder::new(space);
    let first = replicas[0].here();
    recorder.begin(space.describe(&first.state, first.cost));
    let mut stop = if temperature < start { Stop::FrozenAfterSteering } else { Stop::Frozen };
    while temperature > end {
        if monitor.is_cancelled() {
            return recorder.finish(Stop::Cancelled);
        }
        let run = |(replica, rng): (&mut R, &mut Generator)| replica.run(temperature, moves, rng);
        let accepted: usize = replicas.par_iter_mut().zip(&mut generators).map(run).sum();
        recorder.evaluations += count * moves;
        for best in replicas.iter().filter_map(Replica::best) {
            recorder.visit(&best.state, best.cost);
        }
        let next = temperature * schedule.cooling;
        if SELECTIONS.iter().any(|point| (cooled(temperature)..cooled(next)).contains(point)) {
            replicas.sort_by(|a, b| a.energy().total_cmp(&b.energy()));
            let (better, worse) = replicas.split_at_mut(count.div_ceil(2));
            worse.iter_mut().zip(better).for_each(|(worse, better)| worse.clone_from(better));
        }
        let here = replicas[0].here();
        let accepted = accepted as f64 / (count * moves) as f64;
        recorder.sample(cooled(temperature), Some(temperature), Some(Reading::exact(here.cost)), accepted);
        let steering = monitor.step(Step {
            progress: cooled(next),
            share,
            planned: recorder.evaluations + count * schedule.moves_from(next),
            temperature: Some(temperature),
            cooling: Some(schedule.cooling),
            walk: vec![space.locate(&here.state, here.cost)],
            ..recorder.step(&here.state, here.cost)
        });
        temperature = schedule.steer(temperature, steering);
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
    recorder.finish(stop)
}
