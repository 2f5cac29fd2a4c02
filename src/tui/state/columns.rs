//! A table of records, shown so that the user can say how to read it.

use std::path::PathBuf;

use strum::VariantArray;

use crate::life::records::{Hints, Preview, Role};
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
