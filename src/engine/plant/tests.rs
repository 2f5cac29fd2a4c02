use rand::RngExt;

use super::design::{Designs, designed};
use super::estimate::{Goal, Moments, Settings, simulate};
use super::evaluate::{Effort, Evaluator, evaluate};
use super::exact::{self, MOST_STATES};
use super::figures::{Estimate, Figures};
use super::first_outage::{self, MeanTime};
use super::problem::{Crew, Distribution, Plant, Service, Shelf, Standby};
use super::verification::Verifier;
use crate::engine::system::structure::Structure;
use crate::engine::system::{Block, Component, Model, Rule, System, Test};
use crate::life::Life;
use crate::numeric::assert_close;
use crate::numeric::random::{Purpose, stream};
use crate::search::NoMonitor;

fn unit(name: &str, rate: f64, repair: f64, units: usize) -> Component {
    Component {
        units,
        repair_time: Some(repair),
        ..Component::new(name, Model::Life(Life::Exponential { rate }))
    }
}

fn plant(mission: f64, rule: Rule, components: Vec<Component>, services: Vec<Service>) -> Plant {
    let top = Block::new("top", rule, components.iter().map(|one| one.name.clone()));
    let system = System::new(mission, components, vec![top]);
    let crews = vec![Crew { name: "crew".to_owned(), size: 1, cost: 0.0, choices: Vec::new() }];
    let shelf = Shelf {
        name: "kit".to_owned(),
        stock: 1,
        lead_time: 60.0,
        delivery: Distribution::Exponential,
        cost: 0.0,
        choices: Vec::new(),
    };
    Plant {
        structure: Structure::of(&system).unwrap(),
        system,
        services,
        crews,
        shelves: vec![shelf],
        demand: 1.0,
        target: None,
    }
}

fn settings(goal: Goal, seed: u64) -> Settings {
    Settings { goal, most_events: 20_000_000, seed, purpose: Purpose::Evaluation }
}

fn exactly(plant: &Plant, most: usize) -> Figures {
    exact::solve(plant, most, &NoMonitor).unwrap().unwrap().figures
}

fn crewed() -> Service {
    Service { crew: Some(0), ..Service::default() }
}

fn random_plant(seed: u64, rate: f64) -> Plant {
    let rng = &mut stream(seed, Purpose::Search, 0);
    let mut components = Vec::new();
    let mut services = Vec::new();
    for name in ["a", "b"] {
        let mut component = unit(
            name,
            rate * rng.random_range(0.5..2.0),
            rng.random_range(10.0..40.0),
            rng.random_range(2..=3),
        );
        component.test = rng.random_bool(0.3).then(|| Test {
            stagger: component.units == 2,
            coverage: 0.9,
            ..Test::every(170.0)
        });
        component.common_cause = if rng.random_bool(0.3) { 0.05 } else { 0.0 };
        let standby =
            Standby { running: 1, dormancy: [0.0, 0.3, 1.0][rng.random_range(0..3)], start_failure: 0.05 };
        services.push(Service {
            standby: rng
                .random_bool(if component.test.is_some() && component.units == 3 { 1.0 } else { 0.5 })
                .then_some(standby),
            crew: rng.random_bool(0.7).then_some(0),
            priority: f64::from(rng.random_range(0..2)),
            spare: rng.random_bool(0.3).then_some(0),
            capacity: rng.random_bool(0.5).then_some(if name == "a" { 1.0 } else { 0.6 }),
            repair: Distribution::Exponential,
        });
        components.push(component);
    }
    components.push(Component::new("c", Model::Fixed(rate * rate)));
    services.push(Service::default());
    plant(600.0, Rule::Series, components, services)
}

