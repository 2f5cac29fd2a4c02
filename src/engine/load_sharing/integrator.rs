//! Solves the chain's backward equations, y′ = Σ rate·(y_next − y), step by step.
//!
//! In each step y is a Legendre series, found by the discontinuous Galerkin method. That is of
//! order 23 at the step's end and L-stable, so no rate is too fast for a step, and it never
//! divides by a difference of rates as the paper's partial fractions do.

use std::ops::{Add, Mul};

use super::chain::{Chain, DOWN};
use crate::error::Result;
use crate::search::Monitor;

const TERMS: usize = 12;

/// What is expected of a cycle that ends at some time or at failure.
#[derive(Debug, Clone, Copy, Default)]
pub struct CycleMeans([f64; 4]);

impl CycleMeans {
    const NEW: Self = Self([0.0, 1.0, 0.0, 0.0]);

    pub fn at_failure(length: f64) -> Self {
        Self([1.0, 0.0, 0.0, length])
    }

    pub fn unreliability(self) -> f64 {
        self.0[0]
    }

    pub fn reliability(self) -> f64 {
        self.0[1]
    }

    /// The failed units that an inspection finds, counting 0 where the system failed first.
    pub fn found(self) -> f64 {
        self.0[2]
    }

    pub fn length(self) -> f64 {
        self.0[3]
    }
}

impl Add for CycleMeans {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

impl Mul<f64> for CycleMeans {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}

/// The course of one state's expectations through a step.
#[derive(Debug, Clone, Copy)]
pub struct Trajectory([CycleMeans; TERMS]);

impl Trajectory {
    fn constant(value: CycleMeans) -> Self {
        Self(std::array::from_fn(|degree| if degree == 0 { value } else { CycleMeans::default() }))
    }

    fn weighted(&self, weight: impl Fn(usize) -> f64) -> CycleMeans {
        (0..TERMS).rev().fold(CycleMeans::default(), |sum, degree| sum + self.0[degree] * weight(degree))
    }

    pub fn end(&self) -> CycleMeans {
        self.weighted(|_| 1.0)
    }

    /// In proportion to the slope at the end.
    pub fn end_slope(&self) -> CycleMeans {
        self.weighted(|degree| (degree * (degree + 1)) as f64)
    }

    /// The value at a share of the step.
    pub fn at(&self, share: f64) -> CycleMeans {
        let x = 2.0 * share - 1.0;
        let mut legendre = [1.0; TERMS];
        legendre[1] = x;
        for degree in 2..TERMS {
            let n = degree as f64;
            legendre[degree] =
                ((2.0 * n - 1.0) * x * legendre[degree - 1] - (n - 1.0) * legendre[degree - 2]) / n;
        }
        self.weighted(|degree| legendre[degree])
    }
}

/// The tridiagonal matrix that integrates a Legendre series: below, on and above the diagonal.
const INTEGRAL: [[f64; 3]; TERMS] = {
    let mut rows = [[0.0; 3]; TERMS];
    let mut degree = 0;
    while degree < TERMS {
        let twice = 2.0 * degree as f64;
        rows[degree] = [1.0 / (twice - 1.0), 0.0, -1.0 / (twice + 3.0)];
        degree += 1;
    }
    rows[0] = [0.0, 1.0, rows[0][2]];
    rows[TERMS - 1] = [rows[TERMS - 1][0], 1.0 / (2 * TERMS - 1) as f64, 0.0];
    rows
};

pub struct Integrator<'a> {
    chain: &'a Chain,
    /// Each state's path through the last step.
    trajectories: Vec<Trajectory>,
}

impl<'a> Integrator<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        let mut trajectories = vec![Trajectory::constant(CycleMeans::NEW); chain.states()];
        trajectories[DOWN] = Trajectory::constant(CycleMeans::at_failure(0.0));
        Self { chain, trajectories }
    }

    pub fn trajectory(&self, state: usize) -> &Trajectory {
        &self.trajectories[state]
    }

    pub fn step(&mut self, length: f64, monitor: &dyn Monitor) -> Result<()> {
        monitor.check()?;
        for state in 1..self.chain.states() {
            // Divided through by 1 + rate·length/2, nothing can overflow.
            let stiffness = self.chain.rate(state) * 0.5 * length;
            let own = 1.0 / (1.0 + stiffness);
            let half_step = 0.5 * length / (1.0 + stiffness);
            let mut source = [CycleMeans::default(); TERMS];
            for &(next, rate) in self.chain.failures(state) {
                source
                    .iter_mut()
                    .zip(&self.trajectories[next].0)
                    .for_each(|(sum, term)| *sum = *sum + *term * (rate * half_step));
            }
            // A failure that the system survives is one more for the inspection to find.
            source.iter_mut().for_each(|term| term.0[2] += term.0[1]);
            source[0].0[3] += half_step;
            self.trajectories[state] = solve(own, stiffness * own, self.trajectories[state].end(), &source);
        }
        Ok(())
    }
}

/// Solves (own + decay·J)·y = own·start + J·source by elimination; every pivot is positive.
fn solve(own: f64, decay: f64, start: CycleMeans, source: &[CycleMeans; TERMS]) -> Trajectory {
    let mut y = [CycleMeans::default(); TERMS];
    let mut uppers = [0.0; TERMS];
    for (degree, [below, on, above]) in INTEGRAL.into_iter().enumerate() {
        let before = degree.saturating_sub(1);
        let after = (degree + 1).min(TERMS - 1);
        let known = if degree == 0 { start * own } else { y[before] * (-decay * below) };
        let inverse_pivot = 1.0 / (own + decay * (on - below * uppers[before]));
        y[degree] =
            (known + source[before] * below + source[degree] * on + source[after] * above) * inverse_pivot;
        uppers[degree] = decay * above * inverse_pivot;
    }
    for degree in (0..TERMS - 1).rev() {
        y[degree] = y[degree] + y[degree + 1] * -uppers[degree];
    }
    Trajectory(y)
}
