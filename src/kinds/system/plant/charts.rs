//! A plant's charts.

use crate::engine::plant::design::{Design, variables};
use crate::engine::plant::evaluate::{Evaluated, Method};
use crate::engine::plant::exact::Exact;
use crate::engine::plant::figures::Estimate;
use crate::engine::plant::problem::Plant;
use crate::kinds::system::charts::{moments, with_mean};
use crate::study::report::{Axis, Chart, Mark, Scale, Series, Stroke};
use crate::text::notation::Quantity;

const POINTS: usize = 300;

/// A simulation's estimate of the share lost, after so many missions.
#[derive(Debug, Clone, Copy)]
pub struct Round {
    pub runs: usize,
    pub lost: Estimate,
}

pub fn loss_label(plant: &Plant) -> &'static str {
    if plant.has_capacities() { "Lost production" } else { "Mean unavailability" }
}

pub fn narrowing(plant: &Plant, rounds: &[Round]) -> Option<Chart> {
    let ends = |round: &Round| {
        (
            round.runs as f64,
            [-1.0, 1.0].map(|side| (round.lost.value + side * round.lost.margin.unwrap_or(0.0)).max(0.0)),
        )
    };
    let estimate = Series::new(
        "Estimate",
        Stroke::Line,
        rounds.iter().map(|round| (round.runs as f64, round.lost.value)),
    );
    let series = [estimate]
        .into_iter()
        .chain(Series::band("95% interval", &rounds.iter().map(ends).collect::<Vec<_>>()))
        .collect();
    (rounds.len() > 1).then(|| {
        Chart::new(
            "The estimate narrows",
            Axis::new("Missions simulated", "").scaled(Scale::Log),
            Axis::new(loss_label(plant), ""),
            series,
        )
    })
}

pub fn over_time(plant: &Plant, exact: &Exact, mean: f64) -> Chart {
    let label = if plant.has_capacities() { "Lost production" } else { "Unavailability" };
    let curve = moments(&exact.edges, POINTS).map(|moment| (moment.time(), exact.at(moment).lost));
    with_mean(label, curve, mean, plant.system.mission_time)
}

pub fn availability(Evaluated { plant, method, figures, .. }: &Evaluated) -> Chart {
    let mean = figures.lost_production.value;
    let course = if let Method::Exact(exact) = method { Some(over_time(plant, exact, mean)) } else { None };
    crate::kinds::system::charts::availability(course.as_ref(), mean, plant.system.mission_time)
}

/// `designs` begin with the cheapest to own.
pub fn front(plant: &Plant, designs: &[Design], best: Option<(f64, f64)>, present: (f64, f64)) -> Chart {
    let place = |design: &Design| (design.own_cost / plant.system.mission_time, design.lost);
    let is_whole = designs.len() as f64
        >= variables(plant).iter().map(|variable| variable.values.len() as f64).product();
    let mut least = f64::INFINITY;
    let front = designs.iter().filter(|design| {
        let is_better = design.lost < least;
        least = least.min(design.lost);
        is_better
    });
    let series = vec![
        Series::new(if is_whole { "Front" } else { "Best of those tried" }, Stroke::Line, front.map(place)),
        Series::new("Designs tried", Stroke::Dots, designs.iter().map(place)),
    ];
    Chart::new(
        if is_whole { "Loss by cost" } else { "Loss by cost, of the designs tried" },
        Axis::of("Units, tests, crews and stock", Quantity::RunningCost),
        Axis { factor: 100.0, ..Axis::new(loss_label(plant), "%").scaled(Scale::Log) },
        series,
    )
    .marked(Mark::Present, [present])
    .marked(Mark::Best, best)
}
