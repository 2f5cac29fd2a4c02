//! Puts a system's figures into words and tables.

use crate::engine::system::Model;
use crate::text::figures::listed;
use std::sync::Arc;

use super::charts;
use super::picture::SystemView;
use super::sheet;
use super::solve::{Policy, Solved, unavailability};
use super::wording::{self, Measure};
use crate::engine::system::evaluate::NO_FREQUENCY;

use crate::engine::system::logic::MOST_STEPS;
use crate::engine::system::{Component, Rule, compiled, iec};
use crate::error::{Error, Result};
use crate::search::{Interval, NoMonitor};
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Axis, Bar, Bars, Datum, Figure, Graphic, RateUnit, Report, Section, Table};
use crate::text::figures::{count, percent, significant};

pub const NEGATED: &str =
    "The tree has NOT logic. Its cut sets list only the failed events, and leave out those that must work.";

fn frequency(policy: &Policy) -> Datum {
    let own = policy.figures.failure_frequency;
    if own.is_nan() { Datum::Missing } else { Datum::Rate(own, RateUnit::Auto) }
}

fn figures(solved: &Solved, policy: &Policy) -> Vec<Figure> {
    let own = &policy.figures;
    let mut figures = vec![
        policy.mean(),
        unavailability("unavailability", "At the mission's end", own.unavailability),
        Figure::new("failure_frequency", "Outages", frequency(policy)),
        Figure::new("mttf", "MTTF", own.mttf.map_or(Datum::Missing, Datum::Time)),
    ];
    if policy.is_tested() || policy.pfh.is_some() {
        let band = Datum::Count(policy.pfh.map_or(iec::band(own.mean_unavailability), iec::high_demand_band));
        figures.push(Figure::new(
            "sil",
            "SIL band",
            policy.untested(&solved.plan).map_or(band, |_| Datum::Missing),
        ));
        figures.push(Figure::new(
            "risk_reduction_factor",
            "Risk reduction factor",
            Datum::Number(own.mean_unavailability.recip()),
        ));
    }
    figures.extend(policy.pfh.map(|_| policy.measure()));
    if let Some(trips) = &policy.spurious_trips {
        figures.push(Figure::new(
            "spurious_trip_rate",
            "Spurious trips",
            Datum::Rate(trips.rate, RateUnit::Auto),
        ));
        figures.push(Figure::new(
            "spurious_trip_interval",
            "Mean time between trips",
            Datum::Interval(Interval::from_time(trips.rate.recip())),
        ));
    }
    figures.extend((solved.optimum.is_some() || own.total_cost > 0.0).then(|| policy.total_cost()));
    figures.extend(policy.choices().into_iter().filter(|_| solved.optimum.is_some()));
    figures
}

fn interval(component: &Component) -> Datum {
    Datum::Interval(component.test.map_or(Interval::Never, |test| Interval::Every(test.interval)))
}

fn add_components(report: &mut Report, solved: &Solved, ranked: &[usize]) {
    let Policy { components, figures, .. } = solved.answer();
    let is_designed = components.iter().any(|one| one.test.is_some() || one.units > 1);
    let mut designs = Vec::new();
    let mut importance = Vec::new();
    for (one, own) in ranked.iter().map(|&place| (&components[place], figures.importance[place])) {
        let by_annex = iec::approximation(one, solved.plan.system.mission_time);
        let in_table = match by_annex {
            Err(what) if one.test.is_some() => Datum::Text(format!("no formula for {what}")),
            other => other.map_or(Datum::Missing, Datum::Number),
        };
        let approximation = by_annex.map_or(Datum::Missing, Datum::Number);
        let measures = [
            ("birnbaum", own.birnbaum),
            ("share", own.share),
            ("achievement", own.achievement),
            ("mean_unavailability", own.unavailability),
        ];
        let all = measures
            .map(|(key, value)| Figure::new(key, key, Datum::Number(value)))
            .into_iter()
            .chain(one.test.map(|_| Figure::new("iec_61508", "IEC 61508-6", approximation)));
        report.sections.push(Section::unlisted(&["importance", &one.name], all.collect()));
        let design = vec![
            Figure::new("units", "Units", Datum::Count(one.units)),
            Figure::new("interval", "Interval", interval(one)),
        ];
        report.sections.extend(
            solved
                .optimum
                .as_ref()
                .map(|_| Section::unlisted(&[Section::OPTIMUM, "design", &one.name], design)),
        );
        designs.push(vec![
            Datum::text(&one.name),
            Datum::Text(format!("{}oo{}", one.required, one.units)),
            interval(one),
            Datum::Number(own.unavailability),
            in_table,
        ]);
        importance.push(vec![
            Datum::text(&one.name),
            Datum::Text(percent(own.share)),
            Datum::Number(own.birnbaum),
            Datum::Number(own.achievement),
        ]);
    }
    report.graphics.extend(is_designed.then(|| {
        Graphic::Table(Table::new(
            "Groups",
            &["Component", "Voting", "Test", "Mean unavailability", "IEC 61508-6"],
            designs,
        ))
    }));
    report.graphics.push(Graphic::Table(Table::new(
        "Importance",
        &["Component", "Fussell–Vesely", "Birnbaum", "Risk achievement worth"],
        importance,
    )));
}

