//! What the draws say of the decision, put into its report.

use super::draws::{Draw, Sampler, Solver, loss, regret};
use super::unknowns::Unknowns;
use crate::error::Result;
use crate::search::Interval;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Axis, Bar, Bars, Chart, Datum, Figure, Graphic, Report, Section, Series};
use crate::study::schema::declaration::DRAWS;
use crate::study::solution::Solution;
use crate::text::figures::{count, percent, significant};
use crate::text::notation::{Notation, Quantity};

/// The draws for each input alone, and for the band.
const FEW: usize = 50;
const MOST_ALONE: usize = 12;
const BAND_POINTS: usize = 20;
/// Fewer draws say nothing of a 5% tail.
const FEWEST: usize = 20;

/// The 5% and the 95% one.
fn central<T: Clone>(mut all: Vec<T>, value: impl Fn(&T) -> f64) -> Option<[T; 2]> {
    all.sort_by(|a, b| value(a).total_cmp(&value(b)));
    let tail = all.len() / 20;
    Some([all.get(tail)?.clone(), all.iter().rev().nth(tail)?.clone()])
}

fn central_datum(all: Vec<Datum>) -> Option<[Datum; 2]> {
    let mut lists = Vec::new();
    let mut times = Vec::new();
    for one in &all {
        match one {
            Datum::List(items) => lists.push(items),
            Datum::Times(items) => times.push(items),
            _ => {}
        }
    }
    match all.first()? {
        Datum::List(_) => Some(central_items(&lists, |&item| item as f64)?.map(Datum::List)),
        Datum::Times(_) => Some(central_items(&times, |&time| time)?.map(Datum::Times)),
        _ => central(all.into_iter().filter(|one| one.number().is_some()).collect(), |one| {
            one.number().unwrap_or(0.0)
        }),
    }
}

/// Of each place in some lists.
fn central_items<T: Copy>(lists: &[&Vec<T>], value: fn(&T) -> f64) -> Option<[Vec<T>; 2]> {
    let at =
        |place: usize| central(lists.iter().filter_map(|items| items.get(place).copied()).collect(), value);
    let ends = (0..lists.first()?.len()).map(at).collect::<Option<Vec<_>>>()?;
    Some([0, 1].map(|end| ends.iter().map(|pair| pair[end]).collect()))
}

fn pair(key: &str, label: &str, [low, high]: [Datum; 2]) -> [Figure; 2] {
    let key = key.replace('.', "_");
    [
        Figure::new(format!("{key}.low"), format!("{label}, 5%"), low),
        Figure::new(format!("{key}.high"), format!("{label}, 95%"), high),
    ]
}

fn span([low, high]: &[Datum; 2], notation: Notation) -> String {
    match (low, high) {
        _ if low == high => format!("only {}", low.shown(notation)),
        (Datum::Interval(Interval::Every(from)), Datum::Interval(Interval::Every(to))) => {
            notation.between(*from, *to)
        }
        (Datum::Interval(Interval::Every(from)), _) => format!("{} to never", notation.time(*from)),
        _ if high.shown(notation).starts_with(&high.digits(notation)) => {
            format!("{} to {}", low.digits(notation), high.shown(notation))
        }
        _ => format!("{} to {}", low.shown(notation), high.shown(notation)),
    }
}

