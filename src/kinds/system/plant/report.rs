//! A plant's report.

use crate::engine::plant::design::Subject;
use crate::numeric::accuracy::Accuracy;
use crate::text::figures::count;
use std::sync::Arc;

use strum::VariantArray;

use super::solve::{Searched, Solved, misses_target, place, roughly};
use super::{charts, wording};
use crate::engine::plant::estimate::Goal;
use crate::engine::plant::evaluate::{Evaluated, Method, evaluate};
use crate::engine::plant::figures::Estimate;
use crate::engine::plant::first_outage::{self, FirstOutage, MeanTime};
use crate::engine::plant::problem::Service;
use crate::engine::plant::transitions::Cause;
use crate::engine::system::{Component, Model};
use crate::error::{Error, Result};
use crate::kinds::system::dependence::NOT_SIMULATED;
use crate::kinds::system::picture::SystemView;
use crate::kinds::system::playback::Playback;
use crate::kinds::system::solve::unavailability;
use crate::kinds::system::wording::is_repaired;
use crate::kinds::system::wording::{Measure, leading};
use crate::search::{Interval, Monitor, Subtask};
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Datum, Figure, Graphic, RateUnit, Report, Section, Table};
use crate::text::figures::{percent, significant};

fn chance(key: &str, label: &str, estimate: Option<Estimate>) -> Figure {
    estimate.map_or(Figure::new(key, label, Datum::Missing), |own| {
        unavailability(key, label, own.value).within(own.margin)
    })
}

/// The lost production, or where there are no capacities the mean unavailability.
pub fn loss(Evaluated { plant, figures, .. }: &Evaluated) -> Figure {
    let key = if plant.has_capacities() { "lost_production" } else { "mean_unavailability" };
    chance(key, charts::loss_label(plant), Some(figures.lost_production))
}

pub fn total_cost(evaluated: &Evaluated) -> Figure {
    let cost = evaluated.figures.total_cost(&evaluated.plant);
    Figure::new("total_cost", "Total cost", Datum::Money(cost.value)).within(cost.margin)
}

/// In the order of the components, crews and spares that have choices.
pub fn choices(optimum: &Searched, evaluated: &Evaluated) -> Vec<Figure> {
    let values = |is_wanted: fn(&Subject) -> bool| {
        optimum
            .variables
            .iter()
            .map(|own| own.subject)
            .filter(is_wanted)
            .map(|subject| subject.value(&evaluated.plant))
            .collect::<Vec<f64>>()
    };
    let counts = |values: Vec<f64>| Datum::List(values.into_iter().map(|value| value as usize).collect());
    let all = [
        Figure::new("units", "Units", counts(values(|own| matches!(own, Subject::Units(_))))),
        Figure::new(
            "tests",
            "Test intervals",
            Datum::Times(values(|own| matches!(own, Subject::Interval(_)))),
        ),
        Figure::new("sizes", "Crew sizes", counts(values(|own| matches!(own, Subject::Crew(_))))),
        Figure::new("stocks", "Stocks", counts(values(|own| matches!(own, Subject::Stock(_))))),
    ];
    all.into_iter()
        .filter(|figure| figure.value != Datum::List(Vec::new()) && figure.value != Datum::Times(Vec::new()))
        .collect()
}

fn figures(solved: &Solved, evaluated: &Evaluated, first: &FirstOutage) -> Vec<Figure> {
    let Evaluated { plant, figures: own, .. } = evaluated;
    let lost = own.lost_production;
    let time = |key: &str, label: &str, time: Option<Estimate>| {
        Figure::new(key, label, time.map_or(Datum::Missing, |time| Datum::Time(time.value)))
            .within(time.and_then(|time| time.margin))
    };
    let mean_time = first.mean_time.map(|(MeanTime::Found(time) | MeanTime::Extrapolated(time))| time);
    let mut figures = vec![
        chance("mean_unavailability", "Mean unavailability", Some(own.mean_unavailability)),
        chance("unavailability", "At the mission's end", own.unavailability),
        Figure::new("failure_frequency", "Outages", Datum::Rate(own.failure_frequency.value, RateUnit::Auto))
            .within(own.failure_frequency.margin),
        time("mttf", "MTTF", mean_time.filter(|_| wording::measure(plant) == Measure::Reliability)),
        chance("lost_production", "Lost production", Some(lost)),
        Figure::new(
            "production_availability",
            "Production availability",
            Datum::Probability { value: 1.0 - lost.value, complement: lost.value },
        )
        .within(lost.margin),
        chance("first_outage.probability", "Chance of an outage in the mission", first.probability),
        time("first_outage.mean_time", "Mean time to the first outage", mean_time),
    ];
    let method = first.mean_time.map(|time| match time {
        MeanTime::Found(Estimate { margin: None, .. }) => "exact",
        MeanTime::Found(_) => "simulated",
        MeanTime::Extrapolated(_) => "extrapolated",
    });
    figures.extend(
        method.map(|how| Figure::new("first_outage.mean_time_method", "That mean time is", Datum::text(how))),
    );
    figures.extend(wording::band(evaluated).map(|band| Figure::new("sil", "SIL band", Datum::Count(band))));
    figures.extend(
        (solved.optimum.is_some() || own.total_cost(plant).value > 0.0).then(|| total_cost(evaluated)),
    );
    figures.extend(solved.optimum.iter().flat_map(|optimum| choices(optimum, evaluated)));
    figures
}

