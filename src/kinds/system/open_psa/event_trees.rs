//! Walking a model's event trees, and writing each path as a table of the study.

use std::collections::{BTreeMap, HashMap, HashSet};

use toml_edit::Array;

use super::definitions::{Element, Sort};
use super::reader::{Keys, Position, REFERENCES, Reader};
use crate::error::Result;
use crate::kinds::system::expression::{Expression, Function};
use crate::kinds::system::paths::PATHS;
use crate::text::{clip, printable, quoted};

/// Forks, branches, rules and links within each other, and likewise gates.
const DEEPEST: usize = 200;
/// The instructions of all paths together.
const MOST_STEPS: usize = 1_000_000;

/// The house events that a path has set, by name.
type Houses = BTreeMap<String, bool>;

/// What has been gathered along one path.
#[derive(Clone, Default)]
struct Gathered {
    position: Position,
    houses: Houses,
    failed: Vec<String>,
    working: Vec<String>,
    factors: Vec<Expression>,
    steps: Vec<String>,
}

#[derive(Default)]
pub struct Walked {
    pub paths: usize,
    pub notes: Vec<String>,
}

struct Walker<'r, 'a> {
    reader: &'r mut Reader<'a>,
    walked: Walked,
    steps: usize,
    reached: HashSet<String>,
}

/// The gates as they are under set house events. A gate that none of them reaches stays itself.
struct Copies<'h> {
    houses: &'h Houses,
    names: HashMap<String, String>,
    is_reached: HashMap<String, bool>,
}

fn named<'a>(mut all: impl Iterator<Item = Element<'a>>, tag: &str, name: &str) -> Option<Element<'a>> {
    all.find(|one| one.tag() == tag && one.node.attribute("name").map(str::trim) == Some(name))
}

impl Copies<'_> {
    fn reaches<'a>(&mut self, reader: &Reader<'a>, formula: Element<'a>, depth: usize) -> Result<bool> {
        if depth > DEEPEST {
            return Err(formula.error(format!(
                "under a set house event, gates nest deeper than the limit of {DEEPEST}, or hold themselves"
            )));
        }
        if !REFERENCES.contains(&formula.tag()) {
            return formula
                .children()
                .try_fold(false, |found, input| Ok(self.reaches(reader, input, depth)? | found));
        }
        let found = reader.definitions.resolve(formula)?;
        match (found.sort, self.is_reached.get(&found.name)) {
            (_, Some(known)) => Ok(*known),
            (Sort::Gate, _) => self
                .reaches(reader, found.element.only_child()?, depth + 1)
                .inspect(|own| _ = self.is_reached.insert(found.name.clone(), *own)),
            _ => Ok(self.houses.contains_key(&found.name)),
        }
    }

    fn input<'a>(&mut self, reader: &mut Reader<'a>, formula: Element<'a>, within: &str) -> Result<String> {
        if !self.reaches(reader, formula, 0)? {
            return reader.input(formula, within);
        }
        let (own, owner) = if REFERENCES.contains(&formula.tag()) {
            reader.definitions.resolve(formula).map(|found| (Some(found.name.clone()), found.element))?
        } else {
            (None, formula)
        };
        if let Some(known) = own.as_ref().and_then(|own| self.names.get(own)) {
            return Ok(known.clone());
        }
        let name = reader.definitions.fresh(&format!(
            "{}/{}",
            own.as_deref().unwrap_or(within),
            if own.is_some() { "set" } else { formula.tag() }
        ));
        match own.as_ref().and_then(|own| self.houses.get(own)) {
            Some(value) => reader.item("block", &name, owner, vec![("gate", value.to_string().into())]),
            None => reader.gate_with(
                &name,
                owner,
                if own.is_some() { owner.only_child()? } else { formula },
                &mut |reader, input| self.input(reader, input, within),
            )?,
        }
        self.names.extend(own.map(|own| (own, name.clone())));
        Ok(name)
    }
}

