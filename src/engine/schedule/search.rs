//! The best plan that can be found, with a proven bound.

use rand::RngExt;

use super::annealing::{Moves, Walk};
use super::bound::Relaxation;
use super::calendar::{Calendar, Plan, Slot, TICKS};
use super::exact::{self, TIE};
use super::peaks;
use super::problem::{Problem, Timing};
use super::repair::repaired;
use crate::error::{Error, Result};
use crate::numeric::least;
use crate::numeric::random::Generator;
use crate::search::{
    self, Candidate, Finding, Monitor, Outcome, Point, Reference, Schedule, Scored, SearchSpace,
    SearchSummary, Start, Verdict,
};
use crate::text::figures::significant;
use crate::text::notation::{Notation, YEAR};
use crate::text::words::Words;

/// The tasks for which a proof is tried unasked, and at all.
const SMALL: usize = 24;
const MOST_BRANCHED: usize = 400;
/// Up to this many tasks, what an hour is worth is found by planning again with it.
const MOST_REPLANNED: usize = 120;
/// The slots tried for a proof, unasked and on request.
const QUICK_PROOF: usize = 4_000_000;
const LONG_PROOF: usize = 300_000_000;
/// How often the crews' charges are set anew at one temperature of a usual search.
const ROUNDS: usize = 8;
const USUAL_COOLING: f64 = 0.98;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Auto,
    Exact,
    /// Annealing, tempering or descent, even where the answer is known.
    Moves,
}

#[derive(Debug, Clone)]
pub struct Settings {
    pub method: Method,
    pub tuning: search::Settings,
}

pub struct Found {
    pub timings: Vec<Timing>,
    pub lower_bound: f64,
    pub is_optimal: bool,
    /// The cost rate that one more hour in every period saves, by crew. An estimate.
    pub hour_worth: Vec<f64>,
    pub summary: SearchSummary,
}

/// The timings that a search's candidate stands for.
pub fn timings_of(candidate: &Candidate) -> Vec<Timing> {
    candidate.choices.as_chunks().0.iter().map(|&[every, first]| Timing { every, first }).collect()
}

#[derive(Clone, Copy)]
struct Space<'a> {
    relaxation: &'a Relaxation<'a>,
    period: f64,
    bound: f64,
    notation: Notation,
}

impl SearchSpace for Space<'_> {
    type State = Vec<Slot>;

    fn reference(&self) -> Reference {
        Reference { measure: "cost".to_owned(), optimum: Some(self.bound), is_bound: true }
    }

    fn is_admissible(&self, slots: &Vec<Slot>) -> bool {
        Plan::of(self.relaxation.calendar, slots).fits()
    }

    fn state_of(&self, candidate: &Candidate) -> Option<Vec<Slot>> {
        let timings = timings_of(candidate);
        (timings.len() == self.relaxation.calendar.tasks.len()).then(|| slots_like(self.relaxation, &timings))
    }

    /// By the jobs in a year.
    fn locate(&self, slots: &Vec<Slot>, cost: f64) -> Point {
        let every =
            slots.iter().map(|slot| self.relaxation.calendar.timing(*slot).every).filter(|every| *every > 0);
        Point { x: every.map(|every| YEAR / (every as f64 * self.period)).sum(), y: cost }
    }

    fn choices(&self, slots: &Vec<Slot>) -> Vec<usize> {
        slots
            .iter()
            .map(|slot| self.relaxation.calendar.timing(*slot))
            .flat_map(|timing| [timing.every, timing.first])
            .collect()
    }

    fn describe(&self, _: &Vec<Slot>, cost: f64) -> String {
        format!(
            "{}, {}% above the bound",
            self.notation.cost_rate(cost),
            significant(100.0 * (cost / self.bound - 1.0).max(0.0), 3)
        )
    }
}

/// Gives the tasks these intervals. Each stop's start together, in the period with the most room.
fn spread(calendar: &Calendar, intervals: &[usize]) -> Vec<Slot> {
    let mut plan = Plan::empty(calendar);
    let mut groups: Vec<_> = calendar.groups.iter().collect();
    groups.sort_by_key(|group| {
        (group.tasks.iter().map(|&task| intervals[task]).min(), usize::MAX - group.tasks.len())
    });
    for group in groups {
        let longest =
            group.tasks.iter().map(|&task| calendar.every[intervals[task]]).max().unwrap_or(0).max(1);
        let slot = |task: usize, period: usize| calendar.slot(task, intervals[task], period);
        let room = |period: &usize| {
            let rooms = group
                .tasks
                .iter()
                .filter_map(|&task| Some(plan.room(calendar.tasks[task].crew?, slot(task, *period))));
            -rooms.sum::<i64>() as f64
        };
        let pinned = group.tasks.iter().find_map(|&task| calendar.tasks[task].pin);
        let period = pinned.or_else(|| least(0..longest, room)).unwrap_or(0);
        group.tasks.iter().for_each(|&task| plan.add(task, slot(task, period)));
    }
    plan.slots
}

