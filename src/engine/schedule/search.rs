//! The best plan that can be found, with a proven bound.

use rand::RngExt;

use super::annealing::{Moves, Walk};
use super::bound::Relaxation;
use super::calendar::{Calendar, Plan, Slot, TICKS};
use super::exact::{self, TIE};
use super::problem::{Problem, Timing};
use crate::error::{Error, Result};
use crate::numeric::least;
use crate::numeric::random::{Purpose, stream};
use crate::search::annealing::Schedule;
use crate::search::{
    Candidate, Monitor, Outcome, Point, Reference, Scored, SearchSpace, SearchSummary, Subtask, ensemble,
};
use crate::text::figures::significant;
use crate::text::notation::{Notation, YEAR};
use crate::text::quoted;

/// The tasks for which a proof is tried unasked, and at all.
const SMALL: usize = 24;
const MOST_BRANCHED: usize = 400;
/// Up to this many tasks, what an hour is worth is found by planning again with it.
const MOST_REPLANNED: usize = 120;
/// The slots tried for a proof, unasked and on request.
const QUICK_PROOF: usize = 4_000_000;
const LONG_PROOF: usize = 300_000_000;
/// How much of the cooling a search that goes on from a plan leaves out.
const WARM: f64 = 0.45;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Auto,
    Exact,
    Annealing,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub method: Method,
    pub seed: u64,
    pub cooling: f64,
    pub temperature: Option<f64>,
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

struct Space<'a> {
    calendar: &'a Calendar,
    period: f64,
    bound: f64,
    notation: Notation,
}

impl SearchSpace for Space<'_> {
    type State = Vec<Slot>;

    fn reference(&self) -> Reference {
        Reference { measure: "cost".to_owned(), optimum: Some(self.bound), is_bound: true }
    }

    /// By the jobs in a year.
    fn locate(&self, slots: &Vec<Slot>, cost: f64) -> Point {
        let every = slots.iter().map(|slot| self.calendar.timing(*slot).every).filter(|every| *every > 0);
        Point { x: every.map(|every| YEAR / (every as f64 * self.period)).sum(), y: cost }
    }

    fn choices(&self, slots: &Vec<Slot>) -> Vec<usize> {
        slots
            .iter()
            .map(|slot| self.calendar.timing(*slot))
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
            .position(|every| *every == timing.every)
            .filter(|&own| calendar.tasks[task].costs[own].is_finite());
        let any = relaxation.families[relaxation.families.len() - 1];
        calendar.slot(task, own.unwrap_or_else(|| relaxation.best_in(task, any)), timing.first)
    };
    timings.iter().enumerate().map(slot).collect()
}

struct Annealed {
    outcome: Outcome<Vec<Slot>>,
    /// Where it ended, which may overload a crew.
    last: Vec<Slot>,
}

/// `effort` scales the moves. A `warm` search starts part of the way down.
fn anneal(
    relaxation: &Relaxation,
    space: &Space,
    start: &[Slot],
    is_warm: bool,
    effort: f64,
    settings: Settings,
    monitor: &dyn Monitor,
) -> Annealed {
    let calendar = relaxation.calendar;
    let tasks = calendar.tasks.len();
    let typical = (space.bound / tasks as f64).max(f64::MIN_POSITIVE);
    let hottest = settings.temperature.unwrap_or(0.3 * typical);
    let coldest = (1e-3 * typical).min(0.5 * hottest);
    let replicas = if tasks <= 120 { 8 } else { 2 };
    // At the usual cooling. A longer cycle makes each move dearer.
    let in_all = effort
        * (1.3e5 * tasks as f64).min(1.6e7 + 1e4 * tasks as f64).min(6e7)
        * (52.0 / calendar.cycle as f64).min(1.0).sqrt();
    let moves = ((in_all / (replicas as f64 * (coldest / hottest).ln() / 0.98f64.ln())) as usize).max(8);
    let schedule = Schedule { start: hottest, end: coldest, cooling: settings.cooling, moves };
    let temperature = if is_warm { hottest * (coldest / hottest).powf(WARM) } else { hottest };
    let shared = Moves::new(relaxation);
    let mut walks = vec![Walk::new(&shared, start); replicas];
    let outcome = ensemble::anneal(space, &mut walks, schedule, temperature, settings.seed, monitor);
    Annealed { outcome, last: walks[0].plan.slots.clone() }
}

