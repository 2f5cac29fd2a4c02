use proptest::prelude::*;
use rand::RngExt;

use super::assess::assess;
use super::cost_curve::CostCurve;
use super::evaluator::{self, Evaluator};
use super::exact::{Layout, TransferMatrix};
use super::geometry::{Cell, cells};
use super::problem::EvaluationSettings;
use super::risk::{CurrentState, risk};
use super::search::{Method, Preset, SearchSettings, search};
use super::simulation::failure_order::FailureOrder;
use super::*;
use crate::life::Life;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::random::{Purpose, stream};
use crate::numeric::{assert_close, log_grid, property_cases};
use crate::search::{Interval, NoMonitor};

const COSTS: Costs = Costs { failure: 100.0, unit: 1.0, preventive: 0.1 };

fn paper(size: &[usize], block: &[usize]) -> Problem {
    Problem::new(Lattice::new(size, block, Wrap::None).unwrap(), Life::Exponential { rate: 0.02 }, COSTS)
}

fn by(evaluator: Evaluator, problem: &Problem, interval: f64) -> Policy {
    assess(
        problem,
        Interval::from_time(interval),
        &EvaluationSettings { evaluator, ..EvaluationSettings::default() },
        &NoMonitor,
    )
    .unwrap()
}

fn block_masks(lattice: &Lattice) -> Vec<u32> {
    let corners = cells(lattice.sides.map(|side| side.windows()));
    corners.map(|corner| lattice.block_at(corner).map(|cell| 1 << lattice.index(cell)).sum()).collect()
}

/// The reliability and unreliability, summed over every set of failed units.
fn enumerate(lattice: &Lattice, chance: impl Fn(Cell) -> f64) -> (f64, f64) {
    let masks = block_masks(lattice);
    let chances: Vec<f64> = cells(lattice.size()).map(chance).collect();
    (0..1u32 << lattice.units()).fold((0.0, 0.0), |(up, down), set| {
        let weight: f64 = chances
            .iter()
            .zip(0..)
            .map(|(q, unit)| if set >> unit & 1 == 1 { *q } else { 1.0 - q })
            .product();
        if masks.iter().any(|mask| set & mask == *mask) { (up, down + weight) } else { (up + weight, down) }
    })
}

