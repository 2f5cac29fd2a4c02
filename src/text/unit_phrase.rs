//! The one grammar of what stands beside a number, in a heading, a unit column, a cell or a study file.
//!
//! ```text
//! phrase = [multiple] [currency | % | time | use | pieces] [per [count] (time | use | pieces)]
//! ```
//!
//! A text with anything left over is no phrase.

use super::currency::{find_currency, same_currency};
use super::figures::literal;
use super::measure::{Measure, Unit, tokens};
use super::names::narrow;
use super::words::is_among;

/// What is counted, which changes no figure.
const PIECES: &str = "pc,pcs,piece,pieces,ea,each,unit,units,item,items,part,parts,qty,quantity,no,failure,failures,\
    f,event,events,demand,st,stk,stück,pz,pièce,pièces,ud,uds,szt,шт";
/// These start the time or the pieces that a figure is counted over.
const PER: &str = "per,pro,je,par,por,a,an,every,last,past,previous,over,letzte,letzten,derniers,últimos";

/// Single words that mean "per so many hours".
fn hours_of_rate_word(word: &str) -> Option<f64> {
    Some(match word {
        "fit" | "fits" => 1e9,
        "fpmh" => 1e6,
        "annual" | "annually" | "yearly" | "pa" | "jährlich" | "annuel" | "anual" => 8760.0,
        "quarterly" => 2190.0,
        "monthly" | "monatlich" | "mensuel" | "mensual" => 730.0,
        "weekly" | "wöchentlich" => 168.0,
        "daily" | "täglich" => 24.0,
        "hourly" => 1.0,
        _ => return None,
    })
}

/// Such as "k€", "per million hours", "1000 h", "% per year" or "last 24 months".
#[derive(Debug, Clone, PartialEq)]
pub struct UnitPhrase {
    pub multiple: f64,
    pub currency: Option<String>,
    pub is_percent: bool,
    /// The time or the use that is counted.
    pub unit: Option<Unit>,
    /// The time or the use that it is counted over.
    pub per: Option<Measure>,
}

impl Default for UnitPhrase {
    fn default() -> Self {
        Self { multiple: 1.0, currency: None, is_percent: false, unit: None, per: None }
    }
}

/// "24 months", "million hours" or "100 pcs". The unit is None for pieces.
fn span(words: &[String]) -> Option<Measure> {
    let words: Vec<&str> =
        words.iter().map(String::as_str).filter(|word| !is_among(PER, word) || words.len() == 1).collect();
    let (count, rest) = match words.split_first()? {
        (first, rest) if let Ok(count) = first.parse::<f64>() => (count, rest),
        _ => (1.0, &words[..]),
    };
    let measure = match rest {
        [pieces] if is_among(PIECES, pieces) => Measure { unit: None, multiple: 1.0 },
        ["m", "h" | "hr" | "hrs" | "hours"] | ["mh" | "mhr" | "mhrs"] => {
            Measure { multiple: 1e6, ..Measure::HOURS }
        }
        ["quarter" | "quarters"] => Measure { unit: Some(Unit::Time { hours: 730.0 }), multiple: 3.0 },
        ["annum"] => Measure::read("y")?,
        _ => Measure::read(&rest.join(" ")).filter(|measure| measure.unit.is_some())?,
    };
    (count >= 1.0 && count.is_finite()).then_some(Measure { multiple: count * measure.multiple, ..measure })
}

