//! Builds one module's diagram gate by gate, in one order of its variables.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::formula::{Gate, Link, Literal};
use super::manager::Manager;
use super::network::Frontier;
use super::order::Module;
use super::table::Node;

/// Below this many nodes, freeing some is not worth the loss of the cache.
const FIRST_COLLECTION: usize = 6_000_000;

/// The diagram of one gate, from those of its inputs. `trim` may replace any partial result.
pub fn combine(
    manager: &mut Manager,
    gate: &Gate,
    mut inputs: Vec<Literal>,
    most_states: usize,
    mut trim: impl FnMut(&mut Manager, Literal) -> Literal,
) -> Literal {
    if !matches!(gate, Gate::Cut(_)) {
        // From the bottom up, each step adds to the top of the last.
        inputs.sort_by_key(|&input| Reverse(manager.level(input)));
    }
    match gate {
        Gate::All => inputs.into_iter().fold(Literal::TRUE, |all, input| {
            let all = manager.and(all, input);
            trim(manager, all)
        }),
        Gate::Parity => {
            inputs.into_iter().fold(Literal::FALSE, |odd, input| manager.choose(input, !odd, odd))
        }
        Gate::AtLeast(least) => {
            let mut counts = vec![Literal::FALSE; least + 1];
            let total = inputs.len();
            counts[0] = Literal::TRUE;
            for (done, input) in inputs.into_iter().enumerate() {
                for count in ((least + done + 1).saturating_sub(total).max(1)..=*least.min(&(done + 1))).rev()
                {
                    let reached = manager.and(input, counts[count - 1]);
                    let either = manager.or(reached, counts[count]);
                    counts[count] = trim(manager, either);
                }
            }
            counts[*least]
        }
        Gate::Cut(links) => cut(manager, links, &inputs, most_states),
    }
}

fn cut(manager: &mut Manager, links: &[Link], inputs: &[Literal], most_states: usize) -> Literal {
    let Some(frontier) = Frontier::of(links, |states| manager.step() && states < most_states) else {
        manager.is_halted = true;
        return Literal::FALSE;
    };
    let mut below = vec![Literal::FALSE, Literal::TRUE];
    for (level, &input) in frontier.levels.into_iter().zip(inputs).rev() {
        let own = level
            .into_iter()
            .map(|[cut, whole]| manager.choose(input, below[cut as usize], below[whole as usize]));
        below = [Literal::FALSE, Literal::TRUE].into_iter().chain(own).collect();
    }
    below.get(2).copied().unwrap_or(Literal::TRUE)
}

/// A module's diagram. Its first node is the terminal.
pub struct Built {
    pub nodes: Vec<Node>,
    pub root: Literal,
    /// The node of the formula at each level.
    pub variables: Vec<usize>,
}

pub struct Builder<'a> {
    module: &'a Module<'a>,
    pub variables: Vec<usize>,
    pub manager: Manager<'a>,
    /// The diagrams that are still needed, each with the number of gates that wait for it.
    built: FxHashMap<usize, (Literal, u32)>,
    /// The gates that are done.
    pub done: usize,
    collect_at: usize,
}

impl<'a> Builder<'a> {
    /// `slots` has the diagram of each module that is built. One that is negated there is here too, so that every variable is false while all works.
    pub fn new(
        module: &'a Module<'a>,
        variables: Vec<usize>,
        slots: &[Literal],
        mut manager: Manager<'a>,
    ) -> Self {
        let mut built: FxHashMap<usize, (Literal, u32)> = FxHashMap::default();
        module
            .gates
            .iter()
            .flat_map(|&gate| module.formula.inputs(gate))
            .for_each(|input| built.entry(input.node()).or_insert((Literal::FALSE, 0)).1 += 1);
        for (level, variable) in (0..).zip(&variables) {
            built.entry(*variable).and_modify(|(own, _)| {
                *own = if slots[*variable].node() == 0 {
                    slots[*variable]
                } else {
                    manager.node(level, Literal::TRUE, Literal::FALSE).signed_as(slots[*variable])
                }
            });
        }
        Self { module, variables, manager, built, done: 0, collect_at: FIRST_COLLECTION }
    }

    /// None where the manager halts first.
    pub fn build(&mut self, most_nodes: usize) -> Option<Literal> {
        loop {
            let node = *self.module.gates.get(self.done)?;
            let (gate, inputs) = self.module.formula.gate(node)?;
            let diagrams = inputs
                .iter()
                .map(|&input| Some(self.built.get(&input.node())?.0.signed_as(input)))
                .collect::<Option<_>>()?;
            let result = combine(&mut self.manager, gate, diagrams, most_nodes, |_, partial| partial);
            if self.manager.is_halted {
                return None;
            }
            self.done += 1;
            let Some((own, _)) = self.built.get_mut(&node) else { return Some(result) };
            *own = result;
            inputs.iter().for_each(|input| {
                _ = self.built.entry(input.node()).and_modify(|(_, waiting)| *waiting -= 1)
            });
            if self.manager.table.nodes.len() > self.collect_at {
                self.built.retain(|_, (_, waiting)| *waiting > 0);
                self.manager.collect(&mut self.built.values_mut().map(|(own, _)| own).collect::<Vec<_>>());
                self.collect_at = FIRST_COLLECTION + 3 * self.manager.table.nodes.len() / 2;
            }
        }
    }

    /// The nodes under the root, each testing a node of the formula, and the root among them.
    pub fn finish(self, mut root: Literal) -> Built {
        Built { nodes: self.manager.reachable(&mut [&mut root]), root, variables: self.variables }
    }
}