/// The figures of the draws, and their sentence.
fn describe(sampler: &Sampler, draws: &[Draw], notation: Notation) -> (Vec<Figure>, String) {
    let score = sampler.solution.score();
    let choices = sampler.solution.decision().choices;
    let chosen = |choice: &Figure| {
        central_datum(
            draws
                .iter()
                .filter_map(|draw| Some(draw.choices.iter().find(|own| own.key == choice.key)?.value.clone()))
                .collect(),
        )
    };
    let ranges: Vec<(&Figure, [Datum; 2])> =
        choices.iter().filter_map(|choice| Some((choice, chosen(choice)?))).collect();
    let scores = central_datum(draws.iter().map(|draw| draw.score.clone()).collect());
    let mut figures: Vec<Figure> = ranges
        .iter()
        .flat_map(|(choice, ends)| {
            pair(
                &format!("best_{}", choice.key),
                &format!("Best {}", choice.label.to_lowercase()),
                ends.clone(),
            )
        })
        .collect();
    figures.extend(scores.clone().into_iter().flat_map(|ends| pair(&score.key, &score.label, ends)));
    let source = if sampler.unknowns.are_all_fitted() { "Given the records" } else { "Given your ranges" };
    if sampler.solver.is_none() {
        return (
            figures,
            scores.map_or(String::new(), |ends| {
                format!("{source}, the 90% range of \"{}\" is {}.", score.label, span(&ends, notation))
            }),
        );
    }
    let is_alike = |draw: &&Draw| {
        draw.choices.iter().zip(&choices).all(|(a, b)| a.key == "interval" || a.value == b.value)
    };
    let alike = draws.iter().filter(is_alike).count() as f64 / draws.len() as f64;
    let regret = regret(draws);
    figures.push(Figure::new("regret", "Expected extra cost, as a share", Datum::Number(regret)));
    figures.push(Figure::new("same_design", "Draws with the same best design", Datum::Number(alike)));
    let allowed = match ranges.iter().find(|(choice, _)| choice.key == "interval") {
        Some((_, ends)) => {
            format!("{source}, the best interval could be {} (90% range)", span(ends, notation))
        }
        None => format!("{source}, this is the best choice in {} of the cases", percent(alike)),
    };
    let worse = if score.key == "reliability" { "fail" } else { "cost" };
    let excess = if regret < 5e-5 { "no".to_owned() } else { percent(regret) };
    (
        figures,
        format!("{allowed}. On average it will {worse} {excess} more than a choice made with perfect data."),
    )
}

