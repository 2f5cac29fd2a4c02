//! Operations on reduced, ordered binary decision diagrams with complement edges.
//!
//! An edge is a [`Literal`] of a node, and a low edge is never negated. See Brace, Rudell and Bryant,
//! *Efficient Implementation of a BDD Package* (1990). oxidd 0.13 took 1.5 times as long on one thread
//! for the 11 queens problem, and cannot be halted within an operation.

use super::formula::Literal;
use super::table::{Node, Table};

/// The steps between two looks at whether to go on.
const STRIDE: u64 = 1 << 12;

pub struct Manager<'a> {
    pub table: Table,
    /// The steps of all operations so far.
    pub work: u64,
    /// Once set, results mean nothing.
    pub is_halted: bool,
    /// Takes the work and the number of nodes.
    must_halt: Box<dyn Fn(u64, usize) -> bool + Send + 'a>,
}

impl<'a> Manager<'a> {
    pub fn new(must_halt: impl Fn(u64, usize) -> bool + Send + 'a) -> Self {
        Self { table: Table::new(1), work: 0, is_halted: false, must_halt: Box::new(must_halt) }
    }

    /// Counts a step, and says whether to go on.
    pub fn step(&mut self) -> bool {
        self.work += 1;
        if self.work.is_multiple_of(STRIDE) {
            self.is_halted |= (self.must_halt)(self.work, self.table.nodes.len());
        }
        !self.is_halted
    }

    pub fn node(&mut self, level: u32, high: Literal, low: Literal) -> Literal {
        if high == low {
            return low;
        }
        Literal(2 * self.table.place(Node { test: level, high: high.signed_as(low).0, low: low.0 & !1 }))
            .signed_as(low)
    }

    pub fn level(&self, f: Literal) -> u32 {
        self.table.nodes[f.node()].test
    }

    pub fn and(&mut self, f: Literal, g: Literal) -> Literal {
        let [f, g] = if f < g { [f, g] } else { [g, f] };
        if f == Literal::TRUE || f == g {
            return g;
        }
        if f == Literal::FALSE || f == !g {
            return Literal::FALSE;
        }
        // The nodes are fetched first, so that the three waits for memory overlap.
        let a = self.table.nodes[f.node()];
        let b = self.table.nodes[g.node()];
        if let Some(known) = self.table.recall(f.0, g.0) {
            return Literal(known);
        }
        if !self.step() {
            return Literal::FALSE;
        }
        let level = a.test.min(b.test);
        let branches = |edge: Literal, node: Node| {
            if node.test == level {
                [node.high, node.low].map(|branch| Literal(branch).signed_as(edge))
            } else {
                [edge; 2]
            }
        };
        let [f1, f0] = branches(f, a);
        let [g1, g0] = branches(g, b);
        let high = self.and(f1, g1);
        let low = self.and(f0, g0);
        if self.is_halted {
            return Literal::FALSE;
        }
        let result = match [high, low] {
            same if same == [f1, f0] && a.test == level => f,
            same if same == [g1, g0] && b.test == level => g,
            _ => self.node(level, high, low),
        };
        self.table.remember(f.0, g.0, result.0);
        result
    }

    pub fn or(&mut self, f: Literal, g: Literal) -> Literal {
        !self.and(!f, !g)
    }

    /// If `f` then `high`, else `low`.
    pub fn choose(&mut self, f: Literal, high: Literal, low: Literal) -> Literal {
        let node = self.table.nodes[f.node()];
        if (node.high, node.low, f.is_negated()) == (1, 0, false)
            && node.test < self.level(high).min(self.level(low))
        {
            return if self.step() { self.node(node.test, high, low) } else { Literal::FALSE };
        }
        let then = self.and(f, high);
        let otherwise = self.and(!f, low);
        self.or(then, otherwise)
    }

    /// The nodes under some roots, in their order. The roots are renumbered to match.
    pub fn reachable(&self, roots: &mut [&mut Literal]) -> Vec<Node> {
        let nodes = &self.table.nodes;
        let mut places = vec![0u32; nodes.len()];
        roots.iter().for_each(|root| places[root.node()] = 1);
        for place in (1..nodes.len()).rev() {
            if places[place] != 0 {
                [nodes[place].high, nodes[place].low]
                    .into_iter()
                    .for_each(|branch| places[Literal(branch).node()] = 1);
            }
        }
        let mut kept = vec![nodes[0]];
        let moved = |places: &[u32], edge: u32| places[Literal(edge).node()] << 1 | edge & 1;
        places[0] = 0;
        for (place, node) in nodes.iter().enumerate().skip(1) {
            if places[place] != 0 {
                places[place] = kept.len() as u32;
                kept.push(Node {
                    test: node.test,
                    high: moved(&places, node.high),
                    low: moved(&places, node.low),
                });
            }
        }
        roots.iter_mut().for_each(|root| root.0 = moved(&places, root.0));
        kept
    }

    /// Frees every node that is not under the roots.
    pub fn collect(&mut self, roots: &mut [&mut Literal]) {
        let kept = self.reachable(roots);
        self.table.replace(kept);
    }
}

/// Does each piece of work on a thread of its own, whose stack takes a recursion over every variable.
pub fn on_deep_stacks<I: Send, T: Send>(
    inputs: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> crate::error::Result<Vec<T>> {
    std::thread::scope(|scope| {
        let start =
            |input: I| std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, || work(input));
        let threads = inputs
            .into_iter()
            .map(start)
            .collect::<std::io::Result<Vec<_>>>()
            .map_err(|cause| crate::error::Error::Io(format!("no thread could be started: {cause}")))?;
        Ok(threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|fault| std::panic::resume_unwind(fault)))
            .collect())
    })
}
