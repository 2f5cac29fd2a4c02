//! The intervals that are as good as the best one.

use std::ops::RangeInclusive;

use super::interval::Interval;
use crate::numeric::solve::root;

/// The share by which they may cost more.
pub const ALLOWANCE: f64 = 0.01;
/// A smooth curve is followed in steps of this ratio.
const STEP: f64 = 1.02;

/// An unbroken stretch of intervals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub from: f64,
    /// Infinite where it takes in "never".
    pub to: f64,
}

impl Window {
    /// Goes out from `start` over some `shorter` and `longer` intervals, as far as the cost stays
    /// within the allowance above `least`. An end that none of them finds is their last.
    pub fn along(
        cost: impl Fn(f64) -> f64,
        start: f64,
        least: f64,
        shorter: impl Iterator<Item = f64>,
        longer: impl Iterator<Item = f64>,
    ) -> Self {
        let excess =
            |interval: f64| (cost(interval) - (1.0 + ALLOWANCE) * least).min(least.max(f64::MIN_POSITIVE));
        let end = |intervals: &mut dyn Iterator<Item = f64>| {
            let mut inside = start;
            for next in intervals {
                if excess(next) > 0.0 {
                    return if inside.is_finite() && next.is_finite() {
                        root(excess, inside, next)
                    } else {
                        inside.min(next)
                    };
                }
                inside = next;
            }
            inside
        };
        Self { from: end(&mut { shorter }), to: end(&mut { longer }) }
    }

    /// On a curve without jumps. Past the `range` lies "never", unless a floor on reliability ends it there.
    pub fn smooth(
        cost: impl Fn(f64) -> f64,
        best: Interval,
        range: RangeInclusive<f64>,
        allows_never: bool,
    ) -> Self {
        let start = best.time();
        let (shortest, longest) = range.into_inner();
        let steps =
            |ratio: f64| std::iter::successors(Some(start.min(longest)), move |time| Some(time * ratio));
        let shorter = steps(1.0 / STEP).take_while(|time| *time > shortest).chain([shortest.min(start)]);
        let longer = steps(STEP)
            .take_while(|time| *time < longest)
            .chain([longest.max(start)])
            .chain(allows_never.then_some(f64::INFINITY));
        Self::along(&cost, start, cost(start), shorter, longer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    #[test]
    fn it_ends_where_the_closed_form_does() {
        // T + 1/T is within 1% of 2 between the roots of T² − 2.02·T + 1.
        let cost = |time: f64| time + 1.0 / time;
        let reach = (1.01f64.powi(2) - 1.0).sqrt();
        let window = Window::smooth(cost, Interval::Every(1.0), 1e-6..=1e6, true);
        assert_close(window.from, 1.01 - reach, 1e-12);
        assert_close(window.to, 1.01 + reach, 1e-12);
        assert_eq!(Window::smooth(cost, Interval::Every(1.0), 1e-6..=1.05, false).to, 1.05);
        let never = Window::smooth(|time| 1.0 + 1.0 / time, Interval::Never, 1e-6..=1e6, true);
        assert_close(never.from, 100.0, 1e-12);
        assert_eq!(never.to, f64::INFINITY);
    }
}
