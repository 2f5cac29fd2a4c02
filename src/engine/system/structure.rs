//! Names resolved to components and blocks, checked, and put as a formula.

use rustc_hash::FxHashMap;

use super::logic::{Formula, Frontier, Gate, Link, Literal};
use super::problem::{Block, Connective, Rule, System, key_of};
use crate::error::{Error, Result};
use crate::text::{folded, nearest, quoted};

/// Blocks within blocks.
const DEEPEST: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    Component(usize),
    Block(usize),
}

#[derive(Debug, Clone)]
pub struct Structure {
    pub top: Item,
    /// Of each block.
    pub members: Vec<Vec<Item>>,
    /// The blocks under the top, each after its members.
    pub order: Vec<usize>,
    /// Whether each component is under the top.
    pub is_used: Vec<bool>,
}

/// The key that lists a block's members.
fn members_key(block: &Block) -> String {
    let name = match block.rule {
        Rule::Series => "series",
        Rule::Parallel => "parallel",
        Rule::Vote(_) => "vote",
        Rule::Network(_) => "network",
        Rule::Gate(_) => "inputs",
    };
    format!("{}.{name}", key_of("block", &block.name))
}

/// With the way in as node 0, and the way out as node 1.
pub fn links(ends: &[[String; 2]]) -> Vec<Link> {
    let mut nodes = FxHashMap::from_iter([("in".to_owned(), 0), ("out".to_owned(), 1)]);
    ends.iter()
        .map(|pair| {
            pair.each_ref().map(|name| {
                let next = nodes.len() as u32;
                *nodes.entry(folded(name)).or_insert(next)
            })
        })
        .collect()
}

/// Whether these links join the way in to the way out.
pub fn joins(links: impl Iterator<Item = Link> + Clone) -> bool {
    let mut leaders: Vec<u32> = (0..=links.clone().flatten().max().unwrap_or(0).max(1)).collect();
    let leader = |leaders: &mut [u32], mut node: u32| {
        while leaders[node as usize] != node {
            leaders[node as usize] = leaders[leaders[node as usize] as usize];
            node = leaders[node as usize];
        }
        node as usize
    };
    for link in links {
        let [a, b] = link.map(|node| leader(&mut leaders, node));
        leaders[a] = b as u32;
    }
    leader(&mut leaders, 0) == leader(&mut leaders, 1)
}

fn check_rule(block: &Block, members: &[Item]) -> Result<()> {
    let count = members.len();
    let key = |name: &str| format!("{}.{name}", key_of("block", &block.name));
    let twice = || members.iter().enumerate().position(|(place, member)| members[..place].contains(member));
    Err(match &block.rule {
        Rule::Gate(Connective::Constant(_)) => return Ok(()),
        _ if count == 0 => Error::at_key(members_key(block), "a block needs a member"),
        Rule::Vote(required) if !(1..=count).contains(required) => {
            Error::at_key(key("required"), format!("{required} are required, but there are {count} members"))
        }
        Rule::Gate(Connective::AtLeast(least) | Connective::Cardinality(least, _)) if *least > count => {
            Error::at_key(key("min"), format!("{least} must fail, but there are {count} inputs"))
        }
        Rule::Gate(Connective::Cardinality(least, most)) if least > most => {
            Error::at_key(key("max"), "this is below min")
        }
        Rule::Gate(Connective::Imply) if count != 2 => {
            Error::at_key(members_key(block), "imply takes two inputs")
        }
        Rule::Network(ends) if ends.len() != count || !joins(links(ends).into_iter()) => Error::at_key(
            members_key(block),
            "no path of links leads from \"in\" to \"out\", even with all working",
        ),
        Rule::Vote(_) if let Some(place) = twice() => Error::at_key(
            members_key(block),
            format!(
                "{} is listed twice, and would vote twice; for like units, give the component its units and required",
                quoted(&block.members[place])
            ),
        ),
        _ => return Ok(()),
    })
}

/// Finds items by name, in any letter case.
pub struct Names(FxHashMap<String, Item>);

impl Names {
    fn spelling(name: &str) -> String {
        name.trim().to_lowercase()
    }

    pub fn of(system: &System) -> Result<Self> {
        let components = system
            .components
            .iter()
            .enumerate()
            .map(|(place, one)| ("component", &one.name, Item::Component(place)));
        let mut names = FxHashMap::default();
        for (list, name, item) in components.chain(
            system.blocks.iter().enumerate().map(|(place, one)| ("block", &one.name, Item::Block(place))),
        ) {
            if names.insert(Self::spelling(name), item).is_some() {
                return Err(Error::at_key(key_of(list, name), "another component or block has this name"));
            }
        }
        Ok(Self(names))
    }

    pub fn find(&self, name: &str, key: impl FnOnce() -> String) -> Result<Item> {
        self.0.get(&Self::spelling(name)).copied().ok_or_else(|| {
            let mut known: Vec<&str> = self.0.keys().map(String::as_str).collect();
            known.sort_unstable();
            let hint = nearest(name, known)
                .map_or(String::new(), |near| format!("; did you mean {}?", quoted(near)));
            Error::at_key(key(), format!("{} is no component or block{hint}", quoted(name)))
        })
    }
}

