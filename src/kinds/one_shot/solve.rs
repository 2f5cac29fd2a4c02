//! Solves a one-shot study, under either criterion.

use super::fields::Plan;
use crate::engine::one_shot::{Policy, PublishedPolicy, optimum, published};
use crate::error::Result;
use crate::search::{Interval, Monitor, every};
use crate::study::report::{Datum, Figure};
use crate::study::solution::Policies;
use crate::text::figures::counted;

/// A policy under either criterion. The life-cycle figures of its interval are always there.
#[derive(Debug, Clone, Copy)]
pub struct Answer {
    pub life_cycle: Policy,
    pub published: Option<PublishedPolicy>,
}

impl Answer {
    pub fn interval(&self) -> Interval {
        self.published.map_or(self.life_cycle.interval, |published| Interval::Every(published.interval))
    }

    pub fn cost_rate(&self) -> f64 {
        self.published.map_or(self.life_cycle.cost_rate, |published| published.cost_rate)
    }

    pub fn overhaul_every(&self) -> Option<usize> {
        self.published.map_or(self.life_cycle.overhaul_every, |published| Some(published.inspections))
    }

    pub fn describe(&self) -> String {
        let overhauls =
            self.overhaul_every().map(|count| format!("overhaul after {}", counted(count, "inspection")));
        match self.interval() {
            Interval::Never => "no inspection".to_owned(),
            interval => format!("{}, {}", every(interval), overhauls.as_deref().unwrap_or("no overhaul")),
        }
    }

    pub fn score(&self) -> Figure {
        match self.published {
            Some(published) => Figure::new("cost_rate", "Ratio ω", Datum::Number(published.cost_rate)),
            None => Figure::new("cost_rate", "Cost rate", Datum::CostRate(self.life_cycle.cost_rate)),
        }
    }

    /// The interval, and the counts that follow from it.
    pub fn choices(&self) -> Vec<Figure> {
        let is_choice = |figure: &Figure| matches!(figure.value, Datum::Interval(_) | Datum::Count(_));
        self.figures().into_iter().filter(is_choice).collect()
    }

    pub fn figures(&self) -> Vec<Figure> {
        let (policy, interval) =
            (&self.life_cycle, Figure::new("interval", "Interval", Datum::Interval(self.interval())));
        let lowest =
            Datum::Probability { value: policy.lowest_reliability, complement: policy.highest_unreliability };
        let lowest = Figure::new("lowest_reliability", "Lowest reliability", lowest);
        if let Some(published) = self.published {
            return vec![
                interval,
                Figure::new("inspections", "Inspections", Datum::Count(published.inspections)),
                self.score(),
                Figure::new("cycle_cost", "Cycle cost", Datum::Number(published.cycle_cost)),
                Figure::new("cycle_length", "Cycle length", Datum::Time(published.cycle_length)),
                Figure::new("life_cycle_cost_rate", "True cost rate", Datum::CostRate(policy.cost_rate)),
                lowest,
            ];
        }
        vec![
            interval,
            Figure::new("inspections", "Inspections", Datum::Count(policy.inspections)),
            Figure::new("overhauls", "Overhauls", Datum::Count(policy.overhauls)),
            self.score(),
            Figure::new(
                "availability",
                "Availability",
                Datum::Probability { value: policy.availability, complement: policy.unavailability },
            ),
            lowest,
            Figure::new(
                "overhaul_every",
                "Inspections per overhaul",
                policy.overhaul_every.map_or(Datum::Missing, Datum::Count),
            ),
            Figure::new("repairs", "Repairs", Datum::Number(policy.repairs)),
        ]
    }
}

pub struct Solved {
    pub plan: Plan,
    pub policies: Policies<Answer>,
}

pub fn solve(plan: Plan, monitor: &dyn Monitor) -> Result<Solved> {
    let (optimum, present) = answers(&plan, monitor)?;
    Ok(Solved { plan, policies: Policies::new(optimum, present, "at.interval")? })
}

/// The best policy and the present one.
fn answers(plan: &Plan, monitor: &dyn Monitor) -> Result<(Option<Answer>, Option<Answer>)> {
    let problem = &plan.problem;
    let Some(durations) = plan.published else {
        let answer = |life_cycle: Policy| Answer { life_cycle, published: None };
        let optimum = plan.searches.then(|| optimum::search(problem, monitor)).transpose()?;
        return Ok((
            optimum.map(answer),
            plan.present_interval.map(|interval| answer(Policy::of(problem, interval.time()))),
        ));
    };
    let answer = |policy: PublishedPolicy| {
        Ok(Answer {
            life_cycle: problem.evaluate(Interval::Every(policy.interval))?,
            published: Some(policy),
        })
    };
    let optimum = plan.searches.then(|| published::search(problem, durations, monitor).and_then(answer));
    let present = plan.present_interval.map(|interval| {
        problem.evaluate_published(durations, interval.time(), plan.present_inspections).and_then(answer)
    });
    Ok((optimum.transpose()?, present.transpose()?))
}
