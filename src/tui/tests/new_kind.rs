//! A kind that nothing else has heard of, with lists three deep, in the dashboard and the analyses.

use super::*;
use crate::error::Result;
use crate::export::Format;
use crate::kinds::PAPERS;
use crate::life::Life;
use crate::numeric::accuracy::Accuracy;
use crate::search::{Monitor, NoMonitor};
use crate::study::analysis::sweep::Sweep;
use crate::study::analysis::tornado::tornado;
use crate::study::analysis::variation::Variation;
use crate::study::analysis::verification::verify;
use crate::study::audit::Evidence;
use crate::study::document::{Document, Inputs};
use crate::study::example::Example;
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::report::{Datum, Figure, Report, Section};
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::System;
use crate::study::schema::field::Requirement::Required;
use crate::study::schema::value_type::{PROBABILITY, RATE};
use crate::study::simulation::{Claim, Ratio, Simulation};
use crate::study::solution::{Decision, Solution, Solve};
use crate::text::notation::Notation;
use crate::tui::state::tab::Tab;
use crate::workspace::open_study::OpenStudy;
use crate::workspace::run::RunResult;

const RATE_KEY: &str = "site.*.train.#.pump.#.rate";

static SCHEMA: Schema = Schema {
    kind: "pumps",
    field_groups: &[&[
        Field::new(
            System,
            "site.*.trains_run",
            "Share run",
            PROBABILITY,
            Required("1"),
            "The share of the time that it runs.",
        ),
        Field::new(System, RATE_KEY, "Pump rate", RATE, Required("0.001"), "Failures of one pump per hour."),
        Field::new(System, "hazard.#.rate", "Rate", RATE, Required("0.001"), "Of a cause outside the sites."),
    ]],
    lists: &[
        List { key: "site", label: "Sites", help: "", starter: &[("trains_run", "1")] },
        List { key: "hazard", label: "Outside causes", help: "", starter: &[("rate", "0.5")] },
    ],
};

const TEXT: &str = r#"kind = "pumps"
[site."No. 1"]
trains_run = 0.5
train = [{ pump = [{ rate = 1 }, { rate = 2 }] }, { pump = [{ rate = 3 }] }]
"#;

static KIND: StudyKind = StudyKind {
    schema: &SCHEMA,
    title: "Pumps in series",
    tab: "Pumps",
    source: "",
    examples: &[Example { name: "pumps", about: "", text: TEXT }],
    starters: &[],
    is_idle: |_, _| false,
    plan: |inputs| Ok(Box::new(read(inputs)?)),
    apply_fit: |_, _, _| Ok(Vec::new()),
    is_minimally_repaired: |_, _| false,
    outline: None,
    exchange: None,
    parts_table: None,
};

/// Everything is in series, so the rates add up.
struct Series {
    rate: f64,
}

fn read(inputs: &Inputs) -> Result<Series> {
    let rates = |list: &str| {
        inputs.items(list).iter().map(|item| inputs.get::<f64>(&format!("{item}.rate"))).sum::<Result<f64>>()
    };
    let mut rate = rates("hazard")?;
    for site in inputs.items("site") {
        for train in inputs.items(&format!("{site}.train")) {
            rate += inputs.get::<f64>(&format!("{site}.trains_run"))? * rates(&format!("{train}.pump"))?;
        }
    }
    Ok(Series { rate })
}

impl Solve for Series {
    fn solve(self: Box<Self>, _: &dyn Observer) -> Result<Box<dyn Solution>> {
        Ok(self)
    }
}

impl Solution for Series {
    fn decision(&self) -> Decision {
        Decision { choices: Vec::new(), words: "as built".to_owned() }
    }

    fn score(&self) -> Figure {
        Figure::new("rate", "Rate", Datum::Number(self.rate))
    }

    fn evidence(&self) -> Option<Evidence> {
        None
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Exact
    }

    fn score_under(&self, _: &Inputs, _: Option<crate::Interval>, _: &dyn Monitor) -> Result<Figure> {
        Ok(self.score())
    }

    fn survival(&self, _: &dyn Monitor) -> Result<crate::system::Curve> {
        Err(crate::Error::input("it has none"))
    }

