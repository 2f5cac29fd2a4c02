//! Laying a tree out as a block diagram, or as a fault tree.

use super::tree::{Row, Tree, rule_in_words};
use crate::engine::system::Rule;
use crate::engine::system::structure::links;
use crate::study::outline::Fold;
use crate::study::report::picture::Ink;
use crate::study::report::{Cell, Diagram, Label};
use crate::text::clip;

const WIDEST_NAME: usize = 24;
/// An inner series may always take so many columns.
const LEAST_ROOM: usize = 30;

/// A part of the diagram with its own origin. The way in is on its first row.
#[derive(Default)]
pub struct Part {
    pub diagram: Diagram,
    /// The row of the tree that each label stands for.
    pub rows: Vec<Option<usize>>,
    size: Cell,
    /// Where a series that has wrapped ends. Any other part is left at the end of its first row.
    exit: Option<Cell>,
}

impl Part {
    fn label(&mut self, at: Cell, (text, ink): (String, Ink), is_boxed: bool, row: Option<usize>) -> usize {
        let label = Label { at, text, ink, is_boxed };
        let end = at.0 + label.width();
        self.size = (self.size.0.max(end), self.size.1.max(at.1 + 1));
        self.diagram.labels.push(label);
        self.rows.push(row);
        end
    }

    fn wire(&mut self, from: Cell, to: Cell) {
        self.size = (self.size.0.max(to.0 + 1), self.size.1.max(to.1 + 1));
        self.diagram.wires.extend((from != to).then_some([from, to]));
    }

    fn place(&mut self, (x, y): Cell, other: Self) {
        self.size = (self.size.0.max(x + other.size.0), self.size.1.max(y + other.size.1));
        self.diagram
            .wires
            .extend(other.diagram.wires.into_iter().map(|ends| ends.map(|end| (x + end.0, y + end.1))));
        self.diagram.labels.extend(
            other
                .diagram
                .labels
                .into_iter()
                .map(|label| Label { at: (x + label.at.0, y + label.at.1), ..label }),
        );
        self.rows.extend(other.rows);
    }

    /// Puts a part on a wire that runs from one column to another. Gives the row in which it arrives.
    fn between(&mut self, [from, to]: [usize; 2], y: usize, other: Self) -> usize {
        let (right, down) = other.exit.unwrap_or((other.size.0.saturating_sub(1), 0));
        self.wire((from, y), (from + 2, y));
        self.wire((from + 2 + right, y + down), (to, y + down));
        self.place((from + 2, y), other);
        y + down
    }
}

pub struct Layout<'a> {
    pub tree: &'a Tree,
    pub rows: &'a [Row],
    /// What a component's box says after its name, and its ink.
    pub look: &'a dyn Fn(usize) -> (String, Ink),
    /// The empty rows between branches.
    pub gap: usize,
}

