//! Working out today's plant, and searching for the best design.

use crate::numeric::accuracy::Accuracy;
use std::cell::RefCell;
use std::sync::Arc;

use super::charts::{self, Round};
use crate::engine::plant::design::{Design, Designs, Found, Subject, Variable, designed};
use crate::engine::plant::estimate::{Goal, Settings, Simulated};
use crate::engine::plant::evaluate::{self, Effort, Evaluated};
use crate::engine::plant::problem::Plant;
use crate::engine::system::Component;
use crate::error::{Error, Result};
use crate::kinds::system::dependence::Dependence;
use crate::kinds::system::picture::SystemView;
use crate::kinds::system::plan::{Method, Plan};
use crate::search::{Monitor, NoMonitor};
use crate::study::observer::{Detail, Observer};
use crate::study::report::Chart;
use crate::study::report::{Graphic, Report};
use crate::text::figures::{availability, count, percent, significant};
use crate::text::notation::Notation;

/// Past so many designs, annealing takes over: where they are solved exactly, and where they are simulated.
const MOST_EXACT: f64 = 600.0;
const MOST_SIMULATED: f64 = 100.0;
/// The choices whose neighbours are priced.
const MOST_EXPLAINED: usize = 16;

/// The best design with one choice moved by one step.
pub struct Neighbour {
    pub subject: Subject,
    pub value: f64,
    /// Whether it has more units, tests, people or stock than the best.
    pub has_more: bool,
    /// Over the mission.
    pub extra_cost: f64,
    pub meets_target: bool,
}

pub struct Searched {
    pub best: Evaluated,
    pub found: Found,
    pub variables: Vec<Variable>,
    pub tried: Vec<Design>,
    pub neighbours: Vec<Neighbour>,
}

pub struct Solved {
    pub plan: Plan,
    pub dependence: Dependence,
    pub present: Evaluated,
    pub optimum: Option<Searched>,
    /// Of the answer, where it is simulated.
    pub rounds: Vec<Round>,
    pub notation: Notation,
}

/// For a figure that has to be quick.
pub fn roughly(effort: &Effort) -> Effort {
    let simulation = Settings {
        goal: Goal::Precision(effort.precision().max(0.05)),
        most_events: effort.simulation.most_events / 100,
        ..effort.simulation
    };
    Effort { simulation, ..*effort }
}

/// A simulation that saw no loss says nothing of its size.
pub fn check_seen(evaluated: Evaluated) -> Result<Evaluated> {
    let mean = evaluated.figures.mean_unavailability;
    if mean.margin.is_some() && mean.value == 0.0 {
        return Err(Error::at_key(
            "simulation.runs",
            "the simulated missions had no outage, even with failures forced, so there is no estimate; simulate more missions, or check that the plant can fail",
        ));
    }
    Ok(evaluated)
}

fn preview(plant: &Plant, so_far: &Simulated, rounds: &[Round]) -> Report {
    let lost = so_far.figures.lost_production;
    let measure = if plant.has_capacities() { "production availability" } else { "available" };
    Report {
        headline: format!(
            "After {} missions: {measure} {}, with the loss known to {}",
            count(so_far.runs),
            availability(lost.value),
            percent(lost.precision())
        ),
        graphics: charts::narrowing(plant, rounds).map(Graphic::Chart).into_iter().collect(),

        ..Report::default()
    }
}

fn watched(plant: Plant, effort: &Effort, observer: &dyn Observer) -> Result<(Evaluated, Vec<Round>)> {
    let rounds = RefCell::new(Vec::new());
    let seen = |so_far: &Simulated| {
        rounds.borrow_mut().push(Round { runs: so_far.runs, lost: so_far.figures.lost_production });
        if observer.detail() == Detail::Live && so_far.hits > 0 {
            observer.preview(preview(&plant, so_far, &rounds.borrow()));
        }
    };
    let evaluated = check_seen(evaluate::evaluate(plant.clone(), effort, observer, &seen)?)?;
    let mut rounds = rounds.into_inner();
    if let Accuracy::Simulated { samples, .. } = evaluated.figures.accuracy {
        rounds.extend(
            rounds
                .last()
                .is_none_or(|last| last.runs < samples)
                .then_some(Round { runs: samples, lost: evaluated.figures.lost_production }),
        );
    }
    Ok((evaluated, rounds))
}

