//! The help, the picker, prompts and questions.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::{cells, columns, rows};
use super::painter::{Painter, Text, below, padded};
use super::{analysis, grid};

use crate::store::theme::Role;
use crate::text::{pad, window};
use crate::tui::commands::{self, Context};
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::picker::Picker;
use crate::tui::state::{App, completion};

const PROMPT_WIDTH: u16 = 72;
const HELP_WIDTH: u16 = 80;
const PICKER_WIDTH: u16 = 110;

/// A bordered box in the middle, for this many lines. Returns the room for them.
fn popup(painter: &mut Painter, body: Rect, title: &str, width: u16, lines: usize) -> Rect {
    let area = body.centered(Length(width), Length(cells(lines + 2)));
    padded(painter.pane(area, title, Role::Text, true))
}

fn help() -> Vec<Text> {
    let section = |(context, title): (Context, &str)| {
        let keys = commands::of(context)
            .map(|binding| Text::new(pad(binding.shown, 11), Role::Accent).and(binding.help, Role::Text));
        [Text::new(title, Role::Warning)].into_iter().chain(keys).collect::<Vec<_>>()
    };
    Context::TITLES.map(section).join(&Text::default())
}

fn draw_picker(painter: &mut Painter, body: Rect, picker: &Picker) {
    let inside = popup(painter, body, "Open: type to filter, or type a path", PICKER_WIDTH, 26);
    let entries = picker.matches();
    let [_, list, foot] = rows(inside, [Length(2), Fill(1), Length(2)]);
    let names =
        entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0).min(usize::from(list.width / 3));
    let first = window(picker.selected, entries.len(), list.height.into());
    for (row, (place, entry)) in entries.iter().enumerate().skip(first).enumerate() {
        let [name, rest] =
            if place == picker.selected { [Role::Selection; 2] } else { [Role::Text, Role::Faint] };
        let about = pad(
            &format!("  {:7}  {}", entry.kind(), entry.about),
            usize::from(list.width).saturating_sub(names),
        );
        painter.put(list, (0, row), &Text::new(pad(&entry.name, names), name).and(about, rest));
    }
    painter.more(list, first, entries.len());
    painter.lines(
        foot,
        &Text::wrapped(
            entries.get(picker.selected).map_or("", |entry| &entry.about),
            Role::Faint,
            foot.width,
        ),
    );
    let [sign, filter] = columns(inside, [Length(2), Fill(1)]);
    painter.put(sign, (0, 0), &Text::new(">", Role::Faint));
    painter.typing(filter, &picker.filter);
}

fn draw_chooser(painter: &mut Painter, body: Rect, questions: &[&str], selected: usize) {
    let inside = popup(painter, body, "What do you want to decide?", HELP_WIDTH, questions.len());
    let first = window(selected, questions.len(), inside.height.into());
    for (place, question) in questions.iter().enumerate().skip(first) {
        let [number, words] =
            if place == selected { [Role::Selection; 2] } else { [Role::Accent, Role::Text] };
        let question = pad(question, usize::from(inside.width).saturating_sub(3));
        // Only the first nine have a key.
        let key = if place < 9 { (place + 1).to_string() } else { String::new() };
        painter.put(inside, (0, place - first), &Text::new(pad(&key, 3), number).and(question, words));
    }
    painter.more(inside, first, questions.len());
}

/// What Tab can make of the line.
fn completions(app: &App, line: &str, width: u16) -> Vec<Text> {
    const ROWS: usize = 6;
    let word = |whole: &String| {
        Text::new(
            whole.split_once('=').map_or("", |(key, value)| if value.is_empty() { key } else { value }),
            Role::Text,
        )
    };
    let mut lines =
        Text::flow(completion::candidates(&app.tab().study.draft.inputs, line).iter().map(word), width);
    lines.resize(ROWS, Text::default());
    lines
}

pub fn draw(painter: &mut Painter, body: Rect, app: &App, dialog: &Dialog) {
    let width = PROMPT_WIDTH.min(body.width).saturating_sub(4);
    painter.frame.cursor = None;
    match dialog {
        Dialog::Help(scroll) => {
            let lines = help();
            let inside = popup(painter, body, "Keys; ↑↓ scroll, esc closes", HELP_WIDTH, lines.len());
            painter.scrolled(inside, &lines, scroll, 0);
        }
        Dialog::Picker(picker) => draw_picker(painter, body, picker),
        Dialog::Chooser(questions, selected) => draw_chooser(painter, body, questions, *selected),
        Dialog::Columns(records) => super::columns::draw(painter, body, records),
        Dialog::Runs(selected) => super::runs::draw(painter, body, app.tab(), *selected),
        Dialog::Outline => super::outline::draw(painter, body, app),
        Dialog::Grid(table) => grid::draw(painter, body, app, table),
        Dialog::Analysis(shown) => analysis::draw(painter, body, shown),
        Dialog::Prompt(prompt) => {
            let (title, hint) = prompt.purpose.words();
            let mut lines = prompt.refusal.as_ref().map_or_else(
                || Text::wrapped(hint, Role::Faint, width),
                |cause| Text::wrapped(cause, Role::Bad, width),
            );
            if prompt.purpose == Purpose::Set {
                lines.extend(completions(app, prompt.line.text(), width));
            }
            let inside = popup(painter, body, title, PROMPT_WIDTH, lines.len() + 2);
            painter.lines(below(inside, 2), &lines);
            painter.typing(inside, &prompt.line);
        }
        Dialog::Question(question) => {
            let lines = Text::wrapped(&format!("{} (y/n)", question.text), Role::Warning, width);
            let inside = popup(painter, body, "Are you sure?", PROMPT_WIDTH, lines.len());
            painter.lines(inside, &lines);
        }
    }
}
