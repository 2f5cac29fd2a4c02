//! The course of a search, in evenly spaced samples.

use std::sync::Arc;

use super::place::Candidate;
use super::steering::Steered;

/// A run that goes as planned has at most this many samples.
const PLANNED_SAMPLES: usize = 3000;
/// One that is steered to go on for longer drops every other sample at this many.
const MOST_SAMPLES: usize = 9998;

/// Gaps below this are rounding.
const ROUNDING: f64 = 1e-12;

/// What is minimised, for one state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    /// What the search took it to be.
    pub seen: f64,
    /// The same without the noise of the search's own estimate.
    pub actual: f64,
}

impl Reading {
    pub fn exact(value: f64) -> Self {
        Self { seen: value, actual: value }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    /// The evaluations so far.
    pub step: usize,
    /// How far the search has cooled or bred, from 0 to 1.
    pub progress: f64,
    pub temperature: Option<f64>,
    /// The latest state that kept the constraints, or the middle one of a population.
    pub current: Option<Reading>,
    pub best: Option<Reading>,
    /// The share of recent moves that were accepted, or of children that beat their parents' median.
    pub accepted: f64,
}

/// What a search's values are held against.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reference {
    /// What is minimised, such as the cost rate.
    pub measure: String,
    /// Its least value, where that is known. The search itself never looks at it.
    pub optimum: Option<f64>,
    /// Whether that is only a lower bound.
    pub is_bound: bool,
}

impl Reference {
    /// What its least value is called, where that is known.
    pub fn name(&self) -> Option<&'static str> {
        self.optimum.map(|_| if self.is_bound { "the lower bound" } else { "the optimum" })
    }
}

/// Why a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "terminal",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Stop {
    /// It made all its moves.
    Frozen,
    /// The same, after the user changed the schedule, so that the settings alone do not repeat it.
    FrozenAfterSteering,
    /// The same, from the state of an earlier run.
    FrozenAfterGoingOn,
    LastGeneration,
    Cancelled,
}

impl Stop {
    pub fn reason(self, is_cooled: bool) -> String {
        let end = if is_cooled { "reached the final temperature" } else { "made all its moves" };
        match self {
            Self::Frozen => end.to_owned(),
            Self::FrozenAfterSteering => format!("{end}, steered by hand"),
            Self::FrozenAfterGoingOn => format!("{end}, going on from an earlier answer"),
            Self::LastGeneration => "reached the last generation".to_owned(),
            Self::Cancelled => "stopped early".to_owned(),
        }
    }
}

/// How one kind of move has done.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "terminal", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct MoveTally {
    pub name: String,
    pub tried: usize,
    pub accepted: usize,
    /// By how much it has lowered the best, in the reference's measure.
    pub gain: f64,
}

