//! Dotted keys. In a field's pattern, `#` is a place in a list (from 1) and a last `*` is any name.

/// Whether `key` is an instance of `pattern`, in any letter case.
pub fn matches(pattern: &str, key: &str) -> bool {
    let mut segments = key.split('.');
    for expected in pattern.split('.') {
        match (expected, segments.next()) {
            ("*", Some(name)) => return !name.is_empty(),
            ("#", Some(place)) if place.parse::<usize>().is_ok_and(|place| place > 0) => {}
            (_, Some(segment)) if expected != "#" && segment.eq_ignore_ascii_case(expected) => {}
            _ => return false,
        }
    }
    segments.next().is_none()
}

/// The segments of an instance of `pattern`: in lower case, except a name, which may hold dots.
pub fn segments(pattern: &str, key: &str) -> Vec<String> {
    let pairs = key.splitn(pattern.split('.').count(), '.').zip(pattern.split('.'));
    pairs
        .map(|(segment, expected)| if expected == "*" { segment.to_owned() } else { segment.to_lowercase() })
        .collect()
}

/// The key of `name` in the same table as `key`.
pub fn sibling(key: &str, name: &str) -> String {
    key.rsplit_once('.').map_or(name.to_owned(), |(table, _)| format!("{table}.{name}"))
}

/// The key in lower case, with `#` for every place.
pub fn generalise(key: &str) -> String {
    let general = |segment: &str| {
        if segment.parse::<usize>().is_ok() { "#".to_owned() } else { segment.to_lowercase() }
    };
    key.split('.').map(general).collect::<Vec<_>>().join(".")
}

/// Whether two names are the same but for letter case.
pub fn same_name(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}
