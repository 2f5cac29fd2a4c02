//! Where the user has scrolled to.

use std::cell::Cell;

use crate::study::report::Chart;
use crate::study::schema::nudge::Direction;
use crate::tui::commands::Motion;

/// A distance from wherever the content starts out. Only drawing knows how far it can go.
#[derive(Debug, Default)]
pub struct Scroll(Cell<isize>);

impl Scroll {
    pub fn shift(&self, steps: isize) {
        self.0.set(self.0.get().saturating_add(steps));
    }

    /// The first line to show, from 0 to `last`.
    pub fn first(&self, home: usize, last: usize) -> usize {
        let home = home.min(last);
        let first = home.saturating_add_signed(self.0.get()).min(last);
        self.0.set(first as isize - home as isize);
        first
    }
}

/// Which of some graphics is shown, and where in it the user is.
#[derive(Debug, Default)]
pub struct Viewer {
    pub shown: usize,
    pub rows: Scroll,
    pub columns: Scroll,
    /// A share of the x axis.
    cursor: Option<f64>,
}

impl Viewer {
    pub fn at(shown: usize) -> Self {
        Self { shown, ..Self::default() }
    }

    pub fn place(&self, count: usize) -> usize {
        self.shown.min(count.saturating_sub(1))
    }

    pub fn turn(&mut self, direction: Direction, count: usize) {
        *self = Self::at(direction.cycle(self.place(count), count));
    }

    /// It starts on the chart's last mark, which is the best point where there is one.
    pub fn cursor(&self, chart: &Chart) -> f64 {
        let on_mark = || chart.marks.last().map_or(0.5, |(_, point)| chart.spans().0.share(point.x));
        self.cursor.unwrap_or_else(on_mark).clamp(0.0, 1.0)
    }

    /// Scrolls a table, or moves the cursor of a chart that is about `width` columns wide.
    pub fn shift(&mut self, motion: Motion, chart: Option<&Chart>, width: u16) {
        match chart {
            Some(chart) => {
                let steps = (motion.columns() + motion.rows()) as f64;
                self.cursor = Some((self.cursor(chart) + steps / f64::from(width.max(1))).clamp(0.0, 1.0));
            }
            None => {
                self.rows.shift(motion.rows());
                self.columns.shift(motion.columns());
            }
        }
    }
}
