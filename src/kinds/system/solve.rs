//! Evaluates a system, and searches its designs.

use crate::engine::system::evaluate::NO_FREQUENCY;
use crate::engine::system::problem::DemandMode;
use crate::engine::system::structure::Structure;
use crate::engine::system::{System, compiled, spurious};
use crate::search::Monitor;
use crate::study::report::RateUnit;
use std::sync::Arc;

use super::charts;
use super::picture::SystemView;
use super::plan::{Method, Plan};
use crate::engine::system::exact::{self, Objective};
use crate::engine::system::logic::{Diagram, Formula};
use crate::engine::system::space::{self, Design, Space};
use crate::engine::system::{Component, Figures, Model, annealing};
use crate::error::{Error, Result};
use crate::search::{SearchSummary, Subtask};
use crate::study::audit::{Alternative, Evidence, Guarantee, Loss};
use crate::study::observer::{Detail, Observer};
use crate::study::report::Chart;
use crate::study::report::{Datum, Figure, Graphic, Report};
use crate::text::calendar::every;
use crate::text::figures::{count, significant};
use crate::text::notation::Notation;
use crate::text::words::Words;

/// Past this many designs, annealing is chosen by itself.
const MOST_PROVEN: f64 = 1e14;
/// The boxes of an exact search that only gives annealing something to be held against.
const QUICK: usize = 400;

/// A design with its figures.
pub struct Policy {
    pub components: Vec<Component>,
    pub figures: Figures,
    /// In the high-demand mode.
    pub pfh: Option<f64>,
    /// Where anything fails safe.
    pub spurious_trips: Option<SpuriousTrips>,
}

pub struct Searched {
    pub policy: Policy,
    pub summary: SearchSummary,
    pub is_proven: bool,
    /// The total cost of an exact search's answer, beside annealing's.
    alternative: Option<f64>,
    pub front: Vec<Design>,
}

pub struct Solved {
    pub plan: Plan,
    pub formula: Formula,
    pub diagram: Arc<Diagram>,
    pub present: Policy,
    pub optimum: Option<Searched>,
    pub notation: Notation,
}

pub fn unavailability(key: &str, label: &str, value: f64) -> Figure {
    Figure::new(key, label, Datum::Probability { value, complement: 1.0 - value })
}

/// The system whose outages are the trips, and their mean frequency.
pub struct SpuriousTrips {
    pub system: System,
    pub structure: Structure,
    pub rate: f64,
}

/// The diagram of a system that is derived from the plan's own.
pub fn diagram_of(
    plan: &Plan,
    system: &System,
    structure: &Structure,
    monitor: &dyn Monitor,
) -> Result<Arc<Diagram>> {
    compiled::diagram(&structure.formula(system).0, plan.most_nodes, monitor)?
        .ok_or_else(|| compiled::too_large(plan.most_nodes))
}

fn spurious_trips(
    plan: &Plan,
    components: &[Component],
    monitor: &dyn Monitor,
) -> Result<Option<SpuriousTrips>> {
    let Some(system) = spurious::system(&plan.system, components, &plan.structure)? else { return Ok(None) };
    let structure = Structure::of(&system)?;
    let diagram = diagram_of(plan, &system, &structure, monitor)?;
    let rate = system.figures(&system.components, &structure.is_used, &diagram, monitor)?.failure_frequency;
    Ok(Some(SpuriousTrips { system, structure, rate }))
}

fn pfh(
    plan: &Plan,
    components: &[Component],
    diagram: &Diagram,
    monitor: &dyn Monitor,
) -> Result<Option<f64>> {
    if plan.system.demand_mode == DemandMode::Low {
        return Ok(None);
    }
    if let Some(inner) = plan.inner.iter().find(|inner| inner.curve.process.is_some()) {
        return Err(Error::at_key(
            &inner.key,
            "the PFH needs to know which failures are revealed, and a system inside a system does not say; put its components in this study",
        ));
    }
    if !plan.system.has_frequency(&plan.structure.is_used, diagram) {
        return Err(Error::at_key("demand_mode", format!("there is no PFH, since {NO_FREQUENCY}")));
    }
    plan.system.pfh(components, &plan.structure.is_used, diagram, monitor).map(Some)
}

impl Policy {
    /// What the safety function is judged by.
    pub fn measure(&self) -> Figure {
        self.pfh
            .map_or_else(|| self.mean(), |pfh| Figure::new("pfh", "PFH", Datum::Rate(pfh, RateUnit::PerHour)))
    }

