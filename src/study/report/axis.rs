//! Axes: their scales, their span over some data, and round ticks.

use crate::text::figures::significant;
use crate::text::notation::{Notation, Quantity};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    Log,
    /// ln(−ln(1 − p)) of a percentage, on which a Weibull life is straight.
    Weibull,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub label: String,
    pub unit: String,
    pub scale: Scale,
    /// Where to cut off curves that run away.
    pub ceiling: Option<f64>,
    /// Where the unit is the study's to choose.
    pub quantity: Option<Quantity>,
    /// What a value is multiplied by to be in the unit.
    pub factor: f64,
}

impl Axis {
    pub fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            unit: unit.into(),
            scale: Scale::Linear,
            ceiling: None,
            quantity: None,
            factor: 1.0,
        }
    }

    pub fn of(label: impl Into<String>, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..Self::new(label, Notation::default().unit(quantity)) }
    }

    pub fn show_in(&mut self, notation: Notation) {
        if let Some(quantity) = self.quantity {
            (self.unit, self.factor) = (notation.unit(quantity), notation.factor(quantity));
        }
    }

    /// With a running cost per unit of time and for one system, as scripts expect it.
    pub fn as_rate(&self, notation: Notation) -> Self {
        let mut axis = self.clone();
        if self.quantity == Some(Quantity::RunningCost) {
            axis = Self::of("Cost rate", Quantity::CostRate);
            axis.show_in(notation);
        }
        axis
    }

    pub fn scaled(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    pub fn up_to(self, ceiling: f64) -> Self {
        Self { ceiling: Some(ceiling), ..self }
    }

    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }
}

/// A round value, with its label.
pub type Tick = (f64, String);

/// An axis fitted to its data: maps values to 0..1, and has round ticks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    scale: Scale,
    /// Ticks are round after this multiplies them.
    factor: f64,
    low: f64,
    high: f64,
}

impl Scale {
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Weibull => (-(-value / 100.0).ln_1p()).ln(),
        }
    }

    fn backward(self, place: f64) -> f64 {
        match self {
            Self::Linear => place,
            Self::Log => place.exp(),
            Self::Weibull => -100.0 * (-place.exp()).exp_m1(),
        }
    }
}

impl Span {
    pub(super) fn fit(axis: &Axis, values: impl Iterator<Item = f64>, padding: f64) -> Self {
        let places = values.map(|value| axis.scale.forward(value)).filter(|place| place.is_finite());
        let (low, high) =
            places.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        let high = axis
            .ceiling
            .map(|ceiling| axis.scale.forward(ceiling))
            .filter(|&top| top > low)
            .map_or(high, |top| high.min(top));
        let (low, high) = match high - low {
            width if !width.is_finite() => (0.0, 1.0),
            width if width <= 1e-12 * high.abs() || width < 1e-300 => {
                let room = if high.abs() < 1e-290 { 1.0 } else { 0.05 * high.abs() };
                (low - room, high + room)
            }
            width => (low - padding * width, high + padding * width),
        };
        Self { scale: axis.scale, factor: axis.factor, low, high }
    }

    pub fn between(scale: Scale, low: f64, high: f64) -> Self {
        Self::fit(&Axis::new("", "").scaled(scale), [low, high].into_iter(), 0.0)
    }

    /// A part of the span around a value, which holds the other values too. Its width is the whole's
    /// over a power of two and its middle lies on a grid, so it keeps still while they move a little.
    pub fn around(self, centre: f64, others: impl Iterator<Item = f64>) -> Self {
        let whole = self.high - self.low;
        let middle = self.scale.forward(centre);
        let reach = others.map(|value| (self.scale.forward(value) - middle).abs()).fold(0.0, f64::max);
        let width = whole * (3.0 * reach / whole).max(1e-4).log2().ceil().exp2();
        let middle = (8.0 * middle / width).round() * width / 8.0;
        let low = (middle - 0.5 * width).min(self.high - width).max(self.low);
        if width < whole && middle.is_finite() { Self { low, high: low + width, ..self } } else { self }
    }

