//! What holds for every kind.

use super::registry::{KINDS, examples};
use crate::error::Error;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::probability::failure_chance;
use crate::numeric::{assert_close, property_cases};
use crate::search::NoMonitor;
use crate::study::kind::SolvedStudy;
use crate::study::report::{Datum, Figure};
use crate::study::schema::field::FieldSection;

fn solved(example: &str, settings: &[&str]) -> SolvedStudy {
    attempt(example, &settings.iter().map(|setting| setting.to_string()).collect::<Vec<_>>()).unwrap()
}

fn number(figures: &[Figure], key: &str) -> f64 {
    figures.iter().find(|figure| figure.key == key).unwrap().value.number().unwrap()
}

#[test]
fn each_field_is_declared_once_with_a_valid_start_and_a_list_of_its_own() {
    for kind in KINDS {
        for field in kind.schema.fields() {
            assert_eq!(
                kind.schema.fields().filter(|other| other.key == field.key).count(),
                1,
                "{}",
                field.key
            );
            assert!(
                field.starter().is_empty()
                    || crate::study::schema::value::parse(field.value_type, field.starter()).is_ok(),
                "{}",
                field.key
            );
            assert_eq!(field.is_listed(), kind.schema.list_of(field).is_some(), "{}", field.key);
            assert_eq!(field.key.starts_with("at."), field.section == FieldSection::Present, "{}", field.key);
        }
    }
}

#[test]
fn a_report_shows_the_score_and_the_decision_of_its_solution() {
    for (_, example) in examples() {
        let SolvedStudy { solution, report } = solved(example.name, &["search.seed=2"]);
        let shown = &report.answer().unwrap().figures;
        assert!(
            solution
                .decision()
                .choices
                .iter()
                .chain([&solution.score()])
                .all(|figure| shown.contains(figure)),
            "{}",
            example.name
        );
    }
}

#[test]
fn the_curve_of_a_solution_passes_through_its_reliability() {
    let unreliability = |solved: &SolvedStudy, time: f64| {
        failure_chance((solved.solution.survival(&NoMonitor).unwrap().hazard)(time))
    };
    for name in ["lattice-paper", "camera-wall", "cooling-pumps", "voting-sensors"] {
        let solved = solved(name, &[]);
        let figures = &solved.report.answer().unwrap().figures;
        assert_close(
            unreliability(&solved, number(figures, "interval")),
            number(figures, "unreliability"),
            1e-9,
        );
    }
    let standby = solved("standby-paper", &["mission_time=100"]);
    assert_close(unreliability(&standby, 100.0), 1.0 - 0.996470, 2e-4);
    assert!(unreliability(&standby, 50.0) < 0.5 * unreliability(&standby, 100.0));
    assert!(solved("standby-paper", &[]).solution.survival(&NoMonitor).is_err());

    let stored = solved("stored-beacons", &[]);
    let figures = &stored.report.answer().unwrap().figures;
    let ends = (1..=number(figures, "inspections") as usize)
        .map(|period| period as f64 * number(figures, "interval"));
    let worst = ends.chain([131_400.0]).map(|time| unreliability(&stored, time)).fold(0.0, f64::max);
    assert_close(1.0 - worst, number(figures, "lowest_reliability"), 1e-9);
}

#[test]
fn a_million_sensors_follow_inclusion_and_exclusion() {
    let SolvedStudy { report, .. } = solved("sensor-field", &[]);
    let figures = |key: &str| &report.section(key).unwrap().figures;
    // Two blocks that are one step apart have 12 units; the next terms are q⁵ of the first.
    let unreliability = |time: f64| {
        let q = failure_chance(20e-6 * time);
        failure_chance(998.0 * 998.0 * q.powi(9) - 2.0 * 998.0 * 997.0 * q.powi(12))
    };
    for key in ["at", "optimum"] {
        assert_close(
            number(figures(key), "unreliability"),
            unreliability(number(figures(key), "interval")),
            3e-4,
        );
    }
    assert!(number(figures("optimum"), "cost_rate") < number(figures("at"), "cost_rate"));
    // Five of one block are down, so its other four all but decide today's risk.
    let share = number(figures("now"), "unreliability") / failure_chance(20e-6 * 672.0).powi(4);
    assert!((1.0..1.1).contains(&share), "{share}");
    assert!(matches!(report.accuracy, Some(Accuracy::Extrapolated(error)) if error < 1e-9));
    assert!(matches!(&figures("now")[1].value, Datum::List(cell) if cell[0] >= 500));
}

