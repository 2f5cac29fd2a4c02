//! The top of a table, with what each column stands for.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::{self, cells, rows};
use super::painter::{Painter, Text, padded};
use crate::life::history::EventKind;
use crate::life::records::Hint;
use crate::store::theme::Role;
use crate::text::figures::short_count;
use crate::text::table::ColumnUse;
use crate::text::{Words, pad, window};
use crate::tui::commands::{self, Command, Context, Key};
use crate::tui::state::columns::Columns;

const WIDEST: usize = 24;
/// The width of the pane of order types.
const TYPES: u16 = 34;

/// Each hint with its key, under the name that messages give it.
fn hints(columns: &Columns, width: u16) -> Vec<Text> {
    let is_of_records = columns.source.kind.is_none();
    let hint = |(key, command): &(Key, Command)| {
        let Key::Char(key) = key else { return None };
        let Command::Hint(hint) = command else { return None };
        (is_of_records || matches!(hint, Hint::Unit | Hint::Sheet)).then_some(())?;
        Some(
            Text::new(*key, Role::Accent)
                .and(format!(" --{} ", hint.word()), Role::Faint)
                .and(columns.source.hints.typed(*hint), Role::Text),
        )
    };
    let others = [(", .", " --decimal"), ("f s", " --one-means")]
        .map(|(keys, name)| Text::new(keys, Role::Accent).and(name, Role::Faint));
    Text::flow(
        commands::of(Context::Columns)
            .flat_map(|binding| binding.keys)
            .filter_map(hint)
            .chain(others.into_iter().take(1 + usize::from(is_of_records))),
        width,
    )
}

fn draw_types(painter: &mut Painter, area: Rect, columns: &Columns) {
    let types = &columns.preview.types;
    if types.is_empty() {
        return;
    }
    let inside =
        padded(painter.pane(area, "Order types; space ticks", Role::Text, columns.order_type.is_some()));
    let first = window(columns.order_type.unwrap_or(0), types.len(), inside.height.into());
    for (place, own) in types.iter().enumerate().skip(first) {
        let (words, role) = match columns.meaning(&own.name) {
            EventKind::Failure => ("[×] failure", Role::Bad),
            EventKind::Renewal => ("[○] renewal", Role::Good),
            EventKind::Other => ("[ ] ignored", Role::Faint),
        };
        let name = Text::new(
            pad(&own.name, 12),
            if columns.order_type == Some(place) { Role::Selection } else { Role::Text },
        );
        painter.put(
            inside,
            (0, place - first),
            &name.and(format!(" {:>5} ", short_count(own.rows)), Role::Faint).and(words, role),
        );
    }
    painter.more(inside, first, types.len());
}

pub fn draw(painter: &mut Painter, body: Rect, columns: &Columns) {
    let width = body.width.saturating_sub(4);
    let preview = &columns.preview.table;
    let kind = columns.source.kind.map_or("failure records".to_owned(), |kind| {
        format!("the list of a study: {}", kind.title.to_lowercase())
    });
    let read_as = format!("Read as {kind}");
    let (title, role, words) = match &columns.fault {
        _ if columns.order_type.is_some() && columns.preview.needs_types => (
            "Which orders are failures?",
            Role::Text,
            "Tick each order type that is a failure, and twice each that is a planned replacement. Then press enter. The session remembers this for the next export.",
        ),
        Some(fault) => (
            if columns.source.kind.is_some() { "No study yet" } else { "No fit yet" },
            Role::Warning,
            fault.as_str(),
        ),
        None => (
            read_as.as_str(),
            Role::Text,
            "Each column's role and unit stand above it. Change any that is wrong, then press enter.",
        ),
    };
    let words: Vec<_> = words.lines().flat_map(|line| Text::wrapped(line, role, width)).collect();
    let hints = hints(columns, width);
    let [top, middle, foot] = rows(
        body,
        [Length(cells(words.len()).min(body.height / 3) + 2), Fill(1), Length(cells(hints.len() + 2))],
    );
    let inside = painter.pane(top, title, role, false);
    painter.lines(padded(inside), &words);
    let inside = painter.pane(foot, "What the file leaves open", Role::Text, false);
    painter.lines(padded(inside), &hints);

    let types = if columns.preview.types.is_empty() { 0 } else { TYPES };
    let [left, middle] = geometry::columns(middle, [Length(types), Fill(1)]);
    draw_types(painter, left, columns);
    let table = padded(painter.pane(middle, "Columns", Role::Text, columns.order_type.is_none()));
    let texts = |column: usize| {
        let ColumnUse { role, unit } = &preview.uses[column];
        let own = match role {
            _ if column == columns.selected => Role::Selection,
            Some(_) => Role::Good,
            None => Role::Faint,
        };
        let cell = if role.is_some() { Role::Text } else { Role::Faint };
        let head = [
            (role.as_deref().unwrap_or("unused"), own),
            (unit.as_str(), if unit == "?" { Role::Warning } else { Role::Good }),
            (preview.headings[column].as_str(), Role::Accent),
        ];
        head.into_iter()
            .chain(preview.rows.iter().map(|row| (row[column].as_str(), cell)))
            .collect::<Vec<_>>()
    };
    let widths: Vec<usize> = (0..preview.uses.len())
        .map(|column| texts(column).iter().map(|(text, _)| text.width()).max().unwrap_or(0).clamp(6, WIDEST))
        .collect();
    let reach = |start: usize| widths[start..=columns.selected].iter().map(|width| width + 2).sum::<usize>();
    let start =
        (0..columns.selected).find(|&start| reach(start) <= table.width.into()).unwrap_or(columns.selected);
    let mut left = 0;
    for (column, &width) in widths.iter().enumerate().skip(start) {
        texts(column).into_iter().enumerate().for_each(|(row, (text, role))| {
            painter.put(table, (left, row), &Text::new(pad(text, width), role))
        });
        left += width + 2;
    }
}
