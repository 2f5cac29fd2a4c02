//! The mean cumulative function, with the limits of Lawless and Nadeau (1995), *Some Simple Robust
//! Methods for the Analysis of Recurrent Events*.

use super::asset::{AssetHistory, Limits};
use crate::numeric::statistics::Z_95;

/// The failures of one asset by each of some rising times: Σ 1/(assets watched) over the failures.
pub fn mean_cumulative(assets: &[AssetHistory], times: &[f64]) -> Vec<Limits> {
    let mut ends: Vec<f64> = assets.iter().map(|asset| asset.end).collect();
    ends.sort_by(f64::total_cmp);
    let ended = |time: f64| {
        if ends.first().is_some_and(|first| time <= *first) {
            0
        } else {
            ends.partition_point(|end| *end < time)
        }
    };
    let mut starts: Vec<f64> = assets.iter().map(|asset| asset.start).filter(|start| *start > 0.0).collect();
    starts.sort_by(f64::total_cmp);
    let to_come = |time: f64| starts.len() - starts.partition_point(|start| *start <= time);
    let weight = |time: f64| 1.0 / (ends.len() - ended(time)).saturating_sub(to_come(time)).max(1) as f64;
    // Σ 1/watched² is needed at each time, and where each asset's watch starts and ends.
    let mut knots = [times, &starts, &ends].concat();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    let knot = |time: f64| knots.partition_point(|knot| *knot < time).min(knots.len() - 1);
    let mut squares = vec![0.0; knots.len()];
    assets
        .iter()
        .flat_map(AssetHistory::failures)
        .for_each(|time| squares[knot(time)] += weight(time).powi(2));
    (1..squares.len()).for_each(|place| squares[place] += squares[place - 1]);
    let at_times: Vec<f64> = times.iter().map(|&time| squares[knot(time)]).collect();
    let mut means = vec![0.0; times.len()];
    let mut variances = vec![0.0; times.len()];
    for asset in assets {
        let at_end = squares[knot(asset.end)];
        let at_start = if asset.start > 0.0 { squares[knot(asset.start)] } else { 0.0 };
        let mut failures = asset.failures().peekable();
        let mut own = 0.0;
        for (place, &time) in times.iter().enumerate() {
            own +=
                std::iter::from_fn(|| failures.next_if(|failure| *failure <= time)).map(weight).sum::<f64>();
            means[place] += own;
            variances[place] += (own - (at_times[place].min(at_end) - at_start).max(0.0)).powi(2);
        }
    }
    let limits = |place: usize| {
        // A few assets cannot show how they scatter, so they are given at least Poisson's variance.
        let variance =
            if assets.len() < 10 { variances[place].max(at_times[place]) } else { variances[place] };
        let value = means[place];
        let factor = if value > 0.0 { (Z_95 * variance.sqrt() / value).exp() } else { 1.0 };
        Limits { value, lower: value / factor, upper: value * factor }
    };
    (0..times.len()).map(limits).collect()
}
