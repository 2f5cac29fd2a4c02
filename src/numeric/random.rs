//! Seeded generators that give the same numbers on every machine and thread count.

use rand::SeedableRng;

pub type Generator = rand::rngs::Xoshiro256PlusPlus;

/// What a stream of random numbers is for. No two purposes share numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Search = 1,
    /// The samples behind a simulated objective.
    Objective,
    /// Fresh samples for the reported figures.
    Evaluation,
    Risk,
    Verification,
    Picture,
    Uncertainty,
}

/// The generator for one piece of work.
pub fn stream(seed: u64, purpose: Purpose, piece: u64) -> Generator {
    let mix = |state: u64, word: u64| {
        (state ^ (state >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(word)
    };
    Generator::seed_from_u64(mix(mix(mix(seed, purpose as u64), piece), 0))
}
