//! The version that every export records.

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
