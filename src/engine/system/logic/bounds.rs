//! Proven bounds for a formula whose diagram is too large.
//!
//! Each gate gets one diagram that implies it and one that it implies. Whenever either grows past a
//! size, its least likely parts become false or true, which keeps that relation.

use rustc_hash::FxHashMap;

use super::builder::combine;
use super::formula::{Formula, Gate, Literal};
use super::manager::{Manager, on_deep_stacks};
use super::modules::simplified;
use super::order::{Module, Order};
use crate::error::Result;
use crate::search::Monitor;

/// The edges under a root, each before its branches, with those branches' places and its level.
/// False and true come last.
fn edges(manager: &Manager, root: Literal) -> (Vec<Literal>, Vec<[usize; 3]>) {
    let branches = |edge: Literal| {
        let node = manager.table.nodes[edge.node()];
        [node.high, node.low].map(|branch| Literal(branch).signed_as(edge))
    };
    let mut places = FxHashMap::from_iter([(Literal::FALSE, 0), (Literal::TRUE, 0)]);
    let mut pending = vec![root];
    while let Some(edge) = pending.pop() {
        if places.insert(edge, 0).is_none() {
            pending.extend(branches(edge));
        }
    }
    let mut edges: Vec<Literal> = places.keys().copied().collect();
    edges.sort_unstable_by_key(|edge| std::cmp::Reverse(edge.0 ^ 1));
    places.extend(edges.iter().copied().zip(0..));
    let links = edges[..edges.len() - 2]
        .iter()
        .map(|&edge| {
            let [high, low] = branches(edge).map(|branch| places[&branch]);
            [high, low, manager.level(edge) as usize]
        })
        .collect();
    (edges, links)
}

/// For each edge, the chance that it is not `filler`.
fn chances(links: &[[usize; 3]], levels: &[f64], filler: Literal) -> Vec<f64> {
    let mut values = vec![0.0; links.len() + 2];
    values[links.len() + usize::from(filler == Literal::FALSE)] = 1.0;
    for (place, &[high, low, level]) in links.iter().enumerate().rev() {
        values[place] = levels[level] * values[high] + (1.0 - levels[level]) * values[low];
    }
    values
}

/// Keeps the `size` edges whose loss to `filler` would move the chance most.
fn pruned(manager: &mut Manager, root: Literal, levels: &[f64], size: usize, filler: Literal) -> Literal {
    let (mut edges, links) = edges(manager, root);
    if links.len() <= size {
        return root;
    }
    let mut worth = chances(&links, levels, filler);
    let mut reach = vec![0.0; edges.len()];
    reach[0] = 1.0;
    for (place, &[high, low, level]) in links.iter().enumerate() {
        reach[high] += reach[place] * levels[level];
        reach[low] += reach[place] * (1.0 - levels[level]);
        worth[place] *= reach[place];
    }
    let least = *worth[..links.len()].to_vec().select_nth_unstable_by(size, |a, b| b.total_cmp(a)).1;
    for (place, &[high, low, level]) in links.iter().enumerate().rev() {
        edges[place] =
            if worth[place] > least { manager.node(level as u32, edges[high], edges[low]) } else { filler };
    }
    edges[0]
}

fn round(
    module: &Module,
    variables: &[usize],
    levels: &[f64],
    size: usize,
    mut manager: Manager,
    most_nodes: usize,
) -> Option<[f64; 2]> {
    let mut built: FxHashMap<usize, [Literal; 2]> = FxHashMap::from_iter([(0, [Literal::FALSE; 2])]);
    built.extend(
        variables
            .iter()
            .zip(0..)
            .map(|(&node, level)| (node, [manager.node(level, Literal::TRUE, Literal::FALSE); 2])),
    );
    let last_use: FxHashMap<usize, usize> = module
        .gates
        .iter()
        .flat_map(|&gate| module.formula.inputs(gate).iter().map(move |input| (input.node(), gate)))
        .collect();
    let side = |built: &FxHashMap<usize, [Literal; 2]>, input: Literal, side: usize| {
        built[&input.node()][side ^ usize::from(input.is_negated())].signed_as(input)
    };
    for &node in &module.gates {
        let (gate, inputs) = module.formula.gate(node)?;
        let both = match gate {
            Gate::Parity => inputs.iter().fold([Literal::FALSE; 2], |odd, &input| {
                [0, 1].map(|own| {
                    let one = manager.and(odd[own], side(&built, !input, own));
                    let other = manager.and(!odd[1 - own], side(&built, input, own));
                    manager.or(one, other)
                })
            }),
            _ => [0, 1].map(|own| {
                let trim = |manager: &mut Manager, partial| {
                    pruned(manager, partial, levels, size, Literal(own as u32))
                };
                combine(
                    &mut manager,
                    gate,
                    inputs.iter().map(|&input| side(&built, input, own)).collect(),
                    most_nodes,
                    trim,
                )
            }),
        };
        if manager.is_halted {
            return None;
        }
        built.insert(node, both);
        if manager.table.nodes.len() > most_nodes / 8 {
            built.retain(|own, _| last_use.get(own).is_none_or(|&gate| gate > node));
            manager.collect(&mut built.values_mut().flatten().collect::<Vec<_>>());
        }
    }
    Some([0, 1].map(|own| {
        let root = side(&built, module.formula.top, own);
        if root.node() == 0 {
            f64::from(root.0)
        } else {
            chances(&edges(&manager, root).1, levels, Literal::FALSE)[0]
        }
    }))
}

/// Doubles the size until the budget ends or the user stops it, and tells `seen` each better pair of bounds.
pub fn tighten(
    formula: &Formula,
    events: &[f64],
    most_nodes: usize,
    monitor: &dyn Monitor,
    seen: impl Fn([f64; 2]),
) -> Result<[f64; 2]> {
    let formula = simplified(formula);
    let is_event: Vec<bool> = (0..formula.nodes()).map(|node| node <= formula.events).collect();
    let module = Module::new(&formula, formula.top.node(), &is_event);
    let mut bounds = [0.0f64, 1.0f64];
    let mut orders = vec![Order::FewestLeft, Order::Widest];
    for doublings in 1..24 {
        let attempt = |order: Order| {
            let variables = module.ordered(order);
            let levels: Vec<f64> = variables.iter().map(|&node| events[node - 1]).collect();
            let manager = Manager::new(|work, nodes| {
                work > 2 * most_nodes as u64 || nodes > most_nodes || monitor.is_cancelled()
            });
            round(&module, &variables, &levels, 1 << doublings, manager, most_nodes)
                .map(|found| (order, found))
        };
        monitor.progress("tightening the bounds", f64::from(doublings) / 18.0);
        let found: Vec<(Order, [f64; 2])> = on_deep_stacks(orders, attempt)?.into_iter().flatten().collect();
        bounds = found.iter().fold(bounds, |bounds, (_, own)| [bounds[0].max(own[0]), bounds[1].min(own[1])]);
        orders = found.into_iter().map(|(order, _)| order).collect();
        if orders.is_empty() || bounds[1] <= bounds[0] * (1.0 + 1e-9) {
            break;
        }
        seen(bounds);
    }
    Ok(bounds)
}
