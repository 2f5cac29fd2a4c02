//! The log-likelihood of censored and truncated lives: Σ ln((R(a) − R(b))/R(entry)).
//!
//! Right truncation at τ divides by R(entry) − R(τ) instead. A unit of unknown age has the terms of
//! [`super::in_service`].
//!
//! Ages are on a scale y = (ln t − origin)/spread, and a life is a line z = b·y − a. Without late
//! entry the log-likelihood is concave in (a, b).

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::family::{Family, Term};
use super::in_service::{ln_mean, ln_no_failure};
use super::observation::{Censoring, Observation, Sampling, Totals};

/// An interval narrower than this in ln(time) counts as an exact age, which keeps its digits.
const NARROW: f64 = 1e-6;
/// Rows are summed in pieces of this length, whatever the number of threads.
const PIECE: usize = 1 << 14;
/// The bins of a coarse sample: along y, and for an interval's start.
const BINS: [f32; 2] = [400.0, 60.0];

/// (a, b).
pub(super) type Line = [f64; 2];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Density,
    Survival,
    Entry,
    Between,
    /// The ages between which a failure would have been recorded.
    Window,
    /// The 1/m of a first failure at an unknown age.
    Mean,
    /// No failure of a unit of unknown age.
    NoFailure,
}

#[derive(Clone, Copy)]
struct Row {
    part: Part,
    /// The same twice, but for an interval. The first may be −∞.
    ys: [f64; 2],
    count: f64,
}

#[derive(Clone)]
pub(super) struct Sample {
    rows: Vec<Row>,
    pub origin: f64,
    pub spread: f64,
    /// The failures of known age.
    exact: f64,
    /// What turns their densities of y into those of time.
    jacobian: f64,
}

/// The log-likelihood at a line, with its gradient and its information matrix (aa, ab, bb).
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Surface {
    pub value: f64,
    pub gradient: [f64; 2],
    pub information: [f64; 3],
}

impl Surface {
    fn add(&mut self, y: f64, count: f64, term: Term) {
        let [value, slope, bend] = term.map(|part| part * count);
        self.value += value;
        self.gradient = [self.gradient[0] - slope, self.gradient[1] + slope * y];
        let [aa, ab, bb] = self.information;
        self.information = [aa - bend, ab + bend * y, bb - bend * y * y];
    }

    fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            gradient: [0, 1].map(|i| self.gradient[i] + other.gradient[i]),
            information: [0, 1, 2].map(|i| self.information[i] + other.information[i]),
        }
    }

    fn less(self, other: Self) -> Self {
        self.plus(Self {
            value: -other.value,
            gradient: other.gradient.map(|x| -x),
            information: other.information.map(|x| -x),
        })
    }

    /// A step further on, were it a quadratic.
    fn moved(self, [da, db]: [f64; 2]) -> Self {
        let [ga, gb] = self.gradient;
        let [aa, ab, bb] = self.information;
        let gradient = [ga - aa * da - ab * db, gb - ab * da - bb * db];
        Self {
            value: self.value + 0.5 * ((ga + gradient[0]) * da + (gb + gradient[1]) * db),
            gradient,
            ..self
        }
    }

    /// Adds a term whose derivatives have no closed form, by central differences.
    fn add_numerically(&mut self, [a, b]: Line, count: f64, term: impl Fn(f64, f64) -> f64) {
        const STEP: f64 = 1e-4;
        let at = |across: f64, up: f64| count * term(a + across * STEP, b * (1.0 + up * STEP));
        let value = at(0.0, 0.0);
        let [left, right, below, above] = [at(-1.0, 0.0), at(1.0, 0.0), at(0.0, -1.0), at(0.0, 1.0)];
        let mixed = 0.5 * (at(1.0, 1.0) + at(-1.0, -1.0) + 2.0 * value - left - right - below - above);
        let bends = [left + right - 2.0 * value, mixed / b, (below + above - 2.0 * value) / (b * b)];
        *self = self.plus(Self {
            value,
            gradient: [right - left, (above - below) / b].map(|rise| rise / (2.0 * STEP)),
            information: bends.map(|bend| -bend / (STEP * STEP)),
        });
    }

    #[inline]
    fn add_row(
        &mut self,
        family: Family,
        spread: f64,
        [a, b]: Line,
        &Row { part, ys: [from, to], count }: &Row,
    ) {
        let low = b * from - a;
        let high = b * to - a;
        match part {
            Part::Density => self.add(to, count, family.ln_density(high)),
            Part::Survival => self.add(to, count, family.ln_survival(high)),
            Part::Entry => self.add(to, -count, family.ln_survival(high)),
            Part::Mean => {
                self.add_numerically([a, b], -count, |a, b| spread * a / b + ln_mean(family, b / spread))
            }
            Part::NoFailure => {
                self.add_numerically([a, b], count, |a, b| ln_no_failure(family, b / spread, b * to - a))
            }
            Part::Between | Part::Window => {
                let count = if part == Part::Window { -count } else { count };
                let (chance, [at_low, [upper, rise]]) = family.between(low, high);
                self.add(to, count, [chance, upper, rise - upper * upper]);
                if from.is_finite() {
                    let [lower, rise] = at_low;
                    self.add(from, count, [0.0, -lower, -rise - lower * lower]);
                    let mixed = count * lower * upper;
                    let [aa, ab, bb] = self.information;
                    self.information =
                        [aa - 2.0 * mixed, ab + mixed * (from + to), bb - 2.0 * mixed * from * to];
                }
            }
        }
    }

    /// The variance of a, the covariance, and the variance of b. None unless this is a strict maximum's.
    pub fn covariance(&self) -> Option<[f64; 3]> {
        let [aa, ab, bb] = self.information;
        let determinant = aa * bb - ab * ab;
        (aa > 0.0 && determinant > 1e-11 * aa * bb.abs())
            .then(|| [bb, -ab, aa].map(|entry| entry / determinant))
    }

    /// Newton's step; where late entry has bent the surface the wrong way, a step uphill.
    fn step(&self, is_slope_free: bool) -> [f64; 2] {
        let [ga, gb] = self.gradient;
        let [aa, _, bb] = self.information;
        match self.covariance() {
            _ if !is_slope_free => [ga / aa.abs(), 0.0],
            Some([aa, ab, bb]) => [aa * ga + ab * gb, ab * ga + bb * gb],
            None => [ga / aa.abs(), gb / bb.abs()],
        }
    }
}

