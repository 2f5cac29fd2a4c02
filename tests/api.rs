//! Every public item, as an outside program uses it.
#![allow(clippy::unwrap_used, reason = "a test that cannot go on has failed")]

use sparewise::life::{self, Fit, Life, Parameter, Record, Status};
use sparewise::{
    Accuracy, Error, InputError, Interval, Result, failure_rates, lattice, load_sharing, one_shot, standby,
    system,
};

#[track_caller]
fn assert_near(value: f64, expected: f64, relative: f64) {
    assert!((value - expected).abs() <= relative * expected.abs(), "{value} is not near {expected}");
}

#[test]
fn errors_name_their_key() {
    let refused: Result<lattice::Lattice> = lattice::Lattice::new(&[2, 2], &[3, 3], lattice::Wrap::None);
    let Err(Error::Input(input)) = refused else { panic!("the block was taken") };
    let InputError { source, line, key, message, .. } = input.clone();
    assert_eq!((source, line, key.as_deref()), (None, None, Some("block")));
    assert_eq!(input.to_string(), format!("block: {message}"));
    let others: [Box<dyn std::error::Error + Send + Sync>; 3] =
        [Error::Cancelled, Error::Io("full".into()), Error::Input(InputError::default())].map(Into::into);
    assert_eq!(others.map(|error| error.to_string()), ["cancelled", "full", ""]);
}

#[test]
fn accuracies_and_intervals() {
    let all = [
        Accuracy::Exact,
        Accuracy::Interpolated(1.0),
        Accuracy::Extrapolated(2.0),
        Accuracy::Simulated { samples: 9, precision: 3.0 },
        Accuracy::Bounded(4.0),
    ];
    assert_eq!((all.map(Accuracy::error), Accuracy::default()), ([0.0, 1.0, 2.0, 3.0, 4.0], Accuracy::Exact));
    assert_eq!([Interval::Every(2.0), Interval::Never].map(Interval::time), [2.0, f64::INFINITY]);
}

#[test]
fn lives_and_fits() {
    assert_near(Life::Weibull { shape: 2.0, scale: 10.0, location: 5.0 }.cumulative_hazard(25.0), 4.0, 1e-12);
    assert_near(Life::Lognormal { mu: 0.0, sigma: 2.0 }.mean(), 2f64.exp(), 1e-12);
    let records = [
        Record::failed(500.0),
        Record { time: 1500.0, status: Status::Failed, count: 1 },
        Record::suspended(2000.0),
    ];
    assert_eq!(records[2].status, Status::Suspended);
    let Fit { life, parameters, log_likelihood, aicc, .. } = life::fit(&records).unwrap().remove(0);
    let Parameter { name, value, lower, upper, .. } = parameters[0];
    assert_eq!((life, name, value), (Life::Exponential { rate: 5e-4 }, "rate", 5e-4));
    assert_near(log_likelihood, 2.0 * (5e-4f64.ln() - 1.0), 1e-12);
    assert!(lower < value && value < upper && aicc > -2.0 * log_likelihood);
}

#[test]
fn a_lattice() {
    use lattice::{Costs, Lattice, Policy, Problem, Replace, Wrap};
    let shape = |wrap| Lattice::new(&[5, 5], &[3, 3], wrap).unwrap();
    let costs = Costs { failure: 100.0, unit: 1.0, preventive: 0.1 };
    let mut problem = Problem::new(shape(Wrap::None), Life::Exponential { rate: 0.02 }, costs);
    assert_eq!(
        (problem.lattice.block(), problem.life.mean(), problem.costs, problem.replace),
        (vec![3, 3], 50.0, costs, Replace::Failed)
    );
    let Policy {
        interval, cost_rate, reliability, unreliability, failed_units, cycle_length, accuracy, ..
    } = problem.optimise().unwrap();
    assert_near(cost_rate, 0.399756, 2e-6);
    assert_near(cost_rate * cycle_length, failed_units + 0.1 * reliability + 100.0 * unreliability, 1e-12);
    assert!(accuracy.error() < 1e-10);
    for wrap in [Wrap::Rows, Wrap::Columns, Wrap::Both] {
        problem.lattice = shape(wrap);
        assert!(problem.evaluate(interval).unwrap().unreliability > unreliability);
    }
    (problem.replace, problem.min_reliability) = (Replace::All, Some(0.999));
    assert_near(problem.optimise().unwrap().reliability, 0.999, 1e-9);
}

