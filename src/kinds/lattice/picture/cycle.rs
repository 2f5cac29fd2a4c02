//! Plays one maintenance cycle: units fail, a block comes near to failing, and a failure or a visit ends it.

use super::lives::SampledLife;
use super::raster::{self, Unit};
use super::viewport::Viewport;
use crate::engine::lattice::geometry::{Cell, Side, cells};
use crate::engine::lattice::{Lattice, Problem, Replace};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::study::report::picture::{Canvas, Ink, Scene};
use crate::text::figures::{count, joined};
use crate::text::notation::Notation;

/// Beyond this many units, the number failed is the expected one.
const COUNTED_UNITS: usize = 10_000;
/// The most units looked at in one frame to find the nearest block.
const SEARCHED_UNITS: usize = 250_000;

/// The working units of the block with the fewest, and its corner. A large lattice gives the block
/// that is going to fail first.
fn nearest_block(
    lattice: &Lattice,
    doomed: Cell,
    has_failed: impl Fn(Cell) -> bool,
) -> Option<(usize, Cell)> {
    let working = |corner: Cell| (lattice.block_at(corner).filter(|&cell| !has_failed(cell)).count(), corner);
    let all = cells(lattice.sides.map(Side::windows)).take(
        if lattice.blocks().saturating_mul(lattice.block_units()) <= SEARCHED_UNITS { usize::MAX } else { 0 },
    );
    let corners = (lattice.block_units() <= SEARCHED_UNITS).then_some(doomed).into_iter().chain(all);
    corners
        .map(working)
        .min_by_key(|(working, _)| *working)
        .filter(|(working, _)| *working < lattice.block_units())
}

pub fn play(
    canvas: &mut Canvas,
    port: &Viewport,
    problem: &Problem,
    sampled: &SampledLife,
    interval: f64,
    scene: Scene,
    notation: Notation,
) {
    let Problem { lattice, life, replace, .. } = *problem;
    let q = failure_chance(life.cumulative_hazard(interval));
    let (fatal, corner) = sampled.fatal(q);
    let time = scene.share * if fatal <= q { life.age_at(cumulative_hazard_of(fatal)) } else { interval };
    let turn = if scene.has_ended() { fatal.min(q) } else { failure_chance(life.cumulative_hazard(time)) };
    let has_failed = |cell: Cell| sampled.turn_of(&lattice, cell, q) <= turn;
    let is_down = scene.has_ended() && fatal <= q;
    let is_visited = scene.has_ended() && fatal > q;
    let nearest = nearest_block(&lattice, corner, has_failed).filter(|_| !scene.has_ended());
    raster::paint(canvas, port, |cell| {
        match (has_failed(cell), nearest.is_some_and(|(_, corner)| lattice.block_holds(corner, cell))) {
            _ if is_down && lattice.block_holds(corner, cell) => Unit::Fatal,
            (true, _) if is_visited => Unit::Replaced,
            (true, true) => Unit::FailedInBlock,
            (true, false) => Unit::Failed,
            (false, true) => Unit::WorkingInBlock,
            (false, false) => Unit::Working,
        }
    });
    let failed = match lattice.units() {
        units if units <= COUNTED_UNITS => {
            count(cells(lattice.size()).filter(|&cell| has_failed(cell)).count())
        }
        units => format!("about {}", count((units as f64 * turn) as usize)),
    };
    let at = notation.time(time);
    canvas.title = if interval.is_finite() {
        format!("A cycle of {}", notation.time(interval))
    } else {
        "A life to failure".to_owned()
    };
    let (long, short, ink) = if is_down {
        let event = if sampled.planted(q).is_some() { "demonstration: failed" } else { "system failed" };
        let place = joined(&lattice.label(corner), ",");
        port.locate(corner)
            .filter(|_| port.stride() > 1)
            .into_iter()
            .for_each(|(column, row)| canvas.put(column, row, '✕', Ink::Bad));
        (format!("{at}: {event} at {place}"), format!("{event} at {place}"), Ink::Bad)
    } else if is_visited {
        let visit =
            format!("maintenance: {} replaced", if replace == Replace::All { "all" } else { &failed });
        (format!("{at}, {visit}"), visit, Ink::Curve)
    } else {
        let more = |words: &str| {
            nearest.map_or(String::new(), |(working, _)| format!("; {} more {words}", count(working)))
        };
        (
            format!("{at}: {failed} down{}", more("would fail it")),
            format!("{failed} down{}", more("fail it")),
            Ink::Plain,
        )
    };
    canvas.caption(if long.len() <= canvas.width { &long } else { &short }, ink);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::lattice::Wrap;

    #[test]
    fn the_nearest_block_has_the_fewest_working_units() {
        let failed = [[0, 4, 0], [0, 0, 0], [1, 0, 0], [3, 2, 0]];
        let nearest = |wrap| {
            nearest_block(&Lattice::new(&[5, 5], &[2, 2], wrap).unwrap(), [3, 2, 0], |cell| {
                failed.contains(&cell)
            })
        };
        assert_eq!(nearest(Wrap::None), Some((2, [0, 0, 0])));
        assert_eq!(nearest(Wrap::Columns), Some((1, [0, 4, 0])));
    }
}
