//! Where one feature meets another: a study inside a system, and each input against the answer.

use super::registry::{examples, kind_of, starters};
use crate::error::Result;
use crate::numeric::{assert_close, property_cases};
use crate::search::NoMonitor;
use crate::store::library::{Home, library};
use crate::study::document::{Document, Inputs};
use crate::study::kind::SolvedStudy;
use crate::study::report::{Datum, Report};
use crate::study::schema::field::{Field, FieldSection};
use crate::study::schema::value::Value;
use crate::study::schema::value_type::ValueType;

fn parsed(text: &str) -> Document {
    let mut document = Document::parse(text, "test").unwrap();
    document.library = library(Home::of(None), [].into());
    document
}

fn solved(text: &str) -> Result<SolvedStudy> {
    kind_of(&parsed(text))?.run(&parsed(text), &NoMonitor)
}

fn figure(report: &Report, section: &str, key: &str) -> Datum {
    let figures = &report.section(section).unwrap().figures;
    figures.iter().find(|figure| figure.key == key).map_or(Datum::Missing, |figure| figure.value.clone())
}

fn wrapped(inline: &str, more: &str) -> String {
    format!("kind = \"system\"\n{more}\ncomponent.whole.study = {inline}")
}

const UNITS: [&str; 7] = [
    "life.rate = 1e-4",
    "life.rate = 1e-3, repair_time = 10",
    "life.rate = 2e-6, test.interval = 30000, repair_time = 8, diagnostics = 0.6",
    "life.rate = 1e-4, units = 3, required = 2, common_cause = 0.1, test = { interval = 2000, stagger = true, coverage = 0.9 }",
    "life = { distribution = \"weibull\", shape = 2.5, scale = 3000 }, repair_time = 200",
    "life = { distribution = \"weibull\", shape = 1.5, scale = 9000 }, units = 2",
    "unreliability = 0.03",
];

proptest::proptest! {
    #![proptest_config(property_cases(24))]
    #[test]
    fn a_model_wrapped_in_a_system_keeps_every_figure(a in 0..UNITS.len(), b in 0..UNITS.len(), rule in "series|parallel", mission in proptest::option::of(500.0..40_000.0f64)) {
        let mission = mission.map_or(String::new(), |hours| format!("mission_time = {hours}"));
        let parts = format!("component = {{ a = {{ {} }}, b = {{ {} }} }}\nblock.top.{rule} = [\"a\", \"b\"]", UNITS[a], UNITS[b]);
        let alone = solved(&format!("kind = \"system\"\n{mission}\n{parts}")).unwrap().report;
        let inside = solved(&wrapped(&format!("{{ kind = \"system\", {} }}", parts.replace('\n', ", ")), &mission)).unwrap().report;
        for own in &alone.section("at").unwrap().figures {
            match own.value.number().zip(figure(&inside, "at", &own.key).number()) {
                Some((alone, inside)) => assert_close(inside, alone, 1e-5),
                None => assert_eq!(own.value, figure(&inside, "at", &own.key), "{}", own.key),
            }
        }
    }
}

#[test]
fn verify_plays_the_events_of_a_system_inside() {
    let inner = "{ kind = \"system\", component.x = { life.rate = 1e-3, repair_time = 100 } }";
    let simulation = solved(&wrapped(inner, "")).unwrap().solution.simulation();
    let outages = &simulation.run(Some(4000), 1, &NoMonitor).unwrap().findings[2];
    assert_close(outages.simulated, 1e-3 / 1.1, 0.03);
    assert_close(outages.claim.computed, 1e-3 / 1.1, 0.002);
}

#[test]
fn a_study_inside_brings_its_choices_ranges_warnings_and_unit() {
    let pumps = "{ kind = \"load-sharing\", load = 1, law = { p0 = 0.001, p1 = 1 }, cost = { unit = 1, failure = 1000, inspection = 5 }, at.units = 2 }";
    let report = solved(&wrapped(pumps, "mission_time = 1000")).unwrap().report;
    assert_close(figure(&report, "at", "unavailability").number().unwrap(), 1.0 - 2.0 / 1f64.exp(), 1e-9);

    // Each draw keeps the interval that was chosen without knowing it.
    let bearing = "{ kind = \"failure-rates\", units = 1, life = { distribution = \"weibull\", shape = 2, scale = 9000 }, cost = { preventive = 1, failure = 100 }, uncertain.\"life.scale\" = [4500, 18000] }";
    let report = solved(&wrapped(bearing, "")).unwrap().report;
    let [low, high] = ["low", "high"]
        .map(|end| figure(&report, "uncertainty", &format!("mean_unavailability.{end}")).number().unwrap());
    assert!((13.0..16.0).contains(&(high / low)), "{low} {high}");

    let idle = "{ kind = \"system\", component.x = { life.rate = 1e-3, common_cause = 0.1 } }";
    assert!(
        solved(&wrapped(idle, "")).unwrap().report.warnings[0]
            .starts_with("In component.whole.study: component.x.common_cause has no effect")
    );

    let tyre =
        "{ kind = \"failure-rates\", units = 1, life.mtbf = \"60000 km\", at.interval = \"40000 km\" }";
    assert!(solved(&wrapped(tyre, "")).unwrap_err().to_string().contains("in km and this system in hours"));
    assert!(solved(&wrapped(tyre, "mission_time = \"90000 km\"")).unwrap().report.headline.contains(" km"));
}

