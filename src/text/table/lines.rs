//! The first lines of a text, split into cells.

use super::cell::{clean, is_value};

/// The lines over which one heading in quotation marks may run.
const WRAPPED: usize = 5;

#[derive(Debug, Clone)]
pub struct Line {
    pub number: usize,
    /// Where it stands in the text, in bytes.
    pub start: usize,
    pub end: usize,
    pub cells: Vec<String>,
    /// Which cells are numbers or dates.
    pub values: Vec<bool>,
}

impl Line {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn has_value_in(&self, column: usize) -> bool {
        self.values.get(column) == Some(&true)
    }

    pub fn has_values(&self) -> bool {
        self.values.contains(&true)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// Whether the cells are a rule, as under a Markdown table's header.
pub fn is_rule<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    cells.clone().all(|cell| cell.bytes().all(|byte| b"-:=+".contains(&byte)))
        && cells.any(|cell| cell.contains("--") || cell.contains("=="))
}

pub fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// The length of the record that starts the text. A stray quotation mark in a title ends with its line.
fn record_length(text: &str) -> usize {
    let mut length = 0;
    let mut quotes = 0;
    for line in text.split_inclusive('\n').take(WRAPPED) {
        length += line.len();
        quotes += line.matches('"').count();
        if quotes % 2 == 0 {
            return length;
        }
    }
    text.split_inclusive('\n').next().map_or(0, str::len)
}

/// The lines that hold something, among the first `count`.
pub fn first_lines(text: &str, separator: u8, count: usize) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut start = 0;
    let mut number = 1;
    while start < text.len() && number <= count {
        let rest = &text[start..];
        let mut records = reader(&rest[..record_length(rest)], separator);
        let is_empty = rest.starts_with('\n');
        let record = records.records().next().and_then(Result::ok).filter(|_| !is_empty).unwrap_or_default();
        let length = if is_empty { 1 } else { (records.position().byte() as usize).max(1) };
        let own = &rest[..rest.ceil_char_boundary(length)];
        let cells: Vec<String> = record.iter().map(|cell| clean(cell).to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty())
            && !is_fence(own)
            && !is_rule(cells.iter().map(String::as_str))
        {
            let values = cells.iter().map(|cell| is_value(cell)).collect();
            lines.push(Line { number, start, end: start + own.len(), cells, values });
        }
        start += own.len();
        number += own.matches('\n').count();
    }
    lines
}
