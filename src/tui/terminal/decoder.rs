//! Bytes into keys, however a link has joined or split them.
//!
//! crossterm's reader takes each packet for whole keys, so that Esc and the next key merge, and the
//! halves of a split sequence become commands.

use super::keys;
use crossterm::event::{Event, KeyCode};
use std::time::Duration;

const ESCAPE: u8 = 0x1b;
const CTRL_C: u8 = 0x03;
const CTRL_W: u8 = 0x17;
const PASTE_START: &[u8] = b"[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// How long an escape waits for the rest of a sequence.
const GAP: Duration = Duration::from_millis(120);
/// How long after that the rest is still recognised, and how long a paste may stall.
const LONG_GAP: Duration = Duration::from_secs(1);
const LONGEST_SEQUENCE: usize = 64;
const LONGEST_PASTE: usize = 1 << 16;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Keys,
    /// An escape has just been given up as the Esc key, and its sequence may yet follow.
    AfterEscape,
    Pasting,
    /// A paste has neither ended nor gone on.
    PasteStalled,
}

#[derive(Debug, Default)]
pub struct Decoder {
    state: State,
    /// The bytes of something that is not whole yet.
    pending: Vec<u8>,
}

/// The length of the sequence that starts with `[` or `O`, once it is there. A byte that no sequence
/// holds cuts it short, and is a key of its own.
fn sequence_length(bytes: &[u8]) -> Option<usize> {
    let fixed = match bytes {
        [b'[', b'M', ..] => 5,
        [b'[', b'[', ..] => 3,
        _ => 0,
    };
    let is_inside = |(place, byte): &(usize, &u8)| {
        if fixed > 0 {
            place + 1 < fixed && **byte >= 0x20
        } else {
            (0x20..0x40).contains(*byte) && *place < LONGEST_SEQUENCE
        }
    };
    let (place, &last) = bytes.iter().enumerate().skip(1).find(|item| !is_inside(item))?;
    Some(place + usize::from(last >= 0x20 && (fixed > 0 || last < 0x7f)))
}

impl Decoder {
    /// How long to wait for more bytes before calling [`Self::silence`].
    pub fn patience(&self) -> Option<Duration> {
        match (self.state, self.pending.as_slice()) {
            (State::Keys, [ESCAPE])
            | (State::AfterEscape, [_, ..])
            | (State::Pasting | State::PasteStalled, [.., CTRL_C]) => Some(GAP),
            (State::AfterEscape | State::Pasting, _) => Some(LONG_GAP),
            _ => None,
        }
    }

