//! Roots and minima of functions of one variable.

/// Where `f` changes sign between `low` and `high`, to the last few bits.
///
/// Returns the end of the final bracket on the side of `low`, so that a condition which holds at
/// `low` still holds at the answer. False position with the Illinois rule, guarded by bisection.
pub fn root(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let mut f_low = f(low);
    let mut f_high = f(high);
    let negative_at_low = f_low < 0.0 || f_high > 0.0;
    let mut moved_low = None;
    for step in 0..400 {
        let width = high - low;
        let resolution = 2.0 * f64::EPSILON * low.abs().max(high.abs());
        if width.abs() <= 2.0 * resolution {
            break;
        }
        let share = f_low / (f_low - f_high);
        let nearest = resolution / width.abs();
        let share = if step % 4 == 3 || !(0.0..=1.0).contains(&share) {
            0.5
        } else {
            share.clamp(nearest, 1.0 - nearest)
        };
        let x = low + share * width;
        let value = f(x);
        if value == 0.0 {
            return x;
        }
        let replaces_low = (value < 0.0) == negative_at_low;
        let damping = if moved_low == Some(replaces_low) { 0.5 } else { 1.0 };
        if replaces_low {
            (low, f_low, f_high) = (x, value, f_high * damping);
        } else {
            (high, f_high, f_low) = (x, value, f_low * damping);
        }
        moved_low = Some(replaces_low);
    }
    low
}

/// [`root`] for a positive variable that spans many orders of magnitude.
pub fn log_root(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> f64 {
    root(|x| f(x.exp()), low.ln(), high.ln()).exp()
}

/// A point and the function's value there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Minimum {
    pub x: f64,
    pub value: f64,
}

/// The least value of a function with one valley in `low..=high`, ends included. Golden section.
pub fn minimum(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64) -> Minimum {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    /// A smooth minimum is flat to rounding within the square root of the machine precision.
    const RESOLUTION: f64 = 1e-9;
    let mut probe = |x: f64| Minimum { x, value: f(x) };
    let ends = [probe(low), probe(high)];
    let mut best = probe(low + GOLDEN * (high - low));
    for _ in 0..80 {
        if high - low <= RESOLUTION * best.x.abs() {
            break;
        }
        let far_end = if best.x - low > high - best.x { low } else { high };
        let trial = probe(best.x + GOLDEN * (far_end - best.x));
        let (better, worse) = if trial.value < best.value { (trial, best) } else { (best, trial) };
        *(if worse.x < better.x { &mut low } else { &mut high }) = worse.x;
        best = better;
    }
    ends.into_iter().fold(best, |best, end| if end.value <= best.value { end } else { best })
}

/// The least value over a sorted grid, with every valley of the grid refined.
pub fn global_minimum(mut f: impl FnMut(f64) -> f64, grid: &[f64]) -> Option<Minimum> {
    /// A valley shallower than this share of its value is rounding noise on a plateau.
    const FLAT: f64 = 1e-12;
    let values: Vec<f64> = grid.iter().map(|&x| f(x)).collect();
    let around = |i: usize| [i.saturating_sub(1), (i + 1).min(grid.len() - 1)];
    let mut valleys: Vec<usize> =
        (0..grid.len()).filter(|&i| around(i).iter().all(|&other| values[i] <= values[other])).collect();
    valleys.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let refined = valleys.into_iter().flat_map(|i| {
        let [left, right] = around(i);
        let is_flat = values[left].max(values[right]) - values[i] <= FLAT * values[i].abs();
        [Minimum { x: grid[i], value: values[i] }]
            .into_iter()
            .chain((!is_flat).then(|| minimum(&mut f, grid[left], grid[right])))
    });
    least(refined, |point| point.value)
}

/// The item with the least key.
pub fn least<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item), item)).filter(|(key, _)| !key.is_nan());
    keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::grid::linear_grid;
    use crate::numeric::testing::assert_close;

    #[test]
    fn the_root_keeps_the_side_it_started_on() {
        let x = root(|x| x * x - 2.0, 0.0, 100.0);
        assert_close(x, 2f64.sqrt(), 1e-14);
        assert!(x * x <= 2.0);
        assert_close(log_root(|x| 1e-20 - x.powi(3), 1e-30, 1e30), 1e-20f64.cbrt(), 1e-13);
    }

    #[test]
    fn the_deeper_of_two_valleys_wins() {
        let grid: Vec<f64> = linear_grid(-3.0, 3.0, 20).collect();
        let best =
            global_minimum(|x| ((x - 2.0).powi(2) + 1.0).min((x + 1.0).powi(2) + 1.001), &grid).unwrap();
        assert_close(best.x, 2.0, 1e-7);
    }

    #[test]
    fn a_narrow_valley_wins_although_nine_others_look_deeper() {
        let grid: Vec<f64> = linear_grid(0.0, 10.0, 21).collect();
        let notch = |x: f64| 1.5 * (-((x - 9.7) / 0.1).powi(2)).exp();
        let f = |x: f64| 0.01 * x + (std::f64::consts::TAU * x).cos() - 3.0 * notch(x);
        assert!((global_minimum(f, &grid).unwrap().x - 9.7).abs() < 0.02);
    }
}
