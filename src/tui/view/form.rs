//! The parameter form.

use crate::study::schema::keys;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::store::theme::Role;
use crate::study::schema::field::{Field, FieldSection};
use crate::study::schema::shown;
use crate::text::notation::Notation;
use crate::text::{clip, pad, window};
use crate::tui::state::App;
use crate::tui::state::form::{self, Row, Subject};
use crate::tui::state::tab::Tab;
use crate::tui::view::geometry::cells;
use crate::tui::view::painter::{Painter, Text, below, padded};

const HELP_ROWS: u16 = 4;
/// A zoomed form has each field's help beside it.
const WIDEST_ROW: u16 = 38;
/// Before a value that the user has not set yet.
const STARTER: char = '?';

#[derive(Clone, Copy)]
pub enum Line {
    Gap,
    Heading(FieldSection),
    Row(usize),
}

/// The form's lines that fit above the help.
pub struct Page {
    shown: Vec<Line>,
    /// Of those that scroll: the first that is shown, how many are, and how many there are.
    first: usize,
    scrolled: usize,
    total: usize,
    /// Among those shown.
    selected: usize,
}

impl Page {
    /// While a search runs, its settings stay in view under the rest.
    pub fn of(inside: Rect, rows: &[Row], tab: &Tab) -> Self {
        let room =
            usize::from(inside.height.saturating_sub(if inside.width > WIDEST_ROW { 3 } else { HELP_ROWS }));
        let sections = rows.chunk_by(|a, b| a.section == b.section).count();
        let mut lines = Vec::new();
        let has_gaps = rows.len() + 2 * sections <= room + 1;
        for (place, row) in rows.iter().enumerate() {
            if place == 0 || rows[place - 1].section != row.section {
                lines.extend(
                    (has_gaps && place > 0)
                        .then_some(Line::Gap)
                        .into_iter()
                        .chain(row.section.map(Line::Heading)),
                );
            }
            lines.push(Line::Row(place));
        }
        let place = form::place(rows, &tab.field);
        let is_selected = |line: &Line| matches!(line, Line::Row(own) if *own == place);
        let is_search = |line: &mut Line| match *line {
            Line::Heading(section) => section == FieldSection::Search,
            Line::Row(own) => rows[own].section == Some(FieldSection::Search),
            Line::Gap => false,
        };
        let is_crowded = tab.is_searching() && lines.len() > room;
        let pinned: Vec<Line> = lines
            .extract_if(.., is_search)
            .take(if is_crowded { room.saturating_sub(2) } else { 0 })
            .collect();
        let scrolled = (room - pinned.len()).min(lines.len());
        let first = window(lines.iter().position(is_selected).unwrap_or(0), lines.len(), scrolled);
        let shown: Vec<Line> = lines.iter().skip(first).take(scrolled).chain(&pinned).copied().collect();
        Self {
            selected: shown.iter().position(is_selected).unwrap_or(0),
            shown,
            first,
            scrolled,
            total: lines.len(),
        }
    }

    pub fn shown(&self) -> &[Line] {
        &self.shown
    }
}

/// A value with its unit: faint where it is not set, and marked where it is a starter or at fault.
pub fn value(app: &App, field: &Field, key: &str, notation: Notation) -> (String, Role) {
    let inputs = &app.tab().study.draft.inputs;
    let shown = app.shown_value(field, key, notation).unwrap_or("-".to_owned());
    match app.tab().fault() {
        Some((faulty, _)) if faulty == key => (format!("! {shown}"), Role::Bad),
        _ if inputs.is_starter(key) => (format!("{STARTER} {shown}"), Role::Warning),
        _ => (shown, if inputs.has(key) { Role::Text } else { Role::Faint }),
    }
}

