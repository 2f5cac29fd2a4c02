//! A chart with axes, a legend, marks and a cursor.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::axes::Ruler;
use super::geometry::{cells, columns, rows};
use super::painter::{Painter, Text, padded};
use super::plot::Plot;
use super::walk::Walk;
use crate::search::Point;
use crate::store::theme::Role;
use crate::study::report::{Chart, Mark, Series, Stroke};
use crate::text::figures::{figure, probability, significant};

const CURVES: [Role; 4] = [Role::Curve, Role::SecondCurve, Role::ThirdCurve, Role::FourthCurve];
/// From this width, axes have their names beside their units, and the legend has room for the marks.
pub const WIDE: u16 = 50;

/// What is drawn over a chart.
#[derive(Debug, Default)]
pub struct Extras {
    pub walk: Option<Walk>,
    /// Whether the axes close in on the walk.
    pub follows: bool,
    /// A share of the x axis.
    pub cursor: Option<f64>,
    /// Whether a table beside it names the curves.
    pub has_key: bool,
}

impl Extras {
    fn best(&self) -> Option<Point> {
        self.walk.as_ref()?.best
    }
}

fn look(mark: Mark) -> (char, Role) {
    match mark {
        Mark::Best => ('◆', Role::Good),
        Mark::Present => ('○', Role::Text),
        Mark::Overhaul => ('▼', Role::Text),
    }
}

/// Each series with its role and its sign. Curves have letters, so that colour is not needed.
fn signed<'a>(chart: &'a Chart) -> Vec<(&'a Series, char, Role)> {
    let mut letters = ('a'..='z').cycle().zip(CURVES.into_iter().cycle());
    let mut last = Role::Faint;
    let sign = |series: &'a Series| {
        let (sign, role) = match series.stroke {
            Stroke::Line => letters.next()?,
            // One without a label is the edge of a band about the series before it.
            Stroke::Guide => ('⠑', if series.label.is_empty() { last } else { Role::Faint }),
            Stroke::Dots => ('•', Role::Text),
        };
        last = role;
        Some((series, sign, role))
    };
    chart.series.iter().filter_map(sign).collect()
}

fn marks(chart: &Chart, extras: &Extras) -> impl Iterator<Item = Mark> {
    extras.best().map(|_| Mark::Best).into_iter().chain(chart.kinds_of_mark())
}

/// What the marks mean, for the border of a narrow chart.
pub fn key(chart: &Chart, extras: &Extras) -> String {
    marks(chart, extras).map(|mark| format!("{} {}  ", look(mark).0, mark.label())).collect()
}

fn legend(chart: &Chart, extras: &Extras, is_lettered: bool, width: u16) -> Vec<Text> {
    let item =
        |(sign, role): (char, Role), label: &str| Text::new(sign, role).and(format!(" {label}"), Role::Faint);
    let unit = Text::new(if width >= WIDE { chart.y.title() } else { chart.y.unit.clone() }, Role::Faint);
    let marks = marks(chart, extras).filter(|_| width >= WIDE).map(|mark| item(look(mark), mark.label()));
    let series = signed(chart)
        .into_iter()
        .filter(|(series, ..)| !series.label.is_empty() && (is_lettered || series.stroke != Stroke::Line));
    let walk = extras.walk.iter().flat_map(Walk::legend).filter(|_| width >= WIDE);
    Text::flow(
        [unit]
            .into_iter()
            .chain(marks)
            .chain(walk)
            .chain(series.map(|(series, sign, role)| item((sign, role), &series.label))),
        width,
    )
}

/// The values under the cursor, read off the curves as drawn.
fn readout(chart: &Chart, x: f64, width: u16) -> Vec<Text> {
    let digits = |y: f64| if (0.99..1.0).contains(&y) { probability(y, 1.0 - y) } else { figure(y) };
    let value = |(series, _, role): (&Series, char, Role)| {
        let y = series.at(x).filter(|_| series.stroke != Stroke::Dots)? * chart.y.factor;
        Some(
            Text::new(
                if series.label.is_empty() { "to ".to_owned() } else { format!("{} ≈ ", series.label) },
                role,
            )
            .and(format!("{} {}", digits(y), chart.y.unit).trim_end(), Role::Text),
        )
    };
    let place = Text::new(
        format!("{} {} {}", chart.x.label, significant(x * chart.x.factor, 4), chart.x.unit).trim_end(),
        Role::Warning,
    );
    Text::flow([place].into_iter().chain(signed(chart).into_iter().filter_map(value)), width)
}

