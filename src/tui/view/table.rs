//! Tables and bars.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::painter::{Painter, Text, below};
use crate::store::theme::Role;
use crate::study::report::picture::shade;
use crate::study::report::{Bar, Bars, Table};
use crate::text::{pad, window};
use crate::tui::state::viewer::Viewer;

/// Columns are lined up over this many rows at a time, which keeps a long table quick.
const PAGE: usize = 256;

/// The header and the rows, leaving out `skipped` columns after the first.
pub fn texts(table: &Table, skipped: usize) -> Vec<Text> {
    let numbers = table.rows.iter().filter(|_| table.shaded).flat_map(|row| row.iter().skip(1));
    let mut ranked: Vec<f64> = numbers.filter_map(|cell| cell.number()).collect();
    ranked.sort_by(f64::total_cmp);
    ranked.dedup();
    let line = |(row, cells): (usize, Vec<String>)| {
        let role = match row.checked_sub(1) {
            None => Role::Faint,
            place if place == table.highlight => Role::Selection,
            _ => Role::Text,
        };
        let kept = cells.into_iter().enumerate().filter(|(column, _)| *column == 0 || *column > skipped);
        kept.fold(Text::default(), |text, (column, cell)| {
            let number = row.checked_sub(1).and_then(|row| table.rows[row].get(column)?.number());
            let rank = number.map(|x| {
                ranked.partition_point(|other| *other < x) as f64 / (ranked.len().max(2) - 1) as f64
            });
            match column {
                0 => text,
                _ if table.shaded => {
                    text.and(format!(" {} ", rank.map_or(' ', shade).to_string().repeat(2)), Role::Curve)
                }
                _ => text.and("  ", role),
            }
            .and(cell, role)
        })
    };
    table.lines().into_iter().enumerate().map(line).collect()
}

pub fn draw(painter: &mut Painter, area: Rect, table: &Table, viewer: &Viewer) {
    let body = below(area, 1);
    let total = table.rows.len();
    let room = usize::from(body.height);
    let first =
        viewer.rows.first(window(table.highlight.unwrap_or(0), total, room), total.saturating_sub(room));
    let start = first / PAGE * PAGE;
    let page = Table {
        title: String::new(),
        columns: table.columns.clone(),
        rows: table.rows.iter().skip(start).take(PAGE + room).cloned().collect(),
        highlight: table.highlight.and_then(|row| row.checked_sub(start)),
        shaded: table.shaded,
        notation: table.notation,
    };
    let lines = texts(&page, viewer.columns.first(0, table.columns.len().saturating_sub(2)));
    painter.lines(area, &lines[..1]);
    painter.lines(body, &lines[1 + first - start..]);
    painter.more(body, first, total);
}

/// Around a centre, the light part is the input moved down and the dark part up.
fn stroke(bars: &Bars, bar: &Bar, width: usize) -> Text {
    let span = bars.span();
    let column =
        |value: f64| (span.share(value).clamp(0.0, 1.0) * width.saturating_sub(1) as f64).round() as usize;
    let centre = column(bars.centre.unwrap_or(bar.from));
    let covers =
        |place: usize, end: f64| (centre.min(column(end))..=centre.max(column(end))).contains(&place);
    (0..width).fold(Text::default(), |text, place| match place {
        _ if bars.centre.is_some() && place == centre => text.and("│", Role::Text),
        _ if covers(place, bar.to) && bar.to != bar.from => text.and("█", Role::Curve),
        _ if covers(place, bar.from) => text.and("░", Role::SecondCurve),
        _ => text.and(" ", Role::Text),
    })
}

pub fn draw_bars(painter: &mut Painter, area: Rect, bars: &Bars, viewer: &Viewer) {
    let width = usize::from(area.width);
    let widest = |of: fn(&Bar) -> &String| bars.bars.iter().map(|bar| of(bar).width()).max().unwrap_or(0);
    let labels = widest(|bar| &bar.label).min(width / 2);
    let notes = widest(|bar| &bar.note);
    let lines = |bar: &Bar| {
        let label = Text::new(pad(&bar.label, labels) + " ", Role::Text);
        match width.saturating_sub(labels + notes + 2) {
            ..10 => vec![label.and(&bar.note, Role::Faint), stroke(bars, bar, width)],
            room => vec![label.then(stroke(bars, bar, room)).and(format!(" {}", bar.note), Role::Faint)],
        }
    };
    let mut legend = Text::new(bars.axis.title(), Role::Faint);
    if bars.centre.is_some() {
        legend = legend
            .and("  ░", Role::SecondCurve)
            .and(" input down  ", Role::Faint)
            .and("█", Role::Curve)
            .and(" input up", Role::Faint);
    }
    painter.put(area, (0, 0), &legend);
    painter.scrolled(below(area, 1), &bars.bars.iter().flat_map(lines).collect::<Vec<_>>(), &viewer.rows, 0);
}
