//! Remembers the last few results, so that a change of costs, rate or interval computes no new curve.
//!
//! Work under way is shared too. When its request is superseded it goes on for a moment, and to
//! its end if the newer request wants the same.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use super::monitor::Monitor;
use crate::error::Result;

/// How long superseded work goes on without a taker.
const GRACE: Duration = Duration::from_millis(400);
const POLL: Duration = Duration::from_millis(4);

pub struct Cache<K, V> {
    capacity: usize,
    /// The most recently used stands last.
    entries: Mutex<Vec<(K, Arc<V>)>>,
    running: Mutex<Vec<(K, Weak<Work>)>>,
}

/// One computation, as those who wait for it see it.
#[derive(Default)]
struct Work {
    progress: Mutex<Option<(String, f64)>>,
    /// When somebody last asked for it, once its own request is gone.
    wanted: Mutex<Option<Instant>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Watches a computation for its own request and for any that wait.
struct Shared<'a> {
    owner: &'a dyn Monitor,
    work: Arc<Work>,
}

impl Monitor for Shared<'_> {
    fn is_cancelled(&self) -> bool {
        self.owner.is_cancelled()
            && !(self.owner.is_superseded()
                && lock(&self.work.wanted).get_or_insert_with(Instant::now).elapsed() < GRACE)
    }

    fn progress(&self, phase: &str, share: f64) {
        if let Ok(mut progress) = self.work.progress.try_lock() {
            *progress = Some((phase.to_owned(), share));
        }
        self.owner.progress(phase, share);
    }

    fn log(&self, line: String) {
        self.owner.log(line);
    }
}

impl<K: PartialEq + Clone, V> Cache<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Self { capacity, entries: Mutex::new(Vec::new()), running: Mutex::new(Vec::new()) }
    }

    pub fn get_or_compute(
        &self,
        key: K,
        monitor: &dyn Monitor,
        compute: impl FnOnce(&dyn Monitor) -> Result<V>,
    ) -> Result<Arc<V>> {
        self.await_running(&key, monitor)?;
        let known =
            lock(&self.entries).iter().find(|(other, _)| *other == key).map(|(_, value)| value.clone());
        let shared = Shared { owner: monitor, work: Arc::default() };
        let value = match known {
            Some(value) => value,
            None => {
                monitor.check()?;
                lock(&self.running).push((key.clone(), Arc::downgrade(&shared.work)));
                Arc::new(compute(&shared)?)
            }
        };
        let mut entries = lock(&self.entries);
        entries.retain(|(other, _)| *other != key);
        if entries.len() >= self.capacity {
            entries.remove(0);
        }
        entries.push((key, value.clone()));
        Ok(value)
    }

    /// A thread of the pool never waits: it may be one that the computation needs.
    fn await_running(&self, key: &K, monitor: &dyn Monitor) -> Result<()> {
        let running = || {
            let mut running = lock(&self.running);
            running.retain(|(_, work)| work.strong_count() > 0);
            running.iter().filter(|(other, _)| other == key).find_map(|(_, work)| work.upgrade())
        };
        while let Some(work) = running().filter(|_| rayon::current_thread_index().is_none()) {
            monitor.check()?;
            *lock(&work.wanted) = Some(Instant::now());
            let progress = lock(&work.progress).clone();
            drop(work);
            progress.into_iter().for_each(|(phase, share)| monitor.progress(&phase, share));
            std::thread::sleep(POLL);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering;

    #[derive(Default)]
    struct Request {
        is_replaced: AtomicBool,
        has_heard: AtomicBool,
    }

    impl Monitor for Request {
        fn is_cancelled(&self) -> bool {
            self.is_replaced.load(Ordering::Relaxed)
        }
        fn is_superseded(&self) -> bool {
            self.is_cancelled()
        }
        fn progress(&self, _: &str, _: f64) {
            self.has_heard.store(true, Ordering::Relaxed);
        }
    }

    #[test]
    fn a_newer_request_takes_over_the_work_of_the_one_it_replaces() {
        let cache = Cache::new(1);
        let old = Request::default();
        let new = Request::default();
        let until = |flag: &AtomicBool| {
            while !flag.load(Ordering::Relaxed) {
                std::thread::yield_now()
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| {
                cache.get_or_compute(1, &old, |monitor| {
                    monitor.progress("working", 0.5);
                    until(&new.has_heard);
                    old.is_replaced.store(true, Ordering::Relaxed);
                    monitor.check().map(|()| "the first")
                })
            });
            until(&old.has_heard);
            assert_eq!(*cache.get_or_compute(1, &new, |_| Ok("a second")).unwrap(), "the first");
        });
    }
}
