//! A quick estimate of the life-cycle cost where inspections are very many, to pass over those that cannot win.
//!
//! A late period adds little to the age, so a series gives its downtime without any quadrature.

use super::life_cycle::Period;
use super::problem::Problem;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};

/// The estimate's relative error is below this.
pub const ERROR: f64 = 2e-6;
/// A period that adds less than this share to the age, and to the cumulative hazard, takes the series.
const LITTLE: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Estimate {
    pub cost_rate: f64,
    /// At the end of any whole period.
    pub highest_unreliability: f64,
    /// The inspections between overhauls; one more than there are, without any.
    pub cycle: usize,
}

fn chance(hazard: f64) -> f64 {
    if hazard < 1e-3 {
        hazard * (1.0 - hazard * (0.5 - hazard * (1.0 / 6.0 - hazard / 24.0)))
    } else {
        failure_chance(hazard)
    }
}

/// With so many inspections, and with the given `cycle` or else the goal's.
pub fn estimate(problem: &Problem, interval: f64, inspections: usize, cycle: Option<usize>) -> Estimate {
    let device = &problem.device;
    let costs = problem.costs;
    let step = device.period_ageing(interval);
    let stored = device.storage_rate * interval;
    let shape = device.shape;
    let switching =
        if device.cycles > 0.0 { device.cycles * cumulative_hazard_of(device.cycling_failure) } else { 0.0 };
    let mut dead = device.dead_on_arrival();
    let first = device.age(0, interval);
    // The cost of the first so many periods, and the chance of being dead after them.
    let mut sums = vec![[0.0, dead]];
    let mut highest = 0.0f64;
    while sums.len() <= cycle.unwrap_or(inspections).min(inspections)
        && (cycle.is_some() || sums.len() == 1 || dead < 1.0 - problem.goal)
    {
        let age = first + (sums.len() - 1) as f64 * step;
        let scale = age.powf(shape) * shape;
        let wear = |more: f64| {
            let x = more / age;
            scale
                * x
                * (1.0
                    + (shape - 1.0) * x * (0.5 + (shape - 2.0) * x * (1.0 / 6.0 + (shape - 3.0) * x / 24.0)))
        };
        let (hours, at_end, failure) = if step * shape.max(1.0) < LITTLE * age && wear(step) < LITTLE {
            let middle = chance(wear(0.5 * stored));
            let end = chance(wear(stored));
            (
                interval * (dead + (1.0 - dead) * (4.0 * middle + end) / 6.0),
                dead + (1.0 - dead) * end,
                chance(wear(step) + switching),
            )
        } else {
            let period = Period::new(age, dead);
            (
                period.hours_failed(problem, interval),
                period.unreliability(problem, interval),
                device.period_failure(sums.len(), interval),
            )
        };
        let cost = sums[sums.len() - 1][0]
            + costs.downtime * hours
            + costs.repair * (1.0 - dead) * device.periodic_detection * failure;
        dead += (1.0 - dead) * (1.0 - device.periodic_detection) * failure;
        highest = highest.max(at_end);
        sums.push([cost, dead]);
    }
    let cycle = cycle.unwrap_or(if dead >= 1.0 - problem.goal { sums.len() - 1 } else { inspections + 1 });
    let overhauls = inspections / cycle;
    let left = inspections % cycle;
    let last = Period::new(first + left as f64 * step, sums[left][1])
        .hours_failed(problem, (problem.service_life - inspections as f64 * interval).max(0.0));
    let total = costs.inspection * inspections as f64
        + overhauls as f64 * (sums[sums.len() - 1][0] + costs.overhaul)
        + sums[left][0]
        + costs.downtime * last;
    Estimate { cost_rate: total / problem.service_life, highest_unreliability: highest, cycle }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::engine::one_shot::{Costs, Device, Policy};

    proptest::proptest! {
        #![proptest_config(crate::numeric::property_cases(60))]
        #[test]
        fn it_is_within_its_error_of_the_exact_cost(
            shape in 0.5..5.0f64,
            rate in -6.5..-4.0f64,
            detection in 0.0..1.0f64,
            interval in 20.0..400.0f64,
        ) {
            let costs = Costs { inspection: 0.0, downtime: 0.1, repair: 30.0, overhaul: 150.0 };
            let problem =
                Problem::new(Device::new(shape, 10f64.powf(rate), detection), 131_400.0, 0.95, costs);
            let exact = Policy::of(&problem, interval);
            crate::numeric::assert_close(
                estimate(&problem, interval, exact.inspections, None).cost_rate,
                exact.cost_rate,
                0.1 * ERROR,
            );
        }
    }
}
