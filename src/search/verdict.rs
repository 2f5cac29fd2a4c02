//! What a finished search says of its settings, and what to try next.

use super::chain::Uphill;
use super::history::{Finding, History, Sample, Stop, Verdict};
use super::settings::{Method, Schedule, Settings};
use crate::text::figures::{counted, literal, percent, significant};

/// A search that accepts this share of its moves for the worse is wandering at random.
const WANDERING: f64 = 0.8;
/// It started too hot where that took this share of its steps, or at this multiple of the usual temperature.
const WASTED: f64 = 0.25;
const FAR_HOTTER: f64 = 30.0;
/// Below this cooling, or this share of the usual temperature, a search is quenched.
const QUENCHING: f64 = 0.9;
const FAR_COLDER: f64 = 0.1;
/// So is one with less than this share of the usual moves at each temperature.
const HURRIED: f64 = 0.05;
/// It is still improving where this last share of its steps lowered the best by more than the other.
const LAST_STEPS: f64 = 0.2;
const LATE_GAIN: f64 = 1e-3;
/// Within this share, the answer is the optimum; beyond the other, it has missed it.
const REACHED: f64 = 1e-6;
const MISSED: f64 = 1e-3;

/// How long a search wandered at random.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Heat {
    temperatures: usize,
    wandering: usize,
    /// The first temperature at which it no longer did.
    choosy_from: Option<f64>,
    /// Moves are pooled until there are enough to judge by.
    pooled: Uphill,
}

impl Heat {
    pub fn add(&mut self, temperature: f64, uphill: Uphill) {
        const ENOUGH: usize = 50;
        self.temperatures += 1;

        self.pooled.tried += uphill.tried;
        self.pooled.accepted += uphill.accepted;
        if self.pooled.tried >= ENOUGH && self.choosy_from.is_none() {
            let Uphill { tried, accepted } = std::mem::take(&mut self.pooled);
            match accepted as f64 > WANDERING * tried as f64 {
                true => self.wandering = self.temperatures,
                false => self.choosy_from = Some(temperature),
            }
        }
    }

    fn wasted(self) -> f64 {
        self.wandering as f64 / self.temperatures.max(1) as f64
    }
}

/// How a search by moves was set and how it went.
pub(super) struct Course<'a> {
    pub settings: &'a Settings,
    pub usual: Schedule,
    /// The last, after any steering.
    pub cooling: f64,
    /// Those of all replicas at one temperature.
    pub moves: f64,
    pub heat: Heat,
}

impl Course<'_> {
    fn start(&self) -> f64 {
        self.settings.temperature.unwrap_or(self.usual.start)
    }

    fn too_hot(&self) -> Option<String> {
        let wasted = self.heat.wasted();
        if self.settings.method == Method::Descent {
            None
        } else if self.start() > FAR_HOTTER * self.usual.start {
            Some(format!(
                "The first temperature is {} times what this problem needs. Try a temperature of {}.",
                significant(self.start() / self.usual.start, 2),
                significant(self.usual.start, 2)
            ))
        } else {
            let better = self.heat.choosy_from.unwrap_or(self.usual.end);
            (wasted > WASTED).then(|| {
                format!(
                    "For {} of its steps it took nearly any move. Try a temperature of {}.",
                    percent(wasted),
                    significant(better, 2)
                )
            })
        }
    }

    /// What would give the search more time.
    fn more_time(&self) -> String {
        let slower = (1e3 * (1.0 - (1.0 - self.cooling.max(0.8)) / 4.0)).round().min(999.0) / 1e3;
        match self.settings.method {
            Method::Descent => "Try annealing, which can climb out of a valley.".to_owned(),
            _ if self.settings.steps.is_some() || slower <= self.cooling => "Try more steps.".to_owned(),
            _ => format!("Try a cooling of {}.", literal(slower)),
        }
    }

    fn is_hurried(&self) -> bool {
        self.moves < HURRIED * (self.usual.moves * self.usual.replicas) as f64
    }

    fn quenched(&self) -> Option<String> {
        if self.settings.method != Method::Annealing {
            None
        } else if self.start() < FAR_COLDER * self.usual.start {
            Some(format!(
                "It was nearly frozen from the start. Try a temperature of {}.",
                significant(self.usual.start, 2)
            ))
        } else {
            (self.cooling < QUENCHING).then(|| {
                format!(
                    "Each temperature was {} below the last, which left no time to settle. Try a cooling of 0.95 or more.",
                    percent(1.0 - self.cooling)
                )
            })
        }
    }
}

