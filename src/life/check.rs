//! A fitted life held against its own records: the failures that it implies, beside those that happened.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use statrs::distribution::NegativeBinomial;
use statrs::distribution::{Binomial, DiscreteCDF, Poisson};

use super::distribution::Life;
use super::observation::{Observation, Sampling, Totals};
use super::renewal::RenewalFunction;
use crate::numeric::probability::failure_chance;

/// Each tail that the central 99% leaves out, and its normal score.
const TAIL: f64 = 0.005;
const Z_99: f64 = 2.575_829_303_548_901;
/// The variance of a count of renewals is worked out on so many cells, up to so many mean lives.
const CELLS: usize = 96;
const LIVES: f64 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Check {
    pub observed: f64,
    pub expected: f64,
    /// The central 99% of the failures that the life implies.
    pub low: f64,
    pub high: f64,
}

/// The least count that is reached with a chance, under the binomial, Poisson or negative binomial
/// distribution of this mean and variance.
pub fn count_quantile(mean: f64, variance: f64, chance: f64) -> Option<u64> {
    let below: Box<dyn Fn(u64) -> f64> = match variance / mean {
        ..0.99 => {
            let trials = (mean * mean / (mean - variance)).ceil();
            let own = Binomial::new(mean / trials, trials as u64).ok()?;
            Box::new(move |count| own.cdf(count))
        }
        ..1.0001 => {
            let own = Poisson::new(mean).ok()?;
            Box::new(move |count| own.cdf(count))
        }
        ratio => {
            let own = NegativeBinomial::new(mean / (ratio - 1.0), 1.0 / ratio).ok()?;
            Box::new(move |count| own.cdf(count))
        }
    };
    let mut range = 0..1u64 << 40;
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if below(middle) < chance { middle + 1..range.end } else { range.start..middle };
    }
    Some(range.start)
}

impl Check {
    fn new(observed: f64, expected: f64, variance: f64) -> Self {
        let normal = |sign: f64| (expected + sign * Z_99 * variance.sqrt()).round().max(0.0);
        let limit = |sign: f64, chance: f64| {
            let exact = (1e-9..1e4).contains(&expected).then(|| count_quantile(expected, variance, chance));
            exact.flatten().map_or_else(|| normal(sign), |count| count as f64)
        };
        Self { observed, expected, low: limit(-1.0, TAIL), high: limit(1.0, 1.0 - TAIL) }
    }

    pub fn agrees(&self) -> bool {
        (self.low..=self.high).contains(&self.observed)
    }

    /// For units that are watched once each: the sum of the hazard that they have been through.
    pub fn of_lives(life: &Life, rows: &[Observation], totals: &Totals) -> Self {
        let through = |one: &Observation| {
            let hazard = |age: f64| match one.sampling {
                Sampling::FailedBy(limit) => {
                    let own = life.cumulative_hazard(age);
                    own - failure_chance(life.cumulative_hazard(limit) - own).max(1e-9).ln()
                }
                _ => life.cumulative_hazard(age),
            };
            let from = hazard(one.last_good);
            // The mean of an exponential variable that is known to lie in the interval.
            let width = if one.last_good < one.end() { hazard(one.end()) - from } else { 0.0 };
            let within = if width > 0.0 { 1.0 - (width / width.exp_m1()).max(0.0) } else { 0.0 };
            one.count as f64
                * (from + within
                    - if one.entry > 0.0 || totals.is_truncated { hazard(one.entry) } else { 0.0 })
        };
        // For a Weibull life that sum is the failures: it is the equation that the fitted scale solves.
        let expected = if matches!(life, Life::Lognormal { .. }) || totals.is_truncated {
            let sums: Vec<f64> =
                rows.par_chunks(1 << 14).map(|rows| rows.iter().map(through).sum()).collect();
            sums.iter().sum()
        } else {
            totals.failures
        };
        Self::new(totals.failures, expected, expected)
    }
}

/// Stretches of about one length.
#[derive(Debug, Clone, Copy, Default)]
struct Bin {
    count: f64,
    time: f64,
}

/// The time that parts were watched, cut at their planned renewals, and the failures in it.
#[derive(Debug, Clone, Default)]
pub struct Exposure {
    /// By whether they start new, and by their length to within 1%.
    bins: FxHashMap<(bool, u32), Bin>,
    pub failures: usize,
}

