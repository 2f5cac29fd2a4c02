//! The last pass over a frame: only characters that the terminal can show, each with its room.

use ratatui::buffer::Buffer;
use unicode_width::UnicodeWidthStr;

use crate::tui::appearance::Glyphs;

/// Each stand-in, then what it stands for.
const STAND_INS: &[&str] = &[
    "-─▃▄▀−–",
    "|│┊┃",
    "+╭╮╰╯└┘┌┐┴┤├┬┼┏┓┗┛±",
    "#█■▌▐",
    "%▓",
    "=▒▅▆━",
    ":░",
    ".·∙▂",
    "@●",
    "_▁",
    "*▇◆•",
    "x×",
    "X✕",
    "o○◇□",
    "v▼↓▾",
    "^↑▲",
    "<←◀",
    ">→▸▹",
    "~…≈",
    "8∞",
    "lλ",
    "bβ",
    "nη",
    "aα",
    "rρ",
    "wω",
    "gγ",
    "mμ",
    "sσ",
    "PΠ",
    "E€",
    "L£",
    "Y¥",
    "W₩",
    "'‘’",
    "\"“”",
];

fn stand_in(c: char) -> Option<char> {
    if ('\u{2800}'..='\u{28ff}').contains(&c) {
        // Braille dots 1 and 4 are the top row, and 7 and 8 the bottom one.
        let has = |dots: u32| u32::from(c) & dots != 0;
        return Some(match (has(0x09), has(0x36), has(0xc0)) {
            (true, _, true) => ':',
            (true, false, false) => '\'',
            (false, false, true) => '.',
            _ => '-',
        });
    }
    STAND_INS.iter().find(|group| group.contains(c)).and_then(|group| group.chars().next())
}

pub fn fit(cells: &mut Buffer, glyphs: Glyphs) {
    for position in cells.area.positions() {
        let Some(first) =
            cells[position].symbol().chars().next().filter(|_| !cells[position].symbol().is_ascii())
        else {
            continue;
        };
        // A dialog's edge can cover half of a wide character.
        let is_cut = cells[position].symbol().width() > 1
            && cells.cell((position.x + 1, position.y)).is_none_or(|next| next.symbol() != " ");
        let replacement = match glyphs {
            _ if is_cut => Some(' '),
            Glyphs::All => None,
            Glyphs::Plain if first.is_alphanumeric() => stand_in(first),
            _ => stand_in(first).or(Some('?')),
        };
        replacement.into_iter().for_each(|c| _ = cells[position].set_char(c));
    }
}
