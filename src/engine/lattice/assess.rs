//! The reported figures of one policy: computed, or simulated from samples that no search has seen.

use super::cost_curve::CostCurve;
use super::cycle::{Cycle, Renewal};
use super::evaluator::{self, Evaluator};
use super::geometry::Lattice;
use super::problem::{EvaluationSettings, Problem};
use super::simulation::failure_counts::FailureCounts;
use super::simulation::long_run::Replications;
use super::steady_state::SteadyState;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::random::Purpose;
use crate::numeric::statistics::{GROUPS, TARGET_PRECISION, Z_95, jackknife_margin};
use crate::search::{Interval, Monitor};

/// Past this −ln R the fitted curve no longer holds the reliability to nine digits.
const FAR_TAIL: f64 = 4.0;
/// Unit lives that a simulation may draw before it stops short: several seconds' worth.
const LIFE_BUDGET: usize = 20_000_000_000;
const CYCLE_BUDGET: usize = 400_000_000;
/// What one life or cycle costs besides its units.
const OVERHEAD: usize = 300;
const FIRST_ROUND: usize = 128;

/// An interval with what it leads to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// The age at which the lattice is maintained.
    pub interval: Interval,
    /// The mean cost per unit of time.
    pub cost_rate: f64,
    /// The chance that a cycle reaches the interval.
    pub reliability: f64,
    /// The chance that it does not, with full relative precision.
    pub unreliability: f64,
    /// The mean number of units replaced in a cycle.
    pub failed_units: f64,
    /// The mean length of a cycle.
    pub cycle_length: f64,
    /// How the figures were obtained.
    pub accuracy: Accuracy,
    pub(crate) lattice: Lattice,
    /// The 95% half-widths of simulated figures: the cost rate's, and the cycle's.
    pub(crate) margins: Option<(f64, Cycle)>,
}

impl Policy {
    fn new(problem: &Problem, interval: Interval, cycle: Cycle, accuracy: Accuracy) -> Self {
        let Cycle { reliability, unreliability, failed_units, length } = cycle;
        let cost_rate = cycle.cost_rate(&problem.costs);
        let lattice = problem.lattice;
        Self {
            interval,
            cost_rate,
            reliability,
            unreliability,
            failed_units,
            cycle_length: length,
            accuracy,
            lattice,
            margins: None,
        }
    }

    /// `cycle` gives the mean over all groups, or over all but one. `counted` says whether an
    /// outcome with this chance is known only from how often it was seen.
    fn simulated(
        problem: &Problem,
        interval: Interval,
        samples: usize,
        cycle: impl Fn(Option<usize>) -> Cycle,
        counted: impl Fn(&Cycle) -> f64,
    ) -> Self {
        let mean: Cycle = cycle(None);
        let others: Vec<Cycle> = (0..GROUPS).map(|group| cycle(Some(group))).collect();
        let margin = |of: &dyn Fn(&Cycle) -> f64| jackknife_margin(others.iter().map(of));
        // The spread between groups says nothing of an outcome that none of them saw.
        let is_unseen = interval != Interval::Never && counted(&mean) * (samples as f64) < 10.0;
        let unseen = if is_unseen {
            Z_95 * (counted(&mean) * samples as f64 + 2.0).sqrt() / samples as f64
        } else {
            0.0
        };
        let chance =
            margin(&|cycle| if mean.unreliability < 0.5 { cycle.unreliability } else { cycle.reliability })
                .max(unseen);
        let cost = margin(&|cycle| cycle.cost_rate(&problem.costs));
        let cost = cost.max(unseen * (problem.costs.failure - problem.costs.preventive).abs() / mean.length);
        let failed_units = margin(&|cycle| cycle.failed_units);
        let length = margin(&|cycle| cycle.length);
        let margins =
            Some((cost, Cycle { reliability: chance, unreliability: chance, failed_units, length }));
        let policy = Self { margins, ..Self::new(problem, interval, mean, Accuracy::Exact) };
        Self {
            accuracy: Accuracy::Simulated {
                samples,
                precision: policy.precisions().fold(0.0, f64::max).min(1.0),
            },
            ..policy
        }
    }

