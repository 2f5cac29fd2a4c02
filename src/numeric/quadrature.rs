//! Adaptive Gauss-Legendre integration of non-negative functions.

/// The positive nodes of the 10-point rule, with their weights.
const RULE: [(f64, f64); 5] = [
    (0.148_874_338_981_631_22, 0.295_524_224_714_752_87),
    (0.433_395_394_129_247_2, 0.269_266_719_309_996_35),
    (0.679_409_568_299_024_4, 0.219_086_362_515_982_04),
    (0.865_063_366_688_984_5, 0.149_451_349_150_580_6),
    (0.973_906_528_517_171_7, 0.066_671_344_308_688_14),
];
const TOLERANCE: f64 = 1e-13;
/// Halvings allowed between two knots, so that a noisy integrand cannot run away.
const SPLITS: usize = 200;

/// One application of the rule: exact for polynomials to degree 19.
pub fn gauss(f: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let middle = 0.5 * (from + to);
    let half = 0.5 * (to - from);
    half * RULE.iter().map(|(x, weight)| weight * (f(middle - half * x) + f(middle + half * x))).sum::<f64>()
}

/// The running integral of a function, tabulated so that any upper limit costs one rule.
#[derive(Debug, Clone)]
pub struct Cumulative {
    /// Each edge with the integral up to it.
    edges: Vec<(f64, f64)>,
    /// The error that is left where the halvings ran out.
    unsettled: f64,
}

impl Cumulative {
    /// Integrates over sorted `knots`, which must be dense enough to meet every feature of `f`.
    pub fn new(f: &impl Fn(f64) -> f64, knots: &[f64]) -> Self {
        let mut edges = vec![(knots.first().copied().unwrap_or(0.0), 0.0)];
        let mut sum = 0.0;
        let mut unsettled = 0.0;
        for pair in knots.windows(2).filter(|pair| pair[1] > pair[0]) {
            let coarse = gauss(f, pair[0], pair[1]);
            let mut pending = vec![(pair[0], pair[1], coarse)];
            let mut splits = 0;
            while let Some((from, to, whole)) = pending.pop() {
                let middle = 0.5 * (from + to);
                let left = gauss(f, from, middle);
                let right = gauss(f, middle, to);
                let scale = sum + coarse.max(left + right);
                if splits < SPLITS && (left + right - whole).abs() > TOLERANCE * scale {
                    splits += 1;
                    pending.extend([(middle, to, right), (from, middle, left)]);
                } else {
                    edges.extend([(middle, sum + left), (to, sum + left + right)]);
                    sum += left + right;
                    unsettled += if splits == SPLITS { (left + right - whole).abs() } else { 0.0 };
                }
            }
        }
        Self { edges, unsettled }
    }

    /// The relative error of the total that is left where the halvings ran out.
    pub fn unsettled(&self) -> f64 {
        self.unsettled / self.total().max(f64::MIN_POSITIVE)
    }

    pub fn total(&self) -> f64 {
        self.edges.last().map_or(0.0, |edge| edge.1)
    }

    /// The integral of the same `f` up to `limit`. Nothing is added past the last knot.
    pub fn up_to(&self, f: &impl Fn(f64) -> f64, limit: f64) -> f64 {
        match self.edges.partition_point(|edge| edge.0 <= limit) {
            0 => 0.0,
            next if next == self.edges.len() => self.total(),
            next => self.edges[next - 1].1 + gauss(f, self.edges[next - 1].0, limit),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn matches_closed_forms_even_at_a_singular_end() {
        let decay = |x: f64| (-x).exp();
        let table = Cumulative::new(&decay, &[0.0, 1.0, 60.0]);
        assert_close(table.total(), 1.0, 1e-13);
        assert_close(table.up_to(&decay, 2.5), 1.0 - decay(2.5), 1e-13);
        assert_close(Cumulative::new(&f64::sqrt, &[0.0, 1.0]).total(), 2.0 / 3.0, 1e-12);
    }

    #[test]
    fn stopping_at_the_cap_is_owned_up_to() {
        let ripples = Cumulative::new(&|x: f64| (1e4 * x * x).sin().abs(), &[0.0, 1.0]);
        assert!(ripples.unsettled() > 1e-3, "{}", ripples.unsettled());
        assert!(Cumulative::new(&f64::sqrt, &[0.0, 1.0]).unsettled() < 1e-12);
    }
}