fn small_lattices() -> impl Strategy<Value = Lattice> {
    let sizes = prop::sample::select(vec![
        [1, 13, 1],
        [2, 7, 1],
        [3, 4, 1],
        [4, 3, 1],
        [5, 3, 1],
        [2, 3, 2],
        [2, 2, 3],
    ]);
    (sizes, any::<[u8; 3]>(), prop::sample::select(<Wrap as strum::VariantArray>::VARIANTS)).prop_map(
        |(size, picks, wrap)| {
            Lattice::new(&size, &[0, 1, 2].map(|a| 1 + picks[a] as usize % size[a].min(5)), wrap).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(property_cases(120))]

    #[test]
    fn the_transfer_matrix_matches_brute_force_in_both_tails(lattice in small_lattices(), x in prop::sample::select(vec![1e-4, 0.3, 1.5, 6.0])) {
        let (up, down) = enumerate(&lattice, |_| failure_chance(x));
        let cumulative_hazard = TransferMatrix::compile(&lattice, &NoMonitor).unwrap().cumulative_hazards(&[x], &NoMonitor).unwrap()[0];
        assert_close(failure_chance(cumulative_hazard), down, 1e-11);
        assert_close((-cumulative_hazard).exp(), up, 1e-11);
        let curve = evaluator::compute(&lattice, Evaluator::Exact, &NoMonitor).unwrap().unwrap().curve.clone();
        assert_close(failure_chance(curve.cumulative_hazard(x)), down, 1e-10);
    }

    #[test]
    fn importance_is_the_gain_from_a_perfect_unit(lattice in small_lattices(), pick in 0usize..12) {
        let chance = |cell: Cell| 0.1 + 0.05 * lattice.index(cell) as f64;
        let (unreliability, importance) = TransferMatrix::compile(&lattice, &NoMonitor).unwrap().importance(chance, &NoMonitor).unwrap();
        let with = |q: f64| enumerate(&lattice, |cell| if lattice.index(cell) == pick { q } else { chance(cell) }).1;
        assert_close(unreliability, enumerate(&lattice, chance).1, 1e-11);
        prop_assert!((importance[pick] - (with(1.0) - with(0.0))).abs() < 1e-12);
    }

    #[test]
    fn the_sliding_maximum_finds_the_first_failed_block(lattice in small_lattices(), seed in any::<u64>()) {
        let mut order = FailureOrder::<u16>::new(&lattice);
        order.shuffle(&mut stream(seed, Purpose::Picture, 0));
        let last = |mask: &u32| (0..lattice.units()).filter(|unit| mask >> unit & 1 == 1).map(|unit| order.keys[unit]).max().unwrap();
        let expected = block_masks(&lattice).iter().map(last).min().unwrap();
        prop_assert_eq!(order.fatal_key(), expected);
    }

    #[test]
    fn the_optimum_is_global_and_follows_the_time_scale(lattice in small_lattices(), failure in 1.0..2000.0, shape in 0.7..6.0, scale in -9..9) {
        let problem = |scale: f64| Problem { replace: Replace::All, ..Problem::new(lattice, Life::Weibull { shape, scale, location: 0.0 }, Costs { failure, ..COSTS }) };
        let best = problem(1.0).optimise().unwrap();
let scale = 10f64.powi(scale);
        let cost_curve = CostCurve::new(&problem(1.0), &EvaluationSettings::default(), &NoMonitor).unwrap();
        prop_assert!(log_grid(1e-4, 1e3, 700).all(|interval| cost_curve.cost(interval) >= best.cost_rate * (1.0 - 2e-9)));
        assert_close(problem(scale).optimise().unwrap().cost_rate * scale, best.cost_rate, 1e-9);
    }
}

#[test]
fn the_vector_product_matches_the_scalar_one_on_every_path() {
    // The second is wide enough for its steps to be shared between threads.
    for size in [[9, 12], [16, 17]] {
        let matrix = TransferMatrix::compile(&paper(&size, &[3, 3]).lattice, &NoMonitor).unwrap();
        let xs = [0.01, 0.7, 1.3];
        for (x, cumulative_hazard) in
            xs.iter().zip(matrix.cumulative_hazards(&xs, &NoMonitor).unwrap()).skip(size[0] / 16 * 2)
        {
            assert_close(
                cumulative_hazard,
                cumulative_hazard_of(matrix.importance(|_| failure_chance(*x), &NoMonitor).unwrap().0),
                1e-10,
            );
        }
    }
}

#[test]
fn a_guided_curve_passes_through_values_that_it_has_not_seen() {
    let problem = paper(&[16, 16], &[3, 3]);
    let curve = crate::engine::lattice::evaluator::compute(&problem.lattice, Evaluator::Exact, &NoMonitor)
        .unwrap()
        .unwrap();
    let xs = [0.001, 0.1, 0.33, 0.61, 0.9, 1.1, 1.4, 1.9];
    let exact = TransferMatrix::compile(&problem.lattice, &NoMonitor)
        .unwrap()
        .cumulative_hazards(&xs, &NoMonitor)
        .unwrap();
    for (x, cumulative_hazard) in xs.into_iter().zip(exact) {
        assert_close(
            failure_chance(curve.curve.cumulative_hazard(x)),
            failure_chance(cumulative_hazard),
            1e-10,
        );
    }
}

#[test]
fn tiles_keep_their_values_on_a_cylinder_and_in_three_dimensions() {
    for (size, block, wrap) in [
        (&[16, 40][..], &[3, 3][..], Wrap::Rows),
        (&[5, 6, 6], &[2, 2, 2], Wrap::None),
        (&[21, 21], &[2, 2], Wrap::None),
    ] {
        let lattice = Lattice::new(size, block, wrap).unwrap();
        assert!(Layout::of(&lattice).is_wide(), "{size:?}");
        let matrix = TransferMatrix::compile(&lattice, &NoMonitor).unwrap();
        let scalar = matrix.importance(|_| failure_chance(0.3), &NoMonitor).unwrap().0;
        assert_close(
            matrix.cumulative_hazards(&[0.3], &NoMonitor).unwrap()[0],
            cumulative_hazard_of(scalar),
            1e-10,
        );
    }
}

#[test]
fn counts_of_binary_arrays_match_the_oeis() {
    // A139810: 42,176 of the 4 × 4 arrays have no 2 × 2 block of ones.
    let problem = Problem { life: Life::Exponential { rate: 1.0 }, ..paper(&[4, 4], &[2, 2]) };
    assert_close(by(Evaluator::Exact, &problem, 2f64.ln()).reliability * 65536.0, 42176.0, 1e-12);
}

#[test]
fn closed_forms_hold_for_series_and_parallel_lattices() {
    let series = by(Evaluator::Auto, &paper(&[300, 500], &[1, 1]), f64::INFINITY);
    assert_close(series.cycle_length, 50.0 / 150_000.0, 1e-11);
    assert_close(series.failed_units, 1.0, 1e-10);
    let parallel = paper(&[4, 4], &[4, 4]);
    assert_close(
        by(Evaluator::Auto, &parallel, f64::INFINITY).cycle_length,
        (1..=16).map(|k| 50.0 / f64::from(k)).sum(),
        1e-11,
    );
    assert_close(by(Evaluator::Auto, &parallel, 0.05).unreliability, failure_chance(0.001).powi(16), 1e-11);
    assert_close(by(Evaluator::Auto, &parallel, 5000.0).reliability, 16.0 * (-100f64).exp(), 1e-11);
}

#[test]
fn the_papers_intervals_cost_more_than_it_prints() {
    let problem = paper(&[5, 5], &[3, 3]);
    assert_close(by(Evaluator::Exact, &problem, 33.921).cost_rate, 0.40418, 2e-5);
    assert_close(by(Evaluator::Exact, &problem, 26.709).cost_rate, 0.40200, 2e-5);
    assert_close(problem.optimise().unwrap().cost_rate, 0.399756, 2e-6);
    let lax = Problem { costs: Costs { failure: 10.0, preventive: 1.0, ..COSTS }, ..problem };
    assert_eq!(lax.optimise().unwrap().interval, Interval::Never);
    let floored = Problem { min_reliability: Some(0.999), ..lax }.optimise().unwrap();
    assert!((0.999..0.999_000_001).contains(&floored.reliability));
}

#[test]
fn extrapolation_is_within_its_stated_error_of_the_transfer_matrix() {
    for (size, block, wrap) in
        [([14, 60], [2, 2], Wrap::None), ([9, 200], [3, 3], Wrap::None), ([5, 90], [2, 2], Wrap::Columns)]
    {
        let problem =
            Problem { lattice: Lattice::new(&size, &block, wrap).unwrap(), ..paper(&[5, 5], &[3, 3]) };
        for interval in [2.0, 12.0, f64::INFINITY] {
            let exact = by(Evaluator::Exact, &problem, interval);
            let extrapolated = by(Evaluator::Extrapolated, &problem, interval);
            let Accuracy::Extrapolated(error) = extrapolated.accuracy else {
                panic!("{size:?} was not extrapolated")
            };
            assert!(error < 1e-6);
            assert_close(extrapolated.unreliability, exact.unreliability, error + 1e-10);
            assert_close(extrapolated.cost_rate, exact.cost_rate, error + 1e-10);
        }
    }
}

#[test]
fn simulation_is_within_its_intervals_of_the_transfer_matrix() {
    let torus =
        Problem { lattice: Lattice::new(&[4, 5], &[2, 2], Wrap::Both).unwrap(), ..paper(&[5, 5], &[3, 3]) };
    for (problem, interval) in [
        (paper(&[10, 10], &[3, 3]), 5.0),
        (paper(&[10, 10], &[3, 3]), 55.0),
        (torus, 20.0),
        (paper(&[3, 3, 4], &[2, 2, 2]), 40.0),
    ] {
        let exact = by(Evaluator::Exact, &problem, interval);
        let simulated = by(Evaluator::Simulation, &problem, interval);
        let (cost, cycle) = simulated.margins.unwrap();
        assert!(simulated.accuracy.error() <= 0.005);
        assert!(
            (simulated.cost_rate - exact.cost_rate).abs() <= 2.0 * cost,
            "{simulated:?} against {exact:?}"
        );
        assert!(
            (simulated.unreliability - exact.unreliability).abs() <= 2.0 * cycle.unreliability,
            "{simulated:?} against {exact:?}"
        );
    }
}

#[test]
fn a_seed_gives_the_same_simulation_on_any_number_of_threads() {
    let problem =
        Problem { life: Life::Weibull { shape: 2.0, scale: 50.0, location: 0.0 }, ..paper(&[4, 4], &[2, 2]) };
    let evaluation = EvaluationSettings { samples: Some(5000), ..EvaluationSettings::default() };
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| assess(&problem, Interval::Every(20.0), &evaluation, &NoMonitor).unwrap())
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn a_long_run_with_almost_no_ageing_matches_the_exact_figures() {
    let problem = paper(&[4, 4], &[2, 2]);
    let ageing = Problem { life: Life::Weibull { shape: 1.000_001, scale: 50.0, location: 0.0 }, ..problem };
    let exact = by(Evaluator::Exact, &problem, 25.0);
    let simulated = by(Evaluator::Simulation, &ageing, 25.0);
    assert!((simulated.cost_rate - exact.cost_rate).abs() <= 2.0 * simulated.margins.unwrap().0);
}

#[test]
fn tuned_searches_end_at_the_optimum_and_the_published_one_flatters_itself() {
    let mut rng = stream(1, Purpose::Picture, 0);
    for seed in 0..6 {
        let costs = Costs { failure: 10f64.powf(rng.random_range(0.5..6.0)), ..COSTS };
        let designs = [([2, 2], 1.0), ([3, 3], 1.2)]
            .map(|(block, unit)| Problem { costs: Costs { unit, ..costs }, ..paper(&[6, 6], &block) });
        let cost_curves = designs
            .map(|problem| CostCurve::new(&problem, &EvaluationSettings::default(), &NoMonitor).unwrap());
        let cost = |method, preset| {
            let search_settings =
                SearchSettings { method, preset, tuning: crate::search::Settings::annealing(0.95, seed) };
            let found = search(&cost_curves, &search_settings, &NoMonitor).unwrap().unwrap();
            (cost_curves[found.candidate].cost(found.interval.time()), found.own_estimate)
        };
        let optimum = cost(Method::Direct, Preset::Tuned).0;
        assert_close(cost(Method::Annealing, Preset::Tuned).0, optimum, 1e-5);
        assert_close(cost(Method::Genetic, Preset::Tuned).0, optimum, 1e-5);
        if seed == 0 {
            let (true_cost, believed) = cost(Method::Genetic, Preset::Published);
            assert!(believed.unwrap() < optimum && optimum <= true_cost);
        }
    }
}

#[test]
fn risk_on_a_lattice_too_wide_to_be_exact_matches_its_extrapolated_curve() {
    let problem = paper(&[60, 60], &[3, 3]);
    let now = |failed: &[Cell]| {
        risk(
            &problem.lattice,
            problem.life,
            &CurrentState { failed: failed.to_vec(), horizon: 12.0, age: 0.0 },
            1,
            &NoMonitor,
        )
        .unwrap()
    };
    let fresh = now(&[]);
    let damaged = now(&[[0, 0, 0], [30, 30, 0], [30, 31, 0], [31, 30, 0], [32, 32, 0]]);
    assert!(
        (fresh.unreliability - by(Evaluator::Auto, &problem, 12.0).unreliability).abs()
            <= 2.0 * fresh.margin.unwrap()
    );
    assert!(damaged.unreliability > fresh.unreliability);
    assert_eq!(damaged.replace_first, Some([30, 30, 0]));
}

#[test]
fn the_memory_estimate_is_near_the_truth_and_refuses_in_time() {
    for (size, block, wrap) in [
        (vec![13, 13], vec![3, 3], Wrap::None),
        (vec![9, 12], vec![4, 4], Wrap::Rows),
        (vec![4, 5, 6], vec![2, 2, 2], Wrap::None),
    ] {
        let lattice = Lattice::new(&size, &block, wrap).unwrap();
        let layout = Layout::of(&lattice);
        let widest = TransferMatrix::compile(&lattice, &NoMonitor).unwrap().widest;
        let ratio = layout.work() / (layout.cells() * widest) as f64;
        assert!((0.5..8.0).contains(&ratio), "{size:?}: {ratio}");
    }
    assert!(paper(&[20, 20], &[3, 3]).validate(Evaluator::Exact).is_ok());
    assert!(paper(&[24, 24], &[3, 3]).validate(Evaluator::Exact).unwrap_err().to_string().contains("auto"));
}

fn worn(size: &[usize], block: &[usize], shape: f64, costs: Costs) -> Problem {
    Problem { life: Life::Weibull { shape, scale: 10_000.0, location: 0.0 }, costs, ..paper(size, block) }
}

#[test]
fn worn_survivors_keep_a_floor_that_no_simulation_could_see() {
    let costs = Costs { failure: 1000.0, unit: 10.0, preventive: 500.0 };
    let best =
        Problem { min_reliability: Some(0.999), ..worn(&[1, 1], &[1, 1], 2.0, costs) }.optimise().unwrap();
    // One unit fails once in ⌈life/T⌉ cycles, which is MTTF/T + ½ on average.
    assert_close(best.interval.time(), 5000.0 * std::f64::consts::PI.sqrt() / 999.5, 1e-4);
    assert!((0.999..0.999_001).contains(&best.reliability));
    for floor in [0.5, 0.9, 0.99, 1.0 - 1e-9] {
        let best = Problem { min_reliability: Some(floor), ..worn(&[1, 10], &[1, 2], 2.0, costs) }
            .optimise()
            .unwrap();
        assert!((0.95..=1.0).contains(&(best.unreliability / (1.0 - floor))), "{floor}: {best:?}");
    }
}

#[test]
fn rare_and_dear_failures_of_worn_survivors_follow_the_constant_rate_of_their_mean() {
    let problem = worn(&[4, 4], &[2, 2], 2.0, Costs { failure: 1e8, unit: 10.0, preventive: 20.0 });
    let limit = Problem { life: Life::Exponential { rate: 1.0 / problem.life.mean() }, ..problem };
    let best = problem.optimise().unwrap();
    let expected = limit.optimise().unwrap();
    assert_close(best.cost_rate, expected.cost_rate, 1e-4);
    assert_close(best.interval.time(), expected.interval.time(), 1e-3);
    assert!(matches!(best.accuracy, Accuracy::Extrapolated(error) if error < 1e-4));
}

proptest! {
    #![proptest_config(property_cases(12))]

    #[test]
    fn the_steady_state_is_within_its_error_of_a_long_run(lattice in small_lattices(), shape in 0.5..8.0, chance in 0.005..0.2f64) {
        let problem = Problem { lattice, ..worn(&[1, 1], &[1, 1], shape, COSTS) };
        let steady = crate::engine::lattice::steady_state::SteadyState::new(problem.life);
        let at = |time: f64| by(Evaluator::Auto, &Problem { life: steady.equivalent(time).unwrap_or(Life::Exponential { rate: 1e9 }), ..problem }, time);
        let time = crate::numeric::solve::log_root(|time| (at(time).unreliability / chance).ln(), 1e-3, 1e7);
        let settings = EvaluationSettings { evaluator: Evaluator::Simulation, seed: 1, samples: Some(400_000) };
        let limit = at(time);
let seen = assess(&problem, Interval::Every(time), &settings, &NoMonitor).unwrap();
        let (cost, cycle) = seen.errors();
let error = steady.error(&problem.lattice, time, chance);
        prop_assert!((limit.unreliability - seen.unreliability).abs() <= 2.0 * cycle.unreliability + error * chance);
        prop_assert!((limit.cost_rate - seen.cost_rate).abs() <= 2.0 * cost + error * seen.cost_rate);
    }
}
