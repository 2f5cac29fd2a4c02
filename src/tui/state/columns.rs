//! A table of records, shown so that the user can say how to read it.

use std::path::PathBuf;

use strum::VariantArray;

use crate::error::Result;
use crate::life::history::EventKind;
use crate::life::records::{Hint, Hints, OrderType, Preview, Role};
use crate::study::schema::nudge::Direction;

#[derive(Debug)]
pub struct Columns {
    pub path: PathBuf,
    pub hints: Hints,
    pub preview: Preview,
    pub selected: usize,
    /// Why the records were refused.
    pub fault: Option<String>,
    /// Whether the user has changed a role, so that all of them stand as shown.
    pub is_assigned: bool,
    /// The selected order type, while the keys go to those.
    pub order_type: Option<usize>,
}

impl Columns {
    /// Gives the selected column the next role that no other has, or none.
    pub fn turn(&mut self, direction: Direction) {
        let Some(&own) = self.preview.roles.get(self.selected) else { return };
        let free = Role::VARIANTS
            .iter()
            .map(|&role| Some(role))
            .filter(|role| *role == own || !self.preview.roles.contains(role));
        let choices: Vec<Option<Role>> = [None].into_iter().chain(free).collect();
        let place = choices.iter().position(|role| *role == own).unwrap_or(0);
        (self.preview.roles[self.selected], self.is_assigned) =
            (choices[direction.cycle(place, choices.len())], true);
    }

    /// What the hints say that an order type is.
    pub fn meaning(&self, name: &str) -> EventKind {
        let name = name.to_lowercase();
        match (self.hints.failed.contains(&name), self.hints.renewed.contains(&name)) {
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
            self.hints.set(hint, &own.map(|(own, _)| own.name.as_str()).collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }

    pub fn into_hints(self) -> Hints {
        let mut hints = self.hints;
        if self.is_assigned {
            let heading = |role: Role| {
                self.preview
                    .roles
                    .iter()
                    .position(|own| *own == Some(role))
                    .map(|column| format!("#{}", column + 1))
            };
            hints.columns = Role::VARIANTS.iter().map(|&role| (role, heading(role))).collect();
        }
        hints
    }
}
