//! The transfer matrix, compiled into flat tables.
//!
//! A state holds, for each window across the lattice, the number of trailing slices in which the
//! whole window has failed. Where the lattice closes on itself, it also holds the leading ones.

use std::sync::Mutex;

use rayon::prelude::*;

use super::layout::{Layout, MEMORY_LIMIT, TABLE_BYTES, VECTOR_BYTES, counter_bits, too_big};
use super::table::{DOWN, Table, Vectors};
use super::tiles::{self, Run};
use crate::engine::lattice::geometry::{Lattice, cells};
use crate::error::Result;
use crate::search::Monitor;

type State = u128;

/// Fewer states than this are not worth handing to another thread.
const SHARE: usize = 4096;

#[derive(Debug)]
pub struct TransferMatrix {
    pub(crate) lattice: Lattice,
    pub(crate) layout: Layout,
    /// The last repeats to the end.
    slices: Vec<Slice>,
    /// For each final state, whether its two ends join into a failed block.
    pub(crate) joins: Vec<bool>,
    pub widest: usize,
    /// Vectors that earlier products have left, since fresh pages cost as much as several steps.
    pub(crate) spare: Mutex<Vec<Vectors>>,
}

#[derive(Debug)]
pub struct Slice {
    /// One for each cell.
    pub tables: Vec<Table>,
    /// None unless the layout is wide.
    pub runs: Vec<Run>,
}

/// What one cell of a slice does to the windows.
#[derive(Debug, Clone, Default)]
struct Effect {
    /// The counters of the windows that hold it.
    holding: State,
    /// A one in each window that it opens.
    opening: State,
    /// The shifts of the windows that it closes.
    closing: Vec<usize>,
}

/// Where the counters stand in a state.
struct Packing {
    length: State,
    bits: usize,
    /// From a trailing counter to the leading one, which only a ring has.
    lead: Option<usize>,
}

impl Packing {
    fn counter(&self, state: State, shift: usize) -> State {
        (state >> shift) & ((1 << self.bits) - 1)
    }

    /// The state after a failed cell in the `slice`th slice, unless that completes a block.
    fn fail(&self, state: State, effect: &Effect, slice: usize) -> Option<State> {
        effect.closing.iter().try_fold(state + effect.opening, |state, &shift| {
            match (self.counter(state, shift), self.lead) {
                (run, _) if run == self.length => None,
                (run, Some(lead)) if run == slice as State => Some(state + (1 << (shift + lead))),
                _ => Some(state),
            }
        })
    }

    fn joins(&self, state: State) -> bool {
        let across =
            |lead: usize, shift: usize| self.counter(state, shift) + self.counter(state, shift + lead);
        self.lead
            .is_some_and(|lead| (0..lead).step_by(self.bits).any(|shift| across(lead, shift) >= self.length))
    }
}

impl TransferMatrix {
    pub fn compile(lattice: &Lattice, monitor: &dyn Monitor) -> Result<Self> {
        let layout = Layout::of(lattice);
        layout.check()?;
        let [along, outer, inner] = layout.sides;
        let bits = counter_bits(along);
        let lead = along.wraps.then_some(bits * outer.windows() * inner.windows());
        let packing = Packing { length: along.block as State, bits, lead };
        let effects = effects(&layout, bits);
        // For the second half of a slice the states are sorted by the counters of the first half, which
        // those cells leave alone. That is what lets them be tiled.
        let half = if layout.is_wide() { effects.len() / 2 } else { effects.len() };
        let turn = effects[half..].iter().map(|effect| effect.holding.trailing_zeros()).min().unwrap_or(0);
        let mut states = vec![0];
        let mut slices = Vec::new();
        let mut widest = 1;
        let mut entries = 0;
        // The tables repeat after about as many slices as the block is long.
        let usual_tables = (along.block * effects.len()) as f64;
        for slice in 1..=along.size {
            let before = states.clone();
            let mut tables = Vec::with_capacity(effects.len());
            for (effect, next) in effects.iter().zip(1..) {
                monitor.check()?;
                monitor.progress(
                    "compiling the transfer matrix",
                    ((slices.len() * effects.len() + tables.len()) as f64 / usual_tables).min(1.0),
                );
                entries += states.len();
                if TABLE_BYTES * entries as f64 + VECTOR_BYTES * states.len() as f64 > MEMORY_LIMIT {
                    return Err(too_big());
                }
                tables.push(advance(
                    &mut states,
                    !effect.holding,
                    |state| packing.fail(state, effect, slice),
                    if (half..effects.len()).contains(&next) { turn } else { 0 },
                    monitor,
                )?);
                widest = widest.max(states.len());
            }
            slices.push(Slice {
                runs: if layout.is_wide() { tiles::runs(&tables, monitor)? } else { Vec::new() },
                tables,
            });
            if slice >= along.block && states == before {
                break;
            }
        }
        let joins = states.iter().map(|&state| packing.joins(state)).collect();
        Ok(Self { lattice: *lattice, layout, slices, joins, widest, spare: Mutex::default() })
    }

