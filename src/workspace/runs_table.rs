//! A study's runs side by side, led by what differs between them.

use super::run::Run;
use crate::search::{History, Stop};
use crate::study::report::{Datum, Table};
use crate::study::tuning::{KEYS, METHOD, STEERING, in_words};
use crate::text::figures::{gap, short_count, significant};

/// Its settings that some other run does not share, and the edit that changed its problem.
pub fn what_differs(run: &Run, all: &[Run]) -> String {
    let differs = |key: &&str| {
        all.iter()
            .filter_map(|other| other.settings.get(*key))
            .any(|other| Some(other) != run.settings.get(*key))
    };
    let is_unset_elsewhere =
        |key: &&str| all.iter().any(|other| other.history.is_some() && !other.settings.contains_key(*key));
    let keys = KEYS.into_iter().filter(|key| differs(key) || is_unset_elsewhere(key));
    let setting = |key: &str| {
        let typed = run.settings.get(key).filter(|_| key == METHOD || run.history.is_some())?;
        Some(if key == STEERING.key { "replayed".to_owned() } else { in_words(key, typed) })
    };
    let edit = Some(run.change.clone())
        .filter(|change| !change.is_empty() && (run.settings.is_empty() || !change.starts_with("search.")));
    let course = match run.history.as_ref().and_then(|history| history.stop) {
        Some(Stop::FrozenAfterSteering) => Some("steered".to_owned()),
        Some(Stop::FrozenAfterGoingOn) => Some("went on".to_owned()),
        _ => None,
    };
    let words: Vec<String> = edit.into_iter().chain(keys.filter_map(setting)).chain(course).collect();
    if words.is_empty() { run.method.clone() } else { words.join(", ") }
}

/// Above the optimum or the bound, or else above the best run on the same problem.
fn gap_of(run: &Run, history: &History, all: &[Run]) -> Option<f64> {
    let same = all.iter().filter(|other| other.problem == run.problem);
    let floor = history.reference.optimum.or_else(|| same.filter_map(Run::loss).reduce(f64::min))?;
    Some(run.loss()? / floor - 1.0).filter(|gap| gap.is_finite())
}

/// From the run at `first` on.
pub fn runs_table(all: &[Run], first: usize) -> Table {
    let row = |run: &Run| {
        let time = if run.seconds < 1.0 {
            format!("{} ms", significant(1e3 * run.seconds, 2))
        } else {
            format!("{} s", significant(run.seconds, 2))
        };
        let history = run.history.as_deref();
        [
            Some(what_differs(run, all)),
            Some(run.result.score()),
            history.and_then(|history| gap_of(run, history, all)).map(gap),
            history.map(|history| short_count(history.steps())),
            history.and_then(|history| Some(history.verdict.as_ref()?.finding.words().to_owned())),
            Some(time),
            Some(run.result.decision().to_owned()),
        ]
        .map(|cell| cell.map_or(Datum::Missing, Datum::Text))
        .into()
    };
    let columns = ["What differs", "Answer", "Gap", "Steps", "Verdict", "Time", "Decision"];
    Table::new("Runs", &columns, all[first..].iter().map(row).collect())
        .highlighting((all.len() - first).checked_sub(1))
}
