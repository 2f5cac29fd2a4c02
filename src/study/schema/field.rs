//! A study's declaration of one input. The form, validation, `--set`, sweeps and the reference use it.

use super::keys;
use super::value_type::ValueType;

/// The part of a study that a field belongs to, in the order of the form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FieldSection {
    /// What the file is.
    Header,
    System,
    UnitLife,
    /// Tests and repairs.
    Upkeep,
    Cost,
    /// What a search may pick.
    Choices,
    /// What the answer has to keep or to reach.
    Constraints,
    /// The policy that the user has now, under `[at]`.
    Present,
    /// The state that the system is in now.
    State,
    /// How well the other inputs are known.
    Uncertainty,
    /// How the answer is found, which is no part of the problem.
    Search,
    Display,
}

impl FieldSection {
    pub fn title(self) -> &'static str {
        match self {
            Self::Header => "STUDY",
            Self::System => "SYSTEM",
            Self::UnitLife => "UNIT LIFE",
            Self::Upkeep => "TEST AND REPAIR",
            Self::Cost => "COSTS",
            Self::Choices => "CHOOSE FROM",
            Self::Constraints => "GOALS AND LIMITS",
            Self::Present => "TODAY",
            Self::State => "RISK NOW",
            Self::Uncertainty => "UNCERTAIN (90%)",
            Self::Search => "SEARCH",
            Self::Display => "SHOW IN",
        }
    }
}

/// What happens without the key. The text is written as a user would type it in the form.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Requirement {
    /// An error where the study needs it. The form starts from this value.
    Required(&'static str),
    /// The study goes without. The form starts from this value.
    Optional(&'static str),
    Default(&'static str),
}

/// The field counts only while a choice in the same table has one of these words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Condition {
    pub sibling: &'static str,
    pub words: &'static [&'static str],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Field {
    pub section: FieldSection,
    /// A pattern, as in [`super::keys`].
    pub key: &'static str,
    pub label: &'static str,
    pub value_type: ValueType,
    pub requirement: Requirement,
    pub help: &'static str,
    pub condition: Option<Condition>,
    /// A key in the same table that says the same in another way; setting one removes the other.
    pub alternative: Option<&'static str>,
    /// Whether the form shows it unfolded even while it is not set.
    pub is_common: bool,
    /// The other headings by which a table's column is known, with commas between them. One such as
    /// `annual usage=/y` also gives its unit.
    pub headings: &'static str,
}

impl Field {
    pub const fn new(
        section: FieldSection,
        key: &'static str,
        label: &'static str,
        value_type: ValueType,
        requirement: Requirement,
        help: &'static str,
    ) -> Self {
        Self {
            section,
            key,
            label,
            value_type,
            requirement,
            help,
            condition: None,
            alternative: None,
            headings: "",
            is_common: matches!(requirement, Requirement::Required(_)),
        }
    }

    pub const fn when(self, sibling: &'static str, words: &'static [&'static str]) -> Self {
        Self { condition: Some(Condition { sibling, words }), ..self }
    }

    pub const fn instead_of(self, sibling: &'static str) -> Self {
        Self { alternative: Some(sibling), ..self }
    }

    pub const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    pub const fn headed(self, headings: &'static str) -> Self {
        Self { headings, ..self }
    }

    /// The same field under another key.
    pub const fn at(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// Whether it belongs to the items of a list.
    pub fn is_listed(&self) -> bool {
        keys::item_patterns(self.key).next().is_some()
    }

    /// The value that the form starts from.
    pub fn starter(&self) -> &'static str {
        let (Requirement::Required(text) | Requirement::Optional(text) | Requirement::Default(text)) =
            self.requirement;
        text
    }

    /// The label for one key of the pattern: `{}` stands for the name.
    pub fn label_for(&self, key: &str) -> String {
        let name = keys::table_and_name(self.key, key).map_or("", |(_, name)| name);
        self.label.replace("{}", &crate::text::printable(name))
    }
}
