//! The life of one failure mode, and its chance of being in its first repair.

use crate::life::Life;
use crate::numeric::probability::failure_chance;
use crate::numeric::quadrature::gauss;

/// The most ages at which that chance is kept.
const ANCHORS: usize = 512;

/// A share of a life's cumulative hazard, as a life of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Share {
    pub life: Life,
    pub share: f64,
}

impl Share {
    pub fn hazard_by(self, age: f64) -> f64 {
        self.share * self.life.cumulative_hazard(age)
    }

    pub fn age_at(self, hazard: f64) -> f64 {
        self.life.age_at(hazard / self.share)
    }

    pub fn rate(self) -> Option<f64> {
        self.life.constant_rate().map(|rate| rate * self.share)
    }

    pub fn density(self, age: f64) -> f64 {
        let survival = (-self.hazard_by(age)).exp();
        if survival > 0.0 && age > 0.0 { self.share * self.life.hazard(age) * survival } else { 0.0 }
    }

    /// The integrand of [`Self::in_repair`], over the cumulative hazard, in which an infinite density at age 0 is harmless.
    fn unmended(self, age: f64, repair: f64) -> impl Fn(f64) -> f64 {
        move |x| (-x - (age - self.age_at(x)).max(0.0) / repair).exp()
    }

    /// ∫ f(x)·exp(−(age − x)/repair) dx: the chance of having failed, with the repair still under way.
    fn in_repair(self, age: f64, repair: f64) -> f64 {
        if repair == 0.0 {
            return 0.0;
        }
        if let Some(rate) = self.rate() {
            let gap = (1.0 / repair - rate).abs() * age;
            return rate
                * age
                * (-rate.min(1.0 / repair) * age).exp()
                * if gap > 0.0 { failure_chance(gap) / gap } else { 1.0 };
        }
        let last = self.hazard_by(age).min(700.0);
        let integrand = self.unmended(age, repair);
        let mut knots: Vec<f64> = [36.0, 18.0, 8.0, 3.0, 1.0, 0.0]
            .map(|repairs| self.hazard_by((age - repairs * repair).max(0.0)).min(last))
            .into();
        let first = knots[0];
        knots.extend(
            [
                1e-5 * last,
                1e-4 * last,
                1e-3 * last,
                1e-2 * last,
                0.07 * last,
                0.3 * last,
                3.0,
                10.0,
                20.0,
                40.0,
            ]
            .into_iter()
            .filter(|x| (first..last).contains(x)),
        );
        knots.sort_by(f64::total_cmp);
        knots
            .windows(2)
            .filter(|ends| ends[1] > ends[0])
            .map(|ends| gauss(&integrand, ends[0], ends[1]))
            .sum()
    }
}

#[derive(Debug, Clone, Copy)]
struct Anchor {
    age: f64,
    hazard: f64,
    in_repair: f64,
}

/// The chance of being in the first repair, kept at ages so close that one rule reaches any between them.
#[derive(Debug, Clone)]
pub struct FirstRepair {
    pub life: Share,
    pub repair: f64,
    anchors: Vec<Anchor>,
}

impl FirstRepair {
    /// Quick as far as `span`, and right beyond it too.
    pub fn new(life: Share, repair: f64, span: f64) -> Self {
        let mut first_repair = Self { life, repair, anchors: Vec::new() };
        if repair == 0.0 || life.rate().is_some() {
            return first_repair;
        }
        let age = life.age_at(1e-12 * life.hazard_by(span).min(1.0)).max(1e-6 * span);
        let first = Anchor { age, hazard: life.hazard_by(age), in_repair: life.in_repair(age, repair) };
        let next = |last: &Anchor| {
            let age = life
                .age_at((2.0 * last.hazard).min(last.hazard + 2.0))
                .min(2.0 * last.age)
                .min(last.age + 4.0 * repair);
            (last.age < span && age > last.age).then(|| first_repair.go_on(*last, age))
        };
        first_repair.anchors = std::iter::successors(Some(first), next).take(ANCHORS).collect();
        first_repair
    }

    /// The repairs that are still under way, and those that have begun since.
    fn go_on(&self, from: Anchor, age: f64) -> Anchor {
        let hazard = self.life.hazard_by(age);
        let begun = self.life.unmended(age, self.repair);
        let still = from.in_repair * (-(age - from.age) / self.repair).exp();
        Anchor { age, hazard, in_repair: still + gauss(&begun, from.hazard, hazard) }
    }

    pub fn at(&self, age: f64) -> f64 {
        let passed = self.anchors.partition_point(|anchor| anchor.age < age);
        if (1..self.anchors.len()).contains(&passed) {
            self.go_on(self.anchors[passed - 1], age).in_repair
        } else {
            self.life.in_repair(age, self.repair)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn the_chance_of_being_in_repair_is_that_of_a_plain_sum() {
        let weibull = |shape, location| Life::Weibull { shape, scale: 900.0, location };
        let lives = [
            weibull(0.3, 0.0),
            weibull(1.6, 0.0),
            weibull(9.0, 0.0),
            weibull(2.0, 0.2),
            Life::Lognormal { mu: 5.0, sigma: 1.5 },
        ];
        for (life, repair) in lives.into_iter().flat_map(|life| [0.2, 30.0, 5000.0].map(|own| (life, own))) {
            let life = Share { life, share: 0.7 };
            let first_repair = FirstRepair::new(life, repair, 1000.0);
            for age in [0.7_f64, 41.0, 380.0, 1000.0, 1300.0] {
                // Each cell's failures, taken at its middle.
                let cells = 100_000;
                let width = age.min(40.0 * repair);
                let edge = |cell: f64| age - width * cell / f64::from(cells);
                let term = |cell: f64| {
                    let [early, late] = [cell + 1.0, cell].map(|own| life.hazard_by(edge(own).max(0.0)));
                    (-early).exp() * failure_chance(late - early) * ((edge(cell + 0.5) - age) / repair).exp()
                };
                assert_close(first_repair.at(age), (0..cells).map(f64::from).map(term).sum(), 2e-7);
            }
        }
    }
}