impl Layout<'_> {
    fn members(&self, row: usize) -> Vec<usize> {
        let below =
            (row + 1..self.rows.len()).take_while(|&other| self.rows[other].depth > self.rows[row].depth);
        below.filter(|&other| self.rows[other].depth == self.rows[row].depth + 1).collect()
    }

    fn words(&self, row: usize) -> (String, Ink) {
        let Row { node: place, fold, .. } = self.rows[row];
        let (node, name) = (&self.tree.nodes[place], clip(&self.tree.nodes[place].name, WIDEST_NAME));
        let (note, ink) = node
            .rule
            .as_ref()
            .map_or_else(|| (self.look)(place), |rule| (rule_in_words(rule, node.members.len()), Ink::Plain));
        (
            format!(
                "{}{name} {note}",
                match fold {
                    Fold::Leaf => "",
                    Fold::Open => "▾ ",
                    Fold::Closed => "▸ ",
                }
            )
            .trim_end()
            .to_owned(),
            ink,
        )
    }

    /// Each node is an upright bar, and each link a row between two of them.
    fn network(&self, ends: &[[String; 2]], members: Vec<Part>) -> Part {
        let (links, mut part) = (links(ends), Part::default());
        let last = links.iter().flatten().max().map_or(1, |&node| node as usize).max(1);
        let bar = |node: u32| match node as usize {
            0 => 0,
            1 => last,
            node => node - 1,
        };
        let spans: Vec<[usize; 2]> =
            links.iter().map(|&[a, b]| [bar(a).min(bar(b)), bar(a).max(bar(b))]).collect();
        let mut columns = vec![0];
        for from in 0..=last {
            let widest = spans
                .iter()
                .zip(&members)
                .filter(|(span, _)| span[0] == from)
                .map(|(_, member)| member.size.0)
                .max();
            columns.push(columns[from] + widest.unwrap_or(0) + 3);
        }
        // The first free row of each gap between bars, and the rows that each bar must reach.
        let (mut free, mut reach) = (vec![0; last + 1], vec![[usize::MAX, 0]; last + 1]);
        (reach[0], reach[last]) = ([0; 2], [0; 2]);
        for (&[from, to], member) in spans.iter().zip(members) {
            let y = free[from..to.max(from + 1)].iter().copied().max().unwrap_or(0);
            free[from..to.max(from + 1)].fill(y + member.size.1 + self.gap);
            [from, to].into_iter().for_each(|bar| reach[bar] = [reach[bar][0].min(y), reach[bar][1].max(y)]);
            part.between([columns[from], columns[to].max(columns[from] + 1 + member.size.0)], y, member);
        }
        reach
            .iter()
            .zip(&columns)
            .filter(|([top, bottom], _)| top < bottom)
            .for_each(|(&[top, bottom], &x)| part.wire((x, top), (x, bottom)));
        let (foot, mut is_named) = (part.size.1, vec![false; last + 1]);
        for (name, &node) in ends
            .iter()
            .flatten()
            .zip(links.iter().flatten())
            .filter(|(_, node)| !std::mem::replace(&mut is_named[bar(**node)], true))
        {
            part.label(
                (columns[bar(node)], foot),
                (clip(name, (columns[bar(node) + 1] - columns[bar(node)]).max(4) - 1), Ink::Faint),
                false,
                None,
            );
        }
        part.wire((columns[last], 0), (part.size.0 - 1, 0));
        part
    }

    /// A series wider than `room` goes on in further rows.
    fn part(&self, row: usize, room: usize) -> Part {
        let (mut part, Some(rule), Fold::Open) =
            (Part::default(), &self.tree.nodes[self.rows[row].node].rule, self.rows[row].fold)
        else {
            let mut part = Part::default();
            part.label((0, 0), self.words(row), true, Some(row));
            return part;
        };
        let inner = if matches!(rule, Rule::Network(_)) {
            usize::MAX
        } else {
            room.saturating_sub(4).max(LEAST_ROOM)
        };
        let members: Vec<Part> =
            self.members(row).into_iter().map(|member| self.part(member, inner)).collect();
        let left = part.label((0, 0), ("▾".to_owned(), Ink::Faint), false, Some(row));
        match rule {
            Rule::Series => {
                let (mut x, mut y) = (left - 1, 0);
                for member in members {
                    if x > left && x + member.size.0 + 4 > room {
                        part.wire((x, y), (x + 1, y));
                        part.label((x + 2, y), ("…".to_owned(), Ink::Faint), false, None);
                        (x, y) = (0, part.size.1 + self.gap);
                        part.label((x, y), ("…".to_owned(), Ink::Faint), false, None);
                    }
                    let end = x + 1 + member.size.0;
                    (x, y) = (end, part.between([x, end], y, member));
                }
                part.exit = (y > 0).then_some((x, y));
            }
            Rule::Network(ends) => {
                part.wire((0, 0), (left, 0));
                part.place((left, 0), self.network(ends, members));
            }
            _ => {
                let (right, count, mut y) = (
                    left + 3 + members.iter().map(|member| member.size.0).max().unwrap_or(0),
                    members.len(),
                    0,
                );
                let mut last = [0; 2];
                for member in members {
                    let below = y + member.size.1 + self.gap;
                    (last, y) = ([y, part.between([left, right], y, member)], below);
                }
                part.wire((0, 0), (left, 0));
                [left, right].into_iter().zip(last).for_each(|(x, last)| part.wire((x, 0), (x, last)));
                if *rule != Rule::Parallel {
                    part.wire((right, 0), (right + 1, 0));
                    part.label((right + 1, 0), (rule_in_words(rule, count), Ink::Curve), false, None);
                }
            }
        }
        part
    }

    fn gates(&self) -> Part {
        let mut part = Part::default();
        for (place, row) in self.rows.iter().enumerate() {
            let x = 3 * row.depth;
            part.label((x, place), self.words(place), self.tree.nodes[row.node].rule.is_none(), Some(place));
            if let Some((above, _)) = row.parent {
                part.wire((x - 3, place), (x, place));
                if self.rows[place + 1..]
                    .iter()
                    .take_while(|next| next.depth >= row.depth)
                    .all(|next| next.depth > row.depth)
                {
                    part.wire((x - 3, above), (x - 3, place));
                }
            }
        }
        part
    }

    pub fn whole(&self, room: usize) -> Part {
        let has_gates = self.tree.nodes.iter().any(|node| matches!(node.rule, Some(Rule::Gate(_))));
        let mut part = if has_gates || self.rows.is_empty() { self.gates() } else { self.part(0, room) };
        part.diagram.title = if has_gates { "Fault tree" } else { "Block diagram" };
        part
    }
}
