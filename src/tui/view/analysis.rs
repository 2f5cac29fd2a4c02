//! A fit, sweep, tornado or verification.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::chart::Extras;
use super::geometry::{cells, columns, rows};
use super::painter::{Painter, Text, padded};
use super::{answer, graphic, table};
use crate::store::theme::Role;
use crate::study::analysis::fitting::RANKING;
use crate::study::report::{Graphic, Table};
use crate::tui::state::dialog::{Analysis, RACE};
use crate::tui::state::viewer::Viewer;

/// The rows that a chart needs before a table may stand under it.
const CHART_ROWS: u16 = 9;

pub fn draw(painter: &mut Painter, body: Rect, analysis: &Analysis) {
    let width = body.width.saturating_sub(4);
    let (title, role, mut lines) = match (analysis.fault(), analysis.report()) {
        (Some(fault), _) => ("No result", Role::Bad, Text::wrapped(&fault.to_string(), Role::Warning, width)),
        (None, Some(report)) if !report.headline.is_empty() => {
            (report.headline.as_str(), Role::Good, answer::sentences(report, width))
        }
        _ => (analysis.title, Role::Text, Vec::new()),
    };
    lines.extend(analysis.job.as_ref().map(|job| {
        let share = job.progress.as_ref().map_or(0.0, |(_, share)| *share);
        Text::progress(share, width.into())
    }));
    painter.clear(body);
    let [top, rest] = rows(body, [Length(cells(lines.len()).clamp(1, body.height / 3) + 2), Fill(1)]);
    let inside = painter.pane(top, title, role, false);
    painter.lines(padded(inside), &lines);

    let marked = |graphic: &Graphic| match graphic {
        Graphic::Table(table) if table.columns[0] == "Life" && !analysis.fits().is_empty() => {
            Some(Graphic::Table(table.clone().highlighting(Some(analysis.choice))))
        }
        Graphic::Table(table) if analysis.ranking().is_some() && table.title == RANKING => {
            Some(Graphic::Table(table.clone().highlighting(Some(analysis.asset))))
        }
        _ => None,
    };
    let mut show = |area: Rect, graphic: &Graphic, viewer: &Viewer, extras: &Extras| {
        let inside = painter.pane(area, graphic.title(), Role::Text, false);
        graphic::content(painter, inside, marked(graphic).as_ref().unwrap_or(graphic), viewer, extras);
    };

    let count = analysis.graphics().len();
    let Some(shown) = analysis.graphic() else { return };
    match analysis.graphics() {
        [Graphic::Chart(_), second @ Graphic::Table(table)]
            if analysis.title == RACE && analysis.viewer.shown == 0 =>
        {
            let [upper, lower] =
                rows(rest, [Fill(1), Length(cells(table.rows.len() + 3).min(rest.height.div_ceil(2)))]);
            show(upper, shown, &analysis.viewer, &Extras { has_key: true, ..Extras::default() });
            show(lower, second, &Viewer::default(), &Extras::default());
        }
        [Graphic::Chart(_), second @ Graphic::Table(table), ..]
            if analysis.viewer.shown == 0
                && cells(table.rows.len() + 3) <= rest.height.saturating_sub(CHART_ROWS) =>
        {
            let [upper, lower] = rows(rest, [Fill(1), Length(cells(table.rows.len() + 3))]);
            show(upper, shown, &analysis.viewer, &Extras::default());
            show(lower, second, &Viewer::default(), &Extras::default());
        }
        [Graphic::Table(table), second @ Graphic::Chart(_), ..]
            if analysis.viewer.shown == 0 && table.rows.len() == 1 =>
        {
            let [upper, lower] = rows(rest, [Length(4), Fill(1)]);
            show(upper, shown, &analysis.viewer, &Extras::default());
            show(lower, second, &Viewer::default(), &Extras::default());
        }
        [Graphic::Table(table), second @ Graphic::Chart(_), ..]
            if analysis.viewer.shown == 0 && is_beside(table, rest) =>
        {
            let [left, right] = columns(rest, [Length(table_width(table)), Fill(1)]);
            show(left, shown, &analysis.viewer, &Extras::default());
            show(right, second, &Viewer::default(), &Extras::default());
        }
        _ => show(
            rest,
            shown,
            &analysis.viewer,
            &Extras {
                cursor: shown.as_chart().map(|chart| analysis.viewer.cursor(chart)),
                ..Extras::default()
            },
        ),
    }
    if count > 1 {
        painter.footer(rest, &format!("c {}/{count}", analysis.viewer.place(count) + 1));
    }
}

fn table_width(table: &Table) -> u16 {
    let first = Table {
        rows: table.rows.iter().take(200).cloned().collect(),
        columns: table.columns.clone(),
        notation: table.notation,
        ..Table::default()
    };
    cells(table::texts(&first, 0).iter().map(Text::width).max().unwrap_or(0) + 4)
}

/// Whether a chart has room beside it.
fn is_beside(table: &Table, area: Rect) -> bool {
    table_width(table) + 40 <= area.width
}