/// The variance of the failures by each of some even times: from new, and at an unknown age.
/// With M the renewal function, E N(N − 1) is 2·M∗dM, or 2∫M/m.
fn variances(renewals: &RenewalFunction, mean: f64, step: f64) -> [Vec<f64>; 2] {
    let at: Vec<f64> = (0..=CELLS).map(|cell| renewals.at(step * cell as f64)).collect();
    let middles: Vec<f64> = (0..CELLS).map(|cell| renewals.at(step * (cell as f64 + 0.5))).collect();
    let variance = |expected: f64, pairs: f64| (expected + 2.0 * pairs - expected * expected).max(0.0);
    let new = |end: usize| {
        variance(at[end], (0..end).map(|cell| middles[end - 1 - cell] * (at[cell + 1] - at[cell])).sum())
    };
    let steady =
        |end: usize| variance(step * end as f64 / mean, middles[..end].iter().sum::<f64>() * step / mean);
    [(0..=CELLS).map(new).collect(), (0..=CELLS).map(steady).collect()]
}

impl Exposure {
    pub fn add(&mut self, length: f64, is_new: bool) {
        if length > 0.0 {
            let bin = self.bins.entry((is_new, (length as f32).to_bits() >> 16)).or_default();
            *bin = Bin { count: bin.count + 1.0, time: bin.time + length };
        }
    }

    pub fn extend(&mut self, other: &Self) {
        self.failures += other.failures;
        for (key, more) in &other.bins {
            let bin = self.bins.entry(*key).or_default();
            *bin = Bin { count: bin.count + more.count, time: bin.time + more.time };
        }
    }

    /// A stretch from new has M(t) failures, and one from an unknown age t/m.
    pub fn check(&self, life: &Life) -> Check {
        let mean = life.mean();
        let observed = self.failures as f64;
        if life.constant_rate().is_some() {
            let expected = self.bins.values().map(|bin| bin.time).sum::<f64>() / mean;
            return Check::new(observed, expected, expected);
        }
        let renewals = RenewalFunction::new(*life);
        let longest = self.bins.values().map(|bin| bin.time / bin.count).fold(0.0, f64::max);
        let step = longest.min(LIVES * mean) / CELLS as f64;
        let [new, steady] = variances(&renewals, mean, step);
        let mut expected = 0.0;
        let mut variance = 0.0;
        for (&(is_new, _), bin) in &self.bins {
            let length = bin.time / bin.count;
            let own = if is_new { &new } else { &steady };
            let cell = ((length / step) as usize).min(CELLS - 1);
            let beyond = (length / step - CELLS as f64).max(0.0) * step;
            let within = own[cell] + (own[cell + 1] - own[cell]) * (length / step - cell as f64).min(1.0);
            expected += bin.count * if is_new { renewals.at(length) } else { length / mean };
            variance += bin.count * (within + beyond * life.squared_variation() / mean);
        }
        Check::new(observed, expected, variance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Purpose, stream};

    #[test]
    fn the_range_is_that_of_simulated_renewals() {
        for (shape, length) in [(0.7, 3.0), (3.0, 0.8), (3.0, 30.0)] {
            let life = Life::Weibull { shape, scale: 1.0, location: 0.0 };
            let mut exposure = Exposure::default();
            (0..40).for_each(|part| exposure.add(length, part % 2 == 0));
            let check = exposure.check(&life);
            let rng = &mut stream(1, Purpose::Verification, 0);
            let mut failures = |part: usize| {
                let first =
                    if part.is_multiple_of(2) { life.sample(rng) } else { life.sample_remaining(rng) };
                std::iter::successors(Some(first), |time| Some(time + life.sample(rng)))
                    .take_while(|time| *time < length)
                    .count()
            };
            let mut counts: Vec<usize> = (0..4000).map(|_| (0..40).map(&mut failures).sum()).collect();
            counts.sort_unstable();
            let slack = 1.0 + 0.05 * (check.high - check.low);
            assert!(
                (counts[20] as f64 - check.low).abs() <= slack
                    && (counts[3979] as f64 - check.high).abs() <= slack,
                "{check:?} {} {}",
                counts[20],
                counts[3979]
            );
            crate::numeric::assert_close(counts.iter().sum::<usize>() as f64 / 4000.0, check.expected, 0.01);
        }
    }
}
