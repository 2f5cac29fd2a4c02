//! Text and borders in the theme's roles. Whatever does not fit its area is cut.

use ratatui::buffer::CellDiffOption;
use std::collections::BTreeMap;
use std::num::NonZeroU16;
use unicode_width::UnicodeWidthChar;
use unicode_width::UnicodeWidthStr;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::geometry::cells;
use crate::store::theme::Role;
use crate::study::report::picture::EIGHTHS;
use crate::text::{clip, printable, wrap};
use crate::tui::appearance::Appearance;
use crate::tui::state::line::Line;
use crate::tui::state::viewer::Scroll;

/// One line, in pieces that each have a role.
#[derive(Debug, Clone, Default)]
pub struct Text(Vec<(String, Role)>);

impl Text {
    pub fn new(text: impl Into<String>, role: Role) -> Self {
        Self::default().and(text, role)
    }

    pub fn and(mut self, text: impl Into<String>, role: Role) -> Self {
        self.0.push((text.into(), role));
        self
    }

    pub fn then(mut self, rest: Self) -> Self {
        self.0.extend(rest.0);
        self
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|(text, _)| text.width()).sum()
    }

    pub fn wrapped(text: &str, role: Role, width: u16) -> Vec<Self> {
        wrap(&printable(text), width.into())
            .into_iter()
            .filter(|line| !line.is_empty())
            .map(|line| Self::new(line, role))
            .collect()
    }

    /// Fills lines with items, two spaces apart.
    pub fn flow(items: impl IntoIterator<Item = Self>, width: u16) -> Vec<Self> {
        let mut lines: Vec<Self> = Vec::new();
        for item in items.into_iter().filter(|item| item.width() > 0) {
            let line = lines.pop_if(|line| line.width() + 2 + item.width() <= width.into());
            lines.push(line.map_or(Self::default(), |line| line.and("  ", Role::Text)).then(item));
        }
        lines
    }

    /// A bar with its percentage, in so many columns.
    pub fn progress(share: f64, columns: usize) -> Self {
        let width = columns.saturating_sub(" 100%".len());
        let filled = ((share * width as f64).round() as usize).min(width);
        Self::new("█".repeat(filled), Role::Curve)
            .and("░".repeat(width - filled), Role::Faint)
            .and(format!(" {:>3.0}%", 100.0 * share), Role::Text)
    }

    /// The values as bars from the lowest to the highest, one for each column. None fills its row, so rows stay apart.
    pub fn sparkline(values: &[f64], width: usize) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let low = finite().fold(f64::INFINITY, f64::min);
        let high = finite().fold(f64::NEG_INFINITY, f64::max);
        let bar = |column: usize| {
            let value =
                values.get(column * values.len().saturating_sub(1) / width.saturating_sub(1).max(1))?;
            Some(EIGHTHS[((6.0 * (value - low) / (high - low)).round() as usize).min(6)])
        };
        Self::new((0..width).map(|column| bar(column).unwrap_or(' ')).collect::<String>(), Role::Curve)
    }
}

pub struct Painter<'a> {
    pub frame: Frame,
    appearance: &'a Appearance,
    /// Fitting a colour to 256 is a search, too dear to repeat for every piece of text.
    styles: BTreeMap<Role, Style>,
}

impl<'a> Painter<'a> {
    pub fn new(area: Rect, appearance: &'a Appearance) -> Self {
        let mut painter = Self {
            frame: Frame { cells: Buffer::empty(area), cursor: None },
            appearance,
            styles: BTreeMap::new(),
        };
        painter.clear(area);
        painter
    }

