//! The minimal cut sets of a tree that has no probabilities.

use std::sync::Arc;

use super::picture::SystemView;
use super::plan::Plan;
use super::report::{NEGATED, cut_set_count};
use super::wording;
use crate::engine::system::logic::MOST_STEPS;
use crate::engine::system::{Curve, compiled};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::Inputs;
use crate::study::observer::Observer;
use crate::study::report::{Datum, Figure, Graphic, Report, Section, Table};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution};
use crate::text::figures::{count, counted};

pub struct Qualitative {
    plan: Plan,
    count: f64,
    /// The smallest first.
    smallest: Vec<Vec<usize>>,
    is_monotone: bool,
}

fn no_probabilities() -> Error {
    Error::at_key("cut_sets.only", "this needs probabilities, and the study gives cut sets only")
}

pub fn solve(plan: Plan, observer: &dyn Observer) -> Result<Qualitative> {
    let formula = plan.structure.formula(&plan.system).0;
    let diagram = compiled::diagram(&formula, plan.most_nodes, observer)?
        .ok_or_else(|| compiled::too_large(plan.most_nodes))?;
    let found = compiled::cut_sets(&formula, &diagram, observer)?;
    let cut_sets = (*found).as_ref().ok_or_else(|| {
        Error::input(format!(
            "the cut sets take more than the budget of {} steps",
            count(MOST_STEPS as usize)
        ))
    })?;
    // With equal chances, the likeliest are the smallest.
    let smallest = cut_sets.leading(&vec![0.5; plan.system.components.len()], plan.cut_sets.max(1));
    Ok(Qualitative { count: cut_sets.count(), smallest, is_monotone: diagram.is_monotone, plan })
}

impl Solution for Qualitative {
    fn decision(&self) -> Decision {
        Decision { choices: Vec::new(), words: "as it stands".to_owned() }
    }

    fn score(&self) -> Figure {
        Figure::new("count", "Minimal cut sets", cut_set_count(self.count))
    }

    fn score_under(&self, _: &Inputs, _: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        Err(no_probabilities())
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Exact
    }

    fn evidence(&self) -> Option<Evidence> {
        None
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        Err(no_probabilities())
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        let components = &self.plan.system.components;
        let names: Vec<String> = self.smallest.iter().map(|set| wording::cut_set(components, set)).collect();
        let rows = self
            .smallest
            .iter()
            .zip(&names)
            .map(|(set, names)| vec![Datum::Count(set.len()), Datum::text(names)]);
        let table = Table::new("Smallest cut sets", &["Order", "Failed together"], rows.collect());
        let smallest = match (self.smallest.first(), names.first()) {
            (Some(set), Some(names)) if !set.is_empty() => {
                format!("The smallest has {}: {names}.", counted(set.len(), "event"))
            }
            (Some(_), _) => "The top event has happened, with nothing failed.".to_owned(),
            _ => "The top event cannot happen.".to_owned(),
        };
        let view = SystemView::of_design(&self.plan, components, observer.notation());
        Ok(Report {
            question: "Which failures together fail this system?".to_owned(),
            headline: format!(
                "{} minimal cut set{}",
                cut_set_count(self.count).digits(observer.notation()),
                if self.count == 1.0 { "" } else { "s" }
            ),
            summary: format!(
                "{smallest} The count is exact. No probability is worked out; for that, give every event its data and remove cut_sets.only."
            ),
            key_tables: vec![Table {
                title: String::new(),
                rows: table.rows.iter().take(8).cloned().collect(),
                ..table.clone()
            }],
            sections: vec![Section::new(
                "cut_sets",
                "Cut sets",
                vec![self.score(), Figure::new("leading", "Leading", Datum::Names(names))],
            )],
            graphics: vec![Graphic::Table(table)],
            diagram: Some(view.diagram()),
            leads_with_diagram: true,
            picture: Some(Arc::new(view)),
            warnings: self
                .plan
                .warnings(observer)?
                .into_iter()
                .chain((!self.is_monotone).then(|| NEGATED.to_owned()))
                .collect(),
            ..Report::default()
        })
    }

    fn simulation(&self) -> Simulation {
        let notes = vec!["The study has no probabilities, so there is nothing to simulate.".to_owned()];
        Simulation {
            subject: "the cut sets".to_owned(),
            claims: Vec::new(),
            simulator: Box::new(|_, _| Vec::new()),
            work: 1.0,
            notes,
        }
    }
}
