//! Pieces of a block diagram, and how they join in series, in parallel and in a network.

use crate::engine::system::structure::links;
use crate::study::report::picture::Ink;
use crate::study::report::{Cell, Diagram, Label};
use crate::text::clip;

/// How far apart the boxes stand.
#[derive(Debug, Clone, Copy)]
pub struct Spacing {
    /// The empty rows between branches.
    pub gap: usize,
    /// The columns of wire beside a box.
    pub lead: usize,
}

/// A part of the diagram with its own origin. It is entered in its first column and left in its last.
#[derive(Default)]
pub struct Part {
    pub diagram: Diagram,
    /// The row of the tree that each label stands for.
    pub rows: Vec<Option<usize>>,
    width: usize,
    height: usize,
    entry: usize,
    exit: usize,
}

impl Part {
    pub fn of(text: String, ink: Ink, is_boxed: bool, row: Option<usize>) -> Self {
        let mut part = Self::default();
        part.label(Label { at: (0, 0), text, ink, is_boxed }, row);
        part
    }

    fn reach(&mut self, width: usize, height: usize) {
        self.width = self.width.max(width);
        self.height = self.height.max(height);
    }

    pub fn label(&mut self, label: Label, row: Option<usize>) {
        self.reach(label.at.0 + label.width(), label.at.1 + 1);
        self.diagram.labels.push(label);
        self.rows.push(row);
    }

    pub fn wire(&mut self, from: Cell, to: Cell) {
        self.reach(to.0 + 1, to.1 + 1);
        self.diagram.wires.extend((from != to).then_some([from, to]));
    }

    fn place(&mut self, (x, y): Cell, other: Self) {
        self.reach(x + other.width, y + other.height);
        let moved = |(column, row): Cell| (x + column, y + row);
        self.diagram.wires.extend(other.diagram.wires.into_iter().map(|ends| ends.map(moved)));
        self.diagram
            .labels
            .extend(other.diagram.labels.into_iter().map(|label| Label { at: moved(label.at), ..label }));
        self.rows.extend(other.rows);
    }

    /// Puts a part on a wire from one column to another. Gives the rows of the wire's two ends.
    fn between(&mut self, [from, to]: [usize; 2], top: usize, other: Self, lead: usize) -> [usize; 2] {
        let left = from + 1 + lead;
        let [entry, exit] = [top + other.entry, top + other.exit];
        self.wire((from, entry), (left, entry));
        self.wire((left + other.width.saturating_sub(1), exit), (to, exit));
        self.place((left, top), other);
        [entry, exit]
    }

    /// One after another on one line.
    fn line(members: Vec<Self>, lead: usize) -> Self {
        let mut whole = Self::default();
        for member in members {
            let before = std::mem::take(&mut whole);
            if before.width == 0 {
                whole = member;
                continue;
            }
            let level = before.exit.max(member.entry);
            let left = before.width + lead;
            whole.entry = level - before.exit + before.entry;
            whole.exit = level - member.entry + member.exit;
            whole.wire((before.width - 1, level), (left, level));
            whole.place((0, level - before.exit), before);
            whole.place((left, level - member.entry), member);
        }
        whole
    }

    /// What is wider than `room` goes on in further lines.
    pub fn series(members: Vec<Self>, room: usize, Spacing { gap, lead }: Spacing) -> Self {
        let dots = || Self::of("…".to_owned(), Ink::Faint, false, None);
        let mut lines: Vec<Vec<Self>> = vec![Vec::new()];
        let mut used = 0;
        let count = members.len();
        for (place, member) in members.into_iter().enumerate() {
            let after = if place + 1 < count { lead + 1 } else { 0 };
            if used > 0 && used + member.width + after > room {
                lines.last_mut().into_iter().for_each(|line| line.push(dots()));
                lines.push(vec![dots()]);
                used = lead + 1;
            }
            used += member.width + lead;
            lines.last_mut().into_iter().zip([member]).for_each(|(line, member)| line.push(member));
        }
        let mut whole = Self::default();
        let mut end = 0;
        for line in lines.into_iter().map(|line| Self::line(line, lead)) {
            let top = if whole.height == 0 { 0 } else { whole.height + gap };
            whole.entry = if top == 0 { line.entry } else { whole.entry };
            whole.exit = top + line.exit;
            end = line.width.saturating_sub(1);
            whole.place((0, top), line);
        }
        whole.wire((end, whole.exit), (whole.width.saturating_sub(1), whole.exit));
        whole
    }

