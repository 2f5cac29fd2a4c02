//! Branch and bound over the tasks' slots, for a small register or for one stop.

use rayon::prelude::*;

use super::bound::Relaxation;
use super::calendar::{Calendar, Group, Plan, Slot};
use crate::numeric::gcd;
use crate::search::Monitor;

/// A plan must save more than this share to count as better.
pub const TIE: f64 = 1e-9;

/// One task in the order of the search.
struct Level {
    task: usize,
    group: usize,
    is_first: bool,
    /// A task of an earlier level whose interval it shares.
    like: Option<usize>,
    /// For each family, the least priced cost of the group's later tasks.
    rest: Vec<f64>,
    /// The least priced cost of all later groups.
    later: f64,
}

/// What the tasks that have been placed add up to.
#[derive(Clone, Copy)]
struct Node {
    /// With their hours at their prices.
    priced: f64,
    /// The intervals and the cost of the stops of the group in hand.
    intervals: u32,
    stop_cost: f64,
    /// Shifting the plan by this many periods leaves it the same.
    symmetry: usize,
}

struct Search<'a> {
    relaxation: &'a Relaxation<'a>,
    levels: Vec<Level>,
    plan: Plan<'a>,
    /// What lies between a priced cost and the value. Without it, the priced cost is the value.
    worth: Option<f64>,
    ceiling: f64,
    best: Option<Vec<Slot>>,
    nodes_left: usize,
    monitor: &'a dyn Monitor,
}

/// Of a search that ran to its end, the best is proven.
pub struct Searched {
    /// None where nothing beat the ceiling.
    pub best: Option<Vec<Slot>>,
    pub value: f64,
    pub is_complete: bool,
}

impl Search<'_> {
    fn descend(&mut self, depth: usize, mut node: Node) {
        let calendar = self.relaxation.calendar;
        let Some(level) = self.levels.get(depth) else {
            let value = if self.worth.is_some() { self.plan.cost } else { node.priced };
            if value < self.ceiling * (1.0 - TIE) {
                self.ceiling = value;
                self.best = Some(self.plan.slots.clone());
            }
            return;
        };
        if level.is_first {
            node = Node { intervals: 0, stop_cost: 0.0, ..node };
        }
        let task = level.task;
        let each_stop = calendar.groups[level.group].stop_cost;
        let mut children: Vec<(f64, Slot, Node)> = Vec::new();
        let shared = level.like.map(|like| usize::from(self.plan.slots[like].interval));
        let is_allowed = |&interval: &usize| {
            calendar.tasks[task].costs[interval].is_finite() && shared.is_none_or(|own| own == interval)
        };
        for interval in (0..=calendar.never()).filter(is_allowed) {
            let every = calendar.every[interval].max(1);
            let intervals = node.intervals | 1 << interval;
            let own = node.priced + self.relaxation.priced(task, interval);
            let shifts = gcd(node.symmetry, every);
            for first in 0..if calendar.tasks[task].pin.is_some() { 1 } else { shifts } {
                self.nodes_left = self.nodes_left.saturating_sub(1);
                let slot = calendar.slot(task, interval, first);
                let (stops, 0) = self.plan.trial(task, slot) else { continue };
                let stop_cost = node.stop_cost + stops;
                let families = self
                    .relaxation
                    .families
                    .iter()
                    .zip(&level.rest)
                    .filter(|(family, _)| family.members & intervals == intervals);
                let to_come = families
                    .map(|(family, rest)| rest + (each_stop * family.stops as f64 - stop_cost).max(0.0));
                let bound = own + stops + to_come.fold(f64::INFINITY, f64::min) + level.later
                    - self.worth.unwrap_or(0.0);
                let symmetry = if calendar.tasks[task].stop.or(calendar.tasks[task].crew).is_some() {
                    node.symmetry / shifts * every
                } else {
                    node.symmetry
                };
                if bound < self.ceiling * (1.0 - TIE) {
                    children.push((
                        bound,
                        slot,
                        Node { priced: own + stops, intervals, stop_cost, symmetry },
                    ));
                }
            }
        }
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, slot, child) in children {
            if self.monitor.is_cancelled() {
                self.nodes_left = 0;
            }
            if bound >= self.ceiling * (1.0 - TIE) || self.nodes_left == 0 {
                return;
            }
            self.plan.add(task, slot);
            self.descend(depth + 1, child);
            self.plan.remove(task);
        }
    }
}