    fn report(&self, _: &dyn Observer) -> Result<Report> {
        let sections = vec![Section::present(vec![self.score()])];
        Ok(Report {
            headline: format!("Fails at {}", self.score().shown(Notation::default())),
            sections,
            ..Report::default()
        })
    }

    fn simulation(&self) -> Simulation {
        let life = Life::Exponential { rate: self.rate };
        Simulation {
            subject: "the pumps".to_owned(),
            claims: vec![Claim::new("MTTF", 1.0 / self.rate)],
            simulator: Box::new(move |rng, _| vec![Ratio::mean(life.sample(rng))]),
            work: 1e4,
            notes: Vec::new(),
        }
    }
}

fn open(driver: &mut Driver) {
    driver.app.tabs.open(Tab::new(OpenStudy::first_example(&KIND).unwrap()), None);
    driver.app.solve_if_new();
}

#[test]
fn its_lists_are_edited_at_every_depth() {
    let mut driver = Driver::new();
    open(&mut driver);
    driver.settle().sees("Fails at 3").sees("Sites");
    driver.app.tab_mut().is_unfolded = true;
    driver.sees("Outside causes");
    driver.press("enter").sees("row 1/3").press("↓ →").enter("4").settle().sees("Fails at 4");
    assert_eq!(driver.typed("site.\"No. 1\".train.1.pump.2.rate"), Some("4"));
    driver
        .press("^P")
        .settle()
        .sees("row 3/4")
        .sees("Fails at 6")
        .press("↓ ^D")
        .settle()
        .sees("Fails at 4.5");
    driver.press("^A").settle().sees("row 4/6").sees("Fails at 9");
    assert_eq!(driver.typed("site.\"No. 1 copy\".train.1.pump.3.rate"), Some("4"));
    driver.press("esc ↓ enter ^A").settle().sees("Fails at 9.5");
    driver.press("esc :").enter("site.North.train.1.pump.1.rate=2").settle().sees("Fails at 11.5");
    let saved = Document::parse(&driver.app.tab().study.draft.text, "").unwrap();
    assert_eq!(KIND.run(&saved, &NoMonitor).unwrap().solution.score().value, Datum::Number(11.5));
    driver.press(":").enter("site.North.trains_rn=1").sees("site.NAME.trains_run?");
}

#[test]
fn any_number_of_it_are_open_each_with_its_own_runs() {
    let mut driver = Driver::new();
    (0..2).for_each(|_| open(&mut driver));
    let [first, second] = [1, 2].map(|more| (PAPERS.len() + more).to_string());
    driver.press(":").enter("hazard.1.rate=7").settle().sees("Fails at 10");
    driver.press(&first).sees("Fails at 3").press("u").sees("nothing to undo");
    driver.press(&second).press("u").settle().sees("Fails at 3");
    let scores = driver.app.tab().study.runs.iter().map(|run| match &run.result {
        RunResult::Solved { score, .. } => score.value.number(),
        RunResult::Recalled { .. } => None,
    });
    assert_eq!(scores.collect::<Vec<_>>(), [Some(10.0), Some(3.0)]);
}

#[test]
fn the_analyses_and_exports_take_it() {
    let document = KIND.examples[0].document().unwrap();
    let varied = Variation::parse(&SCHEMA, "site.\"No. 1\".train.2.pump.1.rate=5,7").unwrap();
    let rows = Sweep::run(&KIND, &document, vec![varied], &NoMonitor).unwrap().rows;
    assert_eq!(
        rows.into_iter().map(|row| row.answer.unwrap().score.value).collect::<Vec<_>>(),
        [4.0, 5.0].map(Datum::Number)
    );
    assert_eq!(
        tornado(&KIND, &document, &NoMonitor).unwrap().report().headline,
        "site.\"No. 1\".trains_run moves the answer most"
    );
    assert!(verify(&KIND, &document, None, &NoMonitor).unwrap().report().headline.contains("agrees"));
    assert!(
        Format::Html.render(&KIND.run(&document, &NoMonitor).unwrap().report).contains("Pumps in series")
    );
}