impl UnitPhrase {
    pub fn read(text: &str) -> Option<Self> {
        if let Some(measure) = Measure::read(text) {
            return Some(measure.into());
        }
        let text = narrow(text).replace("p.a.", "pa");
        let inverse = ["^-1", "⁻¹", "-1"].iter().find_map(|power| text.strip_suffix(power));
        let text = match inverse.map(|rest| rest.rsplit_once(' ').unwrap_or(("", rest))) {
            Some((counted, time)) => format!("{counted}/{time}"),
            None => text,
        };
        let (currency, text) = find_currency(&text);
        let is_percent = text.contains('%');
        let is_known = |c: char| c.is_alphanumeric() || c.is_whitespace() || "%/^×*.,'’()[]-⁻_".contains(c);
        if !text.chars().all(is_known) || text.matches('%').count() > 1 {
            return None;
        }
        let words = tokens(&text.replace('/', " per "));
        let over = words.iter().position(|word| is_among(PER, word)).unwrap_or(words.len());
        let mut phrase = Self { currency, is_percent, ..Self::default() };
        phrase.take_counted(&words[..over])?;
        if over < words.len() {
            match span(&words[over + 1..])? {
                Measure { unit: None, multiple } => phrase.multiple /= multiple,
                per if phrase.per.is_none() => phrase.per = Some(per),
                _ => return None,
            }
        }
        let kinds = [phrase.currency.is_some(), phrase.is_percent, phrase.unit.is_some()];
        (kinds.iter().filter(|is_given| **is_given).count() <= 1).then_some(phrase)
    }

    /// The same where a rate is expected, so that "24 months" is the time that it is counted over.
    pub fn of_rate(text: &str) -> Option<Self> {
        let over = || Self::read(&format!("per {}", text.trim().trim_start_matches("in ")));
        Self::read(text).filter(|phrase| phrase.unit.is_none()).or_else(over)
    }

    /// Takes the words before any "per".
    fn take_counted(&mut self, words: &[String]) -> Option<()> {
        let mut rest = Vec::new();
        for word in words {
            match (word.as_str(), hours_of_rate_word(word)) {
                (_, Some(hours)) if self.per.is_none() => self.per = Some(Measure::of_hours(hours)),
                ("m" | "mn" | "mm", _) if self.currency.is_some() => self.multiple *= 1e6,
                ("t", _) if self.currency.is_some() => self.multiple *= 1e3,
                ("percent" | "pct", _) => self.is_percent = true,
                ("1" | "in" | "en" | "x" | "of", _) => {}
                (word, _) if is_among(PIECES, word) => {}
                (word, _) => rest.push(word),
            }
        }
        if !rest.is_empty() {
            let measure = Measure::read(&rest.join(" "))?;
            self.multiple *= measure.multiple;
            self.unit = measure.unit;
        }
        Some(())
    }

    /// Whether it changes nothing, as "pcs" does.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// What both say together; None where they contradict each other.
    pub fn and(&self, other: &Self) -> Option<Self> {
        fn either<T: Clone>(
            a: &Option<T>,
            b: &Option<T>,
            agree: impl Fn(&T, &T) -> bool,
        ) -> Option<Option<T>> {
            let do_agree = a.as_ref().zip(b.as_ref()).is_none_or(|(a, b)| agree(a, b));
            do_agree.then(|| a.clone().or(b.clone()))
        }
        let multiples = [self.multiple, other.multiple].map(|own| (own != 1.0).then_some(own));
        Some(Self {
            multiple: either(&multiples[0], &multiples[1], PartialEq::eq)?.unwrap_or(1.0),
            currency: either(&self.currency, &other.currency, |a, b| same_currency(a, b))?,
            is_percent: self.is_percent || other.is_percent,
            unit: either(&self.unit, &other.unit, PartialEq::eq)?,
            per: either(&self.per, &other.per, |a, b| a.scale() == b.scale())?,
        })
    }

    /// A number of this in hours, per hour, in single units of use or of money, or as a share.
    pub fn in_base_units(&self, number: f64) -> f64 {
        let counted = Measure { unit: self.unit, multiple: self.multiple }.scale();
        number * counted / (self.per.map_or(1.0, Measure::scale) * if self.is_percent { 100.0 } else { 1.0 })
    }

