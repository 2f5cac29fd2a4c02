use proptest::prelude::*;

use super::*;
use crate::numeric::probability::{KOutOfN, failure_chance};
use crate::numeric::{assert_close, log_grid, property_cases};
use crate::search::Interval::{self, Every, Never};

const COSTS: Costs = Costs { unit: 1.0, failure: 5.0, inspection: 0.5 };

fn power(p0: f64, p1: f64) -> Problem {
    Problem::new(1.0, Units::Identical(Law::Power { p0, p1 }), COSTS)
}

type Printed = (usize, f64);

/// Yun and Kim's Table 1: for each C3 and C2, the units and interval at four exponents. 0 is no inspection.
#[rustfmt::skip]
const TABLE_1: [(f64, f64, [Printed; 4]); 15] = [
    (0.1, 1.0, [(2, 0.0), (2, 0.0), (2, 0.0), (2, 9.41)]),
    (0.1, 3.0, [(2, 2.95), (2, 2.93), (3, 5.63), (3, 5.41)]),
    (0.1, 5.0, [(3, 3.95), (3, 3.92), (3, 3.90), (3, 4.0)]),
    (0.1, 7.0, [(3, 3.1), (3, 3.11), (3, 3.20), (4, 5.79)]),
    (0.1, 10.0, [(3, 2.49), (3, 2.52), (3, 2.66), (4, 4.97)]),
    (0.5, 1.0, [(2, 0.0), (2, 0.0), (2, 0.0), (3, 0.0)]),
    (0.5, 3.0, [(3, 16.28), (3, 15.34), (4, 17.85), (5, 21.32)]),
    (0.5, 5.0, [(3, 7.98), (3, 7.95), (4, 10.99), (5, 14.91)]),
    (0.5, 7.0, [(4, 8.42), (4, 8.47), (4, 8.83), (5, 12.54)]),
    (0.5, 10.0, [(4, 6.69), (4, 6.79), (5, 9.76), (6, 13.71)]),
    (1.0, 1.0, [(2, 0.0), (2, 0.0), (2, 0.0), (3, 0.0)]),
    (1.0, 3.0, [(3, 0.0), (3, 0.0), (4, 38.92), (5, 33.89)]),
    (1.0, 5.0, [(4, 16.44), (4, 16.14), (5, 19.08), (6, 23.42)]),
    (1.0, 7.0, [(4, 11.32), (4, 11.38), (5, 14.65), (7, 22.58)]),
    (1.0, 10.0, [(5, 10.744), (5, 10.93), (6, 14.43), (7, 19.27)]),
];

#[test]
fn table_1_reproduces_but_for_one_cell() {
    for (inspection, failure, cells) in TABLE_1 {
        for (p1, (units, printed)) in [0.05, 0.1, 0.3, 0.5].into_iter().zip(cells) {
            let problem = Problem { costs: Costs { unit: 1.0, failure, inspection }, ..power(0.1, p1) };
            let best = problem.optimise().unwrap();
            assert_eq!(best.units, units);
            if (inspection, failure, p1) == (0.1, 1.0, 0.3) {
                assert_close(problem.evaluate(2, Never).unwrap().cost_rate, 0.185693, 3e-6);
                assert_close(best.cost_rate, 0.185102, 3e-6);
            } else if printed == 0.0 {
                assert_eq!(best.interval, Never);
            } else {
                assert!((best.interval.time() - printed).abs() <= 0.011, "{printed} against {best:?}");
            }
        }
    }
}

#[test]
fn equal_stage_rates_give_the_poisson_tail() {
    for (units, time) in [(6, 40.0), (1000, 9000.0), (1000, 5000.0), (30, 0.01)] {
        let mean: f64 = 0.1 * time;
        let tail: f64 = (units..units + 3000)
            .map(|j| (j as f64 * mean.ln() - mean - libm::lgamma(j as f64 + 1.0)).exp())
            .sum();
        assert_close(power(0.1, 1.0).evaluate(units, Every(time)).unwrap().unreliability, tail, 1e-9);
        assert_close(power(0.1, 1.0 + 1e-13).evaluate(units, Every(time)).unwrap().unreliability, tail, 1e-8);
    }
}

