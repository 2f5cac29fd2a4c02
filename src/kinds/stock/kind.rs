//! The spares stock, as every front end meets it.

use super::fields::{self, Plan};
use super::solve::{Solved, solve};
use super::{report, verification};
use crate::engine::stock::problem::{Level, MAX_PARTS};
use crate::engine::system::Curve;
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::common;
use crate::study::document::Inputs;
use crate::study::example::{example, starter};
use crate::study::items::ItemTable;
use crate::study::kind::{PartsTable, StudyKind};
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::Simulation;
use crate::study::solution::{Decision, Solution, Solve};
use crate::text::decode::Limit;

static PARTS: ItemTable = ItemTable {
    schema: &fields::SCHEMA,
    list: "part",
    names: "part,part number,part no,material,material number,itemnum,item,item number,item no,sku,stock code,name,description",
    marks: &["lead_time", "demand", "stock"],
    most: MAX_PARTS,
    quantity: |column| match column.heading.rsplit(' ').next() {
        Some("assets" | "machines" | "installed") => Ok("installed"),
        _ => Err(&[
            ["installed", "so many are in service"],
            ["stock", "so many are held today"],
            ["quantity", "so many are ordered at a time"],
        ]),
    },
    history: Some(["history.used", "history.period"]),
};

pub static KIND: StudyKind = StudyKind {
    schema: &fields::SCHEMA,
    title: "Spares stock",
    tab: "Stock",
    source: "Sherbrooke (2004), Optimal Inventory Modeling of Systems",
    examples: &[
        example!("storeroom", "The best list of spares for a budget"),
        example!("wind-farms", "Spares at a depot and three sites"),
    ],
    starters: &[
        starter!("one-spare", "How many of this part should I keep in stock?"),
        starter!("reorder", "When should I reorder it, and how many?"),
        starter!("last-buy", "How many should I buy before it goes out of production?"),
    ],
    is_idle: fields::is_idle,
    plan: |inputs| Ok(Box::new(fields::read(inputs)?)),
    apply_fit: |inputs, selected, life| {
        Ok(common::item_life_settings(common::selected_item(inputs, "part", selected)?, &["demand"], life))
    },
    is_minimally_repaired: |_, _| false,
    outline: None,
    exchange: None,
    parts_table: Some(PartsTable {
        list: "part",
        limit: Limit(32),
        likeness: |text| PARTS.likeness(text),
        parse: |text, dialect| PARTS.parse(text, dialect),
        preview: |text, dialect| PARTS.preview(text, dialect),
    }),
};

impl Solve for Plan {
    fn solve(self: Box<Self>, observer: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(Box::new(solve(*self, observer)?))
    }
}

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision { choices: report::choices(&self.policies.answer), words: report::describe(self) }
    }

    fn score(&self) -> Figure {
        self.score_of(&self.policies.answer)
    }

    fn score_under(&self, inputs: &Inputs, _: Option<Interval>, _: &dyn Monitor) -> Result<Figure> {
        let levels: Vec<Level> = self.policies.answer.parts.iter().map(|own| own.level).collect();
        Ok(self.score_of(&fields::read(inputs)?.problem.evaluate(&levels).0))
    }

    fn is_slow_to_search(&self) -> bool {
        let problem = &self.plan.problem;
        problem.parts.len() > 1 || problem.horizon.is_some()
    }

    fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    fn evidence(&self) -> Option<Evidence> {
        self.to_audit()
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        Err(Error::input(
            "a stock list is no component; give the component a spare, with its stock and lead time",
        ))
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        Ok(report::write(self, observer))
    }

    fn simulation(&self) -> Simulation {
        verification::simulation(self, "the shelf".to_owned())
    }
}
