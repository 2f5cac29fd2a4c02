//! The approximations of IEC 61508-6, Annex B, and the bands of IEC 61508-1.

use super::problem::{Component, Model};

/// PFDavg of a tested group, or what the annex has no formula for. A failure that the proof test misses stays for
/// the whole mission (B.3.2.5).
pub fn approximation(component: &Component, mission: f64) -> Result<f64, &'static str> {
    let test = component.test.ok_or("a group with no proof test")?;
    let Model::Life(life) = &component.model else { return Err("a unit with no life") };
    let rate = life.constant_rate().ok_or("a failure rate that changes with age")?;
    if test.partial.is_some() {
        return Err("partial tests");
    }
    if test.stagger && component.units > 1 {
        return Err("staggered tests");
    }
    let interval = test.coverage * test.interval + (1.0 - test.coverage) * mission.max(test.interval);
    let repair = component.repair_time.unwrap_or(0.0);
    let seen = component.diagnostics;
    let beta = component.common_cause;
    let hidden = rate * (1.0 - seen);
    let revealed = rate * seen;
    let beta_revealed = component.common_cause_revealed.unwrap_or(beta);
    let down = |k: f64| (1.0 - seen) * (interval / k + repair) + seen * repair;
    let own = (1.0 - beta_revealed) * revealed + (1.0 - beta) * hidden;
    let common = beta_revealed * revealed * repair + beta * hidden * (interval / 2.0 + repair);
    Ok(component.count as f64
        * match (component.required, component.units) {
            (1, 1) => rate * down(2.0),
            (2, 2) => 2.0 * rate * down(2.0),
            (1, 2) => 2.0 * own.powi(2) * down(2.0) * down(3.0) + common,
            (2, 3) => 6.0 * own.powi(2) * down(2.0) * down(3.0) + common,
            (1, 3) => 6.0 * own.powi(3) * down(2.0) * down(3.0) * down(4.0) + common,
            _ => return Err("this voting"),
        })
}

/// The upper ends of the bands of SIL 1 to 4.
pub const PFD_LIMITS: [f64; 4] = [1e-1, 1e-2, 1e-3, 1e-4];
const PFH_LIMITS: [f64; 4] = [1e-5, 1e-6, 1e-7, 1e-8];

/// The SIL whose band a PFDavg lies in; 0 for none.
pub fn band(pfd: f64) -> usize {
    PFD_LIMITS.into_iter().filter(|edge| pfd < *edge).count()
}

/// The same for a PFH.
pub fn high_demand_band(pfh: f64) -> usize {
    PFH_LIMITS.into_iter().filter(|edge| pfh < *edge).count()
}
