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
pub(crate) use example;
