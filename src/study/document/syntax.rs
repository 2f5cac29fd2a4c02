//! TOML as people write it, and the lines of its faults.

use toml_edit::{DocumentMut, Item};

use super::tree::{Node, find, walk_table};
use crate::error::{Error, Result};
use crate::study::schema::keys;
use crate::text::{printable, quoted};

/// A complaint about some of a text, with the line that it stands on.
pub fn error_at(text: &str, span: Option<std::ops::Range<usize>>, verdict: &str, cause: &str) -> Error {
    let line = line_at(text, span.map_or(0, |span| span.start));
    let content = text.lines().nth(line - 1).unwrap_or("").trim();
    let hint =
        if content.contains(['“', '”', '‘', '’']) { "; use straight quotation marks" } else { "" };
    Error::at_line(line, format!("{}{verdict}: {}{hint}", quoted(content), printable(cause.trim())))
}

pub fn parse(text: &str) -> Result<DocumentMut> {
    let tree = text.parse().or_else(|error: toml_edit::TomlError| tidied(text).ok_or(error));
    tree.map_err(|error| error_at(text, error.span(), " is not valid TOML", error.message()))
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The line of a key, or of the nearest table above it that exists.
pub fn line_of(text: &str, key: &str) -> Option<usize> {
    let parsed = toml_edit::Document::parse(text).ok()?;
    let mut paths = std::iter::successors(Some(key), |key| keys::split_last(key).0);
    let start = |item: &Item| {
        item.span().or_else(|| item.as_table_like()?.iter().find_map(|(_, inner)| inner.span()))
    };
    paths.find_map(|path| start(find(parsed.as_item(), path)?)).map(|span| line_at(text, span.start))
}

/// Each key of a valid text, with where its value stands.
pub fn value_spans(text: &str) -> Vec<(String, std::ops::Range<usize>)> {
    let mut spans = Vec::new();
    if let Ok(parsed) = toml_edit::Document::parse(text) {
        _ = walk_table(parsed.as_table(), "", &mut |key, node| {
            if let Node::Value(value) = node {
                spans.extend(value.span().map(|span| (key.to_owned(), span)));
            }
            Ok(())
        });
    }
    spans
}

/// TOML wants `true` and `false` in lower case, and plain spaces; study files take any case, and
/// the no-break spaces and the Markdown fence that come with text copied from a page.
fn tidied(text: &str) -> Option<DocumentMut> {
    let lower = |line: &str| match line.split_once('=') {
        Some((key, rest)) => {
            let word = rest.split('#').next().unwrap_or("").trim();
            let is_boolean = word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false");
            if is_boolean {
                format!("{key}={}", rest.replacen(word, &word.to_lowercase(), 1))
            } else {
                line.to_owned()
            }
        }
        None if line.starts_with("```") => "\n".to_owned(),
        None => line.to_owned(),
    };
    text.replace('\u{a0}', " ").split_inclusive('\n').map(lower).collect::<String>().parse().ok()
}

/// Takes the comments and line breaks out of a value.
pub struct OneLine;

impl toml_edit::visit_mut::VisitMut for OneLine {
    fn visit_value_mut(&mut self, value: &mut toml_edit::Value) {
        toml_edit::visit_mut::visit_value_mut(self, value);
        value.decor_mut().clear();
        value.as_inline_table_mut().into_iter().for_each(toml_edit::InlineTable::fmt);
        value.as_array_mut().into_iter().for_each(toml_edit::Array::fmt);
    }
}
