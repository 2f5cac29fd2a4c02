//! The pane with the reliability or availability of the study, or of the item in view.

use ratatui::layout::Rect;

use super::chart::{self, Extras};
use super::painter::{Painter, Text, padded};
use crate::store::theme::Role;
use crate::study::report::Chart;
use crate::study::report::picture::EIGHTHS;
use crate::text::figures::{probability, short_figure, significant};
use crate::tui::state::tab::Tab;

/// The range of the x axis, named by its unit or else by its label.
pub fn reach(chart: &Chart) -> String {
    let [low, high] = [0.0, 1.0].map(|share| short_figure(chart.spans().0.value_at(share) * chart.x.factor));
    match chart.x.unit.as_str() {
        "" => format!("{} {low}–{high}", chart.x.label.to_lowercase()),
        unit => format!("{low}–{high} {unit}"),
    }
}

/// The first curve at the middle of so many columns.
pub fn sampled(chart: &Chart, columns: usize) -> Vec<f64> {
    let span = chart.spans().0;
    let height =
        |column: usize| chart.series.first()?.at(span.value_at((column as f64 + 0.5) / columns as f64));
    (0..columns).map(|column| height(column).unwrap_or(f64::NAN)).collect()
}

fn draw_bars(painter: &mut Painter, area: Rect, chart: &Chart, role: Role) {
    let heights = || chart.series.iter().take(1).flat_map(|series| &series.points).map(|point| point.y);
    let low = heights().fold(f64::INFINITY, f64::min);
    let high = heights().fold(low, f64::max);
    let rows = usize::from(area.height.saturating_sub(1));
    for (column, value) in
        sampled(chart, area.width.into()).into_iter().enumerate().filter(|(_, value)| value.is_finite())
    {
        let share = if high > low { (value - low) / (high - low) } else { 1.0 };
        let eighths = 1 + (share * (8 * rows).saturating_sub(2) as f64).round() as usize;
        for (level, row) in (0..rows).rev().take(eighths.div_ceil(8)).enumerate() {
            painter.put(area, (column, row), &Text::new(EIGHTHS[(eighths - 8 * level).min(8) - 1], role));
        }
    }
    let figure = |value: f64| {
        if (0.99..1.0).contains(&value) { probability(value, 1.0 - value) } else { significant(value, 2) }
    };
    let range = if high > low { format!("{} to {}", figure(low), figure(high)) } else { figure(low) };
    painter.put(
        area,
        (0, rows),
        &Text::new(if low.is_finite() { range } else { String::new() }, Role::Faint),
    );
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool, zoomed: bool) {
    let Some(curve) = tab.curve() else {
        let inside = padded(painter.pane(area, "Reliability", Role::Text, focused));
        let why = if tab.study.report().is_some() {
            "This study gives no curve of it."
        } else {
            "It comes with the first answer."
        };
        return painter.lines(inside, &Text::wrapped(why, Role::Faint, inside.width));
    };
    let inside = painter.pane(area, &curve.title, Role::Text, focused);
    if zoomed {
        return chart::draw(painter, inside, &curve, &Extras::default());
    }
    draw_bars(painter, padded(inside), &curve, if tab.is_stale() { Role::Faint } else { Role::Curve });
    painter.footer(area, &reach(&curve));
}
