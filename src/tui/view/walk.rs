//! A running search on its chart: the walker with a fading trail, or the population.

use super::painter::{Painter, Text};
use super::plot::Plot;
use crate::search::Point;
use crate::store::theme::Role;
use crate::study::report::{Chart, Span};
use crate::workspace::trace::Trace;

#[derive(Debug)]
pub struct Walk {
    /// Oldest first, or fittest first.
    points: Vec<Point>,
    is_population: bool,
    heat: Role,
    pub best: Option<Point>,
}

impl Walk {
    pub fn of(trace: &Trace) -> Option<Self> {
        let step = trace.last.as_ref()?;
        Some(Self {
            points: trace.walk.iter().copied().collect(),
            is_population: step.generation.is_some(),
            heat: Role::of_heat(step.progress),
            best: step.best,
        })
    }

    /// Closed in on the trail, or on the fitter three quarters of the population.
    pub fn spans(&self, chart: &Chart) -> Option<(Span, Span)> {
        let followed =
            if self.is_population { &self.points[..self.points.len() * 3 / 4] } else { &self.points };
        Some(chart.spans_around(self.best?, followed))
    }

    pub fn legend(&self) -> Vec<Text> {
        let item = |sign: char, label: &str| Text::new(sign, self.heat).and(format!(" {label}"), Role::Faint);
        if self.is_population {
            vec![item('•', "population")]
        } else {
            vec![item('●', "now"), item('∙', "trail")]
        }
    }

    pub fn draw(&self, painter: &mut Painter, plot: &Plot) {
        for (point, age) in self.points.iter().zip((0..self.points.len()).rev()) {
            let (sign, role) = match age {
                _ if self.is_population => ('•', self.heat),
                0..6 => ('•', self.heat),
                6..15 => ('∙', self.heat),
                _ => ('·', Role::Faint),
            };
            plot.mark(painter, *point, sign, role);
        }
    }

    /// Over everything else, and at the edge when it has left the chart.
    pub fn draw_walker(&self, painter: &mut Painter, plot: &Plot) {
        if let Some(now) = self.points.last().filter(|_| !self.is_population) {
            plot.mark(painter, plot.at_edge(*now), '●', self.heat);
        }
    }
}
