//! The share failed by each age, without a distribution: Kaplan and Meier's estimate, or Turnbull's.
//!
//! Both are a product of hazards, each the failures of a cell of ages over the units at risk in it.
//! A failure between two looks is shared out over its cells, again and again until that settles.

use super::observation::{Observation, Sampling, Totals};

/// More cells cannot be told apart on a plot.
const CELLS: usize = 300;
const ROUNDS: usize = 2000;
/// Rounds times kinds of interval. Records with so many kinds settle quickly.
const MOST_WORK: usize = 5_000_000;

/// The upper ends of the cells.
fn cuts(observations: &[Observation], totals: &Totals) -> Vec<f64> {
    let telling = || observations.iter().filter(|one| one.has_failed() || totals.has_intervals);
    let some = telling().step_by(telling().count().div_ceil(100 * CELLS).max(1));
    let mut ages: Vec<f64> = some
        .flat_map(|one| [one.last_good, one.end()])
        .filter(|age| *age > 0.0)
        .chain([totals.longest])
        .collect();
    ages.sort_by(|a, b| b.total_cmp(a));
    ages.dedup();
    ages.iter().copied().step_by(ages.len().div_ceil(CELLS)).rev().collect()
}

/// Lynden-Bell's estimate for right-truncated records, which is Kaplan and Meier's with time reversed: the
/// share failed by each age, of those that have failed by the last.
pub fn shares_of_truncated(observations: &[Observation]) -> Vec<(f64, f64)> {
    let cuts = cuts(observations, &Totals::of(observations));
    let cell = |age: f64| cuts.partition_point(|cut| *cut < age);
    let mut failed = vec![0.0; cuts.len() + 1];
    let mut leaving = vec![0.0; cuts.len() + 1];
    for one in observations.iter().filter(|one| one.has_failed()) {
        let own = cell(one.end());
        let limit = if let Sampling::FailedBy(limit) = one.sampling { limit } else { f64::INFINITY };
        failed[own] += one.count as f64;
        leaving[cuts.partition_point(|cut| *cut <= limit).max(own + 1).min(cuts.len())] += one.count as f64;
    }
    let mut at_risk = 0.0;
    let mut hazards = Vec::new();
    for (place, cut) in cuts.iter().enumerate() {
        at_risk += failed[place] - leaving[place];
        hazards.extend((failed[place] > 0.0).then(|| (*cut, failed[place] / at_risk)));
    }
    let mut share = 1.0;
    for (_, own) in hazards.iter_mut().rev() {
        let hazard = std::mem::replace(own, share * (1.0 - 0.5 * *own));
        share *= 1.0 - hazard;
    }
    hazards.retain(|(_, share)| *share > 0.0);
    hazards
}

/// Each age at which the estimate rises, with the share failed. At an exact age it is the middle of the step.
pub fn shares_failed(observations: &[Observation]) -> Vec<(f64, f64)> {
    let totals = Totals::of(observations);
    let cuts = cuts(observations, &totals);
    let cells = cuts.len();
    let after = |age: f64| cuts.partition_point(|cut| *cut <= age);
    // The units that failed within one cell, and those known only by their first and last.
    let mut joining = vec![0.0; cells + 1];
    let mut known = vec![0.0; cells];
    let mut vague = vec![0.0; (cells + 1) * cells];
    for one in observations {
        let count = one.count as f64;
        let last = cuts.partition_point(|cut| *cut < one.found_failed);
        let first = after(one.last_good).min(last);
        joining[if one.entry > 0.0 { after(one.entry).min(first) } else { 0 }] += count;
        match one.has_failed() {
            false => joining[first] -= count,
            true if first == last => known[last.min(cells - 1)] += count,
            true => vague[first * cells + last.min(cells - 1)] += count,
        }
    }
    // Before each cell, and after the last.
    let mut survival: Vec<f64> = (0..=cells).map(|cell| 1.0 - cell as f64 / (cells + 1) as f64).collect();
    let vague: Vec<((usize, usize), f64)> = (0..)
        .zip(vague)
        .filter(|(_, count)| *count > 0.0)
        .map(|(place, count)| ((place / cells, place % cells), count))
        .collect();
    for _ in 0..ROUNDS.min(MOST_WORK / (vague.len() + 1)) {
        let mut claims = vec![0.0; cells + 1];
        for &((first, last), count) in &vague {
            let claim = count / (survival[first] - survival[last + 1]).max(1e-12);
            claims[first] += claim;
            claims[last + 1] -= claim;
        }
        let mut next = vec![1.0];
        let mut at_risk = 0.0;
        let mut claim = 0.0;
        for cell in 0..cells {
            (at_risk, claim) = (at_risk + joining[cell], claim + claims[cell]);
            let failed = known[cell] + claim * (survival[cell] - survival[cell + 1]);
            next.push(
                next[cell] * if at_risk > 1e-9 { (1.0 - failed / at_risk).clamp(0.0, 1.0) } else { 1.0 },
            );
            at_risk -= failed;
        }
        let change = next.iter().zip(&survival).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        survival = next;
        if change < 1e-7 * (1.0 - survival[cells]) {
            break;
        }
    }
    let rises = cuts
        .iter()
        .zip(survival.windows(2))
        .filter(|(_, step)| step[0] - step[1] > 1e-5 * (1.0 - survival[cells]));
    rises
        .map(|(&age, step)| {
            (age, 1.0 - if totals.has_intervals { step[1] } else { 0.5 * (step[0] + step[1]) })
        })
        .filter(|(_, share)| *share < 1.0 - 1e-9)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::numeric::assert_close;

    #[test]
    fn exact_ages_give_the_product_limit_with_late_entry() {
        let rows = [
            Observation::failed(10.0),
            Observation::survived(20.0),
            Observation::failed(30.0),
            Observation::survived(40.0).entered_at(15.0),
        ];
        let points = shares_failed(&rows);
        assert_close(points[0].1, 1.0 / 6.0, 1e-12);
        assert_close(points[1].1, 0.5, 1e-12);
    }

    #[test]
    fn pass_or_fail_tests_give_the_isotonic_shares() {
        let tests = [(1.0, 1), (2.0, 4), (3.0, 2), (4.0, 7)];
        let rows: Vec<_> = tests
            .into_iter()
            .flat_map(|(age, failed)| {
                [
                    Observation::failed_between(0.0, age).times(failed),
                    Observation::survived(age).times(10 - failed),
                ]
            })
            .collect();
        let points = shares_failed(&rows);
        assert_eq!(points.len(), 3, "{points:?}");
        points.iter().zip([0.1, 0.3, 0.7]).for_each(|(point, share)| assert_close(point.1, share, 1e-4));
    }
}
