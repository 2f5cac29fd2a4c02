//! What a model defines, and how its names resolve.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::files::File;
use crate::error::{Error, Result};
use crate::text::{nearest, printable, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Gate,
    BasicEvent,
    HouseEvent,
    Parameter,
    Group,
    Member,
}

/// An element, with what it takes to resolve its names and to point at it.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    pub file: &'a File,
    /// A place among the scopes.
    scope: usize,
}

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// Another element of the same scope.
    pub fn with(self, node: Node<'a, 'a>) -> Self {
        Self { node, ..self }
    }

    pub fn error(self, cause: impl Into<String>) -> Error {
        self.file.error(self.node, cause)
    }

    pub fn lacking(self) -> Error {
        let name = self.node.attribute("name").map_or(String::new(), |name| format!(" ({})", quoted(name)));
        self.error(format!(
            "Sparewise has no <{}>{name} here, so the model is not read",
            printable(self.tag())
        ))
    }

    /// Without its label and attributes.
    pub fn children(self) -> impl Iterator<Item = Self> + use<'a> {
        self.node
            .children()
            .filter(|node| node.is_element() && !matches!(node.tag_name().name(), "label" | "attributes"))
            .map(move |node| Self { node, ..self })
    }

    pub fn only_child(self) -> Result<Self> {
        let mut children = self.children();
        children.next().filter(|_| children.next().is_none()).ok_or_else(|| {
            self.error(format!(
                "{} needs exactly one formula or expression",
                quoted(self.node.attribute("name").unwrap_or(self.tag()))
            ))
        })
    }

    pub fn attribute<T: std::str::FromStr>(self, name: &str) -> Result<T> {
        self.node
            .attribute(name)
            .and_then(|text| text.trim().parse().ok())
            .ok_or_else(|| self.error(format!("<{}> needs a valid {name}", self.tag())))
    }

    pub fn label(self) -> Option<&'a str> {
        self.node.children().find(|node| node.has_tag_name("label"))?.text()
    }
}

pub struct Definition<'a> {
    pub sort: Sort,
    pub element: Element<'a>,
    /// As the study has it: unique in any letter case.
    pub name: String,
    is_private: bool,
}

pub struct Definitions<'a> {
    pub all: Vec<Definition<'a>>,
    /// The initiating events, event trees and rules.
    pub of_event_trees: Vec<Element<'a>>,
    files: &'a [(&'a File, Document<'a>)],
    /// The path of each fault tree and component, and whether what it holds is private.
    scopes: Vec<(String, bool)>,
    /// By whether it is a parameter, and by its public name or its path.
    places: HashMap<(bool, String), usize>,
    taken: HashSet<String>,
    /// The numbers that each name has used up.
    tried: HashMap<String, usize>,
    visited: HashSet<usize>,
}

impl<'a> Definitions<'a> {
    /// `named` files are read; the rest come in where they are included.
    pub fn of(files: &'a [(&'a File, Document<'a>)], named: usize) -> Result<Self> {
        let mut found = Self {
            all: Vec::new(),
            of_event_trees: Vec::new(),
            files,
            scopes: vec![(String::new(), false)],
            places: HashMap::new(),
            taken: HashSet::new(),
            tried: HashMap::new(),
            visited: HashSet::new(),
        };
        for (place, (file, document)) in files.iter().enumerate().take(named) {
            let root = Element { node: document.root_element(), file, scope: 0 };
            if !matches!(root.tag(), "opsa-mef" | "open-psa") {
                return Err(root.error(format!(
                    "this is no Open-PSA model: its root is {}, not opsa-mef",
                    quoted(root.tag())
                )));
            }
            if found.visited.insert(place) {
                found.collect(root)?;
            }
        }
        found.settle_names();
        Ok(found)
    }

    /// A private name loses its fault tree's where it is unique without it.
    fn settle_names(&mut self) {
        let short = |one: &Definition| {
            one.name
                .split_once('.')
                .filter(|_| one.is_private)
                .map_or(one.name.clone(), |(_, inner)| inner.to_owned())
        };
        let key = |one: &Definition| (one.sort == Sort::Parameter, short(one).to_lowercase());
        let mut uses = HashMap::<_, usize>::new();
        self.all
            .iter()
            .filter(|one| one.sort != Sort::Group)
            .for_each(|one| *uses.entry(key(one)).or_default() += 1);
        for place in 0..self.all.len() {
            let one = &self.all[place];
            if one.sort != Sort::Group {
                let name = if uses[&key(one)] == 1 { short(one) } else { one.name.clone() };
                self.all[place].name = self.fresh(&name);
            }
        }
    }

