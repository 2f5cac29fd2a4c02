//! Remembers the last few results, so that a change of costs, rate or interval computes no new curve.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;

pub struct Cache<K, V> {
    capacity: usize,
    /// The most recently used stands last.
    entries: Mutex<Vec<(K, Arc<V>)>>,
}

impl<K: PartialEq, V> Cache<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Self { capacity, entries: Mutex::new(Vec::new()) }
    }

    /// The lock is not held while computing: a thread that waits for its helpers may take up
    /// another row of a sweep, and would then wait for itself.
    pub fn get_or_compute(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let entries = || self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries().iter().find(|(other, _)| *other == key).map(|(_, value)| value.clone());
        let value = match known {
            Some(value) => value,
            None => Arc::new(compute()?),
        };
        let mut entries = entries();
        entries.retain(|(other, _)| *other != key);
        if entries.len() >= self.capacity {
            entries.remove(0);
        }
        entries.push((key, value.clone()));
        Ok(value)
    }
}
