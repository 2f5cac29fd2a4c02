//! One Markdown file, with its charts inside it as data URIs.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::outline::Block;

/// No name can become a link, an image, a tag or a table's edge.
///
/// Renderers find addresses even behind backslashes, so those stand as code.
fn escape(text: &str) -> String {
    let is_of_address = |c: char| c.is_alphanumeric() || ".:/@-_+?=%#~".contains(c);
    let characters: Vec<char> = text.chars().collect();
    let runs = characters.chunk_by(|&a, &b| is_of_address(a) == is_of_address(b)).map(String::from_iter);
    runs.map(|run| if is_address(&run) { format!("`{run}`") } else { escape_signs(&run) }).collect()
}

fn is_address(word: &str) -> bool {
    const DOMAINS: [&str; 8] = ["com", "org", "net", "edu", "gov", "io", "info", "biz"];
    let word = word.to_lowercase();
    let is_mail = word.split_once('@').is_some_and(|(name, host)| !name.is_empty() && host.contains('.'));
    let has_domain =
        word.split('/').any(|part| part.split('.').skip(1).any(|label| DOMAINS.contains(&label)));
    word.contains("://") || word.contains("www.") || is_mail || has_domain
}

fn escape_signs(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '`' => "&#96;".to_owned(),
        '\\' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Title(title) => format!("# {}", escape(title)),
        Block::Heading(heading) => format!("## {}", escape(heading)),
        Block::Recommendation { headline, summary } => {
            format!("**{}**\n\n{}", escape(headline), escape(summary))
        }
        Block::PageBreak => "---".to_owned(),
        Block::Paragraph(text) | Block::Question(text) => escape(text),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_stands_as_code() {
        assert_eq!(
            escape("see www.a.example, me@b.example or `https://c.example/x_y`"),
            "see `www.a.example`, `me@b.example` or &#96;`https://c.example/x_y`&#96;"
        );
        assert_eq!(escape("cost.failure_x is 1.5"), "cost.failure\\_x is 1.5");
    }
}
