//! Puts a block's rates into words and figures.

use std::sync::Arc;

use super::charts;
use super::picture::BlockView;
use super::policy::{Policy, RATES};
use super::solve::{Allocation, Solved};
use crate::engine::failure_rates::renewal::Renewal;
use crate::error::Result;
use crate::search::{Interval, SearchSummary, every};
use crate::study::common;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Baseline, Datum, Fact, Figure, Report, Section, cost_sentence, decision_table};
use crate::study::solution::Policies;
use crate::text::figures::{availability, counted, significant};

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let plan = &solved.plan;
    let Policies { optimum, present, answer } = &solved.policies;
    let notation = solved.notation;
    let mut report = Report {
        sections: solved.policies.sections(|policy| policy.figures(plan.rate_unit)),
        key_tables: vec![decision_table(optimum.as_ref(), present.as_ref(), |policy| facts(solved, policy))],
        question: question(solved).to_owned(),
        assumptions: assumptions(answer),
        ..Report::default()
    };
    match answer.cost_rate {
        None => advise_on_rates(&mut report, solved),
        Some(cost) => {
            let today = optimum.as_ref().and(present.as_ref()).and_then(|present| present.cost_rate);
            let unplanned = Policy::new(&answer.block, Interval::Never, plan.costs)
                .cost_rate
                .filter(|_| answer.interval != Interval::Never);
            let baseline = today.map(Baseline::today).or(unplanned.map(Baseline::run_to_failure));
            report.headline = headline(solved);
            report.summary = cost_sentence(cost, baseline, &answer.block.accuracy().brief(), notation);
            report.sections.extend(today.map(|today| Section::saving(cost, today)));
        }
    }
    if let Some(curve) = solved.curve() {
        report.add_window(answer.interval, curve.window(answer.interval), notation);
        report.warnings.extend(limit_warnings(solved, curve));
        report.search = Some(SearchSummary::new("direct", "checked every local minimum of the cost"));
    }
    if let Some(allocation) = &solved.allocation {
        allocate(&mut report, solved, allocation);
    }
    if observer.detail() >= Detail::Charts {
        charts::draw(&mut report, solved);
        report.picture = Some(Arc::new(BlockView::of(solved)));
    }
    report.graphics.extend(charts::by_units(solved));
    Ok(report)
}

fn question(solved: &Solved) -> &'static str {
    match &solved.policies.answer {
        Policy { cost_rate: None, .. } => "What failure rate does this maintained group of units have?",
        _ if solved.by_units.len() > 1 => {
            "How many redundant units should we have, and when should we replace them?"
        }
        Policy { block, .. } if block.units == 1 => "When should we replace this part?",
        _ => "When should we replace this group of units?",
    }
}

fn assumptions(answer: &Policy) -> Vec<String> {
    let sentences = if answer.block.units == 1 {
        [
            "A replacement is as good as new, and takes no time.",
            "A failure shows at once, and the part is then replaced.",
        ]
    } else {
        [
            "The units are alike, all run, and fail independently. Each replacement makes all of them new.",
            "A failure of the whole group shows at once. The failure of one unit does not.",
        ]
    };
    sentences.map(str::to_owned).into()
}

fn facts(Solved { plan, notation, by_units, .. }: &Solved, policy: &Policy) -> Vec<Fact> {
    let mut facts = vec![Fact::interval(policy.interval, *notation)];
    facts.extend(
        (policy.block.units > 1 || by_units.len() > 1)
            .then(|| Fact::new("Units", policy.block.units.to_string())),
    );
    facts.push(match policy.cost_rate {
        Some(cost_rate) => Fact::cost(cost_rate, *notation),
        None => Fact::new(RATES[0].name, policy.rate(&RATES[0], plan.rate_unit).shown(*notation)),
    });
    facts.push(Fact::frequency("Failures", policy.measures.pre_effective_rate, *notation));
    if policy.interval != Interval::Never {
        facts.push(Fact::new("Lasts the interval", availability(policy.measures.unreliability)));
    }
    facts
}

fn headline(Solved { policies, by_units, notation, .. }: &Solved) -> String {
    let answer = &policies.answer;
    let when = every(policies.answer.interval, *notation);
    let units = counted(answer.block.units, "unit");
    match (answer.interval, by_units.len()) {
        (_, 0) => format!("Your policy: {}", answer.describe(*notation)),
        (Interval::Never, 1) => "Run to failure: a planned replacement does not pay".to_owned(),
        (Interval::Never, _) => format!("Use {units}, and run to failure"),
        (_, 1) if answer.block.units == 1 => format!("Replace it {when}"),
        (_, 1) => format!("Replace all {units} {when}"),
        _ => format!("Use {units}, and replace them {when}"),
    }
}

