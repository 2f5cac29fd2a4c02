//! The one error type of the crate.

use std::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, out of range, past a stated limit or infeasible.
    #[error("{0}")]
    Input(InputError),
    /// The computation was stopped before it had an answer.
    #[error("cancelled")]
    Cancelled,
    /// A file could not be written, or the terminal failed.
    #[error("{0}")]
    Io(String),
}

/// What is wrong with an input, and where it stands.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct InputError {
    /// The file or flag that gave the input.
    pub source: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<usize>,
    /// The study-file key, such as `life.rate`.
    pub key: Option<String>,
    /// The cause, and what would be valid.
    pub message: String,
    pub(crate) kind: InputErrorKind,
}

/// What code may branch on. The message is for people only.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum InputErrorKind {
    #[default]
    Invalid,
    /// The key must be given, and is not.
    MissingKey,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.source, self.line) {
            (Some(source), Some(line)) => write!(f, "{source}, line {line}: ")?,
            (Some(source), None) => write!(f, "{source}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(key) = &self.key {
            write!(f, "{key}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(InputError { message: message.into(), ..InputError::default() })
    }

    pub(crate) fn at_key(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Input(InputError { key: Some(key.into()), message: message.into(), ..InputError::default() })
    }

    pub(crate) fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self::Input(InputError { line: Some(line), message: message.into(), ..InputError::default() })
    }

    pub(crate) fn of_kind(mut self, kind: InputErrorKind) -> Self {
        if let Self::Input(input) = &mut self {
            input.kind = kind;
        }
        self
    }

    /// The message beside a field, which needs no key where it is about that field.
    pub(crate) fn beside(&self, key: &str) -> String {
        match self {
            Self::Input(input) if input.key.as_deref() == Some(key) => input.message.clone(),
            other => other.brief(),
        }
    }

    /// Names the file, unless the error already has one.
    pub(crate) fn in_source(mut self, source: impl fmt::Display) -> Self {
        if let Self::Input(input) = &mut self {
            input.source.get_or_insert_with(|| source.to_string());
        }
        self
    }

    /// Points an error about one key at another, where the same value has several places.
    pub(crate) fn renaming(mut self, from: &str, to: &str) -> Self {
        if let Self::Input(InputError { key: Some(key), .. }) = &mut self
            && let Some(rest) = key.strip_prefix(from)
        {
            *key = format!("{to}{rest}");
        }
        self
    }

    /// The message without the file and line, for a form that shows the field itself.
    pub(crate) fn brief(&self) -> String {
        match self {
            Self::Input(input) => InputError { source: None, line: None, ..input.clone() }.to_string(),
            other => other.to_string(),
        }
    }
}
