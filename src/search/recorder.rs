//! Keeps a search's best state and its history, and words them for whoever watches.

use super::history::{History, Reading, Sample};
use super::monitor::{Candidate, Step};
use super::objective::{Outcome, Scored, SearchSpace, Stop};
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

impl<'a, S: SearchSpace> Recorder<'a, S> {
    pub fn new(space: &'a S) -> Self {
        let mut history = History::default();
        history.reference = space.reference();
        Self { space, evaluations: 0, best: None, best_reading: None, history, news: Step::default() }
    }

    pub fn begin(&mut self, words: String) {
        self.news.start = Some(words);
    }

    /// Keeps a state if it is the best so far. Gives its reading, if it keeps the constraints.
    pub fn visit(&mut self, state: &S::State, cost: f64) -> Option<Reading> {
        let reading = self.space.is_admissible(state).then(|| self.space.reading(state, cost))?;
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            (self.best, self.best_reading) = (Some(Scored { state: state.clone(), cost }), Some(reading));
        }
        Some(reading)
    }

    pub fn sample(
        &mut self,
        progress: f64,
        temperature: Option<f64>,
        current: Option<Reading>,
        accepted: f64,
    ) {
        let sample = Sample {
            step: self.evaluations,
            progress,
            temperature,
            current,
            best: self.best_reading,
            accepted,
        };
        self.history.push(sample);
        self.news.samples.push(sample);
    }

    pub fn steered(&mut self, steered: Steered) {
        self.history.steered.push(steered);
        self.news.steered = Some(steered);
    }

    /// The parts of a step that both searches report alike, with the state that pictures show.
    pub fn step(&mut self, shown: &S::State, cost: f64) -> Step {
        let space = self.space;
        let best = self.best.as_ref();
        Step {
            evaluations: self.evaluations,
            reference: self.history.reference.clone(),
            candidate: Some(
                Candidate { place: space.locate(shown, cost), choices: space.choices(shown) }.into(),
            ),
            best: best.map(|best| space.locate(&best.state, best.cost)),
            best_text: best.map(|best| space.describe(&best.state, best.cost)),
            ..std::mem::take(&mut self.news)
        }
    }

    pub fn finish(self, stop: Stop) -> Outcome<S::State> {
        Outcome { best: self.best, evaluations: self.evaluations, stop, history: self.history }
    }
}
