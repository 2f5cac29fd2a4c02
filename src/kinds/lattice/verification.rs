//! The lattice itself, failure by failure, with none of the solver's formulas.

use super::solve::Solved;
use crate::engine::lattice::cycle::Cycle;
use crate::engine::lattice::geometry::{Cell, cells, unflat};
use crate::engine::lattice::risk::CurrentState;
use crate::engine::lattice::{Problem, Replace};
use crate::numeric::random::Generator;
use crate::search::{Monitor, every};
use crate::study::simulation::{Claim, Ratio, Simulation};

/// Where survivors keep their age, a run starts with units found in service, settles over this many mean lives, and
/// is then watched for as long again.
const SETTLING_LIVES: f64 = 12.0;
const MOST_SETTLING_CYCLES: usize = 2000;

pub fn simulation(solved: &Solved) -> Simulation {
    let plan = &solved.plan;
    let problem = *solved.problem();
    let policy = *solved.answer().unwrap_or(&solved.never);
    let interval = policy.interval;
    let settling = if problem.renews() {
        0
    } else {
        ((SETTLING_LIVES * problem.life.mean() / policy.cycle_length) as usize + 1).min(MOST_SETTLING_CYCLES)
    };
    let watched = settling.max(1);
    let failures = policy.unreliability * watched as f64;
    let (cost_error, errors) = policy.errors();
    let margin = |of: fn(Cycle) -> f64| Some(of(errors));
    let mut claims = vec![
        Claim::new("Cost rate", policy.cost_rate)
            .hinging_on(failures, problem.costs.failure)
            .within(Some(cost_error)),
        Claim::new("Unreliability", policy.unreliability)
            .hinging_on(failures.min(policy.reliability * watched as f64), 1.0)
            .within(margin(|cycle| cycle.unreliability)),
        Claim::new("Units replaced", policy.failed_units)
            .hinging_on(policy.failed_units, 1.0)
            .within(margin(|cycle| cycle.failed_units)),
        Claim::new("Cycle length", policy.cycle_length)
            .hinging_on(failures, policy.cycle_length)
            .within(margin(|cycle| cycle.length)),
    ];
    let present = plan.present;
    let now = plan.now.clone();
    if let Some(risk) = &solved.risk {
        claims.push(Claim::probability("Today's risk", risk.unreliability).within(risk.margin));
    }
    let simulator = move |rng: &mut Generator, monitor: &dyn Monitor| {
        let mut due: Vec<f64> =
            (0..problem.lattice.units())
                .map(|_| {
                    if problem.renews() {
                        problem.life.sample(rng)
                    } else {
                        problem.life.sample_remaining(rng)
                    }
                })
                .collect();
        let cycles = (0..settling + watched)
            .take_while(|_| !monitor.is_cancelled())
            .map(|_| run_cycle(&problem, interval.time(), &mut due, rng));
        let watched: Vec<Cycle> = cycles.skip(settling).collect();
        let total = |of: &dyn Fn(&Cycle) -> f64| watched.iter().map(of).sum::<f64>();
        let length = total(&|cycle| cycle.length);
        let count = watched.len() as f64;
        let fixed = |cycle: &Cycle| {
            if cycle.unreliability > 0.0 { problem.costs.failure } else { problem.costs.preventive }
        };
        let replaced = total(&|cycle| cycle.failed_units);
        let failures = total(&|cycle| cycle.unreliability);
        let cost = Ratio::new(total(&fixed) + problem.costs.unit * replaced, length);
        let today = now.as_ref().map(|now| Ratio::event(fails_soon(&present, now, rng)));
        [cost, Ratio::new(failures, count), Ratio::new(replaced, count), Ratio::new(length, count)]
            .into_iter()
            .chain(today)
            .collect()
    };
    let work = ((settling + watched) * problem.lattice.units()) as f64
        * (2.0 + problem.lattice.block_units() as f64 / 4.0);
    Simulation {
        subject: format!("maintenance {}", every(interval, solved.notation)),
        claims,
        simulator: Box::new(simulator),
        work,
        notes: Vec::new(),
    }
}

/// When the last unit of some block fails, if that is within the limit.
fn first_failure(problem: &Problem, due: &[f64], limit: f64) -> Option<f64> {
    let lattice = &problem.lattice;
    let mut events: Vec<usize> = (0..due.len()).filter(|&unit| due[unit] <= limit).collect();
    events.sort_unstable_by(|&a, &b| due[a].total_cmp(&due[b]));
    let mut down_in_block = vec![0; due.len()];
    let completes = |&unit: &usize| {
        let cell: Cell = unflat(lattice.size(), unit);
        cells(lattice.sides.map(|side| side.block)).any(|offset| {
            let corner = [0, 1, 2].map(|axis| {
                (cell[axis] + lattice.sides[axis].size - offset[axis]) % lattice.sides[axis].size
            });
            let down = &mut down_in_block[lattice.index(corner)];
            *down += usize::from((0..3).all(|axis| corner[axis] < lattice.sides[axis].windows()));
            *down == lattice.block_units()
        })
    };
    events.into_iter().find(completes).map(|unit| due[unit])
}

fn run_cycle(problem: &Problem, interval: f64, due: &mut [f64], rng: &mut Generator) -> Cycle {
    let failure = first_failure(problem, due, interval);
    let mut cycle = Cycle {
        length: failure.unwrap_or(interval),
        unreliability: f64::from(failure.is_some()),
        ..Cycle::default()
    };
    for time in due {
        if *time <= cycle.length || problem.replace == Replace::All {
            *time = problem.life.sample(rng);
            cycle.failed_units += 1.0;
        } else {
            *time -= cycle.length;
        }
    }
    cycle
}

fn fails_soon(problem: &Problem, now: &CurrentState, rng: &mut Generator) -> bool {
    let mut due: Vec<f64> =
        (0..problem.lattice.units()).map(|_| problem.life.sample_beyond(now.age, rng) - now.age).collect();
    now.failed.iter().for_each(|&cell| due[problem.lattice.index(cell)] = 0.0);
    first_failure(problem, &due, now.horizon).is_some()
}