fn is_within(step: [f64; 2], line: Line, share: f64) -> bool {
    step[0].abs() < share * line[0].abs().max(1.0) && step[1].abs() < share * line[1]
}

impl Sample {
    pub fn new(observations: &[Observation], totals: &Totals) -> Self {
        let mut sample = Self {
            rows: Vec::with_capacity(observations.len()),
            origin: totals.longest.ln(),
            spread: 1.0,
            exact: 0.0,
            jacobian: 0.0,
        };
        let ln = |age: f64| (age / totals.longest).ln();
        let mut distance = 0.0;
        let mut first_failures = 0.0;
        let mut watches: Vec<Row> = Vec::new();
        for one in
            observations.iter().filter(|one| one.count > 0 && (one.has_failed() || one.last_good > one.entry))
        {
            let count = one.count as f64;
            let to = ln(one.end());
            let from = if one.last_good < one.end() { ln(one.last_good) } else { to };
            let middle = if from.is_finite() { 0.5 * (from + to) } else { to - 1.0 };
            let (part, ys) = match one.censoring() {
                Censoring::Right if one.sampling == Sampling::InService => {
                    watches.push(Row { part: Part::NoFailure, ys: [to; 2], count });
                    continue;
                }
                Censoring::Right => (Part::Survival, [to; 2]),
                _ if one.sampling == Sampling::InService => {
                    first_failures += count;
                    (Part::Survival, [to; 2])
                }
                _ if to - from < NARROW => (Part::Density, [middle; 2]),
                _ => (Part::Between, [from, to]),
            };
            if part == Part::Density {
                sample.exact += count;
                sample.jacobian += count * if to > from { (to - from).ln() } else { -to - sample.origin };
            }
            distance -= if one.has_failed() { count * middle } else { 0.0 };
            sample.rows.push(Row { part, ys, count });
            sample.rows.extend(match one.sampling {
                Sampling::FailedBy(limit) => {
                    Some(Row { part: Part::Window, ys: [ln(one.entry), ln(limit)], count })
                }
                _ => (one.entry > 0.0).then(|| Row { part: Part::Entry, ys: [ln(one.entry); 2], count }),
            });
        }
        // These terms are dear, and most assets share one watch.
        watches.sort_by(|a, b| a.ys[1].total_cmp(&b.ys[1]));
        let merged = |same: &[Row]| Row { count: same.iter().map(|row| row.count).sum(), ..same[0] };
        sample.rows.extend(watches.chunk_by(|a, b| a.ys == b.ys).map(merged));
        sample.rows.extend((first_failures > 0.0).then_some(Row {
            part: Part::Mean,
            ys: [0.0; 2],
            count: first_failures,
        }));
        sample.jacobian -= first_failures * sample.origin;
        sample.spread = if distance > 0.0 { distance / totals.failures } else { 1.0 };
        sample.jacobian -= sample.exact * sample.spread.ln();
        sample.rows.iter_mut().for_each(|row| row.ys = row.ys.map(|y| y / sample.spread));
        sample
    }

