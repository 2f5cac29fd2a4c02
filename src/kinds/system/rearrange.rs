//! Adding, grouping, moving and deleting in the outline.

use super::fields::{MODELS, RULES, name_of};
use super::plan::read_block;
use super::tree::Tree;
use crate::engine::system::problem::key_of;
use crate::engine::system::{Block, Rule};
use crate::error::{Error, Result};
use crate::study::document::{Inputs, Setting};
use crate::study::outline::{Branch, Edits, Rearrangement};
use crate::study::renaming::moved_uncertainty;
use crate::study::schema::nudge::Direction;
use crate::study::schema::value::Value;
use crate::study::schema::value_type::ValueType;
use crate::text::quoted;

fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

fn names(key: String, names: Vec<String>) -> Setting {
    Setting::new(
        key,
        if names.is_empty() { String::new() } else { Value::Texts(names).typed(ValueType::Names) },
    )
}

/// Marks a component as down, or as repaired.
pub fn marking(inputs: &Inputs, name: &str) -> Setting {
    let mut down: Vec<String> = inputs.given("now.failed").unwrap_or_default();
    if down.extract_if(.., |own| is_same(own, name)).count() == 0 {
        down.push(name.to_owned());
    }
    names("now.failed".to_owned(), down)
}

/// The settings that give a block its rule and members.
fn writing(block: &Block) -> Vec<Setting> {
    let key = |name: &str| format!("{}.{name}", key_of("block", &block.name));
    let members = |name: &str| {
        if block.members.is_empty() {
            Setting::new(key(name), "[]")
        } else {
            names(key(name), block.members.clone())
        }
    };
    let own = match &block.rule {
        Rule::Gate(_) => return vec![members("inputs")],
        Rule::Series => vec![members("series")],
        Rule::Parallel => vec![members("parallel")],
        Rule::Vote(required) => vec![
            members("vote"),
            Setting::new(key("required"), (*required).min(block.members.len()).max(1).to_string()),
        ],
        Rule::Network(ends) => {
            let links = ends
                .iter()
                .zip(&block.members)
                .map(|([from, to], member)| [from, to, member].map(String::clone))
                .collect();
            vec![Setting::new(
                key("network"),
                if ends.is_empty() { "[]".to_owned() } else { Value::Links(links).typed(ValueType::Links) },
            )]
        }
    };
    let others = RULES
        .into_iter()
        .chain(["required"])
        .map(key)
        .filter(|key| own.iter().all(|setting| setting.key != *key));
    others.map(|key| Setting::new(key, "")).chain(own.clone()).collect()
}

/// In a network, it lies beside the member before it.
fn insert(block: &mut Block, place: usize, name: &str) {
    block.members.insert(place, name.to_owned());
    if let Rule::Network(ends) = &mut block.rule {
        ends.insert(
            place,
            ends.get(place.saturating_sub(1)).cloned().unwrap_or(["in", "out"].map(str::to_owned)),
        );
    }
}

fn take_out(block: &mut Block, place: usize) {
    block.members.remove(place);
    if let Rule::Network(ends) = &mut block.rule {
        ends.remove(place);
    }
}

struct Editor<'a> {
    inputs: &'a Inputs,
    tree: Tree,
    branch: &'a Branch,
    edits: Edits,
}

