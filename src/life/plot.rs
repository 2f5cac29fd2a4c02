//! Plotting positions for a probability plot.

use super::record::{Record, Status};

/// The most points kept; more cannot be told apart on a plot.
const POINTS: usize = 300;

/// Each failure time with its share failed: Johnson's adjusted ranks and Benard's median rank.
pub fn positions(records: &[Record]) -> Vec<(f64, f64)> {
    let mut sorted = records.to_vec();
    // A unit suspended at a failure's time was still at risk then.
    sorted.sort_by(|a, b| {
        a.time.total_cmp(&b.time).then((a.status == Status::Suspended).cmp(&(b.status == Status::Suspended)))
    });
    let units: f64 = sorted.iter().map(|record| record.count as f64).sum();
    let (mut rank, mut at_risk) = (0.0, units);
    let mut points = Vec::new();
    for record in sorted {
        if record.failures() > 0.0 {
            rank += record.failures() * (units + 1.0 - rank) / (at_risk + 1.0);
            points.push((record.time, (rank - 0.3) / (units + 0.4)));
        }
        at_risk -= record.count as f64;
    }
    let (last, stride) = (points.len().saturating_sub(1), points.len().div_ceil(POINTS).max(1));
    points
        .into_iter()
        .enumerate()
        .filter(|(i, _)| i % stride == 0 || *i == last)
        .map(|(_, point)| point)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn a_suspension_raises_the_later_ranks() {
        let points = positions(&[Record::failed(30.0), Record::suspended(20.0), Record::failed(10.0)]);
        assert_close(points[0].1, 0.7 / 3.4, 1e-12);
        assert_close(points[1].1, (2.5 - 0.3) / 3.4, 1e-12);
    }
}