pub fn draw(painter: &mut Painter, area: Rect, chart: &Chart, extras: &Extras) {
    // A noisy search believes in costs below the curve.
    let spans = chart.spans_reaching(extras.best().map(|best| best.y));
    let series = signed(chart);
    let width = padded(area).width;
    let followed = extras.walk.as_ref().filter(|_| extras.follows).and_then(|walk| walk.spans(chart));
    let is_lettered = series.iter().filter(|(series, ..)| series.stroke == Stroke::Line).count() > 1;
    let legend = if extras.has_key { Vec::new() } else { legend(chart, extras, is_lettered, width) };
    let most_rows = usize::from(area.height * 2 / 5).max(1);
    let read = extras.cursor.map_or(Vec::new(), |share| readout(chart, spans.0.value_at(share), width));
    // Room for every curve's value, so that the plot keeps still as the cursor moves.
    let read_rows = if read.is_empty() { 0 } else { read.len().max(series.len().div_ceil(2)).min(most_rows) };
    let is_named = area.width >= WIDE && area.height > 12;
    let heights =
        [legend.len().min(most_rows), 1, usize::from(is_named), read_rows].map(|count| Length(cells(count)));
    let [top, body, axis, name, foot] = rows(area, [heights[0], Fill(1), heights[1], heights[2], heights[3]]);
    painter.lines(padded(top), &legend);
    painter.lines(padded(foot), &read);
    painter.put(
        name,
        (usize::from(name.width).saturating_sub(chart.x.title().width()) / 2, 0),
        &Text::new(chart.x.title(), Role::Faint),
    );

    let (x, y) = followed.unwrap_or(spans);
    let y = Ruler::upright(y, body.height);
    let labels = cells(y.widest_label()).min(area.width / 2);
    let unit = if is_named || chart.x.unit.is_empty() { String::new() } else { format!(" {}", chart.x.unit) };
    let split = [Length(labels), Length(1), Fill(1), Length(cells(unit.width()).max(1))];
    let [numbers, edge, field, _] = columns(body, split);
    let [_, corner, line, end] = columns(axis, split);
    let x = Ruler::across(x, line.width, |(_, label)| label.clone());
    let mut plot = Plot::new(field, (x.span, y.span));
    y.draw_upright(painter, numbers.union(edge), &plot, x.span.value_at(0.5));
    painter.put(corner, (0, 0), &Text::new("└", Role::Border));
    x.draw_across(painter, line);
    painter.put(end, (0, 0), &Text::new(unit, Role::Faint));

    let under = |share: f64| plot.cell(Point { x: spans.0.value_at(share), y: y.span.value_at(0.5) });
    if let Some((column, _)) = extras.cursor.and_then(under) {
        (0..field.height.into())
            .for_each(|row| painter.put(field, (column, row), &Text::new("┊", Role::Faint)));
    }
    for stroke in [Stroke::Guide, Stroke::Line] {
        for &(series, _, role) in series.iter().rev().filter(|(series, ..)| series.stroke == stroke) {
            plot.curve(&series.points, role, stroke == Stroke::Guide);
        }
    }
    plot.paint(painter);
    for (place, &(one, sign, role)) in series.iter().enumerate().rev() {
        let in_sight: Vec<Point> =
            one.points.iter().copied().filter(|point| plot.cell(*point).is_some()).collect();
        let marked = match one.stroke {
            Stroke::Dots => &in_sight[..],
            // Each letter stands at another part of its curve, as curves often run together.
            Stroke::Line if is_lettered && !in_sight.is_empty() => std::slice::from_ref(
                &in_sight[(in_sight.len() - 1) * (2 * series.len() - place) / (2 * series.len())],
            ),
            _ => &[],
        };
        marked.iter().for_each(|point| plot.mark(painter, *point, sign, role));
    }
    extras.walk.iter().for_each(|walk| walk.draw(painter, &plot));
    for (mark, point) in chart.marks.iter().copied().chain(extras.best().map(|best| (Mark::Best, best))) {
        plot.mark(painter, point, look(mark).0, look(mark).1);
    }
    extras.walk.iter().for_each(|walk| walk.draw_walker(painter, &plot));
}
