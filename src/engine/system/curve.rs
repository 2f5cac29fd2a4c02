//! A component that is something else's chance of being down, such as another study's or a formula's.

use std::sync::Arc;

use super::state::{Moment, State};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::probability::cumulative_hazard_of;
use crate::numeric::random::Generator;

/// When something goes down and comes up again, each time.
pub(crate) type Outages = Vec<[f64; 2]>;
pub(crate) type Player = Arc<dyn Fn(&mut Generator) -> Outages + Send + Sync>;

/// What a curve knows where it has repairs of its own, so that its slope is not its frequency of failing.
#[derive(Clone)]
pub(crate) struct Process {
    pub state: Arc<dyn Fn(Moment) -> State + Send + Sync>,
    /// Plays one mission, event by event.
    pub play: Player,
    /// Roughly the events in one.
    pub work: f64,
    /// The shortest time in which it changes much.
    pub quickest: f64,
    /// Whether nothing in it is repaired or tested.
    pub is_unattended: bool,
}

/// The proof tests inside a component.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TestSpan {
    /// When the last unit has its first test.
    pub first: f64,
    pub longest_interval: f64,
}

impl TestSpan {
    pub fn and(self, other: Self) -> Self {
        Self {
            first: self.first.max(other.first),
            longest_interval: self.longest_interval.max(other.longest_interval),
        }
    }
}

/// Something else's chance of being down, such as another study's.
#[derive(Clone)]
pub struct Curve {
    /// −ln of the chance that it works, at a time since its renewal. At a jump, the value before it.
    pub(crate) hazard: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    pub(crate) process: Option<Process>,
    /// The time between renewals. One that has failed stays so.
    pub(crate) period: Option<f64>,
    /// Where it is not smooth, in order.
    pub(crate) jumps: Vec<f64>,
    pub(crate) accuracy: Accuracy,
    /// It says nothing of later times.
    pub(crate) end: f64,
    /// Whether its frequency of failing is known.
    pub(crate) has_frequency: bool,
    pub(crate) tests: Option<TestSpan>,
}

impl Curve {
    /// From −ln R(t) of a system that is renewed at this period, or never: 1 − R(T)^⌊t/T⌋·R(t mod T).
    pub fn new(cumulative_hazard: impl Fn(f64) -> f64 + Send + Sync + 'static, period: Option<f64>) -> Self {
        Self {
            hazard: Arc::new(cumulative_hazard),
            process: None,
            period: period.filter(|period| period.is_finite()),
            jumps: Vec::new(),
            accuracy: Accuracy::Exact,
            end: f64::INFINITY,
            has_frequency: true,
            tests: None,
        }
    }

    /// `jumps` start with 0.
    pub(crate) fn of_process(process: Process, jumps: Vec<f64>) -> Self {
        let state = process.state.clone();
        let edges = jumps.clone();
        let hazard = move |time: f64| {
            let start = edges[edges.partition_point(|edge| *edge < time).saturating_sub(1)];
            cumulative_hazard_of(state(Moment { start, offset: time - start }).down.min(1.0))
        };
        Self { process: Some(process), jumps, ..Self::new(hazard, None) }
    }
}

impl std::fmt::Debug for Curve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Curve").field("period", &self.period).finish_non_exhaustive()
    }
}
