//! The optimiser's log: how the search stands, what it has reported, and the finished runs.

use ratatui::layout::Rect;

use super::painter::{Painter, Text, below, padded};
use super::table;
use crate::store::theme::Role;
use crate::text::figures::{count, significant};
use crate::tui::state::tab::Tab;
use crate::workspace::open_study::SolveStatus;
use crate::workspace::run::runs_table;
use crate::workspace::trace::conditions;

fn title(tab: &Tab) -> String {
    let search = tab.study.fresh_report().and_then(|report| report.search.as_ref());
    let method = tab.study.draft.inputs.typed("search.method").unwrap_or("Log");
    match (tab.visible_job(), &tab.study.trace.last, search) {
        (Some(_), Some(step), _) => {
            let cooling = step
                .cooling
                .map_or(String::new(), |cooling| format!(", cooling {}", significant(cooling, 3)));
            format!("{method}, step {}{cooling}", count(step.evaluations))
        }
        (Some(job), ..) => {
            job.progress.as_ref().map_or(method.to_owned(), |(phase, _)| format!("{phase}; esc stops"))
        }
        (None, _, Some(search)) => format!("{}: {}", search.method, search.stop),
        _ if tab.study.status == SolveStatus::Stopped => format!("{method}: stopped early"),
        _ => "Log".to_owned(),
    }
}

/// The distance from the best value so far, on a log scale, which shows the late gains too.
fn convergence(tab: &Tab) -> Vec<f64> {
    let last = tab.study.trace.bests.back().copied().unwrap_or(0.0);
    tab.study.trace.bests.iter().map(|best| ((best - last).abs() + 1e-9 * last.abs()).ln()).collect()
}

fn status(tab: &Tab, width: usize) -> Vec<Text> {
    let (step, job) = (tab.study.trace.last.as_ref(), tab.visible_job());
    let share = step.map(|step| step.progress).or(job.and_then(|job| Some(job.progress.as_ref()?.1)));
    let progress = share.filter(|_| job.is_some()).map(|share| {
        let words = Text::new(step.map_or(String::new(), |step| conditions(step) + "  "), Role::Text);
        let gauge = Text::progress(share, width.saturating_sub(words.width()));
        words.then(gauge)
    });
    let best = tab.study.trace.best_text().map(|best| {
        Text::new("best ", Role::Faint)
            .then(Text::sparkline(&convergence(tab), width / 3))
            .and(format!(" {best}"), Role::Text)
    });
    progress.into_iter().chain(best).collect()
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool) {
    let inside = padded(painter.pane(area, &title(tab), Role::Text, focused));
    let status = status(tab, inside.width.into());
    let mut lines: Vec<Text> =
        tab.study.trace.lines.iter().map(|line| Text::new(line, Role::Faint)).collect();
    if tab.visible_job().is_none() && !tab.study.runs.is_empty() {
        lines.extend(table::texts(&runs_table(&tab.study.runs).highlighting(None), 0));
    }
    painter.lines(inside, &status);
    painter.scrolled(below(inside, status.len()), &lines, &tab.log_scroll, lines.len());
}
