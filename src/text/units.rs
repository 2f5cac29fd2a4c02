//! Units of time and rate. Everything is held in hours.

/// Hours in one of the named unit.
pub fn hours_in(unit: &str) -> Option<f64> {
    Some(match unit.trim().to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0 / 3600.0,
        "min" | "mins" | "minute" | "minutes" => 1.0 / 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" | "시간" => 1.0,
        "d" | "day" | "days" | "일" => 24.0,
        "wk" | "wks" | "week" | "weeks" => 168.0,
        "mo" | "month" | "months" => 730.0,
        "y" | "yr" | "yrs" | "year" | "years" | "년" => 8760.0,
        _ => return None,
    })
}

/// The hours over which a rate in the named unit counts its failures.
pub fn hours_per(unit: &str) -> Option<f64> {
    match unit.trim().to_lowercase().as_str() {
        "fpmh" => Some(1e6),
        "fit" | "fits" => Some(1e9),
        other => {
            hours_in(other.strip_prefix("1/").or(other.strip_prefix('/')).or(other.strip_prefix("per "))?)
        }
    }
}

/// Splits "15 y" into 15 and "y".
pub fn split_quantity(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let numeric = text.bytes().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
    (1..=numeric.min(40)).rev().find_map(|end| Some((text[..end].parse().ok()?, text[end..].trim())))
}
