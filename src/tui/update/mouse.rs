//! Clicks and the wheel.

use crate::tui::view::{bars, tabs};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::error::Result;
use crate::store::session::Pane;
use crate::tui::commands::{Command, Motion};
use crate::tui::state::{App, form};
use crate::tui::view::form as form_pane;
use crate::tui::view::layout::Layout;

impl App {
    pub(super) fn point(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let layout = Layout::of(self);
        let is_covered = !self.dialogs.is_empty() || self.editor.is_some();
        let motion = if mouse.kind == MouseEventKind::ScrollUp { Motion::Up } else { Motion::Down };
        match mouse.kind {
            MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => match layout.pane_at(at) {
                _ if is_covered => self.attempt(|app| app.execute(Command::Move(motion))),
                Some(pane) => self.shift(pane, motion),
                None => {}
            },
            MouseEventKind::Down(MouseButton::Left) if !is_covered => {
                self.attempt(|app| app.click(&layout, at))
            }
            _ => {}
        }
    }

    fn click(&mut self, layout: &Layout, at: Position) -> Result<()> {
        if let Some(command) = tabs::command_at(self, at.x).filter(|_| layout.header.contains(at)) {
            return self.execute(command);
        }
        if let Some(command) = bars::invited_at(at.x).filter(|_| layout.invitation.contains(at)) {
            return self.execute(command);
        }
        let Some(pane) = layout.pane_at(at) else { return Ok(()) };
        let inside = layout.inside(pane);
        self.pane = pane;
        if !inside.contains(at) {
            return Ok(());
        }
        let spot = (usize::from(at.x - inside.x), usize::from(at.y - inside.y));
        let tab = self.tab_mut();
        match pane {
            Pane::Form => {
                let rows = tab.rows();
                if let Some(form_pane::Line::Row(place)) =
                    form_pane::Page::of(inside, &rows, tab).shown().get(spot.1)
                {
                    tab.field.clone_from(&rows[*place].key);
                    tab.is_unfolded ^= tab.field == form::FOLD;
                }
            }
            Pane::Picture => {
                let size = (inside.width.into(), inside.height.into());
                if let Some(cursor) =
                    tab.shown_picture().and_then(|picture| picture.pick(size, &tab.picture, spot))
                {
                    tab.picture.cursor = cursor;
                    self.mark()?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
