//! Curves and marks against two axes.

use super::axis::{Axis, Scale, Span};
use crate::search::{History, Point, Reading, Sample};
use crate::text::notation::{Notation, Quantity};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Line,
    /// A level to compare with, such as a goal.
    Guide,
    Dots,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub stroke: Stroke,
    pub points: Vec<Point>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        stroke: Stroke,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .map(|(x, y)| Point { x, y })
            .collect();
        Self { label: label.into(), stroke, points }
    }

    pub fn curve(
        label: impl Into<String>,
        xs: impl IntoIterator<Item = f64>,
        f: impl Fn(f64) -> f64,
    ) -> Self {
        Self::new(label, Stroke::Line, xs.into_iter().map(|x| (x, f(x))))
    }

    /// The two edges of a band. The second has no label of its own.
    pub fn band(label: &str, ends: &[(f64, [f64; 2])]) -> [Self; 2] {
        [(label, 0), ("", 1)]
            .map(|(label, end)| Self::new(label, Stroke::Guide, ends.iter().map(|(x, ends)| (*x, ends[end]))))
    }

    /// The height at `x`, where the series reaches there.
    pub fn at(&self, x: f64) -> Option<f64> {
        let right = self.points.partition_point(|point| point.x < x);
        let b = self.points.get(right)?;
        match right.checked_sub(1).map(|left| self.points[left]) {
            Some(a) => Some(a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)),
            None => (b.x - x <= 1e-9 * x.abs()).then_some(b.y),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Best,
    Present,
    Overhaul,
}

impl Mark {
    pub fn label(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Present => "today",
            Self::Overhaul => "overhaul",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// An infinite x stands at the right edge.
    pub marks: Vec<(Mark, Point)>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { title: title.into(), x, y, series, marks: Vec::new() }
    }

    pub fn marked(mut self, mark: Mark, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.marks.extend(points.into_iter().map(|(x, y)| (mark, Point { x, y })));
        self
    }

    pub fn show_in(&mut self, notation: Notation) {
        self.x.show_in(notation);
        self.y.show_in(notation);
    }

    /// Each kind of mark that the chart has, once, for a legend.
    pub fn kinds_of_mark(&self) -> impl Iterator<Item = Mark> {
        [Mark::Best, Mark::Present, Mark::Overhaul]
            .into_iter()
            .filter(|kind| self.marks.iter().any(|(mark, _)| mark == kind))
    }

    pub fn spans(&self) -> (Span, Span) {
        self.spans_reaching(None)
    }

    /// With room for one more height.
    pub fn spans_reaching(&self, y: Option<f64>) -> (Span, Span) {
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .chain(self.marks.iter().map(|(_, point)| point))
        };
        (
            Span::fit(&self.x, points().map(|point| point.x), 0.0),
            Span::fit(&self.y, points().map(|point| point.y).chain(y), 0.05),
        )
    }

    /// Closed in on a point and those about it, with the curves as they run there.
    pub fn spans_around(&self, centre: Point, others: &[Point]) -> (Span, Span) {
        let whole = self.spans_reaching(Some(centre.y));
        let x = whole.0.around(centre.x, others.iter().map(|point| point.x));
        if x == whole.0 {
            return whole;
        }
        let lowest = |share: f64| {
            self.series.iter().filter_map(|series| series.at(x.value_at(share))).reduce(f64::min)
        };
        let heights = (0..=16).filter_map(|part| lowest(f64::from(part) / 16.0));
        (x, Span::fit(&self.y, heights.chain(others.iter().chain([&centre]).map(|point| point.y)), 0.1))
    }

    /// A search's course, on a log scale above the optimum or the best that it found.
    pub fn convergence(history: &History) -> Self {
        const POINTS: usize = 400;
        let samples = history.samples();
        let least = history.least_gap();
        let series = |label: &str, stroke: Stroke, of: fn(&Sample) -> Option<Reading>| {
            let shown = samples.iter().rev().step_by(samples.len().div_ceil(POINTS).max(1)).rev();
            Series::new(
                label,
                stroke,
                shown.filter_map(|sample| Some((sample.step as f64, history.gap(of(sample))?.max(least)))),
            )
        };
        let y = Axis::new(
            format!("Excess {}", history.reference.measure),
            format!("share of {}", history.floor_name()),
        );
        Self::new(
            "Convergence",
            Axis::new("Step", ""),
            y.scaled(Scale::Log),
            vec![
                series("best", Stroke::Line, |sample| sample.best),
                series("current", Stroke::Dots, |sample| sample.current),
            ],
        )
    }

    /// A curve against time, named after what it shows.
    pub fn over_time(y: Axis, times: impl IntoIterator<Item = f64>, f: impl Fn(f64) -> f64) -> Self {
        let series = Series::curve(&y.label, times, f);
        Self::new(y.label.clone(), Axis::of("Time", Quantity::Time), y, vec![series])
    }

    /// The availability, from a first curve of what is unavailable.
    #[must_use]
    pub fn complement(&self, label: &str) -> Self {
        let points = self
            .series
            .iter()
            .take(1)
            .flat_map(|series| &series.points)
            .map(|point| (point.x, 1.0 - point.y));
        Self::new(label, self.x.clone(), Axis::new(label, ""), vec![Series::new(label, Stroke::Line, points)])
    }

    /// A bar for each of a list's items, from 1.
    pub fn by_item(label: &str, noun: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let edges = values
            .into_iter()
            .zip(0..)
            .flat_map(|(value, place)| [0.0, 1.0].map(|edge| (f64::from(place) + edge, value)));
        Self::new(
            label,
            Axis::new(noun, ""),
            Axis::new(label, ""),
            vec![Series::new(label, Stroke::Line, edges)],
        )
    }

    /// Cost curves, cut off high enough to show the valley and the user's policy.
    pub fn cost_by_interval(
        series: Vec<Series>,
        best: Option<(f64, f64)>,
        present: Option<(f64, f64)>,
    ) -> Self {
        let points = || series.iter().flat_map(|series| &series.points);
        let lowest = points().map(|point| point.y).fold(f64::INFINITY, f64::min);
        let highest_mark = best.into_iter().chain(present).map(|(_, cost)| 1.1 * cost).fold(0.0, f64::max);
        let (first, last) = points()
            .fold((f64::INFINITY, 0.0f64), |(low, high), point| (low.min(point.x), high.max(point.x)));
        let x = Axis::of("Interval", Quantity::Time).scaled(if last > 40.0 * first {
            Scale::Log
        } else {
            Scale::Linear
        });
        let y = Axis::of("Cost", Quantity::RunningCost).up_to(highest_mark.max(1.6 * lowest));
        Self::new("Cost by interval", x, y, series).marked(Mark::Present, present).marked(Mark::Best, best)
    }
}
