//! Orders of a module's variables, from the shape of its graph alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Formula, Gate};

/// The part of a formula between a module's gate and the modules under it, which are its variables.
pub struct Module<'a> {
    pub formula: &'a Formula,
    /// Each after its inputs, so that the module's own comes last.
    pub gates: Vec<usize>,
    pub variables: Vec<usize>,
}

/// Which input of a gate a depth-first walk takes first. Each is far the better on some trees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The one with the fewest variables that have no place yet.
    FewestLeft,
    /// The one with the most variables.
    Widest,
}

/// Past this many inputs a gate's are ranked once, and not again after each.
const RANKED_AGAIN: usize = 300;

impl<'a> Module<'a> {
    pub fn new(formula: &'a Formula, root: usize, is_module: &[bool]) -> Self {
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        let mut gates = Vec::new();
        let mut variables = Vec::new();
        while let Some(node) = pending.pop() {
            gates.push(node);
            for input in formula
                .inputs(node)
                .iter()
                .map(|input| input.node())
                .filter(|&input| input != 0 && seen.insert(input))
            {
                if is_module[input] { &mut variables } else { &mut pending }.push(input);
            }
        }
        gates.sort_unstable();
        Self { formula, gates, variables }
    }

    /// The variables, from the top of the diagram down. Of equal inputs, the most shared comes first.
    pub fn ordered(&self, order: Order) -> Vec<usize> {
        let words = self.variables.len().div_ceil(64);
        let places: FxHashMap<usize, usize> =
            self.variables.iter().enumerate().map(|(place, &node)| (node, place)).collect();
        let mut supports = FxHashMap::<usize, Vec<u64>>::default();
        let mut uses = FxHashMap::<usize, i64>::default();
        for &gate in &self.gates {
            let mut support = vec![0; words];
            for input in self.formula.inputs(gate).iter().map(|input| input.node()) {
                *uses.entry(input).or_default() += 1;
                supports
                    .get(&input)
                    .into_iter()
                    .for_each(|inner| support.iter_mut().zip(inner).for_each(|(own, more)| *own |= more));
                places.get(&input).into_iter().for_each(|place| support[place / 64] |= 1 << (place % 64));
            }
            supports.insert(gate, support);
        }
        let mut seen = FxHashSet::default();
        let mut placed = vec![0u64; words];
        let mut ordered = Vec::new();
        // The inputs that each gate on the way has left, last first, and whether their order is settled.
        let mut pending: Vec<(Vec<usize>, bool)> =
            vec![(self.gates.last().copied().into_iter().collect(), true)];
        while let Some((inputs, is_settled)) = pending.last_mut() {
            let rank = |node: &usize| {
                let count = |(own, placed): (&u64, &u64)| {
                    if order == Order::Widest { own.count_ones() } else { (own & !placed).count_ones() }
                };
                let size = supports
                    .get(node)
                    .map_or(1, |support| i64::from(support.iter().zip(&placed).map(count).sum::<u32>()));
                (if order == Order::Widest { size } else { -size }, uses.get(node).copied())
            };
            if !*is_settled && inputs.len() > RANKED_AGAIN {
                inputs.sort_by_cached_key(rank);
                *is_settled = true;
            }
            let next = if *is_settled {
                inputs.len().checked_sub(1)
            } else {
                (0..inputs.len()).max_by_key(|&place| rank(&inputs[place]))
            };
            let Some(node) = next.map(|place| inputs.remove(place)) else {
                pending.pop();
                continue;
            };
            match places.get(&node) {
                _ if node == 0 || !seen.insert(node) => {}
                Some(place) => {
                    placed[place / 64] |= 1 << (place % 64);
                    ordered.push(node);
                }
                // A network's links are in their own order already.
                None => pending.push((
                    self.formula.inputs(node).iter().rev().map(|input| input.node()).collect(),
                    matches!(self.formula.gate(node), Some((Gate::Cut(_), _))),
                )),
            }
        }
        let selectors = self.formula.events - self.formula.selectors + 1..=self.formula.events;
        ordered.sort_by_key(|node| if selectors.contains(node) { *node } else { usize::MAX });
        ordered
    }
}
