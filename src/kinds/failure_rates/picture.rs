//! The cell view: the block's units, and its costs or its four rates side by side.

use super::policy::{Policy, RATES};
use super::solve::Solved;
use crate::search::Interval;
use crate::study::report::Datum;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::text::figures::{count, rounded};

const LABEL_WIDTH: usize = 15;
const FIGURE_WIDTH: usize = 8;

#[derive(Debug)]
pub struct BlockView {
    required: usize,
    units: usize,
    title: String,
    /// In the unit shown. The answer's is the first.
    gauges: Vec<(&'static str, f64)>,
}

impl BlockView {
    pub fn of(Solved { plan, policies, notation, .. }: &Solved) -> Self {
        let answer = &policies.answer;
        let unplanned = Policy::new(&answer.block, Interval::Never, plan.costs);
        let costs = [
            ("Best", policies.optimum.as_ref()),
            ("Today", policies.present.as_ref()),
            ("Run to failure", Some(&unplanned)),
        ];
        let (name, measure, gauges): (_, _, Vec<_>) = match plan.costs {
            Some(_) => (
                "Cost",
                Datum::CostRate(0.0),
                costs.into_iter().filter_map(|(label, policy)| Some((label, policy?.cost_rate?))).collect(),
            ),
            None => (
                "Rates",
                Datum::Rate(0.0, plan.rate_unit),
                RATES.iter().map(|rate| (rate.label, (rate.of)(&answer.measures))).collect(),
            ),
        };
        let mut axis = measure.axis("");
        axis.show_in(*notation);
        Self {
            required: answer.block.required,
            units: answer.block.units,
            title: format!(
                "{name} {}{}",
                if axis.unit.starts_with("per") || axis.unit.starts_with("a ") { "" } else { "in " },
                axis.unit
            ),
            gauges: gauges.into_iter().map(|(label, value)| (label, value * axis.factor)).collect(),
        }
    }
}

impl Picture for BlockView {
    fn draw(&self, canvas: &mut Canvas, _: &View) {
        canvas.title.clone_from(&self.title);
        let next =
            canvas.text(0, 0, &format!("{} of {} ", count(self.required), count(self.units)), Ink::Plain);
        for place in (0..self.units).take(canvas.width / 2) {
            let (glyph, ink) = if place < self.required { ('■', Ink::Good) } else { ('□', Ink::Faint) };
            canvas.put(next + 2 * place, 0, glyph, ink);
        }
        let highest = self.gauges.iter().map(|(_, value)| *value).fold(f64::MIN_POSITIVE, f64::max);
        let pitch = (canvas.height.saturating_sub(2) / self.gauges.len().max(1)).min(4);
        let is_roomy = pitch >= 2;
        for (place, &(label, value)) in self.gauges.iter().enumerate() {
            let ink = if place == 0 { Ink::Curve } else { Ink::Plain };
            let row = if is_roomy { 2 + pitch * place } else { place + 1 + usize::from(canvas.height > 5) };
            canvas.text(0, row, label, ink);
            canvas.text(LABEL_WIDTH, row, &rounded(value), ink);
            let (left, row) = if is_roomy { (0, row + 1) } else { (LABEL_WIDTH + FIGURE_WIDTH, row) };
            canvas.gauge(left, row, canvas.width.saturating_sub(left), value / highest, ink);
        }
    }
}