#[test]
fn rates_far_apart_match_partial_fractions() {
    // With stage rates this different, the paper's own formula is well conditioned.
    let law = Law::Arrhenius { g0: -25.0, g1: 1.0 };
    let rates: Vec<f64> =
        (1..=4).map(|working| f64::from(working) * law.rate(48.0 / f64::from(working))).collect();
    assert!(rates[0] / rates[3] > 1e14);
    for time in [3e3, 1e5, 3e6] {
        let term = |a: &f64| {
            (-a * time).exp() * rates.iter().filter(|b| *b != a).map(|b| b / (b - a)).product::<f64>()
        };
        let policy = Problem::new(48.0, Units::Identical(law), COSTS).evaluate(4, Every(time)).unwrap();
        assert_close(policy.reliability, rates.iter().map(term).sum(), 1e-10);
    }
}

#[test]
fn limits_are_refused_by_name() {
    let distinct = Problem::new(1.0, Units::Distinct(vec![Law::Power { p0: 0.1, p1: 0.1 }; 17]), COSTS);
    assert!(distinct.optimise().unwrap_err().to_string().contains("the limit is 16"));
    assert!(power(0.1, 0.1).evaluate(5001, Never).unwrap_err().to_string().contains("5,000"));
}

proptest! {
    #![proptest_config(property_cases(40))]

    #[test]
    fn without_load_dependence_units_are_independent(units in 1usize..60, required in 1usize..60, x in -12.0..3.0f64) {
        let required = required.min(units);
let x = x.exp();
        let policy = Problem { required, ..power(1.0, 0.0) }.evaluate(units, Every(x)).unwrap();
        let cumulative_hazard = KOutOfN::new(required, units).survival(x).cumulative_hazard;
        assert_close(policy.unreliability, failure_chance(cumulative_hazard), 1e-9);
        assert_close(policy.reliability.max(1e-290), (-cumulative_hazard).exp().max(1e-290), 1e-9);
    }

    #[test]
    fn like_units_listed_one_by_one_give_the_same_figures(units in 1usize..7, p1 in 0.0..2.0, time in 0.1..80.0) {
        let listed = Problem::new(1.0, Units::Distinct(vec![Law::Power { p0: 0.1, p1 }; units]), COSTS);
        assert_close(listed.evaluate(units, Every(time)).unwrap().cost_rate, power(0.1, p1).evaluate(units, Every(time)).unwrap().cost_rate, 1e-11);
    }

    #[test]
    fn reliability_rises_with_units_and_falls_with_time(units in 1usize..30, p1 in 0.0..2.0, time in 1.0..60.0) {
        let down = |units, time| power(0.1, p1).evaluate(units, Every(time)).unwrap().unreliability;
        prop_assert!(down(units + 1, time) < down(units, time) && down(units, time) < down(units, 1.1 * time));
    }

    #[test]
    fn the_optimum_is_global_and_follows_the_time_scale(p1 in 0.0..1.3, failure in 0.0..12.0f64, scale in -9..9, floor in prop::option::of(0.5..0.9999)) {
        let problem = |p0| Problem { costs: Costs { failure: failure.exp(), ..COSTS }, max_units: 7, min_reliability: floor, ..power(p0, p1) };
        let best = problem(0.1).optimise().unwrap();
let scale = 10f64.powi(scale);
        assert_close(problem(0.1 * scale).optimise().unwrap().cost_rate, best.cost_rate * scale, 1e-9);
        prop_assert!(best.reliability >= floor.unwrap_or(0.0));
        for (units, time) in (1..=7).flat_map(|units| log_grid(0.01, 500.0, 80).chain([f64::INFINITY]).map(move |time| (units, time))) {
            let other = problem(0.1).evaluate(units, Interval::from_time(time)).unwrap();
            prop_assert!(other.reliability < floor.unwrap_or(0.0) || other.cost_rate >= best.cost_rate * (1.0 - 2e-9));
        }
    }
}
