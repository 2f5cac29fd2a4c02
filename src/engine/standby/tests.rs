use proptest::prelude::*;

use super::annealing;
use super::catalogue::{Catalogue, Measure};
use super::design::keeps;
use super::reliability::{active, break_even_relay, cold};
use super::*;
use crate::numeric::{assert_close, property_cases};
use crate::search::NoMonitor;

fn paper() -> Problem {
    let rows = [
        (0.9, 5.0, 8.0, 0.79, 0.5),
        (0.75, 4.0, 9.0, 0.75, 0.4),
        (0.65, 9.0, 6.0, 0.7, 0.9),
        (0.8, 7.0, 7.0, 0.75, 0.7),
        (0.85, 7.0, 8.0, 0.78, 0.7),
    ];
    let subsystem = |(p, cost, weight, r, relay_cost)| Subsystem {
        relay: Some(Part::new(r, &[("cost", relay_cost)])),
        ..Subsystem::new("", vec![Part::new(p, &[("cost", cost), ("weight", weight)])])
    };
    Problem::new(rows.map(subsystem).into(), &[("cost", 132.0), ("weight", 143.0)])
}

fn for_target(problem: Problem, reliability: f64) -> Problem {
    Problem { target: Some(Target { reliability, minimize: "cost".to_owned() }), ..problem }
}

#[track_caller]
fn assert_design(solution: &Solution, units: [usize; 5], relays: [usize; 5], reliability: f64, cost: f64) {
    assert_eq!(
        (solution.design.units(), &solution.design.relays, solution.uses[0].1),
        (units.to_vec(), &relays.to_vec(), cost)
    );
    assert_close(solution.reliability, reliability, 6e-7);
}

#[test]
fn lees_designs_reproduce_and_can_be_bettered() {
    let printed = |units: [usize; 5], relays: [usize; 5]| {
        paper()
            .evaluate(&Design { parts: units.map(|count| vec![count]).into(), relays: relays.into() })
            .unwrap()
    };
    assert_design(
        &printed([3, 3, 4, 3, 3], [3, 4, 4, 4, 3]),
        [3, 3, 4, 3, 3],
        [3, 4, 4, 4, 3],
        0.985412,
        116.6,
    );
    assert_design(&paper().optimise().unwrap(), [3, 4, 4, 4, 3], [4, 5, 6, 5, 4], 0.996470, 131.7);
    assert_design(
        &for_target(paper(), 0.984952).optimise().unwrap(),
        [2, 3, 4, 3, 3],
        [3, 5, 5, 4, 4],
        0.985069,
        113.6,
    );
    let staged = Problem { relay_limits: vec![("cost".to_owned(), 13.2)], ..paper() };
    let catalogue = Catalogue::new(&staged, &NoMonitor).unwrap();
    let picks = heuristics::two_stage(&catalogue, &NoMonitor).unwrap().unwrap();
    assert_design(&catalogue.solution(&picks, 1.0), [3, 4, 4, 4, 3], [4, 5, 4, 4, 4], 0.992689, 129.2);
}

#[test]
fn greedy_meets_the_target_and_annealing_comes_near_the_optimum() {
    let targeted = for_target(paper(), 0.984952);
    let catalogue = Catalogue::new(&targeted, &NoMonitor).unwrap();
    let greedy = catalogue.solution(&heuristics::greedy(&catalogue, &NoMonitor).unwrap().unwrap(), 1.0);
    assert!(greedy.reliability >= 0.984952 && (113.6..=132.0).contains(&greedy.uses[0].1));
    let problem = paper();
    let catalogue = Catalogue::new(&problem, &NoMonitor).unwrap();
    for seed in 0..4 {
        let outcome = annealing::search(
            &catalogue,
            Default::default(),
            &crate::search::Settings::annealing(0.95, seed),
            &NoMonitor,
        )
        .unwrap()
        .unwrap();
        assert_close(catalogue.solution(&outcome.best.unwrap().state, 1.0).reliability, 0.996470, 5e-4);
    }
}

#[test]
fn subsystem_formulas_hold_in_both_tails() {
    assert_close(cold(1e-9, 3, 0.0), 1e-27 / 6.0, 1e-8);
    assert_close(cold(50.0, 2, 0.5), 50.0 - 26f64.ln(), 1e-14);
    assert_close(active([(1e-9, 2), (2e-9, 1)].into_iter()), 2e-27, 1e-8);
    // Two units and one relay: P(1 + σa) = P(2 − P) at σ = (1 − P)/a.
    assert_close(break_even_relay(0.2, 2, 1).unwrap(), (1.0 - (-0.2f64).exp()) / 0.2, 1e-12);
}

#[test]
fn an_infeasible_problem_names_the_resource_and_what_is_missing() {
    let poor = Problem { limits: vec![("cost".to_owned(), 10.0)], ..paper() };
    assert_eq!(
        poor.optimise().unwrap_err().to_string(),
        "limits.cost: even the smallest design needs 35.2, so 25.2 is missing from the limit of 10"
    );
    let ambitious = for_target(paper(), 0.997).optimise().unwrap_err().to_string();
    assert!(
        ambitious.starts_with("limits.cost")
            && ambitious.contains("reaches 0.99647")
            && ambitious.contains("missing"),
        "{ambitious}"
    );
}