/// Each input's share, largest first: of the regret where it alone is unknown, or else of the score's variance.
fn worth_knowing(sampler: &Sampler, draws: &[Draw]) -> Vec<(String, f64)> {
    let names = sampler.unknowns.names();
    let stated = loss(&sampler.solution.score());
    if names.len() == 1 {
        return names.into_iter().map(|name| (name, 1.0)).collect();
    }
    let alone = |unknown: usize| {
        let draws: Vec<Draw> = sampler.draws(FEW, |other| other == unknown).into_iter().flatten().collect();
        [regret(&draws), draws.iter().map(|draw| (draw.losses[1] / stated - 1.0).powi(2)).sum()]
    };
    // Of many inputs, only those that go most with the score are tried alone.
    let goes_with = |unknown: usize| {
        draws
            .iter()
            .map(|draw| draw.scores[unknown].unwrap_or(0.0) * (draw.losses[0] - stated))
            .sum::<f64>()
            .abs()
    };
    let mut ranked: Vec<(f64, usize)> =
        (0..names.len()).map(|unknown| (goes_with(unknown), unknown)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (names, effects): (Vec<String>, Vec<[f64; 2]>) = ranked
        .into_iter()
        .take(MOST_ALONE)
        .map(|(_, unknown)| (names[unknown].clone(), alone(unknown)))
        .unzip();
    let measure = usize::from(effects.iter().all(|effect| effect[0] < 1e-9));
    let total: f64 = effects.iter().map(|effect| effect[measure]).sum();
    let mut shares: Vec<(String, f64)> = names
        .into_iter()
        .zip(effects)
        .map(|(name, effect)| (name, effect[measure] / total))
        .filter(|(_, share)| share.is_finite())
        .collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

fn add_band(chart: &mut Chart, sampler: &Sampler) {
    let across = chart.spans().0;
    let intervals: Vec<f64> = (0..BAND_POINTS)
        .map(|point| across.value_at((point as f64 / (BAND_POINTS - 1) as f64).powf(1.3)))
        .collect();
    let curves = sampler.curves(FEW, &intervals);
    let ends: Vec<(f64, [f64; 2])> = intervals
        .iter()
        .enumerate()
        .filter_map(|(point, &time)| {
            Some((time, central(curves.iter().map(|curve| curve[point]).collect(), |cost| *cost)?))
        })
        .collect();
    let valley = ends.iter().map(|(_, ends)| ends[1]).fold(f64::INFINITY, f64::min);
    if curves.len() >= FEWEST {
        chart.y.ceiling = chart.y.ceiling.map(|ceiling| ceiling.max(1.2 * valley));
        chart.series.extend(Series::band("90% band", &ends));
    }
}

/// A run that is stopped keeps its answer, with the draws made so far.
pub fn add_to(
    report: &mut Report,
    solution: &dyn Solution,
    unknowns: &Unknowns,
    solver: Solver,
    observer: &dyn Observer,
) -> Result<()> {
    report.warnings.extend(unknowns.warnings.iter().cloned());
    let inputs = unknowns.names().len();
    let wanted = unknowns.inputs.get::<usize>(DRAWS)?;
    if inputs == 0 {
        return Ok(());
    }
    if observer.detail() == Detail::Live {
        observer.preview(report.clone());
    }
    let solver = report.section(Section::OPTIMUM).filter(|_| !solution.is_slow_to_search()).map(|_| solver);
    let scorer = unknowns
        .plain_keys()
        .filter(|_| solver.is_none())
        .and_then(|keys| solution.scorer(unknowns.inputs, &keys));
    let sampler = Sampler {
        scorer,
        unknowns,
        solution,
        solver,
        monitor: observer,
        planned: wanted + FEW * (inputs.min(MOST_ALONE) + 1),
        done: 0.into(),
    };
    let all = sampler.draws(wanted, |_| true);
    let made = all.len();
    let fault = all.iter().find_map(|draw| draw.as_ref().err()).map(|fault| fault.brief());
    let draws: Vec<Draw> = all.into_iter().flatten().collect();
    let share = |part: usize| percent(part as f64 / made as f64);
    report.warnings.extend(
        (made < wanted).then(|| {
            format!("The uncertainty was stopped after {} of {} draws.", count(made), count(wanted))
        }),
    );
    report.warnings.extend(fault.map(|fault| {
        format!("{} of the draws have no answer, and are left out: {fault}.", share(made - draws.len()))
    }));
    if draws.len() < FEWEST {
        return Ok(());
    }
    let broken = draws
        .iter()
        .filter(|draw| draw.losses[0] < draw.losses[1] * (1.0 - 1e-6 - 2.0 * solution.accuracy().error()))
        .count();
    report.warnings.extend((broken > 0).then(|| format!("In {} of the draws the recommended policy misses a goal or a limit; the expected extra cost leaves that out.", share(broken))));

    let (mut figures, sentence) = describe(&sampler, &draws, report.notation);
    report.summary = format!("{} {sentence}", report.summary);
    let shares =
        Some(worth_knowing(&sampler, &draws)).filter(|_| !observer.is_cancelled()).unwrap_or_default();
    figures.extend(shares.first().map(|(name, _)| {
        Figure::new("most_worth_knowing", "Better data would help most for", Datum::text(name))
    }));
    figures.push(Figure::new("draws", "Draws", Datum::Count(draws.len())));
    report.sections.push(Section::new("uncertainty", "Uncertainty", figures));
    let is_cost_curve = |chart: &Chart| {
        chart.x.quantity == Some(Quantity::Time) && chart.y.quantity == Some(Quantity::RunningCost)
    };
    if let Some(Graphic::Chart(chart)) = report.graphics.first_mut()
        && is_cost_curve(chart)
    {
        add_band(chart, &sampler);
    }
    if let [(first, _), _, ..] = &shares[..] {
        report.summary += &match first.strip_prefix("the fitted life's ") {
            Some(rest) => format!(
                " More failure records would help most: the {} is still uncertain.",
                rest.replacen("length", "typical life", 1)
            ),
            None => format!(" Better data on {first} would help most."),
        };
        let bars = shares
            .iter()
            .map(|(name, share)| Bar {
                label: name.clone(),
                from: 0.0,
                to: *share,
                note: format!("{}%", significant((100.0 * share).round(), 3)),
            })
            .collect();
        report.graphics.push(Graphic::Bars(Bars {
            title: "Where better data would help".to_owned(),
            axis: Axis::new("Share", ""),
            centre: None,
            bars,
        }));
    }
    report.assumptions.push(format!("The uncertainty is simulated from {} stratified draws. The inputs are independent, but for a fitted life's own parameters.", count(draws.len())));
    Ok(())
}
