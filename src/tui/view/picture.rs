//! The pane with a study's own picture.

use crate::study::report::picture::View;
use crate::text::display::leading_clauses;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Modifier;

use super::geometry::cells;
use super::painter::{Painter, Text};
use crate::store::theme::Role;
use crate::study::report::picture::{Canvas, Ink};
use crate::tui::state::tab::Tab;

fn role(ink: Ink) -> Role {
    match ink {
        Ink::Plain => Role::Text,
        Ink::Faint => Role::Faint,
        Ink::Curve => Role::Curve,
        Ink::Good => Role::Good,
        Ink::Warning => Role::Warning,
        Ink::Bad => Role::Bad,
    }
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool) {
    let inside = area.inner(Margin::new(1, 1));
    let mut canvas = Canvas::new(inside.width.into(), inside.height.into());
    match tab.shown_picture() {
        Some(picture) => picture.draw(&mut canvas, &View { focused, ..tab.picture.clone() }),
        None => "Picture".clone_into(&mut canvas.title),
    }
    // What the title has no room for goes on the lower border.
    let (title, rest) =
        canvas.title.split_at(leading_clauses(&canvas.title, canvas.width.saturating_sub(1)).len());
    painter.pane(area, title, Role::Text, focused);
    for (place, cell) in canvas.cells.iter().enumerate() {
        if let Some((glyph, ink)) = cell {
            let role = if tab.is_stale() { Role::Faint } else { role(*ink) };
            painter.put(inside, (place % canvas.width, place / canvas.width), &Text::new(*glyph, role));
        }
    }
    let character =
        |(column, row)| Rect::new(inside.x + cells(column), inside.y + cells(row), 1, 1).intersection(inside);
    canvas
        .reversed
        .iter()
        .for_each(|spot| painter.frame.cells.set_style(character(*spot), Modifier::REVERSED));
    canvas.cursor.into_iter().for_each(|spot| painter.restyle(character(spot), Role::Selection));
    let footer = if tab.is_stale() { "stale" } else { rest.trim_start_matches(", ") };
    if !footer.is_empty() {
        painter.footer(area, footer);
    }
}
