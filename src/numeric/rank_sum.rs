//! Wilcoxon's rank-sum test.

use super::probability::ln_normal_tail;

/// Up to this many values in all, every way to split them is counted.
const MOST_COUNTED: usize = 60;
/// Values that differ by less than this share are tied.
const TIE: f64 = 1e-9;

/// The chance that the first sample would rank at least this low, if both came from one distribution.
pub fn chance_of_lower(first: &[f64], second: &[f64]) -> f64 {
    let mut all: Vec<f64> = [first, second].concat();
    all.sort_by(f64::total_cmp);
    // Twice the mean rank of those tied with it, which is a whole number.
    let rank = |value: &f64| {
        let slack = if value.is_finite() { TIE * value.abs() } else { 0.0 };
        all.partition_point(|other| *other < value - slack)
            + all.partition_point(|other| *other <= value + slack)
            + 1
    };
    let ranks: Vec<usize> = all.iter().map(rank).collect();
    let own: usize = first.iter().map(rank).sum();
    let size = first.len();
    if all.len() > MOST_COUNTED {
        let count = all.len() as f64;
        let mean = ranks.iter().sum::<usize>() as f64 / count;
        let squares: f64 = ranks.iter().map(|&rank| (rank as f64 - mean).powi(2)).sum();
        let spread = (squares * (size * second.len()) as f64 / (count * (count - 1.0))).sqrt();
        return if spread > 0.0 {
            ln_normal_tail((mean * size as f64 - own as f64 - 1.0) / spread).exp()
        } else {
            1.0
        };
    }
    // The subsets, by their size and then by their sum of ranks.
    let mut ways = vec![vec![0.0; ranks.iter().sum::<usize>() + 1]; size + 1];
    ways[0][0] = 1.0;
    for rank in ranks {
        for taken in (1..=size).rev() {
            for sum in rank..ways[0].len() {
                ways[taken][sum] += ways[taken - 1][sum - rank];
            }
        }
    }
    ways[size][..=own].iter().sum::<f64>() / ways[size].iter().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn it_matches_mann_and_whitneys_table() {
        assert_close(chance_of_lower(&[1.0, 2.0, 3.0, 4.0], &[5.0, 6.0, 7.0, 8.0]), 1.0 / 70.0, 1e-12);
        assert_close(chance_of_lower(&[1.0, 2.0, 4.0, 6.0], &[3.0, 5.0, 7.0, 8.0]), 7.0 / 70.0, 1e-12);
        assert_close(chance_of_lower(&[1.0; 3], &[f64::INFINITY; 3]), 1.0 / 20.0, 1e-12);
        for size in [8, 50] {
            assert_eq!(chance_of_lower(&vec![2.0; size], &vec![2.0 + 1e-12; size]), 1.0);
        }
        // U = 1,176 of 50 × 50 has a mean of 1,250 and a deviation of 145.06.
        let [low, high] =
            [0.0, 1.5].map(|shift| (0..50).map(|place| f64::from(place) + shift).collect::<Vec<_>>());
        assert_close(chance_of_lower(&low, &high), 0.3062, 1e-3);
    }
}
