//! Dotted keys, of any depth.
//!
//! In a field's pattern, `#` is a place in a list, from 1, and `*` is a name. A `*` inside the
//! pattern names an item of a list; such a name stands in quotation marks if it holds a dot. A last
//! `*` takes all that is left of the key.

const PLACE: &str = "#";
const NAME: &str = "*";

/// One step down into a document.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Segment {
    Name(String),
    /// From 1.
    Place(usize),
}

/// The first segment of a key, and what follows its dot.
pub fn split_first(key: &str) -> (&str, Option<&str>) {
    // A name may hold an inch mark, so the closing quotation mark is the one that ends the segment.
    let closing = |rest: &str| rest.find("\".").or(rest.strip_suffix('"').map(str::len));
    let quoted = key.strip_prefix('"').and_then(closing).map_or(0, |end| end + 2);
    match key.bytes().skip(quoted).position(|byte| byte == b'.') {
        Some(dot) => (&key[..quoted + dot], Some(&key[quoted + dot + 1..])),
        None => (key, None),
    }
}

pub fn split(key: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(split_first(key)), |(_, rest)| rest.map(split_first)).map(|(first, _)| first)
}

/// The key of the table or list above, and the last segment.
pub fn split_last(key: &str) -> (Option<&str>, &str) {
    let last = split(key).last().unwrap_or(key);
    (key[..key.len() - last.len()].strip_suffix('.'), last)
}

/// An item's name as a segment.
pub fn quote(name: &str) -> String {
    if name.contains('.') || name.starts_with('"') { format!("\"{name}\"") } else { name.to_owned() }
}

pub fn unquote(segment: &str) -> &str {
    segment.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(segment)
}

fn place(segment: &str) -> Option<usize> {
    segment.parse().ok().filter(|&place| place > 0)
}

fn fits(expected: &str, segment: &str) -> bool {
    match expected {
        NAME => !segment.is_empty(),
        PLACE => place(segment).is_some(),
        word => segment.eq_ignore_ascii_case(word),
    }
}

/// Whether `key` is an instance of `pattern`, in any letter case.
pub fn matches(pattern: &str, key: &str) -> bool {
    // A large study holds each key against every pattern, and their ends tell most apart.
    may_be_alike(pattern.bytes().next(), key.bytes().next())
        && may_be_alike(pattern.bytes().next_back(), key.bytes().next_back())
        && matches_by_segment(pattern, key)
}

fn may_be_alike(expected: Option<u8>, byte: Option<u8>) -> bool {
    expected.zip(byte).is_none_or(|(expected, byte)| {
        matches!(expected, b'#' | b'*') || expected.eq_ignore_ascii_case(&byte)
    })
}

fn matches_by_segment(pattern: &str, key: &str) -> bool {
    match (split_first(pattern), split_first(key)) {
        ((NAME, None), _) => !key.is_empty(),
        ((expected, None), (segment, None)) => fits(expected, segment),
        ((expected, Some(pattern)), (segment, Some(key))) => {
            fits(expected, segment) && matches_by_segment(pattern, key)
        }
        _ => false,
    }
}

/// What is left of `pattern` below the table or list at `key`, if it lies there.
pub fn below<'a>(pattern: &'a str, key: &str) -> Option<&'a str> {
    if !may_be_alike(pattern.bytes().next(), key.bytes().next()) {
        return None;
    }
    split(key).try_fold(pattern, |pattern, segment| {
        let (expected, rest) = split_first(pattern);
        rest.filter(|_| fits(expected, segment))
    })
}

/// Each segment of a pattern with the part of an instance that it stands for.
fn pairs<'a>(pattern: &'a str, key: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let step = |(pattern, key): (&'a str, &'a str)| match (split_first(pattern), split_first(key)) {
        ((expected, Some(pattern)), (segment, Some(key))) => ((expected, segment), Some((pattern, key))),
        ((expected, _), _) => ((expected, key), None),
    };
    std::iter::successors(Some(step((pattern, key))), move |(_, rest)| rest.map(step)).map(|(pair, _)| pair)
}