    /// How far each figure may be off: the cost rate, and those of the cycle.
    pub(crate) fn errors(&self) -> (f64, Cycle) {
        let share = if let Accuracy::Extrapolated(error) = self.accuracy { error } else { 0.0 };
        let chance = share * self.unreliability;
        let cycle = Cycle {
            reliability: chance,
            unreliability: chance,
            failed_units: share * self.failed_units,
            length: share * self.cycle_length,
        };
        self.margins.unwrap_or((share * self.cost_rate, cycle))
    }

    /// −ln R at the bad end of its margin, over what a floor allows. Up to 1 it keeps the floor.
    pub(crate) fn floor_excess(&self, floor: Option<f64>) -> f64 {
        let margin = self.errors().1.unreliability;
        let worst = Cycle {
            reliability: (self.reliability - margin).max(0.0),
            unreliability: self.unreliability + margin,
            ..Cycle::default()
        };
        floor.map_or(0.0, |floor| worst.cumulative_hazard() / -floor.ln())
    }

    /// How the cost rate alone was obtained.
    pub(crate) fn cost_accuracy(&self) -> Accuracy {
        match (self.accuracy, self.margins) {
            (Accuracy::Simulated { samples, .. }, Some((margin, _))) => {
                Accuracy::Simulated { samples, precision: margin / self.cost_rate }
            }
            (accuracy, _) => accuracy,
        }
    }

    /// Each figure's margin as a share of it.
    fn precisions(&self) -> impl Iterator<Item = f64> {
        let (cost, cycle) = self.margins.unwrap_or_default();
        let chance = self.reliability.min(self.unreliability);
        let pairs = [
            (cost, self.cost_rate),
            (cycle.reliability, chance),
            (cycle.failed_units, self.failed_units),
            (cycle.length, self.cycle_length),
        ];
        pairs.into_iter().filter(|(margin, _)| *margin > 0.0).map(|(margin, value)| margin / value)
    }
}

pub fn assess(
    problem: &Problem,
    interval: Interval,
    evaluation: &EvaluationSettings,
    monitor: &dyn Monitor,
) -> Result<Policy> {
    let lattice = &problem.lattice;
    let time = interval.time();
    let cost = lattice.units() + OVERHEAD;
    if !problem.renews() {
        if let Some(policy) = by_steady_state(problem, interval, evaluation, CYCLE_BUDGET / cost, monitor)? {
            return Ok(policy);
        }
        let mut replications = Replications::new(
            lattice,
            problem.life,
            time,
            GROUPS,
            (evaluation.seed, Purpose::Evaluation),
            monitor,
        )?;
        return refine(evaluation.samples, CYCLE_BUDGET / cost, monitor, |rounds| {
            replications.run(rounds[rounds.len() - 1], monitor)?;
            let rarer = |cycle: &Cycle| cycle.reliability.min(cycle.unreliability);
            Ok(Policy::simulated(
                problem,
                interval,
                GROUPS * rounds.iter().sum::<usize>(),
                |group| replications.mean(group),
                rarer,
            ))
        });
    }
    let Some(computed) = evaluator::compute(lattice, evaluation.evaluator, monitor)? else {
        return refine(evaluation.samples, LIFE_BUDGET / cost, monitor, |rounds| {
            let counts = FailureCounts::of(lattice, evaluation.seed, Purpose::Evaluation, rounds, monitor)?;
            let cycle = |group| Renewal::new(counts.curve(group), problem.life, problem.replace).cycle(time);
            Ok(Policy::simulated(problem, interval, counts.lives(), cycle, |cycle| cycle.reliability))
        });
    };
    let renewal = Renewal::new(computed.curve.clone(), problem.life, problem.replace);
    let mut cycle = renewal.cycle(time);
    if cycle.reliability > 0.0
        && renewal.cumulative_hazard(time) > FAR_TAIL
        && matches!(computed.accuracy, Accuracy::Interpolated(_))
    {
        cycle = cycle.with_cumulative_hazard(evaluator::tail_cumulative_hazard(
            lattice,
            problem.life.cumulative_hazard(time),
            monitor,
        )?);
    }
    Ok(Policy::new(problem, interval, cycle, computed.accuracy.with_unsettled(renewal.unsettled())))
}

