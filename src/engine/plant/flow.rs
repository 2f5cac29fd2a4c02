//! What passes through each component and block. No flow is counted past the demand.

use super::problem::Plant;
use crate::engine::system::logic::Link;
use crate::engine::system::structure::{Item, joins, links};
use crate::engine::system::{Connective, Rule};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Output {
    /// 1 or 0. While a vote is counted, its working members.
    pub working: usize,
    pub flow: f64,
}

pub const DOWN: Output = Output { working: 0, flow: 0.0 };

/// How a block's output follows from its members'.
#[derive(Debug, Clone)]
pub enum Junction {
    Series,
    Vote(usize),
    Network(Vec<Link>),
}

/// Of a component with so many units at work.
pub fn output(plant: &Plant, component: usize, working: usize) -> Output {
    let flow = plant.services[component].capacity.map_or(plant.demand, |each| each * working as f64);
    if working == 0 { DOWN } else { Output { working: 1, flow: flow.min(plant.demand) } }
}

/// The share of the demand that is not met. Rounding in a sum of capacities is no loss.
pub fn loss(output: Output, demand: f64) -> f64 {
    let share = 1.0 - output.flow / demand;
    if share > 1e-12 { share } else { 0.0 }
}

/// By Edmonds and Karp's shortest augmenting paths. A link carries its capacity in either direction.
fn maximum_flow(links: &[Link], members: &[Output], demand: f64) -> f64 {
    let nodes = links.iter().flatten().max().map_or(1, |&node| node as usize).max(1) + 1;
    let mut room: Vec<[f64; 2]> = members.iter().map(|member| [member.flow; 2]).collect();
    let mut total = 0.0;
    while total < demand {
        let mut reached_by: Vec<Option<[usize; 2]>> = vec![None; nodes];
        let mut queue = std::collections::VecDeque::from([0]);
        while let Some(node) = queue.pop_front() {
            for (link, side) in (0..links.len()).flat_map(|link| [(link, 0), (link, 1)]) {
                let to = links[link][1 - side];
                if links[link][side] == node
                    && room[link][side] > 1e-14 * demand
                    && to != 0
                    && reached_by[to as usize].is_none()
                {
                    reached_by[to as usize] = Some([link, side]);
                    queue.push_back(to);
                }
            }
        }
        let path =
            || std::iter::successors(reached_by[1], |&[link, side]| reached_by[links[link][side] as usize]);
        let Some(added) = path().map(|[link, side]| room[link][side]).reduce(f64::min) else { break };
        for [link, side] in path() {
            room[link][side] -= added;
            room[link][1 - side] += added;
        }
        total += added;
    }
    total.min(demand)
}

impl Junction {
    pub fn of(rule: &Rule, members: usize) -> Self {
        match rule {
            Rule::Parallel | Rule::Gate(Connective::And) => Self::Vote(1),
            Rule::Vote(required) => Self::Vote(*required),
            Rule::Gate(Connective::AtLeast(least)) => Self::Vote(members + 1 - least),
            Rule::Gate(Connective::Constant(true)) => Self::Vote(members + 1),
            Rule::Network(ends) => Self::Network(links(ends)),
            _ => Self::Series,
        }
    }

    /// Before any member.
    pub fn empty(&self, demand: f64) -> Output {
        if matches!(self, Self::Series) { Output { working: 1, flow: demand } } else { DOWN }
    }

    /// With one more member of a series or a vote.
    pub fn with(&self, so_far: Output, member: Output, demand: f64) -> Output {
        let least = |a: f64, b: f64| if a < b { a } else { b };
        match *self {
            Self::Vote(required) => Output {
                working: (so_far.working + member.working).min(required),
                flow: least(so_far.flow + member.flow, demand),
            },
            _ => {
                Output { working: so_far.working.min(member.working), flow: least(so_far.flow, member.flow) }
            }
        }
    }

