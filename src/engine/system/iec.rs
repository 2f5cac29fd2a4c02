//! The approximations of IEC 61508-6, Annex B, and the bands of IEC 61508-1.

use super::problem::{Component, Model};

/// PFDavg of a tested group with a constant rate, if the annex has its voting. It knows neither
/// partial nor staggered tests.
pub fn approximation(component: &Component) -> Option<f64> {
    let Model::Life(life) = component.model else { return None };
    let rate = life.constant_rate()?;
    let interval = component.test?.interval;
    let repair = component.repair_time.unwrap_or(0.0);
    let seen = component.diagnostics;
    let beta = component.common_cause;
    let hidden = rate * (1.0 - seen);
    let revealed = rate * seen;
    let beta_revealed = component.common_cause_revealed.unwrap_or(beta);
    let down = |k: f64| (1.0 - seen) * (interval / k + repair) + seen * repair;
    let own = (1.0 - beta_revealed) * revealed + (1.0 - beta) * hidden;
    let common = beta_revealed * revealed * repair + beta * hidden * (interval / 2.0 + repair);
    Some(match (component.required, component.units) {
        (1, 1) => rate * down(2.0),
        (2, 2) => 2.0 * rate * down(2.0),
        (1, 2) => 2.0 * own.powi(2) * down(2.0) * down(3.0) + common,
        (2, 3) => 6.0 * own.powi(2) * down(2.0) * down(3.0) + common,
        (1, 3) => 6.0 * own.powi(3) * down(2.0) * down(3.0) * down(4.0) + common,
        _ => return None,
    })
}

/// The SIL whose band a PFDavg lies in; 0 for none.
pub fn band(pfd: f64) -> usize {
    [1e-1, 1e-2, 1e-3, 1e-4].into_iter().filter(|edge| pfd < *edge).count()
}
