//! Delimited tables as spreadsheets save them: any separator, a title above, empty rows between.

use std::ops::ControlFlow;

use csv::StringRecord;
use rayon::prelude::*;

use super::decode::Limit;
use super::display::quoted;
use super::figures::joined;
use super::heading::{Heading, unit_in};
use super::names::folded;
use super::numerals::{DecimalMark, MarkEvidence, is_number};
use super::units;
use crate::error::{Error, Result};

/// The largest table file.
pub const FILE_LIMIT: Limit = Limit(256);
/// How far down the header may stand.
const HEADER_LINES: usize = 50;
/// The bytes that a header may have beyond its first line.
const LONGEST_HEADER: usize = 1 << 14;
/// The bytes of a long table that one core reads at a time.
const PIECE: usize = 1 << 18;
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// What a row of sums or means is labelled.
const TOTAL_WORDS: &[&str] = &[
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "mean",
    "average",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "razem",
    "suma",
    "celkem",
    "итого",
    "всего",
    "合計",
    "合计",
    "总计",
    "小計",
    "합계",
    "총계",
    "소계",
];
/// The lines that a warning lists.
const LISTED: usize = 8;

/// Says which rows were skipped as what, if any were.
pub fn skipped(lines: &[usize], what: &str) -> Option<String> {
    let more =
        if lines.len() > LISTED { format!(" and {} more", lines.len() - LISTED) } else { String::new() };
    match lines {
        [] => None,
        [line] => Some(format!("Line {line} was skipped as {what}.")),
        _ => Some(format!(
            "Lines {}{more} were skipped, each as {what}.",
            joined(&lines[..lines.len().min(LISTED)], ", ")
        )),
    }
}

pub fn is_total_word(cell: &str) -> bool {
    // Most cells are told apart without folding them.
    if cell.as_bytes().first().is_none_or(u8::is_ascii_digit) {
        return false;
    }
    if cell.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return TOTAL_WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell));
    }
    let starts_so = |c: char| !c.is_ascii() || "tgsmarcTGSMARC*".contains(c);
    (2..=24).contains(&cell.len())
        && cell.starts_with(starts_so)
        && TOTAL_WORDS.contains(&folded(cell).trim_matches([':', '*']))
}

fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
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

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(clean)
    }

    /// The line under a Markdown table's header.
    fn is_rule(&self) -> bool {
        self.cells().all(|cell| cell.bytes().all(|byte| b"-:".contains(&byte)))
            && self.cells().any(|cell| cell.contains("--"))
    }
}

/// Spreadsheets mark text with a leading apostrophe or as `="text"`.
fn clean(cell: &str) -> &str {
    // Most cells need nothing, and each is looked at several times.
    if [cell.bytes().next(), cell.bytes().next_back()]
        .iter()
        .all(|end| end.is_some_and(|byte| byte.is_ascii_alphanumeric()))
    {
        return cell;
    }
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
    /// The columns in which a row of data has a number, which a comment has not.
    numeric: Vec<usize>,
    unit_line: Option<usize>,
    /// The line after a closing Markdown fence, if there is more text from there on.
    left_out: Option<usize>,
}

impl<'a> Table<'a> {
    /// Finds the first line with a heading that `is_key` accepts; `wanted` describes it to the user.
    pub fn find(text: &'a str, wanted: &str, is_key: impl Fn(&Heading) -> bool) -> Result<Self> {
        let mut table = Self::find_header(text, wanted, is_key)?;
        if text[..text.len() - table.text.len()].lines().any(is_fence) {
            let inside: Vec<&str> =
                table.text.split_inclusive('\n').take_while(|line| !is_fence(line)).collect();
            let (own, rest) = table.text.split_at(inside.iter().map(|line| line.len()).sum());
            table.left_out = rest
                .lines()
                .skip(1)
                .any(|line| !line.trim().is_empty())
                .then_some(table.header_line + inside.len() + 1);
            table.text = own;
        }
        Ok(table)
    }

