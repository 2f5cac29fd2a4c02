//! Choosing the block and the interval: directly, by annealing or by breeding.

use super::choice::reference;

use rand::RngExt;
use strum::{VariantArray, VariantNames};

use super::choice::Choice;
use super::cost_curve::CostCurve;
use super::published::Published;
use crate::error::{Error, Result};
use crate::numeric::random::{Generator, Purpose, stream};
use crate::numeric::{least, linear_grid};

use crate::search::genetic::{Breed, evolve};
use crate::search::{
    Candidate, Interval, Monitor, Neighbour, Neighbours, Objective, Outcome, Point, Reference, Schedule,
    SearchSpace, SearchSummary, Settings, Stop, anneal,
};
use crate::text::words::Words;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Method {
    Direct,
    Annealing,
    Tempering,
    Descent,
    Genetic,
    None,
}

impl Method {
    /// Whether it takes steps that can be watched.
    pub fn is_stepwise(self) -> bool {
        !matches!(self, Self::Direct | Self::None)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Preset {
    Tuned,
    Published,
}

#[derive(Debug, Clone)]
pub struct SearchSettings {
    pub method: Method,
    pub preset: Preset,
    pub tuning: Settings,
}

impl SearchSettings {
    pub fn is_published(&self) -> bool {
        self.preset == Preset::Published && self.method.is_stepwise()
    }
}

#[derive(Debug, Clone)]
pub struct Found {
    pub candidate: usize,
    pub interval: Interval,
    /// The cost that a noisy search believed it had found.
    pub own_estimate: Option<f64>,
    pub search: SearchSummary,
}

pub fn search(
    cost_curves: &[CostCurve],
    search_settings: &SearchSettings,

    monitor: &dyn Monitor,
) -> Result<Option<Found>> {
    if search_settings.method == Method::None {
        return Ok(None);
    }
    if search_settings.method == Method::Direct {
        return Ok(direct(cost_curves, monitor));
    }
    let schedule =
        |start: f64, fall: f64, moves: usize| Schedule { start, end: start * fall, moves, replicas: 1 };
    let (choice, cost, mut search) = if search_settings.is_published() {
        let objective = Published::new(cost_curves);
        finish(run(&objective, search_settings, schedule(100.0, 1e-5, 100), monitor), |state| {
            objective.choice(state)
        })?
    } else {
        let objective = Tuned(cost_curves);
        let schedule = schedule(objective.hot(), 1e-6, (40 * cost_curves.len()).min(400));
        finish(run(&objective, search_settings, schedule, monitor), |state| objective.choice(state))?
    };
    search.method = format!("{}, {}", search_settings.method.word(), search_settings.preset.word());
    let (interval, own_estimate) = match search_settings.is_published() {
        true => (Interval::Every(choice.interval), Some(cost)),
        false => (cost_curves[choice.candidate].or_never(choice.interval), None),
    };
    Ok(Some(Found { candidate: choice.candidate, interval, own_estimate, search }))
}

fn direct(cost_curves: &[CostCurve], monitor: &dyn Monitor) -> Option<Found> {
    let optima =
        cost_curves.iter().map(CostCurve::best).enumerate().inspect(|&(candidate, (interval, cost))| {
            monitor.log(format!(
                "least cost: {}",
                Choice { candidate, interval: interval.time() }.describe(cost_curves, cost)
            ));
        });
    let (candidate, (interval, _)) = least(optima, |(_, (_, cost))| *cost)?;
    let search = SearchSummary::new("direct", "checked every local minimum of the cost");
    Some(Found { candidate, interval, own_estimate: None, search })
}

fn run<O: Breed>(
    objective: &O,
    SearchSettings { method, tuning, .. }: &SearchSettings,
    schedule: Schedule,
    monitor: &dyn Monitor,
) -> Outcome<O::State> {
    if *method == Method::Genetic {
        evolve(objective, &mut stream(tuning.seed, Purpose::Search, 0), monitor)
    } else {
        anneal(objective, |from, rng| Neighbours::new(objective, from, rng), schedule, tuning, monitor)
    }
}

fn finish<S>(outcome: Outcome<S>, choice: impl Fn(&S) -> Choice) -> Result<(Choice, f64, SearchSummary)> {
    if outcome.stop == Stop::Cancelled {
        return Err(Error::Cancelled);
    }
    let unmet = || {
        Error::input(
            "the search met no interval that keeps the least reliability, though there may be one; search.method = \"direct\" settles it",
        )
    };
    let best = outcome.best.as_ref().ok_or_else(unmet)?;
    Ok((choice(&best.state), best.cost, outcome.summary("")))
}

/// Walks in ln T over the true costs.
struct Tuned<'a>(&'a [CostCurve]);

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
        let cost_curve = &self.0[place.candidate];
        let finite = (cost_curve.shortest * (cost_curve.longest / cost_curve.shortest).powf(place.share))
            .min(cost_curve.longest);
        Choice {
            candidate: place.candidate,
            interval: if place.share > 1.0 && cost_curve.allows_never() { f64::INFINITY } else { finite },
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
    const MOVES: &'static [&'static str] = &["step", "block", "jump"];
    fn random(&self, rng: &mut Generator) -> Place {
        Place { candidate: rng.random_range(0..self.0.len()), share: rng.random_range(0.0..END) }
    }

    fn neighbour(&self, place: &Place, reach: f64, rng: &mut Generator) -> Neighbour<Place> {
        if rng.random_bool(JUMP) {
            return Neighbour { kind: 2, state: self.random(rng) };
        }
        // Squaring gives many small steps, which a narrow valley needs.
        let step = rng.random_range(-1.0..1.0f64);
        let candidate =
            if rng.random_bool(JUMP) { rng.random_range(0..self.0.len()) } else { place.candidate };
        Neighbour {
            kind: usize::from(candidate != place.candidate),
            state: Place { candidate, share: (place.share + reach * step * step.abs()).clamp(0.0, END) },
        }
    }

    fn cost(&self, place: &Place, _: &mut Generator) -> f64 {
        self.0[place.candidate].cost(self.choice(place).interval)
    }
}

impl SearchSpace for Tuned<'_> {
    type State = Place;

    fn reference(&self) -> Reference {
        reference(self.0)
    }

    fn state_of(&self, Candidate { place, choices }: &Candidate) -> Option<Place> {
        let candidate = *choices.first()?;
        let CostCurve { shortest, longest, .. } = self.0.get(candidate)?;
        let share = (place.x / shortest).ln() / (longest / shortest).ln();
        Some(Place { candidate, share: if place.x.is_finite() { share.clamp(0.0, 1.0) } else { END } })
            .filter(|own| !own.share.is_nan())
    }

    fn choices(&self, place: &Place) -> Vec<usize> {
        vec![place.candidate]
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
