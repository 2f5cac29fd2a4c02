//! A system as a tree that folds. It takes a structure that is still broken, so that it can be corrected.

use std::collections::HashMap;

use super::fields::name_of;
use super::plan::read_block;
use crate::engine::system::problem::key_of;
use crate::engine::system::{Block, Connective, Rule};
use crate::study::document::Inputs;
use crate::study::outline::{Branch, Fold, Folds};

/// Levels start out open while they hold no more rows than this.
const ROWS: usize = 60;
const DEEPEST: usize = 200;

#[derive(Debug, Clone)]
pub struct Node {
    pub key: String,
    pub name: String,
    /// None for a component.
    pub rule: Option<Rule>,
    pub members: Vec<usize>,
}

/// The components come first, in their order, and then the blocks.
#[derive(Debug, Clone)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// The top, and then whatever else nothing holds.
    pub roots: Vec<usize>,
}

#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub node: usize,
    /// The row above it in the tree, and its place among that one's members.
    pub parent: Option<(usize, usize)>,
    pub depth: usize,
    pub fold: Fold,
}

pub fn rule_in_words(rule: &Rule, members: usize) -> String {
    match rule {
        Rule::Vote(required) => format!("{required} of {members}"),
        Rule::Network(_) => "network".to_owned(),
        Rule::Gate(Connective::AtLeast(least)) => format!("AT LEAST {least}"),
        Rule::Gate(Connective::Cardinality(least, most)) => format!("{least} TO {most}"),
        Rule::Gate(Connective::Nand) if members == 1 => "NOT".to_owned(),
        Rule::Gate(Connective::Constant(has_failed)) => has_failed.to_string().to_uppercase(),
        Rule::Gate(gate) => format!("{gate:?}").to_uppercase(),
        other => format!("{other:?}").to_lowercase(),
    }
}

impl Tree {
    pub fn new<'a>(components: impl Iterator<Item = &'a str>, blocks: &[Block], top: Option<&str>) -> Self {
        let leaf = |name: &str| Node {
            key: key_of("component", name),
            name: name.to_owned(),
            rule: None,
            members: Vec::new(),
        };
        let mut nodes: Vec<Node> = components.map(leaf).collect();
        let first_block = nodes.len();
        nodes.extend(blocks.iter().map(|block| Node {
            key: key_of("block", &block.name),
            rule: Some(block.rule.clone()),
            ..leaf(&block.name)
        }));
        let mut places: HashMap<String, usize> =
            nodes.iter().enumerate().map(|(place, node)| (node.name.to_lowercase(), place)).collect();
        for (block, place) in blocks.iter().zip(first_block..) {
            // A name that is unknown stands as a component still to be given.
            nodes[place].members = block
                .members
                .iter()
                .map(|name| {
                    *places.entry(name.trim().to_lowercase()).or_insert_with(|| {
                        nodes.push(leaf(name));
                        nodes.len() - 1
                    })
                })
                .collect();
        }
        let top = top.and_then(|name| places.get(&name.trim().to_lowercase()).copied());
        let mut is_held = vec![false; nodes.len()];
        nodes
            .iter()
            .flat_map(|node| node.members.iter().copied())
            .chain(top)
            .for_each(|member| is_held[member] = true);
        let free = (first_block..nodes.len()).chain(0..first_block).filter(|&place| !is_held[place]);
        let mut roots: Vec<usize> = top.into_iter().chain(free).collect();
        roots.extend((roots.is_empty() && !blocks.is_empty()).then_some(first_block));
        roots.sort_by_key(|&root| Some(root) != top && nodes[root].members.is_empty());
        Self { nodes, roots }
    }

    pub fn of_inputs(inputs: &Inputs) -> Self {
        let block = |item: &String| {
            read_block(inputs, item).unwrap_or_else(|_| Block::new(name_of(item), Rule::Series, [""; 0]))
        };
        Self::new(
            inputs.items("component").iter().map(|item| name_of(item)),
            &inputs.items("block").iter().map(block).collect::<Vec<_>>(),
            inputs.typed("top"),
        )
    }

    pub fn has_gates(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.rule, Some(Rule::Gate(_))))
    }

    /// A block that is shared shows its members once.
    fn unfolded(&self, roots: &[usize], open_depth: usize, folds: &Folds) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut is_shown = vec![false; self.nodes.len()];
        let mut pending: Vec<Row> =
            roots.iter().rev().map(|&node| Row { node, parent: None, depth: 0, fold: Fold::Leaf }).collect();
        while let Some(mut row) = pending.pop() {
            let node = &self.nodes[row.node];
            if !node.members.is_empty() {
                let is_open = (row.depth < open_depth) != folds.contains(&node.key)
                    && row.depth < DEEPEST
                    && !std::mem::replace(&mut is_shown[row.node], true);
                row.fold = if is_open { Fold::Open } else { Fold::Closed };
                let members = node.members.iter().enumerate().rev().filter(|_| is_open);
                pending.extend(members.map(|(place, &node)| Row {
                    node,
                    parent: Some((rows.len(), place)),
                    depth: row.depth + 1,
                    fold: Fold::Leaf,
                }));
            }
            rows.push(row);
        }
        rows
    }

    /// The levels that start out open.
    fn open_depth(&self) -> usize {
        let count =
            |depth: usize| self.unfolded(&self.roots[..self.roots.len().min(1)], depth, &Folds::new()).len();
        if count(DEEPEST) <= ROWS {
            DEEPEST
        } else {
            (1..ROWS).find(|&depth| count(depth + 1) > ROWS).unwrap_or(1)
        }
    }

    /// Of the top alone, or of every root.
    pub fn rows(&self, is_whole: bool, folds: &Folds) -> Vec<Row> {
        self.unfolded(
            &self.roots[..if is_whole { self.roots.len() } else { self.roots.len().min(1) }],
            self.open_depth(),
            folds,
        )
    }
}

pub fn branches(inputs: &Inputs, folds: &Folds) -> Vec<Branch> {
    let tree = Tree::of_inputs(inputs);
    let rows = tree.rows(true, folds);
    let branch = |(place, row): (usize, &Row)| {
        let node = &tree.nodes[row.node];
        let count = |name: &str| inputs.given::<usize>(&format!("{}.{name}", node.key)).unwrap_or(1);
        let note = match &node.rule {
            _ if row.depth == 0 && place > 0 && inputs.items("path").is_empty() => "unused".to_owned(),
            Some(rule) => rule_in_words(rule, node.members.len()),
            None if row.node >= inputs.items("component").len() => "unknown".to_owned(),
            None if count("units") > 1 => format!("{}oo{}", count("required"), count("units")),
            None => String::new(),
        };
        Branch {
            item: node.key.clone(),
            name: node.name.clone(),
            note,
            parent: row.parent.map(|(above, place)| (tree.nodes[rows[above].node].key.clone(), place)),
            depth: row.depth,
            fold: row.fold,
        }
    };
    rows.iter().enumerate().map(branch).collect()
}
