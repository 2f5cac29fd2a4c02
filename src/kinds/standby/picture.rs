//! The cell view: a block diagram of units and relays, with a gauge for each limit.

use crate::engine::standby::annealing::design_of;
use crate::engine::standby::design::keeps;
use crate::engine::standby::design::weakest;
use crate::engine::standby::problem::amount;
use crate::engine::standby::{Problem, Solution};
use crate::numeric::probability::failure_chance;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::text::figures::significant;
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
    /// The units and relays that a stage has room for.
    most: [usize; 2],
}

/// The diagram of whichever design a search is at.
#[derive(Debug)]
pub struct LiveDiagram(pub Problem);

impl Picture for LiveDiagram {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let problem = &self.0;
        let Some(design) =
            view.candidate.as_ref().and_then(|candidate| design_of(problem, &candidate.choices))
        else {
            canvas.title = "Design".to_owned();
            return canvas.caption("search is starting", Ink::Faint);
        };
        let diagram = Diagram::new(problem, &problem.assess(design));
        // Room for any design keeps the columns still.
        let most = [problem.max_units, if diagram.most[1] > 0 { problem.max_relays } else { 0 }];
        Diagram { most, ..diagram }.draw(canvas, view);
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        [self.0.subsystems.len(), 1, 1]
    }
}

impl Diagram {
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let design = &solution.design;
        let cumulative_hazards = problem.cumulative_hazards(&solution.design);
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
            most: [&design.units(), &design.relays].map(|counts| counts.iter().copied().max().unwrap_or(0)),
        }
    }

    fn gauges_shown(&self, height: usize) -> usize {
        self.gauges.len().min(height.saturating_sub(2).max(height / 2))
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

impl Diagram {
    /// Every stage as an upright bar of its units over one of its relays.
    fn draw_columns(&self, canvas: &mut Canvas, rows: usize) {
        let pitch = (canvas.width / self.stages.len()).clamp(1, 4);
        let left = canvas.width.saturating_sub(pitch * self.stages.len()) / 2;
        let rows = rows - usize::from(rows > 6);
        let relay_rows = if self.most[1] > 0 { (rows / 3).max(1) } else { 0 };
        let unit_rows = rows.saturating_sub(relay_rows);
        for (place, stage) in self.stages.iter().enumerate().take(canvas.width) {
            let ink = if place == self.weakest { Ink::Warning } else { Ink::Good };
            for column in (left + pitch * place..).take((pitch - 1).max(1)) {
                canvas.column(column, 0..unit_rows, stage.units as f64 / self.most[0] as f64, ink);
                if stage.relays > 0 {
                    canvas.column(
                        column,
                        unit_rows..rows,
                        stage.relays as f64 / self.most[1] as f64,
                        Ink::Curve,
                    );
                }
            }
        }
        canvas.title = if relay_rows > 0 { "Units over relays" } else { "Units" }.to_owned();
        if self.stages.len() > canvas.width {
            canvas.title += &format!(", first {}", canvas.width);
        }
    }

    fn draw_rows(&self, canvas: &mut Canvas, view: &View) {
        let fitted = |widest: usize, share: usize| widest.min((canvas.width / share).max(4));
        let names = fitted(self.stages.iter().map(|stage| stage.name.width()).max().unwrap_or(0), 3);
        let [units, relays] = self.most.map(|most| fitted(most, 3));
        let (first, rows) = self.window(canvas.height, view);
        let pitch = ((canvas.height - self.gauges_shown(canvas.height)) / self.stages.len()).clamp(1, 5);
        // The rows of a unit's square, where there is room for squares.
        let fits = |side: &usize| {
            names + self.most[0] * (2 * side + 1) + 2 * self.most[1] + " ├ ◀ 0.999999".width() <= canvas.width
        };
        let side = (1..pitch).rev().find(fits);
        canvas.title = if relays > 0 { "■ unit ◇ relay ◀ weak" } else { "■ unit ◀ weakest" }.to_owned();
        for (row, (place, stage)) in
            (0..).step_by(pitch).zip(self.stages.iter().enumerate().skip(first).take(rows))
        {
            let ink = if place == self.weakest { Ink::Warning } else { Ink::Plain };
            let top = row;
            let row = row + side.map_or(0, |side| (side - 1) / 2);
            let next = canvas.text(0, row, &pad(&stage.name, names), ink);
            let next = canvas.text(next, row, " ├", Ink::Faint);
            let next = if let Some(side) = side {
                let squares = ("██".repeat(side) + " ").repeat(stage.units);
                (top..top + side).for_each(|row| _ = canvas.text(next, row, &squares, Ink::Good));
                canvas.text(
                    next + self.most[0] * (2 * side + 1),
                    row,
                    &pad(&"◇ ".repeat(stage.relays), 2 * self.most[1]),
                    Ink::Curve,
                )
            } else {
                let next = canvas.text(next, row, &repeated("■", stage.units, units), Ink::Good);
                canvas.text(next + 1, row, &repeated("◇", stage.relays, relays), Ink::Curve)
                    + usize::from(relays > 0)
            };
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
    }

    fn draw_gauges(&self, canvas: &mut Canvas) {
        let shown = self.gauges_shown(canvas.height);
        let amounts = |gauge: &Gauge| {
            let used = significant(gauge.used, 4);
            let limit = figure(gauge.limit);
            // An overrun has a sign of its own, and the figures keep their width as they change.
            let sign = if keeps(gauge.used, gauge.limit) { '/' } else { '>' };
            format!(" {used:>0$}{sign}{limit}", limit.len().max(5))
        };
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
                if keeps(gauge.used, gauge.limit) { Ink::Curve } else { Ink::Bad },
            );
            canvas.text(next, row, &amounts(gauge), Ink::Plain);
        }
    }
}

impl Picture for Diagram {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let rows = canvas.height - self.gauges_shown(canvas.height);
        // A search is best seen whole; an answer is read by name.
        if self.stages.len() > rows && view.candidate.is_some() && !view.focused {
            self.draw_columns(canvas, rows)
        } else {
            self.draw_rows(canvas, view)
        }
        self.draw_gauges(canvas);
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        [self.stages.len(), 1, 1]
    }
}
