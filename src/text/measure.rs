//! The unit of a table's ages, wherever and however it is written: "in days", "1000 h", "Betriebsstunden".

use super::names::narrow;
use super::units;
use super::words::is_among;

/// The plurals of each unit of time in other languages, then its short forms, and its hours.
const TIMES: [(&str, &str, f64); 6] = [
    ("minuten,minutos,minuti,минут", "мин,分", 1.0 / 60.0),
    (
        "stunden,heures,horas,ore,uren,timmar,godziny,godzin,hodiny,tunnit,tuntia,saat,часы,часов,часах,小时",
        "std,bh,stunde,heure,hora,uur,godz,hod,ч,час,oph,efh,fh",
        1.0,
    ),
    (
        "tage,tagen,jours,días,dias,giorni,dagen,dagar,dage,dager,dni,dny,päivät,päivää,gün,дни,дней,днях,сутки,суток,天数,日数,일수",
        "j,jour,día,dia,gg,dag,дн,сут,日,天",
        24.0,
    ),
    ("wochen,semaines,semanas,settimane,weken,veckor,tygodnie,недели,недель", "w,週,周,주", 168.0),
    (
        "monate,monaten,mois,meses,mesi,maanden,månader,miesiące,месяцы,месяцев,개월",
        "mon,mth,mths,mos,мес,ヶ月,个月",
        730.0,
    ),
    ("jahre,jahren,ans,années,años,anos,anni,jaren,år,lata,годы,лет", "a,an,jahr,jaar,年", 8760.0),
];
/// German and Dutch join these to other words.
const ENDINGS: [&str; 6] = ["stunden", "tage", "monate", "jahre", "dagen", "aiuren"];
/// What else use is counted in.
const USES: [&str; 14] = [
    "revolutions",
    "starts",
    "operations",
    "demands",
    "landings",
    "flights",
    "rounds",
    "strokes",
    "tonnes",
    "tons",
    "batches",
    "shots",
    "actuations",
    "trips",
];
/// Words that may stand beside a unit, and change nothing.
const FILLERS: &str =
    "in,en,em,w,в,of,de,x,operating,operation,running,run,service,calendar,flight,engine,total,unit,units";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    Time { hours: f64 },
    Use(&'static str),
}

/// A unit, and how many of it one stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measure {
    /// None for a bare multiple, as in "x1000".
    pub unit: Option<Unit>,
    pub multiple: f64,
}

impl Unit {
    /// As a study file writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Use(name) => name,
            Self::Time { hours } => ["s", "min", "d", "wk", "mo", "y"]
                .into_iter()
                .find(|symbol| units::hours_in(symbol) == Some(hours))
                .unwrap_or("h"),
        }
    }
}

/// The power of ten that starts a text, as in 10^9, 10⁻⁶, 1e6 or e-06, and the text after it.
fn split_power(text: &str) -> Option<(i32, &str)> {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let rest = ["10^", "10**", "1e", "1.0e"].iter().find_map(|start| text.strip_prefix(start));
    let rest = rest
        .or_else(|| {
            text.strip_prefix("10").filter(|rest| rest.starts_with(RAISED) || rest.starts_with(['⁻', '-']))
        })
        .or_else(|| text.strip_prefix('e').filter(|rest| rest.starts_with('-')))?;
    let digits = rest.trim_start_matches(['-', '⁻', '+']);
    let digit =
        |c: char| c.to_digit(10).or_else(|| RAISED.iter().position(|own| *own == c).map(|own| own as u32));
    let after = digits.trim_start_matches(|c| digit(c).is_some());
    let digits =
        Some(&digits[..digits.len() - after.len()]).filter(|own| (1..=2).contains(&own.chars().count()))?;
    let size = digits.chars().filter_map(digit).fold(0, |size, digit| 10 * size + digit as i32);
    Some((if rest.starts_with(['-', '⁻']) { -size } else { size }, after))
}

