//! Files that say which format they have.

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::study::document::error_at;

/// Reads a TOML file that has a `format` key, refusing one from a later release before it looks
/// at anything else.
pub fn parse_versioned<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T> {
    let malformed =
        |error: toml::de::Error| error_at(text, error.span(), " is not valid TOML", error.message());
    let format =
        text.parse::<toml::Table>().map_err(malformed)?.get("format").and_then(toml::Value::as_integer);
    if let Some(format) = format.filter(|&format| format > newest.into()) {
        return Err(Error::input(format!(
            "it was saved by a newer Sparewise (format {format}; this one reads up to {newest}), so upgrade to open it"
        )));
    }
    toml::from_str(text).map_err(|error| error_at(text, error.span(), "", error.message()))
}
