//! Charts, tables and bars, described without saying how they are drawn.

use super::report::{Datum, Figure, Report, Section};
use crate::search::Point;
use crate::text::figures::significant;

#[derive(Debug, Clone, PartialEq)]
pub enum Exhibit {
    Chart(Chart),
    Table(Table),
    Bars(Bars),
}

impl Exhibit {
    pub fn title(&self) -> &str {
        let (Self::Chart(Chart { title, .. })
        | Self::Table(Table { title, .. })
        | Self::Bars(Bars { title, .. })) = self;
        title
    }

    pub fn as_chart(&self) -> Option<&Chart> {
        if let Self::Chart(chart) = self { Some(chart) } else { None }
    }

    /// Everything but a chart can be read as a table.
    pub fn as_table(&self) -> Option<Table> {
        match self {
            Self::Chart(_) => None,
            Self::Table(table) => Some(table.clone()),
            Self::Bars(bars) => Some(bars.table()),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    Log,
    /// ln(−ln(1 − p)) of a percentage, on which a Weibull life is straight.
    Weibull,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub label: String,
    pub unit: String,
    pub scale: Scale,
    /// Where to cut off curves that run away.
    pub ceiling: Option<f64>,
}

impl Axis {
    pub fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { label: label.into(), unit: unit.into(), scale: Scale::Linear, ceiling: None }
    }

    pub fn scaled(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    pub fn up_to(self, ceiling: f64) -> Self {
        Self { ceiling: Some(ceiling), ..self }
    }

    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }
}

/// An axis fitted to its data: maps values to 0..1, and has round ticks.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    scale: Scale,
    low: f64,
    high: f64,
}

impl Scale {
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Weibull => (-(-value / 100.0).ln_1p()).ln(),
        }
    }

    fn backward(self, place: f64) -> f64 {
        match self {
            Self::Linear => place,
            Self::Log => place.exp(),
            Self::Weibull => -100.0 * (-place.exp()).exp_m1(),
        }
    }
}

