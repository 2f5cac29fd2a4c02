//! The terminal. Reading and writing each have a thread that nothing waits for, since a dead or
//! stalled link can hold either for ever.

mod clipboard;
mod decoder;
mod device;
mod encode;
mod keys;
mod signals;
#[cfg(all(test, unix))]
mod tests;

pub use device::Terminal;
pub use signals::{Signal, Stopping};
