//! Choosing units, test intervals, crew sizes and stock together, for the least total cost that meets the target.

use std::sync::{Mutex, PoisonError};

use rand::RngExt;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::estimate::{Goal, Settings};
use super::evaluate::{Effort, evaluate};
use super::exact::FEW_STATES;
use super::problem::Plant;
use crate::error::{Error, Result};
use crate::numeric::random::{Generator, Purpose};
use crate::search::{self, Candidate, Neighbour, Neighbours, Schedule, Scored, anneal};
use crate::search::{Monitor, Objective, Point, Reading, Reference, SearchSpace, SearchSummary, Subtask};
use crate::text::figures::{counted, significant};
use crate::text::notation::Quantity;
use crate::text::words::Words;

/// The designs that may be listed for an exact search.
const MOST_LISTED: f64 = 1e6;
/// The designs that are worked out between two looks at the best so far.
const BATCH: usize = 8;
/// Simulated designs are first compared this roughly, and the best few again more closely.
const ROUGH: f64 = 0.04;
const FINALISTS: usize = 5;
/// The charge on ln(cost) for each e-fold above the target.
const CHARGE: f64 = 0.8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Units(usize),
    Interval(usize),
    Crew(usize),
    Stock(usize),
}

#[derive(Debug, Clone)]
pub struct Variable {
    pub subject: Subject,
    /// From the least effort to the most.
    pub values: Vec<f64>,
}

impl Subject {
    pub fn value(self, plant: &Plant) -> f64 {
        match self {
            Self::Units(place) => plant.system.components[place].units as f64,
            Self::Interval(place) => {
                plant.system.components[place].test.map_or(f64::INFINITY, |test| test.interval)
            }
            Self::Crew(place) => plant.crews[place].size as f64,
            Self::Stock(place) => plant.shelves[place].stock as f64,
        }
    }

    pub fn set(self, plant: &mut Plant, value: f64) {
        match self {
            Self::Units(place) => plant.system.components[place].units = value as usize,
            Self::Interval(place) => {
                plant.system.components[place].test.iter_mut().for_each(|test| test.interval = value)
            }
            Self::Crew(place) => plant.crews[place].size = value as usize,
            Self::Stock(place) => plant.shelves[place].stock = value as usize,
        }
    }
}

pub fn variables(plant: &Plant) -> Vec<Variable> {
    let counts = |subject: Subject, choices: &[usize], least: usize| {
        let mut values: Vec<f64> =
            choices.iter().filter(|&&count| count >= least).map(|&count| count as f64).collect();
        values.sort_by(f64::total_cmp);
        Variable { subject, values }
    };
    let mut all = Vec::new();
    for place in plant.used() {
        let component = &plant.system.components[place];
        let least = plant.services[place].standby.map_or(component.required, |standby| standby.running);
        all.push(counts(Subject::Units(place), &component.unit_choices, least));
        let mut values = component.interval_choices.clone();
        values.sort_by(|a, b| b.total_cmp(a));
        all.push(Variable { subject: Subject::Interval(place), values });
    }
    all.extend(
        plant.crews.iter().enumerate().map(|(place, crew)| counts(Subject::Crew(place), &crew.choices, 1)),
    );
    all.extend(
        plant
            .shelves
            .iter()
            .enumerate()
            .map(|(place, shelf)| counts(Subject::Stock(place), &shelf.choices, 0)),
    );
    all.iter_mut().for_each(|variable| variable.values.dedup());
    all.retain(|variable| !variable.values.is_empty());
    all
}

pub fn designed(plant: &Plant, variables: &[Variable], choices: &[usize]) -> Plant {
    let mut design = plant.clone();
    variables
        .iter()
        .zip(choices)
        .for_each(|(variable, &choice)| variable.subject.set(&mut design, variable.values[choice]));
    design
}