/// `least` has each group's least priced cost.
fn search(
    relaxation: &Relaxation,
    groups: &[usize],
    least: &[f64],
    worth: Option<f64>,
    ceiling: f64,
    nodes: usize,
    monitor: &dyn Monitor,
) -> Searched {
    let calendar = relaxation.calendar;
    let mut levels = Vec::new();
    let mut later = 0.0;
    for &group in groups.iter().rev() {
        let mut tasks = calendar.groups[group].tasks.clone();
        tasks.sort_by_key(|&task| calendar.tasks[task].hours);
        let mut rest = vec![0.0; relaxation.families.len()];
        for (place, &task) in tasks.iter().enumerate() {
            levels.push(Level {
                task,
                group,
                like: None,
                is_first: place + 1 == tasks.len(),
                rest: rest.clone(),
                later,
            });
            for (rest, &family) in rest.iter_mut().zip(&relaxation.families) {
                *rest += relaxation.priced(task, relaxation.best_in(task, family));
            }
        }
        later += least[group];
    }
    levels.reverse();
    let mut firsts = rustc_hash::FxHashMap::default();
    for level in &mut levels {
        level.like = Some(*firsts.entry(calendar.tasks[level.task].leader).or_insert(level.task))
            .filter(|first| *first != level.task);
    }
    let is_pinned = levels.iter().any(|level| calendar.tasks[level.task].pin.is_some());
    let mut search = Search {
        relaxation,
        levels,
        plan: Plan::empty(calendar),
        worth,
        ceiling,
        best: None,
        nodes_left: nodes,
        monitor,
    };
    search.descend(
        0,
        Node {
            priced: 0.0,
            intervals: 0,
            stop_cost: 0.0,
            symmetry: if is_pinned { calendar.cycle } else { 1 },
        },
    );
    Searched { best: search.best, value: search.ceiling, is_complete: search.nodes_left > 0 }
}

/// One group with its own crews' limits, as a calendar of its own.
fn apart(calendar: &Calendar, group: &Group) -> Calendar {
    let entry = |&task: &usize| super::calendar::Entry { stop: Some(0), ..calendar.tasks[task].clone() };
    Calendar {
        cycle: calendar.cycle,
        every: calendar.every.clone(),
        tasks: group.tasks.iter().map(entry).collect(),
        groups: vec![Group { tasks: (0..group.tasks.len()).collect(), stop_cost: group.stop_cost }],
        stops: 1,
        alike: Vec::new(),
        capacities: calendar.capacities.clone(),
    }
}

/// Each group's least priced cost where its own tasks must fit their crews, as far as a short
/// search settles that.
pub fn group_bounds(relaxation: &Relaxation, monitor: &dyn Monitor) -> Vec<f64> {
    const LARGEST: usize = 24;
    let calendar = relaxation.calendar;
    let nodes = (20_000_000 / calendar.stops.max(1)).min(1_000_000);
    let bound = |group: &Group| {
        let relaxed = relaxation.best_family(group).1;
        if !(2..=LARGEST).contains(&group.tasks.len()) {
            return relaxed;
        }
        let own = apart(calendar, group);
        let own = Relaxation { calendar: &own, ..relaxation.clone() };
        let found = search(&own, &[0], &[relaxed], None, f64::INFINITY, nodes, monitor);
        if found.is_complete && found.best.is_some() {
            (found.value * (1.0 - TIE)).max(relaxed)
        } else {
            relaxed
        }
    };
    calendar.groups.par_iter().map(bound).collect()
}

/// Looks for a plan that costs less than `ceiling`. `least` comes from [`group_bounds`].
pub fn improve(
    relaxation: &Relaxation,
    least: &[f64],
    ceiling: f64,
    nodes: usize,
    monitor: &dyn Monitor,
) -> Searched {
    let calendar = relaxation.calendar;
    let mut groups: Vec<usize> = (0..calendar.groups.len()).collect();
    groups.sort_by_key(|&group| {
        std::cmp::Reverse(
            calendar.groups[group].tasks.iter().map(|&task| calendar.tasks[task].hours).sum::<i64>(),
        )
    });
    search(relaxation, &groups, least, Some(relaxation.worth()), ceiling, nodes, monitor)
}
