//! Puts a stock list into words and figures.

use std::sync::Arc;

use super::picture::{ShelfView, service_points};
use super::solve::{self, Solved, availability_figure};
use super::tables::{self, service_noun};
use crate::engine::stock::problem::{Goal, Level, PartStock, Policy};
use crate::engine::stock::reorder::MAX_QUANTITY;
use crate::engine::stock::replay::Replay;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{
    Axis, Baseline, Chart, Datum, Doubt, DoubtKind, Fact, Figure, Graphic, Mark, Report, Section, Series,
    Sheet, Stroke, cost_sentence, decision_table,
};
use crate::text::calendar::planned;
use crate::text::figures::{
    availability, availability_against, count, counted, listed, percent, significant,
};

fn chance(key: &str, label: &str, risk: f64) -> Figure {
    Figure::new(key, label, Datum::Probability { value: 1.0 - risk, complement: risk })
}

pub fn choices(policy: &Policy) -> Vec<Figure> {
    match &policy.parts[..] {
        [only] => vec![Figure::new("stock", "Stock", Datum::Count(only.level.stock))],
        _ => Vec::new(),
    }
}

fn add_policy(report: &mut Report, solved: &Solved, section: &str, policy: &Policy) {
    let problem = &solved.plan.problem;
    let is_last_buy = problem.horizon.is_some();
    let mut figures = choices(policy);
    figures.push(solve::investment(policy));
    if is_last_buy {
        figures.extend([
            chance("sufficiency", "Chance that all last", policy.risk),
            Figure::new("risk", "Chance of running out", Datum::Number(policy.risk)),
        ]);
    } else {
        figures.extend([solve::backorders(policy), chance("fill_rate", "Fill rate", policy.risk)]);
    }
    figures.extend(policy.log_unavailability.map(availability_figure));
    figures.extend(policy.cost_rate.map(|cost| Figure::new("cost_rate", "Cost", Datum::CostRate(cost))));
    report.sections.push(if section == Section::OPTIMUM {
        Section::optimum(figures)
    } else {
        Section::present(figures)
    });
    for (part, own) in problem.parts.iter().zip(&policy.parts) {
        let figure = |key: &str, value: Datum| Figure::new(key, "", value);
        let mut figures = vec![figure("stock", Datum::Count(own.level.stock))];
        if is_last_buy {
            figures.push(figure("sufficiency", Datum::Number(own.fill_rate)));
        } else {
            figures.extend([
                figure("fill_rate", Datum::Number(own.fill_rate)),
                figure("backorders", Datum::Number(own.backorders)),
                figure("reorder_point", Datum::Whole(own.level.reorder_point())),
                figure("quantity", Datum::Count(own.level.quantity)),
            ]);
        }
        figures.extend((!problem.sites.is_empty()).then(|| figure("depot", Datum::Count(own.depot()))));
        figures.extend(
            problem
                .sites
                .iter()
                .zip(&own.sites)
                .map(|(site, stock)| figure(&format!("site.{}", site.name), Datum::Count(*stock))),
        );
        report.sections.push(Section::unlisted(&[section, "part", &part.name], figures));
    }
}

/// "97 times in 100", with a larger base where that would be all of them. One that misses the target is rounded down.
fn times_in(risk: f64, base: f64, target: Option<f64>) -> String {
    let times = (1.0 - risk) * base;
    let seems_to_meet =
        target.is_some_and(|target| 1.0 - risk < target && times.round() >= target * base - 1e-6);
    count(if seems_to_meet { times.floor() } else { times.round() }.min(if risk > 0.0 {
        base - 1.0
    } else {
        base
    }) as usize)
}

pub fn describe(solved: &Solved) -> String {
    let problem = &solved.plan.problem;
    let policy = &solved.policies.answer;
    match &policy.parts[..] {
        [only] if problem.horizon.is_some() => format!("Buy {}", count(only.level.stock)),
        [PartStock { level, .. }] if level.quantity > 1 && level.reorder_point() >= 0 => {
            format!("Order {} when {} are left", count(level.quantity), count(level.reorder_point() as usize))
        }
        [PartStock { level, .. }] if level.quantity > 1 => {
            format!("Order {} when a demand finds none", count(level.quantity))
        }
        [only] if !problem.sites.is_empty() => format!(
            "Keep {}: {} at the depot and the rest at the sites",
            count(only.level.stock),
            count(only.depot())
        ),
        [only] => format!("Keep {}", count(only.level.stock)),
        all => {
            let verb = if problem.horizon.is_some() { "Buy" } else { "Keep" };
            format!(
                "{verb} {}, worth {}",
                counted(all.iter().map(|own| own.level.stock).sum(), "spare"),
                solved.notation.sum(policy.investment)
            )
        }
    }
}

