//! One page that needs no other file and runs no script.

use super::outline::Block;

const STYLE: &str = include_str!("report.css");

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(text))
}

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => element("h1", title),
        Block::Question(question) => format!("<p class=\"question\">{}</p>", escape(question)),
        Block::PageBreak => "</div>\n<div>".to_owned(),
        Block::Heading(heading) => element("h2", heading),
        Block::Recommendation { headline, summary } => format!(
            "<section class=\"answer\">{}{}</section>",
            element("strong", headline),
            element("p", summary)
        ),
        Block::Paragraph(text) => element("p", text),
        Block::List(items) => {
            format!("<ul>{}</ul>", items.iter().map(|item| element("li", item)).collect::<String>())
        }
        Block::Table { cells, highlight } => {
            let row = |(place, row): (usize, &Vec<String>)| {
                let class = if highlight.is_some_and(|highlight| highlight + 1 == place) {
                    " class=\"marked\""
                } else {
                    ""
                };
                format!(
                    "<tr{class}>{}</tr>\n",
                    row.iter()
                        .map(|cell| element(if place == 0 { "th" } else { "td" }, cell))
                        .collect::<String>()
                )
            };
            // A timeline's marks must keep to their columns.
            let class = if cells.iter().flatten().any(|cell| cell.contains("───")) {
                " class=\"marks\""
            } else {
                ""
            };
            format!("<table{class}>\n{}</table>", cells.iter().enumerate().map(row).collect::<String>())
        }
        Block::Picture { svg, .. } => format!("<figure>{svg}</figure>"),
    }
}

pub fn page(blocks: &[Block]) -> String {
    let title = if let Some(Block::Title(title)) = blocks.first() { title } else { "" };
    let head =
        "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">";
    let body = blocks.iter().map(block).collect::<Vec<_>>().join("\n");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n{head}\n{}\n<style>\n{STYLE}</style>\n</head>\n<body>\n<div class=\"first\">\n{body}\n</div>\n</body>\n</html>\n",
        element("title", title)
    )
}