/// The slots nearest to some timings that the calendar allows.
fn slots_like(relaxation: &Relaxation, timings: &[Timing]) -> Vec<Slot> {
    let calendar = relaxation.calendar;
    let slot = |(task, timing): (usize, &Timing)| {
        let own = calendar
            .every
            .iter()
            .position(|every| *every == timings[calendar.tasks[task].leader].every)
            .filter(|&own| calendar.tasks[task].costs[own].is_finite());
        let any = relaxation.families[relaxation.families.len() - 1];
        calendar.slot(task, own.unwrap_or_else(|| relaxation.best_in(task, any)), timing.first)
    };
    timings.iter().enumerate().map(slot).collect()
}

/// `effort` scales the moves. Without a plan to go on from, the tasks start at these intervals in random periods.
fn anneal(
    space: &Space,
    intervals: &[usize],
    effort: f64,
    tuning: &search::Settings,
    monitor: &dyn Monitor,
) -> Outcome<Vec<Slot>> {
    let calendar = space.relaxation.calendar;
    let tasks = calendar.tasks.len();
    let typical = (space.bound / tasks as f64).max(1e-200);
    let start = 0.3 * typical;
    let end = 1e-3 * typical;
    let replicas = if tasks <= 120 { 8 } else { 2 };
    // A longer cycle makes each move dearer, and so do stops with many tasks.
    let stop_size =
        calendar.groups.iter().map(|group| group.tasks.len().pow(2)).sum::<usize>() as f64 / tasks as f64;
    let in_all = effort
        * if tasks <= MOST_REPLANNED { 1.0 } else { (8.0 / stop_size).clamp(0.1, 1.0) }
        * (1.3e5 * tasks as f64).min(1.6e7 + 1e4 * tasks as f64).min(6e7)
        * (52.0 / calendar.cycle as f64).min(1.0).sqrt();
    let moves = ((in_all / (replicas as f64 * (end / start).ln() / USUAL_COOLING.ln())) as usize).max(ROUNDS);
    // A short search has as many rounds as a usual one, or its charges could not rise to make a plan fit.
    let shortness = match tuning.steps {
        Some(steps) => steps as f64 / in_all,
        None => 1.0,
    };
    let shortness = shortness.min(USUAL_COOLING.ln() / tuning.cooling.ln()).min(1.0);
    let shared = Moves::new(space.relaxation, ((shortness * moves as f64) as usize / ROUNDS).max(1));
    let walker = |slots: Option<&Vec<Slot>>, rng: &mut Generator| {
        let scattered = |(task, &interval): (usize, &usize)| {
            calendar.slot(task, interval, rng.random_range(0..calendar.cycle))
        };
        Walk::new(
            &shared,
            &slots.cloned().unwrap_or_else(|| intervals.iter().enumerate().map(scattered).collect()),
        )
    };
    search::anneal(space, walker, Schedule { start, end, moves, replicas }, tuning, monitor)
}

/// Only a proof may blame a crew's hours.
fn no_plan(problem: &Problem, plan: &Plan, is_proven: bool) -> Error {
    let crew = (0..problem.crews.len()).max_by_key(|&crew| plan.overload[crew]).filter(|_| is_proven);
    match crew.map(|crew| &problem.crews[crew].name) {
        Some(name) => Error::at_key(
            format!("crew.{name}.hours"),
            "no plan fits: every way to place the tasks that must be done was tried, and each overloads a crew",
        ),
        None => Error::input(
            "the search found no plan that fits the tasks that must be done, but has no proof that there is none. A slower cooling or another seed may find one, and search.method = \"exact\" tries for a proof",
        ),
    }
}

/// Has a search go on from a plan, unwatched.
struct GoingOn<'a> {
    whole: &'a dyn Monitor,
    start: Start,
}

impl Monitor for GoingOn<'_> {
    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }

    fn start(&self) -> Start {
        self.start.clone()
    }
}

/// The prices of the bound miss what it costs that whole tasks do not fill a period.
fn hour_worth(space: &Space, best: &Scored<Vec<Slot>>, seed: u64, monitor: &dyn Monitor) -> Vec<f64> {
    let relaxation = space.relaxation;
    if relaxation.calendar.tasks.len() > MOST_REPLANNED {
        return relaxation.prices.clone();
    }
    let crews = relaxation.prices.len();
    let monitor =
        GoingOn { whole: monitor, start: Start::From(space.candidate(&best.state, best.cost).into()) };
    let worth = |crew: usize| {
        let mut calendar = relaxation.calendar.clone();
        calendar.capacities[crew] += TICKS as i64;
        let eased = Space { relaxation: &Relaxation { calendar: &calendar, ..relaxation.clone() }, ..*space };
        let found = anneal(
            &eased,
            &[],
            0.25 / crews as f64,
            &search::Settings::annealing(USUAL_COOLING, seed),
            &monitor,
        );
        found.best.map_or(0.0, |own| (best.cost - own.cost).max(0.0))
    };
    (0..crews).map(worth).collect()
}

