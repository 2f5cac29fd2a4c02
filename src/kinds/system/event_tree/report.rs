//! The report on event trees.

use crate::text::quoted;
use std::sync::Arc;

use super::picture::{EventTreeView, Row};
use super::solve::{Sequence, Solved, value};
use crate::engine::system::{Model, compiled};
use crate::error::{Error, Result};
use crate::kinds::system::bounded::in_words;
use crate::kinds::system::wording;
use crate::study::observer::{Detail, Observer};
use crate::study::report::picture::Ink;
use crate::study::report::{Axis, Bar, Bars, Datum, Figure, Graphic, Report, Section, Table};
use crate::text::calendar::planned;
use crate::text::figures::{counted, probability, significant};

const BARS: usize = 12;

fn digits(bounds: [f64; 2]) -> String {
    match value(bounds) {
        Some(chance) if (0.999..1.0).contains(&chance) => probability(chance, 1.0 - chance),
        Some(chance) => significant(chance, 4),
        None => in_words(bounds),
    }
}

pub fn figure(key: &str, sequence: &Sequence) -> Figure {
    Figure::new(key, &sequence.name, value(sequence.bounds).map_or(Datum::Missing, Datum::Number))
}

/// With its initiating event, where there are several.
fn title(solved: &Solved, sequence: &Sequence) -> String {
    if solved.sequences.iter().all(|other| other.initiator == sequence.initiator) {
        sequence.name.clone()
    } else {
        format!("{}: {}", sequence.initiator, sequence.name)
    }
}

struct CutSet {
    events: Vec<usize>,
    chance: f64,
}

/// Each sequence's, the likeliest first. None where they are skipped.
fn cut_sets(solved: &Solved, observer: &dyn Observer) -> Result<Option<Vec<Vec<CutSet>>>> {
    let limit = solved.plan.cut_sets;
    let found = match solved.compiled.cut_sets(&solved.chances, limit, observer) {
        Err(Error::Cancelled) => None,
        other => other?,
    };
    let Some(of_paths) = found else { return Ok(None) };
    let of_sequence = |sequence: &Sequence| {
        let of_path = |&path: &usize| {
            of_paths[path].iter().map(move |events| CutSet {
                events: events.clone(),
                chance: events.iter().map(|&event| solved.chances[event]).product::<f64>()
                    * solved.paths[path].factor,
            })
        };
        let mut all: Vec<CutSet> = sequence.paths.iter().flat_map(of_path).collect();
        all.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        let mut minimal = Vec::<CutSet>::new();
        for set in all.into_iter().filter(|set| !set.events.is_empty()) {
            let is_new =
                !minimal.iter().any(|known| known.events.iter().all(|event| set.events.contains(event)));
            minimal.extend((is_new && minimal.len() < limit).then_some(set));
        }
        minimal
    };
    Ok(Some(solved.sequences.iter().map(of_sequence).collect()))
}

fn add_cut_sets(report: &mut Report, solved: &Solved, observer: &dyn Observer) -> Result<()> {
    let Some(all) = cut_sets(solved, observer)? else {
        report.warnings.push(
            "The cut sets were skipped: they are too many to work out, or the run was stopped.".to_owned(),
        );
        return Ok(());
    };
    let names = |set: &CutSet| wording::cut_set(&solved.plan.system.components, &set.events);
    let mut rows = Vec::new();
    for (sequence, sets) in solved.sequences.iter().zip(&all) {
        let figure = Figure::new("leading", "Leading", Datum::Names(sets.iter().map(names).collect()));
        report.sections.push(Section::unlisted(
            &["sequence_cut_sets", &sequence.initiator, &sequence.name],
            vec![figure],
        ));
        rows.extend(sets.iter().map(|set| {
            vec![Datum::Text(title(solved, sequence)), Datum::Number(set.chance), Datum::Text(names(set))]
        }));
    }
    report.summary += &all[solved.main]
        .first()
        .map_or(String::new(), |set| format!(" Its likeliest cut set is {}.", names(set)));
    report.graphics.push(Graphic::Table(Table::new(
        "Leading cut sets",
        &["Sequence", "Probability", "Failed together"],
        rows,
    )));
    report.assumptions.push(
        "A cut set lists only the failed events, and leaves out those that must work or are certain."
            .to_owned(),
    );
    Ok(())
}

