//! Keeps the comments that an edit would take away with a key.

use std::collections::HashMap;

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::study::document::starter;

fn comments(text: &str) -> impl Iterator<Item = &str> {
    let tokens = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    tokens.filter_map(|token| text.get(token.span().start()..token.span().end()))
}

/// The edited text with the comments that it has lost, each on a line where the edit begins.
/// None where it has lost none.
pub fn restored(before: &str, after: &str) -> Option<String> {
    let same =
        before.split_inclusive('\n').zip(after.split_inclusive('\n')).take_while(|(old, new)| old == new);
    let start: usize = same.map(|(line, _)| line.len()).sum();
    let mut kept: HashMap<&str, usize> = HashMap::new();
    comments(after).for_each(|comment| *kept.entry(comment).or_default() += 1);
    let mut is_lost =
        |comment| kept.get_mut(&comment).filter(|count| **count > 0).map(|count| *count -= 1).is_none();
    let lost: String = comments(before)
        .filter(|comment| is_lost(*comment) && !starter::is_mark(comment))
        .flat_map(|comment| [comment, "\n"])
        .collect();
    (!lost.is_empty()).then(|| [&after[..start], &lost, &after[start..]].concat())
}
