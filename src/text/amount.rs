//! One number as a person types it: 20,000, 1 200, 50k, €400 or 2 wk.

use super::currency::SIGNS;
use super::measure::clock_hours;
use super::names::narrow;
use super::numerals::DecimalMark;
use super::unit_phrase::UnitPhrase;
use super::units;

#[derive(Debug, Clone, PartialEq)]
pub struct Amount {
    pub value: f64,
    /// What it is if its comma is a decimal mark, where that may separate thousands as well.
    pub otherwise: Option<f64>,
    pub currency: Option<String>,
    pub unit: String,
}

/// A sign, perhaps after a country's letters as in US$, or a code of three capitals.
fn split_currency(text: &str) -> Option<(&str, &str)> {
    let letters = text.bytes().take_while(u8::is_ascii_uppercase).count();
    let sign = text[letters..].chars().next().filter(|c| SIGNS.contains(*c) && letters <= 3);
    let is_code = letters == 3
        && !text[3..].starts_with(char::is_alphabetic)
        && units::hours_in(&text[..3]).is_none()
        && UnitPhrase::read(&text[..3]).is_none_or(|phrase| phrase.currency.is_some());
    let end = sign.map(|sign| letters + sign.len_utf8()).or(is_code.then_some(3))?;
    Some((&text[..end], text[end..].trim_start()))
}

/// A text without the mark of a credit or a debit, and the sign that this gives: 120 CR, 120-, (120) or -€120.
fn split_sign(text: &str) -> (f64, &str) {
    let marked = |marks: [&str; 2]| marks.iter().find_map(|mark| text.strip_suffix(mark));
    let credit = marked(["CR", "Cr"])
        .filter(|rest| !rest.ends_with(char::is_alphabetic))
        .or_else(|| text.strip_suffix('-').filter(|rest| !rest.ends_with([',', '.'])))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'))
        .or_else(|| text.strip_prefix('-').filter(|rest| split_currency(rest).is_some()));
    let debit = || marked(["DR", "Dr"]).filter(|rest| !rest.ends_with(char::is_alphabetic));
    credit.map_or_else(|| (1.0, debit().unwrap_or(text).trim()), |rest| (-1.0, rest.trim()))
}

impl Amount {
    pub fn read(text: &str) -> Option<Self> {
        Self::read_with(text, None)
    }

    /// A table's cell, where the decimal mark is known. A span such as 1:30 is in hours.
    pub fn in_cell(cell: &str, mark: DecimalMark) -> Option<Self> {
        let clock = |value: f64| Self { value, otherwise: None, currency: None, unit: "h".to_owned() };
        // 120,- is a whole sum.
        clock_hours(cell).map(clock).or_else(|| Self::read_with(cell.trim_end_matches(",-"), Some(mark)))
    }

    /// All that stands beside the number. None where some of it is not understood.
    pub fn phrase(&self) -> Option<UnitPhrase> {
        let own = UnitPhrase { currency: self.currency.clone(), ..UnitPhrase::default() };
        if self.unit.is_empty() { Some(own) } else { own.and(&UnitPhrase::read(&self.unit)?) }
    }

    fn read_with(text: &str, mark: Option<DecimalMark>) -> Option<Self> {
        let text = narrow(text).replace('−', "-").replace('￥', "¥").replace('￦', "₩").replace('_', "");
        let (sign, text) = split_sign(text.trim());
        let (before, text) =
            split_currency(text).map_or((None, text), |(currency, rest)| (Some(currency), rest));
        let is_of_number = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-.,eE'’".contains(c);
        let run =
            &text[..text.floor_char_boundary(text.find(|c| !is_of_number(c)).unwrap_or(text.len()).min(60))];
        // An E may begin a currency, so the number ends with its last digit or its point.
        let digits = run.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let point = DecimalMark::Point.read(digits);
        let comma = DecimalMark::Comma.read(digits).filter(|_| digits.contains(','));
        let rest = text[digits.len()..].trim_start();
        let multiple = [(['k', 'K'], 1e3), (['M', 'M'], 1e6)].into_iter().find_map(|(letters, size)| {
            rest.strip_prefix(letters)
                .filter(|after| !after.starts_with(char::is_alphabetic))
                .map(|after| (size, after.trim_start()))
        });
        let (size, rest) = multiple.unwrap_or((1.0, rest));
        let (after, unit) = split_currency(rest)
            .filter(|_| before.is_none())
            .map_or((None, rest), |(currency, unit)| (Some(currency), unit));
        // Nobody writes 1,200k for more than a million, or three zeros after a decimal mark.
        let (value, otherwise) = match (point, comma) {
            _ if let Some(mark) = mark => (mark.read(digits)?, None),
            (Some(_), Some(comma)) if multiple.is_some() => (comma, None),
            _ => (point.or(comma)?, point.and(comma).filter(|comma| comma.fract() != 0.0)),
        };
        Some(Self {
            value: sign * value * size,
            otherwise: otherwise.map(|other| sign * other),
            currency: before.or(after).map(str::to_owned),
            unit: unit.to_owned(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_type_them() {
        for (text, value, currency, unit) in [
            ("20,000", 2e4, None, ""),
            ("1 200", 1200.0, None, ""),
            ("1\u{202f}200,5 h", 1200.5, None, "h"),
            ("50k", 5e4, None, ""),
            ("€400", 400.0, Some("€"), ""),
            ("400 EUR", 400.0, Some("EUR"), ""),
            ("US$1.2M /y", 1.2e6, Some("US$"), "/y"),
            ("1.200,50€", 1200.5, Some("€"), ""),
            ("2,5", 2.5, None, ""),
            ("0,001", 0.001, None, ""),
            ("50 FIT", 50.0, None, "FIT"),
            ("2min", 2.0, None, "min"),
            ("50 km", 50.0, None, "km"),
            ("1e-3/h", 1e-3, None, "/h"),
            ("-1,5e2", -150.0, None, ""),
            ("5 MIN", 5.0, None, "MIN"),
            ("1,200.50 CR", -1200.5, None, ""),
            ("(€1.5k)", -1500.0, Some("€"), ""),
            ("-€20", -20.0, Some("€"), ""),
            ("20-", -20.0, None, ""),
        ] {
            let expected = Amount {
                value,
                otherwise: None,
                currency: currency.map(str::to_owned),
                unit: unit.to_owned(),
            };
            assert_eq!(Amount::read(text), Some(expected), "{text}");
        }
        assert_eq!(
            Amount::read("1,200").map(|amount| (amount.value, amount.otherwise)),
            Some((1200.0, Some(1.2)))
        );
        for text in ["", "k", "€", "1,2,3", "1 2", "1..2", "nan"] {
            assert_eq!(Amount::read(text), None, "{text}");
        }
    }

    proptest::proptest! {
    #![proptest_config(crate::numeric::property_cases(2000))]
    #[test]
    fn any_text_is_read_or_refused(text in "[0-9 ,.eEkM€$A-Z/h−é-]{0,12}") {
    assert!(Amount::read(&text).is_none_or(|amount| !amount.value.is_nan()));
    }
    }
}
