//! What an escape sequence or a character stands for.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

pub fn character(c: char) -> Option<Event> {
    let code = match c {
        '\r' | '\n' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        '\x08' | '\x7f' => KeyCode::Backspace,
        '\x01'..='\x1a' => {
            return Some(Event::Key(KeyEvent::new(
                KeyCode::Char(char::from(c as u8 + 96)),
                KeyModifiers::CONTROL,
            )));
        }
        _ if c.is_control() => return None,
        _ => KeyCode::Char(c),
    };
    Some(Event::Key(code.into()))
}

/// `sequence` is whole, and without its escape. None for one that means nothing here.
pub fn sequence(sequence: &[u8]) -> Option<Event> {
    let (&last, body) = sequence.split_last()?;
    let numbers = |digits: &[u8]| -> Option<Vec<u16>> {
        std::str::from_utf8(digits).ok()?.split(';').map(|number| number.parse().ok()).collect()
    };
    let code = match (body, last) {
        ([b'[', b'M', button, column], row) => {
            return mouse([*button, *column, row].map(|byte| u16::from(byte.saturating_sub(32))));
        }
        ([b'[', b'<', digits @ ..], b'M') => return mouse(numbers(digits)?.try_into().ok()?),
        // The Linux console's function keys.
        (b"[[", b'A') => KeyCode::F(1),
        (b"[[", _) => return None,
        (_, b'A') => KeyCode::Up,
        (_, b'B') => KeyCode::Down,
        (_, b'C') => KeyCode::Right,
        (_, b'D') => KeyCode::Left,
        (_, b'H') => KeyCode::Home,
        (_, b'F') => KeyCode::End,
        (_, b'P') => KeyCode::F(1),
        (b"[", b'Z') => KeyCode::BackTab,
        (b"O", b'M') => KeyCode::Enter,
        ([b'[', digits @ ..], b'~') => match numbers(digits)?.first()? {
            1 | 7 => KeyCode::Home,
            3 => KeyCode::Delete,
            4 | 8 => KeyCode::End,
            5 => KeyCode::PageUp,
            6 => KeyCode::PageDown,
            11 => KeyCode::F(1),
            _ => return None,
        },
        _ => return None,
    };
    Some(Event::Key(code.into()))
}

/// The column and the row count from 1.
fn mouse([button, column, row]: [u16; 3]) -> Option<Event> {
    const MODIFIERS: u16 = 0b1_1100;
    let kind = match button & !MODIFIERS {
        0 => MouseEventKind::Down(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    Some(Event::Mouse(MouseEvent {
        kind,
        column: column.checked_sub(1)?,
        row: row.checked_sub(1)?,
        modifiers: KeyModifiers::NONE,
    }))
}