/// Words and numbers apart, as in x, 1000, h. A power of ten is one number.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let text = narrow(text).to_lowercase();
    let text = [",000", ".000", " 000", "'000"].iter().fold(text, |text, group| text.replace(group, "000"));
    let mut tokens: Vec<String> = Vec::new();
    let mut rest = text.as_str();
    while let Some(start) = rest.find(char::is_alphanumeric) {
        rest = &rest[start..];
        let is_number = rest.starts_with(char::is_numeric);
        let end =
            rest.find(|c: char| !c.is_alphanumeric() || c.is_numeric() != is_number).unwrap_or(rest.len());
        let power = split_power(rest).map(|(power, after)| (format!("1e{power}"), after));
        let (token, after) = power.unwrap_or_else(|| (rest[..end].to_owned(), &rest[end..]));
        tokens.push(token);
        rest = after;
    }
    tokens.dedup_by(|second, first| second == "s" && first.ends_with("00"));
    tokens
}

fn multiple(word: &str) -> Option<f64> {
    match word {
        "000" | "k" | "thousand" | "thousands" | "tsd" | "tausend" | "milliers" | "тыс" | "千" => {
            Some(1e3)
        }
        "hundred" | "hundreds" => Some(1e2),
        "million" | "millions" | "mio" | "millionen" | "millones" => Some(1e6),
        "billion" | "billions" => Some(1e9),
        _ if word.starts_with("1e") => word.parse().ok(),
        _ => {
            let zeros = word.strip_prefix('1').filter(|rest| (1..=9).contains(&rest.len()))?;
            zeros.bytes().all(|byte| byte == b'0').then(|| 10f64.powi(zeros.len() as i32))
        }
    }
}

impl Measure {
    pub const HOURS: Self = Self::of(Unit::Time { hours: 1.0 });

    const fn of(unit: Unit) -> Self {
        Self { unit: Some(unit), multiple: 1.0 }
    }

    /// So many hours, in the longest unit that divides them.
    pub fn of_hours(hours: f64) -> Self {
        let size = [8760.0, 730.0, 168.0, 24.0].into_iter().find(|size| hours % size == 0.0).unwrap_or(1.0);
        Self { unit: Some(Unit::Time { hours: size }), multiple: hours / size }
    }

    /// A word that can be nothing but a unit, even in a sentence.
    fn of_plural(word: &str) -> Option<Self> {
        if matches!(word, "kh" | "khr" | "khrs" | "kilohour" | "kilohours") {
            return Some(Self { multiple: 1e3, ..Self::HOURS });
        }
        let foreign =
            |word: &str| TIMES.iter().find(|(plurals, ..)| is_among(plurals, word)).map(|(.., hours)| *hours);
        let joined = || {
            let is_other = [
                "montage",
                "stage",
                "age",
                "voltage",
                "outage",
                "percentage",
                "wastage",
                "shortage",
                "advantage",
                "etage",
            ]
            .iter()
            .any(|other| other.len() > 3 && word.ends_with(other) && !word.ends_with("iebstage"));
            ENDINGS
                .iter()
                .find(|ending| word.ends_with(**ending) && !is_other)
                .and_then(|ending| foreign(ending).or(Some(1.0)))
        };
        let hours = units::hours_in(word)
            .filter(|_| word.len() > 2 && word.ends_with('s'))
            .or_else(|| foreign(word))
            .or_else(joined);
        let counted = units::of_use(word)
            .filter(|_| !matches!(word, "mi" | "mile" | "cycle"))
            .or(USES.into_iter().find(|known| *known == word));
        let counted = counted.or(is_among("zyklen,ciclos,cicli", word).then_some("cycles"));
        hours.map(|hours| Unit::Time { hours }).or(counted.map(Unit::Use)).map(Self::of)
    }

    fn of_word(word: &str) -> Option<Self> {
        let short = || TIMES.iter().find(|(_, short, _)| is_among(short, word)).map(|(.., hours)| *hours);
        let own = units::hours_in(word).or_else(short).map(|hours| Unit::Time { hours });
        own.or(units::of_use(word).map(Unit::Use)).map(Self::of).or_else(|| Self::of_plural(word))
    }

