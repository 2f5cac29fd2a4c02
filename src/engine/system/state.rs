//! A unit's chances at one moment.

use crate::numeric::probability::failure_chance;

/// A time after the start of a stretch without tests. Kept apart, the offset has all its digits, and
/// the stretch's end comes before the test that is due then.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub start: f64,
    pub offset: f64,
}

impl Moment {
    pub fn time(self) -> f64 {
        self.start + self.offset
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct State {
    pub down: f64,
    pub up: f64,
    /// The frequency of failing.
    pub flow: f64,
}

impl State {
    pub const WORKING: Self = Self { down: 0.0, up: 1.0, flow: 0.0 };

    pub fn fixed(down: f64) -> Self {
        Self { down, up: 1.0 - down, flow: 0.0 }
    }

    pub fn ageing(cumulative_hazard: f64, hazard: f64) -> Self {
        let up = (-cumulative_hazard).exp();
        Self {
            down: failure_chance(cumulative_hazard),
            up,
            flow: if up > 0.0 && hazard.is_finite() { hazard * up } else { 0.0 },
        }
    }

    /// Both in series.
    pub fn and(self, other: Self) -> Self {
        Self {
            down: self.down + self.up * other.down,
            up: self.up * other.up,
            flow: self.flow * other.up + self.up * other.flow,
        }
    }
}
