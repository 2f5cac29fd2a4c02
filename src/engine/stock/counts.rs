//! The distribution of a count, with tails that keep their relative precision.

/// Chances below this share of the likeliest one are left out.
const NEGLIGIBLE: f64 = 1e-280;

#[derive(Debug, Clone)]
pub struct Counts {
    /// The count of the first chance.
    first: usize,
    chances: Vec<f64>,
    /// P(X ≥ s) and E max(X − s, 0), from `first` on, each summed from its small end.
    at_least: Vec<f64>,
    excess: Vec<f64>,
    /// P(X < s) and E max(s − X, 0).
    below: Vec<f64>,
    shortfall: Vec<f64>,
}

pub fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; a.len() + b.len() - 1];
    for (shift, weight) in a.iter().enumerate() {
        sum[shift..].iter_mut().zip(b).for_each(|(sum, chance)| *sum += weight * chance);
    }
    sum
}

/// The first count that matters, and the chances from there on.
pub fn poisson(mean: f64, negligible: f64) -> (usize, Vec<f64>) {
    from_mode(mean as usize, |count| mean / (count + 1) as f64, negligible)
}

/// `rise` is the chance of the next count over that of a count.
fn from_mode(mode: usize, rise: impl Fn(usize) -> f64, negligible: f64) -> (usize, Vec<f64>) {
    let outwards = |ratios: &mut dyn Iterator<Item = f64>| {
        let chances = ratios.scan(1.0, |chance, ratio| {
            *chance *= ratio;
            Some(*chance)
        });
        chances.take_while(|chance| *chance > negligible).collect::<Vec<f64>>()
    };
    let mut chances = outwards(&mut (0..mode).rev().map(|count| rise(count).recip()));
    let first = mode - chances.len();
    chances.reverse();
    chances.push(1.0);
    chances.extend(outwards(&mut (mode..).map(&rise)));
    let total: f64 = chances.iter().sum();
    (first, chances.into_iter().map(|chance| chance / total).collect())
}

/// The same for a negative binomial count, whose variance is `ratio` times its mean.
fn negative_binomial(mean: f64, ratio: f64) -> (usize, Vec<f64>) {
    // Its tail is long, so less of it is kept.
    const NEGLIGIBLE: f64 = 1e-30;
    let size = mean / (ratio - 1.0);
    let rise = |count: usize| (count as f64 + size) / (count as f64 + 1.0) * (1.0 - 1.0 / ratio);
    from_mode((mean - ratio + 1.0).max(0.0) as usize, rise, NEGLIGIBLE * size.min(1.0))
}

fn running_sums(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = values.scan(0.0, |sum, value| {
        *sum += value;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}

impl Counts {
    pub fn new(first: usize, chances: Vec<f64>) -> Self {
        let mut at_least = running_sums(chances.iter().rev().copied());
        let mut excess = running_sums(at_least[..chances.len()].iter().copied());
        at_least.reverse();
        excess.reverse();
        let below = running_sums(chances.iter().copied());
        let shortfall = running_sums(below[1..].iter().copied());
        Self { first, chances, at_least, excess, below, shortfall }
    }

    pub fn poisson(mean: f64) -> Self {
        let (first, chances) = poisson(mean, NEGLIGIBLE);
        Self::new(first, chances)
    }

    /// Poisson, or negative binomial where the variance is more than the mean.
    pub fn with_variance_ratio(mean: f64, ratio: f64) -> Self {
        if ratio <= 1.0 || mean == 0.0 {
            return Self::poisson(mean);
        }
        let (first, chances) = negative_binomial(mean, ratio);
        Self::new(first, chances)
    }

    /// The sum of so many independent counts that each have these chances from 0.
    pub fn sum_of(chances: &[f64], times: usize) -> Self {
        let product = |(a_first, a): &(usize, Vec<f64>), (b_first, b): &(usize, Vec<f64>)| {
            let whole = convolve(a, b);
            let start = whole.iter().position(|chance| *chance > 1e-30).unwrap_or(0);
            let end = whole.iter().rposition(|chance| *chance > 1e-30).unwrap_or(start);
            let total: f64 = whole.iter().sum();
            (a_first + b_first + start, whole[start..=end].iter().map(|chance| chance / total).collect())
        };
        let one = (0, chances.to_vec());
        let mut sum = (0, vec![1.0]);
        for bit in (0..usize::BITS - times.leading_zeros()).rev() {
            sum = product(&sum, &sum);
            if times >> bit & 1 == 1 {
                sum = product(&sum, &one);
            }
        }
        Self::new(sum.0, sum.1)
    }

    /// The count from which on nothing is left.
    pub fn end(&self) -> usize {
        self.first + self.chances.len()
    }

    fn place(&self, stock: usize) -> usize {
        stock.saturating_sub(self.first).min(self.chances.len())
    }

    pub fn chance(&self, count: usize) -> f64 {
        count.checked_sub(self.first).and_then(|place| self.chances.get(place)).copied().unwrap_or(0.0)
    }

    /// P(X ≥ stock): the chance that a demand finds the shelf empty.
    pub fn at_least(&self, stock: usize) -> f64 {
        self.at_least[self.place(stock)].min(1.0)
    }

    /// P(X < stock).
    pub fn below(&self, stock: usize) -> f64 {
        self.below[self.place(stock)].min(1.0)
    }

    /// E max(X − stock, 0).
    pub fn backorders(&self, stock: usize) -> f64 {
        self.excess[self.place(stock)] + self.first.saturating_sub(stock) as f64
    }

    /// E max(stock − X, 0).
    pub fn on_hand(&self, stock: usize) -> f64 {
        self.shortfall[self.place(stock)] + stock.saturating_sub(self.end()) as f64
    }

    /// The mean of a figure over some stocks. It is a straight line below the first count and from the last on.
    pub fn mean_over(&self, stocks: std::ops::RangeInclusive<usize>, figure: impl Fn(usize) -> f64) -> f64 {
        let [low, high] = [*stocks.start(), stocks.end() + 1];
        let [from, to] = [self.first.saturating_sub(1), self.end()].map(|edge| edge.clamp(low, high));
        let straight = |from: usize, to: usize| {
            if to > from { 0.5 * (figure(from) + figure(to - 1)) * (to - from) as f64 } else { 0.0 }
        };
        (straight(low, from) + (from..to).map(&figure).sum::<f64>() + straight(to, high))
            / (high - low) as f64
    }

    /// The counts whose chances are kept.
    pub fn spread(mean: f64, variance_ratio: f64) -> f64 {
        (72.0 * mean.sqrt() + 20.0).max(if variance_ratio > 1.0 {
            24.0 * (mean * variance_ratio).sqrt() + 70.0 * variance_ratio
        } else {
            0.0
        })
    }

    /// The least stock at which something holds, which must hold at all higher ones.
    pub fn least(&self, holds: impl Fn(usize) -> bool) -> usize {
        let mut range = 0..self.end();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if holds(middle) { range.start..middle } else { middle + 1..range.end };
        }
        range.start
    }
}