/// Those that need a failure, since the others would dwarf them.
fn ranked(solved: &Solved) -> Bars {
    let mut shown: Vec<&Sequence> =
        solved.sequences.iter().filter(|own| own.needs_failure(&solved.paths)).take(BARS).collect();
    let title_of_all = if shown.is_empty() {
        "Sequences, the likeliest first"
    } else {
        "Sequences that need a failure, the likeliest first"
    };
    if shown.is_empty() {
        shown = solved.sequences.iter().take(BARS).collect();
    }
    let bar = |own: &Sequence| Bar {
        label: title(solved, own),
        from: 0.0,
        to: own.bounds[1],
        note: digits(own.bounds),
    };
    Bars {
        title: title_of_all.to_owned(),
        axis: Axis::new("Probability", ""),
        centre: None,
        bars: shown.into_iter().map(bar).collect(),
    }
}

fn view(solved: &Solved) -> EventTreeView {
    let mut inks = vec![Ink::Good; solved.paths.len()];
    for (place, sequence) in solved.sequences.iter().enumerate() {
        let ink = if place == solved.main {
            Ink::Bad
        } else if sequence.needs_failure(&solved.paths) {
            Ink::Warning
        } else {
            Ink::Good
        };
        sequence.paths.iter().for_each(|&path| inks[path] = ink);
    }
    let rows = solved.paths.iter().zip(&solved.bounds).zip(inks).map(|((path, bounds), ink)| Row {
        steps: [&path.initiator].into_iter().chain(&path.steps).cloned().collect(),
        sequence: path.sequence.clone(),
        value: digits(bounds.map(|bound| bound * path.factor)),
        ink,
    });
    EventTreeView::new(rows.collect(), ranked(solved))
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let plan = &solved.plan;
    let main = &solved.sequences[solved.main];
    let is_bounded = solved.sequences.iter().any(|own| value(own.bounds).is_none());
    let how = if is_bounded { "Some are proven bounds" } else { "Each figure is exact" };
    let row = |own: &Sequence| {
        vec![Datum::text(&own.initiator), Datum::text(&own.name), Datum::Text(digits(own.bounds))]
    };
    let table = Table::new(
        "Sequences",
        &["Initiating event", "Sequence", "Probability"],
        solved.sequences.iter().map(row).collect(),
    );
    let mut report = Report {
        question: "What follows the initiating event, and how likely is each sequence?".to_owned(),
        headline: format!("After {}, {} has a probability of {}", main.initiator, quoted(&main.name), digits(main.bounds)),
        summary: format!("There are {} on {}. {how}, with the successes counted.", counted(solved.sequences.len(), "sequence"), counted(solved.paths.len(), "path")),
        key_tables: vec![Table { title: String::new(), rows: table.rows.iter().take(BARS).cloned().collect(), ..table.clone() }],
        sections: vec![Section::present(vec![figure("probability", main)])],
        warnings: plan.warnings(observer)?,
        assumptions: vec!["A sequence's figure is for one initiating event, times its paths' factors. Where a factor is a frequency, the figure is one too.".to_owned(), "The basic events are independent. An event that several systems share counts once.".to_owned()],
        ..Report::default()
    };
    let is_timed = plan.system.components.iter().any(|one| !matches!(one.model, Model::Fixed(_)));
    report.assumptions.extend(is_timed.then(|| {
        format!(
            "Each event has its chance at the mission's end, after {}.",
            planned(plan.system.mission_time, observer.notation())
        )
    }));
    report.warnings.extend(
        (plan.is_mission_stated && !is_timed)
            .then(|| "mission_time has no effect: every event has a fixed chance.".to_owned()),
    );
    report.warnings.extend(is_bounded.then(|| {
        format!(
            "Some sequences have only bounds: {}.",
            compiled::too_large(plan.most_nodes).beside("search.max_nodes")
        )
    }));
    for own in &solved.sequences {
        report.sections.push(Section::unlisted(
            &["sequences", &own.initiator],
            vec![figure(&own.name.replace('.', "_"), own)],
        ));
        let ends = ["lower", "upper"]
            .into_iter()
            .zip(own.bounds)
            .map(|(key, bound)| Figure::new(key, key, Datum::Number(bound)));
        report.sections.extend(
            is_bounded
                .then(|| Section::unlisted(&["sequence_bounds", &own.initiator, &own.name], ends.collect())),
        );
    }
    if observer.detail() >= Detail::Charts {
        let view = view(solved);
        report.diagram = Some(view.diagram());
        report.leads_with_diagram = solved.paths.len() <= 16;
        report.picture = Some(Arc::new(view));
    }
    if plan.cut_sets > 0 {
        add_cut_sets(&mut report, solved, observer)?;
    }
    report.graphics.extend([Graphic::Table(table), Graphic::Bars(ranked(solved))]);
    Ok(report)
}
