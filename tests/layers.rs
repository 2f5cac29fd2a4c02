//! Imports run one way: down the list of layers, and without circles in any folder.
#![allow(clippy::unwrap_used, reason = "a test that cannot go on has failed")]

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// Each may import from those before it.
const LAYERS: [&str; 13] = [
    "error",
    "text",
    "numeric",
    "life",
    "search",
    "engine",
    "study",
    "kinds",
    "workspace",
    "store",
    "export",
    "tui",
    "cli",
];

/// What some modules may not import, although the order allows it.
const BARRED: [(&[&str], &[&str]); 3] = [
    (&["engine"], &["text::decode", "text::table", "life::records"]),
    (&["export", "tui::view"], &["engine", "kinds"]),
    (&["engine", "kinds", "workspace", "export", "tui"], &["std::fs"]),
];

/// The names from the crate's root down.
type Module = Vec<String>;

/// Every path that a file mentions outside its tests, from the crate's root where it lies there.
#[derive(Default)]
struct Mentions {
    module: Module,
    paths: Vec<Module>,
}

fn is_test(attributes: &[syn::Attribute]) -> bool {
    let condition = |attribute: &syn::Attribute| Some(attribute.meta.require_list().ok()?.tokens.to_string());
    let conditions =
        attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).filter_map(condition);
    conditions
        .into_iter()
        .any(|condition| condition.split(|c: char| !c.is_alphanumeric()).any(|word| word == "test"))
}

impl Mentions {
    fn add(&mut self, path: &[String]) {
        let ups = path.iter().take_while(|name| *name == "super").count();
        self.paths.extend(match path[0].as_str() {
            "crate" => Some(path[1..].to_vec()),
            "self" => Some([&self.module, &path[1..]].concat()),
            "super" => Some([&self.module[..self.module.len() - ups], &path[ups..]].concat()),
            "std" => Some(path.to_vec()),
            _ => None,
        });
    }

    fn add_tree(&mut self, above: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [above, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
                self.add(&with(ident))
            }
            UseTree::Glob(_) => self.add(above),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.add_tree(above, tree)),
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add(&path.segments.iter().map(|segment| segment.ident.to_string()).collect::<Vec<_>>());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let arguments = call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if !is_test(&item.attrs) {
            self.module.push(item.ident.to_string());
            visit::visit_item_mod(self, item);
            self.module.pop();
        }
    }
}

/// Every file of the library that is no test. `read` takes a path below `src`.
fn sources(read: &dyn Fn(&str) -> Option<String>) -> BTreeMap<Module, syn::File> {
    let mut files = BTreeMap::new();
    let mut pending = vec![Module::new()];
    while let Some(module) = pending.pop() {
        let stem = if module.is_empty() { "lib".to_owned() } else { module.join("/") };
        let file = syn::parse_file(
            &read(&format!("{stem}.rs")).or_else(|| read(&format!("{stem}/mod.rs"))).unwrap(),
        )
        .unwrap();
        for item in &file.items {
            if let Item::Mod(child @ syn::ItemMod { content: None, .. }) = item
                && !is_test(&child.attrs)
            {
                pending.push([module.clone(), vec![child.ident.to_string()]].concat());
            }
        }
        files.insert(module, file);
    }
    files
}

fn lies_in(path: &[String], modules: &[&str]) -> bool {
    modules.iter().any(|module| path.starts_with(&module.split("::").map(str::to_owned).collect::<Vec<_>>()))
}

fn faults(files: &BTreeMap<Module, syn::File>) -> Vec<String> {
    let mut faults = Vec::new();
    let mut edges = BTreeSet::new();
    let layer = |module: &[String]| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    for (from, file) in files.iter().filter(|(module, _)| !module.is_empty()) {
        let name = from.join("::");
        let has_children = files.keys().any(|other| other.len() > from.len() && other.starts_with(from));
        if has_children && !file.items.iter().all(|item| matches!(item, Item::Mod(_) | Item::Use(_))) {
            faults.push(format!("{name} does more than declare and re-export"));
        }
        let mut mentions = Mentions { module: from.clone(), ..Mentions::default() };
        mentions.visit_file(file);
        for path in mentions.paths {
            let to = (0..=path.len())
                .rev()
                .map(|length| &path[..length])
                .find(|module| files.contains_key(*module))
                .unwrap();
            let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let mut fault = |cause: &str| faults.push(format!("{name} imports {} {cause}", path.join("::")));
            match () {
                () if BARRED.iter().any(|(users, barred)| lies_in(from, users) && lies_in(&path, barred)) => {
                    fault("which it may not know")
                }
                () if path[0] == "std" || shared == from.len() => {}
                () if shared == to.len() => fault("from a module above itself"),
                () if layer(to) > layer(from) => fault("against the order of the layers"),
                () => _ = edges.insert((from[..=shared].join("::"), to[..=shared].join("::"))),
            }
        }
    }
    // Peeling off what imports nothing, or is imported by nothing, leaves the circles.
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.0 == *to) && before.iter().any(|edge| edge.1 == *from)
        });
        if edges.len() == before.len() {
            break;
        }
    }
    faults.extend(edges.iter().map(|(from, to)| format!("{from} imports {to} in a circle")));
    faults
}

#[test]
fn the_library_keeps_its_order() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = sources(&|path| std::fs::read_to_string(root.join(path)).ok());
    let faults = faults(&files);
    assert!(files.len() > 100 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_kind_of_fault_is_found() {
    for (path, text, fault) in [
        ("engine/a.rs", "use crate::{study::Field};", "against the order"),
        ("engine/a.rs", "fn f() { assert!(crate::study::g()); }", "against the order"),
        ("engine/a.rs", "use super::b::B;", "in a circle"),
        ("engine/a.rs", "use super::Shared;", "above itself"),
        ("engine/a.rs", "fn f() { std::fs::read(0); }", "may not know"),
        ("engine/mod.rs", "mod a; mod b; struct Shared;", "more than declare"),
    ] {
        let clean = [
            ("lib.rs", "mod engine; mod study;"),
            ("engine/mod.rs", "mod a; mod b;"),
            ("engine/a.rs", ""),
            ("engine/b.rs", "use super::a::A;"),
            ("study.rs", "use crate::engine::b::B;"),
        ];
        let faults_with = |changed: &[(&str, &str)]| {
            faults(&sources(&|wanted| {
                changed.iter().chain(&clean).find(|file| file.0 == wanted).map(|file| file.1.to_owned())
            }))
        };
        assert!(faults_with(&[]).is_empty());
        assert!(faults_with(&[(path, text)]).iter().any(|found| found.contains(fault)), "{text}");
    }
}

/// The `let`s that bind several things from a tuple that is written out.
#[derive(Default)]
struct TupleBindings(usize);

impl Visit<'_> for TupleBindings {
    fn visit_local(&mut self, local: &syn::Local) {
        let is_tuple = local.init.as_ref().is_some_and(|init| matches!(*init.expr, syn::Expr::Tuple(_)));
        self.0 += usize::from(is_tuple && matches!(local.pat, syn::Pat::Tuple(_)));
        visit::visit_local(self, local);
    }
}

#[test]
fn one_let_binds_one_thing() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (module, file) in sources(&|path| std::fs::read_to_string(root.join(path)).ok()) {
        let mut found = TupleBindings::default();
        found.visit_file(&file);
        assert_eq!(found.0, 0, "{module:?}");
    }
}
