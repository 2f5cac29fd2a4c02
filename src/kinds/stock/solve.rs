//! Evaluates today's stock, and finds the best list.

use std::sync::Arc;

use super::fields::{Method, Plan};
use super::picture::ShelfView;
use crate::engine::stock::allocation::Allocation;
use crate::engine::stock::annealing::{self, Space};
use crate::engine::stock::problem::{Goal, Level, Policy, Problem};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Point, Reference, SearchSummary};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Axis, Chart, Datum, Figure, Graphic, Mark, Report, Series, Stroke};
use crate::study::solution::Policies;
use crate::text::figures::{availability, significant};
use crate::text::notation::{Notation, Quantity};
use crate::text::words::Words;

/// The points of the curve that are drawn.
const POINTS: usize = 300;

pub struct Solved {
    pub plan: Plan,
    pub policies: Policies<Policy>,
    pub accuracy: Accuracy,
    /// The share of what is minimised that is not proven necessary.
    pub gap: f64,
    pub search: Option<SearchSummary>,
    /// The money and the loss along the marginal analysis, where it is wanted.
    pub curve: Vec<Point>,
    pub notation: Notation,
}

pub fn shows_availability(problem: &Problem) -> bool {
    problem.systems.is_some() && problem.horizon.is_none() && !matches!(problem.goal, Goal::Backorders(_))
}

/// What a budget minimises.
pub fn loss(problem: &Problem, policy: &Policy) -> f64 {
    problem.parts.iter().zip(&policy.parts).map(|(part, own)| problem.loss(part, own.backorders)).sum()
}

fn height(problem: &Problem, loss: f64) -> f64 {
    if shows_availability(problem) { 100.0 * (-loss).exp() } else { loss }
}

/// From a list's cost and use in the knapsack to its money and its loss.
fn in_money(problem: &Problem, cost: f64, uses: f64) -> Point {
    if matches!(problem.goal, Goal::Availability(_) | Goal::Backorders(_)) {
        Point { x: cost, y: uses }
    } else {
        Point { x: uses, y: cost }
    }
}

pub fn chart(
    problem: &Problem,
    curve: &[Point],
    best: Option<&Policy>,
    present: Option<&Policy>,
    around: f64,
) -> Chart {
    let money = || best.into_iter().chain(present).map(|policy| policy.investment).chain([around]);
    let span = 0.4 * money().fold(f64::INFINITY, f64::min)..=1.6 * money().fold(0.0, f64::max);
    let start = curve.partition_point(|point| point.x < *span.start()).saturating_sub(1);
    let shown = &curve[start..(curve.partition_point(|point| point.x <= *span.end()) + 1).min(curve.len())];
    let points = shown
        .iter()
        .step_by(shown.len().div_ceil(POINTS).max(1))
        .map(|point| (point.x, height(problem, point.y)));
    let (title, axis) = match shows_availability(problem) {
        true => ("Availability by investment", Axis::new("Availability", "%")),
        false => {
            ("Backorders by investment", Axis::new("Backorders", "").scaled(crate::study::report::Scale::Log))
        }
    };
    let place = |policy: &Policy| (policy.investment, height(problem, loss(problem, policy)));
    Chart::new(
        title,
        Axis::of("Investment", Quantity::Money),
        axis,
        vec![Series::new("Best lists", Stroke::Line, points)],
    )
    .marked(Mark::Present, present.map(place))
    .marked(Mark::Best, best.map(place))
}

fn curve_of(problem: &Problem, allocation: &Allocation) -> Vec<Point> {
    let mut curve: Vec<Point> =
        allocation.curve().iter().map(|point| in_money(problem, point.cost, point.uses)).collect();
    curve.sort_by(|a, b| a.x.total_cmp(&b.x));
    curve
}

/// A list's levels, with its gap and how it was found.
struct Found {
    levels: Vec<Level>,
    gap: f64,
    summary: SearchSummary,
}

