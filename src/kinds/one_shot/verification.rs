//! One device through its service life, with none of the solver's formulas.

use rand::RngExt;
use rand_distr::Exp1;

use super::solve::{Answer, Solved};
use crate::engine::one_shot::{Device, Policy, Problem};
use crate::numeric::random::Generator;
use crate::search::{Interval, Monitor};
use crate::study::simulation::{Claim, Ratio, Simulation};

/// The further exposure that a device working at `age` will stand: (age^β + E)^(1/β) − age.
fn endurance(device: &Device, age: f64, rng: &mut Generator) -> f64 {
    let worn = age.powf(device.shape);
    let draw = rng.sample::<f64, _>(Exp1);
    if worn < 1.0 {
        (worn + draw).powf(1.0 / device.shape) - age
    } else {
        age * ((draw / worn).ln_1p() / device.shape).exp_m1()
    }
}

/// A new device's exposure, and whether it works.
fn deliver(device: &Device, rng: &mut Generator) -> (f64, bool) {
    let shipped = device.operating_rate * device.pre_shipment_time;
    let journey =
        device.transport_rate * device.transport_time + device.operating_rate * device.acceptance_time;
    (
        shipped + journey,
        endurance(device, shipped, rng) >= journey || rng.random_bool(device.acceptance_detection),
    )
}

#[derive(Default)]
struct History {
    hours_failed: f64,
    repairs: f64,
    cost: f64,
    was_failed_when_weakest: bool,
}

/// Overhauls are planned in advance, so the schedule is the policy's.
fn serve(problem: &Problem, policy: &Policy, weakest: usize, rng: &mut Generator) -> History {
    let device = &problem.device;
    let costs = problem.costs;
    let interval = policy.interval.time();
    let (mut age, mut works) = deliver(device, rng);
    let mut history = History::default();
    let mut now = 0.0;
    for visit in 1..=policy.inspections + 1 {
        let length = interval.min(problem.service_life - now);
        let stands = endurance(device, age, rng);
        let exposure = device.storage_rate * length + device.operating_rate * device.test_time;
        let hours_working = if works { (stands / device.storage_rate).min(length) } else { 0.0 };
        history.hours_failed += length - hours_working;
        history.was_failed_when_weakest |= visit == weakest + 1 && hours_working < length;
        if visit > policy.inspections {
            break;
        }
        (now, age) = (now + length, age + exposure);
        history.cost += costs.inspection;
        if works
            && (stands < exposure || !rng.random_bool((1.0 - device.cycling_failure).powf(device.cycles)))
        {
            works = rng.random_bool(device.periodic_detection);
            history.repairs += f64::from(works);
        }
        if policy.overhaul_every.is_some_and(|every| visit % every == 0) {
            history.cost += costs.overhaul;
            (age, works) = deliver(device, rng);
        }
    }
    History {
        cost: history.cost + costs.repair * history.repairs + costs.downtime * history.hours_failed,
        ..history
    }
}

pub fn simulation(Solved { plan, policies, notation }: &Solved) -> Simulation {
    let answer = policies.answer;
    let problem = plan.problem;
    let policy = answer.life_cycle;
    let life = plan.problem.service_life;
    let weakest = policy.schedule(&problem).position(|(_, length, period)| {
        period.unreliability(&problem, length) >= policy.highest_unreliability * (1.0 - 1e-9)
    });
    let failures = policy.highest_unreliability.max(policy.repairs);
    let claims = vec![
        Claim::new("Life-cycle cost rate", policy.cost_rate)
            .hinging_on(failures, problem.costs.downtime * life + problem.costs.repair),
        Claim::new("Unavailability", policy.unavailability).hinging_on(policy.highest_unreliability, 1.0),
        Claim::probability("Highest unreliability", policy.highest_unreliability),
        Claim::new("Repairs", policy.repairs).hinging_on(policy.repairs, 1.0),
    ];
    let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
        let history = serve(&problem, &policy, weakest.unwrap_or(0), rng);
        vec![
            Ratio::new(history.cost, life),
            Ratio::mean(history.hours_failed / life),
            Ratio::event(history.was_failed_when_weakest),
            Ratio::mean(history.repairs),
        ]
    };
    let note = "The published cost_rate, cycle_cost and cycle_length have no physical counterpart; the life-cycle figures of the same interval are checked.";
    Simulation {
        subject: match policy.interval {
            Interval::Never => "no inspection".to_owned(),
            Interval::Every(_) => {
                format!("inspection {}", Answer { published: None, ..answer }.describe(*notation))
            }
        },
        claims,
        simulator: Box::new(simulator),
        work: 4.0 * (policy.inspections + 1) as f64,
        notes: answer.published.map(|_| note.to_owned()).into_iter().collect(),
    }
}
