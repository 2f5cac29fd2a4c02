//! Cuts a slice's tables into tiles that fit a core's cache.
//!
//! A cell changes only the counters near it, so over several cells the states fall into ranges
//! that never mix. A product takes one range through all those cells before it touches the next, and
//! visits main memory twice a slice and not once a cell.

use std::ops::Range;

use super::table::{DOWN, Table};
use crate::error::Result;
use crate::search::Monitor;

/// The states of a tile: smaller ones are joined, and a larger one ends the run.
const SIZES: Range<usize> = 1024..32_768;

/// Consecutive tables whose states split into the same number of tiles. Each tile of a table leads
/// into the same tile of the next; only the last table may lead anywhere.
#[derive(Debug)]
pub struct Run {
    pub tables: Range<usize>,
    /// For each table, where its tiles start, and last its length.
    pub cuts: Vec<Vec<usize>>,
}

/// For each cut of a table's states, the same cut of their successors, unless the two sides mix.
fn carry(table: &Table, cuts: &[usize]) -> Vec<Option<usize>> {
    let successors = |ends: &[usize]| {
        table[ends[0]..ends[1]].iter().flatten().filter(|&&place| place != DOWN).map(|&place| place as usize)
    };
    let mut lowest_after = vec![usize::MAX; cuts.len()];
    for (place, ends) in cuts.windows(2).enumerate().rev() {
        lowest_after[place] = successors(ends).fold(lowest_after[place + 1], usize::min);
    }
    let highest_before = cuts.windows(2).scan(0, |highest, ends| {
        *highest = successors(ends).fold(*highest, usize::max);
        Some(*highest)
    });
    [0].into_iter()
        .chain(highest_before)
        .zip(lowest_after)
        .map(|(highest, lowest)| (highest < lowest).then_some(highest))
        .collect()
}

fn run_from(tables: &[Table], first: usize, monitor: &dyn Monitor) -> Result<Run> {
    // Every place is a cut at first, and each table lets some of them through.
    let mut origins: Vec<usize> = (0..=tables[first].len()).collect();
    let mut cuts = origins.clone();
    let mut last = first;
    while last + 1 < tables.len() {
        monitor.check()?;
        let through =
            origins.iter().zip(carry(&tables[last], &cuts)).filter_map(|(&origin, cut)| Some((origin, cut?)));
        let (kept, carried): (Vec<usize>, Vec<usize>) = through.unzip();
        if [&kept, &carried].iter().any(|cuts| cuts.windows(2).any(|ends| ends[1] - ends[0] > SIZES.end)) {
            break;
        }
        (origins, cuts, last) = (kept, carried, last + 1);
    }
    origins.dedup_by(|next, kept| *next - *kept < SIZES.start && *next < tables[first].len());
    let mut cuts = vec![origins];
    for table in &tables[first..last] {
        cuts.push(carry(table, &cuts[cuts.len() - 1]).into_iter().flatten().collect());
    }
    Ok(Run { tables: first..last + 1, cuts })
}

pub fn runs(tables: &[Table], monitor: &dyn Monitor) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    let mut first = 0;
    while first < tables.len() {
        let run = run_from(tables, first, monitor)?;
        first = run.tables.end;
        runs.push(run);
    }
    Ok(runs)
}
