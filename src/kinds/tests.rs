//! What holds for every kind.

use super::registry::{KINDS, examples};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::assert_close;
use crate::numeric::probability::failure_chance;
use crate::search::Silent;
use crate::study::kind::SolvedStudy;
use crate::study::report::{Datum, Figure};
use crate::study::schema::field::FieldSection;

fn solved(example: &str, settings: &[&str]) -> SolvedStudy {
    let (kind, example) = examples().find(|(_, known)| known.name == example).unwrap();
    let mut document = example.document().unwrap();
    settings.iter().for_each(|setting| document.assign(kind.schema, setting).unwrap());
    kind.run(&document, &Silent).unwrap()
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
        failure_chance(solved.solution.cumulative_hazards(&[time], &Silent).unwrap()[0])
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
    assert!(solved("standby-paper", &[]).solution.cumulative_hazards(&[1.0], &Silent).is_err());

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
