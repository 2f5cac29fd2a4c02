//! What a watcher can change in mid-run, and how that is written down to be replayed.

use std::fmt;
use std::str::FromStr;

use crate::text::quoted;

/// The presses of one key that a step can hold.
const MOST_PRESSES: i32 = 1000;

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

impl Steering {
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let sum = |a: i32, b: i32| a.saturating_add(b).clamp(-MOST_PRESSES, MOST_PRESSES);
        Self {
            hotter: sum(self.hotter, other.hotter),
            slower_cooling: sum(self.slower_cooling, other.slower_cooling),
            reheat: self.reheat || other.reheat,
        }
    }

    fn words(self) -> impl Iterator<Item = &'static str> {
        let repeated = |presses: i32, more: &'static str, less: &'static str| {
            std::iter::repeat_n(if presses > 0 { more } else { less }, presses.unsigned_abs() as usize)
        };
        (self.reheat.then_some("reheat").into_iter())
            .chain(repeated(self.hotter, "hotter", "colder"))
            .chain(repeated(self.slower_cooling, "slower", "faster"))
    }

    fn of_word(word: &str) -> Option<Self> {
        let none = Self::default();
        Some(match word.to_lowercase().as_str() {
            "reheat" => Self { reheat: true, ..none },
            "hotter" => Self { hotter: 1, ..none },
            "colder" => Self { hotter: -1, ..none },
            "slower" => Self { slower_cooling: 1, ..none },
            "faster" => Self { slower_cooling: -1, ..none },
            _ => return None,
        })
    }
}

/// A change to the schedule, and the temperature and cooling that it led to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Steered {
    pub step: usize,
    pub steering: Steering,
    /// The part of it that a watcher did, and not the settings.
    pub by_hand: Steering,
    pub temperature: f64,
    pub cooling: f64,
}

/// Steering with the steps at which it happens, written like `6001 reheat; 9001 colder slower`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Script(Vec<(usize, Steering)>);

impl Script {
    pub fn of(steered: &[Steered]) -> Self {
        Self(steered.iter().map(|one| (one.step, one.steering)).collect())
    }

    /// Takes all that is due by a step.
    pub(super) fn take_due(&mut self, step: usize) -> Steering {
        let due = self.0.partition_point(|(own, _)| *own <= step);
        self.0.drain(..due).fold(Steering::default(), |all, (_, own)| all.and(own))
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = |(step, steering): &(usize, Steering)| {
            format!("{step} {}", steering.words().collect::<Vec<_>>().join(" "))
        };
        f.write_str(&self.0.iter().map(one).collect::<Vec<_>>().join("; "))
    }
}

impl FromStr for Script {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let one = |part: &str| {
            let (step, words) = part.split_once(' ')?;
            let add = |all: Steering, word: &str| Some(all.and(Steering::of_word(word)?));
            Some((step.parse().ok()?, words.split_whitespace().try_fold(Steering::default(), add)?))
        };
        let wrong = |part: &str| {
            format!(
                "{} is not a step and then reheat, hotter, colder, slower or faster; write it like \"6000 reheat; 9000 slower\"",
                quoted(part)
            )
        };
        let parts = text.split(';').map(str::trim).filter(|part| !part.is_empty());
        let mut all =
            parts.map(|part| one(part).ok_or_else(|| wrong(part))).collect::<Result<Vec<_>, _>>()?;
        all.sort_by_key(|(step, _)| *step);
        Ok(Self(all))
    }
}
