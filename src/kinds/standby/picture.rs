//! The cell view: a block diagram of units and relays, with a gauge for each limit.

use crate::engine::standby::design::weakest;
use crate::engine::standby::problem::amount;
use crate::engine::standby::{Problem, Solution};
use crate::numeric::probability::failure_chance;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::text::figures::{figure, probability};
use crate::text::{pad, window};
use unicode_width::UnicodeWidthStr;

#[derive(Debug)]
struct Stage {
    name: String,
    units: usize,
    relays: usize,
    cumulative_hazard: f64,
}

#[derive(Debug)]
struct Gauge {
    name: String,
    used: f64,
    limit: f64,
}

#[derive(Debug)]
pub struct Diagram {
    stages: Vec<Stage>,
    weakest: usize,
    gauges: Vec<Gauge>,
}

impl Diagram {
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let (design, cumulative_hazards) = (&solution.design, problem.cumulative_hazards(&solution.design));
        let stage = |(place, units): (usize, usize)| Stage {
            name: problem.subsystems[place].name.clone(),
            units,
            relays: design.relays[place],
            cumulative_hazard: cumulative_hazards[place],
        };
        let totals = problem.limits.iter().map(|(name, limit)| Gauge {
            name: name.clone(),
            used: amount(&solution.uses, name).unwrap_or(0.0),
            limit: *limit,
        });
        let relays = problem.relay_limits.iter().map(|(name, limit)| Gauge {
            name: format!("relay {name}"),
            used: problem.relay_use(design, name),
            limit: *limit,
        });

        Self {
            stages: design.units().into_iter().enumerate().map(stage).collect(),
            weakest: weakest(&cumulative_hazards),
            gauges: totals.chain(relays).collect(),
        }
    }

    fn gauges_shown(&self, height: usize) -> usize {
        self.gauges.len().min(height / 3)
    }

    /// The first stage shown and how many: those around the cursor, or else around the weakest.
    fn window(&self, height: usize, view: &View) -> (usize, usize) {
        let rows = (height - self.gauges_shown(height)).min(self.stages.len());
        let centre = if view.focused { view.cursor[0] } else { self.weakest };
        (window(centre, self.stages.len(), rows), rows)
    }
}

/// A row of glyphs, or one with a count where they would not fit.
fn repeated(glyph: &str, count: usize, room: usize) -> String {
    pad(&if count <= room { glyph.repeat(count) } else { format!("{glyph}{count}") }, room)
}

impl Picture for Diagram {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let widest = |of: fn(&Stage) -> usize, share: usize| {
            self.stages.iter().map(of).max().unwrap_or(0).min((canvas.width / share).max(4))
        };
        let (names, units, relays) = (
            widest(|stage| stage.name.width(), 3),
            widest(|stage| stage.units, 5),
            widest(|stage| stage.relays, 3),
        );
        let (first, rows) = self.window(canvas.height, view);
        for (row, (place, stage)) in self.stages.iter().enumerate().skip(first).take(rows).enumerate() {
            let ink = if place == self.weakest { Ink::Warning } else { Ink::Plain };
            let next = canvas.text(0, row, &pad(&stage.name, names), ink);
            let next = canvas.text(next, row, " ├", Ink::Faint);
            let next = canvas.text(next, row, &repeated("▪", stage.units, units), Ink::Good);
            let next = canvas.text(next + 1, row, &repeated("◇", stage.relays, relays), Ink::Accent)
                + usize::from(relays > 0);
            let next = canvas.text(next, row, if place == self.weakest { "◀" } else { " " }, ink);
            let reliability =
                probability((-stage.cumulative_hazard).exp(), failure_chance(stage.cumulative_hazard));
            if next + 1 + reliability.len() <= canvas.width {
                canvas.text(
                    next + 1,
                    row,
                    &reliability,
                    if place == self.weakest { ink } else { Ink::Faint },
                );
            }
            canvas.cursor =
                canvas.cursor.or((view.focused && place == view.cursor[0]).then_some((names + 1, row)));
        }
        let shown = self.gauges_shown(canvas.height);
        let amounts = |gauge: &Gauge| format!(" {}/{}", figure(gauge.used), figure(gauge.limit));
        let labels =
            self.gauges.iter().map(|gauge| gauge.name.width()).max().unwrap_or(0).min(canvas.width / 3) + 1;
        let bar = canvas
            .width
            .saturating_sub(labels + self.gauges.iter().map(|gauge| amounts(gauge).len()).max().unwrap_or(0));
        for (gauge, row) in self.gauges.iter().zip(canvas.height - shown..canvas.height) {
            canvas.text(0, row, &pad(&gauge.name, labels - 1), Ink::Plain);
            let next = canvas.gauge(
                labels,
                row,
                bar,
                gauge.used / gauge.limit,
                if gauge.used > gauge.limit { Ink::Bad } else { Ink::Accent },
            );
            canvas.text(next, row, &amounts(gauge), Ink::Plain);
        }
        canvas.title = if relays > 0 { "▪ unit ◇ relay ◀ weak" } else { "▪ unit ◀ weakest" }.to_owned();
    }

    fn extent(&self) -> [usize; 3] {
        [self.stages.len(), 1, 1]
    }
}
