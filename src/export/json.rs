//! Results for scripts. A number that is not finite becomes null, as does an interval of never.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::version::VERSION;
use crate::numeric::accuracy::Accuracy;
use crate::search::{MoveTally, Script, SearchSummary};
use crate::study::analysis::comparison::{Compared, Comparison};
use crate::study::analysis::race::{Entrant, Finish, Race, Role};
use crate::study::analysis::sweep::{Row, Sweep};
use crate::study::analysis::tornado::{Swing, Tornado};
use crate::study::analysis::variation::Varied;
use crate::study::analysis::verification::{Finding, Verdict, Verification};
use crate::study::report::{Datum, Figure, Report, Section};
use crate::study::schema::value;
use crate::text::Words;

pub fn datum(datum: &Datum) -> Value {
    match datum {
        Datum::Count(count) => json!(count),
        Datum::Whole(whole) => json!(whole),
        Datum::Sides(items) | Datum::List(items) => json!(items),
        Datum::Times(times) => json!(times),
        Datum::Rows(rows) => json!(rows),
        Datum::Flag(flag) => json!(flag),
        Datum::Text(text) => json!(text),
        Datum::Names(names) => json!(names),
        other => json!(other.number()),
    }
}

/// Puts a value under a key whose first dot nests it.
fn nest(object: &mut Map<String, Value>, key: &str, value: Value) {
    match key.split_once('.') {
        Some((outer, inner)) => {
            _ = object
                .entry(outer)
                .or_insert(json!({}))
                .as_object_mut()
                .map(|outer| outer.insert(inner.to_owned(), value))
        }
        None => _ = object.insert(key.to_owned(), value),
    }
}

/// Simulated figures have their 95% intervals under `confidence_interval`.
fn figures(figures: &[Figure]) -> Map<String, Value> {
    let mut object = Map::new();
    figures.iter().for_each(|figure| nest(&mut object, &figure.key, datum(&figure.value)));
    for (figure, (value, margin)) in
        figures.iter().filter_map(|figure| Some((figure, figure.value.number().zip(figure.margin)?)))
    {
        nest(
            &mut object,
            &format!("confidence_interval.{}", figure.key),
            json!([(value - margin).max(0.0), value + margin]),
        );
    }
    object
}

fn accuracy(object: &mut Map<String, Value>, accuracy: Accuracy) {
    object.insert("evaluator".to_owned(), json!(accuracy.evaluator()));
    object.insert("error".to_owned(), json!(accuracy.error()));
    if let Accuracy::Simulated { samples, .. } = accuracy {
        object.extend([("samples".to_owned(), json!(samples)), ("confidence".to_owned(), json!(0.95))]);
    }
}

pub fn report(kind: &str, report: &Report) -> Value {
    let mut object = Map::from_iter([("kind".to_owned(), json!(kind))]);
    if let Some(about) = &report.about {
        object.extend(
            [("name", json!(about.name)), (Section::OPTIMUM, Value::Null), (Section::PRESENT, Value::Null)]
                .map(|(key, value)| (key.to_owned(), value)),
        );
    }
    let contents: Vec<_> =
        report.sections.par_iter().with_min_len(500).map(|section| figures(&section.figures)).collect();
    for (section, content) in report.sections.iter().zip(contents) {
        let within = section.path.iter().try_fold(&mut object, |object, key| {
            let inner = object.entry(key).or_insert(Value::Null);
            if !inner.is_object() {
                *inner = json!({});
            }
            inner.as_object_mut()
        });
        match within {
            Some(within) if within.is_empty() => *within = content,
            Some(within) => within.extend(content),
            None => {}
        }
    }
    let mut put = |key: &str, value: Value| _ = object.insert(key.to_owned(), value);
    put("headline", json!(report.headline));
    put("summary", json!(report.summary));
    if !report.reading.is_empty() {
        put("reading", json!(report.reading.join(" ")));
    }
    put("warnings", json!(report.all_warnings()));
    if !report.doubts.is_empty() {
        put(
            "doubts",
            report
                .doubts
                .iter()
                .map(|doubt| json!({ "kind": doubt.kind.word(), "text": doubt.text }))
                .collect(),
        );
    }
    report.search.iter().for_each(|own| put("search", search(own)));
    report.about.iter().for_each(|about| put("seed", json!(about.seed)));
    put("version", json!(VERSION));
    report.accuracy.into_iter().for_each(|how| accuracy(&mut object, how));
    object.into()
}

fn search(search: &SearchSummary) -> Value {
    let mut object =
        json!({ "method": search.method, "stop": search.stop, "evaluations": search.evaluations });
    let Some(history) = &search.history else { return object };
    let of_move = |tally: &MoveTally| {
        (tally.name.clone(), json!({ "tried": tally.tried, "accepted": tally.accepted, "gain": tally.gain }))
    };
    object["verdict"] = json!(history.verdict.as_ref().map(|verdict| verdict.finding.words()));
    object["advice"] = json!(history.verdict.as_ref().map(|verdict| &verdict.advice));
    object["moves"] = history.moves.iter().map(of_move).collect::<Map<_, _>>().into();
    if let Some(ladder) = &history.ladder {
        object["ladder"] = json!(ladder.rungs);
        object["round_trips"] = json!(ladder.round_trips);
    }
    if !history.steered.is_empty() {
        object["steering"] = json!(Script::of(&history.steered).to_string());
    }
    object
}

