//! Axes: their scales, their span over some data, and round ticks.

use crate::text::figures::significant;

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
}

impl Axis {
    pub fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { label: label.into(), unit: unit.into(), scale: Scale::Linear, ceiling: None }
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

/// An axis fitted to its data: maps values to 0..1, and has round ticks.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    scale: Scale,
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
        Self { scale: axis.scale, low, high }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(self, value: f64) -> f64 {
        (self.scale.forward(value) - self.low) / (self.high - self.low)
    }

    pub fn value_at(self, share: f64) -> f64 {
        self.scale.backward(self.low + share * (self.high - self.low))
    }

    /// At most `most` round values inside the span, with their labels.
    pub fn ticks(self, most: usize) -> Vec<(f64, String)> {
        let (low, high, most) = (self.value_at(0.0), self.value_at(1.0), most.max(2));
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value));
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
            Scale::Log if high > 8.0 * low => Some(decades(&[1.0, 2.0, 5.0]))
                .filter(|fine| fine.len() <= most)
                .unwrap_or_else(|| decades(&[1.0])),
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
            .map(|&value| (value, significant(value, 12)))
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
}