impl Editor<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        self.tree.nodes.iter().position(|node| is_same(&node.name, name))
    }

    fn check_new(&self, name: &str) -> Result<()> {
        match self.find(name) {
            _ if name.is_empty() || name.contains('"') => {
                Err(Error::input("Give a name, without quotation marks."))
            }
            Some(_) => Err(Error::input(format!("{} is taken.", quoted(name)))),
            None => Ok(()),
        }
    }

    fn parent(&self) -> Result<(Block, usize)> {
        let (item, place) =
            self.branch.parent.as_ref().ok_or_else(|| Error::input("It stands in no block."))?;
        Ok((read_block(self.inputs, item)?, *place))
    }

    fn own_block(&self) -> Result<Option<Block>> {
        self.branch.item.starts_with("block.").then(|| read_block(self.inputs, &self.branch.item)).transpose()
    }

    fn write(&mut self, block: &Block) {
        self.edits.settings.extend(writing(block));
    }

    /// Puts another name wherever the file has the branch's as the top.
    fn pass_on_top(&mut self, name: &str) {
        self.edits.settings.extend(
            self.inputs
                .typed("top")
                .filter(|top| is_same(top, &self.branch.name))
                .map(|_| Setting::new("top", name)),
        );
    }

    fn add(&mut self, name: &str) -> Result<()> {
        if self.find(name).is_none() {
            self.check_new(name)?;
            self.edits
                .starters
                .push(Setting::new(format!("{}.life.rate", key_of("component", name)), "1e-5"));
        }
        self.edits.selected =
            Some(self.find(name).map_or(key_of("component", name), |node| self.tree.nodes[node].key.clone()));
        let (mut block, place) = match (self.own_block()?, self.parent()) {
            (Some(block), _) => (block.clone(), block.members.len()),
            (None, Ok((block, place))) => (block, place + 1),
            // Beside a lone component, the two need a block.
            _ if self.branch.item.is_empty() => return Ok(()),
            _ => {
                let whole = (1..)
                    .map(|number| if number == 1 { "system".to_owned() } else { format!("system {number}") })
                    .find(|whole| self.find(whole).is_none() && !is_same(whole, name))
                    .unwrap_or_default();
                self.pass_on_top(&whole);
                (Block::new(whole, Rule::Series, [&self.branch.name]), 1)
            }
        };
        insert(&mut block, place, name);
        self.write(&block);
        Ok(())
    }

    fn group(&mut self, name: &str) -> Result<()> {
        self.check_new(name)?;
        let mut rule = Rule::Parallel;
        match self.parent() {
            Ok((mut parent, place)) => {
                name.clone_into(&mut parent.members[place]);
                rule = if parent.rule == Rule::Series { rule } else { Rule::Series };
                self.write(&parent);
            }
            Err(_) => self.pass_on_top(name),
        }
        self.write(&Block::new(name, rule, [&self.branch.name]));
        self.edits.selected = Some(key_of("block", name));
        Ok(())
    }

    fn rename(&mut self, name: &str) -> Result<()> {
        if !is_same(name, &self.branch.name) {
            self.check_new(name)?;
        }
        let renamed = |all: Vec<String>| {
            all.into_iter()
                .map(|own| if is_same(&own, &self.branch.name) { name.to_owned() } else { own })
                .collect()
        };
        for block in self.inputs.items("block").iter().filter_map(|item| read_block(self.inputs, item).ok()) {
            if block.members.iter().any(|member| is_same(member, &self.branch.name)) {
                self.edits.settings.extend(writing(&Block { members: renamed(block.members), ..block }));
            }
        }
        self.edits.settings.extend(
            self.inputs.given("now.failed").map(|down| names("now.failed".to_owned(), renamed(down))),
        );
        let item = key_of(if self.branch.item.starts_with("block.") { "block" } else { "component" }, name);
        // Its ranges and its fit go with it.
        self.edits.settings.extend(moved_uncertainty(self.inputs, &self.branch.item, &item));
        self.pass_on_top(name);
        (self.edits.renamed, self.edits.selected) =
            (Some((self.branch.item.clone(), name.to_owned())), Some(item));
        Ok(())
    }

    fn retype(&mut self) -> Result<()> {
        let key = |name: &str| format!("{}.{name}", self.branch.item);
        let Some(mut block) = self.own_block()? else {
            let (next, starter) = match MODELS.into_iter().find(|name| self.inputs.has(&key(name))) {
                None => ("unreliability", "0.01"),
                Some("unreliability") => ("study", "failure-rates-paper"),
                Some(_) => ("life.rate", "1e-5"),
            };
            self.edits.removed = MODELS
                .into_iter()
                .chain([
                    "life",
                    "test",
                    "repair_time",
                    "diagnostics",
                    "choose.interval",
                    "certificate",
                    "standby",
                    "crew",
                    "spare",
                    "repair",
                ])
                .map(key)
                .collect();
            self.edits.starters.push(Setting::new(key(next), starter));
            return Ok(());
        };
        block.rule = match block.rule {
            Rule::Series => Rule::Parallel,
            Rule::Parallel => Rule::Vote(2),
            Rule::Vote(_) => Rule::Network(vec![["in", "out"].map(str::to_owned); block.members.len()]),
            Rule::Network(_) => Rule::Series,
            Rule::Gate(_) => return Err(Error::input("A gate's connective is changed in its form.")),
        };
        self.write(&block);
        Ok(())
    }

    fn nest(&mut self, direction: Direction) -> Result<()> {
        // What is unused goes into the top.
        let Ok((mut parent, place)) = self.parent() else {
            let top = self.tree.roots.first().map(|&top| &self.tree.nodes[top]).filter(|top| {
                top.rule.is_some() && top.key != self.branch.item && direction == Direction::Up
            });
            let mut top =
                read_block(self.inputs, &top.ok_or_else(|| Error::input("It stands in no block."))?.key)?;
            insert(&mut top, 0, &self.branch.name);
            self.write(&top);
            return Ok(());
        };
        let above = self.find(&parent.name);
        let (host, missing) = match direction {
            Direction::Up => (
                place
                    .checked_sub(1)
                    .and_then(|before| self.find(&parent.members[before]))
                    .filter(|&node| self.tree.nodes[node].rule.is_some()),
                "There is no block just above it; g makes one.",
            ),
            Direction::Down => (
                self.tree
                    .nodes
                    .iter()
                    .position(|node| above.is_some_and(|above| node.members.contains(&above))),
                "It is in the top block already.",
            ),
        };
        let mut host =
            read_block(self.inputs, &self.tree.nodes[host.ok_or_else(|| Error::input(missing))?].key)?;
        let at = host
            .members
            .iter()
            .position(|member| is_same(member, &parent.name))
            .map_or(host.members.len(), |own| own + 1);
        insert(&mut host, at, &self.branch.name);
        take_out(&mut parent, place);
        [host, parent].iter().for_each(|block| self.write(block));
        Ok(())
    }

    /// With all that nothing else holds.
    fn delete(&mut self) -> Result<()> {
        let mut holders = vec![0usize; self.tree.nodes.len()];
        self.tree.nodes.iter().flat_map(|node| &node.members).for_each(|&member| holders[member] += 1);
        let mut pending = Vec::from_iter(self.find(&self.branch.name));
        match self.parent() {
            Ok((mut parent, place)) => {
                take_out(&mut parent, place);
                self.write(&parent);
            }
            Err(_) if self.tree.roots.first() == pending.first() => {
                return Err(Error::input("The top stays; delete its members."));
            }
            Err(_) => pending.iter().for_each(|&node| holders[node] += 1),
        }
        while let Some(node) = pending.pop() {
            holders[node] -= 1;
            if holders[node] == 0 {
                self.edits.removed.push(self.tree.nodes[node].key.clone());
                pending.extend(&self.tree.nodes[node].members);
            }
        }
        let is_left = |name: &String| self.edits.removed.iter().all(|item| !is_same(name_of(item), name));
        let down = self
            .inputs
            .given::<Vec<String>>("now.failed")
            .map(|down| names("now.failed".to_owned(), down.into_iter().filter(is_left).collect()));
        let is_gone = |key: &str| self.edits.removed.iter().any(|item| key.starts_with(&format!("{item}.")));
        let ranges: Vec<Setting> = self
            .inputs
            .ranges()
            .filter(|(key, _)| is_gone(key))
            .map(|(_, entry)| Setting::new(&entry.key, ""))
            .collect();
        self.edits.settings.extend(down.into_iter().chain(ranges));
        self.edits.selected = None;
        Ok(())
    }
}

