//! Finding a table's header from the rows beneath it.

use super::cell::{is_error, is_placeholder};
use super::lines::{Line, first_lines};
use crate::error::{Error, Result};
use crate::text::display::quoted;
use crate::text::heading::{Heading, unit_in};

use crate::text::numerals::is_number;
use crate::text::unit_phrase::UnitPhrase;

/// How far down the header may stand.
pub const HEADER_LINES: usize = 50;
/// The rows that judge a header.
const WITNESSES: usize = 30;
/// A later one wins where they serve equally.
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// What a reader expects under a heading.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Known {
    No,
    Label,
    /// Numbers or dates.
    Value,
}

pub type Knows<'a> = &'a dyn Fn(&Heading) -> Known;

#[derive(Debug, Clone)]
pub struct Header {
    pub separator: u8,
    /// The line of the headings; without any, that of the first row.
    pub line: usize,
    /// The header's own lines; none where the table has no header.
    pub lines: Vec<Line>,
    pub headings: Vec<Heading>,
    /// The lines above.
    pub title: Vec<Line>,
    /// Where the rows begin, in bytes.
    pub body: usize,
}

/// What the rows below some line hold.
struct Beneath<'a> {
    rows: Vec<&'a Line>,
    width: usize,
}

impl<'a> Beneath<'a> {
    fn new(lines: &'a [Line]) -> Self {
        let rows: Vec<&Line> = lines.iter().filter(|line| line.has_values()).take(WITNESSES).collect();
        Self { width: rows.iter().map(|row| row.cells.len()).max().unwrap_or(0), rows }
    }

    fn filled(&self, column: usize) -> usize {
        self.rows
            .iter()
            .filter(|row| !is_placeholder(row.cell(column)) && !is_error(row.cell(column)))
            .count()
    }

    fn is_filled(&self, column: usize) -> bool {
        2 * self.filled(column) > self.rows.len()
    }

    fn has_values(&self, column: usize) -> bool {
        let values = self.rows.iter().filter(|row| row.has_value_in(column)).count();
        values > 0 && 2 * values >= self.filled(column)
    }

    /// Whether a line is one more of these rows, if perhaps a faulty one.
    fn takes_in(&self, line: &Line) -> bool {
        (0..self.width).filter(|&column| !line.cell(column).is_empty()).any(|column| {
            let cell = line.cell(column);
            if self.has_values(column) {
                line.has_value_in(column) || is_error(cell) || (is_placeholder(cell) && cell.len() > 1)
            } else {
                self.rows.iter().any(|row| row.cell(column) == cell)
            }
        })
    }

    /// Whether a line gives the columns' units, and perhaps a legend such as F/S.
    fn has_units_in(&self, line: &Line) -> bool {
        let is_blank = |column: usize| matches!(line.cell(column), "" | "-" | "–" | "—");
        let is_unit = |column: usize| unit_in(line.cell(column)).is_some();
        let is_multiple = |column: usize| {
            ["100", "10^", "1/", "1e"].iter().any(|start| line.cell(column).starts_with(start))
                && self.rows.iter().all(|row| is_number(row.cell(column)))
        };
        let columns = 0..line.cells.len();
        let fits = |column: usize| {
            is_blank(column)
                || is_unit(column)
                || (!self.has_values(column) && line.cell(column).contains(['/', '(', '[', '=']))
        };
        columns.clone().all(fits)
            && (columns.clone().all(is_blank)
                || columns.clone().any(|column| is_unit(column) && self.has_values(column)))
            && !columns.clone().any(|column| line.has_value_in(column) && !is_multiple(column))
    }

    /// How many known headings have values beneath them.
    fn bears_out(&self, headings: &[Heading], knows: Knows) -> usize {
        let is_borne_out = |(column, heading): &(usize, &Heading)| {
            self.has_values(*column) && knows(heading) == Known::Value
        };
        headings.iter().enumerate().filter(is_borne_out).count()
    }

    fn score(&self, headings: &[Heading], knows: Knows) -> isize {
        let labels = headings.iter().filter(|heading| knows(heading) == Known::Label).count();
        let is_unheaded = |column: usize| headings.get(column).is_none_or(Heading::is_empty);
        let unheaded =
            (0..self.width).filter(|&column| self.is_filled(column) && is_unheaded(column)).count();
        (2 * self.bears_out(headings, knows) + labels) as isize - 2 * unheaded as isize
    }
}