#[test]
fn a_design_without_its_relay_is_told_so() {
    let warnings = solved("standby-paper", &["at.relays=3,0,4,4,3"]).report.warnings;
    assert!(warnings.iter().any(|warning| warning.contains("no relay in subsystem 2")), "{warnings:?}");
}

#[test]
fn verification_passes_a_sample_with_few_failures() {
    let simulation = solved("lattice-paper", &["search.method=direct"]).solution.simulation();
    assert!((0..200).all(|seed| !simulation.run(Some(4000), seed, &NoMonitor).unwrap().disagrees()));
}

#[test]
fn verification_catches_an_error_of_two_percent() {
    for (name, claim) in [
        ("lattice-paper", 0),
        ("load-sharing-paper", 0),
        ("stored-beacons", 0),
        ("failure-rates-paper", 0),
        ("fyffe", 0),
    ] {
        for error in [0.98, 1.02] {
            let mut simulation = solved(name, &["search.seed=1"]).solution.simulation();
            simulation.claims[claim].computed *= error;
            let samples = (name == "fyffe").then_some(6_000_000);
            assert!(simulation.run(samples, 1, &NoMonitor).unwrap().disagrees(), "{name} {error}");
        }
    }
}

#[test]
#[ignore = "takes minutes; it measures the rate that docs/commands.md gives"]
fn verification_seldom_disagrees_with_a_right_answer() {
    for (name, settings, samples, seeds) in [
        (
            "failure-rates-paper",
            &["life.rate=", "life.distribution=lognormal", "life.mu=7", "life.sigma=3"][..],
            1000,
            100_000,
        ),
        ("lattice-paper", &["search.method=direct"], 4000, 40_000),
        ("load-sharing-paper", &[], 300, 100_000),
        ("stored-beacons", &[], 100, 100_000),
        ("standby-paper", &[], 6000, 40_000),
    ] {
        let simulation = solved(name, settings).solution.simulation();
        let alarms = (0..seeds)
            .filter(|&seed| simulation.run(Some(samples), seed, &NoMonitor).unwrap().disagrees())
            .count();
        println!("{name}: {alarms} of {seeds}");
        assert!(alarms as u64 * 10_000 < seeds, "{name}");
    }
}

fn attempt(example: &str, settings: &[String]) -> crate::error::Result<SolvedStudy> {
    let (kind, example) = examples().find(|(_, known)| known.name == example).unwrap();
    let mut document = example.document().unwrap();
    document.library = crate::store::library::library(crate::store::library::Home::of(None), [].into());
    settings.iter().for_each(|setting| document.assign(kind.schema, setting).unwrap());
    kind.run(&document, &NoMonitor)
}

/// Reads the rules off the report, without the audit's help. `loss` is the key of what is minimised.
fn assert_rules(example: &str, settings: &[String], (floor_key, floor): (&str, f64), loss: &str) {
    let report = match attempt(example, settings) {
        Ok(solved) => solved.report,
        Err(error) => return assert!(matches!(error, Error::Input(_)), "{settings:?}: {error}"),
    };
    let [best, present] = ["optimum", "at"].map(|key| &report.section(key).unwrap().figures);
    assert!(number(best, floor_key) >= floor * (1.0 - 1e-12), "{settings:?}");
    let is_excused = report
        .warnings
        .iter()
        .any(|warning| ["left it out", "exceed"].iter().any(|words| warning.contains(words)));
    let margin =
        present.iter().find(|figure| figure.key == floor_key).and_then(|figure| figure.margin).unwrap_or(0.0);
    if number(present, floor_key) - margin >= floor + 0.01 * (1.0 - floor) && !is_excused {
        assert!(number(best, loss) <= number(present, loss) * (1.0 + 1e-8), "{settings:?}");
    }
}

