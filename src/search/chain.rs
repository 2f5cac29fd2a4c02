//! One walker under Metropolis's rule, with its own random numbers and its own tallies.

use rand::RngExt;

use super::history::{MoveTally, Reading};
use super::monitor::Monitor;
use super::objective::{Scored, SearchSpace};
use super::walker::{Proposal, Walker};
use crate::numeric::random::Generator;

/// The accepted share is an average over about this many moves, or over one sample's if they are more.
const RECENT_MOVES: usize = 100;
/// exp(−40) is below the least random number, so none need be drawn.
const HOPELESS: f64 = 40.0;

/// For a rise in energy as a multiple of the temperature.
pub(super) fn is_accepted(rise: f64, rng: &mut Generator) -> bool {
    rise <= 0.0 || (rise < HOPELESS && is_lucky(rise, rng.random()))
}

/// Whether a uniform draw lies below exp(−rise). The start of the series settles most draws.
fn is_lucky(rise: f64, draw: f64) -> bool {
    draw * (1.0 + rise * (1.0 + rise * (0.5 + rise / 6.0))) < 1.0 && draw < (-rise).exp()
}

/// How a chain stood after so many moves.
#[derive(Debug, Clone, Copy)]
pub(super) struct Glimpse {
    pub moves: usize,
    pub current: Option<Reading>,
    pub best: Option<Reading>,
    pub accepted: f64,
}

/// Moves that would make the state worse.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Uphill {
    pub tried: usize,
    pub accepted: usize,
}

pub(super) struct Chain<W: Walker> {
    pub walker: W,
    rng: Generator,
    pub moves: usize,
    pub best: Option<Scored<W::State>>,
    best_reading: Option<Reading>,
    /// What a new best must cost less than.
    ceiling: f64,
    pub tallies: Vec<MoveTally>,
    pub uphill: Uphill,
    pub glimpses: Vec<Glimpse>,
    /// The moves between two glimpses.
    stride: usize,
    /// A state within the constraints that it has met since the last glimpse.
    met: Option<Reading>,
    /// The one of the last glimpse.
    latest: Option<Reading>,
    /// The moves accepted since then, and their share before.
    accepted: usize,
    share: f64,
}

impl<W: Walker<State: Clone>> Chain<W> {
    pub fn new(space: &impl SearchSpace<State = W::State>, walker: W, rng: Generator, stride: usize) -> Self {
        let tally = |name: &&str| MoveTally { name: (*name).to_owned(), tried: 0, accepted: 0, gain: 0.0 };
        let mut chain = Self {
            tallies: walker.moves().iter().map(tally).collect(),
            walker,
            rng,
            moves: 0,
            best: None,
            best_reading: None,
            ceiling: f64::INFINITY,
            uphill: Uphill::default(),
            glimpses: Vec::new(),
            stride,
            met: None,
            latest: None,
            accepted: 0,
            share: 0.0,
        };
        chain.keep_if_best(space, 0);
        chain
    }

    #[inline]
    fn keep_if_best(&mut self, space: &impl SearchSpace<State = W::State>, kind: usize) {
        if self.walker.cost() < self.ceiling && self.walker.is_admissible() {
            self.keep(space, kind);
        }
    }

    #[cold]
    fn keep(&mut self, space: &impl SearchSpace<State = W::State>, kind: usize) {
        self.walker.recount();
        let cost = self.walker.cost();
        if cost < self.ceiling && self.walker.is_admissible() {
            let reading = space.reading(self.walker.state(), cost);
            self.tallies[kind].gain +=
                self.best_reading.map_or(0.0, |before| (before.seen - reading.seen).max(0.0));
            self.best_reading = Some(reading);
            self.ceiling = cost - W::LEAST_GAIN * cost.abs();
            self.best = Some(Scored { state: self.walker.state().clone(), cost });
        }
    }

    #[inline]
    fn reading(&self, space: &impl SearchSpace<State = W::State>) -> Option<Reading> {
        let walker = &self.walker;
        (walker.is_candidate() && walker.is_admissible())
            .then(|| space.reading(walker.state(), walker.cost()))
    }

    pub fn glimpse(&mut self, space: &impl SearchSpace<State = W::State>, since: usize) {
        let weight = since as f64 / RECENT_MOVES.max(since).min(self.moves).max(1) as f64;
        let share = std::mem::take(&mut self.accepted) as f64 / since.max(1) as f64;
        self.share += (share - self.share) * weight;
        self.latest = self.reading(space).or(self.met.take()).or(self.latest).or(self.best_reading);
        self.glimpses.push(Glimpse {
            moves: self.moves,
            current: self.latest,
            best: self.best_reading,
            accepted: self.share,
        });
    }

    /// The moves since the last glimpse. The first state counts as a step.
    pub fn unseen(&self) -> usize {
        ((self.moves + 1) % self.stride).min(self.moves)
    }

    /// A temperature of 0 accepts no rise.
    pub fn run(
        &mut self,
        space: &impl SearchSpace<State = W::State>,
        temperature: f64,
        moves: usize,
        monitor: &dyn Monitor,
    ) {
        let coldness = temperature.recip();
        let mut left = self.stride - (self.moves + 1) % self.stride;
        for _ in 0..moves {
            if monitor.is_cancelled() {
                return;
            }
            let Proposal { kind, rise } = self.walker.propose(&mut self.rng);
            let is_uphill = rise > 0.0;
            self.tallies[kind].tried += 1;
            self.uphill.tried += usize::from(is_uphill);
            if rise <= 0.0 || is_accepted(rise * coldness, &mut self.rng) {
                let has_moved = usize::from(self.walker.accept());
                self.tallies[kind].accepted += has_moved;
                self.accepted += has_moved;
                self.uphill.accepted += usize::from(is_uphill);
                self.keep_if_best(space, kind);
                if self.met.is_none() && left > 1 {
                    self.met = self.reading(space);
                }
            } else {
                // A move that is made at once may have reached a new best that its energy does not favour.
                self.keep_if_best(space, kind);
                self.walker.reject();
            }
            self.moves += 1;
            left -= 1;
            if left == 0 {
                left = self.stride;
                self.glimpse(space, self.stride.min(self.moves));
            }
        }
    }
}
