//! What a written report holds, in order, for HTML and Markdown alike.

use super::{svg, text};
use crate::study::report::{Datum, Graphic, Report, Table};
use crate::text::clip;
use crate::text::figures::counted;

pub enum Block {
    Title(String),
    Question(String),
    /// Ends the first page, which stands alone.
    PageBreak,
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

fn heading(text: &str) -> Block {
    Block::Heading(text.to_owned())
}

/// How far the answer can be relied on, in a manager's words.
fn confidence(report: &Report) -> Vec<String> {
    const WARNINGS: usize = 2;
    let inputs = match report.section("uncertainty") {
        Some(_) => "The answer above allows for the uncertainty of the inputs.",
        None if report.about.is_some() => {
            "The inputs are taken as certain, so the answer is as good as they are."
        }
        None => "",
    };
    let how = report.accuracy.map(|accuracy| format!("The calculation: {} ", accuracy.describe()));
    let more = report.warnings.len().saturating_sub(WARNINGS);
    let first = format!("{}{inputs}", how.unwrap_or_default());
    (!first.is_empty())
        .then_some(first)
        .into_iter()
        .chain(report.warnings.iter().take(WARNINGS).map(|warning| clip(warning, 320)))
        .chain((more > 0).then(|| format!("The appendix has {}.", counted(more, "more warning"))))
        .collect()
}

/// What a manager reads: it fits on one printed page.
fn first_page(report: &Report) -> Vec<Block> {
    /// The rows of key tables that leave room for the chart.
    const ROWS: usize = 12;
    let title =
        report.about.as_ref().map(|about| about.name.clone().unwrap_or(format!("{} study", about.title)));
    let mut blocks = vec![Block::Title(title.unwrap_or("Sparewise report".to_owned()))];
    blocks.extend((!report.question.is_empty()).then(|| Block::Question(report.question.clone())));
    let doubts = report.doubts.iter().map(|doubt| format!("Warning: {}", doubt.text));
    blocks.extend((!report.doubts.is_empty()).then(|| Block::List(doubts.collect())));
    blocks.push(Block::Recommendation { headline: report.headline.clone(), summary: report.summary.clone() });
    let mut room = ROWS;
    for whole in report.key_tables.iter().filter(|whole| !whole.rows.is_empty()) {
        if room > 2 {
            let rows: Vec<_> = whole.rows.iter().take(room - 1).cloned().collect();
            room -= rows.len() + 1;
            blocks.push(table(&Table { rows, ..whole.clone() }));
        }
    }
    let picture = |graphic: &Graphic| {
        Some(Block::Picture { title: graphic.title().to_owned(), svg: svg::picture(graphic)? })
    };
    let diagram = report.diagram.as_ref().filter(|_| report.leads_with_diagram);
    let diagram =
        diagram.map(|diagram| Block::Picture { title: diagram.title.to_owned(), svg: svg::diagram(diagram) });
    blocks.extend(diagram.or_else(|| report.graphics.iter().skip(report.leading_graphic).find_map(picture)));
    if !report.assumptions.is_empty() {
        blocks.extend([heading("What we assumed"), Block::List(report.leading_assumptions().to_vec())]);
    }
    let confidence = confidence(report);
    if !confidence.is_empty() {
        blocks.extend([heading("How sure we are"), Block::List(confidence)]);
    }
    blocks
}

pub fn of(report: &Report) -> Vec<Block> {
    let about = report.about.as_ref();
    let mut blocks = first_page(report);
    blocks.extend([Block::PageBreak, Block::Title("Appendix".to_owned())]);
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
            .filter(|_| !report.leads_with_diagram)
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