    /// As a study file writes it after a number, without its multiple.
    pub fn suffix(&self) -> String {
        let per = self.per.and_then(|per| {
            Some(match (per.multiple, per.unit?.symbol()) {
                (1.0, symbol) => format!("/{symbol}"),
                (1e6, "h") if self.currency.is_none() => "fpmh".to_owned(),
                (1e9, "h") if self.currency.is_none() => "FIT".to_owned(),
                (count, symbol) => format!("per {} {symbol}", literal(count)),
            })
        });
        let unit = self.unit.map(|unit| unit.symbol().to_owned());
        let parts = [self.currency.clone(), self.is_percent.then(|| "%".to_owned()), unit, per];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

impl From<Measure> for UnitPhrase {
    fn from(Measure { unit, multiple }: Measure) -> Self {
        Self { unit, multiple, ..Self::default() }
    }
}

impl std::fmt::Display for UnitPhrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.multiple {
            1.0 => f.write_str(&self.suffix()),
            multiple => f.write_str(format!("{} {}", literal(multiple), self.suffix()).trim_end()),
        }
    }
}

/// The hours of an interval in words, such as "Weekly" or "6-monthly".
pub fn interval_in_words(text: &str) -> Option<f64> {
    let words = tokens(text);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let once = |word: &str| hours_of_rate_word(word).filter(|hours| *hours <= 8760.0);
    match words[..] {
        ["fortnightly"] => Some(336.0),
        ["biennial" | "biennially"] => Some(17_520.0),
        ["semiannual" | "semiannually" | "halbjährlich"] => Some(4380.0),
        ["semi" | "half", word] => Some(0.5 * once(word)?),
        [word] => once(word),
        ["every", ..] => {
            Some(span(&tokens(text)[1..]).filter(|own| own.unit.is_some() && own.of_use().is_none())?.scale())
        }
        [count, word] => Some(count.parse::<f64>().ok()? * once(word)?),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    const PHRASES: [(&str, f64); 22] = [
        ("per million hours", 1e-6),
        ("failures per 10^9 h", 1e-9),
        ("per 1000 h", 1e-3),
        ("/1,000 hrs", 1e-3),
        ("x10^-6 /h", 1e-6),
        ("10⁻⁶ h⁻¹", 1e-6),
        ("E-06/h", 1e-6),
        ("1/h", 1.0),
        ("%/1000 h", 1e-5),
        ("FIT", 1e-9),
        ("last 24 months", 1.0 / 17_520.0),
        ("pcs per year", 1.0 / 8760.0),
        ("Stk/a", 1.0 / 8760.0),
        ("k€", 1e3),
        ("TEUR", 1e3),
        ("$m", 1e6),
        ("Mio. EUR", 1e6),
        ("EUR per 100 pcs", 0.01),
        ("k€/d", 1e3 / 24.0),
        ("WEEKS", 168.0),
        ("%", 0.01),
        ("pcs", 1.0),
    ];

    #[test]
    fn a_phrase_is_read_whole_and_reads_back() {
        for (text, size) in PHRASES {
            let phrase = UnitPhrase::read(text).unwrap_or_else(|| panic!("{text}"));
            assert_close(phrase.in_base_units(1.0), size, 1e-12);
            let again = UnitPhrase::read(&phrase.suffix()).unwrap();
            assert_close(again.in_base_units(phrase.multiple), size, 1e-12);
        }
    }

    #[test]
    fn anything_left_over_is_refused() {
        for (text, _) in PHRASES {
            for other in
                [format!("{text} zorp"), format!("zorp {text}"), format!("{text} 37"), format!("{text} ~")]
            {
                assert_eq!(UnitPhrase::read(&other), None, "{other}");
            }
        }
        assert!(
            ["€ h", "per", "/h/d", "fit per y", "2024"].iter().all(|text| UnitPhrase::read(text).is_none())
        );
    }

    #[test]
    fn intervals_may_be_words() {
        let hours =
            ["Weekly", "6-monthly", "Semi-annual", "every 2 weeks", "FIT", "biweekly"].map(interval_in_words);
        assert_eq!(hours, [Some(168.0), Some(4380.0), Some(4380.0), Some(336.0), None, None]);
    }
}
