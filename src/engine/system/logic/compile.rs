//! From a formula to its diagram: module by module, with two variable orders racing on a hard one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::builder::{Builder, Built};
use super::diagram::Diagram;
use super::formula::{Formula, Gate, Literal};
use super::manager::{Manager, on_deep_stacks};
use super::modules::{modules, simplified};
use super::order::{Module, Order};
use super::table::Node;
use crate::error::Result;
use crate::search::Monitor;

/// The nodes that one order may hold at a time. Two such tables stay below 2 GB.
pub const MOST_NODES: usize = 22_000_000;
/// The steps that a module may take before it is worth a race.
const EASY: u64 = 20_000;
/// The steps that one order may take, for each node that it may hold.
const PATIENCE: u64 = 3;

struct Task<'a> {
    module: Module<'a>,
    slots: &'a [Literal],
    most_nodes: usize,
    monitor: &'a dyn Monitor,
}

impl Task<'_> {
    /// Gives up past `limit` steps, and lowers that to its own once it is done.
    fn attempt(&self, order: Order, limit: &AtomicU64) -> Option<(u64, Built)> {
        let must_halt = |work: u64, nodes: usize| {
            if work.is_multiple_of(1 << 18) {
                self.monitor
                    .progress("compiling the decision diagram", nodes as f64 / self.most_nodes as f64);
            }
            work > limit.load(Relaxed) || nodes > self.most_nodes || self.monitor.is_cancelled()
        };
        let mut builder =
            Builder::new(&self.module, self.module.ordered(order), self.slots, Manager::new(must_halt));
        let root = builder.build(self.most_nodes)?;
        limit.fetch_min(builder.manager.work, Relaxed);
        Some((builder.manager.work, builder.finish(root)))
    }

    /// The order with the fewest steps wins, so the result does not depend on which thread is quicker.
    fn build(&self) -> Result<Option<Built>> {
        let is_one_network = self.module.gates.len() == 1
            && matches!(self.module.formula.gate(self.module.gates[0]), Some((Gate::Cut(_), _)));
        let limit = PATIENCE * self.most_nodes as u64;
        let easy =
            self.attempt(Order::FewestLeft, &AtomicU64::new(if is_one_network { limit } else { EASY }));
        if easy.is_some() || is_one_network {
            return Ok(easy.map(|(_, built)| built));
        }
        let limit = AtomicU64::new(limit);
        let raced = on_deep_stacks([Order::FewestLeft, Order::Widest], |order| self.attempt(order, &limit))?;
        Ok(raced.into_iter().flatten().min_by_key(|(work, _)| *work).map(|(_, built)| built))
    }
}

fn modular(formula: &Formula, most_nodes: usize, monitor: &dyn Monitor) -> Result<Option<Diagram>> {
    let mut diagram =
        Diagram { events: formula.events, is_monotone: !formula.negates(), ..Diagram::default() };
    let formula = &simplified(formula);
    let is_module = modules(formula);
    let mut slots = (0..formula.nodes()).map(Literal::of).collect::<Vec<_>>();
    for gate in (formula.events + 1..formula.nodes()).filter(|&gate| is_module[gate]) {
        let task = Task {
            module: Module::new(formula, gate, &is_module),
            slots: &slots,
            most_nodes: most_nodes.saturating_sub(diagram.nodes.len()),
            monitor,
        };
        let built = task.build()?;
        monitor.check()?;
        let Some(Built { nodes, root, variables }) = built else { return Ok(None) };
        let levels = diagram.variables.len() as u32;
        let before = (diagram.events + diagram.nodes.len()) as u32;
        let moved = |edge: u32| if edge < 2 { edge } else { edge + 2 * before };
        diagram.nodes.extend(nodes[1..].iter().map(|node| Node {
            test: node.test + levels,
            high: moved(node.high),
            low: moved(node.low),
        }));
        diagram.variables.extend(variables.into_iter().map(|variable| slots[variable].node()));
        slots[gate] = Literal(moved(root.0));
    }
    diagram.top = slots[formula.top.node()].signed_as(formula.top);
    Ok(Some(diagram))
}

/// None where it outgrows `most_nodes`.
pub fn compile(formula: &Formula, most_nodes: usize, monitor: &dyn Monitor) -> Result<Option<Diagram>> {
    if formula.events < 100 {
        return modular(formula, most_nodes, monitor);
    }
    on_deep_stacks([()], |()| modular(formula, most_nodes, monitor))?.pop().unwrap_or(Ok(None))
}
