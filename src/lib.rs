mod error;
pub mod life;
mod numeric;
mod search;
mod study;
mod text;
pub use error::{Error, InputError, Result};
pub use search::Interval;
