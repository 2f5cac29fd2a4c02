//! The linear relaxation over some of the items, by the dual simplex method.
//!
//! Each group has a key, its cheapest item at the present prices. Only the ties with a key take a
//! place in the basis, so that has as many places as there are limits. The bound is that of the
//! prices themselves, and holds however the pivots went. A general solver has a row for each group:
//! microlp 0.7 took about 2 s for one relaxation of 500 groups, where our whole proof takes 0.3 s.

use super::problem::Knapsack;

/// A share of an item, or of a limit, that counts as none.
const NONE: f64 = 1e-10;

/// An item by its group and its place there.
pub type Id = [u32; 2];

#[derive(Clone, Copy, PartialEq)]
enum Basic {
    /// A limit that has no price.
    Slack(usize),
    /// A limit whose price is where the start had it.
    Held(usize),
    /// An item that ties with its key: its group and its place among the open ones.
    Tie(usize, usize),
}

/// Prices are for a whole limit, and uses are shares of it.
#[derive(Default)]
pub struct Relaxation {
    /// For each limit, each open item's use.
    uses: Vec<Vec<f64>>,
    pub priced: Vec<f64>,
    slopes: Vec<f64>,
    /// Where each open group starts, and where the last ends.
    pub starts: Vec<usize>,
    pub keys: Vec<usize>,
    basis: Vec<Basic>,
    /// The basis's inverse by rows, each with its variable's value at the end.
    inverse: Vec<f64>,
    /// What the keys leave of each limit.
    left: Vec<f64>,
    pub prices: Vec<f64>,
    /// The items looked at so far.
    pub work: usize,
}

impl Relaxation {
    fn load(&mut self, knapsack: &Knapsack, open: &[Id], room: &[i64], prices: &[f64]) {
        let item = |&[group, place]: &Id| &knapsack.groups[group as usize][place as usize];
        prices.clone_into(&mut self.prices);
        self.uses.resize(prices.len(), Vec::new());
        self.uses.iter_mut().chain([&mut self.priced, &mut self.left]).for_each(Vec::clear);
        let shares: Vec<f64> = knapsack.limits.iter().map(|&limit| 1.0 / limit.max(1) as f64).collect();
        for own in open.iter().map(item) {
            let mut priced = own.cost;
            for (((uses, used), share), price) in self.uses.iter_mut().zip(&own.uses).zip(&shares).zip(prices)
            {
                uses.push(*used as f64 * share);
                priced += price * (*used as f64 * share);
            }
            self.priced.push(priced);
        }
        self.starts.clear();
        self.starts.extend(
            (0..open.len())
                .filter(|&place| place == 0 || open[place][0] != open[place - 1][0])
                .chain([open.len()]),
        );
        self.keys.clear();
        self.keys.extend(self.starts.windows(2).map(|ends| {
            (ends[0]..ends[1]).fold(ends[0], |best, place| {
                if self.priced[place] < self.priced[best] { place } else { best }
            })
        }));
        self.left.extend(room.iter().zip(&shares).zip(&self.uses).map(|((&room, share), uses)| {
            room as f64 * share - self.keys.iter().map(|&key| uses[key]).sum::<f64>()
        }));
        self.basis = (0..prices.len())
            .map(|limit| if prices[limit] > 0.0 { Basic::Held(limit) } else { Basic::Slack(limit) })
            .collect();
        self.work += 4 * open.len() + 100;
    }

    /// Gauss and Jordan's elimination. False where the basis is singular.
    fn invert(&mut self) -> bool {
        let size = self.basis.len();
        let mut matrix = std::mem::take(&mut self.inverse);
        let width = 2 * size + 1;
        matrix.clear();
        for row in 0..size {
            matrix.extend(self.basis.iter().map(|basic| match *basic {
                Basic::Slack(limit) | Basic::Held(limit) => f64::from(limit == row),
                Basic::Tie(group, place) => self.uses[row][place] - self.uses[row][self.keys[group]],
            }));
            matrix.extend((0..size).map(|column| f64::from(column == row)).chain([self.left[row]]));
        }
        for column in 0..size {
            let best = (column..size).fold(column, |best, row| {
                if matrix[row * width + column].abs() > matrix[best * width + column].abs() {
                    row
                } else {
                    best
                }
            });
            let pivot = matrix[best * width + column];
            if pivot.abs() < 1e-14 {
                return false;
            }
            for at in column..width {
                matrix.swap(best * width + at, column * width + at);
                matrix[column * width + at] /= pivot;
            }
            for row in (0..size).filter(|&row| row != column) {
                let factor = matrix[row * width + column];
                (column..width)
                    .for_each(|at| matrix[row * width + at] -= factor * matrix[column * width + at]);
            }
        }
        (self.inverse, self.work) = (matrix, self.work + size * size * size);
        true
    }

    fn row(&self, place: usize) -> &[f64] {
        &self.inverse[(2 * self.basis.len() + 1) * place + self.basis.len()..][..=self.basis.len()]
    }

    fn value(&self, place: usize) -> f64 {
        self.row(place)[self.basis.len()]
    }

