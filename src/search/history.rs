//! The course of a search, in evenly spaced samples.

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

#[derive(Debug, Clone, Default, PartialEq)]
pub struct History {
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
        match self.reference.optimum {
            Some(_) if self.reference.is_bound => "the lower bound",
            Some(_) => "the optimum",
            None => "the best so far",
        }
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

    /// The decade on which a log scale draws a gap of 0: the one below every other gap.
    pub fn least_gap(&self) -> f64 {
        let gaps = self
            .samples
            .iter()
            .flat_map(|sample| [sample.current, sample.best])
            .filter_map(|reading| self.gap(reading));
        let least = gaps.filter(|gap| *gap > 0.0).fold(1e-2, f64::min);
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
