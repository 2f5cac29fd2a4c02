//! Numbers as a reader wants them.

/// The digits shown of an ordinary figure.
pub const DIGITS: usize = 5;

/// `value` to `digits` significant digits, keeping every digit before the point.
pub fn significant(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "-".to_owned();
    }
    if value.is_infinite() {
        return "∞".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let digits = digits.max(1);
    if !(1e-3..1e7).contains(&value.abs()) {
        let text = format!("{value:.*e}", digits - 1);
        return match text.split_once('e') {
            Some((mantissa, exponent)) => format!("{}e{exponent}", trim_zeros(mantissa)),
            None => text,
        };
    }
    let decimals = (digits as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    let text = trim_zeros(&text);
    if value.abs() < 1e4 { text.to_owned() } else { group_thousands(text) }
}

/// Like [`significant`], with separators from 1,000 on, and no exponent in any sum of money.
pub fn grouped(value: f64, digits: usize) -> String {
    if (999.5..1e15).contains(&value.abs()) && digits < 5 {
        group_thousands(&format!("{value:.0}"))
    } else {
        significant(value, digits)
    }
}

/// Rounded to three digits, as a sum is spoken: 2,980 for 2984.1.
pub fn rounded(value: f64) -> String {
    grouped(format!("{value:.2e}").parse().unwrap_or(value), 3)
}

/// A figure to the usual five digits.
pub fn figure(value: f64) -> String {
    significant(value, DIGITS)
}

/// A count with thousands separators.
pub fn count(value: usize) -> String {
    group_thousands(&value.to_string())
}

/// A count in three digits, such as 2.1k.
pub fn short_count(value: usize) -> String {
    match value {
        ..1000 => value.to_string(),
        1000..999_500 => significant(value as f64 / 1e3, 3) + "k",
        _ => significant(value as f64 / 1e6, 3) + "M",
    }
}

/// A value in two digits, such as 130k.
pub fn short_figure(value: f64) -> String {
    if (1e3..1e9).contains(&value) {
        short_count(format!("{value:.1e}").parse::<f64>().map_or(0, |round| round as usize))
    } else {
        significant(value, 2)
    }
}

/// How far something is above its least, such as +0.42%. Rounding is 0.
pub fn gap(share: f64) -> String {
    if share > 1e-9 {
        format!("+{}%", significant(100.0 * share, if share < 1.0 { 2 } else { 3 }))
    } else {
        "0".to_owned()
    }
}

/// A count and its noun, as in "1 unit" or "3 units".
pub fn counted(value: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(value), if value == 1 { "" } else { "s" })
}

/// A share as a percentage.
pub fn percent(share: f64) -> String {
    let value = 100.0 * share;
    if value != 0.0 && value.abs() < 1e-3 {
        return if value > 0.0 { "under 0.001%" } else { "above -0.001%" }.to_owned();
    }
    let digits = if value.abs() < 1.0 { 1 } else { 2 };
    let near_all = (99.0..100.0).contains(&value);
    let digits = if near_all { 3 + (-(100.0 - value).log10()).min(9.0) as usize } else { digits };
    format!("{}%", significant(value, digits))
}

/// A chance as a percentage, with two digits of its complement: 99.927%.
pub fn availability(complement: f64) -> String {
    if complement > 0.0 && complement < 1e-10 {
        return "over 99.99999999%".to_owned();
    }
    if complement > 0.99 {
        return percent(1.0 - complement);
    }
    let decimals = if complement > 0.0 { (-complement.log10() - 1.0).ceil().max(1.0) as usize } else { 0 };
    format!("{}%", trim_zeros(&format!("{:.decimals$}", 100.0 - 100.0 * complement)))
}

/// The same, with the further digits that it takes to show that a target is missed.
pub fn availability_against(complement: f64, target: Option<f64>) -> String {
    let usual = availability(complement);
    let share = 100.0 - 100.0 * complement;
    let Some(target) = target.map(|target| 100.0 * target).filter(|target| share < target - 1e-9) else {
        return usual;
    };
    let misses =
        |text: &String| text.trim_end_matches('%').parse::<f64>().is_ok_and(|shown| shown < target - 1e-10);
    [usual.clone()]
        .into_iter()
        .chain((1..12).map(|decimals| format!("{share:.decimals$}%")))
        .find(misses)
        .unwrap_or(usual)
}

/// Names as a sentence lists them: "a, b and c", or "a, b and 3 more" past `most`.
pub fn listed<T: AsRef<str>>(names: &[T], most: usize) -> String {
    let mut words: Vec<String> = names.iter().take(most).map(|name| name.as_ref().to_owned()).collect();
    words.extend((names.len() > most).then(|| format!("{} more", count(names.len() - most))));
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// A probability that shows as 1 only if it is 1: enough digits to see its complement.
pub fn probability(value: f64, complement: f64) -> String {
    if complement <= 0.0 || complement > 0.01 {
        significant(value, DIGITS + 1)
    } else if complement < 1e-9 {
        format!("1 - {}", significant(complement, 3))
    } else {
        significant(value, (3 + (-complement.log10()) as usize).max(DIGITS + 1))
    }
}

/// A number as a study file or a form writes it: short, and without rounding noise.
pub fn literal(value: f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Whole numbers with a separator between them.
pub fn joined(values: &[usize], separator: &str) -> String {
    values.iter().map(usize::to_string).collect::<Vec<_>>().join(separator)
}

fn trim_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

fn group_thousands(text: &str) -> String {
    let start = usize::from(text.starts_with('-'));
    let mut point = text.find('.').unwrap_or(text.len());
    let mut grouped = text.to_owned();
    while point > start + 3 {
        point -= 3;
        grouped.insert(point, ',');
    }
    grouped
}

/// "third", or "13th".
pub fn ordinal(number: usize) -> String {
    const WORDS: [&str; 10] =
        ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    WORDS.get(number.wrapping_sub(1)).map_or_else(|| format!("{number}{ending}"), |word| (*word).to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_the_digits_that_mean_something() {
        assert_eq!(figure(0.399756120929), "0.39976");
        assert_eq!(figure(4.60385e-33), "4.6038e-33");
        assert_eq!(figure(-123456.0), "-123,456");
        assert_eq!(literal(0.1 + 0.2), "0.3");
    }

    #[test]
    fn almost_certain_is_never_shown_as_certain() {
        assert_eq!(probability(0.9999999, 1e-7), "0.9999999");
        assert_eq!(probability(1.0, 4.6e-33), "1 - 4.6e-33");
        assert_eq!(probability(1.0, 0.0), "1");
        assert_eq!(percent(0.99996), "99.996%");
        assert_eq!([7.3e-4, 0.031, 0.4, 0.0].map(availability), ["99.927%", "96.9%", "60%", "100%"]);
        assert_eq!([2984.1, 23_456_789.0, 12.345].map(rounded), ["2,980", "23,500,000", "12.3"]);
    }
}