fn cause_key(cause: Cause) -> &'static str {
    match cause {
        Cause::Repair => "repair",
        Cause::Crew => "crew",
        Cause::Spare => "spare",
        Cause::Start => "start",
        Cause::Hidden => "hidden",
        Cause::Failed => "unrepaired",
    }
}

/// What JSON has of each component, crew and spare.
fn item_sections(root: &str, Evaluated { plant, figures, .. }: &Evaluated) -> Vec<Section> {
    let breakdown = &figures.breakdown;
    let number = |key: &str, value: f64| Figure::new(key, key, Datum::Number(value));
    let count = |key: &str, value: usize| Figure::new(key, key, Datum::Count(value));
    let mut sections = Vec::new();
    for place in plant.used() {
        let one = &plant.system.components[place];
        let interval = Figure::new(
            "interval",
            "interval",
            Datum::Interval(one.test.map_or(Interval::Never, |test| Interval::Every(test.interval))),
        );
        sections
            .push(Section::unlisted(&[root, "design", &one.name], vec![count("units", one.units), interval]));
        let losses = Cause::VARIANTS
            .iter()
            .map(|&cause| number(cause_key(cause), breakdown.losses[place][cause as usize]));
        sections.push(Section::unlisted(&[root, "loss", &one.name], losses.collect()));
    }
    for (crew, busy) in plant.crews.iter().zip(&breakdown.busy) {
        sections.push(Section::unlisted(
            &[root, "crew", &crew.name],
            vec![count("size", crew.size), number("load", busy / crew.size as f64)],
        ));
    }
    for (shelf, empty) in plant.shelves.iter().zip(&breakdown.empty) {
        sections.push(Section::unlisted(
            &[root, "spare", &shelf.name],
            vec![count("stock", shelf.stock), number("empty", *empty)],
        ));
    }
    sections
}

fn loss_table(solved: &Solved) -> Table {
    let Evaluated { plant, figures, .. } = solved.answer();
    let losses = &figures.breakdown.losses;
    let causes: Vec<Cause> = Cause::VARIANTS
        .iter()
        .copied()
        .filter(|&cause| losses.iter().any(|own| own[cause as usize] > 0.0))
        .collect();
    let row = |name: &str, of: &dyn Fn(Cause) -> f64| {
        let values = [causes.iter().map(|&cause| of(cause)).sum()]
            .into_iter()
            .chain(causes.iter().map(|&cause| of(cause)));
        let cell = |lost: f64| {
            if lost > 0.0 { Datum::Text(wording::loss(lost, solved.notation)) } else { Datum::Missing }
        };
        [Datum::text(name)].into_iter().chain(values.map(cell)).collect()
    };
    let mut places: Vec<usize> = plant.used().collect();
    places.sort_by(|&a, &b| losses[b].iter().sum::<f64>().total_cmp(&losses[a].iter().sum()));
    let rows = places
        .into_iter()
        .map(|place| row(&plant.system.components[place].name, &|cause| losses[place][cause as usize]));
    let all = row("All", &|cause| losses.iter().map(|own| own[cause as usize]).sum());
    let columns: Vec<&str> = ["Component", "in all"]
        .into_iter()
        .chain(causes.iter().copied().map(wording::cause_in_words))
        .collect();
    Table::new("Loss by component and cause", &columns, rows.chain([all]).collect())
}

fn resource_table(Evaluated { plant, figures, .. }: &Evaluated) -> Table {
    let crews = plant.crews.iter().zip(&figures.breakdown.busy).map(|(crew, busy)| {
        (
            &crew.name,
            format!("a crew of {} is at work {} of the time", crew.size, percent(busy / crew.size as f64)),
        )
    });
    let shelves = plant.shelves.iter().zip(&figures.breakdown.empty).map(|(shelf, empty)| {
        (&shelf.name, format!("a shelf of {} is empty {} of the time", shelf.stock, percent(*empty)))
    });
    Table::new(
        "",
        &["Crews and spares", ""],
        crews.chain(shelves).map(|(name, words)| vec![Datum::text(name), Datum::Text(words)]).collect(),
    )
}