    /// What the bytes so far mean, now that no more have come.
    pub fn silence(&mut self) -> Vec<Event> {
        let pending = std::mem::take(&mut self.pending);
        match (std::mem::take(&mut self.state), pending.as_slice()) {
            (State::Keys, [ESCAPE]) => {
                self.state = State::AfterEscape;
                vec![Event::Key(KeyCode::Esc.into())]
            }
            (State::Pasting | State::PasteStalled, [.., CTRL_C]) => {
                keys::character(CTRL_C.into()).into_iter().collect()
            }
            (State::Pasting, text) => {
                self.state = State::PasteStalled;
                let begun = (1..PASTE_END.len())
                    .rev()
                    .find(|&length| length > 1 && text.ends_with(&PASTE_END[..length]))
                    .unwrap_or(0);
                self.pending = text[text.len() - begun..].to_vec();
                paste(&text[..text.len() - begun])
            }
            _ => self.feed(&pending),
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        if self.state == State::PasteStalled {
            // A single key is the user's, who has given up on the paste. Anything more is the rest of it.
            let is_one_key = Self::default().feed(bytes).len() <= 1
                && bytes.len() <= 6
                && !(bytes.len() > 2 && PASTE_END.starts_with(bytes));
            self.state = if is_one_key && self.pending.is_empty() { State::Keys } else { State::Pasting };
        }
        self.pending.extend(bytes);
        let mut events = Vec::new();
        let mut done = 0;
        while let Some(length) = self.next(done, &mut events) {
            done += length;
        }
        self.pending.drain(..done);
        events
    }

    /// Takes the next whole thing from `start` on, and gives its length.
    fn next(&mut self, start: usize, events: &mut Vec<Event>) -> Option<usize> {
        match (self.state, &self.pending[start..]) {
            (_, []) | (State::Keys, [ESCAPE]) => None,
            (State::Pasting, _) => self.next_of_paste(start, events),
            (State::AfterEscape, rest @ [b'[' | b'O', ..]) => {
                let length = sequence_length(rest)?;
                let is_known = keys::sequence(&rest[..length]).is_some()
                    || rest.starts_with(PASTE_START)
                    || rest.starts_with(b"[<");
                self.state = State::Keys;
                Some(if is_known { self.take_sequence(start, length, events) } else { 0 })
            }
            (State::AfterEscape, _) => {
                self.state = State::Keys;
                Some(0)
            }
            (_, [ESCAPE, rest @ ..]) if matches!(rest[0], b'[' | b'O') => {
                let length = sequence_length(rest)?;
                Some(1 + self.take_sequence(start + 1, length, events))
            }
            // Alt-Backspace deletes a word, as Ctrl-W does.
            (_, [ESCAPE, 0x7f | 0x08, ..]) => {
                events.extend(keys::character(CTRL_W.into()));
                Some(2)
            }
            (_, [ESCAPE, ..]) => {
                events.push(Event::Key(KeyCode::Esc.into()));
                Some(1)
            }
            (_, rest) => {
                let head = &rest[..rest.len().min(4)];
                let chunk = head.utf8_chunks().next()?;
                let Some(c) = chunk.valid().chars().next() else {
                    return std::str::from_utf8(head).err()?.error_len();
                };
                events.extend(keys::character(c));
                Some(c.len_utf8())
            }
        }
    }

    fn take_sequence(&mut self, start: usize, length: usize, events: &mut Vec<Event>) -> usize {
        match &self.pending[start..start + length] {
            PASTE_START => self.state = State::Pasting,
            sequence => events.extend(keys::sequence(sequence)),
        }
        length
    }

    fn next_of_paste(&mut self, start: usize, events: &mut Vec<Event>) -> Option<usize> {
        let text = &self.pending[start..];
        if let Some(end) = text.windows(PASTE_END.len()).position(|window| window == PASTE_END) {
            events.extend(paste(&text[..end]));
            self.state = State::Keys;
            return Some(end + PASTE_END.len());
        }
        // What is beyond the limit is dropped, but for a Ctrl-C, as an endless paste never falls silent.
        let surplus = start + LONGEST_PASTE..self.pending.len().saturating_sub(PASTE_END.len());
        if !surplus.is_empty() && self.pending.drain(surplus).any(|byte| byte == CTRL_C) {
            events.extend(keys::character(CTRL_C.into()));
        }
        None
    }
}

fn paste(text: &[u8]) -> Vec<Event> {
    (!text.is_empty()).then(|| Event::Paste(String::from_utf8_lossy(text).into_owned())).into_iter().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The events of some packets, by their names. An empty packet is a silence.
    fn decoded(packets: &[&[u8]]) -> String {
        let mut decoder = Decoder::default();
        let events = packets.iter().flat_map(|packet| match packet {
            [] if decoder.patience().is_some() => decoder.silence(),
            [] => Vec::new(),
            bytes => decoder.feed(bytes),
        });
        let name = |event: Event| match event {
            Event::Key(key) => format!("{}{}", if key.modifiers.is_empty() { "" } else { "^" }, key.code),
            Event::Mouse(mouse) => format!("{:?}@{},{}", mouse.kind, mouse.column, mouse.row),
            Event::Paste(text) => format!("{text:?}"),
            other => format!("{other:?}"),
        };
        events.map(name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn escape_and_the_next_key_stay_two() {
        assert_eq!(
            decoded(&[b"\x1b\r\x1b\x03\x1b\x1b[A\x1bq\x08\x1b", b""]),
            "Esc Enter Esc ^c Esc Up Esc q Backspace Esc"
        );
        assert_eq!(decoded(&[b"\x1b[\x03\x1b[[A\x1b[1;5C\x1b[99;1x"]), "^c F1 Right");
        assert_eq!(decoded(&[b"a\x1b\x7fb\x1b", b"", b"\x7f"]), "a ^w b Esc Backspace");
    }

    #[test]
    fn the_rest_of_a_sequence_is_never_a_command_however_late() {
        assert_eq!(decoded(&[b"\x1b[", b"", b"", b"C"]), "Right");
        assert_eq!(decoded(&[b"\x1b", b"", b"[", b"C"]), "Esc Right");
        assert_eq!(decoded(&[b"\x1b", b"", b"[", b"", b"C"]), "Esc [ C");
        assert_eq!(decoded(&[b"\x1b", b"", b"[]"]), "Esc [ ]");
    }

    #[test]
    fn a_paste_that_never_ends_lets_keys_through_again() {
        assert_eq!(decoded(&[b"\x1b[200~a\x03q\x1b[201~"]), "\"a\\u{3}q\"");
        assert_eq!(decoded(&[b"\x1b[200~abc", b"\x03", b""]), "^c");
        assert_eq!(decoded(&[b"\x1b[200~abc", b"", b"q"]), "\"abc\" q");
        assert_eq!(decoded(&[b"\x1b[200~abc", b"", b"quit\x1b[2", b"", b"01~r"]), "\"abc\" \"quit\" r");
        assert_eq!(decoded(&[b"\x1b[200~", &[b'a'; 2 * LONGEST_PASTE], b"\x03aaaaaaaa"]), "^c");
    }

    proptest! {
        #![proptest_config(crate::numeric::property_cases(300))]

        #[test]
        fn any_split_gives_the_same_keys(size in 1..20usize, noise in prop::collection::vec(any::<u8>(), 0..40)) {
            let typed = "a\x1b[B펌\x1b\r\x1bOP\x1b[<0;5;7M\x1b[<0;5;7m\x1b[M !\"\x1b[200~q\x1b[A\x1b[201~\x1b[6~";
            let keys = "a Down 펌 Esc Enter F1 Down(Left)@4,6 Down(Left)@0,1 \"q\\u{1b}[A\" Page Down";
            prop_assert_eq!(decoded(&typed.as_bytes().chunks(size).collect::<Vec<_>>()), keys);
            // Whatever has come before, Ctrl-C gets through.
            prop_assert!(decoded(&[&noise, b"\x03", b""]).ends_with("^c"));
        }
    }
}
