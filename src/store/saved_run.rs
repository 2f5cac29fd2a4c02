//! One run of a study, as a session holds it. Format 4 added its settings and its search.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::search::{
    Answer, Candidate, Finding, History, Ladder, MoveTally, Point, Reading, Reference, Sample, Steered,
    Steering, Stop, Verdict,
};
use crate::workspace::link::Fingerprint;
use crate::workspace::run::{Run, RunResult, SavedSteering};

/// The samples that are kept of a curve.
const SAMPLES: usize = 150;
/// An answer with more choices than this is kept only for the latest run and the best.
const FEW_CHOICES: usize = 1000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedRun {
    pub method: String,
    pub decision: String,
    pub score: String,
    /// Computing time, without pacing or pauses.
    pub seconds: f64,
    pub seed: u64,
    /// The edit that led to it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub change: String,
    problem: Option<Fingerprint>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    overlaid: bool,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    settings: BTreeMap<String, String>,
    search: Option<SavedSearch>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSearch {
    measure: String,
    optimum: Option<f64>,
    is_bound: bool,
    stop: Option<Stop>,
    verdict: Option<Finding>,
    advice: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shadow_prices: Vec<f64>,
    curve: Curve,
    answer: Option<SavedAnswer>,
    ladder: Option<Ladder>,
    #[serde(default, rename = "move", skip_serializing_if = "Vec::is_empty")]
    moves: Vec<MoveTally>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    steered: Vec<SavedSteered>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSteered {
    temperature: f64,
    cooling: f64,
    steering: SavedSteering,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedAnswer {
    cost: f64,
    seen: f64,
    actual: f64,
    state: Option<State>,
}

/// Written on one line: its place on the chart, and then its choices.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct State(Arc<Candidate>);

impl From<State> for String {
    fn from(State(candidate): State) -> Self {
        let Point { x, y } = candidate.place;
        candidate.choices.iter().fold(format!("{x:e} {y:e}"), |text, choice| text + " " + &choice.to_string())
    }
}

impl TryFrom<String> for State {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let read = || {
            let mut words = text.split_whitespace();
            let place = Point { x: words.next()?.parse().ok()?, y: words.next()?.parse().ok()? };
            Some(Candidate { place, choices: words.map(|word| word.parse().ok()).collect::<Option<_>>()? })
        };
        read().map(|candidate| Self(candidate.into())).ok_or("a state is two numbers and then whole numbers")
    }
}

/// Written with a line for each sample: the step, the progress, the accepted share, the temperature,
/// and then the current and the best reading, each as it is and as it was seen. `-` is none.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Curve(Vec<Sample>);

impl Curve {
    /// Evenly thinned. Only the readings need all their digits.
    fn of(samples: &[Sample]) -> Self {
        let short = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
        let kept = samples.iter().rev().step_by(samples.len().div_ceil(SAMPLES).max(1)).rev();
        let shortened = |sample: &Sample| Sample {
            progress: short(sample.progress),
            accepted: short(sample.accepted),
            temperature: sample.temperature.map(short),
            ..*sample
        };
        Self(kept.map(shortened).collect())
    }
}

impl From<Curve> for String {
    fn from(Curve(samples): Curve) -> Self {
        let number = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:e}"));
        let line = |sample: &Sample| {
            let reading = |own: Option<Reading>| {
                [own.map(|own| own.actual), own.filter(|own| own.seen != own.actual).map(|own| own.seen)]
            };
            let numbers = [Some(sample.progress), Some(sample.accepted), sample.temperature];
            let all = numbers.into_iter().chain(reading(sample.current)).chain(reading(sample.best));
            format!("{} {}\n", sample.step, all.map(number).collect::<Vec<_>>().join(" "))
        };
        samples.iter().map(line).collect()
    }
}

impl TryFrom<String> for Curve {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let sample = |line: &str| {
            let (step, rest) = line.trim().split_once(' ')?;
            let number = |word: &str| {
                if word == "-" {
                    Some(None)
                } else {
                    word.parse().ok().filter(|own: &f64| !own.is_nan()).map(Some)
                }
            };
            let numbers: Vec<Option<f64>> = rest.split_whitespace().map(number).collect::<Option<_>>()?;
            let [progress, accepted, temperature, current, current_seen, best, best_seen] = numbers[..]
            else {
                return None;
            };
            let reading = |actual: Option<f64>, seen: Option<f64>| {
                actual.map(|actual| Reading { seen: seen.unwrap_or(actual), actual })
            };
            Some(Sample {
                step: step.parse().ok().filter(|step| *step < 1 << 50)?,
                progress: progress?,
                accepted: accepted?,
                temperature,
                current: reading(current, current_seen),
                best: reading(best, best_seen),
            })
        };
        let samples = text.lines().map(sample).collect::<Option<Vec<Sample>>>();
        let rising = samples.filter(|all| all.is_sorted_by(|a, b| a.step < b.step));
        rising.map(Self).ok_or("each line of a curve is a later step and seven numbers")
    }
}

