//! The best designs by their cost, and Q(t).

use super::plan::Plan;
use crate::engine::system::evaluate::{Sampler, groups, is_constant, jumps};
use crate::engine::system::iec::PFD_LIMITS;
use crate::engine::system::logic::Diagram;
use crate::engine::system::space::Design;
use crate::engine::system::state::Moment;
use crate::engine::system::{Component, Figures};
use crate::study::report::{Axis, Chart, Mark, Scale, Series, Stroke};

use crate::text::notation::Quantity;

const POINTS: usize = 600;

pub fn front(plan: &Plan, designs: &[Design], best: Option<(f64, f64)>, present: (f64, f64)) -> Chart {
    let points = || designs.iter().map(|design| (design.own_cost, design.unavailability));
    let costs = || points().chain(best).chain([present]).map(|(cost, _)| cost);
    let ends = [costs().fold(f64::INFINITY, f64::min), costs().fold(0.0, f64::max)];
    let target = plan
        .system
        .target
        .map(|target| Series::new("Target", Stroke::Guide, ends.map(|cost| (cost, target))));
    let series = [Series::new("Best designs", Stroke::Line, points())].into_iter().chain(target).collect();
    Chart::new(
        "Unavailability by cost",
        Axis::of("Units and tests", Quantity::Money),
        Axis::new("Mean unavailability", "").scaled(Scale::Log),
        series,
    )
    .marked(Mark::Present, [present])
    .marked(Mark::Best, best)
}

/// None where nothing changes with time.
pub fn over_time(
    plan: &Plan,
    components: &[Component],
    diagram: &Diagram,
    figures: &Figures,
) -> Option<Chart> {
    let mission = plan.system.mission_time;
    let groups =
        Some(groups(components, &plan.structure.is_used, mission)).filter(|groups| !is_constant(groups))?;
    let edges = jumps(&groups, mission);
    let mut sampler = Sampler::<1>::new(&groups, diagram);
    let budget = (20_000_000 / (diagram.size() + 1)).clamp(12, POINTS);
    let curve = moments(&edges, budget).map(|moment| (moment.time(), sampler.chance(&[moment]).down[0]));
    Some(with_mean("Unavailability", curve, figures.mean_unavailability, mission))
}

/// About `points` moments. Each stretch between two of the `edges` has its own two ends.
pub fn moments(edges: &[f64], points: usize) -> impl Iterator<Item = Moment> {
    let stride = (2 * edges.len()).div_ceil(points);
    let each = (points / edges.len()).max(1);
    edges.windows(2).step_by(stride).flat_map(move |ends| {
        (0..=each).map(move |part| Moment {
            start: ends[0],
            offset: (ends[1] - ends[0]) * part as f64 / each as f64,
        })
    })
}

/// From the curve of what is unavailable, or without one from its mean.
pub fn availability(unavailability: Option<&Chart>, mean: f64, mission: f64) -> Chart {
    let level = || Chart::over_time(Axis::new("Mean availability", ""), [0.0, mission], |_| 1.0 - mean);
    unavailability.map_or_else(level, |chart| chart.complement("Availability"))
}

/// A curve over the mission, and its mean.
pub fn with_mean(label: &str, curve: impl Iterator<Item = (f64, f64)>, mean: f64, mission: f64) -> Chart {
    let mean = Series::new("Mean", Stroke::Guide, [0.0, mission].map(|time| (time, mean)));
    Chart::new(
        format!("{label} over time"),
        Axis::of("Time", Quantity::Time),
        Axis::new(label, ""),
        vec![Series::new(label, Stroke::Line, curve), mean],
    )
}

/// The saw-tooth of the PFD on a log scale, with the edges of the SIL bands around it.
pub fn against_bands(mut chart: Chart, mean: f64) -> Chart {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let highest = points().map(|point| point.y).fold(0.0, f64::max);
    let end = points().map(|point| point.x).fold(0.0, f64::max);
    if mean <= 0.0 {
        return chart;
    }
    // After a perfect test the PFD is 0, which a log scale cannot show.
    let lowest = mean / 30.0;
    chart.series.iter_mut().for_each(|series| series.points.retain(|point| point.y >= lowest));
    let edges = PFD_LIMITS.into_iter().zip(1..).filter(|(edge, _)| (lowest..10.0 * highest).contains(edge));
    chart.series.extend(edges.map(|(edge, sil)| {
        Series::new(format!("SIL {sil} limit"), Stroke::Guide, [(0.0, edge), (end, edge)])
    }));
    Chart {
        title: "PFD over time, and the SIL bands".to_owned(),
        y: Axis::new("PFD", "").scaled(Scale::Log),
        ..chart
    }
}