    /// Both together; None where each has a unit, and they differ.
    pub fn with(self, other: Self) -> Option<Self> {
        let do_agree = self.unit.zip(other.unit).is_none_or(|(a, b)| a == b);
        let multiple =
            if self.multiple == other.multiple { self.multiple } else { self.multiple * other.multiple };
        do_agree.then_some(Self { unit: self.unit.or(other.unit), multiple })
    }

    /// A text that is a unit or a multiple, and nothing else.
    pub fn read(text: &str) -> Option<Self> {
        let tokens = tokens(text);
        if tokens.join(":").starts_with("hh:mm") || tokens.join(":").starts_with("h:mm") {
            return Some(Self::HOURS);
        }
        let is_plain = |c: char| c.is_alphanumeric() || c.is_whitespace() || "^×*.,'’()[]-⁻_".contains(c);
        let mut parts = tokens
            .iter()
            .filter(|word| tokens.len() == 1 || !is_among(FILLERS, word))
            .map(|word| Self::of_word(word).or(multiple(word).map(|multiple| Self { unit: None, multiple })));
        let first = parts.next().filter(|_| narrow(text).chars().all(is_plain))??;
        parts.try_fold(first, |all, part| all.with(part?))
    }

    /// What a heading's name says, as in "Days to failure" or `time_h`, and its other words.
    pub fn in_name(name: &str) -> (Option<Self>, String) {
        let tokens = tokens(name);
        let is_last =
            |place: usize| place > 0 && place + 1 == tokens.len() && !name.ends_with("or s") && name != "f s";
        let mut found: Option<Self> = None;
        let mut rest: Vec<&str> = Vec::new();
        for (place, word) in tokens.iter().enumerate() {
            let unit =
                if is_last(place) && word != "a" { Self::of_word(word) } else { Self::of_plural(word) };
            let part = unit.or(multiple(word)
                .filter(|size| *size >= 100.0)
                .map(|multiple| Self { unit: None, multiple }));
            match part.and_then(|part| found.map_or(Some(part), |found| found.with(part))) {
                Some(all) => {
                    found = Some(all);
                    rest.pop_if(|word| matches!(*word, "in" | "en" | "x" | "of"));
                }
                None => rest.push(word),
            }
        }
        (found, rest.join(" "))
    }

    /// The units that a title or a footer states. "The last 5 years" states none.
    pub fn in_remark(text: &str) -> Vec<Self> {
        let mut found = Vec::new();
        for clause in text.split(['(', ')', '[', ']', ':', '=', ';']) {
            let is_word = clause.trim().chars().count() > 1 || clause.trim() == "h" || clause.trim() == "d";
            let is_label = is_among("year,month,week,day,jahr,an,mon,time,mi", &clause.trim().to_lowercase());
            if let Some(whole) =
                Self::read(clause).filter(|_| is_word && !is_label && clause.contains(char::is_alphabetic))
            {
                found.push(whole);
                continue;
            }
            let tokens = tokens(clause);
            for (place, word) in tokens.iter().enumerate() {
                let before: Vec<&str> = tokens[..place]
                    .iter()
                    .rev()
                    .map(String::as_str)
                    .filter(|word| *word != "of")
                    .take(2)
                    .collect();
                let follows_in = before.first().is_some_and(|word| matches!(*word, "in" | "en"));
                let unit = Self::of_plural(word)
                    .or(Self::of_word(word).filter(|_| follows_in && place + 1 == tokens.len()));
                let size = before
                    .first()
                    .and_then(|word| multiple(word))
                    .filter(|_| before.get(1).is_some_and(|word| matches!(*word, "in" | "en" | "x")));
                let is_span = size.is_none()
                    && before.first().is_some_and(|word| {
                        word.starts_with(char::is_numeric)
                            || is_among(
                                "last,past,recent,two,three,four,five,six,ten,twelve,all,letzten",
                                word,
                            )
                    });
                let is_event = unit
                    .is_some_and(|unit| matches!(unit.unit, Some(Unit::Use(name)) if USES.contains(&name)));
                let stated = unit.filter(|_| !is_span && (follows_in || !is_event));
                found.extend(
                    stated.map(|unit| Self { multiple: unit.multiple * size.unwrap_or(1.0), ..unit }),
                );
                let is_bare = word == "thousands"
                    && tokens[place + 1..].iter().all(|word| Self::of_word(word).is_none());
                found.extend(is_bare.then_some(Self { unit: None, multiple: 1e3 }));
            }
        }
        found
    }

