//! The axes of a plot, with ticks a whole number of characters apart.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::painter::{Painter, Text};
use super::plot::Plot;
use crate::search::Point;
use crate::store::theme::Role;
use crate::study::report::{Span, Tick};

pub struct Ruler {
    pub span: Span,
    pub ticks: Vec<Tick>,
}

impl Ruler {
    /// With as many ticks as have room between their labels. A plot's first and last dot are its ends.
    pub fn across(span: Span, width: u16, label: fn(&Tick) -> String) -> Self {
        let widest = |ticks: &[Tick]| ticks.iter().map(|tick| label(tick).width()).max().unwrap_or(0);
        let fits = |ticks: &[Tick]| ticks.len() * (widest(ticks) + 3) <= width.into();
        let (span, ticks) = span.on_cells(f64::from(width) - 0.5, 10, fits);
        Self { span, ticks: ticks.iter().map(|tick| (tick.0, label(tick))).collect() }
    }

    pub fn upright(span: Span, height: u16) -> Self {
        let (span, ticks) =
            span.on_cells(f64::from(height) - 0.25, usize::from(height / 2 + 1).clamp(3, 8), |_| true);
        Self { span, ticks }
    }

    pub fn widest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.width()).max().unwrap_or(0)
    }

    /// The axis line, with its labels set into it.
    pub fn draw_across(&self, painter: &mut Painter, area: Rect) {
        let width = usize::from(area.width);
        painter.put(area, (0, 0), &Text::new("─".repeat(width), Role::Border));
        let mut free = 0;
        for (value, label) in &self.ticks {
            let centre = (self.span.share(*value) * (width as f64 - 0.5) + 0.25) as usize;
            let start = centre.saturating_sub(label.width() / 2).min(width.saturating_sub(label.width()));
            if start >= free {
                painter.put(area, (start, 0), &Text::new(label, Role::Faint));
                free = start + label.width() + 2;
            }
        }
    }

    /// The axis line in the area's last column, with the labels before it. `x` is any place in the plot.
    pub fn draw_upright(&self, painter: &mut Painter, area: Rect, plot: &Plot, x: f64) {
        let edge = usize::from(area.width.saturating_sub(1));
        (0..area.height.into()).for_each(|row| painter.put(area, (edge, row), &Text::new("│", Role::Border)));
        for (value, label) in &self.ticks {
            if let Some((_, row)) = plot.cell(Point { x, y: *value }) {
                painter.put(
                    area,
                    (0, row),
                    &Text::new(format!("{label:>edge$}"), Role::Faint).and("┤", Role::Border),
                );
            }
        }
    }
}
