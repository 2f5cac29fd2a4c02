//! What a kind of study declares: its keys, each once, with their types and ranges.

pub mod declaration;
pub mod field;
pub mod keys;
pub mod nudge;
pub mod shown;
pub mod value;
pub mod value_type;