    pub fn of(
        plan: &Plan,
        components: Vec<Component>,
        diagram: &Diagram,
        observer: &dyn Monitor,
    ) -> Result<Self> {
        Ok(Self {
            figures: plan.system.figures(&components, &plan.structure.is_used, diagram, observer)?,
            pfh: pfh(plan, &components, diagram, observer)?,
            spurious_trips: spurious_trips(plan, &components, observer)?,
            components,
        })
    }

    /// On the front: the cost of its units and tests, and its mean unavailability.
    pub fn place(&self, plan: &Plan) -> (f64, f64) {
        let means = [self.figures.mean_unavailability, self.figures.failure_frequency];
        (self.figures.total_cost - plan.system.total_cost(0.0, means), means[0])
    }

    pub fn is_tested(&self) -> bool {
        self.components.iter().any(|one| one.test_span().is_some())
    }

    /// The first component that the mission ends before testing, with the time of that test.
    pub fn untested(&self, plan: &Plan) -> Option<(&Component, f64)> {
        let used = self.components.iter().zip(&plan.structure.is_used).filter(|(_, is_used)| **is_used);
        let mut firsts = used.filter_map(|(one, _)| Some((one, one.test_span()?.first)));
        firsts.find(|(_, first)| *first > plan.system.mission_time * (1.0 + 1e-9))
    }

    pub fn mean(&self) -> Figure {
        unavailability(
            "mean_unavailability",
            if self.is_tested() { "PFDavg" } else { "Mean unavailability" },
            self.figures.mean_unavailability,
        )
    }

    pub fn total_cost(&self) -> Figure {
        Figure::new("total_cost", "Total cost", Datum::Money(self.figures.total_cost))
    }

    /// Those that a search may change.
    pub fn open(&self) -> impl Iterator<Item = &Component> {
        self.components.iter().filter(|one| !one.unit_choices.is_empty() || !one.interval_choices.is_empty())
    }

    pub fn choices(&self) -> Vec<Figure> {
        let intervals = self.open().map(|one| one.test.map_or(f64::INFINITY, |test| test.interval)).collect();
        vec![
            Figure::new("units", "Units", Datum::List(self.open().map(|one| one.units).collect())),
            Figure::new("tests", "Test intervals", Datum::Times(intervals)),
        ]
    }

    pub fn describe(&self, notation: Notation) -> String {
        let of = |one: &Component| {
            let test = one.test.map(|test| format!(" tested {}", every(test.interval, notation)));
            format!("{} {}oo{}{}", one.name, one.required, one.units, test.unwrap_or_default())
        };
        let words: Vec<String> = self.open().take(6).map(of).collect();
        if words.is_empty() {
            "as it stands".to_owned()
        } else {
            words.join(", ") + if self.open().count() > 6 { ", …" } else { "" }
        }
    }
}

fn search(plan: &Plan, diagram: &Diagram, present: &Policy, observer: &dyn Observer) -> Result<Searched> {
    let system = &plan.system;
    let is_used = &plan.structure.is_used;
    let quiet = &Subtask::hidden(observer);
    let space = Space::new(system, is_used, diagram, observer)?;
    let designs = space::size(system, is_used);
    let aim = Objective::TotalCost(system.target.unwrap_or(f64::INFINITY));
    let anneals = plan.method == Method::Moves || (plan.method == Method::BySize && designs > MOST_PROVEN);
    observer.log(format!("{} designs", significant(designs, 3)));
    let found = if anneals {
        exact::search(&space, aim, QUICK, quiet)
    } else {
        exact::search(&space, aim, usize::MAX, observer)
    };
    if found.best.is_none() && found.is_proven {
        return Err(exact::unreachable(&space, quiet));
    }
    let front = if observer.detail() >= Detail::Charts {
        observer.progress("drawing the front", 0.0);
        exact::front(&space, if designs > 1e6 { 6 } else { QUICK }, quiet)
    } else {
        Vec::new()
    };
    let alternative = found.best.as_ref().map(|best| best.total_cost);
    let (best, summary, is_proven) = if anneals {
        if observer.detail() == Detail::Live {
            let options: Vec<_> = space
                .options
                .iter()
                .map(|own| own.iter().map(|choice| choice.component.clone()).collect())
                .collect();
            let chart = charts::front(plan, &front, None, present.place(plan));
            observer.preview(Report {
                picture: Some(Arc::new(SystemView::new(plan, &options, observer.notation()))),
                graphics: vec![Graphic::Chart(chart)],
                sparklines: vec![Chart {
                    title: "Availability today".to_owned(),
                    ..charts::availability(
                        charts::over_time(plan, &present.components, diagram, &present.figures).as_ref(),
                        present.figures.mean_unavailability,
                        system.mission_time,
                    )
                }],
                ..Report::default()
            });
        }
        let outcome =
            annealing::search(&space, &plan.tuning, alternative.filter(|_| found.is_proven), observer);
        let summary = outcome.summary(plan.tuning.method.word());
        (outcome.best.map(|best| best.state).or(found.best), summary, false)
    } else {
        let stop = if found.is_proven {
            format!("proven optimal after {} bounds", count(found.boxes))
        } else {
            "stopped early, without a proof".to_owned()
        };
        (found.best, SearchSummary::new("exact", stop), found.is_proven)
    };
    let Some(best) = best else {
        observer.check()?;
        return Err(Error::input(
            "the search found no design that meets the target, but has no proof that there is none; search.method = \"exact\" settles whether there is one",
        ));
    };
    // A search that was stopped still has its answer worked out.
    let policy = Policy::of(plan, space.components(&best.choices), diagram, &crate::search::NoMonitor)?;
    Ok(Searched { policy, summary, is_proven, alternative: alternative.filter(|_| anneals), front })
}

