//! A design problem made additive: a multiple-choice knapsack.

use crate::numeric::least;

/// The partial designs that a knapsack may keep.
const MOST_PARTIALS: usize = 5000;

/// What an option adds at least.
#[derive(Clone, Copy)]
pub struct Term {
    pub option: usize,
    pub loss: f64,
    pub unavailability: f64,
}

/// The knapsack of a box.
pub struct Relaxed {
    pub terms: Vec<Vec<Term>>,
    /// The loss before any term, and the unavailability that the terms may add.
    pub base: f64,
    pub room: f64,
}

impl Relaxed {
    pub fn cheapest(&self, price: f64) -> impl Iterator<Item = Term> {
        self.terms.iter().filter_map(move |terms| {
            least(terms.iter().copied(), |term| term.loss + price * term.unavailability)
        })
    }

    /// The least price of unavailability at which the cheapest terms keep the limit.
    pub fn price(&self) -> f64 {
        let keeps =
            |price: f64| self.cheapest(price).map(|term| term.unavailability).sum::<f64>() <= self.room;
        if keeps(0.0) {
            return 0.0;
        }
        (0..30).fold([-150.0, 250.0f64], |[low, high], _| {
            if keeps((0.5 * (low + high)).exp()) {
                [low, 0.5 * (low + high)]
            } else {
                [0.5 * (low + high), high]
            }
        })[1]
            .exp()
    }

    /// Drops the options that cannot keep the limit or beat `known`. Says whether any was.
    pub fn narrow(&mut self, price: f64, known: f64) -> bool {
        let before: usize = self.terms.iter().map(Vec::len).sum();
        let allowed = known - self.base + if price > 0.0 { price * self.room } else { 0.0 };
        for (weights, allowed) in
            [([1.0, price], allowed), ([1.0, 0.0], known - self.base), ([0.0, 1.0], self.room)]
        {
            let value = |term: &Term| weights[0] * term.loss + weights[1] * term.unavailability;
            let lowest: Vec<f64> = self
                .terms
                .iter()
                .map(|terms| terms.iter().map(value).fold(f64::INFINITY, f64::min))
                .collect();
            let slack = allowed - lowest.iter().sum::<f64>();
            self.terms
                .iter_mut()
                .zip(lowest)
                .for_each(|(terms, lowest)| terms.retain(|term| value(term) - lowest <= slack));
        }
        before > self.terms.iter().map(Vec::len).sum()
    }

    /// The knapsack's optimum below `known`, if it has one. Too many partial designs give the one at `price` instead.
    pub fn optimum(&self, price: f64, known: f64) -> Option<Vec<usize>> {
        let mut partials = vec![[self.base, 0.0]];
        let mut ways = Vec::<Vec<(usize, usize)>>::new();
        let mut rest: f64 = self.cheapest(price).map(|term| term.loss + price * term.unavailability).sum();
        for (terms, own) in self.terms.iter().zip(self.cheapest(price)) {
            rest -= own.loss + price * own.unavailability;
            let grown = partials.iter().enumerate().flat_map(|(from, [loss, used])| {
                terms
                    .iter()
                    .map(move |term| ([loss + term.loss, used + term.unavailability], (from, term.option)))
            });
            let mut grown: Vec<_> = grown
                .filter(|([loss, used], _)| {
                    *used <= self.room
                        && loss + rest + if price > 0.0 { price * (used - self.room) } else { 0.0 } <= known
                })
                .collect();
            grown.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
            let mut lowest = f64::INFINITY;
            grown.retain(|([_, used], _)| {
                *used < lowest && {
                    lowest = *used;
                    true
                }
            });
            if grown.len() > MOST_PARTIALS {
                return Some(self.cheapest(price).map(|term| term.option).collect());
            }
            partials = grown.iter().map(|(partial, _)| *partial).collect();
            ways.push(grown.into_iter().map(|(_, way)| way).collect());
        }
        partials.first().filter(|[loss, _]| *loss <= known)?;
        let mut choices: Vec<usize> = ways
            .iter()
            .rev()
            .scan(0, |place, ways| {
                let (from, option) = ways[*place];
                *place = from;
                Some(option)
            })
            .collect();
        choices.reverse();
        Some(choices)
    }
}
