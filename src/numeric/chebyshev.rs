//! Polynomial interpolation at nested Chebyshev points that leave out the ends.

use std::f64::consts::PI;

/// A series of Chebyshev polynomials of the second kind over `low..high`.
#[derive(Debug, Clone)]
pub struct Chebyshev {
    low: f64,
    high: f64,
    coefficients: Vec<f64>,
}

impl Chebyshev {
    /// The `count` interior points, ascending. Those of 2·count + 1 hold them at the odd places.
    pub fn nodes(low: f64, high: f64, count: usize) -> Vec<f64> {
        let half_angle = |j: usize| 0.5 * PI * j as f64 / (count + 1) as f64;
        (1..=count).map(|j| low + (high - low) * half_angle(j).sin().powi(2)).collect()
    }

    /// The polynomial through `values` at [`Self::nodes`].
    pub fn through(low: f64, high: f64, values: &[f64]) -> Self {
        let period = values.len() + 1;
        let sine = |multiple: usize| (PI * (multiple % (2 * period)) as f64 / period as f64).sin();
        let coefficient = |degree: usize| {
            let terms = values.iter().zip(1..).map(|(value, j)| value * sine(j) * sine(j * (degree + 1)));
            2.0 * terms.sum::<f64>() / period as f64
        };
        Self { low, high, coefficients: (0..values.len()).map(coefficient).collect() }
    }

    /// The sum with a series over the same interval.
    pub fn plus(mut self, other: &Self) -> Self {
        self.coefficients.resize(self.coefficients.len().max(other.coefficients.len()), 0.0);
        self.coefficients.iter_mut().zip(&other.coefficients).for_each(|(own, more)| *own += more);
        self
    }

    pub fn high(&self) -> f64 {
        self.high
    }

    /// Clenshaw's recurrence.
    pub fn value(&self, x: f64) -> f64 {
        let twice = 2.0 * (self.low + self.high - 2.0 * x) / (self.high - self.low);
        self.coefficients.iter().rev().fold((0.0, 0.0), |(b1, b2), c| (c + twice * b1 - b2, b1)).0
    }

    /// An estimate of the interpolation error: the size of the last terms.
    pub fn error(&self) -> f64 {
        self.coefficients.iter().rev().take(2).map(|c| c.abs()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn reproduces_a_smooth_function_up_to_the_ends() {
        let values: Vec<f64> = Chebyshev::nodes(1.0, 3.0, 15).into_iter().map(f64::exp).collect();
        let series = Chebyshev::through(1.0, 3.0, &values);
        for x in [1.0, 1.7, 3.0] {
            assert_close(series.value(x), f64::exp(x), 1e-12);
        }
        assert!(series.error() < 1e-11);
    }
}
