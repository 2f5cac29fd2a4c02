//! The list of runs, under the curves of those that are ticked.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::geometry::{cells, rows};
use super::painter::{Painter, padded};
use super::{convergence, table};
use crate::store::theme::Role;
use crate::study::report::Datum;
use crate::tui::state::tab::Tab;
use crate::tui::state::viewer::Viewer;
use crate::workspace::runs_table::runs_table;

pub fn draw(painter: &mut Painter, body: Rect, tab: &Tab, selected: usize) {
    let study = &tab.study;
    let height =
        if tab.has_course() { cells(study.runs.len() + 3).min(body.height / 2) } else { body.height };
    let [upper, lower] = rows(body, [Fill(1), Length(height)]);
    if tab.has_course() {
        convergence::draw(painter, upper, tab, false, false);
    }
    let mut runs = runs_table(&study.runs, 0).highlighting(Some(selected));
    let best = study.best_run();
    for (place, (row, run)) in runs.rows.iter_mut().zip(&study.runs).enumerate() {
        let tick = if run.is_overlaid { 'x' } else { ' ' };
        let star = if best == Some(place) { '*' } else { ' ' };
        row[0] = Datum::Text(format!("[{tick}]{star}{}", row[0].digits(runs.notation)));
    }
    let inside = painter.pane(lower, "Runs; * is the best on these inputs", Role::Text, true);
    table::draw(painter, padded(inside), &runs, &Viewer::default());
}
