use proptest::prelude::*;

use super::martinez::Martinez;
use super::*;
use crate::numeric::{assert_close, log_grid, property_cases};
use crate::search::Interval::{Every, Never};

const DURATIONS: Durations = Durations { inspection: 10.0, repair: 10.0, overhaul: 336.0 };

fn missile(shape: f64, detection: f64, inspection: f64) -> Problem {
    let device = Device {
        operating_rate: 5.805e-4,
        transport_rate: 1.9922e-4,
        pre_shipment_time: 1.0 / 30.0,
        transport_time: 72.0,
        acceptance_time: 1.0 / 30.0,
        test_time: 1.0 / 30.0,
        cycling_failure: 0.0279396,
        ..Device::new(shape, 7.74e-6, detection)
    };
    Problem::new(device, 131_400.0, 0.99, Costs { inspection, downtime: 0.1, repair: 0.3, overhaul: 10.0 })
}

#[test]
fn table_5_reproduces_and_two_of_its_optima_can_be_bettered() {
    // Shape, detection, inspection cost; the printed T, N, C(T) and I(T); our N.
    let rows = [
        (1.1, 0.9, 1.5, 9020.0, 14, 860.01086, 5285.09508, 14),
        (1.1, 0.85, 1.0, 4846.0, 22, 1192.81957, 8603.50627, 22),
        (1.1, 0.8, 0.5, 2731.0, 40, 1550.47095, 12199.36687, 40),
        (1.2, 0.9, 1.5, 8193.0, 16, 982.42918, 6479.22862, 16),
        (1.2, 0.85, 1.0, 4341.0, 30, 1418.62358, 10781.47075, 30),
        (1.2, 0.8, 0.5, 2454.0, 53, 1880.04241, 15430.07096, 53),
        (3.5, 0.9, 1.5, 6041.0, 15, 1503.90949, 11709.38355, 15),
        (3.5, 0.85, 1.0, 5535.0, 13, 2060.9526, 17375.06487, 19),
        (3.5, 0.8, 0.5, 2905.0, 26, 2742.16115, 24186.49775, 28),
    ];
    for (shape, detection, inspection, interval, inspections, cost, length, ours) in rows {
        let problem = missile(shape, detection, inspection);
        let printed = problem.evaluate_published(DURATIONS, interval, Some(inspections)).unwrap();
        assert_close(printed.cycle_length, length, 5e-6);
        assert_close(printed.cycle_cost, cost, 3e-4);
        let best = problem.optimise_published(DURATIONS).unwrap();
        assert_eq!(best.inspections, ours);
        assert!(if ours == inspections {
            (best.interval - interval).abs() < 1.0
        } else {
            best.cost_rate < printed.cost_rate
        });
        assert_eq!(problem.evaluate_published(DURATIONS, best.interval, None).unwrap().inspections, ours);
    }
}

#[test]
fn a_constant_rate_with_perfect_inspection_has_a_closed_form() {
    let problem = Problem::new(
        Device::new(1.0, 1e-4, 1.0),
        10_000.0,
        0.9,
        Costs { inspection: 2.0, downtime: 0.1, repair: 30.0, overhaul: 400.0 },
    );
    let policy = problem.evaluate(Every(1000.0)).unwrap();
    let failing = 1.0 - (-0.1f64).exp();
    assert_eq!((policy.inspections, policy.overhauls), (9, 0));
    assert_close(policy.availability, failing / 0.1, 1e-12);
    assert_close(
        policy.cost_rate,
        (9.0 * (2.0 + 30.0 * failing) + 1000.0 * (1.0 - failing / 0.1)) / 1e4,
        1e-12,
    );
    assert_eq!(
        Problem { costs: Costs { inspection: 1e3, ..problem.costs }, ..problem }.optimise().unwrap().interval,
        Never
    );
    let published = missile(1.0, 0.9, 1.5).optimise_published(DURATIONS).unwrap();
    // Without wear the goal is never reached, so the service life sets the number of inspections.
    assert_eq!(published.inspections, (131_400.0 / published.interval) as usize);
    assert!((0.175_29..=0.175_301_8).contains(&published.cost_rate));
}

#[test]
fn a_life_far_shorter_than_the_period_still_counts() {
    let costs = Costs { inspection: 2.0, downtime: 0.1, repair: 30.0, overhaul: 400.0 };
    let policy = Problem::new(Device::new(1.0, 40.0, 1.0), 1e5, 0.9, costs).evaluate(Never).unwrap();
    assert_close(policy.availability, 1.0 / 40.0 / 1e5, 1e-5);
}

#[test]
fn an_unreachable_goal_or_floor_names_the_best_that_can_be_reached() {
    let message = Problem { goal: 0.999, ..missile(1.1, 0.9, 1.5) }
        .optimise_published(DURATIONS)
        .unwrap_err()
        .to_string();
    assert!(message.contains("reached is 0.9972"), "{message}");
    let floored = Problem { min_reliability: Some(0.9999), max_inspections: 50, ..missile(1.1, 0.9, 1.5) };
    assert!(floored.optimise().unwrap_err().to_string().contains("best that can be reached"));
}

