//! What has happened in the latest run, and the runs before it.

use crate::text::display::leading_clauses;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::geometry::{cells, rows};
use super::painter::{Painter, Text, padded};
use super::table;
use crate::store::theme::Role;
use crate::text::figures::short_count;
use crate::tui::state::tab::Tab;
use crate::workspace::runs_table::runs_table;
use crate::workspace::trace::{Event, EventKind, NEW_BEST};

const STEP_WIDTH: usize = "2.15k".len();

/// In fewer columns, a sign stands for a new best.
const WORDY: u16 = 34;

fn lines(event: &Event, has_steps: bool, width: u16) -> Vec<Text> {
    let role = match event.what {
        EventKind::Note => Role::Faint,
        EventKind::NewBest => Role::Text,
        EventKind::Steering => Role::Warning,
        EventKind::End => Role::Good,
    };
    let step = if has_steps && (width >= WORDY || event.what != EventKind::End) {
        format!("{:>STEP_WIDTH$} ", event.step.map_or(String::new(), short_count))
    } else {
        String::new()
    };
    let room = width.saturating_sub(cells(step.len()));
    // A candidate keeps to one line, by leaving out its last clauses.
    let is_candidate = event.what == EventKind::NewBest;
    let words = if is_candidate {
        let whole = event
            .words
            .strip_prefix(NEW_BEST)
            .filter(|_| room < WORDY)
            .map_or(event.words.clone(), |rest| format!("◆ {rest}"));
        vec![Text::new(leading_clauses(&whole, room.into()), role)]
    } else {
        Text::wrapped(&event.words, role, room)
    };
    let margins = [step.clone()].into_iter().chain(std::iter::repeat(" ".repeat(step.len())));
    margins.zip(words).map(|(margin, words)| Text::new(margin, Role::Faint).then(words)).collect()
}

/// The latest runs, with as many whole columns as fit.
fn runs(tab: &Tab, area: Rect) -> Vec<Text> {
    let runs = &tab.study.runs;
    let room = usize::from(area.height / 2).saturating_sub(1);
    if runs.len() < 2 || room < 3 {
        return Vec::new();
    }
    let mut table = runs_table(runs, runs.len().saturating_sub(room)).highlighting(None);
    loop {
        let lines = table::texts(&table, 0);
        if table.columns.len() <= 2 || lines.iter().all(|line| line.width() <= area.width.into()) {
            return lines;
        }
        table.columns.pop();
        table.rows.iter_mut().for_each(|row| _ = row.pop());
    }
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool) {
    let inside = padded(painter.pane(area, "Log", Role::Text, focused));
    let trace = &tab.study.trace;
    let events: Vec<Text> =
        trace.events.iter().flat_map(|event| lines(event, trace.last.is_some(), inside.width)).collect();
    let runs = runs(tab, inside);
    let [upper, lower] = rows(inside, [Fill(1), Length(cells(runs.len()))]);
    painter.scrolled(upper, &events, &tab.log_scroll, events.len());
    painter.lines(lower, &runs);
}
