//! Whether a network is cut, decided link by link.
//!
//! All that matters of the links so far is which nodes on the frontier they join. See Hardy, Lucet
//! and Limnios, *K-Terminal Network Reliability Measures With Binary Decision Diagrams*.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::formula::Link;

/// Five bits for each node of the frontier fit a `u128`.
const WIDEST: usize = 25;

/// For each link, and each state before it, where it leads when cut and when whole.
pub struct Frontier {
    pub levels: Vec<Vec<[u32; 2]>>,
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
            let (mut ranks, mut queue, mut count) =
                (vec![usize::MAX; neighbours.len()], VecDeque::from([start]), 1);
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
            let (mut left, mut width, mut sum) =
                (neighbours.iter().map(Vec::len).collect::<Vec<_>>(), 0, 0.0);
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

    /// None where the frontier is too wide, or `goes_on` says no to the number of states so far.
    pub fn of(links: &[Link], mut goes_on: impl FnMut(usize) -> bool) -> Option<Self> {
        let mut last_use = vec![0; nodes(links)];
        links
            .iter()
            .enumerate()
            .for_each(|(place, link)| link.iter().for_each(|&node| last_use[node as usize] = place));
        // A state gives each node of the frontier a label: 0 with the way in, 1 with the way out, and others from 2.
        let (mut frontier, mut states, mut levels, mut total) =
            (Vec::<u32>::new(), vec![0u128], Vec::new(), 0);
        let mut is_met = [false; 2];
        for (place, link) in links.iter().enumerate() {
            let known = frontier.len();
            let ends = link.map(|node| {
                frontier.iter().position(|&own| own == node).unwrap_or_else(|| {
                    frontier.push(node);
                    frontier.len() - 1
                })
            });
            if frontier.len() > WIDEST {
                return None;
            }
            link.iter().filter(|&&node| node < 2).for_each(|&node| is_met[node as usize] = true);
            let needed = u32::from(is_met[0]) | u32::from(is_met[1]) << 1;
            let staying: Vec<usize> =
                (0..frontier.len()).filter(|&at| last_use[frontier[at] as usize] > place).collect();
            let mut labels = [0u8; WIDEST];
            (known..frontier.len()).for_each(|at| {
                labels[at] = if frontier[at] < 2 { frontier[at] as u8 } else { 30 + (at - known) as u8 }
            });
            let (mut next, mut places) =
                (Vec::new(), FxHashMap::with_capacity_and_hasher(2 * states.len(), Default::default()));
            let mut level = Vec::with_capacity(states.len());
            for mut state in states {
                total += 1;
                if !goes_on(total) {
                    return None;
                }
                for label in &mut labels[..known] {
                    (*label, state) = (state as u8 & 31, state >> 5);
                }
                let [a, b] = ends.map(|end| labels[end]);
                let mut after = |from: u8, to: u8| {
                    let (mut renamed, mut fresh, mut seen, mut state) = ([0u8; 32], 2, 0u32, 0u128);
                    renamed[1] = 1;
                    for &at in staying.iter().rev() {
                        let label = usize::from(if labels[at] == from { to } else { labels[at] }) & 31;
                        if label > 1 && seen >> label & 1 == 0 {
                            (renamed[label], fresh) = (fresh, fresh + 1);
                        }
                        (seen, state) = (seen | 1 << label, state << 5 | u128::from(renamed[label]));
                    }
                    if seen & needed != needed || place + 1 == links.len() {
                        return Self::CUT;
                    }
                    *places.entry(state).or_insert_with(|| {
                        next.push(state);
                        next.len() as u32 + 1
                    })
                };
                let cut = after(0, 0);
                level.push([
                    cut,
                    if a == b {
                        cut
                    } else if a + b == 1 {
                        Self::JOINED
                    } else {
                        after(a.max(b), a.min(b))
                    },
                ]);
            }
            frontier = staying.into_iter().map(|at| frontier[at]).collect();
            states = next;
            levels.push(level);
        }
        Some(Self { levels })
    }
}