impl Span {
    fn fit(axis: &Axis, values: impl Iterator<Item = f64>, padding: f64) -> Self {
        let places = values.map(|value| axis.scale.forward(value)).filter(|place| place.is_finite());
        let (low, high) =
            places.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        let high = axis
            .ceiling
            .map(|ceiling| axis.scale.forward(ceiling))
            .filter(|&top| top > low)
            .map_or(high, |top| high.min(top));
        let (low, high) = match high - low {
            width if !width.is_finite() => (0.0, 1.0),
            width if width <= 1e-12 * high.abs() || width < 1e-300 => {
                let room = if high.abs() < 1e-290 { 1.0 } else { 0.05 * high.abs() };
                (low - room, high + room)
            }
            width => (low - padding * width, high + padding * width),
        };
        Self { scale: axis.scale, low, high }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(self, value: f64) -> f64 {
        (self.scale.forward(value) - self.low) / (self.high - self.low)
    }

    pub fn value_at(self, share: f64) -> f64 {
        self.scale.backward(self.low + share * (self.high - self.low))
    }

    /// At most `most` round values inside the span, with their labels.
    pub fn ticks(self, most: usize) -> Vec<(f64, String)> {
        let (low, high, most) = (self.value_at(0.0), self.value_at(1.0), most.max(2));
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value));
        let decades = |mantissas: &[f64]| -> Vec<f64> {
            let powers = low.log10().floor().max(-300.0) as i32..=high.log10().ceil().min(300.0) as i32;
            powers
                .flat_map(|power| mantissas.iter().map(move |m| m * 10f64.powi(power)))
                .filter(inside)
                .collect()
        };
        let values: Vec<f64> = match self.scale {
            Scale::Weibull => decades(&[1.0])
                .into_iter()
                .chain([30.0, 63.0, 90.0, 99.0].into_iter().filter(inside))
                .collect(),
            Scale::Log if high > 8.0 * low => Some(decades(&[1.0, 2.0, 5.0]))
                .filter(|fine| fine.len() <= most)
                .unwrap_or_else(|| decades(&[1.0])),
            _ => {
                let decade = 10f64.powf(((high - low) / most as f64).log10().floor());
                let multiples = |step: f64| (low / step).ceil()..=(high / step + 1e-9).floor();
                let fits = |step: &f64| multiples(*step).end() - multiples(*step).start() < most as f64;
                let step =
                    [1.0, 2.0, 5.0, 10.0].map(|m| m * decade).into_iter().find(fits).unwrap_or(20.0 * decade);
                (0..most).map(|i| (multiples(step).start() + i as f64) * step).filter(inside).collect()
            }
        };
        values
            .iter()
            .step_by(values.len().div_ceil(most).max(1))
            .map(|&value| (value, significant(value, 12)))
            .collect()
    }
}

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
            Self::Present => "yours",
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

    /// Each kind of mark that the chart has, once, for a legend.
    pub fn kinds_of_mark(&self) -> impl Iterator<Item = Mark> {
        [Mark::Best, Mark::Present, Mark::Overhaul]
            .into_iter()
            .filter(|kind| self.marks.iter().any(|(mark, _)| mark == kind))
    }

    pub fn spans(&self) -> (Span, Span) {
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .chain(self.marks.iter().map(|(_, point)| point))
        };
        (
            Span::fit(&self.x, points().map(|point| point.x), 0.0),
            Span::fit(&self.y, points().map(|point| point.y), 0.05),
        )
    }

    /// A curve against time, named after what it shows.
    pub fn over_time(
        label: &str,
        unit: &str,
        times: impl IntoIterator<Item = f64>,
        f: impl Fn(f64) -> f64,
    ) -> Self {
        Self::new(label, Axis::new("Time", "h"), Axis::new(label, unit), vec![Series::curve(label, times, f)])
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
        let x =
            Axis::new("Interval", "h").scaled(if last > 40.0 * first { Scale::Log } else { Scale::Linear });
        let y = Axis::new("Cost rate", "per h").up_to(highest_mark.max(1.6 * lowest));
        Self::new("Cost rate by interval", x, y, series)
            .marked(Mark::Present, present)
            .marked(Mark::Best, best)
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Datum>>,
    pub highlight: Option<usize>,
    /// Whether the cells after the first column are shaded by value.
    pub shaded: bool,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&str], rows: Vec<Vec<Datum>>) -> Self {
        Self {
            title: title.into(),
            columns: columns.iter().map(|&column| column.to_owned()).collect(),
            rows,
            ..Self::default()
        }
    }

    pub fn highlighting(self, highlight: Option<usize>) -> Self {
        Self { highlight, ..self }
    }

    /// The header and the rows as text. A unit that a whole column shares moves to its header.
    pub fn cells(&self) -> Vec<Vec<String>> {
        let shared_unit = |column: usize| {
            let mut units = self
                .rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(Datum::unit)
                .filter(|unit| !unit.is_empty());
            units.next().filter(|first| units.all(|unit| unit == *first) && !self.shaded)
        };
        let units: Vec<Option<&str>> = (0..self.columns.len()).map(shared_unit).collect();
        let header = self
            .columns
            .iter()
            .zip(&units)
            .map(|(name, unit)| unit.map_or(name.clone(), |unit| format!("{name} ({unit})")));
        let row = |row: &Vec<Datum>| {
            row.iter()
                .zip(&units)
                .map(
                    |(cell, unit)| {
                        if unit.is_some() || self.shaded { cell.digits() } else { cell.to_string() }
                    },
                )
                .collect()
        };
        [header.collect()].into_iter().chain(self.rows.iter().map(row)).collect()
    }

    /// The table with its columns lined up, header first.
    pub fn lines(&self) -> Vec<Vec<String>> {
        use unicode_width::UnicodeWidthStr;
        /// A longer cell is left to overflow, so that one list does not widen every row.
        const WIDEST: usize = 44;
        let cells = self.cells();
        let width = |column: usize| {
            cells
                .iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.width())
                .filter(|&w| w <= WIDEST)
                .max()
        };
        let widths: Vec<usize> = (0..self.columns.len()).map(|column| width(column).unwrap_or(0)).collect();
        let padded = |(cell, &width): (&String, &usize)| crate::text::pad(cell, width.max(cell.width()));
        cells.iter().map(|row| row.iter().zip(&widths).map(padded).collect()).collect()
    }

    /// Figures side by side: the recommended and the present policy, then each other section.
    pub fn of_figures(report: &Report) -> Vec<Self> {
        let (policies, others): (Vec<&Section>, Vec<&Section>) = report
            .sections
            .iter()
            .partition(|section| [Section::OPTIMUM, Section::PRESENT].contains(&section.key));
        let table = |title: &str, sections: &[&Section]| {
            let cell = |section: &&Section, key: &str| {
                section
                    .figures
                    .iter()
                    .find(|figure| figure.key == key)
                    .map_or(Datum::Missing, |figure| Datum::Text(figure.shown()))
            };
            let row = |figure: &Figure| {
                [Datum::text(&figure.label)]
                    .into_iter()
                    .chain(sections.iter().map(|s| cell(s, &figure.key)))
                    .collect()
            };
            let titles =
                sections.iter().map(|section| if section.title == title { "" } else { section.title });
            let columns: Vec<&str> = [title].into_iter().chain(titles).collect();
            Some(Self::new(title, &columns, sections.first()?.figures.iter().map(row).collect()))
        };
        table("Figures", &policies)
            .into_iter()
            .chain(others.iter().filter_map(|section| table(section.title, &[section])))
            .collect()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Bar {
    pub label: String,
    pub from: f64,
    pub to: f64,
    /// The figures, in words.
    pub note: String,
}

/// Horizontal bars on one scale: a breakdown from zero, or a tornado around a centre.
#[derive(Debug, Clone, PartialEq)]
pub struct Bars {
    pub title: String,
    pub axis: Axis,
    pub centre: Option<f64>,
    pub bars: Vec<Bar>,
}

impl Bars {
    pub fn span(&self) -> Span {
        Span::fit(&self.axis, self.bars.iter().flat_map(|bar| [bar.from, bar.to]).chain(self.centre), 0.0)
    }

    pub fn table(&self) -> Table {
        let rows =
            self.bars.iter().map(|bar| vec![Datum::text(&bar.label), Datum::text(&bar.note)]).collect();
        Table::new(&self.title, &["Item", &self.axis.title()], rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, low: f64, high: f64, most: usize) -> Vec<String> {
        let span = Span::fit(&Axis::new("", "").scaled(scale), [low, high].into_iter(), 0.0);
        span.ticks(most).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Scale::Linear, 0.39, 0.64, 4), ["0.4", "0.5", "0.6"]);
        assert_eq!(labels(Scale::Log, 0.5, 2000.0, 5), ["1", "10", "100", "1000"]);
        assert_eq!(labels(Scale::Linear, 0.9999997, 1.0, 4), ["0.9999997", "0.9999998", "0.9999999", "1"]);
        assert_eq!(labels(Scale::Linear, f64::NAN, f64::INFINITY, 2), ["0", "1"]);
    }
}