    /// Side by side, with the words of a vote after them.
    pub fn parallel(members: Vec<Self>, vote: Option<String>, Spacing { gap, lead }: Spacing) -> Self {
        let stub = lead.div_ceil(2);
        let right = 2 * stub + 1 + members.iter().map(|member| member.width).max().unwrap_or(0);
        let mut whole = Self::default();
        let mut ends = Vec::new();
        for member in members {
            let top = if ends.is_empty() { 0 } else { whole.height + gap };
            ends.push(whole.between([0, right], top, member, stub));
        }
        let mut middles = [0; 2];
        for (side, column) in [0, right].into_iter().enumerate() {
            let row = |place: usize| ends.get(place).map_or(0, |rows| rows[side]);
            let last = ends.len().saturating_sub(1);
            whole.wire((column, row(0)), (column, row(last)));
            middles[side] = (row(last / 2) + row(last.div_ceil(2))) / 2;
        }
        [whole.entry, whole.exit] = middles;
        let vote = vote.map(|words| Self::of(format!(" {words} "), Ink::Curve, false, None));
        Self::line([whole].into_iter().chain(vote).collect(), 1)
    }

    /// Each node is an upright bar with its name below, and each link a row between two of them.
    pub fn network(ends: &[[String; 2]], members: Vec<Self>, Spacing { gap, .. }: Spacing) -> Self {
        let links = links(ends);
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
            let starting = spans.iter().zip(&members).filter(|(span, _)| span[0] == from);
            columns.push(columns[from] + starting.map(|(_, member)| member.width).max().unwrap_or(0) + 3);
        }
        // The first free row of each gap between bars, and the rows that each bar must reach.
        let mut free = vec![0; last + 1];
        let mut reach = vec![[usize::MAX, 0]; last + 1];
        let mut whole = Self::default();
        for (&[from, to], member) in spans.iter().zip(members) {
            let crossed = from..to.max(from + 1);
            let top = free[crossed.clone()].iter().copied().max().unwrap_or(0);
            free[crossed].fill(top + member.height + gap);
            let right = columns[to].max(columns[from] + 1 + member.width);
            for (bar, row) in
                [from, to].into_iter().zip(whole.between([columns[from], right], top, member, 1))
            {
                reach[bar] = [reach[bar][0].min(row), reach[bar][1].max(row)];
            }
        }
        for (&[top, bottom], &x) in reach.iter().zip(&columns).filter(|([top, bottom], _)| top < bottom) {
            whole.wire((x, top), (x, bottom));
        }
        [whole.entry, whole.exit] = [0, last].map(|bar| reach[bar][0].min(reach[bar][1]));
        let foot = whole.height + gap / 2;
        let mut is_named = vec![false; last + 1];
        for (name, bar) in ends.iter().flatten().zip(links.iter().flatten().map(|&node| bar(node))) {
            if !std::mem::replace(&mut is_named[bar], true) {
                let text = clip(name, (columns[bar + 1] - columns[bar]).max(4) - 1);
                whole.label(Label { at: (columns[bar], foot), text, ink: Ink::Faint, is_boxed: false }, None);
            }
        }
        whole.wire((columns[last], whole.exit), (whole.width - 1, whole.exit));
        whole
    }

    /// With a wire in and a wire out.
    pub fn connected(self, lead: usize) -> Self {
        let mut whole = Self::default();
        let right = self.width + 2 * lead - 1;
        whole.between([0, right], 0, self, lead - 1);
        whole
    }
}
