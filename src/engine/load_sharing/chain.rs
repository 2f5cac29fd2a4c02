//! The states of a group and the failures that lead between them.

use super::problem::{Problem, Units};

/// The state of a failed system. Every failure leads to a lower state.
pub const DOWN: usize = 0;

pub struct Chain {
    /// For each state, where a failure can lead and at what rate.
    failures: Vec<Vec<(usize, f64)>>,
    /// The working units of state 1 where states are counts; `None` where they are sets.
    fewest: Option<usize>,
}

impl Chain {
    /// Identical units' rates depend only on how many work, so the chain for n units holds those
    /// for all smaller groups. Distinct units have a state for each set of working ones.
    pub fn new(problem: &Problem, units: usize) -> Self {
        let required = problem.required;
        let share = |working: usize| problem.load / working as f64;
        match &problem.units {
            Units::Identical(law) => {
                let failure =
                    |working: usize| vec![(working - required, working as f64 * law.rate(share(working)))];
                Self {
                    failures: [Vec::new()].into_iter().chain((required..=units).map(failure)).collect(),
                    fewest: Some(required),
                }
            }
            Units::Distinct(laws) => {
                let rates: Vec<Vec<f64>> = (1..=units)
                    .map(|working| laws.iter().map(|law| law.rate(share(working))).collect())
                    .collect();
                let mut state_of = vec![DOWN; 1 << units];
                let mut failures = vec![Vec::new()];
                for set in (1..1usize << units).filter(|set| set.count_ones() as usize >= required) {
                    let members = (0..units).filter(|unit| set >> unit & 1 == 1);
                    let rates = &rates[set.count_ones() as usize - 1];
                    state_of[set] = failures.len();
                    failures.push(members.map(|unit| (state_of[set ^ (1 << unit)], rates[unit])).collect());
                }
                Self { failures, fewest: None }
            }
        }
    }

    pub fn states(&self) -> usize {
        self.failures.len()
    }

    pub fn failures(&self, state: usize) -> &[(usize, f64)] {
        &self.failures[state]
    }

    /// The state in which a group of so many units starts.
    pub fn start_of(&self, units: usize) -> usize {
        self.fewest.map_or(self.states() - 1, |fewest| units - fewest + 1)
    }

    pub fn rate(&self, state: usize) -> f64 {
        self.failures[state].iter().map(|(_, rate)| rate).sum()
    }

    pub fn slowest_rate(&self) -> f64 {
        (1..self.states()).map(|state| self.rate(state)).fold(f64::INFINITY, f64::min)
    }

    pub fn fastest_rate(&self) -> f64 {
        (1..self.states()).map(|state| self.rate(state)).fold(0.0, f64::max)
    }

    /// The mean time to failure from each state.
    pub fn mean_times(&self) -> Vec<f64> {
        let mut times = vec![0.0; self.states()];
        for state in 1..self.states() {
            let total = self.rate(state);
            times[state] = 1.0 / total
                + self.failures[state].iter().map(|&(next, rate)| rate / total * times[next]).sum::<f64>();
        }
        times
    }
}