    /// Each item that is partly taken beside its key: its group, its place and its share.
    pub fn ties(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let basis = self.basis.iter().enumerate().filter(|_| !self.inverse.is_empty());
        basis.filter_map(|(at, basic)| {
            if let Basic::Tie(group, place) = *basic { Some((group, place, self.value(at))) } else { None }
        })
    }

    /// How unlike two items are, in the worth of their uses.
    pub fn along(&self, from: usize, to: usize, place: usize) -> f64 {
        let floor = 0.1 * self.prices.iter().sum::<f64>() / self.prices.len() as f64 + 1e-100;
        self.uses
            .iter()
            .zip(&self.prices)
            .map(|(uses, price)| (price + floor) * (uses[to] - uses[from]) * (uses[place] - uses[from]))
            .sum()
    }

    /// Makes another item the key of a group whose ties take more than all of it.
    fn change_key(&mut self) -> bool {
        let taken = |own: usize| {
            self.ties().filter(|(group, ..)| *group == own).map(|(.., share)| share).sum::<f64>()
        };
        let Some((group, place, _)) =
            self.ties().filter(|(group, ..)| taken(*group) > 1.0 + NONE).max_by(|a, b| a.2.total_cmp(&b.2))
        else {
            return false;
        };
        let old = std::mem::replace(&mut self.keys[group], place);
        self.left.iter_mut().zip(&self.uses).for_each(|(left, uses)| *left += uses[old] - uses[place]);
        self.basis
            .iter_mut()
            .filter(|basic| **basic == Basic::Tie(group, place))
            .for_each(|basic| *basic = Basic::Tie(group, old));
        true
    }

    /// Moves the prices so that a place of the basis comes free, until something else ties. Gives the step.
    fn pivot(&mut self, leaving: usize) -> f64 {
        let sign = -self.value(leaving).signum();
        let way: Vec<f64> = self.row(leaving)[..self.basis.len()].iter().map(|entry| sign * entry).collect();
        self.slopes.clear();
        self.slopes.resize(self.priced.len(), 0.0);
        self.uses.iter().zip(&way).for_each(|(uses, way)| {
            self.slopes.iter_mut().zip(uses).for_each(|(slope, used)| *slope += way * used)
        });
        let tiny = 1e-13 * way.iter().map(|way| way.abs()).sum::<f64>();
        let mut step = f64::INFINITY;
        let mut entering = self.basis[leaving];
        for (limit, (way, price)) in way.iter().zip(&self.prices).enumerate() {
            if *way < -tiny && *price < -step * way {
                (step, entering) = (-price / way, Basic::Slack(limit));
            }
        }
        for (group, (ends, &key)) in self.starts.windows(2).zip(&self.keys).enumerate() {
            for (place, (priced, slope)) in
                (ends[0]..).zip(self.priced[ends[0]..ends[1]].iter().zip(&self.slopes[ends[0]..ends[1]]))
            {
                let excess = priced - self.priced[key];
                let fall = self.slopes[key] - slope;
                if (excess < step * fall) & (fall > tiny) && !self.basis.contains(&Basic::Tie(group, place)) {
                    (step, entering) = ((excess / fall).max(0.0), Basic::Tie(group, place));
                }
            }
        }
        if step.is_finite() {
            self.prices.iter_mut().zip(way).for_each(|(price, way)| *price = (*price + step * way).max(0.0));
            self.priced.iter_mut().zip(&self.slopes).for_each(|(priced, slope)| *priced += step * slope);
            self.basis[leaving] = entering;
        }
        self.work += self.priced.len();
        step
    }

    /// The least cost of the open groups, or a bound of at least `enough`.
    pub fn solve(
        &mut self,
        knapsack: &Knapsack,
        open: &[Id],
        room: &[i64],
        prices: &[f64],
        enough: f64,
    ) -> f64 {
        self.load(knapsack, open, room, prices);
        let bound = |own: &Self| {
            let least = own.starts.windows(2).map(|ends| {
                own.priced[ends[0]..ends[1]]
                    .iter()
                    .fold(f64::INFINITY, |least, &priced| if priced < least { priced } else { least })
            });
            least.sum::<f64>()
                - own
                    .prices
                    .iter()
                    .zip(room)
                    .zip(&knapsack.limits)
                    .map(|((price, &room), &limit)| price * room as f64 / limit.max(1) as f64)
                    .sum::<f64>()
        };
        let mut reached = bound(self);
        for _ in 0..50 + 2 * open.len() {
            if reached >= enough || !self.invert() {
                break;
            }
            if self.change_key() {
                continue;
            }
            let violation = |place: usize| match self.basis[place] {
                Basic::Held(_) => 1e3 * self.value(place).abs(),
                Basic::Slack(_) => -1e3 * self.value(place),
                Basic::Tie(..) => -self.value(place),
            };
            let Some(leaving) = (0..self.basis.len())
                .filter(|&place| violation(place) > 1e3 * NONE)
                .max_by(|&a, &b| violation(a).total_cmp(&violation(b)))
            else {
                return bound(self);
            };
            reached += self.value(leaving).abs() * self.pivot(leaving);
            if reached == f64::INFINITY {
                return reached;
            }
        }
        self.inverse.clear();
        bound(self)
    }
}
