//! Draws sampled lives, or today's failed units on a map of importance.

use std::sync::Arc;

use super::cycle;
use super::lives::{LIVES, SampledLife};
use super::viewport::{Grain, Viewport, is_turned};
use crate::engine::lattice::Problem;
use crate::engine::lattice::geometry::{Cell, cells};
use crate::engine::lattice::risk::Risk;
use crate::kinds::lattice::fields::{FAILED, HORIZON, Plan};
use crate::search::Interval;
use crate::study::document::{Inputs, Setting};
use crate::study::report::Datum;
use crate::study::report::picture::{Canvas, Ink, Picture, Scene, View, shade};
use crate::text::figures::{joined, significant};
use crate::text::notation::Notation;

/// A design with the lives that it plays.
#[derive(Debug)]
struct Played {
    problem: Problem,
    lives: [SampledLife; LIVES],
}

#[derive(Debug)]
pub struct LatticeView {
    problem: Problem,
    /// The answer's design, or every candidate of a search that is watched.
    designs: Vec<Played>,
    interval: Interval,
    risk: Option<Arc<Risk>>,
    notation: Notation,
}

impl LatticeView {
    /// Today's risk is that of the present design, whichever the search prefers.
    pub fn of(
        plan: &Plan,
        designs: &[Problem],
        interval: Interval,
        risk: Option<Arc<Risk>>,
        notation: Notation,
    ) -> Self {
        let played = |&problem: &Problem| Played {
            problem,
            lives: SampledLife::three(&problem.lattice, plan.evaluation.seed),
        };
        Self {
            problem: plan.present,
            designs: designs.iter().filter(|_| risk.is_none()).map(played).collect(),
            interval,
            risk,
            notation,
        }
    }

    fn viewport(&self, size: (usize, usize), view: &View) -> Viewport {
        Viewport::new(
            self.problem.lattice.size(),
            size,
            view,
            if self.risk.is_some() { Grain::Characters } else { Grain::Dots },
        )
    }

    fn mark(canvas: &mut Canvas, port: &Viewport, cells: impl Iterator<Item = Cell>, glyph: char, ink: Ink) {
        cells
            .filter_map(|cell| port.locate(cell))
            .for_each(|(column, row)| canvas.put(column, row, glyph, ink));
    }

    fn draw_life(&self, canvas: &mut Canvas, port: &Viewport, view: &View) {
        let scene = Scene::at(view.frame, LIVES);
        let candidate = view.candidate.as_deref();
        let chosen = candidate.and_then(|candidate| self.designs.get(*candidate.choices.first()?));
        let interval = candidate.map_or(self.interval.time(), |candidate| candidate.place.x);
        if let Some(Played { problem, lives }) = chosen.or(self.designs.first()) {
            cycle::play(canvas, port, problem, &lives[scene.life], interval, scene, self.notation);
        }
    }

    fn draw_risk(&self, canvas: &mut Canvas, port: &Viewport, risk: &Risk) {
        let lattice = &self.problem.lattice;
        for [row, column, _] in cells([canvas.height, canvas.width, 1]) {
            let Some(tile) = port.under((column, row)) else { continue };
            // The root spreads out importances that differ by orders of magnitude.
            let heat = port
                .sample(tile)
                .map(|cell| f64::from(risk.importance[lattice.index(cell)]))
                .fold(0.0, f64::max)
                .sqrt();
            canvas.put(column, row, shade(heat), if heat >= 0.6 { Ink::Warning } else { Ink::Faint });
        }
        Self::mark(canvas, port, risk.now.failed.iter().copied(), '✕', Ink::Bad);
        Self::mark(canvas, port, risk.replace_first.into_iter(), '◆', Ink::Curve);
        canvas.title = format!(
            "Risk {} in {}",
            significant(risk.unreliability, 3),
            self.notation.time(risk.now.horizon)
        );
        let first =
            risk.replace_first.map(|cell| format!("◆ replace {} first", joined(&lattice.label(cell), ",")));
        canvas.caption(first.as_deref().unwrap_or("darker units matter more"), Ink::Curve);
    }
}

impl Picture for LatticeView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let lattice = &self.problem.lattice;
        let port = self.viewport((canvas.width, canvas.height), view);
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
        if self.risk.is_some() { 1 } else { Scene::frames(LIVES) }
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        self.problem.lattice.size()
    }

    fn is_turned(&self) -> bool {
        is_turned(self.problem.lattice.size())
    }

    fn stride(&self, size: (usize, usize), view: &View) -> usize {
        self.viewport(size, view).stride()
    }

    fn pick(&self, size: (usize, usize), view: &View, at: (usize, usize)) -> Option<[usize; 3]> {
        let port = self.viewport(size, view);
        port.under(at).map(|tile| port.first_unit(tile))
    }

    fn toggle(&self, inputs: &Inputs, &View { cursor, .. }: &View) -> Vec<Setting> {
        let mut failed: Vec<Vec<usize>> = inputs.optional(FAILED).unwrap_or_default();
        let unit = self.problem.lattice.label(cursor);
        if failed.extract_if(.., |other| *other == unit).count() == 0 {
            failed.push(unit);
        }
        // The first mark brings a horizon with it, and the last takes it away again.
        let usual = self.interval.time().min(self.problem.life.mean()) / 4.0;
        let horizon = inputs.typed(HORIZON).map_or(significant(usual, 1).replace(',', ""), str::to_owned);
        let horizon = if failed.is_empty() { String::new() } else { horizon };
        vec![Setting::new(HORIZON, horizon), Setting::new(FAILED, Datum::Rows(failed).digits(self.notation))]
    }
}
