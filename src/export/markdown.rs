//! One Markdown file, with its charts inside it as data URIs.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::outline::Block;

/// No name can become a link, an image, a tag or a table's edge.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect::<String>().replace("://", "\\://")
}

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => format!("# {}", escape(title)),
        Block::Heading(heading) => format!("## {}", escape(heading)),
        Block::Recommendation { headline, summary } => {
            format!("**{}**\n\n{}", escape(headline), escape(summary))
        }
        Block::Paragraph(text) => escape(text),
        Block::List(items) => {
            items.iter().map(|item| format!("- {}", escape(item))).collect::<Vec<_>>().join("\n")
        }
        Block::Table { cells, .. } => {
            let mut rows: Vec<String> = cells
                .iter()
                .map(|row| {
                    format!("| {} |", row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" | "))
                })
                .collect();
            rows.insert(1, format!("|{}", "---|".repeat(cells[0].len())));
            rows.join("\n")
        }
        Block::Picture { title, svg } => {
            format!("![{}](data:image/svg+xml;base64,{})", escape(title), BASE64_STANDARD.encode(svg))
        }
    }
}

pub fn page(blocks: &[Block]) -> String {
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n") + "\n"
}