/// With the components that are down now kept down.
fn add_risk(report: &mut Report, solved: &Solved, monitor: &dyn Monitor) -> Result<()> {
    let down = &solved.plan.down;
    let loss_without = |repaired: Option<usize>| {
        let mut plant = solved.present.plant.clone();
        for &place in down.iter().filter(|&&place| Some(place) != repaired) {
            plant.system.components[place] =
                Component::new(plant.system.components[place].name.clone(), Model::Fixed(1.0));
            plant.services[place] =
                Service { capacity: plant.services[place].capacity, ..Service::default() };
        }
        evaluate(plant, &roughly(&solved.dependence.effort), &Subtask::hidden(monitor), &|_| {})
            .map(|own| own.figures.lost_production)
    };
    let now = loss_without(None)?;
    let after =
        down.iter().map(|&place| Ok((place, loss_without(Some(place))?))).collect::<Result<Vec<_>>>()?;
    let Some((first, then)) = crate::numeric::least(after, |(_, lost)| lost.value) else { return Ok(()) };
    let name = &solved.present.plant.system.components[first].name;
    let advice = if then.value < now.value * (1.0 - 1e-9) - now.margin.unwrap_or(0.0) {
        format!("repair {name} first, which lowers that to {}", percent(then.value))
    } else {
        "no single repair lowers that".to_owned()
    };
    report.summary = format!(
        "With {} down now, {} of the output is lost; {advice}. {}",
        if down.len() == 1 { name.clone() } else { down.len().to_string() },
        percent(now.value),
        report.summary
    );
    report.sections.push(Section::new(
        "now",
        "Risk now",
        vec![
            chance(&loss(&solved.present).key, charts::loss_label(&solved.present.plant), Some(now)),
            Figure::new("mend_first", "Repair first", Datum::text(name)),
            chance("after", "After that", Some(then)),
        ],
    ));
    Ok(())
}

fn warnings(solved: &Solved) -> Vec<String> {
    let answer = solved.answer();
    let reached = answer.figures.accuracy.error();
    let is_simulated = matches!(answer.method, Method::Simulated { .. });
    let mut warnings = solved.dependence.idle.clone();
    warnings.extend((solved.dependence.sets_simulation && !is_simulated).then(|| NOT_SIMULATED.to_owned()));
    if let Goal::Precision(goal) = solved.dependence.effort.simulation.goal
        && is_simulated
        && reached > goal
    {
        warnings.push(format!("The simulation stopped short: its widest 95% interval is {} of the figure, not {}. Set simulation.runs to go further.", percent(reached), percent(goal)));
    }
    if let Goal::Runs(runs) = solved.dependence.effort.simulation.goal
        && let Accuracy::Simulated { samples, .. } = answer.figures.accuracy
        && samples < runs
    {
        warnings.push(format!(
            "The simulation was stopped after {} of {} missions.",
            count(samples),
            count(runs)
        ));
    }
    if let Method::Simulated { hits: hits @ ..30, .. } = answer.method {
        warnings.push(format!("Only {hits} outages were seen, so the intervals themselves are rough."));
    }
    let against = answer.figures.against_target(&answer.plant);
    warnings.extend(match &solved.optimum {
        Some(_) if is_simulated && against > 1.0 - reached => Some(format!("On fresh random numbers this design loses {} times what the target allows, so it may miss it. Set a finer simulation.precision, or a stricter target.", significant(against, 3))),
        None if misses_target(answer) => Some("This design misses the target; give some components, crews or spares a choose list to find one that meets it.".to_owned()),
        _ => None,
    });
    warnings
}