/// Gives the leading ones as bars.
fn add_cut_sets(report: &mut Report, solved: &Solved, observer: &dyn Observer) -> Result<Option<Bars>> {
    let found = match compiled::cut_sets(&solved.formula, &solved.diagram, observer) {
        Err(Error::Cancelled) => {
            report.warnings.push("The cut sets were skipped, as the run was stopped.".to_owned());
            return Ok(None);
        }
        other => other?,
    };
    let Some(cut_sets) = &*found else {
        report.warnings.push(format!(
            "The cut sets were skipped: they take more than the budget of {} steps.",
            count(MOST_STEPS as usize)
        ));
        return Ok(None);
    };
    let Policy { components, figures, .. } = solved.answer();
    let chances: Vec<f64> = figures.importance.iter().map(|own| own.unavailability).collect();
    let leading: Vec<(String, f64)> = cut_sets
        .leading(&chances, solved.plan.cut_sets)
        .into_iter()
        .map(|set| (wording::cut_set(components, &set), set.iter().map(|&place| chances[place]).product()))
        .collect();
    let total = cut_set_count(cut_sets.count());
    let title = format!("Likeliest of {} minimal cut sets", total.digits(solved.notation));
    report.sections.push(Section::unlisted(
        &["cut_sets"],
        vec![
            Figure::new("count", "Minimal cut sets", total),
            Figure::new(
                "leading",
                "Leading",
                Datum::Names(leading.iter().map(|(names, _)| names.clone()).collect()),
            ),
        ],
    ));
    let bar = |(names, chance): &(String, f64)| Bar {
        label: names.clone(),
        from: 0.0,
        to: *chance,
        note: significant(*chance, 3),
    };
    let bars = Bars {
        title: "Leading cut sets".to_owned(),
        axis: Axis::new("Probability", ""),
        centre: None,
        bars: leading.iter().map(bar).collect(),
    };
    report.graphics.push(Graphic::Table(Table::new(
        title,
        &["Probability", "Failed together"],
        leading.into_iter().map(|(names, chance)| vec![Datum::Number(chance), Datum::Text(names)]).collect(),
    )));
    report.warnings.extend((!solved.diagram.is_monotone).then(|| NEGATED.to_owned()));
    Ok(Some(bars))
}

/// The risk with some components down, and the one whose repair lowers it most.
fn add_risk(report: &mut Report, solved: &Solved, observer: &dyn Observer) -> Result<()> {
    let down = &solved.plan.down;
    let without = |repaired: usize| {
        solved
            .risk(down.iter().copied().filter(|&place| place != repaired), observer)
            .map(|risk| (repaired, risk))
    };
    let now = solved.risk(down.iter().copied(), observer)?;
    let after = down.iter().copied().map(without).collect::<Result<Vec<_>>>()?;
    let Some((first, then)) = crate::numeric::least(after, |(_, risk)| *risk) else { return Ok(()) };
    let name = &solved.present.components[first].name;
    let state = if now >= 1.0 - 1e-12 {
        "the system is down".to_owned()
    } else {
        format!("the mean unavailability is {}", significant(now, 3))
    };
    let advice = if then < now * (1.0 - 1e-9) {
        format!("repair {name} first, which lowers it to {}", significant(then, 3))
    } else {
        "no single repair lowers that".to_owned()
    };
    report.summary = format!(
        "With {} down now, {state}; {advice}. {}",
        if down.len() == 1 { name.clone() } else { count(down.len()) },
        report.summary
    );
    report.sections.push(Section::new(
        "now",
        "Risk now",
        vec![
            unavailability("mean_unavailability", "Mean unavailability", now),
            Figure::new("mend_first", "Repair first", Datum::text(name)),
            unavailability("after", "After that", then),
        ],
    ));
    Ok(())
}