pub fn rearrange(inputs: &Inputs, branch: &Branch, change: Rearrangement) -> Result<Edits> {
    let mut editor = Editor {
        inputs,
        tree: Tree::of_inputs(inputs),
        branch,
        edits: Edits { selected: Some(branch.item.clone()), ..Edits::default() },
    };
    match change {
        Rearrangement::Add(name) => editor.add(&name)?,
        Rearrangement::Group(name) => editor.group(&name)?,
        Rearrangement::Rename(name) => editor.rename(&name)?,
        Rearrangement::Retype => editor.retype()?,
        Rearrangement::Nest(direction) => editor.nest(direction)?,
        Rearrangement::Delete => editor.delete()?,
        Rearrangement::Mark if branch.item.starts_with("block.") => {
            return Err(Error::input("Select a component to mark it as down."));
        }
        Rearrangement::Mark => editor.edits.settings.push(marking(inputs, &branch.name)),
        Rearrangement::Shift(direction) => {
            let (mut parent, place) = editor.parent()?;
            let other = direction.cycle(place, parent.members.len());
            parent.members.swap(place, other);
            if let Rule::Network(ends) = &mut parent.rule {
                ends.swap(place, other);
            }
            editor.write(&parent);
        }
    }
    Ok(editor.edits)
}
