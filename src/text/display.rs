//! Users' words made safe for a terminal, and fitted to its columns.

use unicode_width::UnicodeWidthChar;
use unicode_width::UnicodeWidthStr;
/// Whether a terminal would act on the character, or XML cannot hold it: control codes, direction
/// overrides and non-characters.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// One line of text that a terminal can only display.
pub fn printable(text: &str) -> String {
    let replace = |c: char| if c.is_whitespace() { ' ' } else { char::REPLACEMENT_CHARACTER };
    text.chars().map(|c| if is_unsafe(c) { replace(c) } else { c }).collect()
}

/// Like [`printable`], but keeps the line breaks.
pub fn printable_lines(text: &str) -> String {
    if text.bytes().fold(true, |plain, byte| plain & matches!(byte, b'\n' | b' '..=b'~')) {
        return text.to_owned();
    }
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Cuts text to a number of terminal columns, marking the cut.
pub fn clip(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    text.chars().take_while(fits).chain((columns > 0).then_some('…')).collect()
}

/// Cuts or fills text to exactly a number of terminal columns.
pub fn pad(text: &str, columns: usize) -> String {
    let text = clip(text, columns);
    let fill = " ".repeat(columns.saturating_sub(text.width()));
    text + &fill
}

/// Breaks text into lines at spaces, but not before a unit of one letter.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let options = textwrap::Options::new(columns.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let bound = ["h ", "h,", "h.", "h)", "d ", "d,", "d.", "y ", "y,", "y."]
        .iter()
        .fold(text.to_owned(), |text, unit| text.replace(&format!(" {unit}"), &format!("\u{a0}{unit}")));
    textwrap::wrap(&bound, options).into_iter().map(|line| line.replace('\u{a0}', " ")).collect()
}

/// The start of `room` rows out of `total` that have `selected` in the middle.
pub fn window(selected: usize, total: usize, room: usize) -> usize {
    selected.saturating_sub(room / 2).min(total.saturating_sub(room))
}

/// A user's text as an error message repeats it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", clip(&printable(text), 40))
}

/// The candidate that takes the fewest edits to reach.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = clip(word, 80).to_lowercase();
    candidates.into_iter().min_by_key(|candidate| strsim::osa_distance(&word, candidate))
}

/// As many of the clauses before a comma as fit; all of them if none does.
pub fn leading_clauses(text: &str, width: usize) -> &str {
    let ends = text.match_indices(", ").map(|(end, _)| end).chain([text.len()]);
    ends.map(|end| &text[..end]).filter(|start| start.width() <= width).last().unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(printable("a\x1b[2J\u{9b}\tb\u{202e}"), "a\u{fffd}[2J\u{fffd} b\u{fffd}");
    }

    #[test]
    fn wide_characters_count_two_columns() {
        assert_eq!(pad("신뢰도", 5), "신뢰…");
        assert_eq!(pad("신뢰도", 4), "신… ");
        assert_eq!(clip("abc", 0), "");
    }
}
