//! A generational genetic search: tournaments of two, crossover, mutation and two elites.

use super::history::Stop;
use super::recorder::{Recorder, recall};
use super::verdict::judge;
use rand::RngExt;

use super::monitor::{Monitor, Step};
use super::objective::{Objective, Outcome, Scored};
use crate::numeric::random::Generator;

const POPULATION: usize = 50;
const GENERATIONS: usize = 100;
const ELITES: usize = 2;
const CROSSOVER: f64 = 0.8;
const MUTATION: f64 = 0.3;
/// The reach of a mutation in the last generation; it starts at 1.
const FINAL_REACH: f64 = 1e-4;

/// An objective whose states can be combined.
pub trait Breed: Objective {
    fn cross(&self, a: &Self::State, b: &Self::State, rng: &mut Generator) -> Self::State;
}

pub fn evolve<O: Breed>(objective: &O, rng: &mut Generator, monitor: &dyn Monitor) -> Outcome<O::State> {
    recall(objective, monitor).unwrap_or_else(|| {
        let mut outcome = generations(objective, rng, monitor);
        outcome.history.verdict = Some(judge(&outcome.history, None));
        outcome
    })
}

fn generations<O: Breed>(objective: &O, rng: &mut Generator, monitor: &dyn Monitor) -> Outcome<O::State> {
    const CHILDREN: usize = POPULATION - ELITES;
    let mut recorder = Recorder::new(objective);
    recorder.begin(format!("{POPULATION} random candidates"));
    let mut parents: Vec<Scored<O::State>> = Vec::new();
    for generation in 1..=GENERATIONS {
        let progress = generation as f64 / GENERATIONS as f64;
        let median = parents.get(POPULATION / 2).map_or(f64::INFINITY, |parent| parent.cost);
        let mut children: Vec<_> = parents.iter().take(ELITES).cloned().collect();
        while children.len() < POPULATION {
            if monitor.is_cancelled() {
                return recorder.finish(Stop::Cancelled);
            }
            let child = if parents.is_empty() {
                objective.random(rng)
            } else {
                breed(objective, &parents, progress, rng)
            };
            let child = objective.scored(child, rng);
            recorder.visit(&child.state, child.cost);
            recorder.evaluations += 1;
            children.push(child);
        }

        let improved = children[ELITES..].iter().filter(|child| child.cost < median).count();
        children.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        parents = children;
        let middle = &parents[POPULATION / 2];
        let current = recorder.visit(&middle.state, middle.cost);
        recorder.sample(progress, current, improved as f64 / CHILDREN as f64);
        monitor.step(Step {
            progress,
            share: 1.0 / GENERATIONS as f64,
            planned: ELITES + CHILDREN * GENERATIONS,
            generation: Some(generation),
            walk: parents.iter().map(|one| objective.locate(&one.state, one.cost)).collect(),
            ..recorder.step(&middle.state, middle.cost)
        });
    }
    recorder.finish(Stop::LastGeneration)
}

/// `parents` are sorted, so the lower of two random places wins a tournament.
fn breed<O: Breed>(
    objective: &O,
    parents: &[Scored<O::State>],
    progress: f64,
    rng: &mut Generator,
) -> O::State {
    let mut tournament =
        || &parents[rng.random_range(0..parents.len()).min(rng.random_range(0..parents.len()))].state;
    let a = tournament();
    let b = tournament();
    let child = if rng.random_bool(CROSSOVER) { objective.cross(a, b, rng) } else { a.clone() };
    if rng.random_bool(MUTATION) {
        objective.neighbour(&child, FINAL_REACH.powf(progress), rng).state
    } else {
        child
    }
}
