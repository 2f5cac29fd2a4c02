//! Whether a network is cut, decided link by link.
//!
//! All that matters of the links so far is which nodes on the frontier they join. See Hardy, Lucet
//! and Limnios, *K-Terminal Network Reliability Measures With Binary Decision Diagrams*.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::formula::Link;

/// Five bits for each node of the frontier fit a `u128`.
const WIDEST: usize = 25;

/// For each link, and each state before it, where it leads when cut and when whole.
pub struct Frontier {
    pub levels: Vec<Vec<[u32; 2]>>,
}

/// The states that one core takes at a time.
const PIECE: usize = 1024;

/// How one link changes a state, which gives each node of the frontier a label: 0 with the way in,
/// 1 with the way out, and others from 2.
struct Crossing {
    /// The nodes that a state labels, and the labels of those that the link adds.
    known: usize,
    labels: [u8; 32],
    /// The places of the link's ends, and of the nodes that still have a link after it.
    ends: [usize; 2],
    staying: Vec<usize>,
    /// As bits, the labels 0 and 1 where they have been met. Once one leaves the frontier, all is lost.
    needed: u32,
}

impl Crossing {
    const JOINED: u128 = u128::MAX;
    const CUT: u128 = u128::MAX - 1;

    /// With the label `from` merged into `to`, and the labels renumbered in order.
    fn merged(&self, labels: &[u8; 32], from: u8, to: u8) -> u128 {
        let mut renamed = [0u8; 32];
        let mut fresh = 2;
        let mut seen = 0u32;
        let mut state = 0u128;
        renamed[1] = 1;
        for &at in self.staying.iter().rev() {
            let label = usize::from(if labels[at & 31] == from { to } else { labels[at & 31] }) & 31;
            // Without a branch, which could not be predicted.
            let is_new = (!(seen | 3) >> label & 1) as u8;
            renamed[label] |= fresh * is_new;
            fresh += is_new;
            (seen, state) = (seen | 1 << label, state << 5 | u128::from(renamed[label]));
        }
        if seen & self.needed == self.needed { state } else { Self::CUT }
    }

    /// Where a state leads when the link is cut, and when it is whole.
    fn after(&self, mut state: u128) -> [u128; 2] {
        let mut labels = self.labels;
        for label in &mut labels[..self.known] {
            (*label, state) = (state as u8 & 31, state >> 5);
        }
        let [a, b] = self.ends.map(|end| labels[end]);
        let cut = self.merged(&labels, 0, 0);
        match a + b {
            _ if a == b => [cut; 2],
            1 => [cut, Self::JOINED],
            _ => [cut, self.merged(&labels, a.max(b), a.min(b))],
        }
    }
}

fn nodes(links: &[Link]) -> usize {
    links.iter().flatten().max().map_or(0, |&last| last as usize + 1).max(2)
}

impl Frontier {
    /// Where a state leads: to one of these two, or else to the next level's state, counting from 2.
    pub const JOINED: u32 = 0;
    pub const CUT: u32 = 1;

    /// An order of the links that keeps the frontier narrow: the best of some breadth-first sweeps.
    pub fn order(links: &[Link]) -> Vec<usize> {
        let mut neighbours = vec![Vec::new(); nodes(links)];
        for &[a, b] in links {
            neighbours[a as usize].push(b as usize);
            neighbours[b as usize].push(a as usize);
        }
        let sweep = |start: usize| {
            let mut ranks = vec![usize::MAX; neighbours.len()];
            let mut queue = VecDeque::from([start]);
            let mut count = 1;
            ranks[start] = 0;
            while let Some(node) = queue.pop_front() {
                let mut fresh = neighbours[node].clone();
                // A node that another seen node also leads to comes last, so that the sweep runs along the frontier.
                fresh.sort_by_key(|&next| {
                    (
                        neighbours[next].iter().filter(|&&other| ranks[other] != usize::MAX).count(),
                        neighbours[next].len(),
                    )
                });
                for next in fresh {
                    if ranks[next] == usize::MAX {
                        (ranks[next], count) = (count, count + 1);
                        queue.push_back(next);
                    }
                }
            }
            let mut order: Vec<usize> = (0..links.len()).collect();
            order.sort_by_key(|&link| {
                let [a, b] = links[link].map(|node| ranks[node as usize]);
                (a.min(b), a.max(b))
            });
            order
        };
        let effort = |order: &Vec<usize>| {
            let mut left = neighbours.iter().map(Vec::len).collect::<Vec<_>>();
            let mut width = 0;
            let mut sum = 0.0;
            let mut terminals = 0;
            for node in order.iter().flat_map(|&link| links[link]).map(|node| node as usize) {
                if left[node] == neighbours[node].len() {
                    (width, terminals) = (width + 1, terminals + i32::from(node < 2));
                }
                left[node] -= 1;
                width -= i32::from(left[node] == 0);
                sum += 3.5f64.powi(width) * 3f64.powi(terminals);
            }
            sum
        };
        let starts = [0, 1].into_iter().chain((2..neighbours.len()).step_by(neighbours.len().div_ceil(100)));
        starts
            .map(sweep)
            .map(|order| (effort(&order), order))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(Vec::new(), |(_, order)| order)
    }

