//! The chart pane: one graphic, with the further sparklines under the first.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::chart::{self, Extras};
use super::geometry::{cells, rows};
use super::painter::{Painter, Text, padded};
use super::walk::Walk;
use super::{curve, table};
use crate::store::theme::Role;
use crate::study::report::{Chart, Graphic};

use crate::text::pad;
use crate::tui::state::App;
use crate::tui::state::viewer::Viewer;

/// A chart keeps at least these rows from its sparklines.
const CHART_ROWS: usize = 7;
const FEWEST_BARS: usize = 7;

/// Any graphic, inside a border that has been drawn.
pub fn content(painter: &mut Painter, inside: Rect, graphic: &Graphic, viewer: &Viewer, extras: &Extras) {
    match graphic {
        Graphic::Chart(chart) => chart::draw(painter, inside, chart, extras),
        Graphic::Table(rows) => table::draw(painter, padded(inside), rows, viewer),
        Graphic::Bars(bars) => table::draw_bars(painter, padded(inside), bars, viewer),
    }
}

/// Each ends with the range of its own axis. Where that leaves it too few bars, the range is left
/// with the label, and the bars take a row of their own.
fn sparklines(charts: &[Chart], width: usize) -> Vec<Vec<Text>> {
    let ends = |chart: &Chart| format!(" {}", curve::reach(chart));
    let labels = charts.iter().map(|chart| chart.y.label.width()).max().unwrap_or(0).min(width / 2);
    let ranges = charts.iter().map(|chart| ends(chart).width()).max().unwrap_or(0);
    let lines = |chart: &Chart| {
        let room = width.saturating_sub(labels + 1 + ranges);
        let bars = if room < FEWEST_BARS { width } else { room };
        let values = curve::sampled(chart, bars);
        let label = Text::new(pad(&chart.y.label, labels) + " ", Role::Faint);
        let line = Text::sparkline(&values, bars);
        if room < FEWEST_BARS {
            vec![Text::new(format!("{},{}", chart.y.label, ends(chart)), Role::Faint), line]
        } else {
            vec![label.then(line).and(ends(chart), Role::Faint)]
        }
    };
    charts.iter().map(lines).collect()
}

pub fn draw(painter: &mut Painter, area: Rect, app: &App, focused: bool) {
    let tab = app.tab();

    let Some(report) = tab.shown() else {
        painter.pane(area, "Chart", Role::Text, focused);
        return;
    };
    let Some(graphic) = tab.graphic() else {
        painter.pane(area, "Chart", Role::Text, focused);
        return;
    };
    let place = tab.viewer.place(tab.graphic_count());
    let inside = painter.pane(area, graphic.title(), Role::Text, focused);
    // A legend of several curves needs the rows more.
    let curves = graphic.as_chart().map_or(0, |chart| chart.series.len());
    let room = if place == 0 && !app.zoomed {
        usize::from(inside.height).saturating_sub(CHART_ROWS + curves / 2 + curves / 4)
    } else {
        0
    };
    let mut lines = Vec::new();
    for own in sparklines(report.sparklines.get(1..).unwrap_or_default(), padded(inside).width.into()) {
        if lines.len() + own.len() <= room {
            lines.extend(own);
        }
    }
    let [main, foot] = rows(inside, [Fill(1), Length(cells(lines.len()))]);
    let is_walked = place == 0 && tab.job.is_some() && !tab.is_stale();
    let extras = Extras {
        walk: Walk::of(&tab.study.trace).filter(|_| is_walked),
        follows: app.zoomed,
        has_key: false,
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
