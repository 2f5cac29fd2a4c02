//! Curves in braille dots, eight to a character.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas, Shape};

use super::painter::{Painter, Text};
use crate::search::Point;
use crate::store::theme::Role;
use crate::study::report::Span;

pub struct Plot {
    area: Rect,
    spans: (Span, Span),
    /// The dots of each curve. A character takes the role of the last curve through it.
    curves: Vec<(Vec<(usize, usize)>, Role)>,
}

impl Plot {
    pub fn new(area: Rect, spans: (Span, Span)) -> Self {
        Self { area, spans, curves: Vec::new() }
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
        let (width, height) = self.size();
        let x = x.round();
        let y = y.round();
        ((0.0..width).contains(&x) && (0.0..height).contains(&y)).then_some((x as usize, y as usize))
    }

    /// The column and row of a point, if it is in sight.
    pub fn cell(&self, point: Point) -> Option<(usize, usize)> {
        self.dot(self.place(point)).map(|(x, y)| (x / 2, y / 4))
    }

    pub fn curve(&mut self, points: &[Point], role: Role, is_dashed: bool) {
        let mut dots = Vec::new();
        for (from, to) in points.iter().zip(points.iter().skip(1).chain(points.last())) {
            let from = self.place(*from);
            let to = self.place(*to);
            let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
            for share in (0..=steps as usize).map(|step| step as f64 / steps) {
                let dot = self.dot((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
                dots.extend(dot.filter(|(x, y)| !is_dashed || (x + y) % 2 == 0));
            }
        }
        self.curves.push((dots, role));
    }

    pub fn scatter(&mut self, points: impl Iterator<Item = Point>, role: Role) {
        let dots = points.filter_map(|point| self.dot(self.place(point))).collect();
        self.curves.push((dots, role));
    }

    /// The nearest point that is in sight.
    pub fn at_edge(&self, Point { x, y }: Point) -> Point {
        let within = |span: Span, value: f64| span.value_at(span.share(value).clamp(0.0, 1.0));
        Point { x: within(self.spans.0, x), y: within(self.spans.1, y) }
    }

    /// A canvas knows colours and no roles, so it draws aside, with each curve's number as its colour.
    pub fn paint(&self, painter: &mut Painter) {
        let mut aside = Buffer::empty(Rect { x: 0, y: 0, ..self.area });
        let canvas = Canvas::default().marker(Marker::Braille).paint(|context| context.draw(self));
        canvas.render(aside.area, &mut aside);
        for at in aside.area.positions() {
            if let Color::Indexed(curve) = aside[at].fg {
                let text = Text::new(aside[at].symbol(), self.curves[usize::from(curve)].1);
                painter.put(self.area, (at.x.into(), at.y.into()), &text);
            }
        }
    }

    pub fn mark(&self, painter: &mut Painter, point: Point, glyph: char, role: Role) {
        self.cell(point).into_iter().for_each(|cell| painter.put(self.area, cell, &Text::new(glyph, role)));
    }
}

impl Shape for Plot {
    fn draw(&self, canvas: &mut canvas::Painter) {
        for ((dots, _), curve) in self.curves.iter().zip(0..=u8::MAX) {
            dots.iter().for_each(|&(x, y)| canvas.paint(x, y, Color::Indexed(curve)));
        }
    }
}
