use proptest::prelude::*;

use super::curve::Curve;
use super::problem::{Block, Component, Model, Rule, System, Test};
use super::simulation::Plant;
use super::structure::Structure;
use crate::life::Life;
use crate::numeric::assert_close;
use crate::numeric::random::{Purpose, stream};

fn alone(component: Component, mission: f64) -> System {
    System::new(mission, vec![component], Vec::new())
}

fn weibull(shape: f64, scale: f64) -> Model {
    Model::Life(Life::Weibull { shape, scale, location: 0.0 })
}

#[test]
fn a_tested_pair_keeps_its_digits_far_below_rounding() {
    for (stagger, factor) in [(false, 1.0 / 3.0), (true, 5.0 / 24.0)] {
        let pair = Component {
            units: 2,
            test: Some(Test { stagger, ..Test::every(0.1) }),
            ..Component::new("a", Model::Life(Life::Exponential { rate: 1e-14 }))
        };
        // The first half interval of a staggered pair is that of two new units.
        let start = if stagger { (1.0 / 24.0 - 5.0 / 48.0) / 100.0 } else { 0.0 };
        assert_close(
            alone(pair, 10.0).evaluate().unwrap().mean_unavailability,
            1e-30 * (factor + start),
            1e-9,
        );
    }
}

#[test]
fn a_life_that_starts_at_an_infinite_rate_fails_as_often_as_it_fails() {
    let figures = alone(Component::new("a", weibull(0.3, 100.0)), 50.0).evaluate().unwrap();
    assert_close(figures.failure_frequency * 50.0, figures.unavailability, 1e-7);
    assert_close(figures.mttf.unwrap(), 100.0 * libm::tgamma(1.0 + 1.0 / 0.3), 1e-8);
}

#[test]
fn the_renewal_equation_meets_the_closed_form_and_the_steady_state() {
    let repaired = |shape: f64, mission: f64| {
        alone(Component { repair_time: Some(7.0), ..Component::new("a", weibull(shape, 100.0)) }, mission)
            .evaluate()
            .unwrap()
    };
    let near = repaired(1.0 + 1e-9, 300.0);
    let exact = repaired(1.0, 300.0);
    assert_close(near.mean_unavailability, exact.mean_unavailability, near.accuracy.error());
    assert_close(near.failure_frequency, exact.failure_frequency, near.accuracy.error());
    let settled = repaired(3.0, 1e6);
    assert_close(
        settled.unavailability,
        7.0 / (7.0 + 100.0 * libm::tgamma(4.0 / 3.0)),
        settled.accuracy.error(),
    );
}

fn component(name: &str, (kind, units, first, share): (usize, usize, f64, f64)) -> Component {
    let tested = Some(Test {
        partial: None,
        interval: 40.0,
        first: Some(60.0 * first),
        coverage: 0.5 + 0.5 * share,
        stagger: units == 3,
    });
    let life = if kind % 2 == 0 {
        Model::Life(Life::Exponential { rate: 0.01 })
    } else {
        weibull(0.7 + 2.0 * first, 90.0)
    };
    let base = Component {
        units,
        required: units.div_ceil(2),
        common_cause: 0.3 * share,
        ..Component::new(name, life)
    };
    match kind {
        0 | 1 => base,
        2 | 3 => Component { repair_time: Some(9.0), ..base },
        4 | 5 => Component { test: tested, ..base },
        6 | 7 => Component {
            test: tested,
            repair_time: Some(12.0),
            diagnostics: 0.6 * first,
            common_cause_revealed: Some(0.05),
            ..base
        },
        8 => Component { model: Model::Fixed(0.3 * first), ..base },
        _ => Component { model: Model::Curve(Curve::new(|age| (age / 90.0).powi(2), Some(35.0))), ..base },
    }
}

fn plant(components: Vec<Component>) -> System {
    let blocks = vec![
        Block::new("pair", Rule::Parallel, ["a", "b"]),
        Block::new("top", Rule::Vote(2), ["pair", "c", "rest"]),
        Block::new("rest", Rule::Series, ["a", "d"]),
    ];
    System::new(130.0, components, blocks)
}