#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// A place among each variable's values.
    pub choices: Vec<usize>,
    pub own_cost: f64,
    pub total_cost: f64,
    pub lost: f64,
    /// Above 1 where it misses the target.
    pub against_target: f64,
    pub is_exact: bool,
}

impl Design {
    pub fn is_admissible(&self) -> bool {
        self.against_target <= 1.0
    }
}

pub struct Designs<'a> {
    plant: &'a Plant,
    pub variables: Vec<Variable>,
    /// For the finalists. Every design is simulated on the same random numbers.
    effort: Effort,
    monitor: &'a dyn Monitor,
    seen: Mutex<FxHashMap<Vec<usize>, Design>>,
}

pub struct Found {
    pub best: Design,
    pub is_proven: bool,
    pub summary: SearchSummary,
}

impl<'a> Designs<'a> {
    pub fn new(plant: &'a Plant, effort: &Effort, monitor: &'a dyn Monitor) -> Self {
        let simulation = Settings {
            purpose: Purpose::Objective,
            most_events: effort.simulation.most_events / 20,
            ..effort.simulation
        };
        let effort = Effort { simulation, most_states: 4 * FEW_STATES, ..*effort };
        Self { plant, variables: variables(plant), effort, monitor, seen: Mutex::default() }
    }

    pub fn count(&self) -> f64 {
        self.variables.iter().map(|variable| variable.values.len() as f64).product()
    }

    fn work_out(&self, choices: Vec<usize>, effort: &Effort) -> Result<Design> {
        let own = evaluate(
            designed(self.plant, &self.variables, &choices),
            effort,
            &Subtask::hidden(self.monitor),
            &|_| {},
        )?;
        self.monitor.check()?;
        Ok(Design {
            choices,
            own_cost: own.plant.own_cost(),
            total_cost: own.figures.total_cost(&own.plant).value,
            lost: own.figures.lost_production.value,
            against_target: own.figures.against_target(&own.plant),
            is_exact: own.figures.lost_production.margin.is_none() && own.figures.accuracy.error() < 1e-4,
        })
    }

    /// Roughly, where it is simulated.
    pub fn assess(&self, choices: Vec<usize>) -> Result<Design> {
        let seen = || self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = seen().get(&choices) {
            return Ok(known.clone());
        }
        let goal = Goal::Precision(ROUGH.max(self.effort.precision()));
        let simulation =
            Settings { goal, most_events: self.effort.simulation.most_events / 10, ..self.effort.simulation };
        let design = self.work_out(choices, &Effort { simulation, ..self.effort })?;
        seen().insert(design.choices.clone(), design.clone());
        Ok(design)
    }

    /// As closely as the finalists.
    pub fn assess_closely(&self, choices: Vec<usize>) -> Result<Design> {
        let rough = self.assess(choices)?;
        if rough.is_exact { Ok(rough) } else { self.work_out(rough.choices, &self.effort) }
    }

    /// Ties go to the fewest units, then the fewest tests, then the least of the rest.
    fn rank(&self, choices: &[usize]) -> [f64; 4] {
        let design = designed(self.plant, &self.variables, choices);
        let components = || design.used().map(|place| &design.system.components[place]);
        let tests = components().map(|one| one.tests_made(design.system.mission_time)).sum();
        [
            design.own_cost(),
            components().map(|one| one.units as f64).sum(),
            tests,
            choices.iter().sum::<usize>() as f64,
        ]
    }

