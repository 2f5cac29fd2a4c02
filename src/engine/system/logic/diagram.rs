//! A compiled structure, and the two passes over it: one for the chance of being down, one for its slopes.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::formula::Literal;
use super::table::Node;

/// Up to this many nodes, a difference that has lost its digits is found again without a subtraction.
const SMALL: usize = 3000;

/// Values stand in slots: false, then the events, then the nodes. A node may test another's value,
/// which is how a module takes part.
#[derive(Debug, Clone)]
pub struct Diagram {
    pub events: usize,
    pub(super) nodes: Vec<Node>,
    /// The slot that each level tests.
    pub(super) variables: Vec<usize>,
    pub(super) top: Literal,
    /// Whether no failure can put the system right.
    pub is_monotone: bool,
}

impl Default for Diagram {
    fn default() -> Self {
        Self { events: 0, nodes: Vec::new(), variables: Vec::new(), top: Literal::FALSE, is_monotone: true }
    }
}

impl Diagram {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn node(&self, edge: Literal) -> Option<Node> {
        self.nodes.get(edge.node().checked_sub(self.events + 1)?).copied()
    }
}

/// At `L` moments. Both sides are kept, so that neither is ever 1 less the other.
#[derive(Debug, Clone, Copy)]
pub struct Chance<const L: usize> {
    pub down: [f64; L],
    pub up: [f64; L],
}

impl<const L: usize> Chance<L> {
    pub const NEVER: Self = Self { down: [0.0; L], up: [1.0; L] };

    #[inline(always)]
    fn mix(&self, high: &[f64; L], low: &[f64; L]) -> [f64; L] {
        let mut mixed = [0.0; L];
        for i in 0..L {
            mixed[i] = self.down[i] * high[i] + self.up[i] * low[i];
        }
        mixed
    }

    /// From the side on which both are smaller.
    fn less(&self, other: &Self) -> [f64; L] {
        from_fn(|i| {
            if self.down[i] + other.down[i] < 1.0 {
                self.down[i] - other.down[i]
            } else {
                other.up[i] - self.up[i]
            }
        })
    }
}

pub struct Pass<'a, const L: usize> {
    diagram: &'a Diagram,
    values: Vec<Chance<L>>,
    /// ∂Q/∂(each slot's chance).
    slopes: Vec<[f64; L]>,
}

impl<'a, const L: usize> Pass<'a, L> {
    pub fn new(diagram: &'a Diagram) -> Self {
        Self {
            diagram,
            values: vec![Chance::NEVER; 1 + diagram.events + diagram.nodes.len()],
            slopes: Vec::new(),
        }
    }

    pub fn events(&mut self) -> &mut [Chance<L>] {
        &mut self.values[1..=self.diagram.events]
    }

    fn value(&self, edge: u32) -> Chance<L> {
        let own = self.values[Literal(edge).node()];
        if Literal(edge).is_negated() { Chance { down: own.up, up: own.down } } else { own }
    }

    pub fn forward(&mut self) -> Chance<L> {
        for (node, slot) in self.diagram.nodes.iter().zip(self.diagram.events + 1..) {
            let (below, own) = self.values.split_at_mut(slot);
            let sides = |edge: u32| {
                let own = &below[Literal(edge).node()];
                if Literal(edge).is_negated() { [&own.up, &own.down] } else { [&own.down, &own.up] }
            };
            let test = &below[self.diagram.variables[node.test as usize]];
            let high = sides(node.high);
            let low = sides(node.low);
            own[0].down = test.mix(high[0], low[0]);
            own[0].up = test.mix(high[1], low[1]);
        }
        self.value(self.diagram.top.0)
    }

    /// P(f) − P(g), expanded together until one of them is constant.
    fn difference(&self, f: Literal, g: Literal, known: &mut FxHashMap<[Literal; 2], [f64; L]>) -> [f64; L] {
        let Some((a, b)) =
            self.diagram.node(f).zip(self.diagram.node(g)).filter(|_| f != g && known.len() < 20 * SMALL)
        else {
            return self.value(f.0).less(&self.value(g.0));
        };
        if let Some(difference) = known.get(&[f, g]) {
            return *difference;
        }
        let level = a.test.min(b.test);
        let [[f1, f0], [g1, g0]] = [(f, a), (g, b)].map(|(edge, node)| {
            if node.test == level {
                [node.high, node.low].map(|branch| Literal(branch).signed_as(edge))
            } else {
                [edge; 2]
            }
        });
        let difference = self.values[self.diagram.variables[level as usize]]
            .mix(&self.difference(f1, g1, known), &self.difference(f0, g0, known));
        known.insert([f, g], difference);
        difference
    }

    /// Spreads the slope of the top downwards. `weights` gives a node's test, and its high less its low branch.
    fn spread(
        &mut self,
        mut weights: impl FnMut(&Self, usize, &Node) -> (Chance<L>, [f64; L]),
    ) -> &[[f64; L]] {
        let diagram = self.diagram;
        let mut slopes = std::mem::take(&mut self.slopes);
        slopes.clear();
        slopes.resize(self.values.len(), [0.0; L]);
        slopes[diagram.top.node()] = [if diagram.top.is_negated() { -1.0 } else { 1.0 }; L];
        for (place, node) in diagram.nodes.iter().enumerate().rev() {
            let slope = slopes[diagram.events + 1 + place];
            let tested = diagram.variables[node.test as usize];
            let (test, difference) = weights(self, tested, node);
            for (edge, weight) in [
                (Literal::of(tested), difference),
                (Literal(node.high), test.down),
                (Literal(node.low), test.up),
            ] {
                let sign = if edge.is_negated() { -1.0 } else { 1.0 };
                let sum = &mut slopes[edge.node()];
                *sum = from_fn(|i| sum[i] + sign * slope[i] * weight[i]);
            }
        }
        self.slopes = slopes;
        &self.slopes[1..=diagram.events]
    }

    /// Each event's Birnbaum importance, after [`Self::forward`].
    pub fn birnbaum(&mut self) -> &[[f64; L]] {
        let is_small = self.diagram.size() <= SMALL;
        let mut known = FxHashMap::default();
        self.spread(|pass, tested, node| {
            let high = pass.value(node.high);
            let low = pass.value(node.low);
            let difference = high.less(&low);
            let is_lost = is_small && (0..L).any(|i| difference[i].abs() < 1e-5 * low.down[i].min(low.up[i]));
            (
                pass.values[tested],
                if is_lost {
                    pass.difference(Literal(node.high), Literal(node.low), &mut known)
                } else {
                    difference
                },
            )
        })
    }

    /// No more than it is anywhere between this pass's chances and the `worst` one's, in a monotone diagram.
    pub fn least_birnbaum(&mut self, worst: &Self) -> &[[f64; L]] {
        self.spread(|best, tested, node| {
            (
                Chance { down: best.values[tested].down, up: worst.values[tested].up },
                best.value(node.high).less(&worst.value(node.low)).map(|gap| gap.max(0.0)),
            )
        })
    }
}
