//! The chart pane: one exhibit, with the sparklines under the first.

use super::walk::Walk;
use crate::text::figures::significant;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::chart::{self, Extras};
use super::geometry::{cells, rows};
use super::painter::{Painter, Text, padded};
use super::table;
use crate::store::theme::Role;
use crate::study::report::{Chart, Graphic};
use crate::text::pad;
use crate::tui::state::App;
use crate::tui::state::viewer::Viewer;

/// A chart keeps at least these rows from its sparklines.
const CHART_ROWS: usize = 7;

/// Any exhibit, inside a border that has been drawn.
pub fn content(painter: &mut Painter, inside: Rect, graphic: &Graphic, viewer: &Viewer, extras: &Extras) {
    match graphic {
        Graphic::Chart(chart) => chart::draw(painter, inside, chart, extras),
        Graphic::Table(rows) => table::draw(painter, padded(inside), rows, viewer),
        Graphic::Bars(bars) => table::draw_bars(painter, padded(inside), bars, viewer),
    }
}

/// Each ends with the range of its own axis.
fn sparklines(charts: &[Chart], width: usize) -> Vec<Text> {
    let ends = |chart: &Chart| {
        let [low, high] = [0.0, 1.0].map(|share| significant(chart.spans().0.value_at(share), 2));
        format!(" {low}–{high} {}", chart.x.unit).trim_end().to_owned()
    };
    let labels = charts.iter().map(|chart| chart.y.label.width()).max().unwrap_or(0).min(width / 2);
    let line = |chart: &Chart| {
        let (span, series, range) = (chart.spans().0, chart.series.first(), ends(chart));
        let bars = width.saturating_sub(labels + 1 + range.width());
        let height = |column: usize| series?.at(span.value_at((column as f64 + 0.5) / bars as f64));
        let values: Vec<f64> = (0..bars).map(|column| height(column).unwrap_or(f64::NAN)).collect();
        Text::new(pad(&chart.y.label, labels) + " ", Role::Faint)
            .then(Text::sparkline(&values, bars))
            .and(range, Role::Faint)
    };
    charts.iter().map(line).collect()
}

pub fn draw(painter: &mut Painter, area: Rect, app: &App, focused: bool) {
    let tab = app.tab();
    let (Some(report), Some(graphic)) = (tab.shown(), tab.graphic()) else {
        painter.pane(area, "Chart", Role::Text, focused);
        return;
    };
    let place = tab.viewer.place(tab.graphic_count());
    let inside = painter.pane(area, graphic.title(), Role::Text, focused);
    let room =
        if place == 0 && !app.zoomed { usize::from(inside.height).saturating_sub(CHART_ROWS) } else { 0 };
    let lines =
        sparklines(&report.sparklines[..room.min(report.sparklines.len())], padded(inside).width.into());
    let [main, foot] = rows(inside, [Fill(1), Length(cells(lines.len()))]);
    let is_walked = place == 0 && tab.job.is_some() && !tab.is_stale();
    let extras = Extras {
        walk: Walk::of(&tab.study.trace).filter(|_| is_walked),
        follows: app.zoomed,
        cursor: graphic.as_chart().filter(|_| app.zoomed && !is_walked).map(|chart| tab.viewer.cursor(chart)),
    };
    content(painter, main, &graphic, &tab.viewer, &extras);
    painter.lines(padded(foot), &lines);
    if tab.is_stale() {
        painter.restyle(inside, Role::Faint);
    }
    let remark = match graphic.as_chart() {
        _ if tab.is_stale() => "stale  ".to_owned(),
        Some(chart) if padded(inside).width < chart::WIDE => chart::key(chart, &extras),
        _ => String::new(),
    };
    painter.footer(area, &format!("{remark}c {}/{}", place + 1, tab.graphic_count()));
}