#[test]
fn a_cold_standby_with_one_fitter_has_the_textbook_figures() {
    // Rausand and Høyland (2004), System Reliability Theory: MTTF = 2/λ + μ/λ².
    for rate in [1e-2, 1e-6] {
        let standby = Some(Standby { running: 1, dormancy: 0.0, start_failure: 0.0 });
        let plant = plant(
            1e5,
            Rule::Series,
            vec![unit("pump", rate, 10.0, 2)],
            vec![Service { standby, ..crewed() }],
        );
        let figures = exactly(&plant, MOST_STATES);
        let ratio = rate * 10.0;
        assert_close(
            figures.unavailability.unwrap().value,
            ratio * ratio / (1.0 + ratio + ratio * ratio),
            1e-9,
        );
        let first =
            first_outage::find(&plant, &figures, &settings(Goal::Precision(0.01), 1), &NoMonitor).unwrap();
        let Some(MeanTime::Found(Estimate { value, margin: None })) = first.mean_time else {
            panic!("{first:?}")
        };
        assert_close(value, 2.0 / rate + 0.1 / (rate * rate), 1e-8);
        assert_close(
            figures.breakdown.busy[0],
            (ratio + ratio * ratio) / (1.0 + ratio + ratio * ratio),
            1e-3,
        );
    }
}

#[test]
fn a_crew_for_everyone_gives_the_figures_of_independent_units() {
    let test = Some(Test { stagger: true, coverage: 0.8, ..Test::every(500.0) });
    let tested = Component { test, diagnostics: 0.4, common_cause: 0.1, ..unit("a", 1e-3, 20.0, 2) };
    let mut plant = plant(2000.0, Rule::Parallel, vec![tested, unit("b", 1e-4, 5.0, 1)], vec![crewed(); 2]);
    plant.crews[0].size = 50;
    let alone = plant.system.evaluate().unwrap();
    let figures = exactly(&plant, MOST_STATES);
    assert_close(figures.mean_unavailability.value, alone.mean_unavailability, 1e-8);
    assert_close(figures.failure_frequency.value, alone.failure_frequency, 1e-8);
}

#[test]
fn a_truncated_chain_holds_the_answer_between_its_bounds() {
    let components =
        (0..6).map(|place| unit(&format!("u{place}"), 1e-4 * f64::from(place + 1), 10.0, 1)).collect();
    let plant = plant(1000.0, Rule::Vote(5), components, vec![crewed(); 6]);
    let whole = exactly(&plant, MOST_STATES).mean_unavailability.value;
    let cut = exactly(&plant, 600);
    assert!(cut.dropped > 0.0 && cut.dropped < 0.01 * whole);
    assert!((0.0..=cut.dropped).contains(&(whole - cut.mean_unavailability.value)));
}

#[test]
fn the_intervals_cover_the_exact_answer_of_random_plants() {
    for rate in [3e-3, 2e-5] {
        let mut covered = 0;
        let mut forced = 0;
        for seed in 0..30 {
            let plant = random_plant(seed, rate);
            let exact = exactly(&plant, MOST_STATES);
            let simulated =
                simulate(&plant, &settings(Goal::Precision(0.1), seed), &NoMonitor, &|_| {}).unwrap();
            forced += usize::from(simulated.is_forced);
            let three = |figures: &Figures| {
                [figures.mean_unavailability, figures.lost_production, figures.failure_frequency]
            };
            for (exact, own) in three(&exact).into_iter().zip(three(&simulated.figures)) {
                let gap = (own.value - exact.value).abs();
                assert!(gap <= 2.5 * own.margin.unwrap() + 1e-12, "{rate} {seed}: {own:?} {exact:?}");
                covered += usize::from(gap <= own.margin.unwrap() + 1e-12);
            }
        }
        assert!(covered >= 78, "{covered} of 90 at {rate}");
        assert!(rate > 1e-3 || forced > 15);
    }
}

