//! What one task costs at an interval.

use std::sync::OnceLock;

use crate::life::{Life, RenewalFunction};
use crate::numeric::probability::failure_chance;
use crate::numeric::quadrature::Cumulative;
use crate::numeric::solve::global_minimum;
use crate::numeric::{least, log_grid};
use crate::search::{Interval, NEVER_MARGIN, Window};

/// The most looks within a P-F interval that are tried.
const MOST_LOOKS: f64 = 1e4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// On the calendar, whatever the age: block replacement.
    Replace,
    /// Failures in between get a minimal repair.
    Overhaul,
    /// Christer's delay time model. The P-F interval is fixed, or exponential if it `varies`.
    Inspect { pf_interval: f64, varies: bool, detection: f64 },
    /// For a hidden failure, which costs only when a demand comes.
    Test { demand: f64 },
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Costs {
    pub task: f64,
    pub failure: f64,
    pub repair: f64,
}

#[derive(Debug, Clone)]
pub struct CostCurve {
    pub action: Action,
    pub life: Life,
    pub costs: Costs,
    /// The like assets that it stands for.
    pub count: usize,
    renewals: RenewalFunction,
    /// ∫F, as far as the age by which all have failed.
    downtime: OnceLock<Cumulative>,
}

/// What happens in one unit of time.
struct Rates {
    failures: f64,
    repairs: f64,
}

impl CostCurve {
    pub fn new(action: Action, life: Life, costs: Costs) -> Self {
        Self {
            action,
            life,
            costs,
            count: 1,
            renewals: RenewalFunction::new(life),
            downtime: OnceLock::new(),
        }
    }

    #[must_use]
    pub fn times(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// For a test: the share of the time for which the device is failed unseen.
    pub fn unprotected(&self, interval: f64) -> Option<f64> {
        matches!(self.action, Action::Test { .. })
            .then(|| if interval.is_finite() { self.share_failed(interval) } else { 1.0 })
    }

    /// ∫₀ᵀF / T.
    fn share_failed(&self, interval: f64) -> f64 {
        if let Some(x) = self.life.constant_rate().map(|rate| rate * interval) {
            return if x < 1e-4 {
                x / 2.0 - x * x / 6.0 + x * x * x / 24.0
            } else {
                1.0 - failure_chance(x) / x
            };
        }
        let failed = |age: f64| failure_chance(self.life.cumulative_hazard(age));
        let knots = || self.life.ages_at(&log_grid(1e-14, 40.0, 24).collect::<Vec<_>>());
        let integral = self.downtime.get_or_init(|| Cumulative::new(&failed, &knots()));
        (integral.up_to(&failed, interval) + (interval - self.life.age_at(40.0)).max(0.0)) / interval
    }

    fn rates(&self, interval: f64) -> Rates {
        let defects = 1.0 / self.life.mean();
        let failures = |failures: f64| Rates { failures, repairs: 0.0 };
        match self.action {
            Action::Replace | Action::Inspect { .. } if interval.is_infinite() => failures(defects),
            Action::Test { demand } if interval.is_infinite() => failures(demand),
            Action::Overhaul if interval.is_infinite() => failures(match self.life {
                Life::Exponential { rate } => rate,
                Life::Weibull { shape, .. } if shape > 1.0 => f64::INFINITY,
                Life::Weibull { shape: 1.0, scale, .. } => 1.0 / scale,
                _ => 0.0,
            }),
            Action::Replace => failures(self.renewals.at(interval) / interval),
            Action::Overhaul => failures(self.life.cumulative_hazard(interval) / interval),
            Action::Inspect { pf_interval, varies, detection } => {
                let looks = pf_interval / interval;
                let missed = if varies {
                    let x = looks.recip();
                    1.0 - detection * failure_chance(x) / x / (failure_chance(x) + detection * (-x).exp())
                } else {
                    (1.0 - detection).powf(looks.floor()) * (1.0 - detection * looks.fract())
                };
                Rates { failures: defects * missed.max(0.0), repairs: defects * (1.0 - missed) }
            }
            Action::Test { demand } => Rates {
                failures: demand * self.share_failed(interval),
                repairs: failure_chance(self.life.cumulative_hazard(interval)) / interval,
            },
        }
    }

    /// The failures that cost `costs.failure`, per unit of time. An infinite interval is never.
    pub fn failure_rate(&self, interval: f64) -> f64 {
        self.count as f64 * self.rates(interval).failures
    }

    pub fn cost_rate(&self, interval: f64) -> f64 {
        let Rates { failures, repairs } = self.rates(interval);
        let Costs { task, failure, repair } = self.costs;
        self.count as f64
            * (task / interval + repair * repairs + if failure > 0.0 { failure * failures } else { 0.0 })
    }

    /// The intervals that are searched.
    pub fn range(&self) -> [f64; 2] {
        let mean = self.life.mean();
        match self.action {
            Action::Replace => [1e-6 * mean, 4.0 * mean],
            Action::Overhaul => [1e-6 * mean, 1e6 * mean],
            Action::Inspect { pf_interval, .. } => [pf_interval / MOST_LOOKS, 1e4 * pf_interval],
            Action::Test { .. } => [1e-7 * mean, 10.0 * self.life.age_at(30.0)],
        }
    }

    /// The interval of the least cost, up to `longest` if there is one.
    pub fn best(&self, longest: Option<f64>) -> Interval {
        let [shortest, last] = self.range();
        let last = longest.map_or(last, |longest| longest.min(last)).max(shortest);
        let finite = match self.action {
            // The cost is convex in 1/T, and linear between whole numbers of looks.
            Action::Inspect { pf_interval, varies: false, detection } => {
                let gain =
                    (self.costs.failure - self.costs.repair) / self.life.mean() * pf_interval * detection;
                let turn = ((self.costs.task / gain).ln() / (-detection).ln_1p()).clamp(1.0, MOST_LOOKS);
                let near = [1.0, turn.floor(), turn.ceil(), turn.ceil() + 1.0, (pf_interval / last).ceil()];
                let allowed =
                    near.into_iter().map(|looks| pf_interval / looks).filter(|interval| *interval <= last);
                least(allowed, |interval| self.cost_rate(*interval))
            }
            _ => {
                let grid: Vec<f64> = log_grid(shortest, last, 160).collect();
                global_minimum(|interval| self.cost_rate(interval), &grid).map(|minimum| minimum.x)
            }
        };
        let limit = longest.unwrap_or(f64::INFINITY);
        let pays = |interval: &f64| {
            *interval <= limit && self.cost_rate(*interval) < self.cost_rate(limit) * (1.0 - NEVER_MARGIN)
        };
        Interval::from_time(finite.filter(pays).unwrap_or(limit))
    }

    pub fn window(&self, best: Interval, longest: Option<f64>) -> Window {
        let [shortest, last] = self.range();
        Window::smooth(
            |interval| self.cost_rate(interval),
            best,
            shortest..=longest.unwrap_or(last),
            longest.is_none(),
        )
    }

    /// The relative error of the costs that have been asked for.
    pub fn error(&self) -> f64 {
        self.renewals.error()
    }
}
