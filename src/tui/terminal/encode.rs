//! The fewest bytes that turn one frame into the next.
//!
//! ratatui's own back end sets the 16 colours in their 256-colour form, which a basic terminal
//! lacks, and writes through a blocking call.

use crossterm::terminal::{Clear, ClearType};
use crossterm::{Command, cursor};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use crate::tui::view::Frame;

const PLAIN: &str = "\x1b[0m";

pub fn ansi(command: impl Command) -> String {
    let mut text = String::new();
    _ = command.write_ansi(&mut text);
    text
}

/// `base` is 30 for the foreground and 40 for the background.
fn colour(colour: Color, base: u8) -> String {
    match colour {
        Color::Indexed(index @ ..8) => format!(";{}", base + index),
        Color::Indexed(index @ ..16) => format!(";{}", base + 52 + index),
        Color::Indexed(index) => format!(";{};5;{index}", base + 8),
        Color::Rgb(red, green, blue) => format!(";{};2;{red};{green};{blue}", base + 8),
        _ => String::new(),
    }
}

fn pen(cell: &Cell) -> String {
    let codes = [
        (Modifier::BOLD, ";1"),
        (Modifier::DIM, ";2"),
        (Modifier::UNDERLINED, ";4"),
        (Modifier::REVERSED, ";7"),
    ];
    let modifiers: String = codes
        .into_iter()
        .filter(|(modifier, _)| cell.modifier.contains(*modifier))
        .map(|(_, code)| code)
        .collect();
    format!("\x1b[0{modifiers}{}{}m", colour(cell.fg, 30), colour(cell.bg, 40))
}

/// Empty where nothing has changed. Without an earlier frame, the screen is cleared first.
pub fn changes(before: Option<&Frame>, after: &Frame) -> String {
    let before = before.filter(|before| before.cells.area == after.cells.area);
    let blank = Buffer::empty(if before.is_some() { Default::default() } else { after.cells.area });
    let mut text =
        if before.is_some() { String::new() } else { format!("{PLAIN}{}", ansi(Clear(ClearType::All))) };
    let mut place = None;
    let mut held = PLAIN.to_owned();
    for (x, y, cell) in before.map_or(&blank, |before| &before.cells).diff(&after.cells) {
        match place {
            Some(place) if place == (x, y) => {}
            Some((column, row)) if row == y && column < x => text += &ansi(cursor::MoveRight(x - column)),
            _ => text += &ansi(cursor::MoveTo(x, y)),
        }
        let wanted = pen(cell);
        if wanted != held {
            text += &wanted;
            held = wanted;
        }
        text += cell.symbol();
        // Terminals differ on the width of wide and joined characters, so after one the place is set anew.
        place = (cell.symbol().width() == 1 && cell.symbol().chars().count() == 1).then_some((x + 1, y));
    }
    if held != PLAIN {
        text += PLAIN;
    }
    let was = before.map(|before| before.cursor);
    match after.cursor {
        Some(at) if !text.is_empty() || was != Some(after.cursor) => {
            text + &ansi(cursor::MoveTo(at.x, at.y)) + &ansi(cursor::Show)
        }
        None if was != Some(None) => ansi(cursor::Hide) + &text,
        _ => text,
    }
}