pub fn solve(plan: Plan, formula: Formula, diagram: Arc<Diagram>, observer: &dyn Observer) -> Result<Solved> {
    observer.log(format!("the decision diagram has {} nodes", count(diagram.size())));
    let present = Policy::of(&plan, plan.system.components.clone(), &diagram, observer)?;
    let optimum = (plan.system.has_choices() && plan.method != Method::None)
        .then(|| search(&plan, &diagram, &present, observer))
        .transpose()?;
    Ok(Solved { plan, formula, diagram, present, optimum, notation: observer.notation() })
}

impl Solved {
    pub fn answer(&self) -> &Policy {
        self.optimum.as_ref().map_or(&self.present, |optimum| &optimum.policy)
    }

    pub fn misses_target(&self, policy: &Policy) -> bool {
        let slack = 1.0 + 1e-7 + 10.0 * policy.figures.accuracy.error();
        self.plan.system.target.is_some_and(|target| policy.figures.mean_unavailability > target * slack)
            || self.plan.system.pfh_target().zip(policy.pfh).is_some_and(|(target, pfh)| pfh > target * slack)
    }

    /// The mean unavailability of the present design, with these components down throughout.
    pub fn risk(&self, down: impl Iterator<Item = usize>, observer: &dyn Observer) -> Result<f64> {
        let mut components = self.present.components.clone();
        down.for_each(|place| components[place] = Component::new("", Model::Fixed(1.0)));
        Ok(self
            .plan
            .system
            .figures(&components, &self.plan.structure.is_used, &self.diagram, observer)?
            .mean_unavailability)
    }

    pub fn to_audit(&self) -> Option<Evidence> {
        let optimum = self.optimum.as_ref()?;
        let is_offered = self.present.open().all(|one| {
            one.options().iter().any(|option| (option.units, option.test) == (one.units, one.test))
        });
        let own = Alternative {
            words: "your design".to_owned(),
            loss: Loss::exact(self.present.figures.total_cost),
            excluded_by: (!is_offered).then_some("it is not among the choices"),
        };
        let exact = optimum.alternative.map(|cost| Alternative {
            words: "the exact search's design".to_owned(),
            loss: Loss::exact(cost),
            excluded_by: None,
        });
        Some(Evidence {
            guarantee: if optimum.is_proven {
                Guarantee::Optimal
            } else {
                Guarantee::Heuristic { better_method: "exact" }
            },
            measure: "total cost".to_owned(),
            loss: Loss::exact(optimum.policy.figures.total_cost),
            broken: self.misses_target(&optimum.policy).then(|| "the target".to_owned()),
            alternatives: exact
                .into_iter()
                .chain(Some(own).filter(|_| {
                    self.present.figures.mean_unavailability <= self.plan.system.target.unwrap_or(1.0)
                        && self
                            .present
                            .pfh
                            .zip(self.plan.system.pfh_target())
                            .is_none_or(|(pfh, target)| pfh <= target)
                }))
                .collect(),
        })
    }
}