/// An instance of `pattern` in its one spelling: in lower case, but for its names.
pub fn canonical(pattern: &str, key: &str) -> String {
    let spelt = pairs(pattern, key)
        .map(|(expected, segment)| if matches!(expected, NAME | PLACE) { segment } else { expected });
    spelt.collect::<Vec<_>>().join(".")
}

/// The way to an instance of `pattern` in a document.
pub fn path(pattern: &str, key: &str) -> Vec<Segment> {
    let segment = |(expected, segment): (&str, &str)| match (expected, place(segment)) {
        (PLACE, Some(place)) => Segment::Place(place),
        (NAME, _) => Segment::Name(unquote(segment).to_owned()),
        (word, _) => Segment::Name(word.to_owned()),
    };
    pairs(pattern, key).map(segment).collect()
}

/// The table of an instance of a pattern that ends in `*`, and the name there.
pub fn table_and_name<'a>(pattern: &'a str, key: &'a str) -> Option<(&'a str, &'a str)> {
    let (_, name) = pairs(pattern, key).last().filter(|(expected, _)| *expected == NAME)?;
    Some((key[..key.len() - name.len()].trim_end_matches('.'), name))
}

/// How a list tells its items apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Numbered,
    Named,
}

/// How the items are told apart, if `rest` is what a pattern has below a list.
pub fn naming(rest: &str) -> Option<Naming> {
    match split_first(rest) {
        (PLACE, _) => Some(Naming::Numbered),
        (NAME, Some(_)) => Some(Naming::Named),
        _ => None,
    }
}

/// The patterns of the items that a pattern lies in, outermost first, as `a.#` and `a.#.b.*`.
pub fn item_patterns(pattern: &str) -> impl Iterator<Item = &str> {
    let tables = pattern.match_indices('.').map(|(end, _)| &pattern[..end]);
    tables.filter(|table| table.ends_with(['#', '*']))
}

/// The items that an instance of `pattern` lies in, outermost first.
pub fn items<'a>(pattern: &'a str, key: &'a str) -> impl Iterator<Item = (Naming, &'a str)> {
    item_patterns(pattern).map(|item| {
        let length: usize = split(key).take(split(item).count()).map(|segment| segment.len() + 1).sum();
        (if item.ends_with(PLACE) { Naming::Numbered } else { Naming::Named }, &key[..length - 1])
    })
}

/// The key of `name` in the same table as `key`.
pub fn sibling(key: &str, name: &str) -> String {
    split_last(key).0.map_or(name.to_owned(), |table| format!("{table}.{name}"))
}

/// A pattern as a message shows it, with this word for a place.
pub fn shown(pattern: &str, place: &str) -> String {
    pattern.replace(PLACE, place).replace(NAME, "NAME")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_places_nest_to_any_depth() {
        let pattern = "site.*.train.#.uses.*";
        let key = "Site.\"No. 2\".TRAIN.3.uses.Fuel.kg";
        assert!(matches(pattern, key) && !matches(pattern, "site.No. 2.train.3.uses.x"));
        assert_eq!(canonical(pattern, key), "site.\"No. 2\".train.3.uses.Fuel.kg");
        assert_eq!(
            path(pattern, key)[1..4],
            [Segment::Name("No. 2".into()), Segment::Name("train".into()), Segment::Place(3)]
        );
        assert_eq!(table_and_name(pattern, key), Some(("Site.\"No. 2\".TRAIN.3.uses", "Fuel.kg")));
        assert_eq!(
            items(pattern, key).collect::<Vec<_>>(),
            [(Naming::Named, "Site.\"No. 2\""), (Naming::Numbered, "Site.\"No. 2\".TRAIN.3")]
        );
        assert_eq!(below(pattern, "site.a.train"), Some("#.uses.*"));
    }
}