    /// The span, stretched a little so that its ticks lie a whole number of cells apart on an axis
    /// of this many cells, with the ticks. They are as many as `fits` allows and the stretch bears.
    pub fn on_cells(self, length: f64, most: usize, fits: impl Fn(&[Tick]) -> bool) -> (Self, Vec<Tick>) {
        let stretched = |ticks: Vec<Tick>| match &ticks[..] {
            [(first, _), .., (last, _)] if ticks.len() > 2 => {
                let apart = length * (self.share(*last) - self.share(*first)) / (ticks.len() - 1) as f64;
                (apart / (apart + 1e-9).floor(), ticks)
            }
            _ => (1.0, ticks),
        };
        let options = (2..=most)
            .rev()
            .map(|most| self.ticks(most))
            .filter(|ticks| ticks.len() > 1 && fits(ticks))
            .map(stretched);
        let options: Vec<_> = options.collect();
        let within = |most: f64, fewest: usize| {
            options.iter().find(|(stretch, ticks)| *stretch < most && ticks.len() >= fewest).cloned()
        };
        let (stretch, ticks) = within(1.1, 3).or(within(1.3, 2)).unwrap_or_else(|| {
            let ticks = self.ticks(4);
            (1.0, ticks.first().into_iter().chain(ticks.iter().skip(1).last()).cloned().collect())
        });
        (Self { high: self.low + stretch * (self.high - self.low), ..self }, ticks)
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(self, value: f64) -> f64 {
        (self.scale.forward(value) - self.low) / (self.high - self.low)
    }

    pub fn value_at(self, share: f64) -> f64 {
        self.scale.backward(self.low + share * (self.high - self.low))
    }

    /// At most `most` round values inside the span, with their labels.
    pub fn ticks(self, most: usize) -> Vec<Tick> {
        let low = self.value_at(0.0) * self.factor;
        let high = self.value_at(1.0) * self.factor;
        let most = most.max(2);
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(value / self.factor));
        let decades = |mantissas: &[f64]| -> Vec<f64> {
            let powers = low.log10().floor().max(-300.0) as i32..=high.log10().ceil().min(300.0) as i32;
            powers
                .flat_map(|power| mantissas.iter().map(move |m| m * 10f64.powi(power)))
                .filter(inside)
                .collect()
        };
        let values: Vec<f64> = match self.scale {
            Scale::Weibull => decades(&[1.0])
                .into_iter()
                .chain([30.0, 63.0, 90.0, 99.0].into_iter().filter(inside))
                .collect(),
            Scale::Log if decades(&[1.0]).len() > 2 || (decades(&[1.0]).len() == 2 && high > 40.0 * low) => {
                decades(&[1.0])
            }
            // Doublings from a round value are evenly spaced, as 1, 2, 5 and 10 are not.
            Scale::Log if high > 4.0 * low => {
                let first = decades(&[1.0, 2.0, 2.5, 5.0]).first().copied();
                std::iter::successors(first, |value| Some(2.0 * value)).take_while(inside).collect()
            }
            _ => {
                let decade = 10f64.powf(((high - low) / most as f64).log10().floor());
                let multiples = |step: f64| (low / step).ceil()..=(high / step + 1e-9).floor();
                let fits = |step: &f64| multiples(*step).end() - multiples(*step).start() < most as f64;
                let step =
                    [1.0, 2.0, 5.0, 10.0].map(|m| m * decade).into_iter().find(fits).unwrap_or(20.0 * decade);
                (0..most).map(|i| (multiples(step).start() + i as f64) * step).filter(inside).collect()
            }
        };
        values
            .iter()
            .step_by(values.len().div_ceil(most).max(1))
            .map(|&value| (value / self.factor, significant(value, 12)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, low: f64, high: f64, most: usize) -> Vec<String> {
        let span = Span::fit(&Axis::new("", "").scaled(scale), [low, high].into_iter(), 0.0);
        span.ticks(most).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Scale::Linear, 0.39, 0.64, 4), ["0.4", "0.5", "0.6"]);
        assert_eq!(labels(Scale::Log, 0.5, 2000.0, 5), ["1", "10", "100", "1000"]);
        assert_eq!(labels(Scale::Linear, 0.9999997, 1.0, 4), ["0.9999997", "0.9999998", "0.9999999", "1"]);
        assert_eq!(labels(Scale::Linear, f64::NAN, f64::INFINITY, 2), ["0", "1"]);
    }

    #[test]
    fn ticks_lie_evenly_on_cells() {
        for (scale, low, high) in [
            (Scale::Linear, 0.39, 0.64),
            (Scale::Linear, 0.0, 10_801.0),
            (Scale::Log, 3.0, 90.0),
            (Scale::Log, 1e-12, 10.0),
        ] {
            for length in (3..200).map(f64::from) {
                let (span, ticks) = Span::between(scale, low, high).on_cells(length, 8, |_| true);
                let cells: Vec<f64> = ticks.iter().map(|(value, _)| length * span.share(*value)).collect();
                assert!(ticks.len() > 1 && span.share(high) > 0.75 && span.share(high) < 1.0 + 1e-9);
                assert!(
                    cells.len() == 2
                        || cells
                            .windows(2)
                            .all(|pair| (pair[1] - pair[0] - (cells[1] - cells[0]).round()).abs() < 1e-6)
                );
            }
        }
    }
}
