//! Delimited tables as spreadsheets save them: any separator, a title above, empty rows between.

use csv::StringRecord;

use super::decode::Limit;
use super::display::quoted;
use super::numerals::{DecimalMark, MarkEvidence};
use crate::error::{Error, Result};

/// The largest table file.
pub const FILE_LIMIT: Limit = Limit(256);
/// How far down the header may stand.
const HEADER_LINES: usize = 50;
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// A column heading, split as in "Time (h)".
#[derive(Debug, Clone)]
pub struct Heading {
    /// The name as typed, without its unit.
    pub written: String,
    /// In lower case, with single spaces between its words.
    pub name: String,
    pub unit: Option<String>,
}

impl Heading {
    fn new(cell: &str) -> Self {
        let (written, unit) = match cell.split_once(['(', '[']) {
            Some((name, unit)) => (name, Some(unit.trim_end_matches([')', ']', ' ']).trim().to_lowercase())),
            None => (cell, None),
        };
        let lower = written.to_lowercase();
        let words: Vec<&str> =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        Self { written: crate::text::display::printable(written.trim()), name: words.join(" "), unit }
    }
}

/// One row below the header.
pub struct Row<'a> {
    pub line: usize,
    cells: &'a StringRecord,
}

impl Row<'_> {
    /// The trimmed cell; empty where the row is short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", clean)
    }
}

/// Spreadsheets mark text with a leading apostrophe or as `="text"`.
fn clean(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"'))
        .trim_start_matches("=\"")
        .trim_start_matches('\'')
}

/// A table whose header has been found.
pub struct Table<'a> {
    /// The text from the header on.
    text: &'a str,
    separator: u8,
    pub header_line: usize,
    pub headings: Vec<Heading>,
}

impl<'a> Table<'a> {
    /// Finds the first line with a heading that `is_key` accepts; `wanted` describes it to the user.
    pub fn find(text: &'a str, wanted: &str, is_key: impl Fn(&Heading) -> bool) -> Result<Self> {
        let mut offset = 0;
        let mut lone_column = None;
        for (index, line) in text.split_inclusive('\n').take(HEADER_LINES).enumerate() {
            let split = |separator: u8| {
                let record = reader(line, separator).into_records().next()?.ok()?;
                let headings: Vec<Heading> = record.iter().map(|cell| Heading::new(clean(cell))).collect();
                let table = Self { text: &text[offset..], separator, header_line: index + 1, headings };
                table.headings.iter().any(&is_key).then_some(table)
            };
            let best = SEPARATORS.into_iter().filter_map(split).max_by_key(|table| table.headings.len());
            match best {
                Some(table)
                    if table.headings.iter().filter(|heading| !heading.name.is_empty()).count() > 1 =>
                {
                    return Ok(table);
                }
                // A lone word may be a title, so look further first.
                Some(table) => lone_column = lone_column.or(Some(table)),
                None => {}
            }
            offset += line.len();
        }
        lone_column.ok_or_else(|| match text.lines().enumerate().find(|(_, line)| !line.trim().is_empty()) {
            Some((index, line)) => Error::at_line(
                index + 1,
                format!(
                    "no header with {wanted} in the first {HEADER_LINES} lines; the file starts {}",
                    quoted(line)
                ),
            ),
            None => Error::input(format!("the file is empty; it needs a header with {wanted}")),
        })
    }

    /// The one column that `accepts`, if any. Two of them are ambiguous.
    pub fn column(&self, role: &str, accepts: impl Fn(&Heading) -> bool) -> Result<Option<usize>> {
        let mut found = self.headings.iter().enumerate().filter(|(_, heading)| accepts(heading));
        match (found.next(), found.next()) {
            (Some((_, first)), Some((_, second))) => Err(Error::at_line(
                self.header_line,
                format!(
                    "both {} and {} could be the {role} column; rename one",
                    quoted(&first.written),
                    quoted(&second.written)
                ),
            )),
            (first, _) => Ok(first.map(|(index, _)| index)),
        }
    }

    /// Visits every row that is not empty, a comment or the header again.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut reader = reader(self.text, self.separator);
        let (mut header, mut cells) = (StringRecord::new(), StringRecord::new());
        let malformed = |cause: csv::Error| Error::input(format!("the table is malformed: {cause}"));
        reader.read_record(&mut header).map_err(malformed)?;
        while reader.read_record(&mut cells).map_err(malformed)? {
            // The reader's position is that of the empty lines before the record.
            let (start, line) =
                cells.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let rest = self.text.get(start..).unwrap_or("");
            let skipped = rest.bytes().take_while(|&byte| byte == b'\n').count();
            let row = Row { line: self.header_line - 1 + line + skipped, cells: &cells };
            let is_comment = row.cell(0).starts_with("# ");
            if is_comment || cells == header || cells.iter().all(|cell| clean(cell).is_empty()) {
                continue;
            }
            let record = self.text.get(start..reader.position().byte() as usize).unwrap_or("");
            if record.trim().contains('\n') && record.matches('"').count() % 2 == 1 {
                return Err(Error::at_line(row.line, "a quotation mark opens here and is never closed"));
            }
            if (header.len()..cells.len()).any(|column| !row.cell(column).is_empty()) {
                let cause = format!(
                    "{} fields under a header of {}; a number or text that holds the separator needs quotes",
                    cells.len(),
                    header.len()
                );
                return Err(Error::at_line(row.line, cause));
            }
            visit(&row)?;
        }
        Ok(())
    }

    /// The decimal mark of the given columns, unless the user has `stated` it.
    pub fn decimal_mark(&self, columns: &[usize], stated: Option<DecimalMark>) -> Result<DecimalMark> {
        if let Some(mark) = stated {
            return Ok(mark);
        }
        let mut evidence = MarkEvidence::default();
        self.for_each_row(|row| {
            columns.iter().for_each(|&column| evidence.add(row.line, row.cell(column)));
            Ok(())
        })?;
        evidence.conclude(self.separator).map_err(|(line, cause)| Error::at_line(line, cause))
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}
