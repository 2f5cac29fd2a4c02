//! The joint optimum with its proof, and the reason where there is no design at all.

use super::catalogue::{Catalogue, Limits, Measure};
use super::design::{Solution, keeps};
use crate::error::{Error, Result};
use crate::numeric::probability::failure_chance;
use crate::search::knapsack::{Answer, Choice};
use crate::search::{Monitor, Subtask};
use crate::text::figures::{literal, probability, significant};

/// The states for the side questions, whose answers need no proof.
pub const QUICK_STATES: usize = 2000;
/// The links of all stages' states stay within about 1.6 GB.
const MOST_LINKS: usize = 200_000_000;

/// The least of one measure within limits.
pub fn minimise(
    catalogue: &Catalogue,
    objective: Measure,
    limits: &[(Measure, f64)],
    start: Option<Choice>,
    states: usize,
    monitor: &dyn Monitor,
) -> Result<Answer> {
    let knapsack = catalogue.minimising(objective, limits, monitor)?;
    let grain = if objective == Measure::CumulativeHazard {
        0.0
    } else {
        grain(knapsack.groups.iter().flatten().map(|item| item.cost))
    };
    Ok(knapsack.solve(start, grain, states.min(MOST_LINKS / catalogue.variants.len()), monitor))
}

/// The largest amount of which all are whole multiples, to about ten digits.
fn grain(amounts: impl Iterator<Item = f64> + Clone) -> f64 {
    let unit = 10f64.powf(amounts.clone().fold(f64::MIN_POSITIVE, f64::max).log10().floor() - 9.0);
    let divisor = amounts.map(|amount| (amount / unit).round() as u64).fold(0, |mut a, mut b| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    });
    if divisor >= 1000 { divisor as f64 * unit } else { 0.0 }
}

/// A target at the edge of what the limits allow leaves few designs, and without one in hand the
/// search can rule out little. The most reliable design is then such a start, or shows that there is none.
fn spend_least(catalogue: &Catalogue, monitor: &dyn Monitor) -> Result<Answer> {
    let (objective, limits) = catalogue.goal();
    let states = catalogue.problem.max_states;
    let quick = minimise(catalogue, objective, &limits, None, states.min(QUICK_STATES), monitor)?;
    if quick.gap() == 0.0 || quick.bound == f64::INFINITY || monitor.is_cancelled() {
        return Ok(quick);
    }
    let mut start = quick.best.clone();
    if start.is_none() {
        let safest =
            minimise(catalogue, Measure::CumulativeHazard, &catalogue.limits(), None, states, monitor)?;
        let meets_target = |cumulative_hazard: f64| {
            limits.iter().all(|&(measure, limit)| {
                measure != Measure::CumulativeHazard || keeps(cumulative_hazard, limit)
            })
        };
        if !meets_target(safest.bound) {
            return Ok(Answer { best: None, bound: f64::INFINITY });
        }
        start = safest
            .best
            .filter(|safest| meets_target(safest.cost))
            .map(|safest| Choice { cost: catalogue.total(objective, &safest.picks), ..safest });
    }
    match minimise(catalogue, objective, &limits, start.clone(), states, monitor) {
        Ok(answer) => Ok(Answer { bound: answer.bound.max(quick.bound), ..answer }),
        Err(_) => Ok(Answer { best: start, ..quick }),
    }
}

/// If cancelled, gives the best design so far with its gap.
/// `seen` gets the most reliable designs on the way.
pub fn solve(catalogue: &Catalogue, monitor: &dyn Monitor, seen: &dyn Fn(Solution)) -> Result<Solution> {
    let (objective, limits) = catalogue.goal();
    let states = catalogue.problem.max_states;
    let answer = match objective {
        Measure::CumulativeHazard => {
            let seen = |answer: &Answer| {
                answer.best.iter().for_each(|best| seen(catalogue.solution(&best.picks, answer.gap())))
            };
            let states = states.min(MOST_LINKS / catalogue.variants.len());
            let answer = catalogue
                .minimising(objective, &limits, monitor)?
                .solve_watched(None, 0.0, states, monitor, &seen);
            seen(&answer);
            answer
        }
        _ => spend_least(catalogue, monitor)?,
    };
    let Some(best) = &answer.best else {
        monitor.check()?;
        return Err(match answer.bound {
            f64::INFINITY => explain_infeasibility(catalogue, monitor)?,
            _ => Error::at_key(
                "search.max_states",
                "no design was found within this many states, though none is ruled out; raise it, or loosen a limit",
            ),
        });
    };
    let mut picks = best.picks.clone();
    if objective != Measure::CumulativeHazard {
        // Among the designs that spend that little, take the most reliable.
        let start = Choice { picks: picks.clone(), cost: catalogue.total(Measure::CumulativeHazard, &picks) };
        let limits = with_limit(catalogue.limits(), objective, best.cost);
        let safest = minimise(
            catalogue,
            Measure::CumulativeHazard,
            &limits,
            Some(start),
            states.min(20 * QUICK_STATES),
            &Subtask::hidden(monitor),
        );
        picks = safest.ok().and_then(|answer| answer.best).map_or(picks, |safest| safest.picks);
    }
    Ok(catalogue.solution(&picks, answer.gap()))
}