    /// Counting from 0.
    pub(crate) fn slice(&self, slice: usize) -> &Slice {
        &self.slices[slice.min(self.slices.len() - 1)]
    }
}

fn effects(layout: &Layout, bits: usize) -> Vec<Effect> {
    let [_, outer, inner] = layout.sides;
    let mut effects = vec![Effect::default(); layout.slice_cells()];
    for ([_, a, b], shift) in cells([1, outer.windows(), inner.windows()]).zip((0..).step_by(bits)) {
        let place = |[_, i, j]: [usize; 3]| (a + i) % outer.size * inner.size + (b + j) % inner.size;
        let mut first = usize::MAX;
        let mut last = 0;
        for place in cells([1, outer.block, inner.block]).map(place) {
            effects[place].holding |= ((1 << bits) - 1) << shift;
            (first, last) = (first.min(place), last.max(place));
        }
        effects[first].opening |= 1 << shift;
        effects[last].closing.push(shift);
    }
    effects
}

/// Replaces sorted states by their sorted successors, which keeps a product's reads close together.
/// They are sorted as if their lowest `turn` bits were the highest.
fn advance(
    states: &mut Vec<State>,
    kept: State,
    fail: impl Fn(State) -> Option<State> + Sync,
    turn: u32,
    monitor: &dyn Monitor,
) -> Result<Table> {
    let work = |state: State| (state & kept).rotate_right(turn);
    let fail = |state| fail(state).map(|state| state.rotate_right(turn));
    let mut next: Vec<State> = states.iter().map(|&state| work(state)).collect();
    next.dedup();
    monitor.check()?;
    next.sort_unstable();
    next.dedup();
    monitor.check()?;
    next.extend(states.iter().filter_map(|&state| fail(state)));
    // Most often two sorted runs, which the stable sort merges in one pass.
    monitor.check()?;
    if next.len() > 64 * SHARE {
        next.par_sort()
    } else {
        next.sort()
    }
    next.dedup();
    let mut table = vec![[DOWN; 2]; states.len()];
    let fill = |(table, states): (&mut [[u32; 2]], &[State])| {
        let mut worked = 0;
        let mut failed = 0;
        for (entry, &state) in table.iter_mut().zip(states) {
            entry[0] = place_near(&next, &mut worked, work(state));
            entry[1] = fail(state).map_or(DOWN, |state| place_near(&next, &mut failed, state));
        }
    };
    if states.len() <= SHARE {
        fill((&mut table, states));
    } else {
        table
            .par_chunks_mut(SHARE)
            .zip(states.par_chunks(SHARE))
            .try_for_each(|piece| monitor.check().map(|()| fill(piece)))?;
    }
    next.iter_mut().for_each(|state| *state = state.rotate_left(turn));
    *states = next;
    Ok(table)
}

/// The place of a state, from 1. Most often it is the last one found, or the next.
fn place_near(sorted: &[State], last: &mut usize, state: State) -> u32 {
    let nearby = (*last..*last + 2).find(|&place| sorted.get(place) == Some(&state));
    *last = nearby.unwrap_or_else(|| sorted.partition_point(|&other| other < state));
    *last as u32 + 1
}
