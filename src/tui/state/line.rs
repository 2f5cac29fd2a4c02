//! One line of text being typed.

use crossterm::event::KeyCode;
use tui_input::{Input, InputRequest};

use crate::text::printable;
use crate::tui::commands::Key;

/// Enough for a path, or for the units of a few hundred subsystems.
const LONGEST: usize = 4096;

#[derive(Debug, Default)]
pub struct Line {
    pub input: Input,
    /// While set, typing replaces the text and moving keeps it.
    pub is_selected: bool,
}

impl Line {
    pub fn new(text: &str) -> Self {
        Self { input: text.into(), is_selected: false }
    }

    pub fn selected(text: &str) -> Self {
        Self { is_selected: !text.is_empty(), ..Self::new(text) }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Line breaks and control characters become plain text.
    pub fn insert(&mut self, text: &str) {
        if std::mem::take(&mut self.is_selected) {
            self.input.reset();
        }
        let mut letters: Vec<char> = self.text().chars().collect();
        let at = self.input.cursor();
        let room = LONGEST.saturating_sub(letters.len());
        let added: Vec<char> = printable(text).chars().take(room).collect();
        let cursor = at + added.len();
        letters.splice(at..at, added);
        self.input = Input::new(letters.into_iter().collect()).with_cursor(cursor);
    }

    pub fn press(&mut self, key: Key) {
        let request = match key {
            Key::Char(c) => return self.insert(&c.to_string()),
            Key::Code(KeyCode::Delete) if self.is_selected => InputRequest::DeleteLine,
            Key::Code(KeyCode::Backspace) => InputRequest::DeletePrevChar,
            Key::Code(KeyCode::Delete) => InputRequest::DeleteNextChar,
            Key::Code(KeyCode::Left) => InputRequest::GoToPrevChar,
            Key::Code(KeyCode::Right) => InputRequest::GoToNextChar,
            Key::Code(KeyCode::Home) | Key::Ctrl('a') => InputRequest::GoToStart,
            Key::Code(KeyCode::End) | Key::Ctrl('e') => InputRequest::GoToEnd,
            Key::Ctrl('u') => InputRequest::DeleteLine,
            Key::Ctrl('w') => InputRequest::DeletePrevWord,
            Key::Ctrl('k') => InputRequest::DeleteTillEnd,
            _ => return,
        };
        self.is_selected = false;
        self.input.handle(request);
    }
}