    /// All that were worked out, the cheapest to own first.
    pub fn seen(&self) -> Vec<Design> {
        let seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let mut all: Vec<_> = seen.into_values().map(|design| (self.rank(&design.choices), design)).collect();
        all.sort_by(|a, b| {
            a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal).then(a.1.choices.cmp(&b.1.choices))
        });
        all.into_iter().map(|(_, design)| design).collect()
    }

    /// The least and the most of everything.
    pub fn corners(&self) -> Vec<Design> {
        let last: Vec<usize> = self.variables.iter().map(|variable| variable.values.len() - 1).collect();
        [vec![0; last.len()], last].into_iter().filter_map(|choices| self.assess(choices).ok()).collect()
    }

    fn winner(&self) -> Result<Design> {
        let mut all = self.seen();
        let tried = all.len();
        let nearest =
            all.iter().map(|design| design.against_target).reduce(f64::min).ok_or(Error::Cancelled)?;
        all.retain(|design| design.against_target <= if design.is_exact { 1.0 } else { 1.0 + ROUGH });
        all.sort_by(|a, b| a.total_cost.total_cmp(&b.total_cost));
        let mut finalists = Vec::new();
        for design in all {
            let close = if self.monitor.is_cancelled() {
                design
            } else {
                self.assess_closely(design.choices.clone()).unwrap_or(design)
            };
            finalists.extend(close.is_admissible().then_some(close));
            if finalists.len() == FINALISTS {
                break;
            }
        }
        finalists.into_iter().reduce(|best, next| if next.total_cost < best.total_cost { next } else { best }).ok_or_else(|| {
            if self.monitor.is_cancelled() {
                return Error::Cancelled;
            }
            let key = if self.plant.target.is_some() { "target.production_availability" } else { "target.mean_unavailability" };
            let cause = format!("no design that was tried meets the target; the best loses {} times what the target allows", significant(nearest, 3));
            if tried as f64 >= self.count() { Error::at_key(key, cause) } else { Error::input(format!("{cause}. There is no proof that none does; search.method = \"exact\" tries them all")) }
        })
    }

    fn choices_of(&self, mut number: usize) -> Vec<usize> {
        let digit = |variable: &Variable| {
            let choice = number % variable.values.len();
            number /= variable.values.len();
            choice
        };
        self.variables.iter().map(digit).collect()
    }

    /// For a chart. One that cannot be worked out is left out.
    pub fn assess_all(&self) {
        (0..self.count() as usize)
            .into_par_iter()
            .for_each(|number| _ = self.assess(self.choices_of(number)));
    }

    /// Works out every design that costs less to own than the best so far costs in all.
    pub fn enumerate(&self) -> Result<Found> {
        if self.count() > MOST_LISTED {
            return Err(Error::at_key(
                "search.method",
                "an exact search of a plant takes up to 1,000,000 designs; use \"annealing\"",
            ));
        }
        let choices_of = |number: usize| self.choices_of(number);
        let mut all: Vec<([f64; 4], usize)> = (0..self.count() as usize)
            .into_par_iter()
            .map(|number| (self.rank(&choices_of(number)), number))
            .collect();
        all.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let mut least = f64::INFINITY;
        for (done, batch) in all.chunks(BATCH).enumerate() {
            if batch[0].0[0] >= least {
                break;
            }
            self.monitor.progress("comparing the designs", (done * BATCH) as f64 / all.len() as f64);
            let designs = match batch
                .par_iter()
                .map(|(_, number)| self.assess(choices_of(*number)))
                .collect::<Result<Vec<_>>>()
            {
                Err(Error::Cancelled) => break,
                other => other?,
            };
            let is_sure =
                |design: &&Design| design.against_target <= if design.is_exact { 1.0 } else { 1.0 - ROUGH };
            least = designs.iter().filter(is_sure).map(|design| design.total_cost).fold(least, f64::min);
        }
        let seen = self.seen();
        let is_proven = !self.monitor.is_cancelled() && seen.iter().all(|design| design.is_exact);
        let stop = match (is_proven, self.monitor.is_cancelled()) {
            (true, _) => format!("proven optimal after {}", counted(seen.len(), "design")),
            (_, true) => "stopped early, without a proof".to_owned(),
            _ => format!("compared {} on the same random numbers", counted(seen.len(), "design")),
        };
        Ok(Found { best: self.winner()?, is_proven, summary: SearchSummary::new("exact", stop) })
    }

    pub fn anneal(&self, settings: &search::Settings) -> Result<Found> {
        // A fault that every design has is told as it is.
        self.assess(vec![0; self.variables.len()])?;
        // A watcher is shown them, so they take part whether or not there is one.
        self.corners();
        let part = 1.0 / self.variables.len() as f64;
        let moves = self.variables.len().clamp(4, 40);
        let schedule = Schedule { start: 0.3 * part, end: 0.003 * part, moves, replicas: 1 };
        let mut outcome =
            anneal(self, |from, rng| Neighbours::new(self, from, rng), schedule, settings, self.monitor);
        let best = self.winner()?;
        outcome.answer_with(self, &Scored { state: best.clone(), cost: Self::energy(&best) });
        Ok(Found { best, is_proven: false, summary: outcome.summary(settings.method.word()) })
    }

    fn energy(design: &Design) -> f64 {
        design.total_cost.max(1e-300).ln() + CHARGE * design.against_target.max(1.0).ln()
    }

    fn state(&self, choices: Vec<usize>) -> Design {
        let worst = Design {
            choices: choices.clone(),
            own_cost: 0.0,
            total_cost: f64::INFINITY,
            lost: 1.0,
            against_target: f64::INFINITY,
            is_exact: false,
        };
        self.assess(choices).unwrap_or(worst)
    }
}

