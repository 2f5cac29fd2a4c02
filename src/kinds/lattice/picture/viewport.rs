//! Which part of a lattice a canvas shows, and at what scale.
//!
//! Lengths are in braille dots, two across a character and four down, which are about square.

use std::ops::Range;

use crate::engine::lattice::geometry::Cell;
use crate::study::report::picture::View;

/// A character's dots, down and across.
pub const CHARACTER: [usize; 2] = [4, 2];
/// A tile of this side is two whole characters.
pub const GLYPH_PITCH: usize = 4;

/// The least that a tile is drawn with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    Dots,
    Characters,
}

#[derive(Debug, Clone, Copy)]
pub struct Viewport {
    /// In units. Here and below, down and then across.
    size: [usize; 2],
    is_turned: bool,
    /// The rows and columns of units in one tile.
    pub scale: usize,
    /// From one tile to the next, and the part of that which is left blank.
    pub pitch: usize,
    gap: usize,
    /// The first tile shown, and how many.
    first: [usize; 2],
    pub tiles: [usize; 2],
    /// Before the tiles.
    margin: [usize; 2],
    pub layer: usize,
}

/// Terminals are wide, so the longer side runs across.
pub fn is_turned(size: Cell) -> bool {
    size[0] > size[1]
}

fn turned(is_turned: bool, [first, second]: [usize; 2]) -> [usize; 2] {
    if is_turned { [second, first] } else { [first, second] }
}

impl Viewport {
    /// The last row of the canvas is left for a caption.
    pub fn new(lattice: Cell, (width, height): (usize, usize), view: &View, grain: Grain) -> Self {
        let is_turned = is_turned(lattice);
        let [size, cursor] = [lattice, view.cursor].map(|cell| turned(is_turned, [cell[0], cell[1]]));
        let room = [CHARACTER[0] * height.saturating_sub(1).max(1), CHARACTER[1] * width.max(2)];
        let gap_at = |pitch: usize| match (grain, pitch) {
            (Grain::Dots, 3) => 1,
            (Grain::Dots, 6..) => 2,
            (Grain::Characters, 12..) => 4,
            _ => 0,
        };
        let finest = if grain == Grain::Dots { 1 } else { GLYPH_PITCH };
        let is_whole =
            |pitch: &usize| pitch.is_multiple_of(finest) && (*pitch < GLYPH_PITCH || pitch.is_multiple_of(2));
        let fits = |pitch: &usize| (0..2).all(|axis| size[axis] * pitch - gap_at(*pitch) <= room[axis]);
        let mut pitch = (finest..=room[0]).rev().filter(is_whole).find(fits).unwrap_or(finest);
        let shown = |pitch: usize| room.map(|room| (room + gap_at(pitch)) / pitch);
        let mut scale = size[0].div_ceil(shown(pitch)[0]).max(size[1].div_ceil(shown(pitch)[1]));
        for _ in 0..view.zoom {
            if scale > 1 { scale /= 2 } else { pitch = pitch.max((2 * pitch).min(GLYPH_PITCH)) }
        }
        let total = size.map(|side| side.div_ceil(scale));
        let tiles = [0, 1].map(|axis| total[axis].min(shown(pitch)[axis]));
        let gap = gap_at(pitch);
        // Turning whole pages keeps the picture still while the cursor moves within one.
        let first = [0, 1]
            .map(|axis| (cursor[axis] / scale / tiles[axis] * tiles[axis]).min(total[axis] - tiles[axis]));
        let margin = [0, 1]
            .map(|axis| (room[axis] + gap - pitch * tiles[axis]) / 2 / CHARACTER[axis] * CHARACTER[axis]);
        Self {
            size,
            is_turned,
            scale,
            pitch,
            gap,
            first,
            tiles,
            margin,
            layer: view.cursor[2].min(lattice[2] - 1),
        }
    }