#[test]
fn safety_figures_match_their_closed_forms() {
    let valve = |more: &str| solved(&format!("kind = \"system\"\n{more}")).unwrap().report;
    let mean = |report: &Report| figure(report, "at", "mean_unavailability").number().unwrap();
    let seldom = "component.valve = { life.rate = 1.2e-6, test.interval = 35040 }";
    let exposure: f64 = 1.2e-6 * 35040.0;
    assert_close(mean(&valve(seldom)), 1.0 + (-exposure).exp_m1() / exposure, 1e-9);
    assert_eq!(figure(&valve(&format!("mission_time = 8760\n{seldom}")), "at", "sil"), Datum::Missing);

    let unseen = valve("component.valve = { life.rate = 1e-5, repair_time = 8, diagnostics = 0 }");
    assert_close(mean(&unseen), 1.0 + (-0.0876f64).exp_m1() / 0.0876, 1e-9);
    assert!(unseen.warnings[0].contains("repair_time has no effect"));

    for (condition, share) in
        [("and(gt(t, 3000), lt(t, 3000.5))", 0.5 / 8760.0), ("lt(mod(t, 24), 2)", 1.0 / 12.0)]
    {
        let window = valve(&format!("component.a.formula = \"ite({condition}, 1, 0)\""));
        assert_close(mean(&window), share, 1e-7);
        assert_eq!(figure(&window, "at", "failure_frequency"), Datum::Missing);
    }
}

/// Another valid value for a key.
fn other_value(inputs: &Inputs, field: &Field, key: &str) -> Option<String> {
    let own = inputs
        .entry(key)
        .map(|entry| entry.value.clone())
        .or_else(|| crate::study::schema::value::parse(field.value_type, inputs.typed(key)?).ok());
    Some(match (own, field.value_type) {
        (Some(Value::Number(0.0)), ValueType::Number(_, range)) => range.clamp(0.3).to_string(),
        (Some(Value::Number(own)), ValueType::Number(_, range)) if range.clamp(0.7 * own) == own => {
            range.clamp(2.0 * own).to_string()
        }
        (Some(Value::Number(own)), ValueType::Number(_, range)) => range.clamp(0.7 * own).to_string(),
        (Some(Value::Count(own)), _) => (own + 1).to_string(),
        (Some(Value::Flag(own)), _) => (!own).to_string(),
        (Some(Value::Word(own)), ValueType::Choice(words)) => {
            (*words.iter().find(|word| **word != own)?).to_owned()
        }
        (None, ValueType::Number(_, range)) => range
            .clamp(0.7 * field.starter().parse().ok().filter(|own| *own != 0.0).unwrap_or(1.0))
            .to_string(),
        (None, _) if !field.starter().is_empty() => field.starter().to_owned(),
        _ => return None,
    })
}

#[test]
fn changing_any_input_changes_the_answer_or_is_told() {
    use FieldSection::*;
    let texts = examples()
        .map(|(kind, example)| (kind, example.text))
        .chain(starters().map(|(kind, starter)| (kind, starter.text)));
    let mut ignored = Vec::new();
    for (kind, text) in texts.filter(|(_, text)| !text.contains("[now]") && !text.contains("study = ")) {
        let mut base = parsed(text);
        // Limits that do not bind, and parts that are not chosen, rightly change nothing.
        let is_evaluated =
            base.set(kind.schema, "search.method", "none").and_then(|()| kind.run(&base, &NoMonitor)).is_ok();
        if !is_evaluated {
            base.set(kind.schema, "search.method", "").unwrap();
        }
        let inputs = kind.validate(&base).unwrap();
        let answer = |document: &Document| {
            let report = kind.solve_and_report(&kind.validate(document)?, &NoMonitor)?.report;
            let warnings: Vec<String> =
                report.warnings.into_iter().filter(|warning| !warning.contains("starter")).collect();
            Ok::<_, crate::Error>(format!(
                "{:?} {} {:?} {warnings:?}",
                report.sections,
                report.summary,
                report.key_tables.iter().map(|table| &table.rows).collect::<Vec<_>>()
            ))
        };
        let before = answer(&base).unwrap();
        let is_told = |answer: &str, key: &str| {
            answer.split("\", \"").any(|warning| warning.contains("no effect") && warning.contains(key))
        };
        for field in kind
            .schema
            .fields()
            .filter(|field| !matches!(field.section, Header | Search | Uncertainty | Constraints | Choices))
            // Only the order of the priorities counts.
            .filter(|field| field.key != "component.*.priority")
        {
            let items = field.key.split_once(".*").or(field.key.split_once(".#"));
            let keys: Vec<String> = match items {
                None => vec![field.key.to_owned()],
                Some((list, rest)) => {
                    inputs.items(list).iter().take(2).map(|item| format!("{item}{rest}")).collect()
                }
            };
            for key in keys.iter().filter(|key| !key.contains(['*', '#']) && !key.starts_with("display.")) {
                let Some(value) = other_value(&inputs, field, key) else { continue };
                let mut changed = base.clone();
                if changed
                    .set(kind.schema, key, &value)
                    .and_then(|()| answer(&changed))
                    .is_ok_and(|after| after == before && !is_told(&after, key))
                {
                    ignored.push(format!("{}: {key} = {value}", kind.name_of(&base)));
                }
            }
        }
    }
    assert!(ignored.is_empty(), "{ignored:#?}");
}