fn assumptions(solved: &Solved, first: &FirstOutage) -> Vec<String> {
    let answer = solved.answer();
    let plant = &answer.plant;
    let repair = match is_repaired(&plant.system.components) {
        true => "a repair makes a unit as good as new",
        false => "none is repaired",
    };
    let mut all = vec![
        format!("All units start new, {repair}, and units go on running while the plant is down."),
        wording::method(answer),
    ];
    all.extend((first.mean_time.is_none() && first.probability.is_some_and(|own| own.value > 0.0)).then(|| {
        "No mean time to the first outage is given: there may never be one, or it lies too far beyond the mission to work out.".to_owned()
    }));
    all.extend(solved.plan.mission_assumption());
    all.extend((!plant.crews.is_empty() || !plant.shelves.is_empty()).then(|| {
        "A failed unit first waits for its spare and then for its crew. No repair is interrupted.".to_owned()
    }));
    all.extend(
        wording::band(answer).map(|_| {
            "The architectural and systematic requirements of IEC 61508 are not assessed.".to_owned()
        }),
    );
    all.extend(matches!(first.mean_time, Some(MeanTime::Extrapolated(_))).then(|| "The mean time to the first outage is extrapolated from the chance within the mission, at a constant rate.".to_owned()));
    all.extend(
        (matches!(answer.method, Method::Exact(_))
            && first.probability.is_some_and(|own| own.margin.is_some()))
        .then(|| "The first outage is simulated, and has its own 95% interval.".to_owned()),
    );
    all
}

fn add_graphics(report: &mut Report, solved: &Solved) {
    let answer = solved.answer();
    let plant = &answer.plant;
    let causes = wording::causes(answer, solved.notation);
    let front = solved
        .optimum
        .as_ref()
        .map(|optimum| charts::front(plant, &optimum.tried, Some(place(answer)), place(&solved.present)));
    let course = match &answer.method {
        Method::Exact(exact) => Some(charts::over_time(plant, exact, answer.figures.lost_production.value)),
        Method::Simulated { .. } => charts::narrowing(plant, &solved.rounds),
    };
    report.leading_graphic = usize::from(front.is_some());
    report.sparklines.push(charts::availability(answer));
    report.graphics.extend(
        front
            .map(Graphic::Chart)
            .into_iter()
            .chain([Graphic::Bars(causes.clone())])
            .chain(course.map(Graphic::Chart)),
    );
    let lost = answer.figures.lost_production.value;
    let shares = answer.figures.breakdown.losses.iter().map(|own| own.iter().sum::<f64>() / lost).collect();
    let view = SystemView::of_design(&solved.plan, &plant.system.components, solved.notation)
        .with_causes(shares, causes);
    report.diagram = Some(view.diagram());
    let is_played = solved.plan.down.is_empty();
    report.picture =
        Some(Arc::new(if is_played { view.playing(Playback::of(plant, solved.plan.seed)) } else { view }));
}

pub fn write(solved: &Solved, observer: &dyn Observer) -> Result<Report> {
    let answer = solved.answer();
    let optimum = solved.optimum.as_ref();
    let first_of =
        |own: &Evaluated| match own.plant.has_dependence().then(|| {
            first_outage::find(&own.plant, &own.figures, &solved.dependence.effort.simulation, observer)
        }) {
            None | Some(Err(Error::Cancelled)) => {
                Ok(FirstOutage { probability: own.figures.outage_chance, mean_time: None })
            }
            Some(found) => found,
        };
    let first = first_of(answer)?;
    let first_today = if optimum.is_some() { first_of(&solved.present)? } else { first };
    let question = match (optimum, answer.plant.has_capacities()) {
        (Some(_), _) => "How many units, people and spares cost least in all?",
        (None, true) => "How much production does this plant lose, and why?",
        (None, false) => wording::measure(&answer.plant).question(false),
    };
    let mut report = Report {
        question: question.to_owned(),
        headline: wording::headline(solved),
        summary: wording::summary(solved, &first),
        key_tables: vec![wording::key_table(solved)],
        sections: optimum
            .map(|_| Section::optimum(figures(solved, answer, &first)))
            .into_iter()
            .chain([Section::present(figures(solved, &solved.present, &first_today))])
            .collect(),
        warnings: [solved.plan.warnings(observer)?, warnings(solved)].concat(),
        assumptions: assumptions(solved, &first),
        search: optimum.map(|optimum| optimum.found.summary.clone()),
        ..Report::default()
    };
    report.sections.extend(
        optimum
            .into_iter()
            .flat_map(|_| item_sections(Section::OPTIMUM, answer))
            .chain(item_sections(Section::PRESENT, &solved.present)),
    );
    let causes = wording::causes(answer, solved.notation);
    report.key_tables.extend((causes.bars.len() > 1).then(|| leading(&causes)));
    report.key_tables.extend(Some(resource_table(answer)).filter(|table| !table.rows.is_empty()));
    if observer.detail() >= Detail::Charts {
        add_graphics(&mut report, solved);
    }
    report.graphics.push(Graphic::Table(loss_table(solved)));
    report
        .graphics
        .extend(optimum.map(|optimum| Graphic::Table(wording::neighbours_table(optimum, solved.notation))));
    if !solved.plan.down.is_empty() {
        add_risk(&mut report, solved, observer)?;
    }
    Ok(report)
}