#[test]
fn load_sharing() {
    use load_sharing::{Costs, Law, Policy, Problem, Units};
    let costs = Costs { unit: 1.0, failure: 5.0, inspection: 0.5 };
    let mut problem = Problem::new(1.0, Units::Identical(Law::Power { p0: 0.1, p1: 0.1 }), costs);
    assert_eq!(
        (problem.load, problem.costs, problem.required, problem.max_units, problem.min_reliability),
        (1.0, costs, 1, 50, None)
    );
    let Policy { units, interval, cost_rate, reliability, unreliability, cycle_length, mttf, .. } =
        problem.optimise().unwrap();
    assert_near(interval.time(), 7.95, 1e-3);
    assert!(
        units == 3
            && cost_rate < 8.0 / mttf
            && cycle_length < interval.time()
            && reliability + unreliability == 1.0
    );
    // Each has a rate of 1 under a load of 1.
    problem.units =
        Units::Distinct(vec![Law::Arrhenius { g0: -1.0, g1: 1.0 }, Law::Eyring { e0: 1.0, e1: 1.0 }]);
    (problem.load, problem.required) = (2.0, 2);
    assert_near(problem.evaluate(2, Interval::Never).unwrap().mttf, 0.5, 1e-12);
}

#[test]
fn a_stored_device() {
    use one_shot::{Costs, Device, Durations, Policy, Problem, PublishedPolicy};
    let mut device = Device::new(1.1, 7.74e-6, 0.9);
    assert_eq!((device.shape, device.storage_rate, device.periodic_detection), (1.1, 7.74e-6, 0.9));
    assert_eq!([device.cycles, device.factory_detection, device.acceptance_detection], [1.0; 3]);
    (device.operating_rate, device.transport_rate, device.transport_time, device.cycling_failure) =
        (5.805e-4, 1.9922e-4, 72.0, 0.0279396);
    [device.pre_shipment_time, device.acceptance_time, device.test_time] = [1.0 / 30.0; 3];
    let costs = Costs { inspection: 1.5, downtime: 0.1, repair: 0.3, overhaul: 10.0 };
    let problem = Problem::new(device, 131_400.0, 0.99, costs);
    assert_eq!(
        (
            problem.device,
            problem.service_life,
            problem.goal,
            problem.max_inspections,
            problem.min_reliability
        ),
        (device, 131_400.0, 0.99, 1000, None)
    );
    assert_ne!(problem.costs, Costs::default());

    let best = problem.optimise().unwrap();
    let Policy {
        interval,
        inspections,
        overhaul_every,
        overhauls,
        repairs,
        cost_rate,
        availability,
        lowest_reliability,
        ..
    } = best;
    let paid = 1.5 * inspections as f64 + 0.3 * repairs + 10.0 * overhauls as f64;
    assert_near(cost_rate, paid / 131_400.0 + 0.1 * (1.0 - availability), 1e-9);
    assert!(lowest_reliability < availability && overhauls == inspections / overhaul_every.unwrap());
    assert_eq!(problem.evaluate(interval), Ok(best));

    let durations = Durations { inspection: 10.0, repair: 10.0, overhaul: 336.0 };
    let PublishedPolicy { interval, inspections, cost_rate, cycle_cost, cycle_length, .. } =
        problem.optimise_published(durations).unwrap();
    assert_eq!((interval.round(), inspections, cost_rate), (9020.0, 14, cycle_cost / cycle_length));
    assert_near(
        problem.evaluate_published(durations, 9020.0, Some(14)).unwrap().cycle_length,
        5285.095,
        5e-6,
    );
}

#[test]
fn standby_allocation() {
    use standby::{Design, Part, Problem, Redundancy, Solution, Subsystem, Target};
    let mut pump = Subsystem::new("pump", vec![Part::new(0.9, &[("cost", 5.0)])]);
    assert_eq!((pump.name.as_str(), pump.parts.len()), ("pump", 1));
    pump.relay = Some(Part::new(0.8, &[("cost", 1.0)]));
    let mut problem = Problem::new(vec![pump], &[("cost", 13.0)]);
    assert_eq!(
        (problem.subsystems.len(), problem.limits[0].1, problem.redundancy),
        (1, 13.0, Redundancy::Cold)
    );
    problem.relay_limits = vec![("cost".to_owned(), 2.0)];
    (problem.max_units, problem.max_relays, problem.max_states) = (4, 4, 1000);
    let Solution { design, reliability, unreliability, uses, gap, .. } = problem.optimise().unwrap();
    assert_eq!((&design, uses[0].1, gap), (&Design { parts: vec![vec![2]], relays: vec![2] }, 12.0, 0.0));
    assert_near(reliability, 0.9 * (1.0 - 0.96 * 0.9f64.ln()), 1e-12);
    assert_eq!(problem.evaluate(&design).unwrap().unreliability, unreliability);
    (problem.redundancy, problem.mixing) = (Redundancy::Active, true);
    problem.target = Some(Target { reliability: 0.95, minimize: "cost".to_owned() });
    assert_eq!(problem.optimise().unwrap().design.units(), [2]);
}

