//! The cell view: units failing, and the load rising on the survivors.

use crate::engine::load_sharing::simulation::sample_failures;
use crate::engine::load_sharing::{Policy, Problem};
use crate::numeric::random::{Purpose, stream};
use crate::study::report::picture::{Canvas, Ink, Picture, Scene, View};
use crate::text::figures::significant;
use crate::text::notation::Notation;

const LIVES: usize = 3;

#[derive(Debug)]
pub struct GroupView {
    load: f64,
    required: usize,
    policy: Policy,
    lives: Vec<Vec<(f64, usize)>>,
    notation: Notation,
}

impl GroupView {
    pub fn new(problem: &Problem, policy: &Policy, seed: u64, notation: Notation) -> Self {
        let mut rng = stream(seed, Purpose::Picture, 0);
        let lives = (0..LIVES).map(|_| sample_failures(problem, policy.units, &mut rng)).collect();
        Self { load: problem.load, required: problem.required, policy: *policy, lives, notation }
    }
}

impl Picture for GroupView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let scene = Scene::at(view.frame, LIVES);
        let units = self.policy.units;
        let failures = &self.lives[scene.life];
        // The last life goes without its inspection, to show the load run away.
        let interval = if scene.life + 1 == LIVES { f64::INFINITY } else { self.policy.interval.time() };
        let end = failures.last().map_or(0.0, |failure| failure.0);
        let time = scene.share * end.min(interval);
        let mut has_failed = vec![false; units];
        // The animation rests just before the last failure, while there is still a load to show.
        failures
            .iter()
            .filter(|failure| failure.0 <= time && failure.0 < end)
            .for_each(|failure| has_failed[failure.1] = true);
        let working = has_failed.iter().filter(|&&failed| !failed).count();
        let strain = self.required as f64 / working as f64;
        let rows = canvas.height.saturating_sub(2);
        let ink = if working == self.required { Ink::Warning } else { Ink::Good };
        let columns = units.min(canvas.width);
        let pitch = (canvas.width / columns.max(1)).clamp(1, (canvas.width / 5).max(4));
        for column in 0..columns {
            let left = (canvas.width - pitch * columns) / 2 + pitch * column;
            let failed = has_failed[column * units / columns];
            for offset in 0..(pitch - pitch.div_ceil(4)).max(1) {
                if failed {
                    canvas.put(left + offset, rows.saturating_sub(1), '✕', Ink::Bad);
                } else {
                    canvas.column(left + offset, 0..rows, strain, ink);
                }
            }
        }
        canvas.title = format!("Load, t = {}", self.notation.time(time));
        canvas.text(
            0,
            rows,
            &format!("{working} of {units} carry {} each", significant(self.load / working as f64, 3)),
            Ink::Plain,
        );
        match (scene.has_ended(), end <= interval) {
            (true, true) => canvas.caption("one more failure stops it", Ink::Bad),
            (true, false) => canvas.caption(&format!("inspection: {} replaced", units - working), Ink::Curve),
            (false, _) => {
                canvas.caption(if interval.is_finite() { "" } else { "left uninspected" }, Ink::Faint)
            }
        }
    }

    fn frames(&self) -> usize {
        Scene::frames(LIVES)
    }
}
