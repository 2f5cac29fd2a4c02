//! The answer as a sentence, with its warnings and figures below.

use crate::text::figures::significant;
use crate::text::figures::{count, counted};
use crate::workspace::trace::EventKind;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::geometry::cells;
use super::painter::{Painter, Text, padded};
use super::table;
use crate::export::text::method;
use crate::store::theme::Role;
use crate::study::report::Report;
use crate::text::figures::percent;
use crate::tui::state::tab::Tab;
use crate::workspace::open_study::SolveStatus;

/// The summary and the warnings of any report.
pub fn sentences(report: &Report, width: u16) -> Vec<Text> {
    let warnings = report
        .warnings
        .iter()
        .flat_map(|warning| Text::wrapped(&format!("! {warning}"), Role::Warning, width));
    let reading =
        report.reading.first().map(|_| Text::wrapped(&report.reading.join(" "), Role::Faint, width));
    let doubts =
        report.doubts.iter().flat_map(|doubt| Text::wrapped(&format!("! {}", doubt.text), Role::Bad, width));
    doubts
        .chain(Text::wrapped(&report.summary, Role::Text, width))
        .chain(warnings)
        .chain(reading.into_iter().flatten())
        .collect()
}

/// The share of the running job that is done.
fn progress(tab: &Tab) -> Option<f64> {
    let job = tab.visible_job().filter(|_| tab.study.interrupted.is_none())?;
    let is_answered = job.preview.as_ref().is_some_and(|report| !report.headline.is_empty());
    tab.study
        .trace
        .last
        .as_ref()
        .filter(|_| !is_answered)
        .map(|step| step.progress)
        .or(job.progress.as_ref().map(|(_, share)| *share))
}

/// What the running job is at, or what the user has just done to it.
fn activity(tab: &Tab) -> Option<Text> {
    let job = tab.visible_job()?;
    let trace = &tab.study.trace;
    let Some(step) = &trace.last else {
        return Some(Text::new(
            format!("{}; esc stops", job.progress.as_ref().map_or("preparing", |(phase, _)| phase)),
            Role::Faint,
        ));
    };
    let steering = trace.events.iter().rfind(|event| event.what == EventKind::Steering);
    let cooling =
        step.cooling.map_or(String::new(), |cooling| format!(", cooling {}", significant(cooling, 3)));
    let place = Text::new(format!("Step {}", count(step.evaluations)), Role::Faint);
    Some(
        match steering.filter(|event| event.step.is_some_and(|at| step.evaluations - at < step.planned / 6)) {
            Some(event) => place.and(format!("; {}", event.words), Role::Warning),
            None => place.and(format!(" of {}{cooling}", count(step.planned)), Role::Faint),
        },
    )
}

fn assumed(assumptions: &[String], width: u16) -> Vec<Text> {
    if assumptions.is_empty() {
        return Vec::new();
    }
    Text::wrapped(&format!("Assumed: {}", assumptions.join(" ")), Role::Faint, width)
}

/// The title with its role, and the lines under it.
fn brief(tab: &Tab, width: u16) -> (String, Role, Vec<Text>) {
    let best_so_far = |best: Option<&str>| match best.filter(|best| !best.is_empty()) {
        Some(best) => format!("Best so far: {best}."),
        None => "Nothing within the limits yet.".to_owned(),
    };
    let best = tab.study.trace.last.as_ref().map(|step| best_so_far(step.best_text.as_deref()));
    let better = tab.study.better_run().map_or(Vec::new(), |run| {
        Text::wrapped(
            &format!("! An earlier run found {}; B brings it back.", run.result.score()),
            Role::Warning,
            width,
        )
    });
    let stale = tab.study.report().map(|report| format!("Stale: {}.", report.headline));
    let so_far = || {
        // The answer is there, and its uncertainty is still being drawn.
        let early = tab
            .visible_job()
            .and_then(|job| job.preview.as_deref())
            .filter(|report| !report.headline.is_empty());
        if let Some(report) = early {
            return [
                Text::wrapped(&report.headline, Role::Good, width),
                vec![Text::new(
                    format!(
                        "{}; esc stops",
                        tab.job
                            .as_ref()
                            .and_then(|job| job.progress.as_ref())
                            .map_or("working", |(phase, _)| phase)
                    ),
                    Role::Faint,
                )],
            ]
            .concat();
        }
        let mut lines = match &best {
            Some(best) => Text::wrapped(best, Role::Text, width),
            None => Text::wrapped(stale.as_deref().unwrap_or(""), Role::Faint, width),
        };
        lines.extend(activity(tab));
        lines
    };
    let answer = |report: &Report| {
        [
            better.clone(),
            sentences(report, width),
            report
                .verdict()
                .map_or(Vec::new(), |verdict| Text::wrapped(&verdict.sentence(), Role::Faint, width)),
            assumed(report.leading_assumptions(), width),
        ]
        .concat()
    };
    match (&tab.study.status, tab.visible_job(), tab.study.report()) {
        (SolveStatus::Failed(cause), ..) => (
            "No answer".to_owned(),
            Role::Bad,
            [better.clone(), Text::wrapped(&cause.brief(), Role::Warning, width)].concat(),
        ),
        (_, _, None)
            if let Some(saved) = &tab.study.remembered
                && tab.study.trace.last.is_none()
                && tab.study.interrupted.is_none() =>
        {
            (saved.headline.clone(), Role::Good, Text::wrapped(&saved.summary, Role::Text, width))
        }
        (SolveStatus::Stopped, ..) => ("Stopped; r runs it again".to_owned(), Role::Warning, so_far()),
        (_, None, Some(report)) if !report.doubts.is_empty() => {
            (format!("In doubt: {}", report.headline), Role::Warning, answer(report))
        }
        (_, None, Some(report)) if report.headline.width() > usize::from(width) + 1 => (
            "Answer".to_owned(),
            Role::Text,
            [Text::wrapped(&report.headline, Role::Good, width), answer(report)].concat(),
        ),
        (_, None, Some(report)) => (report.headline.clone(), Role::Good, answer(report)),
        (_, job, _) => match &tab.study.interrupted {
            Some(was) => {
                let offer = format!(
                    "{} Space goes on with seed {}, and r starts again.",
                    best_so_far(Some(&was.best)),
                    was.seed
                );
                (
                    format!("The search was interrupted at {}", percent(was.progress)),
                    Role::Warning,
                    Text::wrapped(&offer, Role::Text, width),
                )
            }
            None if job.is_some_and(|job| job.is_paused()) => {
                ("Paused; space goes on".to_owned(), Role::Warning, so_far())
            }
            None => (
                if tab.study.trace.last.is_some() { "Searching" } else { "Working" }.to_owned(),
                Role::Text,
                so_far(),
            ),
        },
    }
}

