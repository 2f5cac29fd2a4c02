//! Solves a standby study, by the method that it names.

use super::charts;
use super::fields::{Method, Plan};
use super::picture::LiveDiagram;
use crate::engine::standby::annealing::Watch;
use crate::engine::standby::catalogue::Catalogue;
use crate::engine::standby::exact::{self, QUICK_STATES};
use crate::engine::standby::frontier::{Frontier, shown_resource};
use crate::engine::standby::{Problem, Solution, annealing, heuristics};
use crate::error::{Error, Result};
use crate::search::{SearchSummary, Subtask};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::study::solution::Policies;
use crate::text::figures::{joined, percent, probability};
use crate::text::words::Words;
use std::sync::Arc;

/// A headline lists the units of up to this many subsystems.
const LISTED: usize = 8;

/// With fewer subsystems, a proof is over before its chart could be read.
const CHARTED: usize = 500;

pub struct Solved {
    pub plan: Plan,
    pub designs: Policies<Solution>,
    pub search: Option<SearchSummary>,
    /// Where annealing was watched on it.
    pub frontier: Option<Frontier>,
    /// What a quick exact search found, to hold a heuristic answer against.
    known: Option<Solution>,
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Solved> {
    let present = plan.present.clone().map(|design| plan.problem.assess(design));
    let mut optimum = None;
    let mut summary = None;
    let mut frontier = None;
    let mut known = None;
    if plan.method != Method::None {
        let catalogue = Catalogue::new(&plan.problem, observer)?;
        if plan.method.is_by_moves() && observer.detail() == Detail::Live {
            frontier = Frontier::trace(&catalogue, observer);
            let charts = frontier.as_ref().map(|frontier| charts::frontier(frontier, None, present.as_ref()));
            observer.preview(Report {
                picture: Some(Arc::new(LiveDiagram(plan.problem.clone()))),
                ..charts.unwrap_or_default()
            });
        }
        known = (plan.method != Method::Exact).then(|| exact::quick(&catalogue, observer)).flatten();
        (optimum, summary) = Some(search(&plan, &catalogue, known.as_ref(), observer)?).unzip();
    }
    let problem = &plan.problem;
    let mut designs = Policies::new(optimum, present, "at.units")?;
    if plan.method == Method::Exact {
        // A proof that was cut short may not have reached the user's design.
        let bound = (1.0 - designs.answer.gap) * problem.objective(&designs.answer);
        designs = designs.preferring_present(
            |present| alternative(problem, "your design", present),
            |design| Loss::exact(problem.objective(design)),
        );
        if designs.answer.gap == 1.0 {
            designs.answer.gap = (1.0 - bound / problem.objective(&designs.answer)).max(0.0);
            designs.optimum = Some(designs.answer.clone());
        }
    }
    Ok(Solved { plan, designs, search: summary, frontier, known })
}

fn search(
    plan: &Plan,
    catalogue: &Catalogue,
    known: Option<&Solution>,
    monitor: &dyn Observer,
) -> Result<(Solution, SearchSummary)> {
    let described = |stop: &str| SearchSummary::new(plan.method.word(), stop);
    let (picks, search) = match plan.method {
        Method::Greedy => {
            let stop = if plan.problem.target.is_some() {
                "met the target"
            } else {
                "no further unit fits within the limits"
            };
            (heuristics::greedy(catalogue, monitor)?, described(stop))
        }
        Method::TwoStage => (heuristics::two_stage(catalogue, monitor)?, described("solved both stages")),
        Method::Annealing | Method::Tempering | Method::Descent => {
            let optimum = known.filter(|known| known.gap == 0.0).map(|known| plan.problem.objective(known));
            let watch = Watch { resource: shown_resource(catalogue), optimum };
            match annealing::search(catalogue, watch, &plan.tuning, monitor)? {
                Some(outcome) => {
                    let summary = outcome.summary(plan.method.word());
                    (outcome.best.map(|best| best.state), summary)
                }
                None => (None, SearchSummary::default()),
            }
        }
        Method::Exact | Method::None => {
            let gaps = std::cell::RefCell::new(Vec::new());
            let solution = exact::solve(catalogue, monitor, &|so_far| {
                if monitor.detail() == Detail::Live {
                    let mut gaps = gaps.borrow_mut();
                    gaps.extend((so_far.gap > 0.0).then_some(so_far.gap));
                    let reliability = probability(so_far.reliability, so_far.unreliability);
                    let proof = if so_far.gap > 0.0 {
                        format!("within {}", percent(so_far.gap))
                    } else {
                        "optimal".to_owned()
                    };
                    monitor.preview(Report {
                        headline: format!("Best so far: reliability {reliability}, proven {proof}"),
                        graphics: Vec::from_iter(
                            (plan.problem.subsystems.len() >= CHARTED && !gaps.is_empty())
                                .then(|| charts::gaps(&gaps)),
                        ),
                        ..Report::default()
                    });
                }
            })?;
            let stop = match () {
                () if solution.gap == 0.0 => "proved that no design is better",
                () if monitor.is_cancelled() => "stopped early",
                () => "reached search.max_states",
            };
            return Ok((solution, described(stop)));
        }
    };
    if let Some(picks) = picks {
        return Ok((catalogue.solution(&picks, 1.0), search));
    }
    let (objective, limits) = catalogue.goal();
    let is_infeasible =
        exact::minimise(catalogue, objective, &limits, None, QUICK_STATES, &Subtask::hidden(monitor))?
            .bound
            .is_infinite();
    monitor.check()?;
    Err(match is_infeasible {
        true => exact::explain_infeasibility(catalogue, monitor)?,
        false => Error::at_key(
            "search.method",
            format!(
                "{} found no design that meets the limits and the target; use \"exact\"",
                plan.method.word()
            ),
        ),
    })
}

pub fn describe(solution: &Solution) -> String {
    let units = solution.design.units();
    let relays = &solution.design.relays;
    let listed = |noun: &str, counts: &[usize]| match counts.len() {
        ..=LISTED => format!("{} {noun}", joined(counts, " + ")),
        _ => format!("{} {noun} in {} subsystems", counts.iter().sum::<usize>(), counts.len()),
    };
    let relays = relays.iter().any(|&count| count > 0).then(|| format!(" with {}", listed("relays", relays)));
    format!("{}{}", listed("units", &units), relays.unwrap_or_default())
}

fn alternative(problem: &Problem, whose: &str, design: &Solution) -> Option<Alternative> {
    problem.broken_by(design).is_none().then(|| Alternative {
        words: format!("{whose} of reliability {}", probability(design.reliability, design.unreliability)),
        loss: Loss::exact(problem.objective(design)),
        excluded_by: problem.exclusion(&design.design),
    })
}

impl Solved {
    pub fn to_audit(&self) -> Option<Evidence> {
        let problem = &self.plan.problem;
        let optimum = self.designs.optimum.as_ref()?;
        let others = [("a known design", &self.known), ("your design", &self.designs.present)];
        Some(Evidence {
            guarantee: if self.plan.method == Method::Exact {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "exact" }
            },
            measure: problem
                .target
                .as_ref()
                .map_or("chance of failure".to_owned(), |target| target.minimize.clone()),
            loss: Loss::exact(problem.objective(optimum)),
            broken: problem.broken_by(optimum),
            alternatives: others
                .into_iter()
                .filter_map(|(whose, design)| alternative(problem, whose, design.as_ref()?))
                .collect(),
        })
    }
}
