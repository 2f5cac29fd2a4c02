//! The cell view: a timeline of inspections and overhauls, folded into rows.

use super::solve::Answer;
use crate::engine::one_shot::Problem;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::text::figures::{counted, significant};
use crate::text::notation::{Notation, Quantity};

const LABEL_WIDTH: usize = 7;
const YEAR: f64 = 8760.0;

#[derive(Debug)]
pub struct Timeline {
    pub problem: Problem,
    pub answer: Answer,
    pub notation: Notation,
}

impl Picture for Timeline {
    fn draw(&self, canvas: &mut Canvas, _: &View) {
        let life = self.problem.service_life;
        let interval = self.answer.interval().time();
        let inspections = self.problem.inspections(interval);
        let every = self.answer.overhaul_every().unwrap_or(usize::MAX);
        let notation = if self.notation.time_unit() == "h" && life >= 2.0 * YEAR {
            self.notation.with_time("y")
        } else {
            self.notation
        };
        let hours = 1.0 / notation.factor(Quantity::Time);
        let unit = notation.time_unit();
        // Each row spans a round time, and rows are spaced out where there is room.
        let pitch = if canvas.height > 10 { 2 } else { 1 };
        let least = life / hours / (canvas.height.saturating_sub(1) / pitch).clamp(1, 8) as f64;
        let decade = 10f64.powf(least.log10().floor());
        let span = hours
            * decade
            * [1.0, 2.0, 3.0, 5.0].into_iter().find(|round| round * decade >= least).unwrap_or(10.0);
        let pitch =
            (canvas.height.saturating_sub(1) / (life / span - 1e-9).ceil().max(1.0) as usize).max(pitch);
        let width = canvas.width.saturating_sub(LABEL_WIDTH).max(1);
        let done_by = |cell: usize| {
            ((cell as f64 * span / width as f64 / interval * (1.0 + 1e-12)) as usize).min(inspections)
        };
        for cell in 0..(life / span * width as f64 - 1e-9).ceil() as usize {
            let row = cell / width;
            let before = done_by(cell);
            let after = done_by(cell + 1);
            if cell % width == 0 {
                canvas.text(
                    0,
                    pitch * row,
                    &format!("{:>4} {unit}", significant(row as f64 * span / hours, 3)),
                    Ink::Faint,
                );
            }
            let (glyph, ink) = match () {
                () if after / every > before / every => ('◆', Ink::Warning),
                () if after > before => ('┼', Ink::Curve),
                () => ('─', Ink::Faint),
            };
            canvas.put(LABEL_WIDTH + cell % width, pitch * row, glyph, ink);
        }
        canvas.title = "Timeline".to_owned();
        let counts =
            format!("┼ {}  ◆ {}", counted(inspections, "visit"), counted(inspections / every, "overhaul"));
        canvas.caption(
            if counts.chars().count() <= canvas.width { &counts } else { "┼ inspection  ◆ overhaul" },
            Ink::Plain,
        );
    }
}