fn set(settings: &[Varied]) -> Value {
    let entry = |Varied { key, typed, .. }: &Varied| {
        (key.clone(), typed.parse::<serde_json::Number>().map_or(json!(typed), Value::from))
    };
    settings.iter().map(entry).collect::<Map<_, _>>().into()
}

fn entrant(entrant: &Entrant) -> Value {
    let value = |finish: &Finish| finish.score.as_ref().and_then(|score| score.value.number());
    let ordered: Vec<Option<f64>> = entrant.ordered().into_iter().map(value).collect();
    let middle = [ordered.len().saturating_sub(1) / 2, ordered.len() / 2]
        .map(|place| ordered.get(place).copied().flatten());
    json!({
    "set": set(&entrant.set),
    "values": entrant.finishes().map(|(_, finish)| value(finish)).collect::<Vec<_>>(),
    "median": middle[0].zip(middle[1]).map(|(low, high)| 0.5 * (low + high)),
    "best": ordered.first(),
    "worst": ordered.last(),
    "evaluations": entrant.evaluations,
    "seeds": entrant.finishes().map(|(seed, _)| seed).collect::<Vec<_>>(),
    "verdict": entrant.finding().map(|finding| finding.words()),
    })
}

pub fn race(kind: &str, race: &Race) -> Value {
    let with_role = |role: Role| race.ranking().into_iter().filter(move |own| own.role == role).map(entrant);
    let scores =
        race.entrants.iter().flat_map(Entrant::finishes).filter_map(|(_, finish)| finish.score.as_ref());
    let [done, all] = race.progress();
    json!({
    "kind": kind,
    "measure": scores.map(|score| &score.key).next(),
    "settings": with_role(Role::Setting).collect::<Vec<_>>(),
    "baseline": with_role(Role::Baseline).next(),
    "own": race.own().map(entrant),
    "dropped": with_role(Role::Dropped).collect::<Vec<_>>(),
    "differs": race.differs(),
    "p_value": race.chance(),
    "complete": done == all,
    "version": VERSION,
    })
}

pub fn sweep(sweep: &Sweep) -> Value {
    let row = |row: &Row| {
        let mut object = Map::from_iter([("set".to_owned(), set(&row.settings))]);
        match &row.answer {
            Ok(answer) => {
                object.extend([
                    ("result".to_owned(), figures(&answer.figures).into()),
                    ("warnings".to_owned(), json!(answer.warnings)),
                ]);
                accuracy(&mut object, answer.accuracy);
            }
            Err(error) => object
                .extend([("result".to_owned(), Value::Null), ("failure".to_owned(), json!(error.brief()))]),
        }
        object
    };
    json!({ "kind": sweep.kind.name(), "rows": sweep.rows.iter().map(row).collect::<Vec<_>>(), "version": VERSION })
}

pub fn verification(kind: &str, verification: &Verification) -> Value {
    let finding = |finding: &Finding| {
        let verdict = match finding.verdict {
            Verdict::Agrees => "agrees",
            Verdict::Disagrees => "disagrees",
            Verdict::TooRare => "too-rare",
        };
        json!({
            "figure": finding.claim.label,
            "computed": finding.claim.computed,
            "simulated": finding.simulated,
            "confidence_interval": [finding.simulated - finding.margin, finding.simulated + finding.margin],
            "standard_errors": finding.deviation,
            "verdict": verdict,
        })
    };
    json!({
        "kind": kind,
        "disagrees": verification.disagrees(),
        "findings": verification.findings.iter().map(finding).collect::<Vec<_>>(),
        "warnings": verification.notes,
        "samples": verification.samples,
        "seed": verification.seed,
        "version": VERSION,
    })
}

pub fn tornado(kind: &str, tornado: &Tornado) -> Value {
    let swing = |swing: &Swing| {
        let [low, high] = [0, 1].map(
            |side| json!({ "value": swing.values[side], "score": swing.scores[side].as_ref().map(datum) }),
        );
        json!({ "key": swing.key, "label": swing.label, "low": low, "high": high })
    };
    let mut object = Map::from_iter(
        [
            ("kind", json!(kind)),
            ("score", json!({ "key": tornado.score.key, "value": datum(&tornado.score.value) })),
            ("inputs", tornado.swings.iter().map(swing).collect()),
            ("warnings", json!(tornado.report().warnings)),
            ("version", json!(VERSION)),
        ]
        .map(|(key, value)| (key.to_owned(), value)),
    );
    accuracy(&mut object, tornado.accuracy);
    object.into()
}

fn input(value: &value::Value) -> Value {
    match value {
        value::Value::Number(number) => json!(number),
        value::Value::Count(count) => json!(count),
        value::Value::Word(word) => json!(word),
        value::Value::Flag(flag) => json!(flag),
        value::Value::Text(text) => json!(text),
        value::Value::List(items) => json!(items),
        value::Value::Rows(rows) => json!(rows),
        value::Value::Numbers(items) => json!(items),
        value::Value::Texts(items) => json!(items),
        value::Value::Links(links) => json!(links),
    }
}

pub fn comparison(comparison: &Comparison) -> Value {
    let study = |study: &Compared| {
        let mut whole = report(study.kind.name(), &study.report);
        whole["name"] = json!(study.name);
        whole
    };
    let differences: Map<String, Value> = comparison
        .differences
        .iter()
        .map(|own| (own.key.clone(), own.values.iter().map(|value| value.as_ref().map(input)).collect()))
        .collect();
    json!({ "kind": "compare", "differences": differences, "studies": comparison.studies.iter().map(study).collect::<Vec<_>>(), "version": VERSION })
}