impl SavedSearch {
    fn of(history: &History, is_wanted: bool) -> Self {
        let answer = |Answer { candidate, cost, reading }: &Answer| SavedAnswer {
            cost: *cost,
            seen: reading.seen,
            actual: reading.actual,
            state: candidate.clone().filter(|own| is_wanted || own.choices.len() <= FEW_CHOICES).map(State),
        };
        let steered = |own: &Steered| SavedSteered {
            temperature: own.temperature,
            cooling: own.cooling,
            steering: SavedSteering::at(own.step, own.steering),
        };
        let Reference { measure, optimum, is_bound } = history.reference.clone();
        Self {
            measure,
            optimum,
            is_bound,
            stop: history.stop,
            verdict: history.verdict.as_ref().map(|verdict| verdict.finding),
            advice: history.verdict.as_ref().map(|verdict| verdict.advice.clone()),
            shadow_prices: history.shadow_prices.clone(),
            curve: Curve::of(history.samples()),
            answer: history.answer.as_ref().map(answer),
            ladder: history.ladder.clone(),
            moves: history.moves.clone(),
            steered: history.steered.iter().map(steered).collect(),
        }
    }
}

impl From<SavedSearch> for History {
    fn from(saved: SavedSearch) -> Self {
        let steered = |SavedSteered { temperature, cooling, steering }| Steered {
            step: steering.step,
            steering: steering.into(),
            by_hand: Steering::default(),
            temperature,
            cooling,
        };
        let mut history = Self::default();
        saved.curve.0.into_iter().for_each(|sample| history.push(sample));
        history.reference =
            Reference { measure: saved.measure, optimum: saved.optimum, is_bound: saved.is_bound };
        history.steered = saved.steered.into_iter().map(steered).collect();
        history.moves = saved.moves;
        history.ladder = saved.ladder;
        history.stop = saved.stop;
        history.verdict =
            saved.verdict.map(|finding| Verdict { finding, advice: saved.advice.unwrap_or_default() });
        history.shadow_prices = saved.shadow_prices;
        history.answer = saved.answer.map(|SavedAnswer { cost, seen, actual, state }| Answer {
            candidate: state.map(|state| state.0),
            cost,
            reading: Reading { seen, actual },
        });
        history
    }
}

impl SavedRun {
    /// A run that `is_wanted` keeps its answer, however large.
    pub fn of(run: &Run, is_wanted: bool) -> Self {
        Self {
            method: run.method.clone(),
            decision: run.result.decision().to_owned(),
            score: run.result.score(),
            seconds: run.seconds,
            seed: run.seed,
            change: run.change.clone(),
            problem: run.problem.clone(),
            overlaid: run.is_overlaid,
            settings: run.settings.clone(),
            search: run.history.as_ref().map(|history| SavedSearch::of(history, is_wanted)),
        }
    }
}

impl From<SavedRun> for Run {
    fn from(
        SavedRun { method, decision, score, seconds, seed, change, problem, overlaid, settings, search }: SavedRun,
    ) -> Self {
        Self {
            method,
            result: RunResult::Recalled { decision, score },
            seconds,
            seed,
            change,
            problem,
            settings,
            is_overlaid: overlaid,
            history: search.map(|search| Arc::new(search.into())),
        }
    }
}
