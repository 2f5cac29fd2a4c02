//! A fit, sweep, tornado or verification.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::chart::Extras;
use super::layout::{cells, rows};
use super::painter::{Painter, Text, padded};
use super::{answer, exhibit};
use crate::store::theme::Role;
use crate::study::exhibit::Exhibit;
use crate::tui::state::dialog::Sheet;
use crate::tui::state::viewer::Viewer;

/// The rows that a chart needs before a table may stand under it.
const CHART_ROWS: u16 = 9;

pub fn draw(painter: &mut Painter, body: Rect, sheet: &Sheet) {
    let width = body.width.saturating_sub(4);
    let (title, role, mut lines) = match (sheet.fault(), sheet.report()) {
        (Some(fault), _) => ("No result", Role::Bad, Text::wrapped(&fault.to_string(), Role::Warning, width)),
        (None, Some(report)) if !report.headline.is_empty() => {
            (report.headline.as_str(), Role::Accent, answer::sentences(report, width))
        }
        _ => (sheet.title, Role::Text, Vec::new()),
    };
    lines.extend(sheet.job.as_ref().map(|job| {
        let share = job.progress.as_ref().map_or(0.0, |(_, share)| *share);
        Text::progress(share, width.into())
    }));
    painter.clear(body);
    let [top, rest] = rows(body, [Length(cells(lines.len()).clamp(1, body.height / 2) + 2), Fill(1)]);
    let inside = painter.pane(top, title, role, false);
    painter.lines(padded(inside), &lines);

    let marked = |exhibit: &Exhibit| match exhibit {
        Exhibit::Table(table) if !sheet.fits().is_empty() => {
            Some(Exhibit::Table(table.clone().highlighting(Some(sheet.choice))))
        }
        _ => None,
    };
    let mut show = |area: Rect, exhibit: &Exhibit, viewer: &Viewer, extras: &Extras| {
        let inside = painter.pane(area, exhibit.title(), Role::Text, false);
        exhibit::content(painter, inside, marked(exhibit).as_ref().unwrap_or(exhibit), viewer, extras);
    };
    let (count, Some(shown)) = (sheet.exhibits().len(), sheet.exhibit()) else { return };
    match sheet.exhibits() {
        [Exhibit::Chart(_), second @ Exhibit::Table(table)]
            if sheet.viewer.shown == 0
                && cells(table.rows.len() + 3) <= rest.height.saturating_sub(CHART_ROWS) =>
        {
            let [upper, lower] = rows(rest, [Fill(1), Length(cells(table.rows.len() + 3))]);
            show(upper, shown, &sheet.viewer, &Extras::default());
            show(lower, second, &Viewer::default(), &Extras::default());
        }
        _ => show(
            rest,
            shown,
            &sheet.viewer,
            &Extras { cursor: shown.as_chart().map(|chart| sheet.viewer.cursor(chart)), ..Extras::default() },
        ),
    }
    if count > 1 {
        painter.footer(rest, &format!("c {}/{count}", sheet.viewer.place(count) + 1));
    }
}
