//! Curves in braille dots, eight to a character.

use ratatui::layout::Rect;

use super::painter::{Painter, Text};
use crate::search::Point;
use crate::store::theme::Role;
use crate::study::exhibit::Span;

/// The bit of each dot of a character, by row and column.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

pub struct Plot {
    area: Rect,
    spans: (Span, Span),
    /// Row by row: the dots, and the role of the last curve through the character.
    cells: Vec<(u8, Role)>,
}

impl Plot {
    pub fn new(area: Rect, spans: (Span, Span)) -> Self {
        Self { area, spans, cells: vec![(0, Role::Text); area.area() as usize] }
    }

    fn size(&self) -> (f64, f64) {
        (2.0 * f64::from(self.area.width), 4.0 * f64::from(self.area.height))
    }

    /// In dots from the top left. A point far outside is drawn in, which keeps lines short.
    fn place(&self, point: Point) -> (f64, f64) {
        let (width, height) = self.size();
        let across = if point.x == f64::INFINITY { 1.0 } else { self.spans.0.share(point.x) };
        (
            across.clamp(-1.0, 2.0) * (width - 1.0),
            (1.0 - self.spans.1.share(point.y)).clamp(-3.0, 4.0) * (height - 1.0),
        )
    }

    fn dot(&self, (x, y): (f64, f64)) -> Option<(usize, usize)> {
        let ((width, height), x, y) = (self.size(), x.round(), y.round());
        ((0.0..width).contains(&x) && (0.0..height).contains(&y)).then_some((x as usize, y as usize))
    }

    /// The column and row of a point, if it is in sight.
    pub fn cell(&self, point: Point) -> Option<(usize, usize)> {
        self.dot(self.place(point)).map(|(x, y)| (x / 2, y / 4))
    }

    pub fn curve(&mut self, points: &[Point], role: Role, is_dashed: bool) {
        for (from, to) in points.iter().zip(points.iter().skip(1).chain(points.last())) {
            let (from, to) = (self.place(*from), self.place(*to));
            let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
            for share in (0..=steps as usize).map(|step| step as f64 / steps) {
                let dot = self.dot((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
                if let Some((x, y)) = dot.filter(|(x, y)| !is_dashed || (x + y) % 2 == 0) {
                    let cell = &mut self.cells[y / 4 * usize::from(self.area.width) + x / 2];
                    *cell = (cell.0 | DOTS[y % 4][x % 2], role);
                }
            }
        }
    }

    pub fn paint(&self, painter: &mut Painter) {
        let width = usize::from(self.area.width);
        for (place, &(dots, role)) in self.cells.iter().enumerate().filter(|(_, (dots, _))| *dots != 0) {
            let glyph = char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' ');
            painter.put(self.area, (place % width, place / width), &Text::new(glyph, role));
        }
    }

    pub fn mark(&self, painter: &mut Painter, point: Point, glyph: char, role: Role) {
        self.cell(point).into_iter().for_each(|cell| painter.put(self.area, cell, &Text::new(glyph, role)));
    }
}
