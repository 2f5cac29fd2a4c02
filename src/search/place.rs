//! A state of a search, as charts and pictures know it.

/// A place on a chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// The state that a search is at.
#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    /// On the study's first chart.
    pub place: Point,
    /// Its whole-number choices, which the study's own picture can read.
    pub choices: Vec<usize>,
}
