//! The parameter form.

use std::ops::Range;
use unicode_width::UnicodeWidthStr;

use ratatui::layout::Rect;

use super::geometry::cells;
use super::painter::{Painter, Text, below, padded};
use crate::store::theme::Role;
use crate::study::document::Inputs;
use crate::study::schema::field::Field;
use crate::text::{clip, pad, window};
use crate::tui::state::App;
use crate::tui::state::form::{self, Row, Subject};

const HELP_ROWS: u16 = 5;
/// A zoomed form has each field's help beside it.
const WIDEST_ROW: u16 = 38;

/// The places of the rows that fit above the help.
pub fn rows_shown(inside: Rect, rows: &[Row], selected: &str) -> Range<usize> {
    let room =
        usize::from(inside.height.saturating_sub(if inside.width > WIDEST_ROW { 3 } else { HELP_ROWS }));
    let first = window(form::place(rows, selected), rows.len(), room);
    first..rows.len().min(first + room)
}

/// A value with its unit; faint where it is not set.
pub fn value(inputs: &Inputs, field: &Field, key: &str) -> (String, Role) {
    let typed = inputs.typed(key).unwrap_or("-");

    (field.with_unit(typed), if inputs.has(key) { Role::Text } else { Role::Faint })
}

/// Why the selected value was refused, or else what it means.
pub fn guidance(app: &App, width: u16) -> Vec<Text> {
    let Some((key, subject)) = app.selection() else { return Vec::new() };
    match (&app.refusal, subject) {
        (Some(cause), _) => {
            let kept = app.tab().study.draft.inputs.typed(&key).filter(|_| app.editor.is_some());
            let kept = kept.map_or(String::new(), |typed| format!("Kept {}.", clip(typed, 20)));
            [Text::wrapped(cause, Role::Bad, width), Text::wrapped(&kept, Role::Text, width)].concat()
        }
        (None, Subject::Field(field)) if app.editor.is_some() => {
            Text::wrapped(&format!("Type {}.", field.value_type.expectation()), Role::Faint, width)
        }
        (None, Subject::Field(Field { help, .. })) => Text::wrapped(help, Role::Faint, width),
        (None, Subject::List(list)) => Text::wrapped(list.help, Role::Faint, width),
    }
}

pub fn draw(painter: &mut Painter, area: Rect, app: &App, focused: bool) {
    let (inputs, inside) =
        (&app.tab().study.draft.inputs, painter.pane(area, "Parameters", Role::Text, focused));
    let rows = form::rows(inputs);
    let (selected, shown) =
        (form::place(&rows, &app.tab().field), rows_shown(inside, &rows, &app.tab().field));
    let width = usize::from(inside.width.min(WIDEST_ROW));
    for (line, place) in shown.clone().enumerate() {
        let Row { key, subject } = &rows[place];
        let (label, (value, role), help) = match subject {
            Subject::Field(field) => (field.label_for(key), value(inputs, field, key), field.help),
            Subject::List(list) => {
                (list.label.to_owned(), (format!("{} ▸", inputs.items(key).len()), Role::Text), list.help)
            }
        };
        let value = clip(&value, width.saturating_sub(label.width().min(width / 2 - 1) + 2));
        let label = format!(
            "{}{} ",
            if place == selected { '▸' } else { ' ' },
            pad(&label, width.saturating_sub(value.width() + 2))
        );
        let editor = app.editor.as_ref().filter(|editor| editor.key == *key);
        let [label_role, role] = if place == selected && focused && editor.is_none() {
            [Role::Selection; 2]
        } else {
            [Role::Text, role]
        };
        let start = cells((label.trim_end().width() + 1).min(width / 2 + 3));
        painter.put(
            inside,
            (0, line),
            &Text::new(label, label_role).and(value, role).and(format!("  {help}"), Role::Faint),
        );
        if let Some(editor) = editor {
            let row = below(inside, line);
            painter.typing(
                Rect { x: row.x + start, width: row.width.saturating_sub(start), ..row },
                &editor.line,
            );
        }
    }
    painter.more(Rect { height: cells(shown.len()), ..inside }, shown.start, rows.len());
    if app.dialogs.is_empty() {
        // A long refusal takes rows from the form, but never the selected one.
        let lines = guidance(app, padded(inside).width);
        let top = (shown.len() + 1)
            .min(usize::from(inside.height).saturating_sub(lines.len()))
            .max(selected - shown.start + 1);
        painter.clear(below(inside, top));
        painter.lines(padded(below(inside, top)), &lines);
    }
}