#[test]
fn the_front_of_parallel_trains_runs_from_the_cheapest_to_the_safest() {
    use super::{compiled, exact, space::Space};
    use crate::search::NoMonitor;

    let names: Vec<String> = (0..8).map(|place| format!("g{place}")).collect();
    let one = |(name, size): (&String, u8)| Component {
        unit_cost: f64::from(size),
        test_cost: 0.1,
        unit_choices: vec![1, 2, 3],
        interval_choices: vec![25.0, 50.0, 100.0],
        common_cause: 0.05,
        ..Component::new(name, Model::Life(Life::Exponential { rate: 1e-4 }))
    };
    let blocks = vec![
        Block::new("both", Rule::Parallel, ["a", "b"]),
        Block::new("a", Rule::Series, &names[..4]),
        Block::new("b", Rule::Series, &names[4..]),
    ];
    let system = System::new(100.0, names.iter().zip(1..).map(one).collect(), blocks);
    let structure = Structure::of(&system).unwrap();
    let diagram = compiled::diagram(&structure.formula(&system).0, 1000, &NoMonitor).unwrap().unwrap();
    let space = Space::new(&system, &structure.is_used, &diagram, &NoMonitor).unwrap();
    let front = exact::front(&space, 6, &NoMonitor);
    assert!(front.len() >= 10, "{}", front.len());
    assert_close(front[0].own_cost, 36.8, 1e-12);
    assert!(front[front.len() - 1].unavailability < 1e-3 * front[0].unavailability);
}

proptest! {
    #![proptest_config(crate::numeric::property_cases(14))]
    #[test]
    fn the_figures_are_those_of_a_simulation(
        kinds in prop::collection::vec((0..10usize, 1..4usize, 0.0..1.0f64, 0.0..1.0f64), 4),
    ) {
        const RUNS: usize = 30_000;
        let system = plant(
            ["a", "b", "c", "d"].into_iter().zip(kinds).map(|(name, kind)| component(name, kind)).collect(),
        );
        let figures = system.evaluate().unwrap();
let plant = Plant::new(system.clone(), Structure::of(&system).unwrap());
        let rng = &mut stream(1, Purpose::Verification, 0);
        let runs: Vec<[f64; 3]> = (0..RUNS)
            .map(|_| plant.mission(rng))
            .map(|run| [run.downtime / 130.0, run.outages / 130.0, f64::from(run.ends_down)])
            .collect();
        for (part, computed) in
            [figures.mean_unavailability, figures.failure_frequency, figures.unavailability]
                .into_iter()
                .enumerate()
        {
            let [mean, square] = [1, 2].map(|power| {
                runs.iter().map(|run| (run[part] - computed).powi(power)).sum::<f64>() / RUNS as f64
            });
            assert!(
                mean.abs() <= 4.5 * (square / RUNS as f64).sqrt(),
                "figure {part}: {computed} is off by {mean}"
            );
        }
    }

    #[test]
    fn the_exact_search_finds_what_enumeration_does(
        costs in prop::collection::vec((1.0..9.0f64, 0.1..2.0f64, -4.0..-2.0f64), 4),
        downtime in 0.0..9.0f64,
        failure in 0.0..50.0f64,
        target in -4.0..-1.0f64,
    ) {
        let one = |(name, (unit_cost, test_cost, rate)): (&str, (f64, f64, f64))| Component {
            unit_cost,
            test_cost,
            unit_choices: vec![1, 2],
            interval_choices: vec![20.0, 65.0],
            common_cause: 0.1,
            repair_time: Some(2.0),
            ..Component::new(name, Model::Life(Life::Exponential { rate: 10f64.powf(rate) }))
        };
        let system = System {
            downtime_cost: downtime,
            failure_cost: failure,
            target: Some(10f64.powf(target)),
            ..plant(["a", "b", "c", "d"].into_iter().zip(costs).map(one).collect())
        };
        let design = |code: usize| {
            system
                .components
                .iter()
                .enumerate()
                .map(|(place, one)| one.options()[code >> (2 * place) & 3].clone())
                .collect()
        };
        let all =
            (0..256).map(|code| System { components: design(code), ..system.clone() }.evaluate().unwrap());
        match all
            .filter(|figures| Some(figures.mean_unavailability) <= system.target)
            .map(|figures| figures.total_cost)
            .reduce(f64::min)
        {
            Some(least) => assert_close(system.optimise().unwrap().figures.total_cost, least, 1e-9),
            None => assert!(system.optimise().unwrap_err().to_string().contains("no design meets")),
        }
    }
}
