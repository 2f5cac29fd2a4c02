//! Parts that are drawn several at a time. A draw's size D is logarithmic, P(D = k) = θᵏ/(k·ln v) with
//! θ = 1 − 1/v, which makes the use in any time negative binomial with v times its mean as its variance.

use rand::RngExt;

use crate::numeric::random::Generator;

/// Sizes that are together rarer than this are left out.
const NEGLIGIBLE: f64 = 1e-18;

/// E D.
pub fn mean_size(variance_ratio: f64) -> f64 {
    if variance_ratio > 1.0 { (variance_ratio - 1.0) / variance_ratio.ln() } else { 1.0 }
}

/// For a part picked from all that are drawn, the chance of each number of others ahead of it in its draw: P(D > j)/E D.
pub fn ahead(variance_ratio: f64) -> Vec<f64> {
    if variance_ratio <= 1.0 {
        return vec![1.0];
    }
    let theta = 1.0 - 1.0 / variance_ratio;
    let sizes = (NEGLIGIBLE.ln() / theta.ln()).ceil() as usize + 1;
    let mut tail = 0.0;
    let mut chances = vec![0.0; sizes];
    for (others, chance) in chances.iter_mut().enumerate().rev() {
        tail += theta.powf(others as f64 + 1.0) / (others as f64 + 1.0);
        *chance = tail / (variance_ratio - 1.0);
    }
    chances
}

/// Kemp's method: a geometric size whose ratio is 1 − v^(−U).
pub fn draw_size(variance_ratio: f64, rng: &mut Generator) -> usize {
    if variance_ratio <= 1.0 {
        return 1;
    }
    let ratio = 1.0 - variance_ratio.powf(-rng.random::<f64>());
    1 + ((1.0 - rng.random::<f64>()).ln() / ratio.ln()) as usize
}
