//! Failure records.

/// How a unit's observation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It failed at that time.
    Failed,
    /// It was still working at that time (right-censored).
    Suspended,
}

/// Units that ended their observation at one age in one way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Record {
    /// Their age.
    pub time: f64,
    /// Whether they failed.
    pub status: Status,
    /// How many they are.
    pub count: u64,
}

impl Record {
    /// One unit that failed at this age.
    pub fn failed(time: f64) -> Self {
        Self { time, status: Status::Failed, count: 1 }
    }

    /// One unit that still worked at this age.
    pub fn suspended(time: f64) -> Self {
        Self { time, status: Status::Suspended, count: 1 }
    }
}
