//! Simplifies a formula, and finds its modules: the gates whose events occur nowhere else.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Gate, Literal};

/// By the times at which one walk enters and leaves each node, after Dutuit and Rauzy,
/// *A Linear-Time Algorithm to Find Modules of Fault Trees*. Every event counts as one.
pub fn modules(formula: &Formula) -> Vec<bool> {
    let count = formula.nodes();
    let mut first = vec![0; count];
    let mut left = vec![0; count];
    let mut last = vec![0; count];
    let mut clock = 0u32;
    let mut pending = vec![(formula.top.node(), false)];
    while let Some((node, is_leaving)) = pending.pop() {
        clock += 1;
        last[node] = clock;
        if is_leaving {
            left[node] = clock;
        } else if first[node] == 0 {
            first[node] = clock;
            pending.push((node, true));
            pending.extend(formula.inputs(node).iter().map(|input| (input.node(), false)));
        }
    }
    let is_module = |node: usize| {
        let below = formula.inputs(node).iter().fold((u32::MAX, 0), |(from, to), input| {
            (first[input.node()].min(from), last[input.node()].max(to))
        });
        let is_module = first[node] > 0 && below.0 > first[node] && below.1 < left[node];
        (first[node], last[node]) = (first[node].min(below.0), last[node].max(below.1));
        is_module
    };
    (0..count).map(is_module).collect()
}

/// Builds the gates anew, each from its new inputs.
fn rebuilt(
    formula: &Formula,
    mut gate_of: impl FnMut(&mut Formula, &Gate, Vec<(Literal, Literal)>) -> Literal,
) -> Formula {
    let mut next = Formula::with_selectors(formula.events - formula.selectors, formula.selectors);
    let uses = formula.uses();
    let mut renamed: Vec<Literal> = (0..=formula.events).map(Literal::of).collect();
    for (gate, inputs) in &formula.gates {
        let pairs = inputs.iter().map(|&old| (old, renamed[old.node()].signed_as(old))).collect();
        renamed.push(if uses[renamed.len()] > 0 { gate_of(&mut next, gate, pairs) } else { Literal::FALSE });
    }
    next.top = renamed[formula.top.node()].signed_as(formula.top);
    next
}

/// An "and" takes in the "and"s that only it uses.
fn coalesced(formula: &Formula) -> Formula {
    let uses = formula.uses();
    let is_module = modules(formula);
    rebuilt(formula, |next, gate, inputs| {
        let spread = |(old, new): (Literal, Literal)| match next.gate(new.node()) {
            Some((Gate::All, inner))
                if *gate == Gate::All
                    && !new.is_negated()
                    && uses[old.node()] == 1
                    && !is_module[old.node()] =>
            {
                inner.clone()
            }
            _ => vec![new],
        };
        let inputs = inputs.into_iter().flat_map(spread).collect();
        next.add(gate.clone(), inputs)
    })
}

/// Modules that always stand together become one.
fn contracted(formula: &Formula) -> Formula {
    let uses = formula.uses();
    let is_module = modules(formula);
    let mut parents: Vec<Vec<usize>> = vec![Vec::new(); 2 * formula.nodes()];
    for node in (0..formula.nodes())
        .filter(|&node| uses[node] > 0 && matches!(formula.gate(node), Some((Gate::All, _))))
    {
        formula.inputs(node).iter().for_each(|input| parents[input.0 as usize].push(node));
    }
    rebuilt(formula, |next, gate, inputs| {
        let mut groups = Vec::<Vec<Literal>>::new();
        let mut places = FxHashMap::default();
        let total = inputs.len();
        for (old, new) in inputs {
            let own = &parents[old.0 as usize];
            let place = if is_module[old.node()] && own.len() == uses[old.node()] as usize {
                *places.entry(own).or_insert(groups.len())
            } else {
                groups.len()
            };
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(new);
        }
        let inputs = if groups.len() == total {
            groups.concat()
        } else {
            groups.into_iter().map(|group| next.add(Gate::All, group)).collect()
        };
        next.add(gate.clone(), inputs)
    })
}

/// (a ∨ b) ∧ (a ∨ c) becomes a ∨ (b ∧ c), for the input that most of an "and"'s own "or"s share.
fn factored(formula: &Formula) -> Formula {
    let uses = formula.uses();
    rebuilt(formula, |next, gate, inputs| {
        let mut inputs: Vec<(bool, Literal)> = inputs
            .into_iter()
            .map(|(old, new)| {
                (
                    *gate == Gate::All
                        && uses[old.node()] == 1
                        && new.is_negated()
                        && matches!(next.gate(new.node()), Some((Gate::All, _))),
                    new,
                )
            })
            .collect();
        loop {
            let mut counts: FxHashMap<Literal, usize> = FxHashMap::default();
            inputs
                .iter()
                .filter(|(is_open, _)| *is_open)
                .flat_map(|(_, input)| next.inputs(input.node()))
                .for_each(|&inner| *counts.entry(inner).or_default() += 1);
            let Some((shared, _)) = counts
                .into_iter()
                .filter(|(_, count)| *count > 1)
                .max_by_key(|&(inner, count)| (count, inner))
            else {
                break;
            };
            let holds =
                |(is_open, input): &(bool, Literal)| *is_open && next.inputs(input.node()).contains(&shared);
            let place = inputs.iter().position(holds).unwrap_or(0);
            let holders: Vec<Vec<Literal>> = inputs
                .extract_if(.., |input| holds(input))
                .map(|(_, input)| next.inputs(input.node()).to_vec())
                .collect();
            let mut common: Vec<Literal> = holders[0]
                .iter()
                .copied()
                .filter(|inner| holders.iter().all(|holder| holder.contains(inner)))
                .collect();
            let rests = holders
                .into_iter()
                .map(|holder| {
                    next.add(Gate::All, holder.into_iter().filter(|inner| !common.contains(inner)).collect())
                })
                .collect();
            common.push(next.any(rests));
            inputs.insert(place, (false, !next.add(Gate::All, common)));
        }
        next.add(gate.clone(), inputs.into_iter().map(|(_, input)| input).collect())
    })
}

/// Later rounds gain next to nothing.
pub fn simplified(formula: &Formula) -> Formula {
    let plain = contracted(&coalesced(formula));
    (0..3).fold(plain, |formula, _| contracted(&coalesced(&factored(&formula))))
}
