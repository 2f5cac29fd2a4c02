//! The top of a table, with what each column is read as.

use super::whole::Table;
use crate::text::display::printable;
use crate::text::heading::Heading;

/// The rows that a preview shows.
const SHOWN: usize = 50;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ColumnUse {
    /// As `--column` calls it. None for a column that is not used.
    pub role: Option<String>,
    pub unit: String,
}

#[derive(Debug, Clone, Default)]
pub struct TablePreview {
    pub headings: Vec<String>,
    /// What names each column after `--column ROLE=`, in this export and the next.
    pub names: Vec<String>,
    pub uses: Vec<ColumnUse>,
    /// The roles that a column can be given, and those of them that several can have.
    pub roles: Vec<String>,
    pub repeatable: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table<'_> {
    /// With no roles to choose from yet.
    pub fn preview(&self, use_of: impl Fn(usize) -> ColumnUse) -> TablePreview {
        let name = |column: usize| {
            let names = [self.headings()[column].written.clone(), self.headings()[column].in_file()];
            let is_unique = |name: &String| {
                self.place_of(name) == Some(column)
                    && self.headings().iter().filter(|own| own.is_named(name)).count() == 1
            };
            names
                .into_iter()
                .find(|name| is_unique(name) && !name.is_empty() && !name.eq_ignore_ascii_case("none"))
                .unwrap_or(format!("#{}", column + 1))
        };
        TablePreview {
            headings: self.headings().iter().map(Heading::in_file).collect(),
            names: (0..self.width()).map(name).collect(),
            uses: (0..self.width()).map(use_of).collect(),
            rows: self
                .sample
                .iter()
                .take(SHOWN)
                .map(|row| row.iter().map(|cell| printable(cell)).collect())
                .collect(),
            ..TablePreview::default()
        }
    }
}
