//! A table, shown so that the user can say how to read it.

use crate::error::Result;
use crate::life::history::EventKind;
use crate::life::records::{Hint, OrderType, Preview};
use crate::store::tables::TableSource;
use crate::study::schema::nudge::Direction;

/// Where a study's list goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    NewTab,
    /// In the place of the examples that the dashboard has started with.
    OnlyTab,
    OpenStudy,
}

#[derive(Debug)]
pub struct Columns {
    pub source: TableSource,
    pub destination: Destination,
    pub preview: Preview,
    pub selected: usize,
    /// Why the table was refused.
    pub fault: Option<String>,
    /// Whether the user has changed a role, so that all of them stand as shown.
    pub is_assigned: bool,
    /// The selected order type, while the keys go to those.
    pub order_type: Option<usize>,
}

impl Columns {
    /// Reads the top of the table.
    pub fn of(source: TableSource, destination: Destination, fault: Option<String>) -> Self {
        let read = source.preview();
        let fault = fault.or(read.as_ref().err().map(ToString::to_string));
        let preview = read.unwrap_or_default();
        let is_asking = preview.needs_types && source.hints.failed.is_empty();
        Self {
            source,
            destination,
            preview,
            selected: 0,
            fault,
            is_assigned: false,
            order_type: is_asking.then_some(0),
        }
    }

    /// Gives the selected column the next role that is free, or none.
    pub fn turn(&mut self, direction: Direction) {
        let table = &mut self.preview.table;
        let Some(own) = table.uses.get(self.selected).filter(|_| !table.roles.is_empty()) else { return };
        let is_free = |role: &&String| {
            own.role.as_ref() == Some(role)
                || table.repeatable.contains(role)
                || table.uses.iter().all(|other| other.role.as_ref() != Some(role))
        };
        let choices: Vec<Option<&String>> =
            [None].into_iter().chain(table.roles.iter().filter(is_free).map(Some)).collect();
        let place = choices.iter().position(|role| *role == own.role.as_ref()).unwrap_or(0);
        table.uses[self.selected].role = choices[direction.cycle(place, choices.len())].cloned();
        self.is_assigned = true;
    }

    /// What the hints say that an order type is.
    pub fn meaning(&self, name: &str) -> EventKind {
        let name = name.to_lowercase();
        match (self.source.hints.failed.contains(&name), self.source.hints.renewed.contains(&name)) {
            (true, _) => EventKind::Failure,
            (_, true) => EventKind::Renewal,
            _ => EventKind::Other,
        }
    }

    /// Gives the selected order type its next meaning.
    pub fn tick(&mut self) -> Result<()> {
        let Some(selected) = self.order_type else { return Ok(()) };
        let next = |(place, own): (usize, &OrderType)| match self.meaning(&own.name) {
            meaning if place != selected => meaning,
            EventKind::Other => EventKind::Failure,
            EventKind::Failure => EventKind::Renewal,
            EventKind::Renewal => EventKind::Other,
        };
        let meanings: Vec<EventKind> = self.preview.types.iter().enumerate().map(next).collect();
        for (hint, kind) in [(Hint::Failed, EventKind::Failure), (Hint::Renewed, EventKind::Renewal)] {
            let own = self.preview.types.iter().zip(&meanings).filter(|(_, meaning)| **meaning == kind);
            self.source
                .hints
                .set(hint, &own.map(|(own, _)| own.name.as_str()).collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }

    /// With every column's role stated, if the user has changed any.
    pub fn as_shown(&self) -> TableSource {
        let mut source = self.source.clone();
        let table = &self.preview.table;
        if !self.is_assigned || table.roles.is_empty() {
            return source;
        }
        // Columns of units and of periods are known by their content.
        let stated = table.uses.iter().zip(&table.names).filter_map(|(own, name)| {
            let role = own.role.as_deref().unwrap_or("unused");
            (own.role.is_none() || table.roles.iter().any(|known| known == role))
                .then(|| format!("{role}={name}"))
        });
        source.hints.columns.clear();
        match source.kind {
            Some(_) => source.hints.dialect.columns = stated.collect(),
            None => stated.for_each(|assignment| _ = source.hints.assign(&assignment)),
        }
        source
    }
}
