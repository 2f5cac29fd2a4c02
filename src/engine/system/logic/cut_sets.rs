//! The minimal cut sets, counted and ranked on a zero-suppressed diagram.
//!
//! After Rauzy, *New Algorithms for Fault Trees Analysis*. A module stays one element, which stands
//! for any of its own cut sets.

use std::collections::BinaryHeap;

use super::diagram::Diagram;
use super::formula::Literal;
use super::manager::{Manager, on_deep_stacks};
use super::table::{Node, Table};
use crate::error::Result;
use crate::search::Monitor;

/// The family without a set, and the one with only the empty set.
const NONE: u32 = 0;
const EMPTY: u32 = 1;
const UNKNOWN: u32 = u32::MAX;

/// The steps that finding them may take.
pub const MOST_STEPS: u64 = 30_000_000;

#[derive(Clone, Copy)]
enum Element {
    Event(usize),
    Family(u32),
}

pub struct CutSets {
    nodes: Vec<Node>,
    /// What each level stands for.
    elements: Vec<Element>,
    top: u32,
}

struct Finder<'a> {
    diagram: &'a Diagram,
    manager: Manager<'a>,
    /// For each edge of the diagram.
    known: Vec<u32>,
}

impl Finder<'_> {
    fn node(&mut self, test: u32, high: u32, low: u32) -> u32 {
        if high == NONE { low } else { self.manager.table.place(Node { test, high, low }) }
    }

    /// The sets of `f` that hold no set of `g`. In a monotone diagram, any that does is in `g` itself.
    fn without(&mut self, f: u32, g: u32) -> u32 {
        if f == NONE || f == g || g == EMPTY {
            return NONE;
        }
        if g == NONE || f == EMPTY {
            return f;
        }
        let a = self.manager.table.nodes[f as usize];
        let b = self.manager.table.nodes[g as usize];
        if b.test < a.test {
            return self.without(f, b.low);
        }
        if let Some(known) = self.manager.table.recall(f, g) {
            return known;
        }
        if !self.manager.step() {
            return NONE;
        }
        let (high, rest) = if a.test == b.test { (self.without(a.high, b.high), b.low) } else { (a.high, g) };
        let high = if self.diagram.is_monotone { high } else { self.without(high, rest) };
        let low = self.without(a.low, rest);
        let result = if [high, low] == [a.high, a.low] { f } else { self.node(a.test, high, low) };
        self.manager.table.remember(f, g, result);
        result
    }

    fn minimal(&mut self, edge: Literal) -> u32 {
        let Some(node) = self.diagram.node(edge) else { return u32::from(edge.is_negated()) };
        if self.known[edge.0 as usize] == UNKNOWN && self.manager.step() {
            let [high, low] =
                [node.high, node.low].map(|branch| self.minimal(Literal(branch).signed_as(edge)));
            let own = self.without(high, low);
            self.known[edge.0 as usize] = self.node(node.test, own, low);
        }
        if self.manager.is_halted { NONE } else { self.known[edge.0 as usize] }
    }

    fn find(diagram: &Diagram, monitor: &dyn Monitor) -> Option<CutSets> {
        let mut manager = Manager::new(|work, _| {
            monitor.progress("finding the cut sets", work as f64 / MOST_STEPS as f64);
            work > MOST_STEPS || monitor.is_cancelled()
        });
        manager.table = Table::new(2);
        let mut finder =
            Finder { diagram, manager, known: vec![UNKNOWN; 2 * (1 + diagram.events + diagram.size())] };
        let is_event = |slot: usize| (1..=diagram.events).contains(&slot);
        let element = |&slot: &usize| {
            if is_event(slot) {
                Element::Event(slot - 1)
            } else {
                Element::Family(finder.minimal(Literal::of(slot)))
            }
        };
        let mut elements: Vec<Element> = diagram.variables.iter().map(element).collect();
        let top = if is_event(diagram.top.node()) && !diagram.top.is_negated() {
            elements.push(Element::Event(diagram.top.node() - 1));
            finder.node(elements.len() as u32 - 1, EMPTY, NONE)
        } else {
            finder.minimal(diagram.top)
        };
        (!finder.manager.is_halted).then_some(CutSets { nodes: finder.manager.table.nodes, elements, top })
    }
}

/// A cut set that is partly chosen, with the families that it still takes a set of.
struct Partial {
    /// ln of the highest chance that it can reach.
    reach: f64,
    events: Vec<usize>,
    open: Vec<u32>,
}

impl Ord for Partial {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.reach.total_cmp(&other.reach)
    }
}

impl PartialOrd for Partial {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Partial {
    fn eq(&self, other: &Self) -> bool {
        self.reach == other.reach
    }
}

impl Eq for Partial {}

impl CutSets {
    /// None past [`MOST_STEPS`]. Negated events are left out of the sets.
    pub fn of(diagram: &Diagram, monitor: &dyn Monitor) -> Result<Option<Self>> {
        let found = if diagram.events < 100 {
            Finder::find(diagram, monitor)
        } else {
            on_deep_stacks([()], |()| Finder::find(diagram, monitor))?.pop().flatten()
        };
        monitor.check().map(|()| found)
    }

    /// A value for each family, from those of its element, its high and its low branch.
    fn fold(
        &self,
        terminals: [f64; 2],
        event: impl Fn(usize) -> f64,
        join: impl Fn([f64; 3]) -> f64,
    ) -> Vec<f64> {
        let mut values = terminals.to_vec();
        for node in &self.nodes[2..] {
            let own = match self.elements[node.test as usize] {
                Element::Event(place) => event(place),
                Element::Family(family) => values[family as usize],
            };
            values.push(join([own, values[node.high as usize], values[node.low as usize]]));
        }
        values
    }

    pub fn count(&self) -> f64 {
        self.fold([0.0, 1.0], |_| 1.0, |[own, high, low]| own * high + low)[self.top as usize]
    }

    /// The events of the likeliest sets, in that order.
    pub fn leading(&self, chances: &[f64], limit: usize) -> Vec<Vec<usize>> {
        let ln = |place: usize| chances[place].max(1e-300).ln();
        let best = self.fold([f64::NEG_INFINITY, 0.0], ln, |[own, high, low]| (own + high).max(low));
        let mut heap = BinaryHeap::from_iter((self.top != NONE).then(|| Partial {
            reach: best[self.top as usize],
            events: Vec::new(),
            open: vec![self.top],
        }));
        let mut found = Vec::new();
        // Each is completed at its best, and every branch not taken is kept for later.
        while found.len() < limit
            && let Some(Partial { reach, mut events, mut open }) = heap.pop()
        {
            while let Some(family) = open.pop() {
                if family == EMPTY {
                    continue;
                }
                let node = self.nodes[family as usize];
                let mut with = (events.clone(), [&open[..], &[node.high]].concat());
                let without = (events, [&open[..], &[node.low]].concat());
                let gain = best[node.high as usize]
                    + match self.elements[node.test as usize] {
                        Element::Event(place) => {
                            with.0.push(place);
                            ln(place)
                        }
                        Element::Family(inner) => {
                            with.1.push(inner);
                            best[inner as usize]
                        }
                    };
                let loss = (gain - best[node.low as usize]).abs();
                let (taken, other) =
                    if gain >= best[node.low as usize] { (with, without) } else { (without, with) };
                heap.extend(loss.is_finite().then_some(Partial {
                    reach: reach - loss,
                    events: other.0,
                    open: other.1,
                }));
                (events, open) = taken;
            }
            events.sort_unstable();
            found.push(events);
        }
        found
    }
}
