//! A study's own picture, drawn on a grid of characters that knows no terminal.

use super::chart::Chart;
use super::graphic::Bars;
use crate::search::Candidate;
use crate::study::document::Setting;
use std::ops::Range;
use std::sync::Arc;
use unicode_width::UnicodeWidthChar;
use unicode_width::UnicodeWidthStr;

/// Frames of an animation in one second.
pub const FRAMES_PER_SECOND: usize = 10;
/// From little to much, so that shade carries a meaning without colour.
pub const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];
pub const EIGHTHS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The shade for a share from 0 to 1.
pub fn shade(share: f64) -> char {
    SHADES[((share * SHADES.len() as f64) as usize).min(SHADES.len() - 1)]
}

/// What a character means; the theme picks its colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Faint,
    /// What is neither good nor bad, but stands out.
    Curve,
    Good,
    Warning,
    Bad,
}

#[derive(Debug)]
pub struct Canvas {
    pub width: usize,
    pub height: usize,
    /// Row by row. A wide character is followed by an empty cell.
    pub cells: Vec<Option<(char, Ink)>>,
    /// The columns and rows of signs that stand on their ink.
    pub reversed: Vec<(usize, usize)>,
    pub title: String,
    /// The column and row to highlight.
    pub cursor: Option<(usize, usize)>,
}

impl Canvas {
    /// Labelled bars from this row down, as many as fit.
    pub fn bars(&mut self, top: usize, bars: &Bars) {
        let shown = &bars.bars[..bars.bars.len().min(self.height.saturating_sub(top))];
        let notes = shown.iter().map(|bar| bar.note.width()).max().unwrap_or(0);
        let labels = shown
            .iter()
            .map(|bar| bar.label.width())
            .max()
            .unwrap_or(0)
            .min(self.width.saturating_sub(notes + 12));
        let room = self.width.saturating_sub(labels + notes + 5);
        let most = shown.iter().map(|bar| bar.to).fold(f64::MIN_POSITIVE, f64::max);
        for (bar, row) in shown.iter().zip(top..) {
            let left = self.text(1, row, &crate::text::pad(&bar.label, labels), Ink::Plain) + 2;
            self.text(left, row, &"█".repeat((bar.to / most * room as f64).round() as usize), Ink::Curve);
            self.text(left + room + 1, row, &bar.note, Ink::Plain);
        }
    }

    pub fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            cells: vec![None; width * height],
            reversed: Vec::new(),
            title: String::new(),
            cursor: None,
        }
    }

    /// Writes what fits, and returns the column after it.
    pub fn text(&mut self, mut column: usize, row: usize, text: &str, ink: Ink) -> usize {
        for c in text.chars() {
            let width = c.width().unwrap_or(0);
            if row < self.height && width > 0 && column + width <= self.width {
                self.cells[row * self.width + column] = Some((c, ink));
            }
            column += width;
        }
        column
    }

    pub fn put(&mut self, column: usize, row: usize, c: char, ink: Ink) {
        self.text(column, row, c.encode_utf8(&mut [0; 4]), ink);
    }

    /// Writes on the last row.
    pub fn caption(&mut self, text: &str, ink: Ink) {
        self.text(0, self.height.saturating_sub(1), &crate::text::clip(text, self.width), ink);
    }

    /// An upright bar in some rows, filled to a share.
    pub fn column(&mut self, column: usize, rows: Range<usize>, share: f64, ink: Ink) {
        let eighths = ((share * (8 * rows.len()) as f64).round() as usize).max(1);
        for (level, row) in rows.rev().take(eighths.div_ceil(8)).enumerate() {
            self.put(column, row, EIGHTHS[(eighths - 8 * level).min(8) - 1], ink);
        }
    }

    /// A bar of `width` cells, filled to a share. Returns the column after it.
    pub fn gauge(&mut self, column: usize, row: usize, width: usize, share: f64, ink: Ink) -> usize {
        let filled = ((share * width as f64).round() as usize).min(width);
        let next = self.text(column, row, &"▆".repeat(filled), ink);
        self.text(next, row, &"▁".repeat(width - filled), Ink::Faint)
    }
}

/// Where the user is looking.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct View {
    pub frame: usize,
    /// What a running search is at.
    pub candidate: Option<Arc<Candidate>>,
    /// Row, column and layer, from 0. The picture keeps it in sight.
    pub cursor: [usize; 3],
    /// Doublings of the scale from the one that fits everything.
    pub zoom: u32,
    pub focused: bool,
    pub folds: crate::study::outline::Folds,
    /// The item of the outline that is selected, while that is open.
    pub item: Option<String>,
}

pub trait Picture: std::fmt::Debug + Send + Sync {
    fn draw(&self, canvas: &mut Canvas, view: &View);

    /// In a list, the reliability or availability of the item under the cursor.
    fn curve(&self, _view: &View) -> Option<Chart> {
        None
    }

    /// The length of the animation. It rests on the last frame.
    fn frames(&self) -> usize {
        1
    }

    /// The rows, columns and layers that the cursor can reach.
    fn extent(&self, _view: &View) -> [usize; 3] {
        [1; 3]
    }

    /// The columns that it would like, where there are more than its usual share.
    fn wanted_width(&self) -> usize {
        0
    }

    /// Whether it says more than the charts, and so takes their room on a narrow screen.
    fn is_main(&self) -> bool {
        false
    }

    /// Whether rows run across the canvas, and columns down.
    fn is_turned(&self) -> bool {
        false
    }

    /// How many rows and columns one arrow key moves, on a canvas of this width and height.
    fn stride(&self, _size: (usize, usize), _view: &View) -> usize {
        1
    }

    /// The cursor position under a character of the canvas.
    fn pick(&self, _size: (usize, usize), _view: &View, _at: (usize, usize)) -> Option<[usize; 3]> {
        None
    }

    /// The edits that marking the thing under the cursor makes.
    fn toggle(&self, _inputs: &crate::study::document::Inputs, _view: &View) -> Vec<Setting> {
        Vec::new()
    }

    /// The key of the item under the cursor, if it can be folded.
    fn foldable(&self, _view: &View) -> Option<String> {
        None
    }
}

/// A moment in an animation of several lives, each of which runs and then holds its end.
#[derive(Debug, Clone, Copy)]
pub struct Scene {
    pub life: usize,
    /// The share of the life that has passed.
    pub share: f64,
}

impl Scene {
    const RUNNING: usize = 15;
    const EACH: usize = Self::RUNNING + 7;

    pub fn frames(lives: usize) -> usize {
        lives * Self::EACH
    }

    pub fn at(frame: usize, lives: usize) -> Self {
        Self {
            life: frame / Self::EACH % lives,
            share: ((frame % Self::EACH) as f64 / Self::RUNNING as f64).min(1.0),
        }
    }

    pub fn has_ended(self) -> bool {
        self.share >= 1.0
    }
}