    /// The nodes on the frontier at each link.
    pub fn widths(links: &[Link]) -> Vec<usize> {
        let mut left = vec![0usize; nodes(links)];
        links.iter().flatten().for_each(|&node| left[node as usize] += 1);
        let mut is_met = vec![false; left.len()];
        let mut width = 0;
        let at = |link: &Link| {
            link.iter()
                .for_each(|&node| width += usize::from(!std::mem::replace(&mut is_met[node as usize], true)));
            let widest = width;
            for &node in link {
                left[node as usize] -= 1;
                width -= usize::from(left[node as usize] == 0);
            }
            widest
        };
        links.iter().map(at).collect()
    }

    /// None where the frontier is too wide, or `goes_on` says no to the least number of states to expect.
    pub fn of(links: &[Link], mut goes_on: impl FnMut(usize) -> bool) -> Option<Self> {
        let widths = Self::widths(links);
        if widths.iter().any(|width| *width > WIDEST) {
            return None;
        }
        let mut last_use = vec![0; nodes(links)];
        links
            .iter()
            .enumerate()
            .for_each(|(place, link)| link.iter().for_each(|&node| last_use[node as usize] = place));

        let mut frontier = Vec::<u32>::new();
        let mut states = vec![0u128];
        let mut levels = Vec::new();
        let mut total = 0;
        let mut is_met = [false; 2];
        for (place, link) in links.iter().enumerate() {
            let known = frontier.len();
            let ends = link.map(|node| {
                frontier.iter().position(|&own| own == node).unwrap_or_else(|| {
                    frontier.push(node);
                    frontier.len() - 1
                })
            });
            // While the frontier stays as wide, the states hardly become fewer.
            let to_come = widths[place..].iter().take_while(|width| **width >= widths[place]).count()
                * states.len()
                / 4;
            let expected = total + to_come;
            link.iter().filter(|&&node| node < 2).for_each(|&node| is_met[node as usize] = true);
            let needed = u32::from(is_met[0]) | u32::from(is_met[1]) << 1;
            let staying: Vec<usize> =
                (0..frontier.len()).filter(|&at| last_use[frontier[at] as usize] > place).collect();
            let mut labels = [0u8; 32];
            (known..frontier.len()).for_each(|at| {
                labels[at] = if frontier[at] < 2 { frontier[at] as u8 } else { 30 + (at - known) as u8 }
            });
            let crossing = Crossing { known, labels, ends, staying, needed };
            let after = |state: &u128| crossing.after(*state);
            let reached: Vec<[u128; 2]> = if states.len() < 4 * PIECE {
                states.iter().map(after).collect()
            } else {
                states.par_iter().with_min_len(PIECE).map(after).collect()
            };
            let mut next = Vec::new();
            let mut level = Vec::with_capacity(states.len());
            let mut places = FxHashMap::with_capacity_and_hasher(2 * states.len(), Default::default());
            for both in reached {
                total += 1;
                if !goes_on(total.max(expected)) {
                    return None;
                }
                level.push(both.map(|state| match state {
                    Crossing::JOINED => Self::JOINED,
                    _ if state == Crossing::CUT || place + 1 == links.len() => Self::CUT,
                    _ => *places.entry([state as u64, (state >> 64) as u64]).or_insert_with(|| {
                        next.push(state);
                        next.len() as u32 + 1
                    }),
                }));
            }
            frontier = crossing.staying.into_iter().map(|at| frontier[at]).collect();
            states = next;
            levels.push(level);
        }
        Some(Self { levels })
    }
}
