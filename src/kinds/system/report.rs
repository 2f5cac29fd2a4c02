//! Puts a system's figures into words and tables.

use std::sync::Arc;

use super::charts;
use super::picture::SystemView;
use super::plan::YEAR;
use super::solve::{Policy, Solved, unavailability};
use crate::engine::system::evaluate::NO_FREQUENCY;

use crate::engine::system::logic::MOST_STEPS;
use crate::engine::system::{Component, compiled, iec};
use crate::error::{Error, Result};
use crate::search::Interval;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Datum, Figure, Graphic, RateUnit, Report, Section, Table, saving};
use crate::text::figures::{count, percent, significant};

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
    if policy.is_tested() {
        let band = Datum::Count(iec::band(own.mean_unavailability));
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
    figures.extend((solved.optimum.is_some() || own.total_cost > 0.0).then(|| policy.total_cost()));
    figures.extend(policy.choices().into_iter().filter(|_| solved.optimum.is_some()));
    figures
}

fn unlisted(path: &[&str], figures: Vec<Figure>) -> Section {
    Section { path: path.iter().map(|&key| key.to_owned()).collect(), title: String::new(), figures }
}

fn interval(component: &Component) -> Datum {
    Datum::Interval(component.test.map_or(Interval::Never, |test| Interval::Every(test.interval)))
}

fn headline(solved: &Solved, is_fixed: bool, first: Option<usize>) -> String {
    let policy = solved.answer();
    let mean = policy.figures.mean_unavailability;
    // Rounding must not carry it into another band.
    let in_band = (1..9)
        .map(|decimals| format!("{mean:.decimals$e}"))
        .find(|text| text.parse().is_ok_and(|round| iec::band(round) == iec::band(mean)));
    let digits = if let Some(digits) = in_band.filter(|_| mean < 1e-2 && mean > 0.0) {
        digits
    } else {
        crate::text::figures::probability(
            significant(mean, 3).parse().ok().filter(|round| *round < 1.0).unwrap_or(mean),
            1.0 - mean,
        )
    };
    let figure = match iec::band(mean) {
        _ if !policy.is_tested() => {
            format!("{} {digits}", if is_fixed { "Unavailability" } else { "Mean unavailability" })
        }
        _ if policy.untested(&solved.plan).is_some() => {
            format!("PFDavg {digits}, over a mission too short for a SIL band")
        }
        0 => format!("PFDavg {digits}, in no SIL band"),
        band => format!("PFDavg {digits}, in the SIL {band} band"),
    };
    let share = first
        .map(|place| (&policy.components[place].name, policy.figures.importance[place].share))
        .filter(|(_, share)| *share > 0.0);
    figure
        + &share.map_or(String::new(), |(name, share)| {
            format!("; {name} makes {} of it", percent(share.min(1.0)))
        })
}

fn summary(solved: &Solved, is_fixed: bool) -> String {
    let (answer, notation) = (solved.answer(), solved.notation);
    let (own, how) = (&answer.figures, answer.figures.accuracy.brief());
    let risk = if answer.is_tested() {
        format!(
            " The risk reduction factor is {}; the band is the probability requirement alone.",
            significant(own.mean_unavailability.recip(), 3)
        )
    } else {
        String::new()
    };
    let Some(optimum) = &solved.optimum else {
        let at_end = unavailability("", "", own.unavailability).shown(notation);
        if is_fixed {
            return format!("It is down with a chance of {at_end} ({how}).");
        }
        let outages = if own.failure_frequency.is_nan() {
            String::new()
        } else {
            format!(", and outages at {}", frequency(answer).shown(notation))
        };
        return format!(
            "{at_end} at the end of {}{outages} ({how}).{risk}",
            notation.time(solved.plan.system.mission_time)
        );
    };
    let yours = if solved.misses_target(&solved.present) {
        "; yours misses the target".to_owned()
    } else {
        saving(own.total_cost, solved.present.figures.total_cost, "yours")
    };
    let proof = if optimum.is_proven { "proven the cheapest" } else { "not proven the cheapest" };
    format!(
        "Use {}. It costs {} ({how}, {proof}){yours}.{risk}",
        answer.describe(notation),
        answer.total_cost().shown(notation)
    )
}

fn add_components(report: &mut Report, solved: &Solved, ranked: &[usize]) {
    let Policy { components, figures } = solved.answer();
    let is_designed = components.iter().any(|one| one.test.is_some() || one.units > 1);
    let (mut designs, mut importance) = (Vec::new(), Vec::new());
    for (one, own) in ranked.iter().map(|&place| (&components[place], figures.importance[place])) {
        let approximation = iec::approximation(one).map_or(Datum::Missing, Datum::Number);
        let measures = [
            ("birnbaum", own.birnbaum),
            ("share", own.share),
            ("achievement", own.achievement),
            ("mean_unavailability", own.unavailability),
        ];
        let all = measures
            .map(|(key, value)| Figure::new(key, key, Datum::Number(value)))
            .into_iter()
            .chain(one.test.map(|_| Figure::new("iec_61508", "IEC 61508-6", approximation.clone())));
        report.sections.push(unlisted(&["importance", &one.name], all.collect()));
        let design = vec![
            Figure::new("units", "Units", Datum::Count(one.units)),
            Figure::new("interval", "Interval", interval(one)),
        ];
        report.sections.extend(
            solved.optimum.as_ref().map(|_| unlisted(&[Section::OPTIMUM, "design", &one.name], design)),
        );
        designs.push(vec![
            Datum::text(&one.name),
            Datum::Text(format!("{}oo{}", one.required, one.units)),
            interval(one),
            Datum::Number(own.unavailability),
            approximation,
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
        &["Component", "Share", "Birnbaum", "Achievement"],
        importance,
    )));
}

