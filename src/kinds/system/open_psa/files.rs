//! The XML files of one model, with those that they include.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Error, Result};
use crate::study::kind::Load;
use crate::text::decode::source_name;
use crate::text::{printable, quoted};

const MOST_FILES: usize = 200;
const DEEPEST: usize = 120;
/// The bytes that a file's entities may stand for.
const MOST_EXPANDED: usize = 16 << 20;

pub struct File {
    pub path: PathBuf,
    pub name: Arc<str>,
    text: String,
    line_starts: Vec<usize>,
}

/// What follows each `<` that opens markup. One inside a comment or a CDATA section opens none.
fn tags(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = &rest[rest.find('<')? + 1..];
        let closing = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(opening, _)| rest.starts_with(opening));
        let end = rest.find(closing.map_or("<", |(_, closing)| closing)).unwrap_or(rest.len());
        let tag = &rest[..end];
        rest = &rest[end..];
        Some(tag)
    })
}

/// The parser recurses, so the depth is counted first.
fn depth(text: &str) -> usize {
    let levels = tags(text).scan(0usize, |depth, tag| {
        let mut quote = None;
        let is_end = |&(_, c): &(usize, char)| {
            quote = match quote {
                None if c == '"' || c == '\'' => Some(c),
                Some(open) if open == c => None,
                same => same,
            };
            c == '>' && quote.is_none()
        };
        let is_empty = tag.char_indices().find(is_end).is_some_and(|(end, _)| tag[..end].ends_with('/'));
        *depth = if tag.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            *depth + usize::from(!is_empty && !tag.starts_with(['!', '?']))
        };
        Some(*depth)
    });
    levels.max().unwrap_or(0)
}

impl File {
    fn new(path: PathBuf, load: Load) -> Result<Self> {
        let text = load(&path)?;
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Ok(Self { name: source_name(&path).into(), path, text, line_starts })
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    pub fn line(&self, node: Node) -> usize {
        self.line_at(node.range().start)
    }

    pub fn error(&self, node: Node, cause: impl Into<String>) -> Error {
        Error::at_line(self.line(node), cause).in_source(&self.name)
    }

    fn check_entities(&self) -> Result<()> {
        let mut longest = 0;
        for (at, _) in self.text.match_indices("<!ENTITY") {
            let rest = &self.text[at..];
            let (head, value) = rest.split_at(rest.find(['"', '\'']).unwrap_or(rest.len()));
            let value = value.chars().next().and_then(|quote| value[1..].split(quote).next()).unwrap_or("");
            if head.split_whitespace().any(|word| word == "SYSTEM" || word == "PUBLIC") {
                return Err(Error::at_line(
                    self.line_at(at),
                    "an external entity is never expanded; use xi:include for a local file",
                ));
            }
            if value.replace("&#", "").contains('&') {
                return Err(Error::at_line(
                    self.line_at(at),
                    "an entity within an entity is past the limit of one level",
                ));
            }
            longest = value.len().max(longest);
        }
        if longest.saturating_mul(self.text.matches('&').count()) > MOST_EXPANDED {
            return Err(Error::input("its entities may expand past the limit of 16 MiB"));
        }
        Ok(())
    }

    pub fn parse(&self) -> Result<Document<'_>> {
        let parse = || {
            self.check_entities()?;
            if depth(&self.text) > DEEPEST {
                return Err(Error::input(format!("its elements nest deeper than the limit of {DEEPEST}")));
            }
            Document::parse_with_options(
                &self.text,
                ParsingOptions { allow_dtd: true, nodes_limit: 5_000_000, ..ParsingOptions::default() },
            )
            .map_err(|cause| {
                Error::at_line(
                    cause.pos().row as usize,
                    format!("this is not valid XML: {}", printable(&cause.to_string())),
                )
            })
        };
        parse().map_err(|error| error.in_source(&self.name))
    }

    /// The file that an include names.
    pub fn included(&self, node: Node) -> Result<PathBuf> {
        match node.attribute("href").or(node.attribute("file")) {
            Some(href) if href.contains("://") || href.starts_with("//") || href == "-" => {
                Err(self
                    .error(node, format!("{} is no local file, and only those are included", quoted(href))))
            }
            Some(href) => Ok(self.path.parent().unwrap_or(Path::new("")).join(href)),
            None => Err(self.error(node, "an include needs an href")),
        }
    }
}

/// The files that are named come first.
pub fn load_all(paths: &[PathBuf], load: Load) -> Result<Vec<File>> {
    let mut files = paths.iter().map(|path| File::new(path.clone(), load)).collect::<Result<Vec<_>>>()?;
    let mut done = 0;
    while let Some(file) = files.get(done) {
        let document = file.text.contains("include").then(|| file.parse()).transpose()?;
        let mut fresh = Vec::<File>::new();
        for node in
            document.iter().flat_map(Document::descendants).filter(|node| node.tag_name().name() == "include")
        {
            let path = file.included(node)?;
            if files.len() + fresh.len() >= MOST_FILES {
                return Err(file.error(
                    node,
                    format!(
                        "the model includes more files than the limit of {MOST_FILES}, or includes itself"
                    ),
                ));
            }
            if files.iter().chain(&fresh).all(|known| known.path != path) {
                fresh.push(File::new(path, load).map_err(|cause| file.error(node, cause.to_string()))?);
            }
        }
        drop(document);
        files.extend(fresh);
        done += 1;
    }
    Ok(files)
}