pub fn with_limit(mut limits: Limits, measure: Measure, limit: f64) -> Limits {
    limits.retain(|(other, _)| *other != measure);
    limits.push((measure, limit));
    limits
}

/// The error for a problem that no design meets: the resource, and how much of it is missing.
pub fn explain_infeasibility(catalogue: &Catalogue, monitor: &dyn Monitor) -> Result<Error> {
    let limits = catalogue.limits();
    let quiet = Subtask::hidden(monitor);
    let short = |measure: Measure, limit: f64, needed: f64, what: &str| {
        let key = match measure {
            Measure::Resource(resource) => format!("limits.{}", catalogue.resources[resource]),
            Measure::RelayResource(resource) => format!("relay_limits.{}", catalogue.resources[resource]),
            Measure::CumulativeHazard => "target.reliability".to_owned(),
        };
        Error::at_key(
            key,
            format!(
                "{what} needs {}, so {} is missing from the limit of {}",
                literal(needed),
                significant(needed - limit, 6),
                literal(limit)
            ),
        )
    };
    if let Some(&(measure, limit)) =
        limits.iter().find(|&&(measure, limit)| !keeps(catalogue.least(measure), limit))
    {
        return Ok(short(measure, limit, catalogue.least(measure), "even the smallest design"));
    }
    let best = minimise(catalogue, Measure::CumulativeHazard, &limits, None, QUICK_STATES, &quiet)?.best;
    let reached = best.map(|best| probability((-best.cost).exp(), failure_chance(best.cost)));
    let what = match &reached {
        Some(reached) => format!("the best design within the limits reaches {reached}; the target"),
        None => "within the other limits, the smallest design".to_owned(),
    };
    for &(measure, limit) in &limits {
        let others: Limits = catalogue.goal().1.into_iter().filter(|(other, _)| *other != measure).collect();
        if let Some(cheapest) = minimise(catalogue, measure, &others, None, QUICK_STATES, &quiet)?.best {
            return Ok(short(measure, limit, cheapest.cost, &what));
        }
    }
    // No one limit is to blame: see what the first would take with all others lifted.
    let target: Limits =
        catalogue.goal().1.into_iter().filter(|(measure, _)| *measure == Measure::CumulativeHazard).collect();
    for &(measure, limit) in limits.iter().filter(|_| reached.is_some()) {
        if let Some(cheapest) = minimise(catalogue, measure, &target, None, QUICK_STATES, &quiet)?
            .best
            .filter(|cheapest| !keeps(cheapest.cost, limit))
        {
            return Ok(short(
                measure,
                limit,
                cheapest.cost,
                &format!("{what}, even with the other limits lifted,"),
            ));
        }
    }
    monitor.check()?;
    Ok(match reached {
        Some(reached) => Error::at_key(
            "target.reliability",
            format!(
                "no design reaches this; the best within the limits and search.max_units reaches {reached}"
            ),
        ),
        None => Error::at_key(
            "limits",
            format!(
                "no design fits, and raising any one of {} is not enough",
                catalogue.resources.join(", ")
            ),
        ),
    })
}

/// A good design in a moment, often the best, with its proven gap.
pub fn quick(catalogue: &Catalogue, monitor: &dyn Monitor) -> Option<Solution> {
    let (objective, limits) = catalogue.goal();
    let answer =
        minimise(catalogue, objective, &limits, None, quick_states(catalogue), &Subtask::hidden(monitor))
            .ok()?;
    Some(catalogue.solution(&answer.best.as_ref()?.picks, answer.gap()))
}

/// From 100 subsystems on, a side question gets one narrow pass only.
pub fn quick_states(catalogue: &Catalogue) -> usize {
    if catalogue.variants.len() < 100 { QUICK_STATES } else { 32 }
}
