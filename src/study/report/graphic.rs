//! Charts, tables and bars, described without saying how they are drawn.

use super::axis::{Axis, Span};
use super::chart::Chart;
use super::datum::Datum;
use super::table::Table;
use crate::text::notation::Notation;

#[derive(Debug, Clone, PartialEq)]
pub enum Graphic {
    Chart(Chart),
    Table(Table),
    Bars(Bars),
}

impl Graphic {
    pub fn title(&self) -> &str {
        let (Self::Chart(Chart { title, .. })
        | Self::Table(Table { title, .. })
        | Self::Bars(Bars { title, .. })) = self;
        title
    }

    pub fn as_chart(&self) -> Option<&Chart> {
        if let Self::Chart(chart) = self { Some(chart) } else { None }
    }

    pub fn show_in(&mut self, notation: Notation) {
        match self {
            Self::Chart(chart) => chart.show_in(notation),
            Self::Table(table) => table.notation = notation,
            Self::Bars(bars) => bars.axis.show_in(notation),
        }
    }

    /// Everything but a chart can be read as a table.
    pub fn as_table(&self) -> Option<Table> {
        match self {
            Self::Chart(_) => None,
            Self::Table(table) => Some(table.clone()),
            Self::Bars(bars) => Some(bars.table()),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Bar {
    pub label: String,
    pub from: f64,
    pub to: f64,
    /// The figures, in words.
    pub note: String,
}

/// Horizontal bars on one scale: a breakdown from zero, or a tornado around a centre.
#[derive(Debug, Clone, PartialEq)]
pub struct Bars {
    pub title: String,
    pub axis: Axis,
    pub centre: Option<f64>,
    pub bars: Vec<Bar>,
}

impl Bars {
    pub fn span(&self) -> Span {
        Span::fit(&self.axis, self.bars.iter().flat_map(|bar| [bar.from, bar.to]).chain(self.centre), 0.0)
    }

    pub fn table(&self) -> Table {
        let rows =
            self.bars.iter().map(|bar| vec![Datum::text(&bar.label), Datum::text(&bar.note)]).collect();
        Table::new(&self.title, &["Item", &self.axis.title()], rows)
    }
}
