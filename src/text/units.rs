//! Units of time and of use. Everything is held in hours.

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

/// The one spelling of a unit that measures use and not time.
pub fn of_use(unit: &str) -> Option<&'static str> {
    Some(match unit.trim().to_lowercase().as_str() {
        "km" | "kms" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => "km",
        "mi" | "mile" | "miles" | "mileage" => "mi",
        "cycle" | "cycles" => "cycles",
        "kilomile" | "kilomiles" => "kilomiles",
        "kilocycle" | "kilocycles" | "kcycles" => "kilocycles",
        _ => return None,
    })
}

/// Whether two words name one unit.
pub fn are_same(a: &str, b: &str) -> bool {
    hours_in(a).is_some_and(|hours| hours_in(b) == Some(hours))
        || of_use(a).is_some_and(|unit| of_use(b) == Some(unit))
}
