//! What the latest run has reported on its way.

use std::cmp::Ordering;
use std::collections::VecDeque;

use crate::search::{History, Point, Steered, Steering, Step};
use crate::text::figures::significant;

pub const NEW_BEST: &str = "new best: ";
const TRAIL: usize = 30;
const EVENTS_KEPT: usize = 5000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    Note,
    NewBest,
    Steering,
    End,
}

#[derive(Debug, Clone)]
pub struct Event {
    pub step: Option<usize>,
    pub what: EventKind,
    pub words: String,
}

#[derive(Debug, Default)]
pub struct Trace {
    pub last: Option<Step>,
    /// The walker's latest places, oldest first, or the population.
    pub walk: VecDeque<Point>,
    pub history: History,
    pub events: VecDeque<Event>,
    /// That of the last new best among the events.
    logged_gap: Option<f64>,
}

fn push<T>(queue: &mut VecDeque<T>, items: impl IntoIterator<Item = T>, most: usize) {
    queue.extend(items);
    queue.drain(..queue.len().saturating_sub(most));
}

fn in_words(Steered { steering, by_hand, temperature, cooling, .. }: Steered) -> String {
    let heat = match steering.hotter.cmp(&0) {
        _ if steering.reheat => Some("reheated"),
        Ordering::Greater => Some("raised the temperature"),
        Ordering::Less => Some("lowered the temperature"),
        Ordering::Equal => None,
    };
    let parts = [
        heat.map(|heat| format!("{heat} to {}", significant(temperature, 2))),
        (steering.slower_cooling != 0).then(|| format!("set cooling to {}", significant(cooling, 3))),
    ];
    let who = if by_hand == Steering::default() { "the replay" } else { "you" };
    format!("{who} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(" and "))
}

impl Trace {
    /// Adds an event at the present step, unless it repeats the last.
    pub fn log(&mut self, what: EventKind, words: String) {
        self.log_at(self.last.as_ref().map(|step| step.evaluations), what, words);
    }

    fn log_at(&mut self, step: Option<usize>, what: EventKind, words: String) {
        if what == EventKind::Steering || self.events.back().is_none_or(|last| last.words != words) {
            push(&mut self.events, [Event { step, what, words }], EVENTS_KEPT);
        }
    }

    pub fn record(&mut self, step: Step) {
        if let Some(start) = &step.start {
            self.history.reference = step.reference.clone();
            self.log_at(Some(1), EventKind::Note, format!("start: {start}"));
        }
        if let Some(steered) = step.steered {
            self.history.steered.push(steered);
            self.log(EventKind::Steering, in_words(steered));
        }
        step.samples.iter().for_each(|sample| self.history.push(*sample));
        self.history.moves.clone_from(&step.moves);
        self.history.ladder.clone_from(&step.ladder);
        let best = self.history.samples().last().and_then(|sample| sample.best);
        let gap = self.history.gap(best).filter(|gap| *gap > 0.0 && self.history.reference.optimum.is_some());
        // A gain too small to show in the figures is an event only if it closes most of the gap.
        let news = match (&step.best_text, gap.zip(self.logged_gap)) {
            (Some(best), _) if Some(best.as_str()) != self.best_text() => Some(best.clone()),
            (_, Some((gap, logged))) if gap < 0.1 * logged => {
                Some(format!("within {}, as a share of {}", significant(gap, 1), self.history.floor_name()))
            }
            _ => None,
        };
        if let Some(news) = news {
            self.logged_gap = gap;
            self.log_at(Some(step.evaluations), EventKind::NewBest, format!("{NEW_BEST}{news}"));
        }
        push(&mut self.walk, step.walk.iter().copied(), TRAIL.max(step.walk.len()));
        self.last = Some(step);
    }

    pub fn best_text(&self) -> Option<&str> {
        self.last.as_ref()?.best_text.as_deref()
    }

    /// How far the states of the last step were above the optimum, or above the best so far.
    pub fn recent_gap(&self) -> Option<f64> {
        let samples = self.history.samples();
        let recent = self.last.as_ref().map_or(1, |step| step.samples.len().max(1));
        self.history.mean_gap(&samples[samples.len().saturating_sub(recent)..])
    }
}
