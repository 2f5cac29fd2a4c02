//! Drawing the state, one file for each pane.

mod analysis;
mod answer;
mod axes;
pub mod bars;
mod chart;
mod columns;
mod convergence;
mod curve;
mod dialogs;
pub mod form;
mod geometry;
mod glyphs;
mod graphic;
mod grid;
pub mod layout;
mod log;
mod outline;
mod painter;
mod picture;
mod plot;
mod runs;
mod screen;
mod table;
pub mod tabs;
mod walk;

pub use painter::Frame;
pub use screen::draw;
