//! Where the panes lie.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Position, Rect, Size};

use super::answer;
use super::geometry::{columns, rows};
use crate::store::session::Pane;
use crate::tui::state::App;

pub const SMALLEST: Size = Size::new(60, 18);
/// Below this width the chart and the picture take turns, as do the convergence and the log.
const SIDE_BY_SIDE: u16 = 78;
/// The same, for a picture that is the main thing.
const BESIDE_MAIN: u16 = 160;
/// From this size the figures have a pane of their own.
const ROOMY: Size = Size::new(130, 34);

/// From this width beside the form, the figures stand beside the convergence and the log.
const THREE_BELOW: u16 = 150;
const FIGURES: u16 = 52;
const LOG: u16 = 42;

#[derive(Debug)]
pub struct Layout {
    pub header: Rect,
    /// Empty but on a first start.
    pub invitation: Rect,
    pub body: Rect,
    pub keys: Rect,
    pub panes: Vec<(Pane, Rect)>,
    pub figures: Option<Rect>,
}

impl Layout {
    pub fn of(app: &App) -> Self {
        let Rect { width, height, .. } = app.screen;
        let [header, invitation, body, keys] =
            rows(app.screen, [Length(1), Length(app.is_inviting().into()), Fill(1), Length(1)]);
        let tab = app.tab();
        let has_chart =
            tab.shown().is_some_and(|report| !report.graphics.is_empty() || !tab.study.runs.is_empty());
        let has_picture = tab.shown_picture().is_some() || !has_chart;
        if app.zoomed {
            let is_there = match app.pane {
                Pane::Chart => has_chart,
                Pane::Picture => has_picture,
                Pane::Convergence => tab.has_course(),
                _ => true,
            };
            return Self {
                header,
                invitation,
                body,
                keys,
                panes: vec![(if is_there { app.pane } else { Pane::Log }, body)],
                figures: None,
            };
        }
        let [left, right] = columns(body, [Length((width * 2 / 9).clamp(26, 38)), Fill(1)]);
        let [form, curve] = rows(left, [Fill(1), Length((height / 6).clamp(4, 9))]);
        let is_roomy = width >= ROOMY.width && height >= ROOMY.height;
        let answer_rows = answer::brief_height(tab, right.width)
            .clamp(2, (height / if tab.has_course() { 8 } else { 4 }).max(3))
            + 2;
        let is_main = tab.shown_picture().is_some_and(|picture| picture.is_main());
        let bottom_rows = match app.pane {
            _ if tab.shown().is_none() && tab.fault().is_some() => body.height / 2,
            Pane::Log | Pane::Convergence if !is_roomy && height >= 24 => body.height * 2 / 5,
            _ if is_main && tab.has_course() => (height * 3 / 10).min(18),
            _ if is_main => (height / 4).clamp(5, 16) - u16::from(height == 24),
            _ if is_roomy || tab.has_course() => (height / 3).min(24),
            _ => (height / 5).max(5),
        };
        let [answer, middle, bottom] = rows(right, [Length(answer_rows), Fill(1), Length(bottom_rows)]);
        let wanted = tab
            .shown_picture()
            .map_or(0, |picture| if is_main { usize::MAX } else { picture.wanted_width() + 2 })
            .min(usize::from(right.width.saturating_sub(38).min(right.width * 3 / 5)));
        let side = (right.width * 5 / 12).clamp(24, 80).max(wanted as u16);
        let mut panes = vec![(Pane::Form, form), (Pane::Curve, curve), (Pane::Answer, answer)];
        match (has_chart, has_picture) {
            (true, true) if is_main && width < BESIDE_MAIN && app.pane != Pane::Chart => {
                panes.push((Pane::Picture, middle))
            }
            (true, true) if width >= SIDE_BY_SIDE => panes.extend(
                [Pane::Chart, Pane::Picture].into_iter().zip(columns(middle, [Fill(1), Length(side)])),
            ),
            (_, true) if app.pane == Pane::Picture || !has_chart => panes.push((Pane::Picture, middle)),
            (true, _) => panes.push((Pane::Chart, middle)),
            _ => {}
        }
        let mut layout = Self { header, invitation, body, keys, panes, figures: None };
        layout.fill_bottom(bottom, if is_main { right.width * 5 / 12 } else { side }, is_roomy, app);
        layout
    }

    /// The convergence and the log, and the figures where they fit too. `side` is the picture's width.
    fn fill_bottom(&mut self, bottom: Rect, side: u16, is_roomy: bool, app: &App) {
        let tab = app.tab();
        let has_figures = is_roomy && (!tab.has_course() || bottom.width >= THREE_BELOW);
        let least = if tab.has_course() { FIGURES } else { FIGURES.max(side) };
        let most = bottom.width * if tab.has_course() { 1 } else { 2 } / 3;
        let report = tab.study.report().filter(|_| has_figures);
        let figures = report.map(|report| answer::figures_width(report).min(most).max(least));
        let [rest, last] = columns(bottom, [Fill(1), Length(figures.unwrap_or(0))]);
        self.figures = figures.map(|_| last);
        if tab.has_course() && app.screen.width >= SIDE_BY_SIDE {
            let areas = columns(
                rest,
                [Fill(1), Length(if figures.is_some() { LOG } else { side.clamp(24, rest.width / 2) })],
            );
            self.panes.extend([Pane::Convergence, Pane::Log].into_iter().zip(areas));
        } else {
            self.panes.push((
                if tab.has_course() && app.pane != Pane::Log { Pane::Convergence } else { Pane::Log },
                rest,
            ));
        }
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
