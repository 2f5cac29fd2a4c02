//! Runs a race on all cores, and shows it while it goes on.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::entrants::{Study, check};
use super::report::POINTS;
use super::standings::{Finish, Race, Role};
use crate::error::{Error, Result};
use crate::search::{Finding, Monitor, Steering, Step};
use crate::study::analysis::variation::Variation;
use crate::study::common::SEED;
use crate::study::document::{Document, Inputs};
use crate::study::kind::{SolvedStudy, StudyKind};
use crate::study::observer::{Detail, Observer};

pub const USUAL_SEEDS: usize = 8;
/// Proposed settings all run on this many seeds. One that then lies wholly behind another does so by chance once in 70.
const FIRST_SEEDS: usize = 4;
/// Often enough for the eye, and seldom enough for a slow link.
const SHOWN_EVERY: Duration = Duration::from_millis(300);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Runner<'a> {
    study: Study<'a>,
    observer: &'a dyn Observer,
    race: Mutex<Race>,
    next_shown: Mutex<Instant>,
}

/// Follows one entrant on one seed, both counted from 0.
struct Watcher<'a> {
    runner: &'a Runner<'a>,
    entrant: usize,
    seed: usize,
}

impl Monitor for Watcher<'_> {
    fn is_cancelled(&self) -> bool {
        self.runner.observer.is_cancelled()
    }

    fn step(&self, step: Step) -> Steering {
        let mut race = lock(&self.runner.race);
        let effort = race.effort;
        let curve = &mut race.entrants[self.entrant].runs[self.seed].curve;
        for sample in &step.samples {
            let reached = (sample.step * POINTS / effort).min(POINTS);
            curve.resize(reached.max(curve.len()), sample.best.map_or(f64::INFINITY, |best| best.actual));
        }
        drop(race);
        self.runner.show();
        Steering::default()
    }
}

impl Observer for Watcher<'_> {}

fn finish_of(solved: Result<SolvedStudy>) -> Result<Finish> {
    let nothing = Finish { score: None, loss: f64::INFINITY, finding: Finding::FoundNothing };
    let SolvedStudy { solution, report } = match solved {
        Err(Error::Input(_)) => return Ok(nothing),
        other => other?,
    };
    let Some(history) = report.search.and_then(|search| search.history) else { return Ok(nothing) };
    Ok(Finish {
        // A study may answer without its search, which earns the setting nothing.
        score: Some(solution.score()),
        loss: history.answer.as_ref().map_or(f64::INFINITY, |answer| answer.reading.actual),
        finding: history.verdict.as_ref().map_or(nothing.finding, |verdict| verdict.finding),
    })
}

impl Runner<'_> {
    fn show(&self) {
        let Some(mut next) = self.next_shown.try_lock().ok().filter(|next| **next <= Instant::now()) else {
            return;
        };
        *next = Instant::now() + SHOWN_EVERY;
        let race = lock(&self.race);
        let [done, all] = race.progress();
        self.observer.progress("racing", done as f64 / all as f64);
        if self.observer.detail() == Detail::Live {
            self.observer.preview(race.report());
        }
    }

    fn run(&self, entrant: usize, seed: usize) -> Result<()> {
        self.observer.check()?;
        let mut set = lock(&self.race).entrants[entrant].set.clone();
        set.push(self.study.varied(SEED.key, &(seed + 1).to_string())?);
        let inputs = self.study.inputs_with(&set)?;
        let finish =
            finish_of(self.study.kind.solve_and_report(&inputs, &Watcher { runner: self, entrant, seed }))?;
        self.observer.check()?;
        let mut race = lock(&self.race);
        let run = &mut race.entrants[entrant].runs[seed];
        run.curve.truncate(POINTS - 1);
        run.curve.resize(POINTS, finish.loss);
        run.result = Some(finish);
        Ok(())
    }

    /// Seed by seed, so that a race that is stopped is still a fair one.
    fn run_seeds(&self, seeds: Range<usize>) -> Result<()> {
        let roles: Vec<Role> = lock(&self.race).entrants.iter().map(|entrant| entrant.role).collect();
        let left: Vec<usize> = (0..roles.len()).filter(|&place| roles[place] != Role::Dropped).collect();
        let runs = seeds.flat_map(|seed| left.iter().map(move |&entrant| (entrant, seed)));
        runs.par_bridge().try_for_each(|(entrant, seed)| self.run(entrant, seed))
    }
}

/// Without variations, it proposes settings and drops clear losers. If it is cancelled, it gives what has finished.
pub fn race(
    kind: &'static StudyKind,
    document: &Document,
    variations: &[Variation],
    seeds: usize,
    observer: &dyn Observer,
) -> Result<Race> {
    check(variations, seeds)?;
    let inputs = Inputs::read(kind.schema, document).map_err(|error| document.locate(error))?;
    let study = Study { kind, inputs: &inputs, monitor: observer };
    let (entrants, step) = study.entrants(variations, seeds).map_err(|error| document.locate(error))?;
    let race = Race {
        effort: entrants.iter().map(|entrant| entrant.evaluations).fold(1, usize::max),
        entrants,
        seeds,
        reference: step.reference,
        notation: inputs.notation(observer.notation()),
        is_over: false,
    };
    let runner = Runner { study, observer, race: Mutex::new(race), next_shown: Mutex::new(Instant::now()) };
    let first = if variations.is_empty() { FIRST_SEEDS.min(seeds) } else { seeds };
    let ended = runner.run_seeds(0..first).and_then(|()| {
        if first < seeds {
            lock(&runner.race).drop_losers();
        }
        runner.run_seeds(first..seeds)
    });
    let mut race = runner.race.into_inner().unwrap_or_else(PoisonError::into_inner);
    race.is_over = true;
    let unfinished =
        race.entrants.iter_mut().flat_map(|entrant| &mut entrant.runs).filter(|run| run.result.is_none());
    unfinished.for_each(|run| run.curve.clear());
    match ended {
        Err(Error::Cancelled) if race.progress()[0] > 0 => Ok(race),
        other => other.map(|()| race),
    }
}
