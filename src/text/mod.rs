//! Text in and out: encodings, tables as people save them, figures, and users' words made safe.

#[cfg(feature = "terminal")]
pub mod aligned;
pub mod amount;
pub mod calendar;
pub mod currency;
#[cfg(feature = "terminal")]
pub mod date_order;
#[cfg(feature = "terminal")]
pub mod dates;
pub mod decode;
pub mod display;
pub mod encoding;
pub mod figures;
#[cfg(feature = "terminal")]
pub mod heading;
pub mod measure;
pub mod names;
pub mod notation;
pub mod numerals;
#[cfg(feature = "terminal")]
pub mod period;
#[cfg(feature = "terminal")]
pub mod table;
#[cfg(feature = "terminal")]
pub mod table_file;
pub mod unit_phrase;
pub mod units;
pub mod words;
#[cfg(feature = "terminal")]
pub mod workbook;

pub use display::{clip, is_unsafe, nearest, pad, printable, printable_lines, quoted, window, wrap};
pub use names::{folded, narrow};
pub use words::{Words, is_among, words};
