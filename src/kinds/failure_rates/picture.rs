//! The cell view: the block's units, and its four rates side by side.

use super::policy::{Policy, RATES};
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::study::report::{Datum, RateUnit};
use crate::text::figures::{count, significant};
use crate::text::notation::Notation;

const LABEL_WIDTH: usize = 14;
const FIGURE_WIDTH: usize = 8;

#[derive(Debug)]
pub struct RatesView {
    pub policy: Policy,
    pub unit: RateUnit,
    pub notation: Notation,
}

impl Picture for RatesView {
    fn draw(&self, canvas: &mut Canvas, _: &View) {
        let (Policy { block, measures, .. }, mut axis) = (&self.policy, Datum::Rate(0.0, self.unit).axis(""));
        axis.show_in(self.notation);
        canvas.title = format!("Rates {}", axis.unit.replace("FIT", "in FIT"));
        let next =
            canvas.text(0, 0, &format!("{} of {} ", count(block.required), count(block.units)), Ink::Plain);
        for place in (0..block.units).take(canvas.width / 2) {
            let (glyph, ink) = if place < block.required { ('■', Ink::Good) } else { ('□', Ink::Faint) };
            canvas.put(next + 2 * place, 0, glyph, ink);
        }
        let highest = RATES.iter().map(|rate| (rate.of)(measures)).fold(f64::MIN_POSITIVE, f64::max);
        let pitch = canvas.height.saturating_sub(2) / RATES.len();
        let is_roomy = pitch >= 2;
        for (place, rate) in RATES.iter().enumerate() {
            let (value, ink) = ((rate.of)(measures), if place == 0 { Ink::Curve } else { Ink::Plain });
            let row = if is_roomy { 2 + pitch * place } else { place + 1 + usize::from(canvas.height > 5) };
            canvas.text(0, row, rate.label, ink);
            canvas.text(LABEL_WIDTH, row, &significant(value * axis.factor, 3), ink);
            let (left, row) = if is_roomy { (0, row + 1) } else { (LABEL_WIDTH + FIGURE_WIDTH, row) };
            canvas.gauge(left, row, canvas.width.saturating_sub(left), value / highest, ink);
        }
    }
}
