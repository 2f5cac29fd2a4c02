//! The header, the key bar, and the notice above it.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::cells;
use super::layout::Layout;
use super::painter::{Painter, Text, below, padded};
use super::tabs;
use crate::store::theme::Role;
use crate::text::clip;
use crate::tui::commands::{self, Binding, Command, Context};
use crate::tui::state::App;

const NOTICE_ROWS: usize = 6;

fn header(painter: &mut Painter, area: Rect, app: &App) {
    let role = |command: Command| match command {
        Command::Study(place) if place == app.tabs.current_place() => Role::Selection,
        Command::Study(_) => Role::Text,
        _ => Role::Faint,
    };
    let tabs = tabs::labels(app)
        .into_iter()
        .fold(Text::new(tabs::product(app), Role::Accent), |text, (label, command)| {
            text.and(label, role(command))
        });
    let file = app
        .tab()
        .study
        .draft
        .file
        .as_ref()
        .and_then(|file| file.path.file_name())
        .map(|name| name.to_string_lossy().into_owned());
    let (name, role) = match file.or(app.origin.as_ref().map(|origin| origin.name.clone())) {
        _ if app.autosave_fault.is_some() => ("autosave failed".to_owned(), Role::Bad),
        Some(name) => (name, Role::Text),
        None => ("untitled".to_owned(), Role::Faint),
    };
    let room = usize::from(area.width).saturating_sub(tabs.width() + 3);
    let title = Text::new(
        match room {
            _ if role == Role::Bad => name,
            ..8 if name.width() > room => String::new(),
            _ => clip(&name, room),
        },
        role,
    )
    .and(if app.is_unsaved() { " * " } else { " " }, Role::Warning);
    painter.put(area, (0, 0), &tabs);
    painter.put(area, (usize::from(area.width).saturating_sub(title.width()), 0), &title);
}

/// The ways to start on one's own problem, each with its key.
const INVITATION: [(&str, &str, Command); 3] = [
    ("N", "ask \"When should I replace it?\"", Command::New),
    ("o", "open a file", Command::Open),
    ("f", "fit records", Command::Fit),
];
const INVITING: &str = " Your own:";

/// What a click on the invitation does.
pub fn invited_at(column: u16) -> Option<Command> {
    let mut end = INVITING.len();
    let reaches = |(key, words, _): &(&str, &str, Command)| {
        end += key.len() + words.len() + 4;
        usize::from(column) < end
    };
    INVITATION.into_iter().find(reaches).map(|(.., command)| command)
}

fn invitation() -> Text {
    INVITATION.iter().fold(Text::new(INVITING, Role::Warning), |text, (key, words, _)| {
        text.and(" ", Role::Text)
            .and(format!(" {key} "), Role::Selection)
            .and(format!(" {words}"), Role::Text)
    })
}

/// As many keys as fit, and always the way to help and the way out.
fn keys(app: &App, width: usize) -> Text {
    let hint = |binding: &Binding| {
        Text::new(format!(" {}", binding.shown), Role::Accent).and(format!(" {} ", binding.word), Role::Text)
    };
    let is_text = |binding: &&Binding| app.contexts()[0] == Context::Table && binding.shown == "q";
    let mut named: Vec<&Binding> = Vec::new();
    for binding in app
        .contexts()
        .into_iter()
        .flat_map(commands::of)
        .filter(|binding| !binding.word.is_empty() && !is_text(binding))
    {
        if named.iter().all(|earlier| earlier.shown != binding.shown) {
            named.push(binding);
        }
    }
    let (last, first): (Vec<&Binding>, Vec<&Binding>) =
        named.into_iter().partition(|binding| binding.context == Context::Browsing);
    let ending = last.into_iter().map(hint).fold(Text::default(), Text::then);
    let mut used = ending.width();
    let fits = |text: &Text| {
        used += text.width();
        used <= width
    };
    first.into_iter().map(hint).take_while(fits).fold(Text::default(), Text::then).then(ending)
}

pub fn draw(painter: &mut Painter, layout: &Layout, app: &App) {
    header(painter, layout.header, app);
    painter.put(layout.invitation, (0, 0), &invitation());
    painter.put(layout.keys, (0, 0), &keys(app, layout.keys.width.into()));
    if let Some((notice, role)) = &app.notice {
        let lines = Text::wrapped(notice, *role, layout.body.width.saturating_sub(2));
        let area =
            below(layout.body, layout.body.height.saturating_sub(cells(lines.len().min(NOTICE_ROWS))).into());
        painter.clear(area);
        painter.lines(padded(area), &lines);
    }
}