    /// Learns what a row of data looks like, and takes in a row of units under the header. Such a row
    /// has no number, and nothing under the `labels` but perhaps a legend.
    pub fn expect(&mut self, numeric: Vec<usize>, labels: &[usize]) -> Result<()> {
        self.numeric = numeric;
        let mut first = None;
        self.visit_rows(|row| {
            first = Some((row.line, row.cells().map(str::to_owned).collect::<Vec<_>>()));
            Ok(ControlFlow::Break(()))
        })?;
        let Some((line, cells)) = first else { return Ok(()) };
        let units: Vec<Option<String>> = cells.iter().map(|cell| unit_in(cell)).collect();
        let is_blank = |column: usize| {
            cells.get(column).is_none_or(|cell| matches!(cell.as_str(), "" | "-" | "–" | "—"))
        };
        let is_unit_row = !cells.iter().any(|cell| is_number(cell))
            && (units.iter().any(Option::is_some) || (0..cells.len()).all(is_blank))
            && self.numeric.iter().all(|&column| is_blank(column) || units[column].is_some())
            && labels.iter().all(|&column| is_blank(column) || cells[column].contains(['/', '(', '[']));
        if !is_unit_row {
            return Ok(());
        }
        self.unit_line = Some(line);
        for (heading, unit) in
            self.headings.iter_mut().zip(units).filter_map(|(heading, unit)| Some((heading, unit?)))
        {
            let size = |unit: &str| units::hours_in(unit).or(units::hours_per(unit));
            if let Some(stated) =
                heading.unit.as_deref().filter(|stated| *stated != unit && size(stated) != size(&unit))
            {
                let cause = format!(
                    "{} is in {} by its heading, but in {} here",
                    quoted(&heading.written),
                    quoted(stated),
                    quoted(&unit)
                );
                return Err(Error::at_line(line, cause));
            }
            heading.unit = Some(unit);
        }
        Ok(())
    }

    fn is_comment(&self, row: &Row) -> bool {
        row.cell(0).starts_with("# ")
            && (self.numeric.contains(&0) || !self.numeric.iter().any(|&column| is_number(row.cell(column))))
    }