fn limit_warnings(solved: &Solved, curve: &Renewal) -> Vec<String> {
    let plan = &solved.plan;
    let answer = &solved.policies.answer;
    let is_at = |limit: f64| (answer.interval.time() / limit - 1.0).abs() < 1e-4;
    let is_most = solved.by_units.len() > 1
        && plan.searched.as_ref().is_some_and(|units| *units.end() == answer.block.units);
    let warnings = [
        (
            is_most,
            "The search stopped at its limit of units, and more may cost less. Raise search.max_units to see.",
        ),
        (is_at(curve.longest) && plan.min_reliability.is_some(), common::ON_THE_FLOOR),
        (is_at(curve.shortest), common::ON_THE_SHORTEST),
        (
            plan.target.is_some_and(|target| answer.measures.equivalent_rate > target),
            "The cheapest interval misses target.equivalent_rate, which the search for the least cost does not take into account.",
        ),
    ];
    warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning.to_owned()).collect()
}

fn advise_on_rates(report: &mut Report, solved: &Solved) {
    let measures = solved.policies.answer.measures;
    let rate = |value: f64| Datum::Rate(value, solved.plan.rate_unit).shown(solved.notation);
    let factor = measures.effective_rate / measures.equivalent_rate;
    let off = match factor {
        _ if !factor.is_finite() => "is far too high, as next to nothing fails this soon".to_owned(),
        _ if (factor - 1.0).abs() < 0.005 => "happens to agree".to_owned(),
        _ if factor > 1.0 => {
            format!("is {} times too high", significant(factor, 2 + usize::from(factor < 1.5)))
        }
        _ => format!("is {} times too low", significant(1.0 / factor, 3)),
    };
    report.headline = format!("Use a failure rate of {} for this group", rate(measures.equivalent_rate));
    report.summary = format!(
        "That constant rate gives the same chance of failing within an interval (exact). The usual 1/MTTF, {}, {off}.",
        rate(measures.effective_rate)
    );
}

fn allocate(
    report: &mut Report,
    Solved { plan, policies, notation, .. }: &Solved,
    Allocation { target, intervals, highest_unit_rate }: &Allocation,
) {
    let rates = [Some(*target), *highest_unit_rate]
        .map(|rate| rate.map_or(Datum::Missing, |rate| Datum::Rate(rate, plan.rate_unit)));
    let [target, highest] = rates.each_ref().map(|rate| rate.shown(*notation));
    let (shortest, longest) = intervals.first().map_or((0.0, 0.0), |range| (range.start, range.end));
    report.summary += &match (shortest, longest) {
        (_, 0.0) if highest_unit_rate.is_none() => format!(" No interval meets {target}."),
        (_, 0.0) => format!(" For {target}: keep units below {highest}."),
        (0.0, f64::INFINITY) => format!(" Every interval meets {target}."),
        (_, f64::INFINITY) => {
            format!(
                " Every interval from {} on meets {target}, as the rate falls with age.",
                notation.time(shortest)
            )
        }
        _ if highest_unit_rate.is_none() => {
            format!(" For {target}: renew within {}.", notation.time(longest))
        }
        _ => {
            format!(" For {target}: renew within {}, or keep units below {highest}.", notation.time(longest))
        }
    };
    report.warnings.extend(
        intervals
            .is_empty()
            .then(|| "Every interval misses the target, so the longest interval is given as 0.".to_owned()),
    );
    // Beyond here the block has long been down, and its rate is of no use.
    let again = intervals.get(1).filter(|range| policies.answer.block.cumulative_hazard(range.start) < 30.0);
    report.warnings.extend(again.map(|range| {
        format!(
            "The rate falls again with age: intervals from {} on meet the target too.",
            notation.time(range.start)
        )
    }));
    let [target, highest] = rates;
    let mut figures = vec![
        Figure::new("equivalent_rate", "Target rate", target),
        Figure::new("longest_interval", "Longest interval", Datum::Interval(Interval::from_time(longest))),
        Figure::new("highest_unit_rate", "Highest unit rate", highest),
    ];
    figures.extend(
        (shortest > 0.0)
            .then(|| Figure::new("shortest_interval", "Shortest interval", Datum::Time(shortest))),
    );
    report.sections.push(Section::new("target", "To meet the target", figures));
}
