//! Units as squares: of whole and half blocks where they have room, and else of braille dots.

use super::viewport::{CHARACTER, GLYPH_PITCH, Viewport};
use crate::engine::lattice::geometry::{Cell, cells};
use crate::study::report::picture::{Canvas, Ink};

/// Where units share a character, the last of these sets its colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Failed,
    Working,
    Replaced,
    /// In the block that is nearest to failing.
    FailedInBlock,
    WorkingInBlock,
    /// In the block that has brought the system down.
    Fatal,
}

impl Unit {
    fn is_lit(self) -> bool {
        !matches!(self, Self::Failed | Self::FailedInBlock)
    }

    fn ink(self) -> Ink {
        match self {
            Self::Failed => Ink::Faint,
            Self::Working => Ink::Good,
            Self::Replaced => Ink::Curve,
            Self::FailedInBlock | Self::WorkingInBlock => Ink::Warning,
            Self::Fatal => Ink::Bad,
        }
    }

    fn sign(self) -> char {
        match self {
            Self::Failed => '·',
            Self::Working => '■',
            Self::Replaced => '+',
            Self::FailedInBlock => '×',
            Self::WorkingInBlock => '!',
            Self::Fatal => '✕',
        }
    }
}

/// From this pitch, a square has a whole character in its middle.
const SIGNED_PITCH: usize = 8;

/// Each dot's bit, row by row.
const BRAILLE: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

fn character(port: &Viewport, at: impl Fn(usize, usize) -> Option<Unit>) -> Option<(char, Ink)> {
    if port.pitch.is_multiple_of(2) {
        let halves = [at(0, 0), at(2, 0)];
        let glyph = match halves.map(|unit| unit.is_some_and(Unit::is_lit)) {
            [true, true] => '█',
            [true, false] => '▀',
            [false, true] => '▄',
            _ if port.pitch >= SIGNED_PITCH && halves.iter().all(Option::is_some) => '░',
            _ => return None,
        };
        return Some((glyph, halves.into_iter().max()??.ink()));
    }
    let mut bits = 0;
    let mut first = None;
    for [down, across, _] in cells([CHARACTER[0], CHARACTER[1], 1]) {
        let unit = at(down, across);
        bits |= if unit.is_some_and(Unit::is_lit) { BRAILLE[down][across] } else { 0 };
        first = first.max(unit);
    }
    char::from_u32(0x2800 + bits).filter(|_| bits > 0).zip(first.map(Unit::ink))
}

/// A tile of several units shows its first.
pub fn paint(canvas: &mut Canvas, port: &Viewport, unit: impl Fn(Cell) -> Unit) {
    for [row, column, _] in cells([canvas.height, canvas.width, 1]).filter(|_| port.pitch != GLYPH_PITCH) {
        let at = |down, across| {
            port.tile_at([CHARACTER[0] * row + down, CHARACTER[1] * column + across])
                .map(|tile| unit(port.first_unit(tile)))
        };
        character(port, at).into_iter().for_each(|(glyph, ink)| canvas.put(column, row, glyph, ink));
    }
    // Signs say what colours do, where there is room for them.
    for [down, across, _] in cells([port.tiles[0], port.tiles[1], 1]).filter(|_| port.pitch >= GLYPH_PITCH) {
        let unit = unit(port.first_unit([down, across]));
        let (column, row) = port.middle([down, across]);
        let has_sign = match port.pitch {
            GLYPH_PITCH => true,
            ..SIGNED_PITCH => !unit.is_lit(),
            _ => unit > Unit::Working,
        };
        if has_sign {
            canvas.put(column, row, unit.sign(), unit.ink());
            canvas.reversed.extend((unit.is_lit() && port.pitch > GLYPH_PITCH).then_some((column, row)));
        }
    }
}
