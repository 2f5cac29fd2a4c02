//! What the latest run has reported on its way.

use std::collections::VecDeque;

use crate::search::{Point, Step};
use crate::text::figures::{count, significant};

const WALK_SHOWN: usize = 15;
const LINES_KEPT: usize = 5000;

#[derive(Debug, Default)]
pub struct Trace {
    pub last: Option<Step>,
    pub walk: VecDeque<Point>,
    /// The best value after each step.
    pub bests: VecDeque<f64>,
    pub lines: VecDeque<String>,
}

fn push<T>(queue: &mut VecDeque<T>, items: impl IntoIterator<Item = T>, most: usize) {
    queue.extend(items);
    queue.drain(..queue.len().saturating_sub(most));
}

/// The temperature and acceptance rate, or the generation.
pub fn conditions(step: &Step) -> String {
    let parts = [
        step.generation.map(|generation| format!("generation {generation}")),
        step.temperature.map(|temperature| format!("T {:<8}", significant(temperature, 3))),
        step.acceptance.map(|share| format!("accepted {:>3.0}%", 100.0 * share)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

impl Trace {
    pub fn log(&mut self, line: String) {
        push(&mut self.lines, [line], LINES_KEPT);
    }

    pub fn record(&mut self, step: Step) {
        let before = self.last.as_ref().and_then(|last| last.best);
        let best = step.best_text.as_ref().filter(|_| step.best != before).map(|best| format!("◆ {best}"));
        self.log(format!(
            "{:>6} {} {}",
            count(step.evaluations),
            conditions(&step),
            best.unwrap_or_default()
        ));
        push(&mut self.walk, step.walk.iter().copied(), WALK_SHOWN);
        push(&mut self.bests, step.best.map(|best| best.y), LINES_KEPT);
        self.last = Some(step);
    }

    pub fn best_text(&self) -> Option<&str> {
        self.last.as_ref()?.best_text.as_deref()
    }
}