fn no_plan(problem: &Problem, plan: &Plan) -> Error {
    let crew = (0..problem.crews.len()).max_by_key(|&crew| plan.overload[crew]).unwrap_or(0);
    let short = -(0..plan.calendar.every[0] as u16)
        .map(|first| plan.room(crew, Slot { interval: 0, first }))
        .min()
        .unwrap_or(0);
    let name = problem.crews.get(crew).map_or("", |crew| &crew.name);
    Error::at_key(
        format!("crew.{name}.hours"),
        format!(
            "no plan was found that fits the tasks that must be done. In the nearest one, the crew {} is {} h short in its busiest period",
            quoted(name),
            significant(short as f64 / TICKS, 3)
        ),
    )
}

/// The prices of the bound miss what it costs that whole tasks do not fill a period.
fn hour_worth(
    relaxation: &Relaxation,
    space: &Space,
    best: &Scored<Vec<Slot>>,
    settings: Settings,
    monitor: &dyn Monitor,
) -> Vec<f64> {
    if relaxation.calendar.tasks.len() > MOST_REPLANNED {
        return relaxation.prices.clone();
    }
    let crews = relaxation.prices.len();
    let worth = |crew: usize| {
        let mut calendar = relaxation.calendar.clone();
        calendar.capacities[crew] += TICKS as i64;
        let eased = Relaxation { calendar: &calendar, ..relaxation.clone() };
        let settings = Settings { cooling: 0.98, ..settings };
        let found = anneal(
            &eased,
            space,
            &best.state,
            true,
            0.25 / crews as f64,
            settings,
            &Subtask::hidden(monitor),
        );
        found.outcome.best.map_or(0.0, |own| (best.cost - own.cost).max(0.0))
    };
    (0..crews).map(worth).collect()
}

/// `today` is taken as the answer where it is allowed and nothing better is found. `on_anneal` is
/// given the bound and the first plan, before annealing starts.
pub fn search(
    problem: &Problem,
    today: Option<&[Timing]>,
    settings: Settings,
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
    let bound = (least_costs.iter().sum::<f64>() - relaxation.worth()).max(relaxed.bound);
    monitor.log(format!("no plan can cost less than {}", monitor.notation().cost_rate(bound)));
    let scored = |slots: Vec<Slot>| {
        let plan = Plan::of(calendar, &slots);
        plan.fits().then_some(Scored { cost: plan.cost, state: slots })
    };
    let known =
        [Some(spread(calendar, &relaxed.intervals)), today.map(|today| slots_like(relaxation, today))];
    let mut best = least(known.into_iter().flatten().filter_map(scored), |own| own.cost);
    let meets_bound =
        |best: &Option<Scored<_>>| best.as_ref().is_some_and(|best| best.cost <= bound * (1.0 + 10.0 * TIE));
    let space = &Space { calendar, period: problem.period, bound, notation: monitor.notation() };
    let mut summary = SearchSummary::new("exact", "solved each stop exactly");
    let mut last = None;
    if settings.method == Method::Annealing || !meets_bound(&best) {
        let warm = monitor
            .warm_start()
            .map(|candidate| timings_of(&candidate))
            .filter(|timings| timings.len() == tasks);
        let rng = &mut stream(settings.seed, Purpose::Objective, 0);
        let scattered = relaxed
            .intervals
            .iter()
            .enumerate()
            .map(|(task, &interval)| calendar.slot(task, interval, rng.random_range(0..calendar.cycle)));
        let start = warm.as_ref().map_or(scattered.collect(), |timings| slots_like(relaxation, timings));
        on_anneal(bound, timings(&start));
        let annealed = anneal(relaxation, space, &start, warm.is_some(), 1.0, settings, monitor);
        summary = annealed.outcome.summary("annealing");
        best = least(annealed.outcome.best.into_iter().chain(best), |own| own.cost);
        last = Some(annealed.last);
    }
    let mut is_optimal = meets_bound(&best);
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
        return Err(no_plan(problem, &Plan::of(calendar, &last.unwrap_or_default())));
    };
    let unlimited = Relaxation { prices: vec![0.0; problem.crews.len()], ..relaxation.clone() };
    let is_ample = best.cost <= unlimited.solve().bound * (1.0 + 10.0 * TIE);
    Ok(Found {
        timings: timings(&best.state),
        lower_bound: if is_optimal { best.cost } else { bound },
        is_optimal,
        hour_worth: if is_ample {
            unlimited.prices
        } else {
            hour_worth(relaxation, space, &best, settings, monitor)
        },
        summary,
    })
}