/// The share by which the best fell in the last steps. Infinite where there was none before them.
fn late_gain(history: &History) -> f64 {
    let samples = history.samples();
    let from = (1.0 - LAST_STEPS) * history.steps() as f64;
    let before = samples[..samples.partition_point(|sample| sample.step as f64 <= from)].last();
    let best = |sample: Option<&Sample>| Some(sample?.best?.seen);
    best(before).zip(best(samples.last())).map_or(f64::INFINITY, |(before, last)| 1.0 - last / before)
}

fn converged(history: &History, course: Option<&Course>, above: Option<String>) -> String {
    let standing = above.map_or(String::new(), |above| format!(", {above}"));
    let advice = match (&history.ladder, course.map(|course| course.settings.method)) {
        (Some(ladder), _) if ladder.round_trips == 0 => {
            "No state went up the ladder and back, so try a lower temperature or annealing.".to_owned()
        }
        (Some(ladder), _) => {
            format!("The states made {} on the ladder.", counted(ladder.round_trips, "round trip"))
        }
        (_, Some(Method::Descent)) => "Descent stays in its first valley, so try annealing.".to_owned(),
        _ => "Other seeds show whether it could do better.".to_owned(),
    };
    format!("The best hardly moved in the last fifth of the run{standing}. {advice}")
}

/// Without a course, the search is one that has no temperature.
pub(super) fn judge(history: &History, course: Option<&Course>) -> Verdict {
    let reference = &history.reference;
    let best = history.answer.as_ref().map(|answer| answer.reading);
    let gap = history.gap(best).filter(|_| reference.optimum.is_some());
    let above = gap.map(|gap| format!("{} above {}", percent(gap), history.floor_name()));
    let more_time = course.map_or("Try another seed.".to_owned(), Course::more_time);
    let anneals = course.is_some_and(|course| course.settings.method == Method::Annealing);
    let gain = late_gain(history);
    let (finding, advice) = match () {
        () if history.stop == Some(Stop::Cancelled) => {
            (Finding::Stopped, "Run it to its end for a verdict.".to_owned())
        }
        () if let Some(advice) = course.and_then(Course::too_hot) => (Finding::StartedTooHot, advice),
        () if gap.is_some_and(|gap| gap <= REACHED) => {
            (Finding::Proven, format!("It reached {}, so no setting can do better.", history.floor_name()))
        }
        () if let Some(advice) = course.and_then(Course::quenched) => (Finding::CooledTooFast, advice),
        () if best.is_none() => (
            Finding::FoundNothing,
            format!("It met no state within the limits, though there may be one. {more_time}"),
        ),
        () if gain > LATE_GAIN => {
            let fell = if gain.is_finite() {
                format!("The best fell by {}", percent(gain))
            } else {
                "Its first answer came".to_owned()
            };
            (Finding::StillImproving, format!("{fell} in the last fifth of the run. {more_time}"))
        }
        () if anneals && course.is_some_and(Course::is_hurried) => (
            Finding::CooledTooFast,
            format!("It had too few moves at each temperature to settle. {more_time}"),
        ),
        () if anneals && !reference.is_bound && gap.is_some_and(|gap| gap > MISSED) => {
            (Finding::CooledTooFast, format!("It froze {}. {more_time}", above.unwrap_or_default()))
        }
        () => (Finding::Converged, converged(history, course, above)),
    };
    Verdict { finding, advice }
}