    fn find_header(text: &'a str, wanted: &str, is_key: impl Fn(&Heading) -> bool) -> Result<Self> {
        let mut offset = 0;
        let mut lone_column = None;
        for (index, line) in text.split_inclusive('\n').take(HEADER_LINES).enumerate() {
            let split = |separator: u8| {
                // A heading in quotation marks may go on in the next lines.
                let mut lines = reader(
                    &text[offset..text.floor_char_boundary(offset + line.len() + LONGEST_HEADER)],
                    separator,
                );
                let mut record = lines.records().next()?.ok()?;
                let whole = text.get(offset..offset + lines.position().byte() as usize)?;
                if whole.matches('"').count() % 2 == 1
                    || record.iter().any(|cell| cell.matches('\n').count() > 4)
                {
                    record = reader(line, separator).into_records().next()?.ok()?;
                }
                let headings: Vec<Heading> = record.iter().map(|cell| Heading::new(clean(cell))).collect();
                let table = Self {
                    text: &text[offset..],
                    separator,
                    header_line: index + 1,
                    headings,
                    numeric: Vec::new(),
                    unit_line: None,
                    left_out: None,
                };
                table.headings.iter().any(&is_key).then_some(table)
            };
            let is_text = !line.trim().is_empty() && !is_fence(line);
            let best = SEPARATORS
                .into_iter()
                .filter(|_| is_text)
                .filter_map(split)
                .max_by_key(|table| table.headings.len());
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

    /// Visits every row of data. Gives a warning for whatever else might have been taken for one.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<String>> {
        let comments = self.visit_rows(|row| visit(row).map(ControlFlow::Continue))?;
        let rest = self.left_out.map(|line| {
            format!("The text from line {line} on lies outside the Markdown fence, and was skipped.")
        });
        Ok(skipped(&comments, "a comment").into_iter().chain(rest).collect())
    }

    /// What `read` makes of every row, on all cores. None for a table that is short or has quotation
    /// marks, and wherever [`Self::for_each_row`] or `read` has something to object to.
    pub fn read_plain<I>(&self, read: impl Fn(&Row) -> Option<I> + Sync) -> Option<Vec<I::Item>>
    where
        I: IntoIterator<Item: Send>,
    {
        if self.text.len() < 2 * PIECE
            || self.unit_line.or(self.left_out).is_some()
            || self.text.contains('"')
        {
            return None;
        }
        let ((header, mut rest), mut pieces) = (self.text.split_once('\n')?, Vec::new());
        while !rest.is_empty() {
            let end = rest
                .bytes()
                .skip(PIECE)
                .position(|byte| byte == b'\n')
                .map_or(rest.len(), |at| PIECE + at + 1);
            pieces.push(&rest[..end]);
            rest = &rest[end..];
        }
        let of_piece = |piece: &str| {
            let (text, mut found) = (format!("{header}\n{piece}"), Vec::new());
            let table = Table { text: &text, headings: Vec::new(), numeric: self.numeric.clone(), ..*self };
            let warnings =
                table.for_each_row(|row| read(row).map(|own| found.extend(own)).ok_or(Error::Cancelled));
            warnings.ok()?.is_empty().then_some(found)
        };
        let found: Vec<Vec<I::Item>> = pieces.into_par_iter().map(of_piece).collect::<Option<_>>()?;
        let mut all = Vec::with_capacity(found.iter().map(Vec::len).sum());
        found.into_iter().for_each(|own| all.extend(own));
        Some(all)
    }

    /// The cells of the first rows.
    pub fn first_rows(&self, count: usize) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        // A malformed row is reported when all are read.
        _ = self.visit_rows(|row| {
            rows.push((0..self.headings.len()).map(|column| row.cell(column).to_owned()).collect());
            Ok(if rows.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        rows
    }

    /// Whether no cell can hold a comma, so that none has one for its decimal mark.
    pub fn has_only_points(&self) -> bool {
        self.separator == b',' && self.text.is_ascii() && !self.text.contains('"')
    }

    /// Whether commas, semicolons or bars part its columns, so that blanks do not.
    pub fn is_delimited(&self) -> bool {
        self.headings.len() > 1 && self.separator != b'\t'
    }

    /// Gives the lines of the comments.
    fn visit_rows(&self, mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>) -> Result<Vec<usize>> {
        let mut comments = Vec::new();
        let mut reader = reader(self.text, self.separator);
        let (mut header, mut cells) = (StringRecord::new(), StringRecord::new());
        let malformed = |cause: csv::Error| Error::input(format!("the table is malformed: {cause}"));
        reader.read_record(&mut header).map_err(malformed)?;
        while reader.read_record(&mut cells).map_err(malformed)? {
            // The reader's position is that of the empty lines before the record.
            let (start, line) =
                cells.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let rest = self.text.get(start..).unwrap_or("");
            let empty = rest.bytes().take_while(|&byte| byte == b'\n').count();
            let row = Row { line: self.header_line + line + empty - 1, cells: &cells };
            if cells == header
                || row.cells().all(str::is_empty)
                || row.is_rule()
                || Some(row.line) == self.unit_line
            {
                continue;
            }
            if self.is_comment(&row) {
                comments.push(row.line);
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
            if visit(&row)?.is_break() {
                break;
            }
        }
        Ok(comments)
    }

    /// The decimal mark of the given columns, unless the user has `stated` it.
    pub fn decimal_mark(&self, columns: &[usize], stated: Option<DecimalMark>) -> Result<DecimalMark> {
        self.decimal_mark_and(columns, stated, |_| {})
    }

    /// The same, with a look at each row on the way.
    pub fn decimal_mark_and(
        &self,
        columns: &[usize],
        stated: Option<DecimalMark>,
        mut look: impl FnMut(&Row),
    ) -> Result<DecimalMark> {
        let mut evidence = MarkEvidence::default();
        self.for_each_row(|row| {
            columns.iter().for_each(|&column| evidence.add(row.line, row.cell(column)));
            look(row);
            Ok(())
        })?;
        stated
            .map_or_else(|| evidence.conclude(self.separator), Ok)
            .map_err(|(line, cause)| Error::at_line(line, cause))
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}
