//! −ln R of one subsystem, precise in both tails. A part is given by its own a = −ln P.

use crate::numeric::probability::{cumulative_hazard_of, failure_chance, ln_failure_chance, sum_of_products};
use crate::numeric::solve::root;

/// Parts that all run, each with its number: R = 1 − Π(1 − P).
pub fn active(parts: impl Iterator<Item = (f64, usize)>) -> f64 {
    0.0 - ln_failure_chance(
        -parts
            .map(|(cumulative_hazard, count)| count as f64 * ln_failure_chance(cumulative_hazard))
            .sum::<f64>(),
    )
}

/// Cold standby, where each switch-over fails with a chance of 1 − σ:
/// 1 − R = (1 − e^(−a(1 − σ))) + e^(−a)·Σ_{j ≥ K} (σa)^j / j!.
pub fn cold(cumulative_hazard: f64, units: usize, switch_fails: f64) -> f64 {
    let switched = (1.0 - switch_fails) * cumulative_hazard;
    let (head, next) =
        (1..=units).fold((0.0, 1.0), |(sum, term), j| (sum + term, term * switched / j as f64));
    if cumulative_hazard - f64::ln(head) > 0.5 {
        return cumulative_hazard - head.ln();
    }
    let tail = next * (1.0 + sum_of_products((units + 1..).map(|j| switched / j as f64)));
    cumulative_hazard_of(failure_chance(cumulative_hazard * switch_fails) + (-cumulative_hazard).exp() * tail)
}

/// The reliability of one relay below which the same units would do better running in parallel.
pub fn break_even_relay(cumulative_hazard: f64, units: usize, relays: usize) -> Option<f64> {
    let parallel = active([(cumulative_hazard, units)].into_iter());
    let excess = |switch_fails: f64| cold(cumulative_hazard, units, switch_fails) - parallel;
    (units > 1 && parallel > 0.0).then(|| 1.0 - root(excess, 0.0, 1.0).powf(1.0 / relays.max(1) as f64))
}