/// The steady state's figures, unless a simulation was asked for or would be closer.
fn by_steady_state(
    problem: &Problem,
    interval: Interval,
    evaluation: &EvaluationSettings,
    cycles: usize,
    monitor: &dyn Monitor,
) -> Result<Option<Policy>> {
    let steady = SteadyState::new(problem.life);
    let is_free = evaluation.evaluator == Evaluator::Auto && evaluation.samples.is_none();
    let Interval::Every(time) = interval else { return Ok(None) };
    let Some(life) = steady.equivalent(time).filter(|_| is_free) else { return Ok(None) };
    let policy = assess(&Problem { life, ..*problem }, interval, evaluation, monitor)?;
    let error = steady.error(&problem.lattice, time, policy.unreliability);
    if error > TARGET_PRECISION.max(Z_95 / (policy.unreliability * cycles as f64).sqrt()) {
        return Ok(None);
    }
    let accuracy = match policy.accuracy {
        Accuracy::Simulated { samples, precision } => {
            Accuracy::Simulated { samples, precision: precision + error }
        }
        computed => Accuracy::Extrapolated(computed.error() + error),
    };
    Ok(Some(Policy { accuracy, ..policy }))
}

/// The figures of a search's answer. Fresh ones can put it just below the floor that the search's
/// own curve kept, and then the interval is shortened until they keep it too.
pub fn assess_answer(
    curve: &CostCurve,
    mut interval: Interval,
    evaluation: &EvaluationSettings,
    monitor: &dyn Monitor,
) -> Result<Policy> {
    const TRIES: usize = 8;
    let problem = &curve.problem;
    for _ in 0..TRIES {
        let policy = assess(problem, interval, evaluation, monitor)?;
        let excess = policy.floor_excess(problem.min_reliability);
        if excess <= 1.0 {
            return Ok(policy);
        }
        // New samples will differ again, by about their margin.
        let aim = curve.cumulative_hazard(interval.time()) / excess.min(1e3)
            * (1.0 - 0.5 * policy.accuracy.error().min(0.1) - 1e-11);
        interval = Interval::Every(curve.age_at(aim).min(interval.time() * (1.0 - 1e-11)));
    }
    Err(Error::at_key(
        "search.min_reliability",
        "the simulation sees too few failures to confirm this; use evaluator = \"auto\" without search.samples",
    ))
}

/// Doubles the samples until every figure is precise enough, or the budget is spent. `estimate`
/// takes the samples of each group in each round so far.
fn refine(
    fixed: Option<usize>,
    budget: usize,
    monitor: &dyn Monitor,
    mut estimate: impl FnMut(&[usize]) -> Result<Policy>,
) -> Result<Policy> {
    let most = fixed.unwrap_or(budget).div_ceil(GROUPS);
    let mut rounds = vec![if fixed.is_some() { most } else { FIRST_ROUND.min(most / 4 + 1) }];
    monitor.progress("simulating", 0.0);
    loop {
        let policy = estimate(&rounds)?;
        let done: usize = rounds.iter().sum();
        // A figure that the whole budget would leave unknown is not worth waiting for.
        let is_in_reach = |precision: &f64| precision * (done as f64 / most as f64).sqrt() < 0.5;
        let worst = policy.precisions().filter(is_in_reach).fold(0.0, f64::max);
        if done >= most || (worst <= TARGET_PRECISION && rounds.len() > 2) {
            return Ok(policy);
        }
        monitor.progress(
            "simulating",
            (TARGET_PRECISION / worst).powi(2).max(done as f64 / most as f64).min(1.0),
        );
        rounds.push(done.min(most - done));
    }
}