fn add_cut_sets(report: &mut Report, solved: &Solved, observer: &dyn Observer) -> Result<()> {
    let found = match compiled::cut_sets(&solved.formula, &solved.diagram, observer) {
        Err(Error::Cancelled) => {
            report.warnings.push("The cut sets were skipped, as the run was stopped.".to_owned());
            return Ok(());
        }
        other => other?,
    };
    let Some(cut_sets) = &*found else {
        report.warnings.push(format!(
            "The cut sets were skipped: they take more than the budget of {} steps.",
            count(MOST_STEPS as usize)
        ));
        return Ok(());
    };
    let Policy { components, figures } = solved.answer();
    let chances: Vec<f64> = figures.importance.iter().map(|own| own.unavailability).collect();
    let leading: Vec<(String, f64)> = cut_sets
        .leading(&chances, solved.plan.cut_sets)
        .into_iter()
        .map(|set| {
            (
                set.iter().map(|&place| components[place].name.as_str()).collect::<Vec<_>>().join(" & "),
                set.iter().map(|&place| chances[place]).product(),
            )
        })
        .collect();
    let total = if cut_sets.count() < 9e15 {
        Datum::Count(cut_sets.count() as usize)
    } else {
        Datum::Number(cut_sets.count())
    };
    let title = format!("Likeliest of {} minimal cut sets", total.digits(solved.notation));
    report.sections.push(unlisted(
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
    report.graphics.push(Graphic::Table(Table::new(
        title,
        &["Product of the means", "Down together"],
        leading.into_iter().map(|(names, chance)| vec![Datum::Number(chance), Datum::Text(names)]).collect(),
    )));
    report.warnings.extend(
        (!solved.diagram.is_monotone)
            .then(|| "The tree negates, so its cut sets drop the negated events.".to_owned()),
    );
    Ok(())
}

/// The risk with some components down, and the one whose repair lowers it most.
fn add_risk(report: &mut Report, solved: &Solved, observer: &dyn Observer) -> Result<()> {
    let down = &solved.plan.down;
    let without = |mended: usize| {
        solved
            .risk(down.iter().copied().filter(|&place| place != mended), observer)
            .map(|risk| (mended, risk))
    };
    let (now, after) = (
        solved.risk(down.iter().copied(), observer)?,
        down.iter().copied().map(without).collect::<Result<Vec<_>>>()?,
    );
    let Some((first, then)) = crate::numeric::least(after, |(_, risk)| *risk) else { return Ok(()) };
    let name = &solved.present.components[first].name;
    let state = if now >= 1.0 - 1e-12 {
        "the system is down".to_owned()
    } else {
        format!("the mean unavailability is {}", significant(now, 3))
    };
    let advice = if then < now * (1.0 - 1e-9) {
        format!("mend {name} first, for {}", significant(then, 3))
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
            Figure::new("mend_first", "Mend first", Datum::text(name)),
            unavailability("after", "After that", then),
        ],
    ));
    Ok(())
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let (plan, answer) = (&solved.plan, solved.answer());
    let mut ranked: Vec<usize> =
        (0..answer.components.len()).filter(|&place| plan.structure.is_used[place]).collect();
    ranked
        .sort_by(|&a, &b| answer.figures.importance[b].share.total_cmp(&answer.figures.importance[a].share));
    let is_fixed =
        answer.components.iter().all(|one| matches!(one.model, crate::engine::system::Model::Fixed(_)));
    let optimum = solved.optimum.as_ref();
    let mut report = Report {
        headline: headline(solved, is_fixed, ranked.first().copied().filter(|_| ranked.len() > 1)),
        summary: summary(solved, is_fixed),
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
            "Components are independent, but for the common cause within each. A name that appears twice is \
             the same thing."
                .to_owned(),
        ],
        ..Report::default()
    };
    report.warnings.extend(optimum.filter(|_| answer.figures.total_cost == 0.0).map(|_| {
        "Nothing has a cost, so any design that meets the target is as cheap as this one.".to_owned()
    }));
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
    report.assumptions.extend((!plan.is_mission_stated && !is_fixed).then(|| {
        let why = if plan.system.mission_time > YEAR { "the longest test interval" } else { "a year" };
        format!("No mission_time is given, so the figures are means over {why}.")
    }));
    report.assumptions.extend(answer.is_tested().then(|| {
        "A test takes no time. The outage frequency counts every outage, so it is not IEC 61508's PFH. The \
         IEC 61508-6 figures know neither partial nor staggered tests."
            .to_owned()
    }));
    if observer.detail() >= Detail::Charts {
        let front = optimum.map(|optimum| {
            charts::front(plan, &optimum.front, Some(answer.place(plan)), solved.present.place(plan))
        });
        let over_time = charts::over_time(plan, &answer.components, &solved.diagram, &answer.figures);
        report.sparklines.extend(over_time.clone().filter(|_| front.is_some()));
        report.graphics.extend(front.into_iter().chain(over_time).map(Graphic::Chart));
        report.graphics.push(Graphic::Bars(charts::shares(&answer.components, &answer.figures, &ranked)));
        let view = SystemView::new(
            plan,
            answer.components.iter().map(|one| vec![one.clone()]).collect(),
            Some(&answer.figures),
            solved.notation,
        );
        report.diagram = Some(view.diagram());
        report.picture = Some(Arc::new(view));
    }
    add_components(&mut report, solved, &ranked);
    if !plan.down.is_empty() {
        add_risk(&mut report, solved, observer)?;
    }
    if plan.cut_sets > 0 {
        add_cut_sets(&mut report, solved, observer)?;
    }
    Ok(report)
}
