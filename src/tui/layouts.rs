//! Shortcuts under keyboard layouts that have no Latin letters.

use crate::text::names::narrow;
/// What each layout types, beside what the same keys type under QWERTY.
const LAYOUTS: [(&str, &str); 4] = [
    ("йцукенгшщзхъфывапролджэячсмитьбюії", "qwertyuiop[]asdfghjkl;'zxcvbnm,.s]"),
    ("ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮІЇ", "QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>S}"),
    ("ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔㅁㄴㅇㄹㅎㅗㅓㅏㅣㅋㅌㅊㅍㅠㅜㅡ", "qwertyuiopasdfghjklzxcvbnm"),
    ("ㅃㅉㄸㄲㅆㅒㅖ", "QWERTOP"),
];

/// The character of the same key under QWERTY, for Russian, Ukrainian, Korean and full-width input.
pub fn by_position(typed: char) -> Option<char> {
    let mut pairs = LAYOUTS.iter().flat_map(|(own, latin)| own.chars().zip(latin.chars()));
    let twin = || narrow(typed.encode_utf8(&mut [0; 4])).chars().next().filter(|twin| *twin != typed);
    pairs.find(|(own, _)| *own == typed).map(|(_, latin)| latin).or_else(twin)
}