    pub fn is_partial(&self) -> bool {
        (0..2).any(|axis| self.tiles[axis] * self.scale < self.size[axis])
    }

    /// The units in a character's height.
    pub fn stride(&self) -> usize {
        self.scale * GLYPH_PITCH.div_ceil(self.pitch)
    }

    fn span(&self, axis: usize, tile: usize) -> Range<usize> {
        let start = (self.first[axis] + tile) * self.scale;
        start..(start + self.scale).min(self.size[axis])
    }

    fn cell(&self, place: [usize; 2]) -> Cell {
        let [row, column] = turned(self.is_turned, place);
        [row, column, self.layer]
    }

    pub fn first_unit(&self, tile: [usize; 2]) -> Cell {
        self.cell([0, 1].map(|axis| self.span(axis, tile[axis]).start))
    }

    /// Up to 36 units of a tile, evenly spread.
    pub fn sample(&self, [down, across]: [usize; 2]) -> impl Iterator<Item = Cell> {
        let step = self.scale.div_ceil(6);
        self.span(0, down).step_by(step).flat_map(move |down| {
            self.span(1, across).step_by(step).map(move |across| self.cell([down, across]))
        })
    }

    /// The tile that a dot belongs to, unless it is in a gap.
    pub fn tile_at(&self, dot: [usize; 2]) -> Option<[usize; 2]> {
        let tile = |axis: usize| {
            let offset = dot[axis].checked_sub(self.margin[axis])?;
            Some(offset / self.pitch)
                .filter(|&tile| tile < self.tiles[axis] && offset % self.pitch < self.pitch - self.gap)
        };
        Some([tile(0)?, tile(1)?])
    }

    /// The column and row of the middle of a tile.
    pub fn middle(&self, tile: [usize; 2]) -> (usize, usize) {
        let [row, column] = [0, 1].map(|axis| {
            (self.margin[axis] + self.pitch * tile[axis] + (self.pitch - self.gap - 1) / 2) / CHARACTER[axis]
        });
        (column, row)
    }

    /// Where a unit is on the canvas, if it is shown.
    pub fn locate(&self, cell: Cell) -> Option<(usize, usize)> {
        let place = turned(self.is_turned, [cell[0], cell[1]]);
        let tile = |axis: usize| {
            (place[axis] / self.scale).checked_sub(self.first[axis]).filter(|&tile| tile < self.tiles[axis])
        };
        (cell[2] == self.layer).then_some(self.middle([tile(0)?, tile(1)?]))
    }

    /// The tile under a character.
    pub fn under(&self, (column, row): (usize, usize)) -> Option<[usize; 2]> {
        [0, 2].into_iter().find_map(|down| self.tile_at([CHARACTER[0] * row + down, CHARACTER[1] * column]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lattice_is_whole_wide_and_as_large_as_fits() {
        for size in [[5, 5, 1], [64, 36, 1], [36, 64, 1], [1, 30, 1], [1000, 1000, 1], [7, 3, 2]] {
            for (width, height) in
                (2..120).step_by(3).flat_map(|width| (2..50).map(move |height| (width, height)))
            {
                for grain in [Grain::Dots, Grain::Characters] {
                    let port = Viewport::new(size, (width, height), &View::default(), grain);
                    let (column, row) = port.locate([size[0] - 1, size[1] - 1, 0]).unwrap();
                    assert!(
                        !port.is_partial()
                            && port.tiles[0] <= port.tiles[1]
                            && column < width
                            && row < height - 1
                    );
                    assert!(
                        2 * port.pitch * port.tiles[0] > 4 * (height - 1)
                            || 2 * port.pitch * port.tiles[1] > 2 * width
                            || port.scale > 1
                    );
                    if port.stride() == 1 {
                        assert_eq!(
                            port.first_unit(port.under((column, row)).unwrap()),
                            [size[0] - 1, size[1] - 1, 0]
                        );
                    }
                }
            }
        }
    }
}
