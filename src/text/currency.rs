//! The signs and codes of money.

use super::words::is_among;

pub const SIGNS: &str = "$€£¥₩₹₽₺₪₫฿₴₦₱¢";
/// Those that are known in any letter case, and with nothing else to show that they are money.
const CODES: &str = "EUR,USD,GBP,CHF,SEK,NOK,DKK,PLN,CZK,HUF,RON,BGN,TRY,RUB,UAH,JPY,CNY,RMB,KRW,INR,IDR,THB,MYR,SGD,HKD,\
    TWD,PHP,VND,AUD,NZD,CAD,MXN,BRL,ARS,CLP,COP,PEN,ZAR,NGN,EGP,AED,SAR,QAR,KWD,ILS,ISK,PKR";
const WORDS: [(&str, &str); 7] = [
    ("zł", "PLN"),
    ("kč", "CZK"),
    ("руб", "RUB"),
    ("euro", "EUR"),
    ("euros", "EUR"),
    ("円", "JPY"),
    ("원", "KRW"),
];

fn of_word(word: &str) -> Option<String> {
    let upper = word.to_uppercase();
    let named =
        || WORDS.iter().find(|(own, _)| *own == word.to_lowercase()).map(|(_, code)| (*code).to_owned());
    is_among(CODES, &upper).then_some(upper).or_else(named)
}

/// The first currency in a text, and the rest of it. A multiple may be joined to it, as in kEUR or M€.
pub fn find_currency(text: &str) -> (Option<String>, String) {
    let without = |from: usize, to: usize| format!("{} {}", &text[..from], &text[to..]);
    if let Some((place, sign)) = text.char_indices().find(|(_, c)| SIGNS.contains(*c)) {
        let letters = text[..place].bytes().rev().take_while(u8::is_ascii_alphabetic).count();
        let country = text[place - letters..place].to_uppercase();
        let start = if is_among("US,R,A,AU,C,CA,NZ,HK,S", &country) { place - letters } else { place };
        let end = place + sign.len_utf8();
        return (Some(text[start..end].to_uppercase()), without(start, end));
    }
    let mut start = 0;
    for piece in text.split_inclusive(|c: char| !c.is_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        let joined = || Some((1, of_word(word.strip_prefix(['k', 'K', 'm', 'M', 't', 'T'])?)?));
        if let Some((skipped, code)) = of_word(word).map(|code| (0, code)).or_else(joined) {
            return (Some(code), without(start + skipped, start + word.len()));
        }
        start += piece.len();
    }
    (None, text.to_owned())
}

/// Whether two signs or codes may name the same money.
pub fn same_currency(a: &str, b: &str) -> bool {
    const NAMES: [(&str, &str); 7] = [
        ("€", "EUR"),
        ("£", "GBP"),
        ("$", "USD CAD AUD NZD SGD HKD MXN US$"),
        ("¥", "JPY CNY"),
        ("₩", "KRW"),
        ("₹", "INR"),
        ("R$", "BRL"),
    ];
    let names = |sign: &str, code: &str| {
        NAMES
            .iter()
            .any(|(own, codes)| *own == sign && codes.split(' ').any(|own| own.eq_ignore_ascii_case(code)))
    };
    a.eq_ignore_ascii_case(b) || names(a, b) || names(b, a)
}
