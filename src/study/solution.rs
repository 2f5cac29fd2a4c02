//! A solved study, as typed values. Its report is made from it, apart.

use super::audit::{Alternative, Evidence, Loss};
use super::common::nothing_to_evaluate;
use super::observer::Observer;
use super::report::{Datum, Figure, Report, Section};
use super::simulation::Simulation;
use crate::engine::system::Curve;
use crate::error::Result;
use crate::life::Life;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::document::{Change, Inputs, Setting};
use crate::study::schema::value::Value;

/// The settings that put a life into a study. The key is the one selected in the form.
pub type ApplyFit = fn(&Inputs, &str, Life) -> Result<Vec<Setting>>;

/// A study inside another, with its decision fixed.
pub struct Nested {
    /// The outer study's key that holds it.
    pub key: String,
    pub inputs: Inputs,
    pub apply_fit: ApplyFit,
    pub within: Vec<Nested>,
}

/// What a study has decided.
#[derive(Debug, Clone, PartialEq)]
pub struct Decision {
    /// The interval, the number of units and whatever else was chosen.
    pub choices: Vec<Figure>,
    /// The same in a few words.
    pub words: String,
}

/// The policy that a study stands by: the best one, or the user's where it only evaluates.
pub trait Solution: Send + Sync {
    fn decision(&self) -> Decision;

    /// The one figure by which runs and variations are compared.
    fn score(&self) -> Figure;

    /// The score of the same decision where the inputs are others; with an `interval`, at that one.
    fn score_under(
        &self,
        inputs: &Inputs,
        interval: Option<Interval>,
        monitor: &dyn Monitor,
    ) -> Result<Figure>;

    /// The same for one of many draws, where a simulated score may be rougher.
    fn score_of_draw(&self, inputs: &Inputs, monitor: &dyn Monitor) -> Result<Figure> {
        self.score_under(inputs, None, monitor)
    }

    /// A quicker way to the score where only these numbers vary.
    fn scorer<'a>(&'a self, _inputs: &Inputs, _keys: &[&str]) -> Option<Scorer<'a>> {
        None
    }

    /// How its figures were obtained.
    fn accuracy(&self) -> Accuracy;

    /// What a recommendation is checked by. None where the study only evaluates.
    fn evidence(&self) -> Option<Evidence>;

    /// R(t) of the chosen design, for a system that has this study as a component. A study that
    /// has no such curve says why.
    fn survival(&self, monitor: &dyn Monitor) -> Result<Curve>;

    /// Its decision, as values for the keys of those names, under `at` or not.
    fn as_changes(&self) -> Vec<Change> {
        let change = |figure: Figure| {
            let value = match figure.value {
                Datum::Interval(interval) => Value::Number(interval.time()),
                Datum::Count(count) => Value::Count(count),
                Datum::List(items) | Datum::Sides(items) => Value::List(items),
                Datum::Rows(rows) => Value::Rows(rows),
                _ => return None,
            };
            Some(Change { key: figure.key, value })
        };
        self.decision().choices.into_iter().filter_map(change).collect()
    }

    /// Whether a search takes too long to repeat for each of a thousand draws.
    fn is_slow_to_search(&self) -> bool {
        false
    }

    /// The studies that are its parts.
    fn nested(&self) -> Result<Vec<Nested>> {
        Ok(Vec::new())
    }

    /// In as much detail as the observer wants.
    fn report(&self, observer: &dyn Observer) -> Result<Report>;

    /// The physical system, to hold against the figures.
    fn simulation(&self) -> Simulation;
}

/// Inputs that have been checked against one another.
pub trait Solve {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>>;
}

/// The best policy and the user's, of which there is at least one.
#[derive(Debug, Clone)]
pub struct Policies<P> {
    pub optimum: Option<P>,
    pub present: Option<P>,
    /// The first of them that there is.
    pub answer: P,
}

impl<P: Clone> Policies<P> {
    /// `key` is the one that gives a present policy.
    pub fn new(optimum: Option<P>, present: Option<P>, key: &str) -> Result<Self> {
        let answer = optimum.as_ref().or(present.as_ref()).ok_or_else(|| nothing_to_evaluate(key))?.clone();
        Ok(Self { optimum, present, answer })
    }

    /// Recommends the user's own policy where the search could have chosen it and it is better.
    pub fn preferring_present(
        self,
        alternative: impl Fn(&P) -> Option<Alternative>,
        loss: impl Fn(&P) -> Loss,
    ) -> Self {
        let beats = |present: &&P| {
            let alternative = alternative(present).filter(|alternative| alternative.excluded_by.is_none());
            alternative
                .zip(self.optimum.as_ref())
                .is_some_and(|(alternative, optimum)| alternative.beats(loss(optimum)))
        };
        match self.present.as_ref().filter(beats) {
            Some(present) => Self { optimum: Some(present.clone()), answer: present.clone(), ..self.clone() },
            None => self,
        }
    }

    pub fn sections(&self, figures: impl Fn(&P) -> Vec<Figure>) -> Vec<Section> {
        let optimum = self.optimum.iter().map(|policy| Section::optimum(figures(policy)));
        optimum.chain(self.present.iter().map(|policy| Section::present(figures(policy)))).collect()
    }
}

/// The score from the values of some keys. None where it needs the whole study.
pub type Scorer<'a> = Box<dyn Fn(&[f64]) -> Option<Figure> + Sync + 'a>;
