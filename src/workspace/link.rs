//! How a study knows the file that it came from.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Tells whether a file's text is still what was read. FNV-1a, which no release may change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(text: &str) -> Self {
        let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        Self(format!("{hash:016x}"))
    }
}

/// The file that a study was opened from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LinkedFile {
    pub path: PathBuf,
    pub fingerprint: Fingerprint,
}