fn of_one_part(solved: &Solved, own: &PartStock) -> String {
    let problem = &solved.plan.problem;
    let how = solved.accuracy.brief();
    let fewer = (own.level.stock >= own.level.quantity)
        .then(|| problem.evaluate(&[Level { stock: own.level.stock - 1, ..own.level }]).0.parts[0].risk);
    let base = 10f64.powf((-(2.0 * own.risk.max(1e-9)).log10()).ceil().max(2.0));
    let fewer = fewer.map_or(String::new(), |risk| {
        format!("; with {}, {}", count(own.level.stock - 1), times_in(risk, base, problem.target()))
    });
    let times = format!("{} times in {}", times_in(own.risk, base, problem.target()), count(base as usize));
    match problem.horizon {
        Some(horizon) => {
            format!("They then last {} {times}{fewer} ({how}).", planned(horizon, solved.notation))
        }
        None => format!("One is then on the shelf {times}{fewer} ({how})."),
    }
}

/// What to buy and what to run down, in money.
fn against_today(solved: &Solved) -> Option<String> {
    let (best, present) = solved.policies.optimum.as_ref().zip(solved.policies.present.as_ref())?;
    let sum = |money: f64| solved.notation.sum(money.abs());
    let changes = solved.plan.problem.parts.iter().zip(best.parts.iter().zip(&present.parts));
    let changes = changes
        .map(|(part, (best, today))| part.price * (best.level.stock as f64 - today.level.stock as f64));
    let bought: f64 = changes.clone().filter(|money| *money > 0.0).sum();
    let freed: f64 = changes.filter(|money| *money < 0.0).sum();
    let net = match bought + freed {
        0.0 => "ties up the same money as today".to_owned(),
        more @ 0.0.. => format!("ties up {} more than today", sum(more)),
        less => format!("frees {} against today", sum(less)),
    };
    Some(match bought > 0.0 && freed < 0.0 {
        true => format!(
            "Buy parts for {}, and stop buying others until {} of them is used up. That {net}.",
            sum(bought),
            sum(freed)
        ),
        false => format!("That {net}."),
    })
}

fn summary(solved: &Solved) -> String {
    let problem = &solved.plan.problem;
    let policy = &solved.policies.answer;
    let how = solved.accuracy.brief();
    let today = solved.policies.present.as_ref().filter(|_| solved.policies.optimum.is_some());
    let against = |of: &dyn Fn(&Policy) -> String| {
        today.map_or(String::new(), |today| format!(", against {} today", of(today)))
    };
    let target = if let Goal::Availability(target) = problem.goal { Some(target) } else { None };
    let available =
        |policy: &Policy| availability_against(-(-policy.log_unavailability.unwrap_or(0.0)).exp_m1(), target);
    let service = |policy: &Policy| availability_against(policy.risk, problem.target());
    let mut sentences = Vec::new();
    if let Some(cost) = policy.cost_rate.filter(|_| problem.goal == Goal::LeastCost) {
        sentences.push(cost_sentence(
            cost,
            today.and_then(|today| today.cost_rate).map(Baseline::today),
            &how,
            solved.notation,
        ));
    }
    sentences.push(match &policy.parts[..] {
        [only] => of_one_part(solved, only),
        _ if problem.horizon.is_some() => {
            format!("All parts then last with a chance of {}{} ({how}).", service(policy), against(&service))
        }
        _ if policy.log_unavailability.is_some() => {
            format!("The systems are then available {}{} ({how}).", available(policy), against(&available))
        }
        _ => format!(
            "{} of demands then find their part on the shelf{} ({how}).",
            service(policy),
            against(&service)
        ),
    });
    if let ([PartStock { level, .. }], Goal::LeastCost) = (&policy.parts[..], problem.goal) {
        sentences.push(format!(
            "In a maintenance system, set the minimum to {} and the maximum to {}.",
            level.reorder_point(),
            count(level.stock)
        ));
    }
    sentences.extend(against_today(solved));
    if problem.goal.is_shared() && solved.policies.optimum.is_some() {
        sentences.push(match solved.gap {
            0.0 => "It is proven optimal.".to_owned(),
            gap => format!("It is proven within {} of the best list.", percent(gap)),
        });
    }
    sentences.join(" ")
}

