//! The seven measures of a block, and their inverses for a target.

use crate::error::{Error, Result};
use crate::life::{Life, cumulative_hazard_knots};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::log_grid;
use crate::numeric::probability::{KOutOfN, failure_chance};
use crate::numeric::quadrature::Cumulative;
use crate::numeric::range::{Counts, Range};
use crate::numeric::solve::{log_root, root};
use crate::search::Interval;

pub(crate) const UNITS: Counts = Counts(1, 100_000);

/// Identical, independent and active units, of which some must work.
#[derive(Debug, Clone)]
pub struct Block {
    pub(crate) required: usize,
    pub(crate) units: usize,
    pub(crate) life: Life,
    group: KOutOfN,
    /// ∫ R dt.
    uptime: Cumulative,
}

/// The exact figures of a block that is renewed every T.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// R(T).
    pub reliability: f64,
    /// 1 − R(T), with full relative precision.
    pub unreliability: f64,
    /// −R′(T)/R(T).
    pub hazard: f64,
    /// ∫₀^∞ R dt.
    pub mttf: f64,
    /// ∫₀ᵀ R dt / (1 − R(T)).
    pub effective_mtbf: f64,
    /// 1/MTTF, which takes no account of the renewals.
    pub effective_rate: f64,
    /// 1/(effective MTBF).
    pub pre_effective_rate: f64,
    /// −ln R(T)/T: the rate to carry into a higher-level model.
    pub equivalent_rate: f64,
}

fn unit_cumulative_hazard_at(group: KOutOfN, cumulative_hazard: f64) -> f64 {
    log_root(|x| (group.survival(x).cumulative_hazard / cumulative_hazard).ln(), 1e-200, 1e100)
}

fn survival(group: KOutOfN, life: Life, age: f64) -> f64 {
    (-group.survival(life.cumulative_hazard(age)).cumulative_hazard).exp()
}

impl Block {
    /// A block that works while `required` of its `units` do.
    ///
    /// With unit reliability p(t), R(t) = Σⱼ₌ₖⁿ C(n,j)·pʲ·(1 − p)ⁿ⁻ʲ.
    ///
    /// # Errors
    /// More than 100,000 units, more required than there are, or a life out of range.
    pub fn new(required: usize, units: usize, life: Life) -> Result<Self> {
        UNITS.check("units", units)?;
        Counts(1, units).check("required", required)?;
        life.validate()?;
        let group = KOutOfN::new(required, units);
        let ages = life.ages_at(&cumulative_hazard_knots(|cumulative_hazard| {
            unit_cumulative_hazard_at(group, cumulative_hazard)
        }));
        Ok(Self {
            required,
            units,
            life,
            group,
            uptime: Cumulative::new(&|age| survival(group, life, age), &ages),
        })
    }

    /// The figures for renewal at this interval.
    ///
    /// [`Measures`] gives each formula. They are Cho's; see the [module](crate::failure_rates).
    ///
    /// # Errors
    /// An interval that is not positive.
    pub fn measures(&self, interval: f64) -> Result<Measures> {
        Range::POSITIVE.check("at.interval", interval).map(|()| self.at(interval))
    }

    /// −ln R of a block that starts as new.
    pub(crate) fn cumulative_hazard(&self, age: f64) -> f64 {
        self.group.survival(self.life.cumulative_hazard(age)).cumulative_hazard
    }

    /// The inverse of [`Self::cumulative_hazard`].
    pub(crate) fn age_at(&self, cumulative_hazard: f64) -> f64 {
        self.life.age_at(unit_cumulative_hazard_at(self.group, cumulative_hazard))
    }

    pub(crate) fn accuracy(&self) -> Accuracy {
        Accuracy::Exact.with_unsettled(self.uptime.unsettled())
    }

    /// ∫₀ᵀ R dt.
    pub(crate) fn uptime(&self, interval: f64) -> f64 {
        self.uptime.up_to(&|age| survival(self.group, self.life, age), interval)
    }

    pub(crate) fn at(&self, interval: f64) -> Measures {
        let state = self.group.survival(self.life.cumulative_hazard(interval));
        let mttf = self.uptime.total();
        let unreliability = failure_chance(state.cumulative_hazard);
        let uptime = self.uptime(interval);
        Measures {
            reliability: (-state.cumulative_hazard).exp(),
            unreliability,
            hazard: state.hazard_ratio * self.life.hazard(interval),
            mttf,
            effective_mtbf: uptime / unreliability,
            effective_rate: 1.0 / mttf,
            pre_effective_rate: unreliability / uptime,
            equivalent_rate: state.cumulative_hazard / interval,
        }
    }

    /// The interval at which the equivalent rate first rises above a target: −ln R(T)/T = target.
    ///
    /// It is [`Interval::Never`] where no interval is too long. With a falling failure rate the
    /// short ones may then still miss the target.
    ///
    /// # Errors
    /// A target that is not positive, or one that every interval misses.
    pub fn longest_interval(&self, target: f64) -> Result<Interval> {
        Range::POSITIVE.check("target.equivalent_rate", target)?;
        let first = self.intervals_within(target).into_iter().next();
        first.map(|range| Interval::from_time(range.end)).ok_or_else(|| {
            Error::at_key(
                "target.equivalent_rate",
                "every interval misses the target; it takes more redundancy or better units",
            )
        })
    }

    /// The ranges of intervals whose equivalent rate stays within a target, from 0 to infinity.
    pub(crate) fn intervals_within(&self, target: f64) -> Vec<std::ops::Range<f64>> {
        // The allowance lets a constant rate meet a target that equals it.
        let excess = |age: f64| (self.cumulative_hazard(age) / age / target).ln() - 1e-14;
        let levels = log_grid(1e-100, 1e-6, 100).chain(log_grid(1e-6, 1e14, 600));
        let ages: Vec<f64> = levels.map(|x| self.life.age_at(x)).filter(|age| age.is_normal()).collect();
        let mut edges: Vec<f64> =
            ages.first().filter(|&&age| excess(age) <= 0.0).map(|_| 0.0).into_iter().collect();
        for pair in ages.windows(2) {
            match [pair[0], pair[1]].map(|age| excess(age) > 0.0) {
                [false, true] => edges.push(root(excess, pair[0], pair[1])),
                [true, false] => edges.push(root(excess, pair[1], pair[0])),
                _ => {}
            }
        }
        edges.chunks(2).map(|ends| ends[0]..ends.get(1).copied().unwrap_or(f64::INFINITY)).collect()
    }

    /// The highest constant unit rate with which the block meets a target at this interval. For
    /// units that age, it is the limit for their own equivalent rate.
    ///
    /// It solves −ln R(T)/T = target for the rate in p(T) = exp(−rate·T).
    ///
    /// # Errors
    /// A target or an interval that is not positive.
    pub fn highest_unit_rate(&self, target: f64, interval: f64) -> Result<f64> {
        Range::POSITIVE
            .check("target.equivalent_rate", target)
            .and(Range::POSITIVE.check("at.interval", interval))?;
        Ok(unit_cumulative_hazard_at(self.group, target * interval) / interval)
    }
}
