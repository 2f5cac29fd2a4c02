//! Keeps a search's best state and its history, and words them for whoever watches.

use super::history::{History, Reading, Sample, Stop};
use super::monitor::{Monitor, Start, Step};
use super::objective::{Outcome, Scored, SearchSpace};
use super::steering::Steered;

pub(super) struct Recorder<'a, S: SearchSpace> {
    space: &'a S,
    pub evaluations: usize,
    best: Option<Scored<S::State>>,
    best_reading: Option<Reading>,
    history: History,
    /// What the next step has to tell.
    news: Step,
}

/// The outcome of an earlier run that the monitor asks for, if its answer still keeps the constraints.
pub(super) fn recall<S: SearchSpace>(space: &S, monitor: &dyn Monitor) -> Option<Outcome<S::State>> {
    let Start::Recalled(history) = monitor.start() else { return None };
    let answer = history.answer.as_ref()?;
    let state = space.state_of(answer.candidate.as_ref()?).filter(|state| space.is_admissible(state))?;
    Some(Outcome {
        best: Some(Scored { state, cost: answer.cost }),
        evaluations: history.steps(),
        stop: history.stop?,
        history: History::clone(&history),
    })
}

impl<'a, S: SearchSpace> Recorder<'a, S> {
    pub fn new(space: &'a S) -> Self {
        let mut history = History::default();
        history.reference = space.reference();
        Self { space, evaluations: 0, best: None, best_reading: None, history, news: Step::default() }
    }

    pub fn begin(&mut self, words: String) {
        self.news.start = Some(words);
    }

    /// Keeps a state within the constraints, if it is the best so far.
    pub fn keep(&mut self, state: &S::State, cost: f64) {
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Scored { state: state.clone(), cost });
            self.best_reading = Some(self.space.reading(state, cost));
        }
    }

    /// The same for any state. Gives its reading, if it keeps the constraints.
    pub fn visit(&mut self, state: &S::State, cost: f64) -> Option<Reading> {
        self.space.is_admissible(state).then(|| {
            self.keep(state, cost);
            self.space.reading(state, cost)
        })
    }

    /// One of a search that has no temperature, at the present step.
    pub fn sample(&mut self, progress: f64, current: Option<Reading>, accepted: f64) {
        let best = self.best_reading;
        self.push(Sample { step: self.evaluations, progress, temperature: None, current, best, accepted });
    }

    pub fn push(&mut self, sample: Sample) {
        self.history.push(sample);
        self.news.samples.push(sample);
    }

    pub fn steered(&mut self, steered: Steered) {
        self.history.steered.push(steered);
        self.news.steered = Some(steered);
    }

    /// The parts of a step that all searches report alike, with the state that pictures show.
    pub fn step(&mut self, shown: &S::State, cost: f64) -> Step {
        let space = self.space;
        let best = self.best.as_ref();
        Step {
            evaluations: self.evaluations,
            reference: self.history.reference.clone(),
            candidate: Some(space.candidate(shown, cost).into()),
            best: best.map(|best| space.locate(&best.state, best.cost)),
            best_text: best.map(|best| space.describe(&best.state, best.cost)),
            ..std::mem::take(&mut self.news)
        }
    }

    pub fn finish(mut self, stop: Stop) -> Outcome<S::State> {
        self.history.stop = Some(stop);
        self.history.answer = self.best.as_ref().map(|best| self.space.answer(best));
        Outcome { best: self.best, evaluations: self.evaluations, stop, history: self.history }
    }
}
