//! A system whose diagram is too large: proven bounds in the place of its figures.

use std::sync::Arc;

use super::picture::SystemView;
use super::plan::Plan;
use super::solve::unavailability;
use super::verification;

use crate::engine::system::logic::{Formula, Frontier, tighten};
use crate::engine::system::problem::key_of;
use crate::engine::system::structure::links;
use crate::engine::system::{Block, Curve, Rule, compiled};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::Inputs;
use crate::study::observer::{Detail, Observer};
use crate::study::report::{Axis, Chart, Datum, Figure, Graphic, Report, Scale, Section, Series, Stroke};
use crate::study::simulation::{Claim, Simulation};
use crate::study::solution::{Decision, Solution};
use crate::text::figures::significant;

pub struct Bounded {
    plan: Plan,
    /// After each round; never empty.
    rounds: Vec<[f64; 2]>,
}

/// Rounded outwards, so that they still hold.
pub fn in_words([low, high]: [f64; 2]) -> String {
    let unit = |x: f64| 10f64.powf(x.max(1e-300).log10().floor() - 3.0);
    format!(
        "between {} and {}",
        significant((low / unit(low)).floor() * unit(low), 4),
        significant(((high / unit(high)).ceil() * unit(high)).min(1.0), 4)
    )
}

/// Blames the network that is hardest to solve, if one has more nodes in play at a time than a large grid.
fn too_dense(plan: &Plan) -> Option<Error> {
    const HARD: usize = 12;
    let width = |block: &Block| {
        let Rule::Network(ends) = &block.rule else { return 0 };
        let links = links(ends);
        let ordered: Vec<_> = Frontier::order(&links).into_iter().map(|link| links[link]).collect();
        Frontier::widths(&ordered).into_iter().max().unwrap_or(0)
    };
    let widths = plan
        .structure
        .order
        .iter()
        .map(|&place| &plan.system.blocks[place])
        .map(|block| (block, width(block)));
    let (block, width) = widths.max_by_key(|(_, width)| *width).filter(|(_, width)| *width > HARD)?;
    let cause = format!(
        "this network is too densely linked to solve: every way through it has {width} nodes in play at a time, and \
         about {HARD} is the most that fits in memory. Merge the nodes that a perfect link joins, or leave out \
         the links that matter least"
    );
    Some(Error::at_key(format!("{}.network", key_of("block", &block.name)), cause))
}

pub fn solve(plan: Plan, formula: &Formula, observer: &dyn Observer) -> Result<Bounded> {
    let chances = plan.chances_at_end();
    let rounds = std::cell::RefCell::new(Vec::new());
    let seen = |bounds: [f64; 2]| {
        rounds.borrow_mut().push(bounds);
        observer.log(format!("proven: {}", in_words(bounds)));
        if observer.detail() == Detail::Live {
            Bounded { plan: plan.clone(), rounds: rounds.borrow().clone() }
                .report(observer)
                .into_iter()
                .for_each(|report| observer.preview(report));
        }
    };
    let last = tighten(formula, &chances, plan.most_nodes, observer, seen)?;
    if last == [0.0, 1.0] {
        return observer.check().and(Err(too_dense(&plan).unwrap_or(compiled::too_large(plan.most_nodes))));
    }
    let mut rounds = rounds.into_inner();
    rounds.extend((rounds.last() != Some(&last)).then_some(last));
    Ok(Bounded { plan, rounds })
}

impl Bounded {
    fn bounds(&self) -> [f64; 2] {
        self.rounds[self.rounds.len() - 1]
    }
}

impl Solution for Bounded {
    fn decision(&self) -> Decision {
        Decision { choices: Vec::new(), words: in_words(self.bounds()) }
    }

    fn score(&self) -> Figure {
        unavailability("unavailability_upper", "Upper bound", self.bounds()[1])
    }

    fn score_under(&self, _: &Inputs, _: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        Err(compiled::too_large(self.plan.most_nodes))
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Bounded((1.0 - self.bounds()[0] / self.bounds()[1]).max(0.0))
    }

    fn evidence(&self) -> Option<Evidence> {
        None
    }

    fn survival(&self, _: &dyn Monitor) -> std::result::Result<Curve, Error> {
        Err(compiled::too_large(self.plan.most_nodes))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        let series = |label: &str, side: usize| {
            Series::new(
                label,
                Stroke::Line,
                self.rounds
                    .iter()
                    .zip(1..)
                    .map(|(bounds, round)| (f64::from(round), bounds[side]))
                    .filter(|(_, bound)| *bound > 0.0),
            )
        };
        let chart = Chart::new(
            "Proven bounds",
            Axis::new("Round", ""),
            Axis::new("Unavailability", "").scaled(Scale::Log),
            vec![series("upper", 1), series("lower", 0)],
        );
        let view = SystemView::of_design(&self.plan, &self.plan.system.components, observer.notation());
        Ok(Report {
            headline: format!("Unavailability {}", in_words(self.bounds())),
            summary: "These are proven bounds, at the mission's end.".to_owned(),
            sections: vec![Section::present(vec![
                unavailability("unavailability_lower", "Lower bound", self.bounds()[0]),
                self.score(),
                Figure::new("unavailability", "Exact value", Datum::Missing),
            ])],
            graphics: vec![Graphic::Chart(chart)],
            diagram: Some(view.diagram()),
            picture: Some(Arc::new(view)),
            warnings: [format!(
                "Only bounds are given, with no means, importance, cut sets or search: {}.",
                compiled::too_large(self.plan.most_nodes).beside("search.max_nodes")
            )]
            .into_iter()
            .chain(self.plan.warnings(observer)?)
            .collect(),
            ..Report::default()
        })
    }

    fn simulation(&self) -> Simulation {
        let [low, high] = self.bounds();
        let claim =
            Claim::probability("Middle of the bounds", 0.5 * (low + high)).within(Some(0.2 * (high - low)));
        verification::simulation(
            &self.plan,
            &self.plan.system.components,
            vec![claim],
            None,
            "the system".to_owned(),
        )
    }
}