impl SearchSpace for Designs<'_> {
    type State = Design;

    fn reference(&self) -> Reference {
        Reference { is_bound: false, measure: "total cost".to_owned(), optimum: None }
    }

    fn is_admissible(&self, design: &Design) -> bool {
        design.is_admissible()
    }

    fn reading(&self, design: &Design, _: f64) -> Reading {
        Reading::exact(design.total_cost)
    }

    fn locate(&self, design: &Design, _: f64) -> Point {
        Point { x: design.own_cost / self.plant.system.mission_time, y: design.lost }
    }

    fn state_of(&self, candidate: &Candidate) -> Option<Design> {
        let choices = candidate.choices.get(self.plant.system.components.len()..)?;
        let is_own = choices.len() == self.variables.len()
            && choices.iter().zip(&self.variables).all(|(choice, variable)| *choice < variable.values.len());
        is_own.then(|| self.assess_closely(choices.to_vec()).ok())?
    }

    /// The units of each component, and then the design's own choices.
    fn choices(&self, design: &Design) -> Vec<usize> {
        designed(self.plant, &self.variables, &design.choices)
            .system
            .components
            .iter()
            .map(|one| one.units)
            .chain(design.choices.iter().copied())
            .collect()
    }

    fn describe(&self, design: &Design, _: f64) -> String {
        let cost = self.monitor.notation().write(Quantity::Money, design.total_cost, 5);
        format!("total cost {cost}, share lost {}", significant(design.lost, 3))
    }
}

impl Objective for Designs<'_> {
    const MOVES: &'static [&'static str] = &["one_step", "two_steps"];
    fn random(&self, rng: &mut Generator) -> Design {
        self.state(self.variables.iter().map(|variable| rng.random_range(0..variable.values.len())).collect())
    }

    /// One or two steps, so that a spare can take the place of a unit.
    fn neighbour(&self, design: &Design, _: f64, rng: &mut Generator) -> Neighbour<Design> {
        let mut choices = design.choices.clone();
        let kind = usize::from(rng.random_bool(0.3));
        for _ in 0..=kind {
            let place = rng.random_range(0..choices.len());
            let last = self.variables[place].values.len() - 1;
            let rises = choices[place] == 0 || (choices[place] < last && rng.random());
            choices[place] = if rises { last.min(choices[place] + 1) } else { choices[place] - 1 };
        }
        Neighbour { kind, state: self.state(choices) }
    }

    fn cost(&self, design: &Design, _: &mut Generator) -> f64 {
        Self::energy(design)
    }
}
