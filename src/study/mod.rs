//! What studies share: fields, quantities with units, the file format, the report and the picture.

pub mod common;
pub mod document;
pub mod exhibit;
pub mod experiment;
pub mod field;
pub mod fitting;
pub mod inputs;
pub mod keys;
pub mod nudge;
pub mod picture;
pub mod report;
pub mod sweep;
pub mod value;

use self::document::Document;
use self::experiment::{Experiment, Verification};
use self::field::Field;
use self::inputs::Inputs;
use self::report::Report;
use crate::Result;
use crate::life::Life;
use crate::search::{Monitor, Portion, Silent};

/// Everything that the dashboard and the commands know of a study.
#[derive(Debug)]
pub struct Study {
    /// The `kind` of its files.
    pub kind: &'static str,
    pub title: &'static str,
    /// The title on a narrow screen.
    pub tab: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    pub field_groups: &'static [&'static [Field]],
    /// The list of tables that the dashboard edits as a grid.
    pub list: Option<List>,
    /// The first is what a new session starts with.
    pub examples: &'static [Example],
    /// Checks the inputs against one another, quickly.
    pub check: fn(&Inputs) -> Result<()>,
    pub solve: fn(&Inputs, &dyn Observer) -> Result<Report>,
    /// The settings that put a fitted life into the study. The key is the one selected in the form.
    pub adopt: fn(&Inputs, &str, Life) -> Result<Vec<common::Setting>>,
    /// Solves, and sets up a physical simulation to hold against the answer.
    pub experiment: fn(&Inputs, &dyn Observer) -> Result<Experiment>,
}

/// An array of tables in a study file, such as `[[subsystem]]`.
#[derive(Debug, Clone, Copy)]
pub struct List {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// The keys and values of a first item.
    pub starter: &'static [(&'static str, &'static str)],
}

#[derive(Debug)]
pub struct Example {
    pub name: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

impl Example {
    pub fn document(&self) -> Result<Document> {
        Document::parse(self.text, self.name)
    }
}

/// An [`Example`] from the `examples` folder.
macro_rules! example {
    ($name:literal, $about:literal) => {
        $crate::study::Example {
            name: $name,
            about: $about,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $name, ".toml")),
        }
    };
}
pub(crate) use example;

impl Study {
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        [common::HEADER].into_iter().chain(self.field_groups.iter().copied()).flatten()
    }

    /// The field that a key belongs to.
    pub fn field(&self, key: &str) -> Option<&'static Field> {
        self.fields().find(|field| keys::matches(field.key, key))
    }

    /// Reads and checks a document, without solving it.
    pub fn validate(&'static self, document: &Document) -> Result<Inputs> {
        let checked = Inputs::read(self, document).and_then(|inputs| (self.check)(&inputs).map(|()| inputs));
        checked.map_err(|error| document.locate(error))
    }

    /// Reads and solves a document.
    pub fn run(&'static self, document: &Document, observer: &dyn Observer) -> Result<Report> {
        let inputs = self.validate(document)?;
        let mut report = (self.solve)(&inputs, observer).map_err(|error| document.locate(error))?;
        report.warnings.splice(0..0, inputs.unused_key_warnings());
        report.about = Some(report::About::new(self, &inputs));
        Ok(report)
    }

    /// Solves a document, and holds the answer against a simulation of the physical system.
    pub fn verify(
        &'static self,
        document: &Document,
        samples: Option<usize>,
        observer: &dyn Observer,
    ) -> Result<Verification> {
        let inputs = self.validate(document)?;
        let experiment = (self.experiment)(&inputs, observer).map_err(|error| document.locate(error))?;
        experiment.run(samples, common::read_seed(&inputs), observer)
    }
}

/// How much of a report is wanted. Curves and pictures can cost more than the answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Figures,
    Charts,
    /// With the picture, and previews while the solver runs.
    Live,
}

/// A [`Monitor`] that also takes reports.
pub trait Observer: Monitor {
    fn detail(&self) -> Detail {
        Detail::Figures
    }

    /// What can be shown before the answer is there.
    fn preview(&self, _report: Report) {}
}

impl Observer for Silent {}

impl Observer for Portion<'_> {}