/// `today` is taken as the answer where it is allowed and nothing better is found. `on_anneal` is
/// given the bound and the first plan, before annealing starts.
pub fn search(
    problem: &Problem,
    today: Option<&[Timing]>,
    settings: &Settings,
    monitor: &dyn Monitor,
    on_anneal: &dyn Fn(f64, Vec<Timing>),
) -> Result<Found> {
    let calendar = &Calendar::new(problem)?;
    let tasks = calendar.tasks.len();
    let timings = |slots: &[Slot]| slots.iter().map(|slot| calendar.timing(*slot)).collect::<Vec<_>>();
    monitor.progress("finding a lower bound", 0.0);
    let relaxation = &Relaxation::new(calendar);
    let relaxed = relaxation.solve();
    let least_costs = exact::group_bounds(relaxation, monitor);
    let mut bound = (least_costs.iter().sum::<f64>() - relaxation.worth()).max(relaxed.bound);
    let scored = |slots: Vec<Slot>| {
        let plan = Plan::of(calendar, &slots);
        plan.fits().then_some(Scored { cost: plan.cost, state: slots })
    };
    let first = spread(calendar, &relaxed.intervals);
    let known = [Some(first.clone()), today.map(|today| slots_like(relaxation, today))];
    let fitted = known.into_iter().flatten().filter_map(|slots| repaired(relaxation, &slots));
    let mut best = least(fitted.filter_map(scored), |own| own.cost);
    let meets = |best: &Option<Scored<_>>, bound: f64| {
        best.as_ref().is_some_and(|best| best.cost <= bound * (1.0 + 10.0 * TIE))
    };
    let start = monitor.start();
    let recalled = if let Start::Recalled(history) = &start { Some(history) } else { None };
    if let Some(earlier) = recalled.and_then(|history| history.reference.optimum) {
        bound = bound.max(earlier);
    } else if !meets(&best, bound) {
        bound = peaks::bound(relaxation, monitor)
            .filter(|own| own.is_finite())
            .map_or(bound, |own| (own * (1.0 - TIE)).max(bound));
    }
    monitor.log(format!("no plan can cost less than {}", monitor.notation().cost_rate(bound)));
    let space = &Space { relaxation, period: problem.period, bound, notation: monitor.notation() };
    let mut searched = None;
    if settings.method == Method::Moves || !meets(&best, bound) {
        on_anneal(bound, timings(&first));
        let outcome = anneal(space, &relaxed.intervals, 1.0, &settings.tuning, monitor);
        best = least(outcome.best.clone().into_iter().chain(best), |own| own.cost);
        searched = Some(outcome);
    }
    let mut is_optimal = meets(&best, bound);
    let nodes = match settings.method {
        Method::Exact if tasks <= MOST_BRANCHED => LONG_PROOF,
        _ if tasks <= SMALL => QUICK_PROOF,
        _ => 0,
    };
    if !is_optimal && nodes > 0 {
        monitor.progress("proving", 0.0);
        let ceiling = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let found = exact::improve(relaxation, &least_costs, ceiling, nodes, monitor);
        best = found.best.and_then(scored).or(best);
        is_optimal = found.is_complete;
    }
    let Some(best) = best else {
        monitor.check()?;
        return Err(no_plan(problem, &Plan::of(calendar, &first), is_optimal));
    };
    let unlimited = Relaxation { prices: vec![0.0; problem.crews.len()], ..relaxation.clone() };
    let is_ample = best.cost <= unlimited.solve().bound * (1.0 + 10.0 * TIE);
    let hour_worth = match recalled.filter(|history| history.shadow_prices.len() == problem.crews.len()) {
        _ if is_ample => unlimited.prices,
        Some(history) => history.shadow_prices.clone(),
        None => hour_worth(space, &best, settings.tuning.seed, monitor),
    };
    let summary = searched.map_or(SearchSummary::new("exact", "solved each stop exactly"), |mut outcome| {
        if is_optimal && outcome.best.as_ref().is_some_and(|own| own.cost <= best.cost * (1.0 + 10.0 * TIE)) {
            let advice = "No plan costs less, so no setting can do better.".to_owned();
            outcome.history.verdict = Some(Verdict { finding: Finding::Proven, advice });
        }
        outcome.answer_with(space, &best);
        outcome.history.shadow_prices.clone_from(&hour_worth);
        outcome.summary(settings.tuning.method.word())
    });
    Ok(Found {
        timings: timings(&best.state),
        lower_bound: if is_optimal { best.cost } else { bound },
        is_optimal,
        hour_worth,
        summary,
    })
}
