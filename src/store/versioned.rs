//! Files that say which format they have.

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::study::document::error_at;

/// The `format` key of a TOML file. One from a later release is refused before anything else is looked at.
pub fn format_of(text: &str, newest: u32) -> Result<Option<i64>> {
    let malformed =
        |error: toml::de::Error| error_at(text, error.span(), " is not valid TOML", error.message());
    match text.parse::<toml::Table>().map_err(malformed)?.get("format").and_then(toml::Value::as_integer) {
        Some(format) if format > newest.into() => Err(Error::input(format!(
            "it was saved by a newer Sparewise (format {format}; this one reads up to {newest}), so upgrade to open it"
        ))),
        format => Ok(format),
    }
}

pub fn parse_versioned<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T> {
    format_of(text, newest)?;
    toml::from_str(text).map_err(|error| error_at(text, error.span(), "", error.message()))
}