fn allocate(
    plan: &Plan,
    allocation: &Allocation,
    curve: &[Point],
    present: Option<&Policy>,
    observer: &dyn Observer,
) -> Result<Found> {
    let problem = &plan.problem;
    let notation = observer.notation();
    let is_budget = matches!(problem.goal, Goal::Budget(_));
    let key = if matches!(problem.goal, Goal::Availability(_)) {
        "target.availability"
    } else {
        "target.backorders"
    };
    let exact = allocation.solve(observer).ok_or_else(|| {
        Error::at_key(key, "no list reaches this target; it is finer than the chances can be worked out")
    })?;
    let levels = |picks: &[usize]| {
        allocation.options.iter().zip(picks).map(|(own, &pick)| Level::of(own[pick].tag)).collect::<Vec<_>>()
    };
    let gap = |cost: f64| if cost > exact.bound * (1.0 + 1e-10) { 1.0 - exact.bound / cost } else { 0.0 };
    let Method::Moves(settings) = &plan.method else {
        let stop = if gap(exact.cost) == 0.0 {
            "proved that no list is better"
        } else {
            "stopped before the proof was complete"
        };
        return Ok(Found {
            levels: levels(&exact.picks),
            gap: gap(exact.cost),
            summary: SearchSummary::new("exact", stop),
        });
    };
    if observer.detail() == Detail::Live {
        let best = problem.evaluate(&levels(&exact.picks)).0;
        observer.preview(Report {
            graphics: vec![Graphic::Chart(chart(problem, curve, None, present, best.investment))],
            picture: Some(Arc::new(ShelfView::new(problem, &best, present, notation))),
            ..Report::default()
        });
    }
    let measure = if !is_budget {
        "investment"
    } else if shows_availability(problem) {
        "unavailability"
    } else {
        "backorders"
    };
    let words = |cost: f64| match measure {
        "investment" => format!("a list for {}", notation.sum(cost)),
        "backorders" => format!("{} backorders", significant(cost, 4)),
        _ => format!("available {}", availability(-(-cost).exp_m1())),
    };
    let place = |cost: f64, uses: f64| {
        let point = in_money(problem, cost, uses);
        Point { y: height(problem, point.y), ..point }
    };
    let reference = Reference {
        measure: measure.to_owned(),
        optimum: Some(exact.bound),
        is_bound: gap(exact.cost) > 0.0,
    };
    let outcome = annealing::search(
        &Space { allocation, reference, place: &place, words: &words },
        exact.cost,
        settings,
        observer,
    );
    let summary = outcome.summary(settings.method.word());
    let (picks, cost) =
        outcome.best.map_or((exact.picks.clone(), exact.cost), |best| (best.state, best.cost));
    Ok(Found { levels: levels(&picks), gap: gap(cost), summary })
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let problem = &plan.problem;
    let today: Vec<Level> = plan.today.iter().map(|level| level.unwrap_or(Level::of(0))).collect();
    let present = plan.today.iter().any(Option::is_some).then(|| problem.evaluate(&today));
    let searches = plan.method != Method::None;
    let is_drawn = observer.detail() >= Detail::Charts && problem.horizon.is_none();
    let allocation = match problem.goal.is_shared() && searches {
        true => Some(problem.allocation()?),
        false => is_drawn.then(|| problem.allocation().ok()).flatten(),
    };
    let curve = allocation
        .as_ref()
        .filter(|_| is_drawn)
        .map_or(Vec::new(), |allocation| curve_of(problem, allocation));
    let shared = allocation.as_ref().filter(|_| problem.goal.is_shared() && searches);
    let found = shared
        .map(|allocation| {
            allocate(&plan, allocation, &curve, present.as_ref().map(|(policy, _)| policy), observer)
        })
        .transpose()?;
    let optimum = searches.then(|| {
        found.as_ref().map_or_else(|| problem.solve_apart(), |found| problem.evaluate(&found.levels))
    });
    let accuracy = optimum.iter().chain(&present).fold(Accuracy::Exact, |all, (_, own)| all.and(*own));
    Ok(Solved {
        policies: Policies::new(
            optimum.map(|(policy, _)| policy),
            present.map(|(policy, _)| policy),
            "part.NAME.stock",
        )?,
        accuracy,
        gap: found.as_ref().map_or(0.0, |found| found.gap),
        search: found
            .map(|found| found.summary)
            .or(searches.then(|| SearchSummary::new("exact", "solved each part on its own"))),
        curve,
        notation: observer.notation(),
        plan,
    })
}

pub fn availability_figure(log_unavailability: f64) -> Figure {
    let value = Datum::Probability {
        value: (-log_unavailability).exp(),
        complement: -(-log_unavailability).exp_m1(),
    };
    Figure::new("availability", "Availability", value)
}

pub fn investment(policy: &Policy) -> Figure {
    Figure::new("investment", "Investment", Datum::Money(policy.investment))
}

pub fn backorders(policy: &Policy) -> Figure {
    Figure::new("backorders", "Backorders", Datum::Number(policy.backorders))
}

impl Solved {
    /// What the goal leaves to be as good as it can. For a goal that each part meets, that is its risk.
    pub fn score_of(&self, policy: &Policy) -> Figure {
        match (self.plan.problem.goal, policy.log_unavailability, policy.cost_rate) {
            (Goal::LeastCost, _, Some(cost_rate)) => {
                Figure::new("cost_rate", "Cost", Datum::CostRate(cost_rate))
            }
            (Goal::Budget(_), Some(log), _) => availability_figure(log),
            (Goal::Availability(_) | Goal::Backorders(_), ..) if self.policies.optimum.is_some() => {
                investment(policy)
            }
            _ if self.plan.problem.horizon.is_some() => {
                Figure::new("risk", "Chance of running out", Datum::Number(policy.risk))
            }
            _ => backorders(policy),
        }
    }

    pub fn to_audit(&self) -> Option<Evidence> {
        let problem = &self.plan.problem;
        let optimum = self.policies.optimum.as_ref()?;
        let keeps = |policy: &Policy| match problem.goal {
            Goal::Budget(budget) => policy.investment <= budget * (1.0 + 1e-9),
            Goal::Availability(target) => loss(problem, policy) <= -target.ln() * (1.0 + 1e-6),
            Goal::Backorders(target) => policy.backorders <= target * (1.0 + 1e-6),
            Goal::FillRate(target) | Goal::Sufficiency(target) => {
                policy.parts.iter().all(|own| own.risk <= (1.0 - target) * (1.0 + 1e-9))
            }
            Goal::LeastCost => true,
        };
        // Backorders that are too few to matter are not told apart.
        let minimised = |policy: &Policy| {
            Loss::exact(match problem.goal {
                Goal::Budget(_) => loss(problem, policy) + 1e-5 * problem.parts.len() as f64,
                Goal::LeastCost => policy.cost_rate.unwrap_or(0.0),
                _ => policy.investment,
            })
        };
        let is_comparable =
            |policy: &&Policy| keeps(policy) && problem.parts.iter().all(|part| part.price > 0.0);
        let today = self.policies.present.iter().filter(is_comparable);
        let is_proven = self.gap == 0.0;
        Some(Evidence {
            guarantee: if is_proven {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "exact" }
            },
            measure: "loss".to_owned(),
            loss: minimised(optimum),
            broken: (!keeps(optimum)).then(|| "its goal".to_owned()),
            alternatives: today
                .map(|policy| Alternative {
                    words: "today's stock".to_owned(),
                    loss: minimised(policy),
                    excluded_by: None,
                })
                .collect(),
        })
    }
}