#[test]
fn the_plain_simulator_agrees_with_the_chain() {
    for seed in 0..12 {
        let plant = random_plant(seed, 5e-3);
        let exact = exactly(&plant, MOST_STATES);
        let first =
            first_outage::find(&plant, &exact, &settings(Goal::Precision(0.01), 1), &NoMonitor).unwrap();
        let verifier = Verifier::new(plant);
        let mut sums = [Moments::default(); 2];
        let rng = &mut stream(seed, Purpose::Verification, 0);
        for _ in 0..4000 {
            let observed = verifier.mission(rng);
            sums[0].add(observed.lost / 600.0);
            sums[1].add(f64::from(!observed.outages.is_empty()));
        }
        for (sum, exact) in sums.into_iter().zip([exact.lost_production, first.probability.unwrap()]) {
            let own = sum.estimate(4000);
            assert!(
                (own.value - exact.value).abs() <= 2.0 * own.margin.unwrap() + 1e-3 * exact.value,
                "{seed}: {own:?} {exact:?}"
            );
        }
    }
}

#[test]
fn the_number_of_cores_plays_no_part() {
    let plant = random_plant(3, 1e-4);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            simulate(&plant, &settings(Goal::Precision(0.05), 7), &NoMonitor, &|_| {})
                .unwrap()
                .figures
                .mean_unavailability
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn both_searches_find_the_design_that_brute_force_does() {
    let pump = Component { unit_cost: 300.0, unit_choices: vec![1, 2, 3], ..unit("pump", 2e-3, 30.0, 1) };
    let mut plant = plant(5000.0, Rule::Series, vec![pump], vec![Service { spare: Some(0), ..crewed() }]);
    plant.system.downtime_cost = 20.0;
    plant.crews[0] = Crew { cost: 0.01, choices: vec![1, 2], ..plant.crews[0].clone() };
    plant.shelves[0] = Shelf { cost: 40.0, choices: vec![0, 1, 2, 3], ..plant.shelves[0].clone() };
    let effort = Effort {
        evaluator: Evaluator::Auto,
        most_states: MOST_STATES,
        simulation: settings(Goal::Precision(0.01), 1),
    };
    let designs = || Designs::new(&plant, &effort, &NoMonitor);
    let cost = |number: usize| {
        let design = designed(&plant, &designs().variables, &[number % 3, number / 3 % 2, number / 6]);
        let own = evaluate(design, &effort, &NoMonitor, &|_| {}).unwrap();
        own.figures.total_cost(&own.plant).value
    };
    let least = (0..24).map(cost).fold(f64::INFINITY, f64::min);
    let found = designs().enumerate().unwrap();
    assert!(found.is_proven);
    assert_close(found.best.total_cost, least, 1e-12);
    assert_close(
        designs().anneal(&crate::search::Settings::annealing(0.95, 1)).unwrap().best.total_cost,
        least,
        1e-12,
    );
}

#[test]
fn outages_that_need_three_or_four_failures_are_estimated_without_bias() {
    for (units, spare) in [(3, None), (4, None), (4, Some(0))] {
        let mut plant = plant(
            8760.0,
            Rule::Series,
            vec![unit("a", 2e-5, 48.0, units)],
            vec![Service { spare, ..crewed() }],
        );
        plant.shelves[0].stock = 0;
        let exact = exactly(&plant, MOST_STATES).mean_unavailability.value;
        let own = simulate(&plant, &settings(Goal::Precision(0.06), 1), &NoMonitor, &|_| {})
            .unwrap()
            .figures
            .mean_unavailability;
        assert!((own.value - exact).abs() < 1.7 * own.margin.unwrap(), "{units}: {own:?} against {exact}");
    }
}

#[test]
fn a_test_that_finds_two_failures_favours_neither_unit() {
    let tested =
        Component { test: Some(Test { coverage: 0.9, ..Test::every(170.0) }), ..unit("a", 7e-3, 40.0, 2) };
    let plant = plant(600.0, Rule::Series, vec![tested], vec![crewed()]);
    let own = simulate(&plant, &settings(Goal::Precision(0.004), 1), &NoMonitor, &|_| {})
        .unwrap()
        .figures
        .mean_unavailability;
    assert_close(exactly(&plant, MOST_STATES).mean_unavailability.value, own.value, 0.006);
}
