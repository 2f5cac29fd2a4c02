//! The cost of every interval of one problem, quick enough for a search to probe at will.

use std::sync::Arc;

use super::cache::Cache;
use super::cycle::{Cycle, Renewal, Replace};
use super::evaluator;
use super::geometry::Lattice;
use super::problem::{EvaluationSettings, Problem};
use super::simulation::failure_counts::FailureCounts;
use super::simulation::long_run::Replications;
use crate::error::Result;
use crate::life::Life;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::random::Purpose;
use crate::numeric::solve::global_minimum;
use crate::numeric::statistics::GROUPS;
use crate::numeric::{interpolate, log_grid};
use crate::search::{Interval, Monitor, NEVER_MARGIN};

/// A simulated curve has ripples, so an interval must save this much to beat "never".
const SIMULATED_NEVER_MARGIN: f64 = 1e-3;
/// Beyond this −ln R an interval is as good as never.
const LAST_CUMULATIVE_HAZARD: f64 = 36.0;
/// Unit lives drawn for a search's curve, and for each chain at each interval of a long run.
const SEARCH_LIVES: usize = 500_000_000;
const CHAIN_LIVES: usize = 4_000_000;
const LONG_RUN_INTERVALS: usize = 32;

/// Long-run cycles at a grid of intervals, from the same random numbers.
#[derive(Debug)]
struct LongRun {
    unreliability: Vec<(f64, f64)>,
    failed_units: Vec<(f64, f64)>,
    length: Vec<(f64, f64)>,
    never: Cycle,
}

static LONG_RUNS: Cache<(Lattice, Life, u64), LongRun> = Cache::new(32);

impl LongRun {
    fn simulate(problem: &Problem, seed: u64, monitor: &dyn Monitor) -> Result<Self> {
        let run = |interval: f64| {
            let mut replications = Replications::new(
                &problem.lattice,
                problem.life,
                interval,
                2,
                (seed, Purpose::Objective),
                monitor,
            )?;
            replications
                .run((CHAIN_LIVES / (problem.lattice.units() + 16)).min(40_000), monitor)
                .map(|()| replications.mean(None))
        };
        let never = run(f64::INFINITY)?;
        let mut cycles = Vec::new();
        for interval in log_grid(never.length / 60.0, 3.0 * never.length, LONG_RUN_INTERVALS) {
            monitor.progress("simulating", cycles.len() as f64 / LONG_RUN_INTERVALS as f64);
            cycles.push((interval, run(interval)?));
        }
        // Below the grid, a cycle's length and its failures shrink in proportion to the interval.
        cycles.insert(0, (0.0, Cycle::default()));
        let column =
            |of: fn(&Cycle) -> f64| cycles.iter().map(|(interval, cycle)| (*interval, of(cycle))).collect();
        let (unreliability, failed_units) =
            (column(|cycle| cycle.unreliability), column(|cycle| cycle.failed_units));
        Ok(Self { unreliability, failed_units, length: column(|cycle| cycle.length), never })
    }

    fn cycle(&self, interval: f64) -> Cycle {
        if interval.is_infinite() {
            return self.never;
        }
        let [unreliability, failed_units, length] = [&self.unreliability, &self.failed_units, &self.length]
            .map(|points| interpolate(points, interval));
        Cycle { reliability: 1.0 - unreliability, unreliability, failed_units, length }
    }

    /// The last interval of the grid before −ln R passes a value.
    fn age_at(&self, cumulative_hazard: f64) -> f64 {
        let within = self.unreliability[1..]
            .iter()
            .take_while(|(_, chance)| cumulative_hazard_of(*chance) <= cumulative_hazard);
        within.last().unwrap_or(&self.unreliability[1]).0
    }
}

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
}

impl CostCurve {
    pub fn new(problem: &Problem, evaluation: &EvaluationSettings, monitor: &dyn Monitor) -> Result<Self> {
        let (lattice, seed) = (&problem.lattice, evaluation.seed);
        let renewal = |curve| Cycles::Renewal(Renewal::new(curve, problem.life, problem.replace));
        let (cycles, never_margin) = if !problem.renews() {
            let table = LONG_RUNS.get_or_compute((*lattice, problem.life, seed), || {
                LongRun::simulate(problem, seed, monitor)
            })?;
            (Cycles::LongRun(table), SIMULATED_NEVER_MARGIN)
        } else if let Some(computed) = evaluator::compute(lattice, evaluation.evaluator, monitor)? {
            (renewal(computed.curve.clone()), NEVER_MARGIN)
        } else {
            monitor.progress("simulating", 0.0);
            let lives = (SEARCH_LIVES / lattice.units()).clamp(128, 200_000) / GROUPS;
            (
                renewal(FailureCounts::of(lattice, seed, Purpose::Objective, &[lives], monitor)?.curve(None)),
                SIMULATED_NEVER_MARGIN,
            )
        };
        let mut cost_curve = Self { problem: *problem, cycles, shortest: 0.0, longest: 0.0, never_margin };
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
        let Cycles::Renewal(_) = self.cycles else { return self.age_at(-1.0) };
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

    /// "Never" in place of an interval that saves next to nothing.
    pub fn or_never(&self, interval: f64) -> Interval {
        let saves = self.cost(interval) < self.cost(f64::INFINITY) * (1.0 - self.never_margin);
        if saves || !self.allows_never() { Interval::from_time(interval) } else { Interval::Never }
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
