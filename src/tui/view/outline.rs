//! A study's outline beside the form of its selected item, with the answer and the picture.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::{columns, rows};
use super::painter::{Painter, Text, padded};
use super::{answer, form, picture};
use crate::store::theme::Role;
use crate::study::outline::Fold;
use crate::text::{pad, window};
use crate::tui::state::App;

/// From this width the picture stands beside the form, and not under the outline.
const WIDE: u16 = 130;

pub fn draw(painter: &mut Painter, body: Rect, app: &App) {
    let tab = app.tab();
    let Some(outline) = app.tab().outline else { return };
    let [top, rest] = rows(body, [Length(if body.height > 30 { 5 } else { 4 }), Fill(1)]);
    let branches = tab.branches();
    let [left, right] = columns(rest, [Fill(1), Length(34)]);
    let [list, diagram] = if body.width >= WIDE {
        columns(left, [Length(36), Fill(1)])
    } else {
        rows(left, [Length((branches.len() as u16).clamp(2, left.height / 2) + 2), Fill(1)])
    };
    answer::draw(painter, top, tab, false);
    picture::draw(painter, diagram, tab, false);
    form::draw(painter, right, app, outline.is_in_form);

    let inside = padded(painter.pane(list, "Outline", Role::Text, !outline.is_in_form));
    let first = window(outline.row, branches.len(), inside.height.into());
    let width = usize::from(inside.width);
    // A deep tree slides left, so that the selected item keeps its name.
    let slid = branches.get(outline.row).map_or(0, |branch| branch.depth.saturating_sub(width / 5));
    let fault = tab.fault().map_or("", |(key, _)| key);
    let inputs = &tab.study.draft.inputs;
    for (place, branch) in branches.iter().enumerate().skip(first).take(inside.height.into()) {
        let is_own = |key: &str| {
            key.strip_prefix(&branch.item).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let (note, role) = match &branch.note {
            note if is_own(fault) => (format!("! {note}"), Role::Bad),
            note if inputs.entries().iter().any(|entry| entry.is_starter && is_own(&entry.key)) => {
                (format!("? {note}"), Role::Warning)
            }
            note => (note.clone(), Role::Faint),
        };
        let sign = match branch.fold {
            Fold::Leaf => ' ',
            Fold::Open => '▾',
            Fold::Closed => '▸',
        };
        let name = pad(
            &format!("{}{sign} {}", "  ".repeat(branch.depth.saturating_sub(slid)), branch.name),
            width.saturating_sub(note.width()),
        );
        let [own, role] = if place == outline.row {
            [if outline.is_in_form { Role::Accent } else { Role::Selection }; 2]
        } else {
            [Role::Text, role]
        };
        painter.put(inside, (0, place - first), &Text::new(name, own).and(note, role));
    }
    painter.more(inside, first, branches.len());
}
