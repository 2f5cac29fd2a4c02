//! Branch and bound on the linear relaxation.
//!
//! Relays use little and fractional amounts, so partial choices that differ in them seldom beat one
//! another and the dynamic programme drowns. Here the prices follow each branch, and the coarse
//! choices are settled first. The ceiling rises from the bound in steps, so that most items stay ruled out.

use std::sync::Arc;

use super::problem::{Choice, Knapsack, fits};
use super::relaxation::{Id, Relaxation};

/// A split is tried only if it moves at least this share of what the largest does.
const LEAST_SPLIT: f64 = 0.1;

/// The items that a node has settled, and those of the nodes above it.
struct Settled(Vec<Id>, Option<Arc<Settled>>);

#[derive(Clone)]
struct Node {
    /// By group.
    open: Vec<Id>,
    settled: Option<Arc<Settled>>,
    /// Of the settled items.
    cost: f64,
    room: Vec<i64>,
    prices: Vec<f64>,
    bound: f64,
    /// The ways to split it: a group, and those of its items that go to one side.
    splits: Vec<(u32, Vec<u32>)>,
}

pub struct Branching<'a> {
    knapsack: &'a Knapsack,
    relaxation: Relaxation,
    root: Option<Node>,
    pending: Vec<Node>,
    /// This round looks only below it.
    ceiling: f64,
    /// The work before this round, and that of the last.
    rounds: [usize; 2],
    growth: f64,
    pub best: Option<Choice>,
    /// Nothing costs less.
    pub bound: f64,
    to_beat: &'a (dyn Fn(f64) -> f64 + Sync),
}

impl<'a> Branching<'a> {
    /// From prices for one unit of each limit. `to_beat` gives what a better choice than some cost must be below.
    pub fn new(
        knapsack: &'a Knapsack,
        prices: &[f64],
        best: Option<Choice>,
        to_beat: &'a (dyn Fn(f64) -> f64 + Sync),
    ) -> Self {
        let open = knapsack
            .groups
            .iter()
            .zip(0..)
            .flat_map(|(items, group)| (0..items.len() as u32).map(move |place| [group, place]))
            .collect();
        let prices =
            prices.iter().zip(&knapsack.limits).map(|(price, &limit)| price * limit.max(1) as f64).collect();
        let ceiling = 2.0 * knapsack.dearest() + 1.0;
        let mut own = Self {
            knapsack,
            relaxation: Relaxation::default(),
            root: None,
            pending: Vec::new(),
            ceiling,
            rounds: [0; 2],
            growth: 2.0,
            best,
            bound: 0.0,
            to_beat,
        };
        own.root = own.bounded(Node {
            open,
            settled: None,
            cost: 0.0,
            room: knapsack.limits.clone(),
            prices,
            bound: 0.0,
            splits: Vec::new(),
        });
        own.bound = own.root.as_ref().map_or(own.cutoff(), |root| root.bound);
        own.ceiling = own.bound;
        own
    }

    fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(self.ceiling, |best| (self.to_beat)(best.cost).min(self.ceiling))
    }

    pub fn is_done(&self) -> bool {
        self.bound
            >= self
                .best
                .as_ref()
                .map_or(self.knapsack.dearest() * (1.0 + 1e-9) + 1e-300, |best| (self.to_beat)(best.cost))
    }

    pub fn offer(&mut self, choice: Option<Choice>) {
        self.best = self.best.take().into_iter().chain(choice).min_by(|a, b| a.cost.total_cmp(&b.cost));
    }

    /// Takes the node with these items for its open groups, if they fit.
    fn complete(&mut self, node: &Node, items: Vec<Id>) {
        let item = |&[group, place]: &Id| &self.knapsack.groups[group as usize][place as usize];
        let used: Vec<i64> =
            (0..node.room.len()).map(|limit| items.iter().map(|id| item(id).uses[limit]).sum()).collect();
        let cost = node.cost + items.iter().map(|id| item(id).cost).sum::<f64>();
        if fits(&used, &node.room) && self.best.as_ref().is_none_or(|best| cost < best.cost) {
            let mut picks = vec![0; self.knapsack.groups.len()];
            let settled = std::iter::successors(node.settled.as_deref(), |settled| settled.1.as_deref())
                .flat_map(|settled| &settled.0);
            settled.chain(&items).for_each(|id| picks[id[0] as usize] = item(id).tag);
            self.best = Some(Choice { picks, cost });
        }
    }

    /// The node with its bound and its splits, and without the items that the bound rules out. None where nothing better lies in it.
    fn bounded(&mut self, mut node: Node) -> Option<Node> {
        node.bound = node.cost
            + self.relaxation.solve(
                self.knapsack,
                &node.open,
                &node.room,
                &node.prices,
                self.cutoff() - node.cost,
            );
        if node.bound >= self.cutoff() {
            return None;
        }
        let is_whole = |share: f64| !(1e-7..1.0 - 1e-7).contains(&share);
        if self.relaxation.ties().all(|(.., share)| is_whole(share)) {
            let mut places = self.relaxation.keys.clone();
            self.relaxation
                .ties()
                .filter(|(.., share)| *share > 0.5)
                .for_each(|(group, place, _)| places[group] = place);
            self.complete(&node, places.into_iter().map(|place| node.open[place]).collect());
        }
        let relaxation = &self.relaxation;
        let slack = self.cutoff() - node.bound;
        if slack <= 0.0 {
            return None;
        }
        let is_kept = |group: usize, place: usize| {
            relaxation.priced[place] - relaxation.priced[relaxation.keys[group]] < slack
        };
        let kept = |group: usize| {
            (relaxation.starts[group]..relaxation.starts[group + 1])
                .filter(move |&place| is_kept(group, place))
        };
        let mut ties: Vec<(f64, usize, usize)> = relaxation
            .ties()
            .filter(|&(group, place, share)| !is_whole(share) && is_kept(group, place))
            .map(|(group, place, share)| {
                (relaxation.along(relaxation.keys[group], place, place) * share * (1.0 - share), group, place)
            })
            .collect();
        ties.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = ties.first().map_or(0.0, |first| first.0 * LEAST_SPLIT);
        let split = |&(_, group, to): &(f64, usize, usize)| {
            let along = |place: usize| relaxation.along(relaxation.keys[group], to, place);
            (
                node.open[to][0],
                kept(group)
                    .filter(|&place| place == to || along(place) > 0.5 * along(to))
                    .map(|place| node.open[place][1])
                    .collect(),
            )
        };
        node.splits = ties.iter().filter(|tie| tie.0 >= floor).take(3).map(split).collect();
        let mut open = Vec::with_capacity(node.open.len());
        let mut settled = Vec::new();
        for group in 0..relaxation.keys.len() {
            let before = open.len();
            open.extend(kept(group).map(|place| node.open[place]));
            if open.len() == before + 1 {
                settled.extend(open.pop());
            }
        }
        for item in
            settled.iter().map(|&[group, place]| &self.knapsack.groups[group as usize][place as usize])
        {
            node.cost += item.cost;
            node.room.iter_mut().zip(&item.uses).for_each(|(room, used)| *room -= used);
        }
        node.prices.clone_from(&relaxation.prices);
        node.open = open;
        if !settled.is_empty() {
            node.settled = Some(Arc::new(Settled(settled, node.settled)));
        }
        match node.open.first() {
            None => {
                self.complete(&node, Vec::new());
                return None;
            }
            Some(&[group, place]) if node.splits.is_empty() => node.splits.push((group, vec![place])),
            _ => {}
        }
        Some(node)
    }

    /// Tries each split, and takes the one that raises both bounds most. The lower comes last.
    fn children(&mut self, mut node: Node) -> Vec<Node> {
        let mut best = (-1.0, Vec::new());
        for (group, side) in std::mem::take(&mut node.splits) {
            let halves = [true, false].map(|is_in| {
                let open = node
                    .open
                    .iter()
                    .copied()
                    .filter(|id| id[0] != group || side.contains(&id[1]) == is_in)
                    .collect();
                self.bounded(Node {
                    open,
                    settled: node.settled.clone(),
                    room: node.room.clone(),
                    prices: node.prices.clone(),
                    splits: Vec::new(),
                    ..node
                })
            });
            let gain = halves
                .iter()
                .map(|half| {
                    half.as_ref().map_or(f64::INFINITY, |half| {
                        (half.bound - node.bound).max(1e-3 * (self.cutoff() - node.bound))
                    })
                })
                .product::<f64>();
            if gain > best.0 || best.0 < 0.0 {
                best = (gain, halves.into_iter().flatten().collect());
            }
            if gain == f64::INFINITY {
                break;
            }
        }
        best.1.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        best.1
    }

    /// Raises the ceiling so that the next round takes a few times the work of the last.
    fn next_round(&mut self) {
        let Some(root) = self.root.clone() else { return };
        let work = self.relaxation.work - self.rounds[0];
        let ratio = (work as f64 / self.rounds[1].max(1) as f64).max(1.01);
        self.growth =
            if work < 200_000 { 1.5 } else { self.growth.powf(3f64.ln() / ratio.ln()).clamp(1.03, 1.5) };
        self.rounds = [self.relaxation.work, work];
        let first = (root.bound.abs() * 1e-3 / (self.knapsack.groups.len() as f64).powf(1.5))
            .max(1e-15 * self.knapsack.dearest())
            .max(f64::MIN_POSITIVE);
        self.ceiling = root.bound + (self.growth * (self.ceiling - root.bound)).max(first);
        self.pending = Vec::from_iter(self.bounded(root));
    }

    /// Goes on for this much work, or to the proof.
    pub fn advance(&mut self, work: usize, is_cancelled: impl Fn() -> bool) {
        let end = self.relaxation.work.saturating_add(work);
        while self.relaxation.work < end && !self.is_done() && !is_cancelled() {
            match self.pending.pop() {
                Some(node) if node.bound >= self.cutoff() => {}
                Some(node) => {
                    let children = self.children(node);
                    self.pending.extend(children);
                }
                None => {
                    self.bound = self.bound.max(self.cutoff());
                    if !self.is_done() {
                        self.next_round();
                    }
                }
            }
        }
    }
}
