//! A plant's output as a multi-valued decision diagram over its islands.

use rustc_hash::FxHashMap;

use super::flow::{self, DOWN, Junction, Output};
use super::problem::Plant;
use crate::engine::system::structure::Item;

/// The steps that building one may take.
const MOST_STEPS: usize = 2_000_000;

/// The components of an island, and the working units of each in every class of its states.
pub struct Variable<'a> {
    pub members: &'a [usize],
    pub classes: &'a [Vec<usize>],
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Node {
    /// With the bits of the flow.
    Leaf { working: usize, flow: u64 },
    /// With a child for each class.
    Test { island: usize, children: Vec<usize> },
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    places: FxHashMap<Node, usize>,
    steps: usize,
}

impl Builder {
    fn place(&mut self, node: Node) -> usize {
        if let Node::Test { children, .. } = &node
            && children.iter().all(|child| *child == children[0])
        {
            return children[0];
        }
        *self.places.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn leaf(&mut self, Output { working, flow }: Output) -> usize {
        self.place(Node::Leaf { working, flow: flow.to_bits() })
    }

    fn apply(&mut self, operands: Vec<usize>, rule: &dyn Fn(&[Output]) -> Output) -> Option<usize> {
        self.expand(operands, rule, &mut FxHashMap::default())
    }

    fn expand(
        &mut self,
        operands: Vec<usize>,
        rule: &dyn Fn(&[Output]) -> Output,
        known: &mut FxHashMap<Vec<usize>, usize>,
    ) -> Option<usize> {
        self.steps += operands.len().div_ceil(2);
        if self.steps > MOST_STEPS {
            return None;
        }
        if let Some(&place) = known.get(&operands) {
            return Some(place);
        }
        let tested = operands.iter().filter_map(|&operand| match &self.nodes[operand] {
            Node::Test { island, children } => Some((*island, children.len())),
            Node::Leaf { .. } => None,
        });
        let place = match tested.min() {
            None => {
                let outputs: Vec<Output> =
                    operands.iter().map(|&operand| self.nodes[operand].output()).collect();
                self.leaf(rule(&outputs))
            }
            Some((first, classes)) => {
                let mut children = Vec::new();
                for class in 0..classes {
                    let branch = |&operand: &usize| match &self.nodes[operand] {
                        Node::Test { island, children } if *island == first => children[class],
                        _ => operand,
                    };
                    children.push(self.expand(operands.iter().map(branch).collect(), rule, known)?);
                }
                self.place(Node::Test { island: first, children })
            }
        };
        known.insert(operands, place);
        Some(place)
    }

    fn block(&mut self, junction: &Junction, members: Vec<usize>, demand: f64) -> Option<usize> {
        if matches!(junction, Junction::Network(_)) {
            return self.apply(members, &|outputs| junction.output(outputs.iter().copied(), demand));
        }
        // From the last, each member adds to the top of the diagram.
        let mut so_far = self.leaf(junction.empty(demand));
        for member in members.into_iter().rev() {
            so_far = self.apply(vec![so_far, member], &|both| junction.with(both[0], both[1], demand))?;
        }
        self.apply(vec![so_far], &|all| junction.finished(all[0]))
    }
}

impl Node {
    fn output(&self) -> Output {
        if let Self::Leaf { working, flow } = *self {
            Output { working, flow: f64::from_bits(flow) }
        } else {
            DOWN
        }
    }
}

/// The chance of being down, and the share of the demand that is lost.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shortfall {
    pub down: f64,
    pub lost: f64,
}

impl Shortfall {
    fn add(&mut self, weight: f64, other: Self) {
        self.down += weight * other.down;
        self.lost += weight * other.lost;
    }
}

pub struct Diagram {
    nodes: Vec<Node>,
    /// Those under the top, each after its children.
    reached: Vec<usize>,
    top: usize,
    demand: f64,
}

impl Diagram {
    /// None where it grows too large.
    pub fn of(plant: &Plant, islands: &[Variable]) -> Option<Self> {
        let mut builder = Builder::default();
        let mut components = vec![0; plant.services.len()];
        for (island, variable) in islands.iter().enumerate() {
            for (member, &component) in variable.members.iter().enumerate() {
                let leaf = |class: &Vec<usize>| builder.leaf(flow::output(plant, component, class[member]));
                let children = variable.classes.iter().map(leaf).collect();
                components[component] = builder.place(Node::Test { island, children });
            }
        }
        let mut blocks = vec![0; plant.system.blocks.len()];
        let node = |blocks: &[usize], item: &Item| match *item {
            Item::Component(place) => components[place],
            Item::Block(place) => blocks[place],
        };
        for &block in &plant.structure.order {
            let members: Vec<usize> =
                plant.structure.members[block].iter().map(|item| node(&blocks, item)).collect();
            let junction = Junction::of(&plant.system.blocks[block].rule, members.len());
            blocks[block] = builder.block(&junction, members, plant.demand)?;
        }
        let top = node(&blocks, &plant.structure.top);
        let mut is_reached = vec![false; top + 1];
        is_reached[top] = true;
        for place in (0..=top).rev() {
            if let (true, Node::Test { children, .. }) = (is_reached[place], &builder.nodes[place]) {
                children.iter().for_each(|&child| is_reached[child] = true);
            }
        }
        let reached = (0..=top).filter(|&place| is_reached[place]).collect();
        Some(Self { nodes: builder.nodes, reached, top, demand: plant.demand })
    }

    /// From the chances of each island's classes: the plant's shortfall, and its slope in each of those chances.
    pub fn pass(&self, chances: &[Vec<f64>]) -> (Shortfall, Vec<Vec<Shortfall>>) {
        let mut values = vec![Shortfall::default(); self.top + 1];
        for &place in &self.reached {
            let mut own = Shortfall::default();
            match &self.nodes[place] {
                Node::Test { island, children } => {
                    children
                        .iter()
                        .zip(&chances[*island])
                        .for_each(|(&child, &chance)| own.add(chance, values[child]));
                }
                leaf => {
                    own = Shortfall {
                        down: f64::from(leaf.output().working == 0),
                        lost: flow::loss(leaf.output(), self.demand),
                    }
                }
            }
            values[place] = own;
        }
        let mut slopes: Vec<Vec<Shortfall>> =
            chances.iter().map(|own| vec![Shortfall::default(); own.len()]).collect();
        let mut visits = vec![0.0; self.top + 1];
        visits[self.top] = 1.0;
        for &place in self.reached.iter().rev() {
            let Node::Test { island, children } = &self.nodes[place] else { continue };
            for (class, &child) in children.iter().enumerate() {
                visits[child] += visits[place] * chances[*island][class];
                slopes[*island][class].add(visits[place], values[child]);
            }
        }
        (values[self.top], slopes)
    }
}