impl<'a> Walker<'_, 'a> {
    /// A definition in this tree, or else in any, or else beside them.
    fn find(&self, reference: Element<'a>, name: &str, tag: &str, tree: Element<'a>) -> Result<Element<'a>> {
        let all = || self.reader.definitions.of_event_trees.iter().copied();
        let others = all()
            .filter(|one| one.tag() == "define-event-tree" && tag != "define-branch")
            .flat_map(Element::children);
        named(tree.children().chain(others).chain(all()), tag, name)
            .ok_or_else(|| reference.error(format!("{} is never defined with <{tag}>", quoted(name))))
    }

    fn referred(&self, reference: Element<'a>, tree: Element<'a>) -> Result<Element<'a>> {
        self.find(
            reference,
            &reference.attribute::<String>("name")?,
            &format!("define-{}", reference.tag()),
            tree,
        )
    }

    fn collect_formula(&mut self, formula: Element<'a>, path: &mut Gathered) -> Result<()> {
        let is_negated = formula.tag() == "not";
        let formula = if is_negated { formula.only_child()? } else { formula };
        let mut copies = Copies { houses: &path.houses, names: HashMap::new(), is_reached: HashMap::new() };
        let within = path.position.states.last().map_or(&path.position.initiator, |[event, _]| event);
        let name = if path.houses.is_empty() {
            self.reader.input(formula, within)?
        } else {
            copies.input(self.reader, formula, within)?
        };
        let list = if is_negated { &mut path.working } else { &mut path.failed };
        list.extend((!list.contains(&name)).then_some(name));
        Ok(())
    }

    fn expression(
        &mut self,
        element: Element<'a>,
        path: &Gathered,
        depth: Option<usize>,
    ) -> Result<Expression> {
        self.reader.position = Some(path.position.clone());
        let within = path.position.states.last().map_or(&path.position.initiator, |[event, _]| event);
        self.reader.expression(element, within, depth)
    }

    /// Gives the tree to which the instruction links, if it does.
    fn act(
        &mut self,
        instruction: Element<'a>,
        tree: Element<'a>,
        path: &mut Gathered,
        depth: usize,
    ) -> Result<Option<Element<'a>>> {
        self.check(instruction, depth)?;
        let inner: Vec<Element> = match instruction.tag() {
            "collect-formula" => return self.collect_formula(instruction.only_child()?, path).map(|()| None),
            "collect-expression" => {
                let factor = self.expression(instruction.only_child()?, path, None)?;
                path.factors.push(factor);
                Vec::new()
            }
            "set-house-event" => {
                let found = self.reader.definitions.resolve_as(instruction, "house-event")?;
                if instruction.node.attribute("direction").is_some_and(|direction| direction != "forward") {
                    return Err(instruction
                        .error("Sparewise sets a house event forward only, so the model is not read"));
                }
                path.houses.insert(found.name.clone(), instruction.only_child()?.attribute("value")?);
                Vec::new()
            }
            "event-tree" => return self.referred(instruction, tree).map(Some),
            "rule" => self.referred(instruction, tree)?.children().collect(),
            "block" => instruction.children().collect(),
            "if" => {
                let parts: Vec<Element> = instruction.children().collect();
                if !(2..=3).contains(&parts.len()) {
                    return Err(instruction.error("<if> needs a condition and one or two instructions"));
                }
                let condition = self
                    .expression(parts[0], path, Some(0))?
                    .number()
                    .ok_or_else(|| instruction.error("the condition of <if> cannot depend on the time"))?;
                if parts[0].node.descendants().any(|node| node.has_tag_name("parameter")) {
                    self.note("Each <if> was decided as the file was read, so changing a parameter here does not change the paths.".to_owned());
                }
                parts.get(if condition != 0.0 { 1 } else { 2 }).copied().into_iter().collect()
            }
            _ => return Err(instruction.lacking()),
        };
        inner.into_iter().try_fold(None, |link, one| Ok(self.act(one, tree, path, depth + 1)?.or(link)))
    }

    fn note(&mut self, note: String) {
        if !self.walked.notes.contains(&note) {
            self.walked.notes.push(note);
        }
    }

    fn check(&mut self, element: Element, depth: usize) -> Result<()> {
        self.steps += 1;
        if depth > DEEPEST {
            return Err(element.error(format!("forks, branches, rules and links nest deeper than the limit of {DEEPEST}, or lead back to themselves")));
        }
        if self.steps > MOST_STEPS || self.walked.paths >= PATHS.1 {
            return Err(element.error("the event trees have more than the limit of 2,000 paths, or of 1,000,000 instructions along them"));
        }
        Ok(())
    }

    fn enter(&mut self, tree: Element<'a>, path: Gathered, depth: usize) -> Result<()> {
        self.reached.insert(tree.attribute("name")?);
        let known = ["define-functional-event", "define-sequence", "define-branch", "initial-state"];
        if let Some(other) = tree.children().find(|child| !known.contains(&child.tag())) {
            return Err(other.lacking());
        }
        let start = tree
            .children()
            .find(|child| child.tag() == "initial-state")
            .ok_or_else(|| tree.error("the event tree has no <initial-state>"))?;
        self.follow(start, tree, path, depth)
    }

    fn fork(&mut self, fork: Element<'a>, tree: Element<'a>, path: &Gathered, depth: usize) -> Result<()> {
        let name: String = fork.attribute("functional-event")?;
        let label = self
            .find(fork, &name, "define-functional-event", tree)?
            .label()
            .map(str::trim)
            .filter(|label| (1..=24).contains(&label.chars().count()));
        for branch in fork.children() {
            if branch.tag() != "path" {
                return Err(branch.lacking());
            }
            let state: String = branch.attribute("state")?;
            let mut own = path.clone();
            own.steps.push(
                clip(&printable(&format!("{} {state}", label.unwrap_or(&name))), 80).replace(['"', ','], " "),
            );
            own.position.states.push([name.clone(), state]);
            self.follow(branch, tree, own, depth + 1)?;
        }
        Ok(())
    }

    /// The instructions of an initial state, a path or a branch, and then its fork or its end.
    fn follow(
        &mut self,
        branch: Element<'a>,
        tree: Element<'a>,
        mut path: Gathered,
        depth: usize,
    ) -> Result<()> {
        self.check(branch, depth)?;
        let mut instructions: Vec<Element> = branch.children().collect();
        let end = instructions
            .pop()
            .ok_or_else(|| branch.error("a path must end in a fork, a branch or a sequence"))?;
        for instruction in instructions {
            if self.act(instruction, tree, &mut path, depth)?.is_some() {
                return Err(instruction.error("only a sequence can link to another event tree"));
            }
        }
        match end.tag() {
            "fork" => self.fork(end, tree, &path, depth),
            "branch" => self.follow(self.referred(end, tree)?, tree, path, depth + 1),
            "sequence" => {
                let own = self.referred(end, tree)?.children();
                match own.into_iter().try_fold(None, |link, one| {
                    Ok::<_, crate::error::Error>(self.act(one, tree, &mut path, depth)?.or(link))
                })? {
                    Some(linked) => self.enter(linked, path, depth + 1),
                    None => self.write(end, path),
                }
            }
            _ => Err(end.error(format!(
                "a path must end in a fork, a branch or a sequence, not in <{}>",
                printable(end.tag())
            ))),
        }
    }

    fn write(&mut self, end: Element, path: Gathered) -> Result<()> {
        self.walked.paths += 1;
        let mut keys: Keys = vec![
            ("initiator", path.position.initiator.into()),
            ("sequence", end.attribute::<String>("name")?.into()),
        ];
        for (key, names) in [("working", path.working), ("failed", path.failed), ("steps", path.steps)] {
            keys.extend((!names.is_empty()).then(|| (key, Array::from_iter(names).into())));
        }
        if !path.factors.is_empty() {
            let factor = Expression::call(Function::Mul, path.factors).map_err(|cause| end.error(cause))?;
            keys.push(
                factor.number().map_or_else(
                    || ("formula", factor.to_string().into()),
                    |factor| ("factor", factor.into()),
                ),
            );
        }
        self.reader.item("path", &format!("path {}", self.walked.paths), end, keys);
        Ok(())
    }

    fn initiate(&mut self, event: Element<'a>) -> Result<()> {
        let initiator: String = event.attribute("name")?;
        let Some(name) = event.node.attribute("event-tree") else {
            self.note(format!(
                "The initiating event {} names no event tree, so it is left out.",
                quoted(&initiator)
            ));
            return Ok(());
        };
        let mut path =
            Gathered { position: Position { initiator, states: Vec::new() }, ..Gathered::default() };
        for own in event.children() {
            if REFERENCES.contains(&own.tag()) {
                self.collect_formula(own, &mut path)?;
            } else {
                let factor = self.expression(own, &path, None)?;
                path.factors.push(factor);
            }
        }
        self.enter(self.find(event, name.trim(), "define-event-tree", event)?, path, 0)
    }
}

pub fn add_paths(reader: &mut Reader) -> Result<Walked> {
    let all = reader.definitions.of_event_trees.clone();
    let mut names = HashSet::new();
    for one in &all {
        let name: String = one.attribute("name")?;
        if !names.insert((one.tag(), name.clone())) {
            return Err(one.error(format!("{} is defined twice", quoted(&name))));
        }
    }
    let of = |tag: &'static str| all.iter().copied().filter(move |one| one.tag() == tag);
    let mut walker = Walker { reader, walked: Walked::default(), steps: 0, reached: HashSet::new() };
    of("define-initiating-event").try_for_each(|event| walker.initiate(event))?;
    for tree in of("define-event-tree") {
        let name: String = tree.attribute("name")?;
        if !walker.reached.contains(&name) {
            walker.note(format!(
                "No initiating event leads to the event tree {}, so it is left out.",
                quoted(&name)
            ));
        }
    }
    Ok(walker.walked)
}