#[test]
fn a_search_that_is_cut_short_states_a_true_gap() {
    let best = paper().optimise().unwrap();
    let cut = Problem { max_states: 1, ..paper() }.optimise().unwrap();
    assert!(cut.gap > 0.0 && cut.reliability.ln() * (1.0 - cut.gap) >= best.reliability.ln());
}

#[test]
fn a_target_near_the_edge_of_tight_limits_is_still_proven() {
    use rand::RngExt;
    let rng = &mut crate::numeric::random::stream(1, crate::numeric::random::Purpose::Search, 0);
    let mut subsystem = |_| {
        let [cost, weight, relay] = [(); 3].map(|()| f64::from(rng.random_range(100..1000)) / 100.0);
        let part = Part::new(rng.random_range(0.65..0.95), &[("cost", cost), ("weight", weight)]);
        Subsystem {
            relay: Some(Part::new(0.8, &[("cost", relay.round() / 10.0)])),
            ..Subsystem::new("", vec![part])
        }
    };
    let subsystems: Vec<Subsystem> = (0..50).map(&mut subsystem).collect();
    let within = |cost: f64| Problem::new(subsystems.clone(), &[("cost", cost), ("weight", 750.0)]);
    let most = within(900.0).optimise().unwrap().reliability;
    for target in [0.97 * most, (1.0 - 1e-7) * most] {
        let cheapest = for_target(within(900.0), target).optimise().unwrap();
        assert!(cheapest.gap == 0.0 && cheapest.reliability >= target);
        assert!(within(cheapest.uses[0].1 - 0.005).optimise().unwrap().reliability < target);
    }
    assert!(
        for_target(within(900.0), (1.0 + 1e-5) * most)
            .optimise()
            .unwrap_err()
            .to_string()
            .contains("missing")
    );
}

fn problems() -> impl Strategy<Value = Problem> {
    let part = |most: u32| {
        (50..100u32, 0..most, 0..most).prop_map(|(p, a, b)| {
            Part::new(f64::from(p) / 100.0, &[("cost", f64::from(a) / 10.0), ("mass", f64::from(b) / 10.0)])
        })
    };
    let subsystem = (prop::collection::vec(part(60), 1..3), prop::option::of(part(9)))
        .prop_map(|(parts, relay)| Subsystem { relay, ..Subsystem::new("", parts) });
    let limits = (30..300u32, 30..300u32, prop::option::of(0..40u32));
    (prop::collection::vec(subsystem, 1..5), limits, 0..3, prop::option::of(0.3..0.99)).prop_map(
        |(subsystems, (cost, mass, relays), mode, target)| Problem {
            relay_limits: relays
                .map(|limit| ("cost".to_owned(), f64::from(limit) / 10.0))
                .into_iter()
                .collect(),
            redundancy: if mode == 0 { Redundancy::Cold } else { Redundancy::Active },
            mixing: mode == 2,
            target: target.map(|reliability| Target { reliability, minimize: "cost".to_owned() }),
            max_units: 3,
            max_relays: 2,
            ..Problem::new(subsystems, &[("cost", f64::from(cost) / 10.0), ("mass", f64::from(mass) / 10.0)])
        },
    )
}

proptest! {
    #![proptest_config(property_cases(400))]

    #[test]
    fn exact_matches_enumeration(problem in problems()) {
        let catalogue = Catalogue::new(&problem, &NoMonitor).unwrap();
        let (objective, limits) = catalogue.goal();
        let all = catalogue.variants.iter().fold(vec![Vec::new()], |designs: Vec<Vec<usize>>, variants| {
            designs.iter().flat_map(|picks| (0..variants.len()).map(move |pick| [picks.as_slice(), &[pick]].concat())).collect()
        });
        let feasible = all.iter().filter(|picks| limits.iter().all(|&(measure, limit)| keeps(catalogue.total(measure, picks), limit)));
        match (feasible.map(|picks| catalogue.total(objective, picks)).reduce(f64::min), problem.optimise()) {
            (Some(least), Ok(found)) => {
                prop_assert_eq!(found.gap, 0.0);
                prop_assert!(found.uses.iter().zip(&problem.limits).all(|(used, limit)| used.1 <= limit.1));
                assert_close(if objective == Measure::CumulativeHazard { -found.reliability.ln() } else { found.uses[0].1 }, least, 1e-8);
            }
            (None, Err(error)) => prop_assert!(!error.to_string().contains("max_states")),
            (least, found) => prop_assert!(false, "enumeration gives {least:?}, exact {found:?}"),
        }
    }
}

proptest! {
    #![proptest_config(property_cases(60))]

    #[test]
    fn annealing_finds_the_optimum_of_a_small_problem(problem in problems(), seed in 0..1000u64) {
        let catalogue = Catalogue::new(&problem, &NoMonitor).unwrap();
        let outcome = annealing::search(&catalogue, Default::default(), &crate::search::Settings::annealing(0.7, seed), &NoMonitor).unwrap();
        match (outcome.and_then(|outcome| outcome.best), problem.optimise()) {
            (Some(found), Ok(best)) => assert_close(problem.objective(&catalogue.solution(&found.state, 1.0)), problem.objective(&best), 1e-9),
            (found, best) => prop_assert!(found.is_none() && best.is_err(), "{best:?}"),
        }
    }
}