/// The lowest reliability of Martinez's model, period by period.
fn martinez_lowest(problem: &Problem, interval: f64) -> f64 {
    let end = |period: usize| {
        let length = interval.min(problem.service_life - (period - 1) as f64 * interval);
        Martinez(problem).cumulative_hazard_at_start(period, interval) + problem.device.storage_rate * length
    };
    (-(1..=problem.inspections(interval) + 1).map(end).fold(0.0, f64::max)).exp()
}

#[test]
fn martinez_longest_interval_just_holds_the_goal() {
    for goal in [0.5, 0.7, 0.78, 0.8] {
        let problem = Problem { goal, ..missile(1.0, 0.9, 1.5) };
        let longest = Martinez(&problem).longest_interval().unwrap().time();
        assert_close(martinez_lowest(&problem, longest), goal, 1e-12);
        assert!(
            log_grid(1.001 * longest, 131_400.0, 2000)
                .all(|interval| martinez_lowest(&problem, interval) < goal)
        );
    }
    let problem = missile(1.0, 0.9, 1.5);
    let best = log_grid(1e3, 131_400.0, 200_000)
        .map(|interval| martinez_lowest(&problem, interval))
        .fold(0.0, f64::max);
    assert_close((-Martinez(&problem).longest_interval().unwrap_err()).exp(), best, 1e-5);
}

#[test]
fn martinez_last_period_ends_with_the_service_life() {
    let problem = Problem::new(Device::new(1.0, 0.02, 0.9), 10.0, 0.5, Costs::default());
    // A tenth of the first period's failures are missed, and 0.1 y is left.
    assert_close(Martinez(&problem).final_cumulative_hazard(2, 9.9), 0.1 * 0.02 * 9.9 + 0.02 * 0.1, 1e-12);
}

proptest! {
    #![proptest_config(property_cases(40))]

    #[test]
    fn the_life_cycle_optimum_beats_a_dense_grid(
        (shape, detection, goal, cycling) in (0.7..3.5, 0.6..1.0, 0.85..0.99, 0.0..0.03),
        (inspection, overhaul, floor, scale) in (3.0..60.0, 20.0..900.0, prop::option::of(0.75..0.85), -6..6),
    ) {
        let base = missile(shape, detection, 0.0);
        let device = Device { cycling_failure: cycling, acceptance_detection: 0.95, ..base.device };
        let problem = Problem { device, goal, min_reliability: floor, costs: Costs { inspection, downtime: 0.1, repair: 30.0, overhaul }, ..base };
        let best = problem.optimise().unwrap();
        prop_assert!(best.lowest_reliability >= floor.unwrap_or(0.0));
        prop_assert_eq!(problem.evaluate(best.interval).unwrap(), best);
        for interval in log_grid(700.0, 140_000.0, 2500) {
            let other = problem.evaluate(Every(interval)).unwrap();
            prop_assert!(other.lowest_reliability < floor.unwrap_or(0.0) || other.cost_rate >= best.cost_rate * (1.0 - 2e-9), "{other:?} beats {best:?}");
        }
        let scale = 10f64.powi(scale);
        let device = Device { storage_rate: device.storage_rate / scale, ..device };
        let scaled = Problem { device, service_life: 131_400.0 * scale, costs: Costs { downtime: 0.1 / scale, ..problem.costs }, ..problem };
        assert_close(scaled.optimise().unwrap().cost_rate * scale, best.cost_rate, 1e-8);
    }
}

proptest! {
    #![proptest_config(property_cases(24))]

    #[test]
    fn the_published_optimum_beats_every_interval_that_it_accepts(
        shape in prop_oneof![Just(1.0), 0.7..3.0], storage in 5e-6..4e-5, detection in 0.7..0.95, floor in prop::option::of(0.8..0.97),
    ) {
        let base = missile(shape, detection, 1.5);
        let device = Device { storage_rate: storage, cycling_failure: 0.002, ..base.device };
        let problem = Problem { device, min_reliability: floor, max_inspections: 300, ..base };
        let is_valid = |policy: &PublishedPolicy| {
            policy.inspections <= 300 && policy.is_admissible(&problem)
                && problem.evaluate(Every(policy.interval)).unwrap().lowest_reliability >= floor.unwrap_or(0.0)
        };
        let others = log_grid(100.0, 131_400.0, 1500).map(|interval| problem.evaluate_published(DURATIONS, interval, None).unwrap());
        let best = problem.optimise_published(DURATIONS);
        let ends_at_goal = best.as_ref().is_ok_and(|best| best.ends_at_goal(&problem));
        let alternatives = others.filter(|policy| is_valid(policy) && (policy.ends_at_goal(&problem) || !ends_at_goal));
        let least = alternatives.map(|policy| policy.cost_rate).fold(f64::INFINITY, f64::min);
        match best {
            Ok(best) => {
                prop_assert!(is_valid(&best) && best.cost_rate <= least * (1.0 + 1e-9), "{best:?} against {least}");
                prop_assert_eq!(problem.evaluate_published(DURATIONS, best.interval, None).unwrap(), best);
            }
            Err(error) => prop_assert!(least.is_infinite(), "{error}"),
        }
    }
}