struct Candidate {
    /// Its lines, as places among the lines that hold something.
    places: std::ops::Range<usize>,
    headings: Vec<Heading>,
    score: isize,
    is_borne_out: bool,
}

fn headings_of(line: &Line) -> Vec<Heading> {
    line.cells.iter().map(|cell| Heading::new(cell)).collect()
}

/// The headings that two lines make together.
fn stacked(upper: &Line, lower: &Line, knows: Knows) -> Vec<Heading> {
    let heading = |column: usize| {
        let above = upper.cell(column);
        let below = lower.cell(column);
        let joined = Heading::new(&format!("{above} {below}"));
        [joined.clone(), Heading::new(below), Heading::new(&format!("{above} ({below})"))]
            .into_iter()
            .find(|heading| knows(heading) != Known::No)
            .unwrap_or(joined)
    };
    (0..upper.cells.len().max(lower.cells.len())).map(heading).collect()
}

fn candidates(lines: &[Line], knows: Knows) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (place, line) in lines.iter().enumerate().take_while(|(_, line)| line.number <= HEADER_LINES) {
        let has_units =
            lines.get(place + 1).is_some_and(|next| Beneath::new(&lines[place + 2..]).has_units_in(next));
        let end = place + 1 + usize::from(has_units);
        let beneath = Beneath::new(&lines[end..]);
        let headings = headings_of(line);
        let is_borne_out = beneath.bears_out(&headings, knows) > 0;
        if beneath.rows.is_empty() || (!is_borne_out && (line.has_values() || beneath.takes_in(line))) {
            continue;
        }
        let values = line.values.iter().filter(|is_value| **is_value).count() as isize;
        let score = beneath.score(&headings, knows) - values;
        let upper = place.checked_sub(1).map(|above| &lines[above]);
        let together = upper
            .filter(|upper| {
                upper.end == line.start && !upper.has_values() && !line.has_values() && upper.filled() > 1
            })
            .map(|upper| stacked(upper, line, knows))
            .filter(|together| beneath.score(together, knows) > score);
        found.push(match together {
            Some(headings) => Candidate {
                places: place - 1..end,
                score: beneath.score(&headings, knows),
                is_borne_out: beneath.bears_out(&headings, knows) > 0,
                headings,
            },
            None => Candidate { places: place..end, headings, score, is_borne_out },
        });
    }
    found
}

/// The best candidate under one separator.
struct Choice {
    separator: u8,
    lines: Vec<Line>,
    best: Candidate,
    /// The line of an earlier header that has rows of its own.
    earlier: Option<usize>,
}

impl Choice {
    fn new(text: &str, separator: u8, knows: Knows) -> Option<Self> {
        let lines = first_lines(text, separator, HEADER_LINES + 2 * WITNESSES);
        let rows_between = |first: &Candidate, second: &Candidate| {
            let between = lines.get(first.places.end..second.places.start).unwrap_or_default();
            between.iter().filter(|line| line.has_values()).count()
        };
        let mut earlier = None;
        let best = candidates(&lines, knows).into_iter().reduce(|best, next| {
            let is_nearer = next.places.start >= best.places.end && rows_between(&best, &next) == 0;
            if next.score < best.score || (next.score == best.score && !is_nearer) {
                return best;
            }
            if best.is_borne_out && best.score > 0 && rows_between(&best, &next) > 1 {
                earlier = Some(lines[best.places.start].number);
            }
            next
        })?;
        Some(Self { separator, lines, best, earlier })
    }

