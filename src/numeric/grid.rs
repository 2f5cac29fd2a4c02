//! Evenly spaced points, and curves between points.

/// `count` points from `first` to `last`, evenly spaced.
pub fn linear_grid(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let steps = count.saturating_sub(1).max(1) as f64;
    (0..count)
        .map(move |i| if i as f64 == steps { last } else { first + (last - first) * (i as f64 / steps) })
}

/// `count` points from `first` to `last`, each the same multiple of the one before.
pub fn log_grid(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let low = first.ln();
    let high = last.ln();
    linear_grid(low, high, count).map(move |x| match x {
        _ if x == low => first,
        _ if x == high => last,
        _ => x.exp(),
    })
}

/// The value at `x` of the broken line through `points`, level beyond its ends.
pub fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let right = points.partition_point(|point| point.0 < x);
    match (right.checked_sub(1).map(|left| points[left]), points.get(right)) {
        (Some((x0, y0)), Some(&(x1, y1))) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        (Some((_, y)), None) | (None, Some(&(_, y))) => y,
        (None, None) => f64::NAN,
    }
}

/// The value at a fractional `place` in four or more values: Lagrange's cubic through the four nearest.
pub fn interpolate_cubic(values: &[f64], place: f64) -> f64 {
    let first = (place as usize).saturating_sub(1).min(values.len() - 4);
    let weight = |node: usize| {
        let others = (first..first + 4).filter(|&other| other != node);
        others.map(|other| (place - other as f64) / (node as f64 - other as f64)).product::<f64>()
    };
    (first..first + 4).map(|node| values[node] * weight(node)).sum()
}

/// The coarsest step of a grid from 0 that holds both numbers.
pub fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
