//! Choosing the block and the interval: directly, by annealing or by breeding.

use rand::RngExt;

use super::landscape::Landscape;
use super::published::Published;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::numeric::{least, linear_grid};
use crate::search::annealing::{Schedule, anneal};
use crate::search::genetic::{Breed, evolve};
use crate::search::{Interval, Monitor, Objective, Outcome, Point, Stop};
use crate::study::field::{Words, words};
use crate::study::report::{Search, every};
use crate::text::figures::{figure, joined};
use crate::{Error, Result};

words! {
    pub enum Method { Direct = "direct", Annealing = "annealing", Genetic = "genetic", None = "none" }
}

words! {
    pub enum Preset { Tuned = "tuned", Published = "published" }
}

#[derive(Debug, Clone, Copy)]
pub struct Searching {
    pub method: Method,
    pub preset: Preset,
    pub cooling: f64,
    pub temperature: Option<f64>,
}

impl Searching {
    pub fn is_published(&self) -> bool {
        self.preset == Preset::Published && matches!(self.method, Method::Annealing | Method::Genetic)
    }
}

/// A candidate and an interval.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub candidate: usize,
    pub interval: f64,
}

impl Choice {
    pub fn describe(self, landscapes: &[Landscape], cost: f64) -> String {
        let block = joined(&landscapes[self.candidate].problem.lattice.block(), " × ");
        let block = if landscapes.len() > 1 { format!(", block {block}") } else { String::new() };
        format!("{} {}{block}", figure(cost), every(Interval::from_time(self.interval)))
    }
}

#[derive(Debug, Clone)]
pub struct Found {
    pub candidate: usize,
    pub interval: Interval,
    /// The cost that a noisy search believed it had found.
    pub own_estimate: Option<f64>,
    pub search: Search,
}

pub fn search(
    landscapes: &[Landscape],
    searching: &Searching,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Option<Found>> {
    if searching.method == Method::None {
        return Ok(None);
    }
    if searching.method == Method::Direct {
        return Ok(direct(landscapes, monitor));
    }
    let rng = &mut stream(seed, Purpose::Search, 0);
    // A starting temperature set by hand does not move the final one, unless it is below it.
    let schedule = |usual: f64, fall: f64| {
        let start = searching.temperature.unwrap_or(usual);
        Schedule { start, end: (usual * fall).min(0.1 * start), cooling: searching.cooling, moves: 100 }
    };
    let (choice, cost, mut search) = if searching.is_published() {
        let objective = Published::new(landscapes);
        finish(run(&objective, searching.method, schedule(100.0, 1e-5), rng, monitor), |state| {
            objective.choice(state)
        })?
    } else {
        let objective = Tuned(landscapes);
        finish(run(&objective, searching.method, schedule(objective.hot(), 1e-6), rng, monitor), |state| {
            objective.choice(state)
        })?
    };
    search.method = format!("{}, {}", searching.method.word(), searching.preset.word());
    let (interval, own_estimate) = match searching.is_published() {
        true => (Interval::Every(choice.interval), Some(cost)),
        false => (landscapes[choice.candidate].or_never(choice.interval), None),
    };
    Ok(Some(Found { candidate: choice.candidate, interval, own_estimate, search }))
}

fn direct(landscapes: &[Landscape], monitor: &dyn Monitor) -> Option<Found> {
    let optima =
        landscapes.iter().map(Landscape::best).enumerate().inspect(|&(candidate, (interval, cost))| {
            monitor.log(format!(
                "least cost {}",
                Choice { candidate, interval: interval.time() }.describe(landscapes, cost)
            ));
        });
    let (candidate, (interval, _)) = least(optima, |(_, (_, cost))| *cost)?;
    let search = Search {
        method: "direct".to_owned(),
        stop: "refined every valley of the cost curve".to_owned(),
        evaluations: None,
    };
    Some(Found { candidate, interval, own_estimate: None, search })
}

fn run<O: Breed>(
    objective: &O,
    method: Method,
    schedule: Schedule,
    rng: &mut Generator,
    monitor: &dyn Monitor,
) -> Outcome<O::State> {
    if method == Method::Genetic {
        evolve(objective, rng, monitor)
    } else {
        anneal(objective, schedule, rng, monitor)
    }
}

fn finish<S>(outcome: Outcome<S>, choice: impl Fn(&S) -> Choice) -> Result<(Choice, f64, Search)> {
    if outcome.stop == Stop::Cancelled {
        return Err(Error::Cancelled);
    }
    let unmet = || {
        Error::at_key(
            "search.min_reliability",
            "the search met no interval that keeps this; use search.method = \"direct\"",
        )
    };
    let best = outcome.best.ok_or_else(unmet)?;
    let search = Search {
        method: String::new(),
        stop: outcome.stop.reason().to_owned(),
        evaluations: Some(outcome.evaluations),
    };
    Ok((choice(&best.state), best.cost, search))
}

/// Walks in ln T over the true costs.
struct Tuned<'a>(&'a [Landscape]);

/// From 0 at the shortest interval to 1 at the longest. Beyond 1 lies "never".
#[derive(Debug, Clone, Copy)]
struct Place {
    candidate: usize,
    share: f64,
}

/// Keeps the walk in touch with other valleys after it has cooled.
const JUMP: f64 = 0.1;
const END: f64 = 1.05;

impl Tuned<'_> {
    fn choice(&self, place: &Place) -> Choice {
        let landscape = &self.0[place.candidate];
        let finite = (landscape.shortest * (landscape.longest / landscape.shortest).powf(place.share))
            .min(landscape.longest);
        Choice {
            candidate: place.candidate,
            interval: if place.share > 1.0 && landscape.allows_never() { f64::INFINITY } else { finite },
        }
    }

    /// A starting temperature in proportion to the costs, from a coarse look at them.
    fn hot(&self) -> f64 {
        let places = (0..self.0.len())
            .flat_map(|candidate| linear_grid(0.0, 1.0, 9).map(move |share| Place { candidate, share }));
        let costs = places.map(|place| self.0[place.candidate].cost(self.choice(&place).interval));
        (0.3 * costs.fold(f64::INFINITY, f64::min)).max(1e-290)
    }
}

impl Objective for Tuned<'_> {
    type State = Place;

    fn random(&self, rng: &mut Generator) -> Place {
        Place { candidate: rng.random_range(0..self.0.len()), share: rng.random_range(0.0..END) }
    }

    fn neighbour(&self, place: &Place, reach: f64, rng: &mut Generator) -> Place {
        if rng.random_bool(JUMP) {
            return self.random(rng);
        }
        // Cubing gives many small steps, which a narrow valley needs.
        let step = reach * rng.random_range(-1.0..1.0f64).powi(3);
        Place { share: (place.share + step).clamp(0.0, END), ..*place }
    }

    fn cost(&self, place: &Place, _: &mut Generator) -> f64 {
        self.0[place.candidate].cost(self.choice(place).interval)
    }

    fn locate(&self, place: &Place, cost: f64) -> Point {
        Point { x: self.choice(place).interval, y: cost }
    }

    fn describe(&self, place: &Place, cost: f64) -> String {
        self.choice(place).describe(self.0, cost)
    }
}

impl Breed for Tuned<'_> {
    /// A blend that may reach a little beyond either parent.
    fn cross(&self, a: &Place, b: &Place, rng: &mut Generator) -> Place {
        let share = a.share + (b.share - a.share) * rng.random_range(-0.5..1.5);
        Place {
            candidate: if rng.random() { a.candidate } else { b.candidate },
            share: share.clamp(0.0, END),
        }
    }
}
