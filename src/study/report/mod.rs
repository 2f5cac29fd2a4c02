//! A solution put into words, figures, charts, tables and a picture.

mod axis;
mod chart;
mod content;
mod datum;
mod diagram;
mod doubt;
mod figure;
mod graphic;
pub mod picture;
mod search;
mod table;
mod window;
mod wording;

pub use axis::{Axis, Scale, Span, Tick};
pub use chart::{Chart, Mark, Series, Stroke};
pub use content::{About, Report};
pub use datum::{Datum, RateUnit};
pub use diagram::{Cell, Diagram, Label};
pub use doubt::{Doubt, DoubtKind};
pub use figure::{Figure, Section};
pub use graphic::{Bar, Bars, Graphic};
pub use search::search_tables;
pub use table::{Sheet, Table};
pub use wording::{Baseline, Fact, cost_sentence, decision_table, your};
