//! Cutting an area into rows and columns.

use ratatui::layout::{self, Rect};

pub fn rows<const N: usize>(area: Rect, constraints: [layout::Constraint; N]) -> [Rect; N] {
    layout::Layout::vertical(constraints).areas(area)
}

pub fn columns<const N: usize>(area: Rect, constraints: [layout::Constraint; N]) -> [Rect; N] {
    layout::Layout::horizontal(constraints).areas(area)
}

/// A number of lines or columns, as a size on the screen.
pub fn cells(count: usize) -> u16 {
    u16::try_from(count).unwrap_or(u16::MAX)
}