fn assumptions(solved: &Solved) -> Vec<String> {
    let problem = &solved.plan.problem;
    let mut all: Vec<String> = match problem.horizon {
        Some(_) => [
            "No more parts can be had, and those on the shelf do not age.",
            "Every installed part is new today, and is replaced when it fails.",
        ],
        None => [
            match problem.parts.iter().any(|part| part.variance_ratio > 1.0) {
                true => "Parts are needed at random and at a steady rate, several at a time where their variance ratio is above 1.",
                false => "Parts are needed one at a time and at random, at a steady rate.",
            },
            "What is used is reordered, and arrives after the lead time. A demand that finds none waits.",
        ],
    }
    .map(str::to_owned)
    .into();
    if let (Goal::FillRate(rate), false, Some(_)) =
        (problem.goal, solved.plan.is_goal_stated, &solved.policies.optimum)
    {
        all.insert(0, format!("No goal is given, so each part is stocked for a fill rate of {}. Set a budget or a target to change that.", percent(rate)));
    }
    all.extend((!problem.sites.is_empty()).then(|| "The depot serves the sites first come, first served. Today's stock is taken to lie where it does most good.".to_owned()));
    all.extend(problem.systems.map(|_| {
        "A system is down while it waits for any part, and parts are not swapped between systems.".to_owned()
    }));
    all
}

