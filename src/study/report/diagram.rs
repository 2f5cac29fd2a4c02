//! Boxes and wires on a grid of characters, for a canvas and for SVG alike.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use super::picture::{Canvas, Ink};

/// A column and a row.
pub type Cell = (usize, usize);

#[derive(Debug, Clone, PartialEq)]
pub struct Label {
    pub at: Cell,
    pub text: String,
    pub ink: Ink,
    /// A box takes two more columns on each side.
    pub is_boxed: bool,
}

impl Label {
    pub fn width(&self) -> usize {
        self.text.width() + 4 * usize::from(self.is_boxed)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Diagram {
    pub title: &'static str,
    /// Level or upright, from the top left. Two join only where one of them ends.
    pub wires: Vec<[Cell; 2]>,
    pub labels: Vec<Label>,
    /// Whether the rows above and below each box are free for its frame.
    pub is_framed: bool,
}

impl Diagram {
    pub fn size(&self) -> Cell {
        let ends = self
            .wires
            .iter()
            .map(|[_, (x, y)]| (x + 1, y + 1))
            .chain(self.labels.iter().map(|label| (label.at.0 + label.width(), label.at.1 + 1)));
        ends.fold((0, 0), |size, end| (size.0.max(end.0), size.1.max(end.1)))
    }

    /// `shift` is added to every place. The canvas's last `spare` rows are left free.
    pub fn draw(&self, canvas: &mut Canvas, shift: (isize, isize), spare: usize) {
        const END: usize = 16;
        let width = canvas.width;
        let height = canvas.height.saturating_sub(spare);
        let place = |(x, y): Cell| {
            x.checked_add_signed(shift.0)
                .zip(y.checked_add_signed(shift.1))
                .filter(|&(x, y)| x < width && y < height)
        };
        // For each cell, bits for a wire to the left, right, top and bottom.
        let mut arms: HashMap<Cell, usize> = HashMap::new();
        for &[from, to] in &self.wires {
            let (back, on) = if from.1 == to.1 { (1, 2) } else { (4, 8) };
            for cell in (from.0..=to.0).flat_map(|x| (from.1..=to.1).map(move |y| (x, y))) {
                let own = if cell == from { END } else { back } | if cell == to { END } else { on };
                place(cell).into_iter().for_each(|cell| *arms.entry(cell).or_default() |= own);
            }
        }
        for ((x, y), arms) in arms {
            canvas.put(
                x,
                y,
                if arms == 15 {
                    '─'
                } else {
                    ['─', '─', '─', '─', '│', '┘', '└', '┴', '│', '┐', '┌', '┬', '│', '┤', '├', '┼']
                        [arms % END]
                },
                Ink::Faint,
            );
        }
        let mut write = |(mut x, y): Cell, down: isize, text: &str, ink: Ink| {
            for c in text.chars() {
                let row = y.checked_add_signed(shift.1 + down).filter(|row| *row < height);
                x.checked_add_signed(shift.0)
                    .zip(row)
                    .into_iter()
                    .for_each(|(x, y)| canvas.put(x, y, c, ink));
                x += unicode_width::UnicodeWidthChar::width(c).unwrap_or(0);
            }
        };
        for Label { at, text, ink, is_boxed } in &self.labels {
            write(*at, 0, &if *is_boxed { format!("┤ {text} ├") } else { text.clone() }, *ink);
            if *is_boxed && self.is_framed {
                let edge = "─".repeat(text.width() + 2);
                write(*at, -1, &format!("┌{edge}┐"), *ink);
                write(*at, 1, &format!("└{edge}┘"), *ink);
            }
        }
    }
}