/// One temperature of tempering, with its exchanges with the next hotter one.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "terminal", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Rung {
    pub temperature: f64,
    pub offered: usize,
    pub exchanged: usize,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "terminal", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Ladder {
    /// How often a state went from the coldest rung to the hottest and back.
    pub round_trips: usize,
    /// From cold to hot.
    pub rungs: Vec<Rung>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(
    feature = "terminal",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Finding {
    Proven,
    Converged,
    StillImproving,
    CooledTooFast,
    StartedTooHot,
    FoundNothing,
    Stopped,
}

impl Finding {
    pub fn words(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Converged => "converged",
            Self::StillImproving => "still improving",
            Self::CooledTooFast => "cooled too fast",
            Self::StartedTooHot => "started too hot",
            Self::FoundNothing => "found nothing",
            Self::Stopped => "stopped early",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    pub finding: Finding,
    /// The evidence, and what to try.
    pub advice: String,
}

impl Verdict {
    pub fn sentence(&self) -> String {
        format!("Search verdict: {}. {}", self.finding.words(), self.advice)
    }
}

/// What a study made of a search.
#[derive(Debug, Clone, PartialEq)]
pub struct Answer {
    /// A session keeps a large one only for its latest and its best run.
    pub candidate: Option<Arc<Candidate>>,
    pub cost: f64,
    pub reading: Reading,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct History {
    pub moves: Vec<MoveTally>,
    pub ladder: Option<Ladder>,
    /// None while it runs.
    pub stop: Option<Stop>,
    pub verdict: Option<Verdict>,
    pub answer: Option<Answer>,
    /// What one more unit of each limit is worth, where further searches have estimated that.
    pub shadow_prices: Vec<f64>,
    pub reference: Reference,
    pub steered: Vec<Steered>,
    samples: Vec<Sample>,
    /// The samples that were pushed, and how often every other one has been dropped.
    pushed: usize,
    halvings: u32,
}

impl History {
    /// The steps between the samples of a run of this length.
    pub fn stride_for(steps: usize) -> usize {
        steps.div_ceil(PLANNED_SAMPLES).max(1)
    }

    /// Evenly spaced, and then the last step.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn steps(&self) -> usize {
        self.samples.last().map_or(0, |last| last.step)
    }

    /// Whether its temperature fell, which is not so in tempering or descent.
    pub fn is_cooled(&self) -> bool {
        self.ladder.is_none() && self.samples.iter().all(|sample| sample.temperature.is_some())
    }

    /// Takes samples at even steps, and then perhaps the last step.
    pub fn push(&mut self, sample: Sample) {
        if self.samples.last().is_some_and(|last| last.step == sample.step) {
            return;
        }
        // The latest sample is always there, but stays only if it is on the grid.
        if !self.pushed.is_multiple_of(1 << self.halvings) {
            self.samples.pop();
        }
        if self.samples.len() >= MOST_SAMPLES {
            self.samples = self.samples.iter().copied().skip(1).step_by(2).collect();
            self.halvings += 1;
        }
        self.samples.push(sample);
        self.pushed += 1;
    }

    /// The optimum, or else the best so far.
    pub fn floor(&self) -> Option<f64> {
        self.reference.optimum.or_else(|| Some(self.samples.last()?.best?.actual))
    }

    pub fn floor_name(&self) -> &'static str {
        self.reference.name().unwrap_or("the best so far")
    }

    /// How far a reading is above the floor, as a share of it.
    pub fn gap(&self, reading: Option<Reading>) -> Option<f64> {
        let value = reading?.actual;
        let floor = self.floor()?;
        let gap = if floor > 0.0 { value / floor - 1.0 } else { value };
        gap.is_finite().then_some(if gap > ROUNDING { gap } else { 0.0 })
    }

    /// The mean gap of the states in some samples.
    pub fn mean_gap(&self, samples: &[Sample]) -> Option<f64> {
        let gaps = || samples.iter().filter_map(|sample| self.gap(sample.current));
        gaps().next().map(|_| gaps().sum::<f64>() / gaps().count() as f64)
    }

    /// The decade at which a log scale ends. A gap of 0 is drawn there, below every other gap.
    pub fn least_gap(&self) -> f64 {
        let gaps = self
            .samples
            .iter()
            .flat_map(|sample| [sample.current, sample.best])
            .filter_map(|reading| self.gap(reading));
        let has_zero = gaps.clone().any(|gap| gap == 0.0);
        let least = gaps.filter(|gap| *gap > 0.0).fold(if has_zero { 1e-2 } else { 0.1 }, f64::min);
        10f64.powf(least.log10().ceil() - 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_thinned_evenly_and_keeps_its_last_step() {
        let mut history = History::default();
        for step in (1..=50_000).map(|count| 7 * count).chain([350_003]) {
            history.push(Sample {
                step,
                progress: 0.0,
                temperature: None,
                current: None,
                best: None,
                accepted: 0.0,
            });
            assert!(history.samples().len() < 10_000);
        }
        let (last, even) = history.samples().split_last().unwrap();
        assert_eq!(last.step, 350_003);
        assert!(
            even.len() > 4000
                && even.iter().zip(1..).all(|(sample, place)| sample.step == place * even[0].step)
        );
    }
}