    pub fn finished(&self, all: Output) -> Output {
        match *self {
            Self::Vote(required) if all.working < required => DOWN,
            Self::Vote(_) => Output { working: 1, ..all },
            _ => all,
        }
    }

    pub fn output(&self, members: impl Iterator<Item = Output>, demand: f64) -> Output {
        let Self::Network(links) = self else {
            return self.finished(
                members.fold(self.empty(demand), |so_far, member| self.with(so_far, member, demand)),
            );
        };
        let members: Vec<Output> = members.collect();
        if !joins(links.iter().zip(&members).filter(|(_, member)| member.working > 0).map(|(link, _)| *link))
        {
            return DOWN;
        }
        let is_unlimited = members.iter().all(|member| member.working == 0 || member.flow >= demand);
        Output { working: 1, flow: if is_unlimited { demand } else { maximum_flow(links, &members, demand) } }
    }
}

/// A plant's blocks, for working out its output again after one change. Blocks stand after the components.
pub struct Network<'a> {
    plant: &'a Plant,
    junctions: Vec<Junction>,
    members: Vec<Vec<usize>>,
    /// For each component, the blocks that depend on it, each after its members.
    above: Vec<Vec<usize>>,
    top: usize,
}

impl<'a> Network<'a> {
    pub fn of(plant: &'a Plant) -> Self {
        let components = plant.services.len();
        let place = |item: &Item| match *item {
            Item::Component(place) => place,
            Item::Block(place) => components + place,
        };
        let members: Vec<Vec<usize>> =
            plant.structure.members.iter().map(|own| own.iter().map(place).collect()).collect();
        let mut below: Vec<Vec<usize>> = (0..components).map(|place| vec![place]).collect();
        below.resize(components + members.len(), Vec::new());
        let mut above = vec![Vec::new(); components];
        for &block in &plant.structure.order {
            let mut own: Vec<usize> =
                members[block].iter().flat_map(|&member| below[member].iter().copied()).collect();
            own.sort_unstable();
            own.dedup();
            own.iter().for_each(|&component| above[component].push(block));
            below[components + block] = own;
        }
        let junctions =
            plant.system.blocks.iter().map(|block| Junction::of(&block.rule, block.members.len())).collect();
        Self { plant, junctions, members, above, top: place(&plant.structure.top) }
    }

    fn refresh(&self, outputs: &mut [Output], blocks: &[usize]) {
        for &block in blocks {
            let members = self.members[block].iter().map(|&member| outputs[member]);
            outputs[self.above.len() + block] = self.junctions[block].output(members, self.plant.demand);
        }
    }

    /// With every unit sound.
    pub fn outputs(&self) -> Vec<Output> {
        let mut outputs: Vec<Output> = (0..self.above.len()).map(|component| self.full(component)).collect();
        outputs.resize(self.above.len() + self.members.len(), DOWN);
        self.refresh(&mut outputs, &self.plant.structure.order);
        outputs
    }

    pub fn full(&self, component: usize) -> Output {
        output(
            self.plant,
            component,
            self.plant.services[component].running(&self.plant.system.components[component]),
        )
    }

    pub fn set(&self, outputs: &mut [Output], component: usize, output: Output) {
        let before = std::mem::replace(&mut outputs[component], output);
        match self.above[component][..] {
            _ if before == output => {}
            // A series has the least of its members, so one that gets worse settles it, and one that was not the least leaves it.
            [block] if matches!(self.junctions[block], Junction::Series) && output.flow < before.flow => {
                let own = &mut outputs[self.above.len() + block];
                *own = Junction::Series.with(*own, output, self.plant.demand);
            }
            [block]
                if matches!(self.junctions[block], Junction::Series)
                    && before.flow > outputs[self.above.len() + block].flow => {}
            ref blocks => self.refresh(outputs, blocks),
        }
    }

    pub fn whole(&self, outputs: &[Output]) -> Output {
        outputs[self.top]
    }
}
