//! What a written report holds, in order, for HTML and Markdown alike.

use super::{svg, text};
use crate::study::report::{Datum, Graphic, Report, Table};

pub enum Block {
    Title(String),
    Heading(String),
    Recommendation {
        headline: String,
        summary: String,
    },
    Paragraph(String),
    List(Vec<String>),
    /// The header is the first row.
    Table {
        cells: Vec<Vec<String>>,
        highlight: Option<usize>,
    },
    Picture {
        title: String,
        svg: String,
    },
}

fn table(table: &Table) -> Block {
    Block::Table { cells: table.cells(), highlight: table.highlight }
}

pub fn of(report: &Report) -> Vec<Block> {
    let heading = |text: &str| Block::Heading(text.to_owned());
    let about = report.about.as_ref();
    let mut blocks = vec![
        Block::Title(about.map_or("Sparewise report".to_owned(), |about| {
            about.name.clone().unwrap_or(format!("{} study", about.title))
        })),
        Block::Recommendation { headline: report.headline.clone(), summary: report.summary.clone() },
    ];
    if !report.reading.is_empty() {
        blocks.extend([heading("What was read"), Block::Paragraph(report.reading.join(" "))]);
    }
    if !report.warnings.is_empty() {
        blocks.extend([heading("Warnings"), Block::List(report.warnings.clone())]);
    }
    if !report.sections.is_empty() {
        blocks.push(heading("Results"));
        blocks.extend(report.figure_tables().iter().map(table));
    }
    blocks.extend(
        report
            .diagram
            .as_ref()
            .map(|diagram| Block::Picture { title: diagram.title.to_owned(), svg: svg::diagram(diagram) }),
    );
    for graphic in &report.graphics {
        match (svg::picture(graphic), graphic) {
            (Some(svg), _) => blocks.push(Block::Picture { title: graphic.title().to_owned(), svg }),
            (None, Graphic::Table(own)) if !own.rows.is_empty() => {
                blocks.extend([heading(&own.title), table(own)])
            }
            _ => {}
        }
    }
    if let Some(about) = about {
        let rows =
            about.inputs.iter().map(|input| [&input.label, &input.value, &input.key].map(Datum::text).into());
        blocks
            .extend([heading("Inputs"), table(&Table::new("", &["Input", "Value", "Key"], rows.collect()))]);
    }
    if !report.assumptions.is_empty() {
        blocks.extend([heading("Assumptions"), Block::List(report.assumptions.clone())]);
    }
    blocks.push(heading("Method"));
    blocks.extend(about.map(|about| Block::Paragraph(format!("The model follows {}.", about.source))));
    blocks.push(Block::List(text::method(report)));
    blocks
}
