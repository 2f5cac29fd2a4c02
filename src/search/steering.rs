//! What a watcher can change in mid-run.

/// Changes to an annealing schedule in mid-run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Steering {
    /// Doublings of the temperature; negative halves it.
    pub hotter: i32,
    /// Notches towards slower cooling; negative is faster.
    pub slower_cooling: i32,
    /// Back to the starting temperature.
    pub reheat: bool,
}

/// A change to the schedule, and the temperature and cooling that it led to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Steered {
    pub step: usize,
    pub steering: Steering,
    pub temperature: f64,
    pub cooling: f64,
}
