//! Solving many variations of one study, on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::Result;
use crate::search::{Monitor, Subtask};
use crate::study::observer::Observer;

/// Solves each row. One that fails does not stop the others.
pub fn solve_rows<R: Sync, A: Send>(
    rows: &[R],
    solve: impl Fn(&R, &dyn Observer) -> Result<A> + Sync,
    monitor: &dyn Monitor,
) -> Result<Vec<Result<A>>> {
    let done = AtomicUsize::new(0);
    let solve = |row: &R| {
        let answer = monitor.check().and_then(|()| solve(row, &Subtask::hidden(monitor)));
        monitor.progress("sweeping", (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / rows.len() as f64);
        answer
    };
    // The first row goes alone, so that the others find whatever it has cached.
    let (first, rest) = rows.split_at(rows.len().min(1));
    let mut solved: Vec<Result<A>> = first.iter().map(solve).collect();
    solved.par_extend(rest.par_iter().map(solve));
    monitor.check().map(|()| solved)
}
