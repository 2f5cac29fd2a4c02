//! The table in which a study's list is edited, under the answer.

use crate::study::common::name_of;
use crate::study::schema::keys::Naming;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::{cells, rows};
use super::painter::{Painter, Text, below, padded};
use super::{answer, form};
use crate::store::theme::Role;
use crate::text::{clip, pad, window};
use crate::tui::state::App;
use crate::tui::state::grid::{Column, Grid, Place};

/// Where the columns do not all fit.
const WIDEST_CELL: usize = 22;
const NARROWEST_EDITOR: usize = 12;

pub fn draw(painter: &mut Painter, body: Rect, app: &App, grid: &Grid) {
    let draft = &app.tab().study.draft;
    let [top, area] = rows(body, [Length(4), Fill(1)]);
    answer::draw(painter, top, app.tab(), false);
    let inside = padded(painter.pane(area, grid.list.label, Role::Text, true));
    let [table, help] = rows(inside, [Fill(1), Length(2)]);
    let sheet = app.tab().sheet(grid);
    let notation = app.own_notation();
    let places = &sheet.places;
    if places.is_empty() {
        return painter.lines(
            inside,
            &Text::wrapped(
                &format!("{} There are none yet; ^A adds one.", grid.list.help),
                Role::Text,
                inside.width,
            ),
        );
    }
    let room = usize::from(table.height.saturating_sub(2));
    let first = window(grid.row, places.len(), room);
    let shown = &places[first..places.len().min(first + room)];
    // A column's heading and cells, each with its role.
    let texts = |column: &Column| -> Vec<(String, Role)> {
        let cell = |place: &Place| {
            column
                .key(draft, place)
                .map_or((String::new(), Role::Text), |key| form::value(app, column.field, &key, notation))
        };
        [(column.field.label_for(&column.pattern), Role::Faint)]
            .into_iter()
            .chain(shown.iter().map(cell))
            .collect()
    };
    let columns: Vec<_> = sheet.columns.iter().map(texts).collect();
    let width = |(place, column): (usize, &Vec<(String, Role)>)| {
        let least = if place == grid.column && app.editor.is_some() { NARROWEST_EDITOR } else { 0 };
        column.iter().map(|(text, _)| text.width()).max().unwrap_or(0).max(least)
    };
    let mut widths: Vec<usize> = columns.iter().enumerate().map(width).collect();
    let is_named = draft.kind.schema.naming(grid.list.key) == Some(Naming::Named);
    let title = |place: &Place| {
        if is_named { clip(name_of(&place.items[0]), WIDEST_CELL) } else { place.number.to_string() }
    };
    let numbers = shown.iter().chain(places.last()).map(|place| title(place).width()).max().unwrap_or(0) + 1;
    let fits = |widest: &usize| {
        numbers + widths.iter().map(|width| width.min(widest) + 2).sum::<usize>() <= table.width.into()
    };
    let widest = (WIDEST_CELL..table.width.into()).rev().find(fits).unwrap_or(WIDEST_CELL);
    widths.iter_mut().for_each(|width| *width = widest.min(*width));
    let reach =
        |start: usize| widths.iter().take(grid.column + 1).skip(start).map(|width| width + 2).sum::<usize>();
    let start =
        (0..grid.column).find(|&start| numbers + reach(start) <= table.width.into()).unwrap_or(grid.column);
    for (row, place) in shown.iter().enumerate().filter(|(row, place)| place.continued == 0 || *row == 0) {
        painter.put(
            table,
            (0, row + 1),
            &Text::new(title(place), if is_named { Role::Text } else { Role::Faint }),
        );
    }
    let mut left = numbers + 1;
    for (place, (column, &width)) in columns.iter().zip(&widths).enumerate().skip(start) {
        for (row, (text, role)) in column.iter().enumerate() {
            let is_selected = place == grid.column && row + first == grid.row + 1;
            painter.put(
                table,
                (left, row),
                &Text::new(pad(text, width), if is_selected { Role::Selection } else { *role }),
            );
            if let Some(editor) = app.editor.as_ref().filter(|_| is_selected) {
                let cell =
                    Rect { x: table.x.saturating_add(cells(left)), width: cells(width), ..below(table, row) };
                painter.typing(cell.intersection(table), &editor.line);
            }
        }
        left += width + 2;
    }
    painter.more(Rect { height: cells(shown.len()), ..below(table, 1) }, first, places.len());
    painter.lines(help, &form::guidance(app, help.width));
    painter.footer(
        area,
        &format!("row {}/{}, column {}/{}", grid.row + 1, places.len(), grid.column + 1, columns.len()),
    );
}
