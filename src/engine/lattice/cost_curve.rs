//! The cost of every interval of one problem, quick enough for a search to probe at will.

use std::sync::Arc;

use super::curve::Curve;
use super::cycle::{Cycle, LAST_CUMULATIVE_HAZARD, Renewal, Replace};
use super::evaluator::{self, Evaluator};
use super::long_run_curve::LongRun;
use super::problem::{EvaluationSettings, Problem};
use super::simulation::failure_counts::FailureCounts;
use crate::error::Result;
use crate::numeric::log_grid;
use crate::numeric::random::Purpose;
use crate::numeric::solve::global_minimum;
use crate::numeric::statistics::GROUPS;
use crate::search::{Interval, Monitor, NEVER_MARGIN, Window};
use crate::text::notation::Notation;

/// A simulated curve has ripples, so an interval must save this much to beat "never".
const SIMULATED_NEVER_MARGIN: f64 = 1e-3;
/// Unit lives drawn for a search's curve.
const SEARCH_LIVES: usize = 500_000_000;

#[derive(Debug, Clone)]
enum Cycles {
    Renewal(Renewal),
    LongRun(Arc<LongRun>),
}

#[derive(Debug, Clone)]
pub struct CostCurve {
    pub problem: Problem,
    cycles: Cycles,
    /// The finite intervals that can be the best.
    pub shortest: f64,
    pub longest: f64,
    never_margin: f64,
    /// For what a search tells of it.
    pub notation: Notation,
}

impl CostCurve {
    pub fn new(problem: &Problem, evaluation: &EvaluationSettings, monitor: &dyn Monitor) -> Result<Self> {
        let lattice = &problem.lattice;
        let seed = evaluation.seed;
        let renewal = |curve| Cycles::Renewal(Renewal::new(curve, problem.life, problem.replace));
        let computed = |evaluator| evaluator::compute(lattice, evaluator, monitor);
        let simulated = || -> Result<Arc<Curve>> {
            monitor.progress("simulating", 0.0);
            let lives = (SEARCH_LIVES / lattice.units()).clamp(128, 200_000) / GROUPS;
            Ok(FailureCounts::of(lattice, seed, Purpose::Objective, &[lives], monitor)?.curve(None))
        };
        let (cycles, is_simulated) = if !problem.renews() {
            let curve =
                computed(Evaluator::Auto)?.map_or_else(simulated, |computed| Ok(computed.curve.clone()))?;
            (Cycles::LongRun(LongRun::of(curve, problem.life, seed, monitor)?), true)
        } else if let Some(computed) = computed(evaluation.evaluator)? {
            (renewal(computed.curve.clone()), false)
        } else {
            (renewal(simulated()?), true)
        };
        let never_margin = if is_simulated { SIMULATED_NEVER_MARGIN } else { NEVER_MARGIN };
        let mut cost_curve = Self {
            problem: *problem,
            cycles,
            shortest: 0.0,
            longest: 0.0,
            never_margin,
            notation: monitor.notation(),
        };
        // A hair inside the floor, so that rounding cannot put the answer below it.
        cost_curve.longest = cost_curve.age_at(
            problem.min_reliability.map_or(LAST_CUMULATIVE_HAZARD, |floor| -floor.ln() * (1.0 - 1e-11)),
        );
        cost_curve.shortest = cost_curve.shortest_worthwhile();
        Ok(cost_curve)
    }

    /// No cycle is longer than T or costs less than its fixed part, so below fixed/(a known cost
    /// rate) no interval can win.
    fn shortest_worthwhile(&self) -> f64 {
        let Problem { costs, lattice, replace, .. } = self.problem;
        let renewed = if replace == Replace::All { costs.unit * lattice.units() as f64 } else { 0.0 };
        let fixed = costs.preventive.min(costs.failure) + renewed;
        let middle = self.age_at(0.7).min(self.longest);
        let known = log_grid(1e-6 * middle, middle, 13)
            .map(|interval| self.cost(interval))
            .fold(f64::INFINITY, f64::min);
        if fixed > 0.0 { (fixed / known).clamp(1e-30 * middle, 0.1 * middle) } else { 1e-9 * middle }
    }

    pub fn cycle(&self, interval: f64) -> Cycle {
        match &self.cycles {
            Cycles::Renewal(renewal) => renewal.cycle(interval),
            Cycles::LongRun(table) => table.cycle(interval),
        }
    }

    /// None where cycles do not start as new.
    pub fn renewal(&self) -> Option<&Renewal> {
        if let Cycles::Renewal(renewal) = &self.cycles { Some(renewal) } else { None }
    }

    pub fn cost(&self, interval: f64) -> f64 {
        self.cycle(interval).cost_rate(&self.problem.costs)
    }

    /// The interval at which −ln R reaches a value.
    pub fn age_at(&self, cumulative_hazard: f64) -> f64 {
        match &self.cycles {
            Cycles::Renewal(renewal) => renewal.age_at(cumulative_hazard),
            Cycles::LongRun(table) => table.age_at(cumulative_hazard),
        }
    }

    pub fn allows_never(&self) -> bool {
        self.problem.min_reliability.is_none()
    }

    /// −ln R at an interval.
    pub fn cumulative_hazard(&self, interval: f64) -> f64 {
        self.renewal().map_or_else(
            || self.cycle(interval).cumulative_hazard(),
            |renewal| renewal.cumulative_hazard(interval),
        )
    }

    /// "Never" in place of an interval that saves next to nothing.
    pub fn or_never(&self, interval: f64) -> Interval {
        let saves = self.cost(interval) < self.cost(f64::INFINITY) * (1.0 - self.never_margin);
        if saves || !self.allows_never() { Interval::from_time(interval) } else { Interval::Never }
    }

    pub fn window(&self, interval: Interval) -> Window {
        Window::smooth(
            |time| self.cost(time),
            interval,
            0.5 * self.shortest..=self.longest,
            self.allows_never(),
        )
    }

    /// The global optimum and its cost rate.
    pub fn best(&self) -> (Interval, f64) {
        // Evenly in ln T, and evenly in ln(−ln R) for lives that all end at nearly one age.
        let quantiles = log_grid(1e-12, LAST_CUMULATIVE_HAZARD, 60)
            .map(|cumulative_hazard| self.age_at(cumulative_hazard).clamp(self.shortest, self.longest));
        let mut grid: Vec<f64> = log_grid(self.shortest, self.longest, 200).chain(quantiles).collect();
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        let interval = self.or_never(
            global_minimum(|interval| self.cost(interval), &grid).map_or(self.longest, |least| least.x),
        );
        (interval, self.cost(interval.time()))
    }
}