/// Why the selected value was refused or is at fault, or else what it means.
pub fn guidance(app: &App, width: u16) -> Vec<Text> {
    let Some((key, subject)) = app.selection() else { return Vec::new() };
    let inputs = &app.tab().study.draft.inputs;
    let faint = |text: &str| Text::wrapped(text, Role::Faint, width);
    let fault = app.tab().fault().filter(|(faulty, _)| *faulty == key && app.editor.is_none());
    match (&app.refusal, fault, subject) {
        (Some(cause), ..) => {
            let kept = inputs.typed(&key).filter(|_| app.editor.is_some());
            let kept = kept.map_or(String::new(), |typed| format!("Kept {}.", clip(typed, 20)));
            [Text::wrapped(cause, Role::Bad, width), Text::wrapped(&kept, Role::Text, width)].concat()
        }
        (_, Some((_, cause)), _) => Text::wrapped(cause, Role::Bad, width),
        (.., Subject::Field(field)) if app.editor.is_some() => {
            let unit = shown::unit(field.value_type, inputs.typed(&key), app.own_notation());
            let wanted = if unit.is_empty() {
                format!("Type {}.", field.value_type.range_in_words())
            } else {
                format!("In {unit}, or with another unit.")
            };
            [faint(field.help), Text::wrapped(&wanted, Role::Text, width)].concat()
        }
        (.., Subject::Field(field)) if inputs.is_starter(&key) => {
            [Text::wrapped(&format!("{STARTER} A starter value."), Role::Warning, width), faint(field.help)]
                .concat()
        }
        (.., Subject::Field(Field { help, .. })) => faint(help),
        (.., Subject::List(list)) => faint(list.help),
        (.., Subject::Fold(_)) => faint("Enter shows or hides the fields that are seldom needed."),
    }
}

fn draw_row(
    painter: &mut Painter,
    area: Rect,
    app: &App,
    Row { key, subject, .. }: &Row,
    notation: Notation,
    selection: Option<bool>,
) {
    let width = usize::from(area.width.min(WIDEST_ROW));
    let (label, (value, role), help) = match subject {
        Subject::Field(field) => (field.label_for(key), value(app, field, key, notation), field.help),
        Subject::List(list) => (
            list.label.to_owned(),
            (format!("{} ▸", app.tab().study.draft.inputs.items(key).len()), Role::Text),
            list.help,
        ),
        Subject::Fold(0) => ("▹ fewer".to_owned(), (String::new(), Role::Text), ""),
        Subject::Fold(rare) => (format!("▹ {rare} more"), (String::new(), Role::Text), ""),
    };
    let value = clip(&value, width.saturating_sub(label.width().min(width / 2 - 1) + 2));
    let label = format!(
        "{}{} ",
        if selection.is_some() { '▸' } else { ' ' },
        pad(&label, width.saturating_sub(value.width() + 2))
    );
    let editor = app.editor.as_ref().filter(|editor| editor.key == *key);
    let [label_role, role] =
        if selection == Some(true) && editor.is_none() { [Role::Selection; 2] } else { [Role::Text, role] };
    let start = cells((label.trim_end().width() + 1).min(width / 2 + 3));
    painter.put(
        area,
        (0, 0),
        &Text::new(label, label_role).and(value, role).and(format!("  {help}"), Role::Faint),
    );
    if let Some(editor) = editor {
        painter.typing(
            Rect { x: area.x + start, width: area.width.saturating_sub(start), ..area },
            &editor.line,
        );
    }
}

pub fn draw(painter: &mut Painter, area: Rect, app: &App, focused: bool) {
    let inside = painter.pane(
        area,
        app.tab()
            .picture
            .item
            .as_deref()
            .map_or("Parameters", |item| keys::unquote(keys::split_last(item).1)),
        Role::Text,
        focused,
    );
    let rows = app.tab().rows();
    let notation = app.own_notation();
    let page = Page::of(inside, &rows, app.tab());
    for (row, line) in page.shown().iter().enumerate() {
        match line {
            Line::Gap => {}
            Line::Heading(section) => {
                let rule = "─".repeat(
                    usize::from(inside.width.min(WIDEST_ROW)).saturating_sub(section.title().len() + 2),
                );
                painter.put(
                    inside,
                    (1, row),
                    &Text::new(section.title(), Role::Faint).and(format!(" {rule}"), Role::Border),
                )
            }
            Line::Row(place) => draw_row(
                painter,
                below(inside, row),
                app,
                &rows[*place],
                notation,
                (row == page.selected).then_some(focused),
            ),
        }
    }
    painter.more(Rect { height: cells(page.scrolled), ..inside }, page.first, page.total);
    if app.dialogs.is_empty() || app.tab().outline.is_some() {
        // Long guidance takes rows from the form, but never the selected one.
        let lines = guidance(app, padded(inside).width);
        let top = (page.shown().len() + 1)
            .min(usize::from(inside.height).saturating_sub(lines.len() + 1) + 1)
            .max(if app.tab().is_searching() && app.refusal.is_none() {
                page.shown().len()
            } else {
                page.selected + 1
            });
        painter.clear(below(inside, top));
        painter.lines(padded(below(inside, top)), &lines);
    }
}