    fn style(&mut self, role: Role) -> Style {
        *self.styles.entry(role).or_insert_with(|| self.appearance.style(role))
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, &mut self.frame.cells);
        self.restyle(area, Role::Text);
    }

    pub fn restyle(&mut self, area: Rect, role: Role) {
        let style = self.style(role);
        self.frame.cells.set_style(area, style);
    }

    /// Writes at a column and row of the area.
    pub fn put(&mut self, area: Rect, (column, row): (usize, usize), text: &Text) {
        let mut x = area.x.saturating_add(cells(column));
        let y = area.y.saturating_add(cells(row));
        for (piece, role) in text.0.iter().filter(|_| y < area.bottom()) {
            let room = usize::from(area.right().saturating_sub(x));
            if room > 0 {
                let piece = printable(piece);
                let piece = if piece.trim_end().width() > room { clip(&piece, room) } else { piece };
                let style = self.style(*role);
                x = self.write((x, y), area.right(), &piece, style);
            }
        }
    }

    /// Gives the column after the text. ratatui counts a voicing mark of half-width katakana twice, so
    /// each gets a cell of a stated width.
    fn write(&mut self, (mut x, y): (u16, u16), end: u16, text: &str, style: Style) -> u16 {
        const VOICING_MARKS: [char; 2] = ['\u{ff9e}', '\u{ff9f}'];
        for part in text.split_inclusive(VOICING_MARKS) {
            let (letters, mark) = part.split_at(part.trim_end_matches(VOICING_MARKS).len());
            x = self.frame.cells.set_stringn(x, y, letters, end.saturating_sub(x).into(), style).0;
            if let Some(cell) = self.frame.cells.cell_mut((x, y)).filter(|_| !mark.is_empty() && x < end) {
                cell.set_symbol(mark)
                    .set_style(style)
                    .set_diff_option(CellDiffOption::ForcedWidth(NonZeroU16::MIN));
                x += 1;
            }
        }
        x
    }

    pub fn lines(&mut self, area: Rect, lines: &[Text]) {
        lines
            .iter()
            .take(area.height.into())
            .enumerate()
            .for_each(|(row, text)| self.put(area, (0, row), text));
    }

    /// Lines inside a border, which shows where there are more of them.
    pub fn scrolled(&mut self, area: Rect, lines: &[Text], scroll: &Scroll, home: usize) {
        let first = scroll.first(home, lines.len().saturating_sub(area.height.into()));
        self.lines(area, &lines[first..]);
        self.more(area, first, lines.len());
    }

    /// Arrows on the right of the rows, where there are more above or below.
    pub fn more(&mut self, rows: Rect, first: usize, total: usize) {
        let border = (rows.right()..self.frame.cells.area.right()).find(|&x| {
            self.frame.cells.cell((x, rows.y)).is_some_and(|cell| matches!(cell.symbol(), "│" | "┃"))
        });
        let Some(edge) = border.map(|x| Rect { x, width: 1, ..rows }) else { return };
        let height = usize::from(rows.height);
        for (arrow, row, is_shown) in
            [("↑", 0, first > 0), ("↓", height.saturating_sub(1), first + height < total)]
        {
            if is_shown {
                self.put(edge, (0, row), &Text::new(arrow, Role::Text));
            }
        }
    }

    /// Clears the area, draws a border with a title, and returns the inside.
    pub fn pane(&mut self, area: Rect, title: &str, role: Role, focused: bool) -> Rect {
        self.clear(area);
        let border = self.style(if focused { Role::Accent } else { Role::Border });
        Block::bordered()
            .border_type(if focused { BorderType::Thick } else { BorderType::Rounded })
            .border_style(border)
            .render(area, &mut self.frame.cells);
        let top = Rect { height: area.height.min(1), ..area.inner(Margin::new(1, 0)) };
        if !title.is_empty() {
            let title = format!(" {} ", clip(title, top.width.saturating_sub(1).into()));
            self.put(top, (0, 0), &Text::new(&title, role));
            let written = Rect { width: top.width.min(cells(title.width())), ..top };
            self.frame.cells.set_style(
                written,
                Style::new().add_modifier(if focused || role == Role::Good {
                    Modifier::BOLD
                } else {
                    Modifier::empty()
                }),
            );
        }
        area.inner(Margin::new(1, 1))
    }

    /// Text at the right of a pane's upper border, if the title leaves room for it.
    pub fn header(&mut self, pane: Rect, title: &str, text: Text) {
        let top = Rect { height: pane.height.min(1), ..pane.inner(Margin::new(2, 0)) };
        if let Some(column) =
            usize::from(top.width).checked_sub(text.width() + 2).filter(|column| *column > title.width())
        {
            self.put(top, (column, 0), &Text::new(" ", Role::Text).then(text).and(" ", Role::Text));
        }
    }

    /// Words at the right of a pane's lower border.
    pub fn footer(&mut self, pane: Rect, text: &str) {
        let bottom = Rect {
            y: pane.bottom().saturating_sub(1),
            height: pane.height.min(1),
            ..pane.inner(Margin::new(2, 0))
        };
        self.put(
            bottom,
            (usize::from(bottom.width).saturating_sub(text.width() + 2), 0),
            &Text::new(format!(" {text} "), Role::Faint),
        );
    }

    /// Text being typed, on the area's first row, scrolled to show the cursor.
    pub fn typing(&mut self, area: Rect, line: &Line) {
        let area = Rect { height: area.height.min(1), ..area };
        let skipped = line.input.visual_scroll(area.width.saturating_sub(1).into());
        let mut passed = 0;
        let is_skipped = |c: &char| {
            passed += c.width().unwrap_or(0);
            passed <= skipped
        };
        let shown: String = line.text().chars().skip_while(is_skipped).collect();
        self.clear(area);
        self.put(
            area,
            (0, 0),
            &Text::new(shown, if line.is_selected { Role::Selection } else { Role::Accent }),
        );
        let column = cells(line.input.visual_cursor().saturating_sub(skipped));
        self.frame.cursor =
            Some(Position::new(area.x.saturating_add(column), area.y)).filter(|at| area.contains(*at));
    }
}

/// The area less a column on each side.
pub fn padded(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// The area without its first rows.
pub fn below(area: Rect, rows: usize) -> Rect {
    let rows = cells(rows).min(area.height);
    Rect { y: area.y + rows, height: area.height - rows, ..area }
}

#[derive(Debug, PartialEq)]
pub struct Frame {
    pub cells: Buffer,
    /// Shown only where text is being typed.
    pub cursor: Option<Position>,
}
