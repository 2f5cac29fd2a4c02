//! A plan played through by its defects, looks and failures. It shares no formula with the costs.

use rand::RngExt;
use rand_distr::Exp1;

use super::problem::{Policy, Problem};
use super::task::{Action, CostCurve};
use crate::numeric::random::Generator;

/// What one run gives, per unit of time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    pub cost: f64,
    pub failures: f64,
}

/// The events of a Poisson stream within a span.
fn arrivals(rate: f64, span: f64, rng: &mut Generator) -> Vec<f64> {
    let mut time = 0.0;
    let next = || {
        time += rng.sample::<f64, _>(Exp1) / rate;
        time
    };
    std::iter::repeat_with(next).take_while(|time| *time < span).collect()
}

pub fn task(curve: &CostCurve, interval: f64, rng: &mut Generator) -> Sample {
    let life = curve.life;
    let is_done = interval.is_finite();
    let mut span = if is_done { interval } else { life.mean() };
    let mut failures = 0.0;
    let mut repairs = 0.0;
    match curve.action {
        Action::Replace => {
            let mut time = if is_done { life.sample(rng) } else { life.sample_remaining(rng) };
            while time < span {
                failures += 1.0;
                time += life.sample(rng);
            }
        }
        Action::Overhaul if is_done || life.constant_rate().is_some() => {
            let mut age = life.sample(rng);
            while age < span && failures < 1e6 {
                failures += 1.0;
                age = life.sample_beyond(age, rng);
            }
        }
        // No finite run shows a limit at infinite age.
        Action::Overhaul => failures = span * curve.failure_rate(interval) / curve.count as f64,
        Action::Inspect { pf_interval, varies, detection } => {
            span = life.mean();
            for _ in arrivals(1.0 / span, span, rng) {
                let delay = pf_interval * if varies { rng.sample(Exp1) } else { 1.0 };
                let mut look = interval * rng.random::<f64>();
                while look < delay && rng.random::<f64>() >= detection {
                    look += interval;
                }
                *(if look < delay { &mut repairs } else { &mut failures }) += 1.0;
            }
        }
        Action::Test { demand } => {
            let failed_at = if is_done { life.sample(rng) } else { 0.0 };
            span = if is_done { span } else { 1.0 / demand.max(1e-30) };
            repairs = f64::from(is_done && failed_at < span);
            failures = arrivals(demand, span - failed_at, rng).len() as f64;
        }
    }
    let costs = curve.costs;
    let count = curve.count as f64;
    Sample {
        cost: count * (costs.task / interval + (costs.repair * repairs + costs.failure * failures) / span),
        failures: count * failures / span,
    }
}

/// Every task once, and the stops of one period.
pub fn plan(problem: &Problem, policy: &Policy, rng: &mut Generator) -> Sample {
    let period = rng.random_range(0..policy.cycle);
    let mut is_stopped = vec![false; problem.stops.len()];
    let mut sum = Sample::default();
    for ((own, timing), interval) in problem.tasks.iter().zip(&policy.timings).zip(&policy.intervals) {
        let sample = task(&own.curve, *interval, rng);
        sum = Sample { cost: sum.cost + sample.cost, failures: sum.failures + sample.failures };
        if let Some(stop) = own
            .stop
            .filter(|&stop| timing.falls_in(period) && !std::mem::replace(&mut is_stopped[stop], true))
        {
            sum.cost += problem.stops[stop].cost / problem.period;
        }
    }
    sum
}
