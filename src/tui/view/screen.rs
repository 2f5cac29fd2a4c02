//! The whole screen.

use super::convergence;
use super::layout::{Layout, SMALLEST};
use super::painter::{Frame, Painter, Text};
use super::{answer, bars, curve, dialogs, form, glyphs, graphic, log, picture};
use crate::store::session::Pane;
use crate::store::theme::Role;
use crate::tui::state::App;

pub fn draw(app: &App) -> Frame {
    let mut painter = Painter::new(app.screen, &app.appearance);
    let width = app.screen.width;
    let height = app.screen.height;
    if width < SMALLEST.width || height < SMALLEST.height {
        let need = format!("Needs {}x{}, has {width}x{height}. q quits.", SMALLEST.width, SMALLEST.height);
        painter.lines(app.screen, &Text::wrapped(&need, Role::Warning, width));
    } else {
        let layout = Layout::of(app);
        for &(pane, area) in &layout.panes {
            let focused = pane == app.pane && app.dialogs.is_empty();
            match pane {
                Pane::Form => form::draw(&mut painter, area, app, focused),
                Pane::Answer => answer::draw(&mut painter, area, app.tab(), focused),
                Pane::Chart => graphic::draw(&mut painter, area, app, focused),
                Pane::Picture => picture::draw(&mut painter, area, app.tab(), focused),
                Pane::Curve => curve::draw(&mut painter, area, app.tab(), focused, app.zoomed),
                Pane::Convergence => convergence::draw(&mut painter, area, app.tab(), focused, true),
                Pane::Log => log::draw(&mut painter, area, app.tab(), focused),
            }
        }
        layout.figures.into_iter().for_each(|area| answer::draw_figures(&mut painter, area, app.tab()));
        app.dialogs.iter().for_each(|dialog| dialogs::draw(&mut painter, layout.body, app, dialog));
        bars::draw(&mut painter, &layout, app);
    }
    glyphs::fit(&mut painter.frame.cells, app.appearance.glyphs);
    painter.frame
}