proptest::proptest! {
    #![proptest_config(property_cases(16))]

    #[test]
    fn a_lattice_answer_keeps_its_floor_and_beats_yours(
        variant in 0..4usize, nines in 0.3..6.0f64, failure in 0.0..6.0f64, interval in -1.0..2.3f64, seed in 0..99u64,
    ) {
        let floor = 1.0 - 10f64.powf(-nines);
        let worn = ["life.rate=", "life.distribution=weibull", "life.shape=2.5", "life.scale=60"];
        let own: &[&str] = [&[][..], &["evaluator=simulation", "search.samples=3000"], &worn, &["cost.preventive=0"]][variant];
        let mut settings: Vec<String> = own.iter().chain(&["search.method=direct", "size=3x4", "block=2x2"]).map(|text| text.to_string()).collect();
        settings.extend([format!("search.min_reliability={floor}"), format!("search.seed={seed}")]);
        settings.extend([format!("cost.failure={}", 10f64.powf(failure)), format!("at.interval={}", 10f64.powf(interval))]);
        assert_rules("lattice-paper", &settings, ("reliability", floor), "cost_rate");
    }

    #[test]
    fn the_other_answers_do_so_too(floor in 0.7..0.95f64, count in 1..9usize, time in 0.0..1.0f64, states in 1..4usize) {
        let floored = format!("search.min_reliability={floor}");
        let pumps = [floored.clone(), format!("at.units={count}"), format!("at.interval={}", 20.0 * time + 0.1), "search.max_units=5".to_owned()];
        assert_rules("load-sharing-paper", &pumps, ("reliability", floor), "cost_rate");
        let stored = [floored, format!("at.interval={}", 300.0 + 2e4 * time), format!("search.max_inspections={}", 10 * count)];
        assert_rules("stored-beacons", &stored, ("lowest_reliability", floor), "cost_rate");
        let cut_short = [format!("search.max_states={states}"), "at.units=3,4,4,4,3".to_owned(), format!("at.relays=4,5,{count},5,4")];
        assert_rules("standby-paper", &cut_short, ("reliability", 0.0), "unreliability");
    }
}

#[test]
fn a_heuristic_that_ends_far_from_the_best_says_so() {
    let is_told = |name, settings| {
        solved(name, settings).report.warnings.iter().any(|warning| warning.contains("far from the best"))
    };
    assert!(is_told("standby-paper", &["search.method=two-stage"]));
    assert!(is_told("lattice-paper", &["search.preset=published", "cost.failure=1e5"]));
    assert!(!is_told("lattice-paper", &[]) && !is_told("standby-paper", &[]));
}

#[test]
fn a_simulation_that_cannot_see_the_cost_recommends_nothing() {
    let settings = [
        "life.rate=",
        "life.distribution=weibull",
        "life.shape=2",
        "life.scale=50",
        "cost.failure=1e8",
        "evaluator=simulation",
        "search.samples=1000",
    ];
    let refusal = attempt("lattice-paper", &settings.map(str::to_owned)).unwrap_err().to_string();
    assert!(refusal.contains("too uncertain to recommend"), "{refusal}");
}

#[test]
fn annealing_reaches_fyffes_optimum_from_afar() {
    let optimum = number(&solved("fyffe", &[]).report.answer().unwrap().figures, "unreliability");
    for seed in 1..=4 {
        let report = solved("fyffe", &["search.method=annealing", &format!("search.seed={seed}")]).report;
        assert_close(number(&report.answer().unwrap().figures, "unreliability"), optimum, 1e-12);
        let history = report.search.unwrap().history.unwrap();
        assert!(history.gap(history.samples()[0].best).unwrap() > 0.05);
    }
}
