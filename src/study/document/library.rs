//! Where a study finds the others that it names.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::text::quoted;

/// Studies within studies.
const DEEPEST: usize = 8;

/// Another study's text, with what tells it from all others and where it finds its own.
pub struct Found {
    pub text: Arc<str>,
    pub source: String,
    pub library: Library,
    /// What was assumed in finding it.
    pub note: Option<String>,
}

type Find = dyn Fn(&str) -> Result<Found> + Send + Sync;

#[derive(Clone, Default)]
pub struct Library {
    find: Option<Arc<Find>>,
    /// The studies that have led here.
    chain: Vec<String>,
}

impl std::fmt::Debug for Library {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.chain.fmt(f)
    }
}

impl Library {
    pub fn new(find: impl Fn(&str) -> Result<Found> + Send + Sync + 'static) -> Self {
        Self { find: Some(Arc::new(find)), chain: Vec::new() }
    }

    pub fn open(&self, name: &str) -> Result<Found> {
        let mut found = self
            .find
            .as_ref()
            .ok_or_else(|| Error::input(format!("{} cannot be looked up here", quoted(name))))?(
            name
        )?;
        if self.chain.contains(&found.source) {
            return Err(Error::input(format!("this is a cycle: {} holds itself", quoted(name))));
        }
        if self.chain.len() >= DEEPEST {
            return Err(Error::input(format!("studies nest deeper than the limit of {DEEPEST}")));
        }
        found.library.chain = [&self.chain[..], std::slice::from_ref(&found.source)].concat();
        Ok(found)
    }
}
