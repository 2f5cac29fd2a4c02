//! Draws sampled lives, or today's failed units on a map of importance.

use std::sync::Arc;

use super::lives::SampledLife;
use super::viewport::Viewport;
use crate::engine::lattice::geometry::{Cell, cells};
use crate::engine::lattice::risk::Risk;
use crate::engine::lattice::{Problem, Replace};
use crate::kinds::lattice::fields::{FAILED, HORIZON, Plan};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::search::Interval;
use crate::study::document::{Inputs, Setting};
use crate::study::report::Datum;
use crate::study::report::picture::{Canvas, Ink, Picture, Scene, View, shade};
use crate::text::figures::{count, hours, joined, significant};

/// Beyond this many units, the number failed is the expected one.
const COUNTED_UNITS: usize = 10_000;

#[derive(Debug)]
pub struct LatticeView {
    problem: Problem,
    interval: Interval,
    lives: [SampledLife; 3],
    risk: Option<Arc<Risk>>,
}

impl LatticeView {
    /// Today's risk is that of the present design, whichever the search prefers.
    pub fn of(plan: &Plan, candidate: usize, interval: Interval, risk: Option<Arc<Risk>>) -> Self {
        let problem = if risk.is_some() { plan.present } else { plan.candidates[candidate] };
        Self { problem, interval, lives: SampledLife::three(&problem.lattice, plan.evaluation.seed), risk }
    }

    fn paint(
        canvas: &mut Canvas,
        port: &Viewport,
        tile: impl Fn(&mut dyn Iterator<Item = Cell>) -> (char, Ink),
    ) {
        for [down, across, _] in cells([port.tiles[0], port.tiles[1], 1]) {
            let ((column, row), (glyph, ink)) =
                (port.spot([down, across]), tile(&mut port.sample([down, across])));
            canvas.put(column, row, glyph, ink);
            if port.scale > 1 {
                canvas.put(column + 1, row, glyph, ink);
            }
        }
    }

    fn mark(canvas: &mut Canvas, port: &Viewport, cells: impl Iterator<Item = Cell>, glyph: char, ink: Ink) {
        cells
            .filter_map(|cell| port.locate(cell))
            .for_each(|(column, row)| canvas.put(column, row, glyph, ink));
    }

    fn draw_life(&self, canvas: &mut Canvas, port: &Viewport, view: &View) {
        let Problem { lattice, life, replace, .. } = self.problem;
        let (scene, interval) =
            (Scene::at(view.frame, self.lives.len()), view.interval.unwrap_or(self.interval.time()));
        let (sampled, q) = (&self.lives[scene.life], failure_chance(life.cumulative_hazard(interval)));
        let (fatal, corner) = sampled.fatal(q);
        let time = scene.share * if fatal <= q { life.age_at(cumulative_hazard_of(fatal)) } else { interval };
        let turn =
            if scene.has_ended() { fatal.min(q) } else { failure_chance(life.cumulative_hazard(time)) };
        let has_failed = |cell: Cell| sampled.turn_of(&lattice, cell, q) <= turn;
        Self::paint(canvas, port, |units| {
            match units.fold((0.0, 0.0), |(up, all), cell| (up + f64::from(!has_failed(cell)), all + 1.0)) {
                (up, all) if port.scale > 1 => (shade(up / all), Ink::Good),
                (0.0, _) => ('·', Ink::Faint),
                _ => ('■', Ink::Good),
            }
        });
        let failed = match lattice.units() {
            units if units <= COUNTED_UNITS => {
                count(cells(lattice.size()).filter(|&cell| has_failed(cell)).count())
            }
            units => format!("about {}", count((units as f64 * turn) as usize)),
        };
        canvas.title = format!("Lattice, t = {}", hours(time));
        if !scene.has_ended() {
            canvas.caption(&format!("{failed} failed"), Ink::Faint);
        } else if fatal <= q {
            Self::mark(canvas, port, lattice.block_at(corner).take(100_000), '✕', Ink::Bad);
            let event = if sampled.planted(q).is_some() { "staged: down" } else { "block down" };
            canvas.caption(&format!("{event} at {}", joined(&lattice.label(corner), ",")), Ink::Bad);
        } else {
            canvas.caption(
                &format!("visit: {} replaced", if replace == Replace::All { "all" } else { &failed }),
                Ink::Accent,
            );
        }
    }

    fn draw_risk(&self, canvas: &mut Canvas, port: &Viewport, risk: &Risk) {
        let lattice = &self.problem.lattice;
        Self::paint(canvas, port, |units| {
            // The root spreads out importances that differ by orders of magnitude.
            let heat =
                units.map(|cell| f64::from(risk.importance[lattice.index(cell)])).fold(0.0, f64::max).sqrt();
            (shade(heat), if heat >= 0.6 { Ink::Warning } else { Ink::Faint })
        });
        Self::mark(canvas, port, risk.now.failed.iter().copied(), '✕', Ink::Bad);
        Self::mark(canvas, port, risk.replace_first.into_iter(), '◆', Ink::Accent);
        canvas.title = format!("Risk {} in {}", significant(risk.unreliability, 3), hours(risk.now.horizon));
        let first =
            risk.replace_first.map(|cell| format!("◆ replace {} first", joined(&lattice.label(cell), ",")));
        canvas.caption(first.as_deref().unwrap_or("darker matters more"), Ink::Accent);
    }
}

impl Picture for LatticeView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let lattice = &self.problem.lattice;
        let port = Viewport::new(lattice.size(), (canvas.width, canvas.height), view);
        match &self.risk {
            Some(risk) => self.draw_risk(canvas, &port, risk),
            None => self.draw_life(canvas, &port, view),
        }
        if lattice.size()[2] > 1 {
            canvas.title += &format!(", layer {}/{}", port.layer + 1, lattice.size()[2]);
        }
        if port.scale > 1 {
            canvas.title += &format!(", 1:{}", port.scale);
        }
        if view.focused || port.is_partial() {
            canvas.title += &format!(", at {}", joined(&lattice.label(view.cursor), ","));
        }
        canvas.cursor = port.locate(view.cursor).filter(|_| view.focused);
    }

    fn frames(&self) -> usize {
        if self.risk.is_some() { 1 } else { Scene::frames(self.lives.len()) }
    }

    fn extent(&self) -> [usize; 3] {
        self.problem.lattice.size()
    }

    fn stride(&self, size: (usize, usize), view: &View) -> usize {
        Viewport::new(self.extent(), size, view).scale
    }

    fn pick(&self, size: (usize, usize), view: &View, at: (usize, usize)) -> Option<[usize; 3]> {
        Viewport::new(self.extent(), size, view).pick(at)
    }

    fn toggle(&self, inputs: &Inputs, cursor: [usize; 3]) -> Vec<Setting> {
        let (mut failed, unit): (Vec<Vec<usize>>, _) =
            (inputs.optional(FAILED).unwrap_or_default(), self.problem.lattice.label(cursor));
        if failed.extract_if(.., |other| *other == unit).count() == 0 {
            failed.push(unit);
        }
        // The first mark brings a horizon with it, and the last takes it away again.
        let usual = self.interval.time().min(self.problem.life.mean()) / 4.0;
        let horizon = inputs.typed(HORIZON).map_or(significant(usual, 1).replace(',', ""), str::to_owned);
        let horizon = if failed.is_empty() { String::new() } else { horizon };
        vec![Setting::new(HORIZON, horizon), Setting::new(FAILED, Datum::Rows(failed).digits())]
    }
}
