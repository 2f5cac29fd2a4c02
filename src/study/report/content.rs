//! What panes and exports draw, whatever the kind of study.

use super::diagram::Diagram;
use std::sync::Arc;

use super::chart::Chart;
use super::datum::Datum;
use super::doubt::Doubt;
use super::figure::{Figure, Section};
use super::graphic::Graphic;
use super::picture::Picture;
use super::table::{Sheet, Table};
use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::search::{Interval, SearchSummary, Verdict, Window};
use crate::study::common;
use crate::study::document::Inputs;
use crate::study::schema::field::Field;
use crate::study::schema::shown;
use crate::text::notation::Notation;
use crate::text::quoted;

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
    pub fn new(title: &'static str, source: &'static str, inputs: &Inputs, notation: Notation) -> Self {
        let input = |field: &Field, key: &str| {
            let typed = inputs.typed(key).filter(|_| inputs.applies(field, key))?;
            Some(Input {
                key: key.to_owned(),
                label: field.label_for(key),
                value: shown::shown(field.value_type, typed, notation)
                    + if inputs.is_starter(key) { " (starter value)" } else { "" },
            })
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
    /// What the study was asked, in its user's words.
    pub question: String,
    /// The recommendation, in a few words.
    pub headline: String,
    /// What it costs or gives, and how that was obtained.
    pub summary: String,
    /// What was read from a table, in sentences that come before the answer.
    pub reading: Vec<String>,
    /// The few figures that bear on the decision. Without any, all figures do.
    pub key_tables: Vec<Table>,
    pub sections: Vec<Section>,
    /// The first is what a CSV file holds. Without any, it holds the curves.
    pub sheets: Vec<Sheet>,
    /// The place of the graphic that stands on a report's first page.
    pub leading_graphic: usize,
    /// Whether the diagram stands there in its place.
    pub leads_with_diagram: bool,
    /// The first is the main chart, on which a search walks.
    pub graphics: Vec<Graphic>,
    /// Curves that also fit on one line each. The first is the reliability or the availability.
    pub sparklines: Vec<Chart>,
    pub picture: Option<Arc<dyn Picture>>,
    /// The picture of a written report.
    pub diagram: Option<Diagram>,
    /// They stand before the answer.
    pub doubts: Vec<Doubt>,
    pub warnings: Vec<String>,
    /// The first few stand under the answer.
    pub assumptions: Vec<String>,
    pub accuracy: Option<Accuracy>,
    pub search: Option<SearchSummary>,
    pub about: Option<About>,
    pub notation: Notation,
}

impl Report {
    /// With its tables and axes in these units.
    pub fn shown_in(mut self, notation: Notation) -> Self {
        self.graphics.iter_mut().for_each(|graphic| graphic.show_in(notation));
        self.sparklines.iter_mut().for_each(|chart| chart.show_in(notation));
        self.key_tables.iter_mut().for_each(|table| table.notation = notation);
        Self { notation, ..self }
    }

    /// Chooses what a CSV file holds: one of the sheets, or the curves.
    pub fn choose_sheet(&mut self, name: &str) -> Result<()> {
        let names: Vec<&str> = self.sheets.iter().map(|sheet| sheet.name).chain(["curves"]).collect();
        if !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            return Err(Error::input(format!(
                "there is no table {}; this report has {}",
                quoted(name),
                names.join(", ")
            )));
        }
        self.sheets.retain(|sheet| sheet.name.eq_ignore_ascii_case(name));
        Ok(())
    }

    /// The doubts, and then the other warnings.
    pub fn all_warnings(&self) -> Vec<String> {
        self.doubts.iter().map(|doubt| &doubt.text).chain(&self.warnings).cloned().collect()
    }

    pub fn verdict(&self) -> Option<&Verdict> {
        self.search.as_ref()?.history.as_ref()?.verdict.as_ref()
    }

    /// Those that stand under the answer.
    pub fn leading_assumptions(&self) -> &[String] {
        &self.assumptions[..self.assumptions.len().min(3)]
    }

    /// Adds to the answer's figures and to the summary what intervals are as good as the best.
    pub fn add_window(&mut self, best: Interval, window: Window, notation: Notation) {
        let (figures, sentence) = super::window::describe(best, window, notation);
        let optimum = self.sections.iter_mut().find(|section| section.is(Section::OPTIMUM));
        optimum.into_iter().for_each(|section| section.figures.extend(figures.clone()));
        self.summary = format!("{} {sentence}", self.summary);
    }

    pub fn section(&self, key: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.is(key))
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
            .partition(|section| section.is(Section::OPTIMUM) || section.is(Section::PRESENT));
        let table = |title: &str, sections: &[&Section]| {
            let cell = |section: &&Section, key: &str| {
                section
                    .figures
                    .iter()
                    .find(|figure| figure.key == key)
                    .map_or(Datum::Missing, |figure| Datum::Text(figure.shown(self.notation)))
            };
            let row = |figure: &Figure| {
                [Datum::text(&figure.label)]
                    .into_iter()
                    .chain(sections.iter().map(|s| cell(s, &figure.key)))
                    .collect()
            };
            let titles =
                sections.iter().map(|section| if section.title == title { "" } else { &section.title });
            let columns: Vec<&str> = [title].into_iter().chain(titles).collect();
            Some(Table::new(title, &columns, sections.first()?.listed().map(row).collect()))
        };
        table("Figures", &policies)
            .into_iter()
            .chain(
                others
                    .iter()
                    .filter(|section| !section.title.is_empty())
                    .filter_map(|section| table(&section.title, &[section])),
            )
            .collect()
    }
}