#[test]
fn failure_rates() {
    use failure_rates::{Block, Measures};
    let block = Block::new(1, 2, Life::Exponential { rate: 390e-6 }).unwrap();
    let Measures {
        reliability,
        unreliability,
        hazard,
        mttf,
        effective_mtbf,
        effective_rate,
        pre_effective_rate,
        equivalent_rate,
        ..
    } = block.measures(1350.0).unwrap();
    let figures = [1e3 * reliability, 1e3 * unreliability, mttf, effective_mtbf];
    let rates = [hazard, effective_rate, pre_effective_rate, equivalent_rate].map(|rate| 1e6 * rate);
    assert_eq!(
        [figures, rates].map(|row| row.map(f64::round)),
        [[832.0, 168.0, 3846.0, 7546.0], [227.0, 260.0, 133.0, 136.0]]
    );
    assert_near(block.longest_interval(equivalent_rate).unwrap().time(), 1350.0, 1e-9);
    assert_near(block.highest_unit_rate(equivalent_rate, 1350.0).unwrap(), 390e-6, 1e-9);
}

#[test]
fn censored_observations() {
    use life::Observation;
    let exponential = |observations: &[Observation]| {
        let fits = life::fit_observations(observations).unwrap();
        fits.into_iter().find(|fit| matches!(fit.life, Life::Exponential { .. })).unwrap()
    };
    // One failure in 60 + 3·100 hours under observation.
    let late =
        exponential(&[Observation::failed(100.0).entered_at(40.0), Observation::survived(100.0).times(3)]);
    assert_near(late.b10.value, -360.0 * 0.9f64.ln(), 1e-8);
    let tested = exponential(&[Observation::failed_between(0.0, 100.0), Observation::survived(100.0)]);
    assert_near(tested.life.mean(), 100.0 / 2f64.ln(), 1e-8);
}

#[test]
fn a_system() {
    use system::{Block, Component, Connective, Curve, Figures, Importance, Model, Rule, System};
    let ends = || ["in", "out"].map(str::to_owned);
    let curve = Curve::new(|_| -0.8f64.ln(), None);
    let pair = vec![Component::new("a", Model::Fixed(0.1)), Component::new("b", Model::Curve(curve))];
    for (rule, down, birnbaum) in [
        (Rule::Series, 0.28, 0.8),
        (Rule::Parallel, 0.02, 0.2),
        (Rule::Vote(2), 0.28, 0.8),
        (Rule::Network(vec![ends(), ends()]), 0.02, 0.2),
        (Rule::Gate(Connective::Xor), 0.26, 0.6),
    ] {
        let mut system = System::new(10.0, pair.clone(), vec![Block::new("both", rule, ["a", "b"])]);
        (system.top, system.downtime_cost, system.failure_cost) =
            (Some(system.blocks[0].name.clone()), 2.0, 0.0);
        let Figures { unavailability, mean_unavailability, total_cost, importance, .. } =
            system.evaluate().unwrap();
        let Importance { birnbaum: own, share, achievement, unavailability: alone, .. } = importance[0];
        assert_near(unavailability, down, 1e-9);
        assert_near(total_cost, 20.0 * mean_unavailability, 1e-9);
        assert_near(own, birnbaum, 1e-9);
        assert_near(share, alone * birnbaum / down, 1e-9);
        assert_near(achievement, 1.0 + 0.9 * birnbaum / down, 1e-9);
    }
}

#[test]
fn a_systems_design() {
    use system::{Component, Model, Optimum, System, Test};
    let mut valve = Component::new("valve", Model::Life(Life::Exponential { rate: 1e-6 }));
    (valve.test, valve.unit_cost, valve.test_cost) = (Some(Test::every(1000.0)), 100.0, 1.0);
    (valve.unit_choices, valve.interval_choices) = (vec![1, 2, 3], vec![500.0, 1000.0, 2000.0]);
    let mut system = System::new(10_000.0, vec![valve], Vec::new());
    system.target = Some(1e-6);
    let Optimum { components, figures, .. } = system.optimise().unwrap();
    // Two valves have (λT)²/3.
    assert_eq!((components[0].units, components[0].test.map(|test| test.interval)), (2, Some(1000.0)));
    assert_near(figures.mean_unavailability, 1e-6 / 3.0, 1e-3);
    assert_near(figures.failure_frequency, 1e-9, 2e-3);
    assert_eq!((figures.total_cost, figures.mttf, figures.accuracy), (220.0, None, Accuracy::Exact));
}

/// Holds at compile time, as calling it would read the test's own arguments.
#[cfg(feature = "terminal")]
const _: fn() -> std::process::ExitCode = sparewise::main;