fn neighbours(designs: &Designs, best: &Design, monitor: &dyn Monitor) -> Vec<Neighbour> {
    let mut all = Vec::new();
    for (place, variable) in designs.variables.iter().enumerate().take(MOST_EXPLAINED) {
        monitor.progress("pricing one more and one fewer", place as f64 / designs.variables.len() as f64);
        let own = best.choices[place];
        for choice in [Some(own + 1), own.checked_sub(1)]
            .into_iter()
            .flatten()
            .filter(|choice| *choice < variable.values.len())
        {
            let mut choices = best.choices.clone();
            choices[place] = choice;
            all.extend(designs.assess_closely(choices).map(|other| Neighbour {
                subject: variable.subject,
                value: variable.values[choice],
                has_more: choice > own,
                extra_cost: other.total_cost - best.total_cost,
                meets_target: other.is_admissible(),
            }));
        }
    }
    all
}

/// The walk needs a chart to move on, and a diagram with any number of units.
fn preview_search(plan: &Plan, present: &Evaluated, designs: &Designs, observer: &dyn Observer) {
    let of_units = |one: &Component| {
        (0..=one.unit_choices.iter().copied().fold(one.units, usize::max))
            .map(|units| Component { units: units.max(1), ..one.clone() })
            .collect()
    };
    let options: Vec<Vec<Component>> = present.plant.system.components.iter().map(of_units).collect();
    let chart = charts::front(&present.plant, &designs.corners(), None, place(present));
    observer.preview(Report {
        picture: Some(Arc::new(SystemView::new(plan, &options, observer.notation()))),
        graphics: vec![Graphic::Chart(chart)],
        sparklines: vec![Chart { title: "Availability today".to_owned(), ..charts::availability(present) }],
        ..Report::default()
    });
}

/// Up to this many designs, the chart of loss by cost has them all.
const MOST_ON_FRONT: f64 = 100.0;

/// On the chart of loss by cost.
pub fn place(evaluated: &Evaluated) -> (f64, f64) {
    (
        evaluated.plant.own_cost() / evaluated.plant.system.mission_time,
        evaluated.figures.lost_production.value,
    )
}

pub fn solve(plan: Plan, dependence: Dependence, observer: &dyn Observer) -> Result<Solved> {
    let Dependence { plant, effort, .. } = &dependence;
    let notation = observer.notation();
    let (present, rounds) = watched(plant.clone(), effort, observer)?;
    let designs = Designs::new(plant, effort, observer);
    if designs.variables.is_empty() || plan.method == Method::None {
        return Ok(Solved { plan, dependence, present, optimum: None, rounds, notation });
    }
    observer.log(format!("{} designs", significant(designs.count(), 3)));
    let most = if rounds.is_empty() { MOST_EXACT } else { MOST_SIMULATED };
    let found = if plan.method == Method::Moves || (plan.method == Method::BySize && designs.count() > most) {
        if observer.detail() == Detail::Live {
            preview_search(&plan, &present, &designs, observer);
        }
        designs.anneal(&plan.tuning)?
    } else {
        designs.enumerate()?
    };
    let neighbours = neighbours(&designs, &found.best, observer);
    // The winner is confirmed on random numbers that took no part in choosing it.
    let winner = designed(plant, &designs.variables, &found.best.choices);
    let is_today = designs
        .variables
        .iter()
        .all(|variable| variable.subject.value(&winner) == variable.subject.value(plant));
    let (best, rounds) = match (!is_today).then(|| watched(winner.clone(), effort, observer)) {
        None => (present.clone(), rounds),
        Some(Err(Error::Cancelled)) => watched(winner, &roughly(effort), &NoMonitor)?,
        Some(other) => other?,
    };
    if observer.detail() >= Detail::Charts && designs.count() <= MOST_ON_FRONT && found.best.is_exact {
        designs.assess_all();
    }
    let optimum =
        Searched { best, found, tried: designs.seen(), variables: designs.variables.clone(), neighbours };
    Ok(Solved { plan, dependence, present, optimum: Some(optimum), rounds, notation })
}

impl Solved {
    pub fn answer(&self) -> &Evaluated {
        self.optimum.as_ref().map_or(&self.present, |optimum| &optimum.best)
    }
}

/// Whether it misses the target by more than its own error.
pub fn misses_target(evaluated: &Evaluated) -> bool {
    evaluated.figures.against_target(&evaluated.plant) > 1.0 + 1e-7 + evaluated.figures.accuracy.error()
}
