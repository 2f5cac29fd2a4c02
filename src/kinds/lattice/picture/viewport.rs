//! Which part of a lattice a canvas shows, and at what scale.

use std::ops::Range;

use crate::engine::lattice::geometry::Cell;
use crate::study::report::picture::View;

/// A tile is two characters wide, which makes it about square.
const TILE_WIDTH: usize = 2;

#[derive(Debug, Clone, Copy)]
pub struct Viewport {
    size: Cell,
    /// The rows and columns of units in one tile.
    pub scale: usize,
    /// The first tile shown, and how many: down, then across.
    first: [usize; 2],
    pub tiles: [usize; 2],
    /// The blank rows and columns before the tiles.
    margin: [usize; 2],
    pub layer: usize,
}

impl Viewport {
    /// The last row of the canvas is left for a caption.
    pub fn new(size: Cell, (width, height): (usize, usize), view: &View) -> Self {
        let room = [height.saturating_sub(1).max(1), (width / TILE_WIDTH).max(1)];
        let whole = size[0].div_ceil(room[0]).max(size[1].div_ceil(room[1]));
        let scale = whole.checked_shr(view.zoom).unwrap_or(0).max(1);
        let total = [0, 1].map(|axis| size[axis].div_ceil(scale));
        let tiles = [0, 1].map(|axis| total[axis].min(room[axis]));
        // Turning whole pages keeps the picture still while the cursor moves within one.
        let first = [0, 1].map(|axis| {
            (view.cursor[axis] / scale / tiles[axis] * tiles[axis]).min(total[axis] - tiles[axis])
        });
        let margin = [(room[0] - tiles[0]) / 2, (width + 1).saturating_sub(TILE_WIDTH * tiles[1]) / 2];
        Self { size, scale, first, tiles, margin, layer: view.cursor[2].min(size[2] - 1) }
    }

    pub fn is_partial(&self) -> bool {
        (0..2).any(|axis| self.tiles[axis] * self.scale < self.size[axis])
    }

    fn span(&self, axis: usize, tile: usize) -> Range<usize> {
        let start = (self.first[axis] + tile) * self.scale;
        start..(start + self.scale).min(self.size[axis])
    }

    /// Up to 36 units of a tile, evenly spread.
    pub fn sample(&self, [down, across]: [usize; 2]) -> impl Iterator<Item = Cell> + use<> {
        let (step, columns, layer) = (self.scale.div_ceil(6), self.span(1, across), self.layer);
        self.span(0, down)
            .step_by(step)
            .flat_map(move |row| columns.clone().step_by(step).map(move |column| [row, column, layer]))
    }

    /// The column and row of a tile on the canvas.
    pub fn spot(&self, [down, across]: [usize; 2]) -> (usize, usize) {
        (self.margin[1] + TILE_WIDTH * across, self.margin[0] + down)
    }

    /// Where a unit is on the canvas, if it is shown.
    pub fn locate(&self, cell: Cell) -> Option<(usize, usize)> {
        let tile = |axis: usize| {
            (cell[axis] / self.scale).checked_sub(self.first[axis]).filter(|&tile| tile < self.tiles[axis])
        };
        (cell[2] == self.layer).then_some(self.spot([tile(0)?, tile(1)?]))
    }

    /// The first unit of the tile under a character.
    pub fn pick(&self, (column, row): (usize, usize)) -> Option<Cell> {
        let tile = [row.checked_sub(self.margin[0])?, column.checked_sub(self.margin[1])? / TILE_WIDTH];
        (tile[0] < self.tiles[0] && tile[1] < self.tiles[1])
            .then(|| [self.span(0, tile[0]).start, self.span(1, tile[1]).start, self.layer])
    }
}
