//! Asking the user's own terminal to copy text (OSC 52).

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

/// GNU screen shows whatever is beyond some hundred bytes of one control string.
const PIECE: usize = 76;

pub fn copying(text: &str, is_in_screen: bool) -> String {
    let request = format!("\x1b]52;c;{}\x07", BASE64_STANDARD.encode(text));
    if !is_in_screen {
        return request;
    }
    // screen hands the content of each device control string on, and the pieces join up outside it.
    request
        .as_bytes()
        .chunks(PIECE)
        .map(|piece| format!("\x1bP{}\x1b\\", String::from_utf8_lossy(piece)))
        .collect()
}
