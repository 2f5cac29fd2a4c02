//! Tables whose columns are lined up with spaces or runs of tabs, rewritten with one tab between cells.

use std::ops::Range;

use super::heading::Heading;

/// The lines that are searched for a header, and the rows that judge one.
const LINES: usize = 50;

/// The stretches of a line between gaps of at least `gap` blanks, or a tab. A unit in brackets stays with its name.
fn spans(line: &str, gap: usize) -> Vec<Range<usize>> {
    let mut spans = Vec::<Range<usize>>::new();
    let mut blanks = gap;
    let mut is_quoted = false;
    for (at, c) in line.char_indices() {
        if matches!(c, ' ' | '\t' | '\u{a0}') && !is_quoted {
            blanks += if c == '\t' { gap + 1 } else { 1 };
            continue;
        }
        match spans.last_mut() {
            Some(last) if blanks < gap || (blanks == 1 && matches!(c, '(' | '[')) => {
                last.end = at + c.len_utf8()
            }
            _ => spans.push(at..at + c.len_utf8()),
        }
        (blanks, is_quoted) = (0, is_quoted ^ (c == '"'));
    }
    spans
}

/// A row with empty cells is read by where its cells stand under the headings.
fn cells(line: &str, header: &str, headings: &[Range<usize>]) -> Vec<String> {
    let texts = |spans: Vec<Range<usize>>| spans.into_iter().map(|span| line[span].to_owned()).collect();
    let wide = spans(line, 2);
    let narrow = spans(line, 1);
    if wide.len() == headings.len() {
        return texts(wide);
    }
    let is_lined_up = header.contains("  ") || line.contains("  ");
    if !is_lined_up || (narrow.len() == headings.len() && !line.contains("    ")) {
        return texts(narrow);
    }
    let columns = |text: &str, span: &Range<usize>| {
        [span.start, span.end].map(|at| text[..at].chars().count() as isize)
    };
    let mut cells = vec![String::new(); headings.len()];
    for span in narrow {
        let [start, end] = columns(line, &span);
        let apart = |place: &usize| {
            let [from, to] = columns(header, &headings[*place]);
            start.max(from) - end.min(to)
        };
        if let Some(cell) = (0..headings.len()).min_by_key(apart).map(|place| &mut cells[place]) {
            *cell = format!("{cell} {}", &line[span]);
        }
    }
    cells
}

/// None where the text is no such table. Every line keeps its number.
pub fn with_tabs(text: &str, is_key: impl Fn(&Heading) -> bool) -> Option<String> {
    let is_row = |line: &&str| !line.trim().is_empty() && !line.starts_with("# ");
    let (place, header, headings) = text.lines().take(LINES).enumerate().find_map(|(place, line)| {
        let rows = || text.lines().skip(place + 1).filter(is_row);
        let is_borne_out = |headings: &Vec<Range<usize>>| {
            let fits = |row: &&str| [1, 2].iter().any(|&gap| spans(row, gap).len() == headings.len());
            match line.contains('\t') {
                // An empty cell between two tabs means something, unless no row has a cell missing.
                true => rows().all(|row| {
                    row.split('\t').filter(|cell| !cell.trim().is_empty()).count() == headings.len()
                }),
                false => rows().take(LINES).filter(fits).count() * 4 >= rows().take(LINES).count().max(1),
            }
        };
        let is_header = |headings: &Vec<Range<usize>>| {
            headings.len() > 1 && headings.iter().any(|span| is_key(&Heading::new(&line[span.clone()])))
        };
        let is_plain = !line.contains([',', ';', '|'])
            && (line.contains('\t') || !is_key(&Heading::new(line)) || line.trim().contains("  "));
        [2, 1]
            .into_iter()
            .filter(|_| is_plain)
            .map(|gap| spans(line, gap))
            .find(|headings| is_header(headings) && is_borne_out(headings))
            .map(|headings| (place, line, headings))
    })?;
    let line = |(number, line): (usize, &str)| match number {
        _ if number < place || !is_row(&line) => format!("{line}\n"),
        _ if number == place => {
            headings.iter().map(|span| &line[span.clone()]).collect::<Vec<_>>().join("\t") + "\n"
        }
        _ if header.contains('\t') => {
            line.split('\t').filter(|cell| !cell.trim().is_empty()).collect::<Vec<_>>().join("\t") + "\n"
        }
        _ => cells(line, header, &headings).join("\t") + "\n",
    };
    Some(text.lines().enumerate().map(line).collect())
}