    /// Near rows merged at their means, where there are enough for that to save time.
    pub fn coarse(&self) -> Self {
        if self.rows.len() <= 2000 {
            return self.clone();
        }
        // Bins are narrowest among the oldest units, where the cumulative hazard is steepest.
        let bin = |y: f64, bins: f32| (bins * (1.0 - y as f32).ln() / 2.0) as i32;
        let mut bins: FxHashMap<(Part, i32, i32), Row> = FxHashMap::default();
        for row in &self.rows {
            let is_interval = matches!(row.part, Part::Between | Part::Window);
            let width = if is_interval { (5.0 * ((row.ys[1] - row.ys[0]) as f32).ln()) as i32 } else { 0 };
            let place = bin(row.ys[1], BINS[usize::from(is_interval && row.ys[0].is_finite())]);
            let sum =
                bins.entry((row.part, place, width)).or_insert(Row { ys: [0.0; 2], count: 0.0, ..*row });
            (sum.ys, sum.count) =
                ([0, 1].map(|end| sum.ys[end] + row.count * row.ys[end]), sum.count + row.count);
        }
        let rows = bins.into_values().map(|sum| Row { ys: sum.ys.map(|y| y / sum.count), ..sum }).collect();
        Self { rows, ..*self }
    }

    pub fn surface(&self, family: Family, line: Line) -> Surface {
        let piece = |rows: &[Row]| {
            let mut sum = Surface::default();
            rows.iter().for_each(|row| sum.add_row(family, self.spread, line, row));
            sum
        };
        let r = self.exact;
        let b = line[1];
        let own = Surface {
            value: r * b.ln() + self.jacobian,
            gradient: [0.0, r / b],
            information: [0.0, 0.0, r / (b * b)],
        };
        if self.rows.len() <= PIECE {
            return own.plus(piece(&self.rows));
        }
        self.rows.par_chunks(PIECE).map(piece).collect::<Vec<_>>().into_iter().fold(own, Surface::plus)
    }

    /// The same from the maximum of its `coarse` sample, mostly in one pass over a long one: so near,
    /// the difference of the two surfaces is a quadratic.
    pub fn maximise_near(
        &self,
        coarse: &Self,
        family: Family,
        near: Line,
        is_slope_free: bool,
    ) -> Option<(Line, Surface)> {
        if self.rows.len() <= PIECE {
            return self.maximise(family, near, is_slope_free);
        }
        let full = self.surface(family, near);
        let step = full.step(is_slope_free);
        if !is_within(step, near, 3e-3) || (is_slope_free && full.covariance().is_none()) {
            return self.maximise(family, near, is_slope_free);
        }
        let line = [near[0] + step[0], near[1] + step[1]];
        let there = coarse.surface(family, line).plus(full.less(coarse.surface(family, near)).moved(step));
        let last = there.step(is_slope_free);
        Some(([line[0] + last[0], line[1] + last[1]], there.moved(last)))
    }

    /// Newton's method with step halving. None where the likelihood has no maximum.
    pub fn maximise(&self, family: Family, mut line: Line, is_slope_free: bool) -> Option<(Line, Surface)> {
        let mut here = self.surface(family, line);
        for _ in 0..300 {
            let step = here.step(is_slope_free);
            if is_within(step, line, 1e-9) {
                let is_strict = here.information[0] > 1e-9 && (!is_slope_free || here.covariance().is_some());
                return is_strict.then_some(([line[0] + step[0], line[1] + step[1]], here));
            }
            let rounding = 1e-11 * here.value.abs().max(1.0);
            (line, here) = (0..60).find_map(|halvings| {
                let trial = [0, 1].map(|i| line[i] + step[i] * 0.5f64.powi(halvings));
                let there = (trial[1] > 0.0).then(|| self.surface(family, trial))?;
                (there.value >= here.value - rounding && there.value.is_finite()).then_some((trial, there))
            })?;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::random::{Purpose, stream};

    #[test]
    fn one_pass_finds_what_newtons_method_does() {
        let rng = &mut stream(1, Purpose::Search, 0);
        let mut row = || {
            let life = 1000.0 * (-rng.random::<f64>().ln()).sqrt();
            let gap = rng.random_range(50.0..300.0);
            let last_good = (life / gap).floor() * gap;
            Observation::failed_between(last_good, last_good + gap)
                .entered_at(rng.random::<f64>() * 0.1 * last_good)
        };
        let rows: Vec<Observation> = (0..2 * PIECE).map(|_| row()).collect();
        let sample = Sample::new(&rows, &Totals::of(&rows));
        for family in [Family::Weibull, Family::Lognormal] {
            let coarse = sample.coarse();
            let near = coarse.maximise(family, [0.0, 1.0], true).unwrap().0;
            let (quick, surface) = sample.maximise_near(&coarse, family, near, true).unwrap();
            let (slow, top) = sample.maximise(family, near, true).unwrap();
            assert_ne!(quick, slow, "the case must take the one pass");
            assert_close(quick[0], slow[0], 1e-8);
            assert_close(quick[1], slow[1], 1e-8);
            assert_close(surface.value, top.value, 1e-11);
        }
    }
}