pub fn brief_height(tab: &Tab, pane_width: u16) -> u16 {
    cells(brief(tab, pane_width.saturating_sub(4)).2.len())
}

fn figures(report: &Report) -> Vec<Vec<Text>> {
    report.figure_tables().iter().map(|table| table::texts(table, 0)).collect()
}

/// Those that bear on the decision, or all where the study names none.
fn key_figures(report: &Report) -> Vec<Text> {
    match report.key_tables.first() {
        Some(table) => table::texts(table, 0),
        None => figures(report).concat(),
    }
}

/// The pane's width that cuts no figure.
pub fn figures_width(report: &Report) -> u16 {
    cells(key_figures(report).iter().map(Text::width).max().unwrap_or(0) + 4)
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool) {
    let width = area.width.saturating_sub(4);
    let (title, role, mut lines) = brief(tab, width);
    let inside = padded(painter.pane(area, &title, role, focused));
    if let Some(share) = progress(tab) {
        let length = usize::from(area.width).saturating_sub(title.width() + 12);
        let done = ((share * length as f64).round() as usize).min(length);
        let bar = Text::new(
            "━".repeat(done),
            if tab.study.trace.last.is_some() { Role::of_heat(share) } else { Role::Curve },
        );
        painter.header(
            area,
            &title,
            Text::new(format!("{:>3.0}% ", 100.0 * share), Role::Text)
                .then(bar)
                .and("─".repeat(length - done), Role::Border),
        );
    }
    if let Some(report) = tab.study.fresh_report().filter(|_| focused) {
        let wrapped = |sentences: &[String]| {
            sentences.iter().flat_map(|sentence| Text::wrapped(sentence, Role::Faint, width)).collect()
        };

        let leading = report.key_tables.first().map(|table| table::texts(table, 0));
        let further = &report.assumptions[report.leading_assumptions().len()..];
        for part in leading
            .into_iter()
            .chain(figures(report))
            .chain([wrapped(&method(report)), wrapped(further)])
            .filter(|part| !part.is_empty())
        {
            lines.extend([Text::default()].into_iter().chain(part));
        }
    }
    painter.scrolled(inside, &lines, &tab.answer_scroll, 0);
    let hidden = |report: &&Report| {
        !report.all_warnings().is_empty() && sentences(report, width).len() > inside.height.into()
    };
    if let Some(report) = tab.study.fresh_report().filter(|_| !focused).filter(hidden) {
        painter.footer(
            area,
            &format!("! {}: tab here, then z", counted(report.all_warnings().len(), "warning")),
        );
    }
}

pub fn draw_figures(painter: &mut Painter, area: Rect, tab: &Tab) {
    let is_stale = tab.is_stale() || (tab.study.report().is_some() && tab.visible_job().is_some());
    let inside =
        padded(painter.pane(area, if is_stale { "Figures (stale)" } else { "Figures" }, Role::Text, false));
    let lines = tab.study.report().map_or(Vec::new(), key_figures);
    painter.lines(inside, &lines);
    if is_stale {
        painter.restyle(inside, Role::Faint);
    } else if !lines.is_empty() {
        painter.footer(area, "all figures: tab to the answer, then z");
    }
}
