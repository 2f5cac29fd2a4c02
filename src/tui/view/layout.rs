//! Where the panes lie.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Position, Rect, Size};

use super::answer;
use super::geometry::{columns, rows};
use crate::store::session::Pane;
use crate::tui::state::App;

pub const SMALLEST: Size = Size::new(60, 18);
/// Below this width the chart and the picture take turns.
const SIDE_BY_SIDE: u16 = 78;
/// From this size the figures have a pane of their own.
const ROOMY: Size = Size::new(130, 34);

#[derive(Debug)]
pub struct Layout {
    pub header: Rect,
    pub body: Rect,
    pub keys: Rect,
    pub panes: Vec<(Pane, Rect)>,
    pub figures: Option<Rect>,
}

impl Layout {
    pub fn of(app: &App) -> Self {
        let Rect { width, height, .. } = app.screen;
        let [header, body, keys] = rows(app.screen, [Length(1), Fill(1), Length(1)]);
        if app.zoomed {
            return Self { header, body, keys, panes: vec![(app.pane, body)], figures: None };
        }
        let [form, right] = columns(body, [Length((width * 2 / 9).clamp(26, 38)), Fill(1)]);
        let is_roomy = width >= ROOMY.width && height >= ROOMY.height;
        let answer_rows = answer::brief_height(app.tab(), right.width).clamp(2, (height / 6).max(2)) + 2;
        let log_rows = match app.pane {
            _ if is_roomy => (height / 3).min(24),
            Pane::Log => body.height / 2,
            _ => (height / 5).max(5),
        };
        let [answer, middle, bottom] = rows(right, [Length(answer_rows), Fill(1), Length(log_rows)]);
        let side = if is_roomy { (right.width * 2 / 5).clamp(44, 64) } else { (right.width * 3 / 8).max(24) };
        let [chart, picture] = columns(middle, [Fill(1), Length(side)]);
        let [log, figures] = columns(bottom, [Fill(1), Length(if is_roomy { side.max(52) } else { 0 })]);
        let mut panes = vec![(Pane::Form, form), (Pane::Answer, answer), (Pane::Log, log)];
        match app.pane {
            _ if width >= SIDE_BY_SIDE => panes.extend([(Pane::Chart, chart), (Pane::Picture, picture)]),
            Pane::Picture => panes.push((Pane::Picture, middle)),
            _ => panes.push((Pane::Chart, middle)),
        }
        Self { header, body, keys, panes, figures: is_roomy.then_some(figures) }
    }

    /// A pane without its border; empty where it is hidden.
    pub fn inside(&self, pane: Pane) -> Rect {
        self.panes
            .iter()
            .find(|(other, _)| *other == pane)
            .map_or(Rect::ZERO, |(_, area)| area.inner(Margin::new(1, 1)))
    }

    pub fn pane_at(&self, at: Position) -> Option<Pane> {
        self.panes.iter().find(|(_, area)| area.contains(at)).map(|(pane, _)| *pane)
    }
}
