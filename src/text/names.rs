//! When two names mean the same thing.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name without what does not tell it from another: letter case, spaces, Unicode form and width.
/// A space between two digits stays, as "pump 1 1" is not "pump 11".
pub fn folded(name: &str) -> String {
    let is_invisible = |c: &char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
    // Going through upper case makes ß and ss, or σ and ς, the same.
    let letters: String = name
        .nfkc()
        .filter(|c| !is_invisible(c))
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .nfc()
        .collect();
    letters.split_whitespace().fold(String::new(), |before, word| {
        let parts_numbers = before.ends_with(char::is_numeric) && word.starts_with(char::is_numeric);
        before + if parts_numbers { " " } else { "" } + word
    })
}

pub fn same_name(a: &str, b: &str) -> bool {
    let is_plain = |name: &str| name.bytes().all(|byte| byte.is_ascii_graphic());
    if is_plain(a) && is_plain(b) { a.eq_ignore_ascii_case(b) } else { folded(a) == folded(b) }
}

/// The pairs of names that are the same but for punctuation, each with the first that it is like.
pub fn look_alikes<'a>(names: impl Iterator<Item = &'a str>) -> Vec<[&'a str; 2]> {
    let mut firsts = std::collections::HashMap::new();
    let bare = |name: &str| {
        folded(
            &name
                .nfc()
                .map(|c| if c.is_alphanumeric() || !c.is_ascii() && is_combining_mark(c) { c } else { ' ' })
                .collect::<String>(),
        )
    };
    let pair = |name: &'a str| match firsts.entry(bare(name)) {
        Entry::Occupied(first) => Some([*first.get(), name]),
        Entry::Vacant(place) => {
            place.insert(name);
            None
        }
    };
    names.filter_map(pair).collect()
}

/// Full-width digits, letters and signs as their ASCII twins.
pub fn narrow(text: &str) -> Cow<'_, str> {
    let twin = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        '\u{3000}' => ' ',
        _ => c,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(twin).collect::<String>().into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_reader_would_overlook_is_folded() {
        for [a, b] in [
            ["Kühler", "KU\u{308}HLER"],
            ["Main pump", " mainpump"],
            ["ﾎﾟﾝﾌﾟ１", "ポンプ 1"],
            ["Straße", "STRASSE"],
            ["펌프", "\u{1111}\u{1165}\u{11b7}프"],
        ] {
            assert!(same_name(a, b), "{a}");
        }
        assert!(
            !same_name("Kühler", "Kuhler") && !same_name("pump 1 1", "pump 11") && !same_name("P-1", "P1")
        );
        assert_eq!(look_alikes(["P-1", "1.1", "P 2", "11", "p_1"].into_iter()), [["P-1", "p_1"]]);
    }
}
