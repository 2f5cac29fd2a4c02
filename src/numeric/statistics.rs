//! Confidence intervals from independent groups of samples.

/// The number of independent groups that every simulation keeps.
pub const GROUPS: usize = 16;
/// Student's t at 97.5% for `GROUPS` − 1 degrees of freedom.
const T_95: f64 = 2.131_449_545_559_776;
/// The normal quantile at 97.5%.
pub const Z_95: f64 = 1.959_963_984_540_054;
/// Simulations run until their 95% intervals are within this share of the value.
pub const TARGET_PRECISION: f64 = 0.005;

/// The 95% half-width from the estimates that each leave one group out.
pub fn jackknife_margin(left_out: impl Iterator<Item = f64> + Clone) -> f64 {
    let groups = GROUPS as f64;
    let mean = left_out.clone().sum::<f64>() / groups;
    let squares: f64 = left_out.map(|estimate| (estimate - mean).powi(2)).sum();
    T_95 * (squares * (groups - 1.0) / groups).sqrt()
}

/// The 95% half-width of Σa/Σb over the groups' pairs (a, b).
pub fn ratio_margin(groups: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let (top, bottom) = groups.clone().fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a, sum.1 + b));
    jackknife_margin(groups.map(move |(a, b)| (top - a) / (bottom - b)))
}

/// The normal quantile at 95%.
pub const Z_90: f64 = 1.644_853_626_951_472_2;