    /// A name for the study that nothing else has.
    pub fn fresh(&mut self, name: &str) -> String {
        let name = printable(name).replace(['"', '\''], "_");
        let tried = self.tried.entry(name.to_lowercase()).or_default();
        loop {
            *tried += 1;
            let name = if *tried == 1 { name.clone() } else { format!("{name}~{tried}") };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }

    fn path(&self, scope: usize, name: &str) -> String {
        if scope == 0 { name.to_owned() } else { format!("{}.{name}", self.scopes[scope].0) }
    }

    fn is_private(&self, element: Element) -> bool {
        element.node.attribute("role").map_or(self.scopes[element.scope].1, |role| role == "private")
    }

    fn define(&mut self, sort: Sort, element: Element<'a>, is_private: bool) -> Result<()> {
        let own: String = element.attribute("name").and_then(|name: String| {
            if name.is_empty() { Err(element.error("a name cannot be empty")) } else { Ok(name) }
        })?;
        let path = self.path(element.scope, &own);
        for key in [path.clone()]
            .into_iter()
            .chain((!is_private && path != own).then(|| own.clone()))
            .filter(|_| sort != Sort::Group)
        {
            if self.places.insert((sort == Sort::Parameter, key), self.all.len()).is_some() {
                return Err(element.error(format!("{} is defined twice", quoted(&own))));
            }
        }
        self.all.push(Definition {
            sort,
            element,
            name: if is_private && sort != Sort::Group { path } else { own },
            is_private,
        });
        Ok(())
    }

    fn collect(&mut self, element: Element<'a>) -> Result<()> {
        let is_private = self.is_private(element);
        match element.tag() {
            "define-initiating-event" | "define-event-tree" | "define-rule" => {
                self.of_event_trees.push(element);
                Ok(())
            }
            "opsa-mef" | "open-psa" | "model-data" => {
                element.children().try_for_each(|child| self.collect(child))
            }
            "define-fault-tree" | "define-component" => {
                self.scopes
                    .push((self.path(element.scope, &element.attribute::<String>("name")?), is_private));
                let scope = self.scopes.len() - 1;
                element.children().try_for_each(|child| self.collect(Element { scope, ..child }))
            }
            "include" => {
                let path = element.file.included(element.node)?;
                let place = self
                    .files
                    .iter()
                    .position(|(file, _)| file.path == path)
                    .filter(|place| self.visited.insert(*place));
                if element.node.attribute("xpointer").is_some_and(|pointer| !pointer.ends_with("/*)")) {
                    return Err(element.error("an include takes a whole file, not a part by xpointer"));
                }
                place.map_or(Ok(()), |place| {
                    self.collect(Element {
                        node: self.files[place].1.root_element(),
                        file: self.files[place].0,
                        ..element
                    })
                })
            }
            "define-gate" => self.define(Sort::Gate, element, is_private),
            "define-basic-event" => self.define(Sort::BasicEvent, element, is_private),
            "define-house-event" => self.define(Sort::HouseEvent, element, is_private),
            "define-parameter" => self.define(Sort::Parameter, element, is_private),
            "define-CCF-group" => {
                self.define(Sort::Group, element, is_private)?;
                element
                    .children()
                    .filter(|child| child.tag() == "members")
                    .flat_map(Element::children)
                    .try_for_each(|member| self.define(Sort::Member, member, is_private))
            }
            _ => Err(element.lacking()),
        }
    }

    /// Within its own component first, then outwards.
    pub fn resolve(&self, reference: Element) -> Result<&Definition<'a>> {
        self.resolve_as(reference, reference.node.attribute("type").unwrap_or(reference.tag()))
    }

    pub fn resolve_as(&self, reference: Element, wanted: &str) -> Result<&Definition<'a>> {
        let name = reference.attribute::<String>("name")?;
        let is_parameter = reference.tag() == "parameter";
        let scopes = std::iter::successors(
            Some(self.scopes[reference.scope].0.as_str()).filter(|scope| !scope.is_empty()),
            |scope| scope.rsplit_once('.').map(|(outer, _)| outer),
        );
        let place = scopes
            .map(|scope| format!("{scope}.{name}"))
            .chain([name.clone()])
            .find_map(|key| self.places.get(&(is_parameter, key)));
        let Some(found) = place.map(|&place| &self.all[place]) else {
            let hint = nearest(&name, self.all.iter().map(|one| one.name.as_str()))
                .map_or(String::new(), |near| format!("; did you mean {}?", quoted(near)));
            return Err(reference.error(format!("{} is never defined{hint}", quoted(&name))));
        };
        match (wanted, found.sort) {
            ("event" | "parameter", _)
            | ("gate", Sort::Gate)
            | ("basic-event", Sort::BasicEvent | Sort::Member)
            | ("house-event", Sort::HouseEvent) => Ok(found),
            (wanted, _) => Err(reference.error(format!("{} is no {}", quoted(&name), printable(wanted)))),
        }
    }
}