fn add_safety_notes(report: &mut Report, solved: &Solved) {
    let answer = solved.answer();
    if Measure::of(answer).is_of_safety() {
        report.assumptions.insert(1, "The SIL band covers the probability of failure alone. The architectural and systematic requirements of IEC 61508 are not assessed.".to_owned());
    }
    report.assumptions.extend(answer.pfh.map(|_| "A failure that the diagnostics reveal trips the plant if it would defeat the function, so it does not count in the PFH.".to_owned()));
    let used = || {
        answer
            .components
            .iter()
            .zip(&solved.plan.structure.is_used)
            .filter(|(_, is_used)| **is_used)
            .map(|(one, _)| one)
    };
    let fixed: Vec<&str> = used()
        .filter(|one| matches!(one.model, Model::Fixed(chance) if chance > 0.0))
        .map(|one| one.name.as_str())
        .collect();
    report.warnings.extend((answer.pfh.is_some() && !fixed.is_empty()).then(|| format!("A fixed chance has no frequency of failing, so the PFH leaves out the failures of {}. Give a failure rate instead.", listed(&fixed, 4))));
    if answer.spurious_trips.is_none() {
        return;
    }
    report.assumptions.push(
        "A safe failure shows at once. A group trips when as many units have failed safe as it requires."
            .to_owned(),
    );
    let instant: Vec<&str> = used()
        .filter(|one| one.safe_rate > 0.0 && one.repair_time.is_none())
        .map(|one| one.name.as_str())
        .collect();
    report.warnings.extend((!instant.is_empty()).then(|| format!("With no repair_time, a safe failure of {} is put right at once, so in a vote it never meets a second one.", listed(&instant, 4))));
    report.warnings.extend((!solved.plan.inner.is_empty()).then(|| "The spurious trips leave out safe failures inside other studies; give those components a safe_rate.".to_owned()));
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let plan = &solved.plan;
    let answer = solved.answer();
    let mut ranked: Vec<usize> =
        (0..answer.components.len()).filter(|&place| plan.structure.is_used[place]).collect();
    let shares = sheet::shares(solved, &NoMonitor)?;
    ranked.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let measure = Measure::of(answer);
    let optimum = solved.optimum.as_ref();
    let mut report = Report {
        question: measure.question(optimum.is_some()).to_owned(),
        headline: wording::headline(solved),
        summary: wording::summary(solved, &shares, ranked.first().copied().filter(|_| ranked.len() > 1)),
        key_tables: vec![wording::key_table(solved)],
        sections: optimum
            .map(|_| Section::optimum(figures(solved, answer)))
            .into_iter()
            .chain([Section::present(figures(solved, &solved.present))])
            .collect(),
        warnings: plan
            .warnings(observer)?
            .into_iter()
            .chain(solved.misses_target(answer).then(|| {
                "This design misses the target; give some components a choose list to find one that meets it."
                    .to_owned()
            }))
            .collect(),
        search: optimum.map(|optimum| optimum.summary.clone()),
        assumptions: vec![
            measure.assumption(&answer.components).to_owned(),
            "Components fail independently, except for the common cause within a group of like units."
                .to_owned(),
        ],
        ..Report::default()
    };
    add_safety_notes(&mut report, solved);
    report.warnings.extend(answer.untested(plan).map(|(one, first)| {
        format!(
            "The mission ends before the first test of {}, at {}, so the PFDavg is too low and no SIL band is \
             given. Set mission_time to at least that.",
            one.name,
            solved.notation.time(first)
        )
    }));
    report.warnings.extend(
        answer
            .figures
            .failure_frequency
            .is_nan()
            .then(|| format!("No frequency of outages is given, since {NO_FREQUENCY}.")),
    );
    report.assumptions.extend(plan.mission_assumption().filter(|_| measure != Measure::Probability));
    let causes = wording::causes(solved, &shares, &ranked);
    let is_drawn = observer.detail() >= Detail::Charts;
    if is_drawn {
        let front = optimum.map(|optimum| {
            charts::front(plan, &optimum.front, Some(answer.place(plan)), solved.present.place(plan))
        });
        let over_time = charts::over_time(plan, &answer.components, &solved.diagram, &answer.figures);
        report.sparklines.push(charts::availability(
            over_time.as_ref(),
            answer.figures.mean_unavailability,
            plan.system.mission_time,
        ));
        let over_time = over_time.map(|chart| {
            if measure == Measure::Pfd {
                charts::against_bands(chart, answer.figures.mean_unavailability)
            } else {
                chart
            }
        });
        report.graphics.extend(front.into_iter().chain(over_time).map(Graphic::Chart));
        if measure == Measure::Pfd {
            report.leading_graphic = report.graphics.len().saturating_sub(1);
        }
        if measure == Measure::Pfh || (optimum.is_none() && measure == Measure::Availability) {
            report.leading_graphic = report.graphics.len();
        }
        report.graphics.push(Graphic::Bars(causes.clone()));
    }
    add_components(&mut report, solved, &ranked);
    if !plan.down.is_empty() {
        add_risk(&mut report, solved, observer)?;
    }
    let cut_sets = if plan.cut_sets > 0 { add_cut_sets(&mut report, solved, observer)? } else { None };
    let has_gates = plan.system.blocks.iter().any(|block| matches!(block.rule, Rule::Gate(_)));
    let causes = cut_sets.filter(|_| has_gates).unwrap_or(causes);
    let subsystems = if measure.is_of_safety() { sheet::subsystems(solved, &NoMonitor)? } else { None };
    report
        .key_tables
        .extend(subsystems.or_else(|| (causes.bars.len() > 1).then(|| wording::leading(&causes))));
    if is_drawn {
        let view =
            SystemView::of_design(plan, &answer.components, solved.notation).with_causes(shares, causes);
        report.diagram = Some(view.diagram());
        report.picture = Some(Arc::new(view));
    }
    Ok(report)
}

pub fn cut_set_count(count: f64) -> Datum {
    if count < 9e15 { Datum::Count(count as usize) } else { Datum::Number(count) }
}
