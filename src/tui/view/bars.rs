//! The header, the key bar, and the notice above it.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::cells;
use super::layout::Layout;
use super::painter::{Painter, Text, below, padded};
use crate::store::theme::Role;
use crate::text::clip;
use crate::tui::commands::{self, Binding, Context};
use crate::tui::state::App;

const PRODUCT: &str = " sparewise ";
const NOTICE_ROWS: usize = 6;

fn tab_labels(app: &App) -> impl Iterator<Item = String> {
    app.tabs.iter().zip(1..).map(|(tab, number)| match (app.screen.width, tab.study.draft.kind) {
        (110.., kind) => format!(" {number} {} ", kind.title),
        (78.., kind) => format!(" {number} {} ", kind.tab),
        (_, kind) if tab.study.id == app.tabs.current_id() => format!(" {number} {} ", kind.tab),
        _ => format!(" {number} "),
    })
}

pub fn study_at(app: &App, column: u16) -> Option<usize> {
    let (mut end, column) = (PRODUCT.len(), usize::from(column));
    let reaches = |label: String| {
        end += label.width();
        column < end
    };
    tab_labels(app).position(reaches).filter(|_| column >= PRODUCT.len())
}

fn header(painter: &mut Painter, area: Rect, app: &App) {
    let role = |place: usize| {
        if app.tabs.id_at(place) == Some(app.tabs.current_id()) { Role::Selection } else { Role::Text }
    };
    let tabs = tab_labels(app)
        .enumerate()
        .fold(Text::new(PRODUCT, Role::Accent), |text, (place, label)| text.and(label, role(place)));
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
    let title =
        Text::new(clip(&name, room), role).and(if app.is_unsaved() { " * " } else { " " }, Role::Warning);
    painter.put(area, (0, 0), &tabs);
    painter.put(area, (usize::from(area.width).saturating_sub(title.width()), 0), &title);
}

/// As many keys as fit, and always the way to help and the way out.
fn keys(app: &App, width: usize) -> Text {
    let hint = |binding: &Binding| {
        Text::new(format!(" {}", binding.shown), Role::Accent).and(format!(" {} ", binding.word), Role::Text)
    };
    let mut named: Vec<&Binding> = Vec::new();
    for binding in
        app.contexts().into_iter().flat_map(commands::of).filter(|binding| !binding.word.is_empty())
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
    painter.put(layout.keys, (0, 0), &keys(app, layout.keys.width.into()));
    if let Some((notice, role)) = &app.notice {
        let lines = Text::wrapped(notice, *role, layout.body.width.saturating_sub(2));
        let area =
            below(layout.body, layout.body.height.saturating_sub(cells(lines.len().min(NOTICE_ROWS))).into());
        painter.clear(area);
        painter.lines(padded(area), &lines);
    }
}