fn warnings(solved: &Solved) -> Vec<String> {
    let problem = &solved.plan.problem;
    let names = |holds: &dyn Fn(usize) -> bool| {
        let names: Vec<&str> = (0..problem.parts.len())
            .filter(|&place| holds(place))
            .map(|place| problem.parts[place].name.as_str())
            .collect();
        (!names.is_empty()).then(|| listed(&names, 4))
    };
    let unstated =
        names(&|place| solved.plan.today[place].is_none()).filter(|_| solved.policies.present.is_some());
    let is_open_ended =
        solved.policies.optimum.is_some() && (problem.goal.is_shared() || problem.goal == Goal::LeastCost);
    let free = names(&|place| problem.parts[place].price == 0.0 && problem.parts[place].demand > 0.0)
        .filter(|_| is_open_ended);
    let unbatched = names(&|place| problem.parts[place].order_cost > 0.0)
        .filter(|_| problem.holding.is_some() && problem.goal != Goal::LeastCost);
    let none_up = solved.policies.answer.log_unavailability == Some(f64::INFINITY);
    [
        unstated.map(|names| format!("These parts have no stock today, so it is taken as 0: {names}.")),
        free.map(|names| format!("These parts have no price, so they are stocked until a shortage is all but impossible: {names}.")),
        unbatched.map(|names| format!("Under this goal, parts are ordered one at a time although an order has a cost: {names}.")),
        names(&|place| solved.policies.optimum.as_ref().is_some_and(|best| best.parts[place].level.quantity >= MAX_QUANTITY))
            .map(|names| format!("The orders of these parts stop at the limit of {}; count them in packs: {names}.", count(MAX_QUANTITY))),
        none_up.then(|| "Some part has more backorders than are installed, so no system is available.".to_owned()),
        (solved.gap > 0.01).then(|| "The search ended far from the best list. Use search.method = \"exact\".".to_owned()),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Holds the answer against the use on record.
fn add_replay(report: &mut Report, solved: &Solved) {
    let problem = &solved.plan.problem;
    let Some(replay) = Replay::of(problem, &solved.policies.answer) else { return };
    let [replayed, promised] =
        [replay.fill_rate, replay.promised].map(|share| availability_against(1.0 - share, problem.target()));
    let worst = (0..problem.parts.len()).filter(|&place| replay.fill_rates[place].is_some());
    let worst = crate::numeric::least(worst, |&place| {
        replay.fill_rates[place].unwrap_or(1.0) - solved.policies.answer.parts[place].fill_rate
    });
    if replay.agrees() {
        report.summary += &format!(
            " Replayed on the use on record, this stock would have met {replayed} of it from the shelf."
        );
    } else {
        let worst = worst
            .filter(|_| problem.parts.len() > 1)
            .map_or(String::new(), |place| format!(", and does worst for {}", problem.parts[place].name));
        let text = format!(
            "Do not trust this stock: it promises a fill rate of {promised}, but replayed on the use on record it gives \
             {replayed}{worst}. The use may be rising, or come in runs of several periods."
        );
        report.doubts.push(Doubt::new(DoubtKind::Disagreement, text));
    }
    let figures = vec![
        chance("fill_rate", "Fill rate", 1.0 - replay.fill_rate),
        chance("promised", "Promised", 1.0 - replay.promised),
        Figure::new("margin", "Chance explains", Datum::Number(replay.margin)),
        Figure::new("agrees", "They agree", Datum::Flag(replay.agrees())),
    ];
    report.sections.push(Section::new("replay", "Replay of the past use", figures));
    for (part, fill_rate) in problem.parts.iter().zip(replay.fill_rates) {
        let figures = [
            ("fill_rate", fill_rate),
            ("demand", Some(part.demand)),
            ("variance_ratio", Some(part.variance_ratio)),
        ];
        let figures =
            figures.map(|(key, value)| Figure::new(key, "", value.map_or(Datum::Missing, Datum::Number)));
        report.sections.extend(
            part.history.as_ref().map(|_| Section::unlisted(&["replay", "part", &part.name], figures.into())),
        );
    }
}

/// One part's chance of being there, by its stock.
fn service_chart(solved: &Solved) -> Chart {
    let problem = &solved.plan.problem;
    let level = solved.policies.answer.parts[0].level;
    let place = |policy: &Policy| (policy.parts[0].level.stock as f64, 100.0 * policy.parts[0].fill_rate);
    let points = service_points(problem, 0, level).into_iter().map(|(stock, chance)| (stock, 100.0 * chance));
    let series = Series::new(service_noun(problem), Stroke::Line, points);
    Chart::new(
        format!("{} by stock", service_noun(problem)),
        Axis::new("Stock", ""),
        Axis::new(service_noun(problem), "%"),
        vec![series],
    )
    .marked(Mark::Present, solved.policies.present.as_ref().map(place))
    .marked(Mark::Best, solved.policies.optimum.as_ref().map(place))
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Report {
    let problem = &solved.plan.problem;
    let notation = solved.notation;
    let answer = &solved.policies.answer;
    let [optimum, present] = [&solved.policies.optimum, &solved.policies.present].map(Option::as_ref);
    let is_one = problem.parts.len() == 1;
    let mut report = Report {
        question: match problem.horizon {
            Some(_) => "How many spares should we buy before they go out of production?",
            None if is_one => "How many of this part should we keep in stock?",
            None => "How many of each part should we keep in stock?",
        }
        .to_owned(),
        headline: if optimum.is_some() {
            describe(solved)
        } else {
            format!("Today's stock is worth {}", notation.sum(answer.investment))
        },
        summary: summary(solved),
        assumptions: assumptions(solved),
        warnings: warnings(solved),
        search: solved.search.clone(),
        ..Report::default()
    };
    optimum.into_iter().for_each(|policy| add_policy(&mut report, solved, Section::OPTIMUM, policy));
    present.into_iter().for_each(|policy| add_policy(&mut report, solved, Section::PRESENT, policy));
    let proof = vec![
        Figure::new("optimal", "Proven optimal", Datum::Flag(solved.gap == 0.0)),
        Figure::new("gap", "Proven gap", Datum::Number(solved.gap)),
    ];
    report.sections.extend(optimum.map(|_| Section::new("", "Proof", proof)));
    add_replay(&mut report, solved);
    let facts = |policy: &Policy| {
        let mut facts: Vec<Fact> =
            choices(policy).iter().map(|stock| Fact::new("Stock", stock.shown(notation))).collect();
        facts.push(Fact::new(
            format!("Investment{}", notation.for_fleet()),
            notation.sum(policy.investment * notation.fleet() as f64),
        ));
        facts.extend(
            policy.log_unavailability.map(|log| Fact::new("Availability", availability(-(-log).exp_m1()))),
        );
        facts.push(Fact::new(service_noun(problem), availability_against(policy.risk, problem.target())));
        facts.extend(
            (problem.horizon.is_none() && !is_one)
                .then(|| Fact::new("Demands waiting", significant(policy.backorders, 3))),
        );
        facts.extend(policy.cost_rate.map(|cost| Fact::cost(cost, notation)));
        facts
    };
    let by_money = tables::ordered(problem.parts.len(), |place| {
        problem.parts[place].price * answer.parts[place].level.stock as f64
    });
    let by_money = tables::list(solved, "Parts by money", &by_money, "");
    let detail = if is_one && problem.sites.is_empty() {
        tables::levels(solved)
    } else {
        tables::changes(solved).filter(|_| problem.sites.is_empty()).unwrap_or_else(|| by_money.clone())
    };
    report.key_tables = vec![decision_table(optimum, present, facts), detail.clone()];
    if observer.detail() >= Detail::Charts {
        report
            .graphics
            .extend((is_one && problem.sites.is_empty()).then(|| Graphic::Chart(service_chart(solved))));
        report.graphics.extend((!solved.curve.is_empty()).then(|| {
            Graphic::Chart(solve::chart(problem, &solved.curve, optimum, present, answer.investment))
        }));
        report.picture = Some(Arc::new(ShelfView::new(problem, answer, present, notation)));
        report.sheets = vec![Sheet {
            name: "parts",
            table: tables::list(
                solved,
                "Parts",
                &(0..problem.parts.len()).collect::<Vec<_>>(),
                "Recommended ",
            ),
        }];
    }
    if is_one {
        report.key_tables.reverse();
        report.key_tables.truncate(1 + usize::from(present.is_some()));
        report.graphics.push(Graphic::Table(detail));
    } else {
        report.graphics.push(Graphic::Table(by_money));
    }
    report
}
