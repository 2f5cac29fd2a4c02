//! Text in and out: encodings, tables as people save them, figures, and users' words made safe.

pub mod amount;
pub mod calendar;
pub mod decode;
pub mod display;
pub mod encoding;
pub mod figures;
pub mod heading;
pub mod names;
pub mod notation;
pub mod numerals;
pub mod table;
pub mod units;
pub mod words;

pub use display::{clip, is_unsafe, nearest, pad, printable, printable_lines, quoted, window, wrap};
