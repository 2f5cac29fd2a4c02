//! Drawing the state, one file for each pane.

mod analysis;
mod answer;
pub mod bars;
mod chart;
mod dialogs;
pub mod form;
mod geometry;
mod glyphs;
mod graphic;
mod grid;
pub mod layout;
mod log;
mod painter;
mod picture;
mod plot;
mod screen;
mod table;

pub use painter::Frame;
pub use screen::draw;
