//! The built-in study files.

use super::document::Document;
use crate::error::Result;

#[derive(Debug)]
pub struct Example {
    pub name: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

impl Example {
    pub fn document(&self) -> Result<Document> {
        Document::parse(self.text, self.name)
    }
}

/// A decision in a user's words, with the short study that starts on it.
#[derive(Debug)]
pub struct Starter {
    pub name: &'static str,
    pub question: &'static str,
    pub text: &'static str,
}

/// A [`Starter`] from `examples/starters`.
macro_rules! starter {
    ($name:literal, $question:literal) => {
        $crate::study::example::Starter {
            name: $name,
            question: $question,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/starters/", $name, ".toml")),
        }
    };
}

/// An [`Example`] from the `examples` folder.
macro_rules! example {
    ($name:literal, $about:literal) => {
        $crate::study::example::Example {
            name: $name,
            about: $about,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $name, ".toml")),
        }
    };
}
pub(crate) use {example, starter};
