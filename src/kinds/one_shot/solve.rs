//! Solves a one-shot study, under either criterion.

use super::fields::Plan;
use crate::engine::one_shot::{Policy, Problem, PublishedPolicy, optimum, published_optimum};
use crate::error::Result;
use crate::search::{Interval, Monitor, every};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::common::MIN_RELIABILITY;
use crate::study::report::{Datum, Figure, your};
use crate::study::solution::Policies;
use crate::text::figures::counted;
use crate::text::notation::Notation;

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

    pub fn describe(&self, notation: Notation) -> String {
        let overhauls =
            self.overhaul_every().map(|count| format!("overhaul after {}", counted(count, "inspection")));
        match self.interval() {
            Interval::Never => "no inspection".to_owned(),
            interval => {
                format!("{}, {}", every(interval, notation), overhauls.as_deref().unwrap_or("no overhaul"))
            }
        }
    }

    fn loss(&self) -> Loss {
        Loss::exact(self.cost_rate())
    }

    fn keeps_floor(&self, problem: &Problem) -> bool {
        problem.min_reliability.is_none_or(|floor| self.life_cycle.lowest_reliability >= floor)
    }

    /// As the user's policy, beside the best one.
    fn alternative(&self, problem: &Problem, best: &Self, notation: Notation) -> Option<Alternative> {
        let ends_at_goal =
            |answer: &Self| answer.published.is_some_and(|policy| policy.ends_at_goal(problem));
        let inspections = self.published.map_or(self.life_cycle.inspections, |policy| policy.inspections);
        let excluded_by = match () {
            () if inspections > problem.max_inspections => {
                Some("it has more inspections than search.max_inspections")
            }
            () if ends_at_goal(best) && !ends_at_goal(self) => {
                Some("the paper overhauls only once the goal is reached")
            }
            () => None,
        };
        let is_valid =
            self.keeps_floor(problem) && self.published.is_none_or(|policy| policy.is_admissible(problem));
        is_valid.then(|| Alternative {
            words: your(self.interval(), "no inspection", notation),
            loss: self.loss(),
            excluded_by,
        })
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
        let policy = &self.life_cycle;
        let interval = Figure::new("interval", "Interval", Datum::Interval(self.interval()));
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
    pub notation: Notation,
}

pub fn solve(plan: Plan, monitor: &dyn Monitor) -> Result<Solved> {
    let (optimum, present) = answers(&plan, monitor)?;
    let policies = Policies::new(optimum, present, "at.interval")?;
    let best = policies.answer;
    let notation = monitor.notation();
    Ok(Solved {
        policies: policies
            .preferring_present(|present| present.alternative(&plan.problem, &best, notation), Answer::loss),
        plan,
        notation,
    })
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
    let optimum =
        plan.searches.then(|| published_optimum::search(problem, durations, monitor).and_then(answer));
    let present = plan.present_interval.map(|interval| {
        problem.evaluate_published(durations, interval.time(), plan.present_inspections).and_then(answer)
    });
    Ok((optimum.transpose()?, present.transpose()?))
}

impl Solved {
    pub fn to_audit(&self) -> Option<Evidence> {
        let problem = &self.plan.problem;
        let optimum = self.policies.optimum.as_ref()?;
        Some(Evidence {
            guarantee: Guarantee::Optimal,
            measure: if optimum.published.is_some() { "ratio" } else { "cost rate" }.to_owned(),
            loss: optimum.loss(),
            broken: (!optimum.keeps_floor(problem)).then(|| MIN_RELIABILITY.key.to_owned()),
            alternatives: self
                .policies
                .present
                .iter()
                .filter_map(|present| present.alternative(problem, optimum, self.notation))
                .collect(),
        })
    }
}
