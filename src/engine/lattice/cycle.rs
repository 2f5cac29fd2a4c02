//! One maintenance cycle: what happens in it, and what it costs.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use strum::{VariantArray, VariantNames};

use super::curve::Curve;
use crate::life::{Life, cumulative_hazard_knots};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::quadrature::Cumulative;

/// Which units are renewed when a cycle ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Replace {
    /// Those that have failed; the others keep their age.
    Failed,
    /// Every unit.
    All,
}

/// What maintenance and failure cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    /// C0, paid each time the system fails.
    pub failure: f64,
    /// C1, paid for each unit replaced.
    pub unit: f64,
    /// C2, paid for each planned visit.
    pub preventive: f64,
}

/// The means over cycles.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cycle {
    pub reliability: f64,
    pub unreliability: f64,
    /// The units replaced.
    pub failed_units: f64,
    pub length: f64,
}

impl Cycle {
    pub fn cost(&self, costs: &Costs) -> f64 {
        costs.unit * self.failed_units
            + costs.preventive * self.reliability
            + costs.failure * self.unreliability
    }

    pub fn cost_rate(&self, costs: &Costs) -> f64 {
        self.cost(costs) / self.length
    }

    /// −ln R, from whichever of the two chances has the digits.
    pub fn cumulative_hazard(&self) -> f64 {
        if self.unreliability < 0.5 {
            cumulative_hazard_of(self.unreliability)
        } else {
            -self.reliability.ln()
        }
    }

    pub fn with_cumulative_hazard(self, cumulative_hazard: f64) -> Self {
        Self {
            reliability: (-cumulative_hazard).exp(),
            unreliability: failure_chance(cumulative_hazard),
            ..self
        }
    }
}

/// What follows from a curve alone, whatever the life and the costs. x is a unit's cumulative hazard.
#[derive(Debug)]
struct Integrals {
    curve: Arc<Curve>,
    xs: Vec<f64>,
    /// ∫ R dq and ∫ R dx.
    over_chance: Cumulative,
    over_x: OnceLock<Cumulative>,
    /// The x at each −ln R that has been asked for, by its bits.
    roots: Mutex<FxHashMap<u64, f64>>,
}

impl Integrals {
    /// Those of the last few curves are kept, for sweeps and draws.
    fn of(curve: &Arc<Curve>) -> Arc<Self> {
        static KEPT: Mutex<Vec<Arc<Integrals>>> = Mutex::new(Vec::new());
        let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().iter().find(|known| Arc::ptr_eq(&known.curve, curve)) {
            return known.clone();
        }
        let mut xs =
            [cumulative_hazard_knots(|cumulative_hazard| curve.x_at(cumulative_hazard)), curve.seams()]
                .concat();
        xs.sort_by(f64::total_cmp);
        let over_chance = Cumulative::new(&|x| chance_density(curve, x), &xs);
        let own = Arc::new(Self {
            curve: curve.clone(),
            xs,
            over_chance,
            over_x: OnceLock::new(),
            roots: Mutex::default(),
        });
        let mut kept = kept();
        kept.insert(0, own.clone());
        kept.truncate(8);
        own
    }

    fn x_at(&self, cumulative_hazard: f64) -> f64 {
        let mut roots = self.roots.lock().unwrap_or_else(PoisonError::into_inner);
        if roots.len() > 10_000 {
            roots.clear();
        }
        *roots.entry(cumulative_hazard.to_bits()).or_insert_with(|| self.curve.x_at(cumulative_hazard))
    }
}

/// Cycles that each start as new, so that the curve gives everything.
#[derive(Debug, Clone)]
pub struct Renewal {
    pub curve: Arc<Curve>,
    pub life: Life,
    replace: Replace,
    shared: Arc<Integrals>,
    /// ∫ R dt, for a life that wears.
    over_age: Option<Cumulative>,
}

impl Renewal {
    pub fn new(curve: Arc<Curve>, life: Life, replace: Replace) -> Self {
        let shared = Integrals::of(&curve);
        let over_age = life
            .constant_rate()
            .is_none()
            .then(|| Cumulative::new(&|age| survival(&curve, life, age), &life.ages_at(&shared.xs)));
        Self { curve, life, replace, shared, over_age }
    }

    /// The relative error that its integrals have left at their cap.
    pub fn unsettled(&self) -> f64 {
        let all = self.over_age.iter().chain(self.shared.over_x.get()).chain([&self.shared.over_chance]);
        all.map(Cumulative::unsettled).fold(0.0, f64::max)
    }

    /// ∫₀ᵀ R dt.
    fn length(&self, interval: f64) -> f64 {
        let Some(over_age) = &self.over_age else {
            let survival = |x: f64| (-self.curve.cumulative_hazard(x)).exp();
            return self
                .shared
                .over_x
                .get_or_init(|| Cumulative::new(&survival, &self.shared.xs))
                .up_to(&survival, self.life.cumulative_hazard(interval))
                * self.life.mean();
        };
        over_age.up_to(&|age| survival(&self.curve, self.life, age), interval)
    }

    pub fn cumulative_hazard(&self, age: f64) -> f64 {
        self.curve.cumulative_hazard(self.life.cumulative_hazard(age))
    }

    /// The age at which −ln R reaches a value.
    pub fn age_at(&self, cumulative_hazard: f64) -> f64 {
        self.life.age_at(self.shared.x_at(cumulative_hazard))
    }

    /// failed = (N + 1)·∫₀^q R dq − q·R(q), and length = ∫₀ᵀ R dt. The interval may be infinite.
    pub fn cycle(&self, interval: f64) -> Cycle {
        let x = self.life.cumulative_hazard(interval);
        let units = self.curve.lattice.units() as f64;
        let cumulative_hazard = self.curve.cumulative_hazard(x);
        let failed_units = match self.replace {
            Replace::All => units,
            Replace::Failed => {
                let area = self.shared.over_chance.up_to(&|x| chance_density(&self.curve, x), x);
                (units + 1.0) * area - failure_chance(x) * (-cumulative_hazard).exp()
            }
        };
        let length = self.length(interval);
        Cycle { failed_units, length, ..Cycle::default() }.with_cumulative_hazard(cumulative_hazard)
    }
}

fn survival(curve: &Curve, life: Life, age: f64) -> f64 {
    (-curve.cumulative_hazard(life.cumulative_hazard(age))).exp()
}

/// R·dq/dx.
fn chance_density(curve: &Curve, x: f64) -> f64 {
    (-curve.cumulative_hazard(x) - x).exp()
}

/// Beyond this −ln R an interval is as good as never.
pub const LAST_CUMULATIVE_HAZARD: f64 = 36.0;
