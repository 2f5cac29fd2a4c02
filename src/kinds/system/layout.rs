//! Laying a tree out as a block diagram, or as a fault tree.

use super::drawing::{Part, Spacing};
use super::tree::{Row, Tree, rule_in_words};
use crate::engine::system::Rule;
use crate::study::outline::Fold;
use crate::study::report::Label;
use crate::study::report::picture::Ink;
use crate::text::clip;

/// An inner series may always take so many columns.
const LEAST_ROOM: usize = 30;

/// How a component is drawn.
#[derive(Debug, Clone)]
pub struct Look {
    /// One for each unit, or one for all where the group is folded.
    pub boxes: Vec<UnitBox>,
    pub units: usize,
    pub required: usize,
}

#[derive(Debug, Clone)]
pub struct UnitBox {
    /// What stands after the name.
    pub note: String,
    pub ink: Ink,
}

pub struct Layout<'a> {
    pub tree: &'a Tree,
    pub rows: &'a [Row],
    pub look: &'a dyn Fn(usize) -> Look,
    pub spacing: Spacing,
    pub widest_name: usize,
}

fn noted(words: String, note: &str) -> String {
    if note.is_empty() { words } else { format!("{words} {note}") }
}

impl Layout<'_> {
    fn members(&self, row: usize) -> impl Iterator<Item = usize> {
        let depth = self.rows[row].depth;
        let below = (row + 1..self.rows.len()).take_while(move |&other| self.rows[other].depth > depth);
        below.filter(move |&other| self.rows[other].depth == depth + 1)
    }

    fn name(&self, row: usize) -> String {
        clip(&self.tree.nodes[self.rows[row].node].name, self.widest_name)
    }

    /// A group as one box.
    fn folded(&self, row: usize, look: &Look) -> (String, Ink) {
        let UnitBox { note, ink } =
            look.boxes.first().cloned().unwrap_or(UnitBox { note: String::new(), ink: Ink::Plain });
        let name = self.name(row);
        let words =
            if look.units > 1 { format!("▸ {name}, {} of {}", look.required, look.units) } else { name };
        (noted(words, &note), ink)
    }

    fn component(&self, row: usize, room: usize) -> Part {
        let look = (self.look)(self.rows[row].node);
        if look.boxes.len() < 2 {
            let (words, ink) = self.folded(row, &look);
            return Part::of(words, ink, true, Some(row));
        }
        let unit = |(own, number): (&UnitBox, usize)| {
            Part::of(noted(format!("{} {number}", self.name(row)), &own.note), own.ink, true, Some(row))
        };
        let units = look.boxes.iter().zip(1..).map(unit).collect();
        match look.required {
            required if required == look.units => Part::series(units, room, self.spacing),
            1 => Part::parallel(units, None, self.spacing),
            required => Part::parallel(units, Some(format!("{required} of {}", look.units)), self.spacing),
        }
    }

    fn block_words(&self, row: usize, rule: &Rule) -> String {
        let sign = if self.rows[row].fold == Fold::Closed { "▸ " } else { "" };
        let members = self.tree.nodes[self.rows[row].node].members.len();
        format!("{sign}{}: {}", self.name(row), rule_in_words(rule, members))
    }

    fn part(&self, row: usize, room: usize) -> Part {
        let Some(rule) = &self.tree.nodes[self.rows[row].node].rule else { return self.component(row, room) };
        if self.rows[row].fold != Fold::Open {
            return Part::of(self.block_words(row, rule), Ink::Plain, true, Some(row));
        }
        let inner = match rule {
            Rule::Network(_) => usize::MAX / 2,
            Rule::Series => room,
            _ => room.saturating_sub(2 + self.spacing.lead).max(LEAST_ROOM),
        };
        let members: Vec<Part> = self.members(row).map(|member| self.part(member, inner)).collect();
        match rule {
            Rule::Series => Part::series(members, room, self.spacing),
            Rule::Network(ends) => Part::network(ends, members, self.spacing),
            _ => {
                let vote = (*rule != Rule::Parallel).then(|| rule_in_words(rule, members.len()));
                Part::parallel(members, vote, self.spacing)
            }
        }
    }

    fn gates(&self) -> Part {
        let mut part = Part::default();
        for (place, row) in self.rows.iter().enumerate() {
            let x = 3 * row.depth;
            let rule = self.tree.nodes[row.node].rule.as_ref();
            let (text, ink) = match rule {
                Some(rule) => (self.block_words(place, rule), Ink::Plain),
                None => self.folded(place, &(self.look)(row.node)),
            };
            part.label(Label { at: (x, place), text, ink, is_boxed: rule.is_none() }, Some(place));
            if let Some((above, _)) = row.parent {
                part.wire((x - 3, place), (x, place));
                let mut later = self.rows[place + 1..].iter().take_while(|next| next.depth >= row.depth);
                if later.all(|next| next.depth > row.depth) {
                    part.wire((x - 3, above), (x - 3, place));
                }
            }
        }
        part.diagram.title = "Fault tree";
        part
    }

    pub fn whole(&self, room: usize) -> Part {
        if self.tree.has_gates() || self.rows.is_empty() {
            return self.gates();
        }
        let lead = self.spacing.lead;
        let mut part = self.part(0, room.saturating_sub(2 * lead)).connected(lead);
        part.diagram.title = "Block diagram";
        part.diagram.is_framed = self.spacing.gap >= 2;
        part
    }
}
