//! What panes and exports draw, whatever the kind of study.

use std::sync::Arc;

use super::chart::Chart;
use super::datum::Datum;
use super::figure::{Figure, Section};
use super::graphic::Graphic;
use super::picture::Picture;
use super::table::Table;
use crate::numeric::accuracy::Accuracy;
use crate::search::SearchSummary;
use crate::study::common;
use crate::study::document::Inputs;
use crate::study::schema::field::Field;

/// One input as a report lists it.
#[derive(Debug, Clone, PartialEq)]
pub struct Input {
    pub key: String,
    pub label: String,
    /// With its unit.
    pub value: String,
}

/// The study and inputs that a report came from.
#[derive(Debug, Clone)]
pub struct About {
    pub title: &'static str,
    /// The paper that the model follows.
    pub source: &'static str,
    pub name: Option<String>,
    pub seed: u64,
    pub inputs: Vec<Input>,
}

impl About {
    pub fn new(title: &'static str, source: &'static str, inputs: &Inputs) -> Self {
        let input = |field: &Field, key: &str| {
            let typed = inputs.typed(key).filter(|_| inputs.applies(field, key))?;
            Some(Input { key: key.to_owned(), label: field.label_for(key), value: field.with_unit(typed) })
        };
        let is_pattern = |field: &Field| field.key.contains(['#', '*']);
        let plain = inputs
            .schema
            .own_fields()
            .filter(|field| !is_pattern(field))
            .filter_map(|field| input(field, field.key));
        let patterned = inputs.entries().iter().filter(|entry| is_pattern(entry.field));
        let listed = plain.chain(patterned.filter_map(|entry| input(entry.field, &entry.key))).collect();
        Self { title, source, name: inputs.optional("name"), seed: common::read_seed(inputs), inputs: listed }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Report {
    /// The recommendation, in a few words.
    pub headline: String,
    /// What it costs or gives, and how that was obtained.
    pub summary: String,

    pub sections: Vec<Section>,
    /// The first is the main chart, on which a search walks.
    pub graphics: Vec<Graphic>,
    /// Curves that also fit on one line each.
    pub sparklines: Vec<Chart>,
    pub picture: Option<Arc<dyn Picture>>,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
    pub accuracy: Option<Accuracy>,
    pub search: Option<SearchSummary>,
    pub about: Option<About>,
}

impl Report {
    pub fn section(&self, key: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.key == key)
    }

    /// The figures of the answer: the optimum, or else the present policy.
    pub fn answer(&self) -> Option<&Section> {
        self.section(Section::OPTIMUM).or(self.section(Section::PRESENT)).or(self.sections.first())
    }
}

impl Report {
    /// Figures side by side: the recommended and the present policy, then each other section.
    pub fn figure_tables(&self) -> Vec<Table> {
        let (policies, others): (Vec<&Section>, Vec<&Section>) = self
            .sections
            .iter()
            .partition(|section| [Section::OPTIMUM, Section::PRESENT].contains(&section.key));
        let table = |title: &str, sections: &[&Section]| {
            let cell = |section: &&Section, key: &str| {
                section
                    .figures
                    .iter()
                    .find(|figure| figure.key == key)
                    .map_or(Datum::Missing, |figure| Datum::Text(figure.shown()))
            };
            let row = |figure: &Figure| {
                [Datum::text(&figure.label)]
                    .into_iter()
                    .chain(sections.iter().map(|s| cell(s, &figure.key)))
                    .collect()
            };
            let titles =
                sections.iter().map(|section| if section.title == title { "" } else { section.title });
            let columns: Vec<&str> = [title].into_iter().chain(titles).collect();
            Some(Table::new(title, &columns, sections.first()?.listed().map(row).collect()))
        };
        table("Figures", &policies)
            .into_iter()
            .chain(others.iter().filter_map(|section| table(section.title, &[section])))
            .collect()
    }
}