    /// As a study file writes that much time: "3 mo".
    pub fn as_span(self) -> String {
        format!("{} {}", self.multiple, self.unit.map_or("h", Unit::symbol))
    }

    /// What turns a number into hours, or into single units of use.
    pub fn scale(self) -> f64 {
        self.multiple * if let Some(Unit::Time { hours }) = self.unit { hours } else { 1.0 }
    }

    /// The unit of use, where it is no time.
    pub fn of_use(self) -> Option<&'static str> {
        if let Some(Unit::Use(name)) = self.unit { Some(name) } else { None }
    }
}

impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names = ["seconds", "minutes", "hours", "days", "weeks", "months", "years"];
        let unit = match self.unit {
            Some(Unit::Time { hours }) => names.into_iter().find(|name| units::hours_in(name) == Some(hours)),
            _ => self.of_use(),
        };
        match unit {
            Some(unit) if self.multiple == 1.0 => f.write_str(unit),
            Some(unit) => write!(f, "{} {unit}", self.multiple),
            None => write!(f, "units of {}", self.multiple),
        }
    }
}

/// The hours of a span written as 1200:30 or 1200:30:00.
pub fn clock_hours(cell: &str) -> Option<f64> {
    let (hours, rest) = cell.split_once(':')?;
    let sixtieths = |part: &str| {
        part.parse::<u8>().ok().filter(|own| part.len() == 2 && *own < 60).map(|own| f64::from(own) / 60.0)
    };
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(f64::from(hours.parse::<u32>().ok()?) + sixtieths(minutes)? + sixtieths(seconds)? / 60.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_read_wherever_it_stands() {
        for (text, scale) in [
            ("in days", 24.0),
            ("1000 h", 1e3),
            ("x1,000 hrs", 1e3),
            ("'000s", 1e3),
            ("Std.", 1.0),
            ("10^3 km", 1e3),
        ] {
            assert_eq!(Measure::read(text).map(Measure::scale), Some(scale), "{text}");
        }
        assert!(["approx", "h or d", "/h", "500 h", ""].iter().all(|text| Measure::read(text).is_none()));
        for (name, scale, rest) in [
            ("days to failure", 24.0, "to failure"),
            ("age in y", 8760.0, "age"),
            ("betriebstage", 24.0, ""),
            ("kilohours", 1e3, ""),
        ] {
            assert_eq!(
                (Measure::in_name(name).0.map(Measure::scale), Measure::in_name(name).1.as_str()),
                (Some(scale), rest)
            );
        }
        assert!(
            ["voltage", "outage", "stage", "year", "state f or s"]
                .iter()
                .all(|name| Measure::in_name(name).0.is_none())
        );
    }

    #[test]
    fn a_title_states_a_unit_but_a_span_does_not() {
        let scales =
            |text: &str| Measure::in_remark(text).into_iter().map(Measure::scale).collect::<Vec<_>>();
        assert_eq!(scales("All times are in days"), [24.0]);
        assert_eq!(scales("Pump lives (months), last 5 years"), [730.0]);
        assert_eq!(scales("Lives in thousands of hours"), [1e3]);
        assert!(
            ["Failures of the last 10 years", "Year: 2020", "Operations report", "Plant A", "Line: 100"]
                .iter()
                .all(|text| scales(text).is_empty())
        );
    }
}