impl Structure {
    pub fn of(system: &System) -> Result<Self> {
        let names = Names::of(system)?;
        let resolve = |block: &Block| {
            let members = block
                .members
                .iter()
                .map(|name| names.find(name, || members_key(block)))
                .collect::<Result<Vec<Item>>>()?;
            check_rule(block, &members).map(|()| members)
        };
        let members = system.blocks.iter().map(resolve).collect::<Result<Vec<_>>>()?;
        let mut structure = Self {
            top: Item::Component(0),
            members,
            order: Vec::new(),
            is_used: vec![false; system.components.len()],
        };
        // Every block is walked first, so that a cycle is found wherever it lies.
        let mut heights = vec![None; system.blocks.len()];
        (0..system.blocks.len()).try_for_each(|block| {
            structure.walk(system, Item::Block(block), &mut Vec::new(), &mut heights).map(drop)
        })?;
        structure.top = match &system.top {
            Some(name) => names.find(name, || "top".to_owned())?,
            None => structure.only_top(system)?,
        };
        (structure.order, structure.is_used) = (Vec::new(), vec![false; system.components.len()]);
        structure.walk(system, structure.top, &mut Vec::new(), &mut vec![None; system.blocks.len()])?;
        Ok(structure)
    }

    /// Gives the levels of blocks from an item down.
    fn walk(
        &mut self,
        system: &System,
        item: Item,
        path: &mut Vec<usize>,
        heights: &mut [Option<usize>],
    ) -> Result<usize> {
        let block = match item {
            Item::Component(place) => {
                self.is_used[place] = true;
                return Ok(0);
            }
            Item::Block(block) => block,
        };
        if let Some(start) = path.iter().position(|&above| above == block) {
            let names: Vec<String> =
                path[start..].iter().chain([&block]).map(|&one| quoted(&system.blocks[one].name)).collect();
            return Err(Error::at_key(
                members_key(&system.blocks[path[path.len() - 1]]),
                format!("a block holds itself: {}", names.join(" holds ")),
            ));
        }
        if path.len() + heights[block].unwrap_or(1) > DEEPEST {
            return Err(Error::at_key(
                members_key(&system.blocks[block]),
                format!("blocks nest deeper than the limit of {DEEPEST}"),
            ));
        }
        if heights[block].is_none() {
            path.push(block);
            heights[block] = Some(self.members[block].clone().into_iter().try_fold(1, |most, member| {
                Ok::<_, Error>(most.max(1 + self.walk(system, member, path, heights)?))
            })?);
            path.pop();
            self.order.push(block);
        }
        Ok(heights[block].unwrap_or(1))
    }

    fn only_top(&self, system: &System) -> Result<Item> {
        let mut is_member = vec![false; system.blocks.len()];
        self.members.iter().flatten().for_each(|member| {
            if let Item::Block(block) = member {
                is_member[*block] = true
            }
        });
        let free: Vec<usize> = (0..is_member.len())
            .filter(|&block| !is_member[block] && !self.members[block].is_empty())
            .collect();
        match (&free[..], system.components.len()) {
            ([only], _) => Ok(Item::Block(*only)),
            ([], 1) => Ok(Item::Component(0)),
            ([], 0) => Err(Error::at_key("component", "a system needs a component")),
            ([], _) => Err(Error::at_key(
                "block",
                "there are several components, but no block says how they work together",
            )),
            _ => {
                let names: Vec<String> =
                    free.iter().take(30).map(|&block| quoted(&system.blocks[block].name)).collect();
                Err(Error::at_key(
                    "top",
                    format!(
                        "several blocks could be the top: {}; name one, as with --set top=NAME",
                        names.join(", ")
                    ),
                ))
            }
        }
    }

    /// When the system is down, with each block's own failure.
    pub fn formula(&self, system: &System) -> (Formula, Vec<Literal>) {
        self.formula_in(Formula::new(system.components.len()), system, Formula::event)
    }

    /// The same, in a formula that may have more events, and with each component's failure from `event`.
    pub fn formula_in(
        &self,
        mut formula: Formula,
        system: &System,
        event: impl Fn(usize) -> Literal,
    ) -> (Formula, Vec<Literal>) {
        let mut failures = vec![Literal::FALSE; system.blocks.len()];
        let failure = |failures: &[Literal], item: Item| match item {
            Item::Component(place) => event(place),
            Item::Block(block) => failures[block],
        };
        for &block in &self.order {
            let inputs: Vec<Literal> =
                self.members[block].iter().map(|&member| failure(&failures, member)).collect();
            failures[block] = match &system.blocks[block].rule {
                Rule::Series | Rule::Gate(Connective::Or) => formula.any(inputs),
                Rule::Parallel | Rule::Gate(Connective::And) => formula.add(Gate::All, inputs),
                Rule::Vote(required) => formula.add(Gate::AtLeast(inputs.len() + 1 - required), inputs),
                Rule::Network(ends) => {
                    let links = links(ends);
                    let (links, inputs) = Frontier::order(&links)
                        .into_iter()
                        .map(|place| (links[place], inputs[place]))
                        .unzip();
                    formula.add(Gate::Cut(links), inputs)
                }
                Rule::Gate(Connective::AtLeast(least)) => formula.add(Gate::AtLeast(*least), inputs),
                Rule::Gate(Connective::Cardinality(least, most)) => {
                    let both = vec![
                        formula.add(Gate::AtLeast(*least), inputs.clone()),
                        !formula.add(Gate::AtLeast(most + 1), inputs),
                    ];
                    formula.add(Gate::All, both)
                }
                Rule::Gate(Connective::Nand) => !formula.add(Gate::All, inputs),
                Rule::Gate(Connective::Nor) => !formula.any(inputs),
                Rule::Gate(Connective::Xor) => formula.add(Gate::Parity, inputs),
                Rule::Gate(Connective::Iff) => {
                    !formula.add(Gate::Parity, inputs.into_iter().map(|input| !input).collect())
                }
                Rule::Gate(Connective::Imply) => formula.any(vec![!inputs[0], inputs[1]]),
                Rule::Gate(Connective::Constant(has_failed)) => {
                    if *has_failed {
                        Literal::TRUE
                    } else {
                        Literal::FALSE
                    }
                }
            };
        }
        formula.top = failure(&failures, self.top);
        (formula, failures)
    }
}