    fn into_header(self) -> Result<Header> {
        let Self { separator, lines, best: Candidate { places, mut headings, is_borne_out, .. }, earlier } =
            self;
        let own = &lines[places.clone()];
        let line = own.first().map_or(1, |line| line.number);
        if let Some(earlier) = earlier {
            return Err(Error::at_line(
                line,
                format!(
                    "a second table starts here, below that of line {earlier}; keep one table in the file"
                ),
            ));
        }
        let beneath = Beneath::new(&lines[places.end..]);
        if let [_, .., last] = own
            && beneath.has_units_in(last)
        {
            take_units(&mut headings, last)?;
        }
        // A lone unknown word above several columns is a title.
        let is_title = !is_borne_out
            && own.iter().map(Line::filled).sum::<usize>() == 1
            && (0..beneath.width).filter(|&column| beneath.is_filled(column)).count() > 1;
        if is_title {
            return Ok(without_headings(separator, &lines, places.end));
        }
        // Only the lower line of two is sure to be used in full.
        let title = lines[..places.start
            + usize::from(own.len() > 1 && !own.iter().any(|line| beneath.has_units_in(line)))]
            .to_vec();
        Ok(Header {
            separator,
            line,
            body: own.last().map_or(0, |line| line.end),
            lines: own.to_vec(),
            headings,
            title,
        })
    }
}

fn take_units(headings: &mut [Heading], line: &Line) -> Result<()> {
    for (heading, cell) in headings.iter_mut().zip(&line.cells) {
        let Some(unit) = unit_in(cell).or(cell.contains('=').then(|| cell.to_lowercase())) else { continue };
        let both = |stated: &str| UnitPhrase::read(stated)?.and(&UnitPhrase::read(&unit)?);
        let is_same = |stated: &str| stated == unit || both(stated).is_some();
        if let Some(stated) = heading.unit.as_deref().filter(|stated| !is_same(stated)) {
            return Err(Error::at_line(
                line.number,
                format!(
                    "{} is in {} by its heading, but in {} here",
                    quoted(&heading.written),
                    quoted(stated),
                    quoted(&unit)
                ),
            ));
        }
        heading.unit = Some(heading.unit.as_deref().and_then(both).map_or(unit, |both| both.to_string()));
    }
    Ok(())
}

fn without_headings(separator: u8, lines: &[Line], first: usize) -> Header {
    let row = lines.get(first);
    Header {
        separator,
        line: row.map_or(1, |row| row.number),
        lines: Vec::new(),
        headings: vec![Heading::default(); row.map_or(1, |row| row.cells.len())],
        title: lines[..first].to_vec(),
        body: row.map_or(0, |row| row.start),
    }
}

impl Header {
    /// The line that the rows beneath bear out best.
    pub fn above_values(text: &str, knows: Knows) -> Option<Result<Self>> {
        SEPARATORS
            .into_iter()
            .filter_map(|separator| Choice::new(text, separator, knows))
            .max_by_key(|choice| (choice.best.score, choice.best.headings.len()))
            .map(Choice::into_header)
    }

    /// A known header with no values beneath, so that its rows can be blamed.
    pub fn by_words(text: &str, knows: Knows) -> Option<Self> {
        let under = |separator: u8| {
            let lines = first_lines(text, separator, HEADER_LINES);
            let is_header =
                |line: &Line| headings_of(line).iter().any(|heading| knows(heading) == Known::Value);
            let place = lines.iter().position(is_header)?;
            let own = &lines[place];
            Some(Self {
                separator,
                line: own.number,
                lines: vec![own.clone()],
                headings: headings_of(own),
                title: lines[..place].to_vec(),
                body: own.end,
            })
        };
        SEPARATORS.into_iter().filter_map(under).max_by_key(|header| header.headings.len())
    }

    /// A table that starts with its first row. 110,1 is two cells, unless the user has named the decimal mark.
    pub fn absent(text: &str, is_mark_stated: bool) -> Option<Self> {
        let under = |separator: u8| {
            let lines = first_lines(text, separator, HEADER_LINES);
            lines.first().is_some_and(Line::has_values).then(|| without_headings(separator, &lines, 0))
        };
        let rank = |header: &Self| match header.separator {
            b',' => usize::from(!is_mark_stated) * 2,
            _ if header.headings.len() > 1 => 2 + header.headings.len(),
            _ => 1,
        };
        SEPARATORS.into_iter().filter_map(under).max_by_key(rank)
    }

    /// Whether commas, semicolons or bars part its columns, so that blanks do not.
    pub fn is_delimited(&self) -> bool {
        self.headings.len() > 1 && self.separator != b'\t'
    }
}
