//! The whole state, and what an update can ask to have done.

use std::collections::VecDeque;
use std::path::PathBuf;

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::dialog::{Dialog, Prompt, RACE};
use super::grid::Grid;
use super::line::Line;
use super::tab::Tab;
use crate::error::{Error, Result};
use crate::kinds::PAPERS;
use crate::life::records::Recipe;
use crate::store::Store;
use crate::store::session::{Origin, Pane};
use crate::store::theme::Role;
use crate::study::document::Setting;
use crate::text::notation::Notation;
use crate::tui::appearance::Appearance;
use crate::tui::commands::Context;
use crate::tui::job::Task;
use crate::workspace::open_study::{OpenStudy, StudyId};
use crate::workspace::studies::Workspace;

pub const AUTOSAVE_FAILED: &str = "Autosave failed.";

/// What an update needs done outside the state.
pub enum Effect {
    Start(Task),
    /// Done in order, off the drawing loop.
    Disk(DiskWork),
    Autosave,
    /// Beside a save, so that no older state outlives it.
    AutosaveNow,
    /// Autosave in this file from now on.
    AutosaveIn(PathBuf),
    Copy(String),
    Mouse(bool),
    Repaint,
    Suspend,
    Quit,
}

pub type DiskWork = Box<dyn FnOnce(&Store) -> DiskReply + Send>;
/// What to make of the work's result, back on the drawing loop.
pub type DiskReply = Box<dyn FnOnce(&mut App) + Send>;

/// Disk work that the next keys depend on.
#[derive(Debug)]
pub struct Waiting {
    pub request: u64,
    pub ticks: usize,
    /// The prompt that asked for it, which comes back if the work fails.
    pub prompt: Option<Prompt>,
}

/// The disk work under way.
#[derive(Debug, Default)]
pub struct DiskState {
    pub requests: u64,
    pub replies: u64,
    pub waiting: Option<Waiting>,
    /// Typed ahead while waiting.
    pub held: VecDeque<Event>,
    /// The study whose Ctrl-S is under way, and those that come next.
    pub saves: VecDeque<StudyId>,
}

/// A field's value while it is being typed.
#[derive(Debug)]
pub struct Editor {
    pub key: String,
    pub line: Line,
    /// Whether accepting it goes on to the next starter value.
    pub is_guided: bool,
}

pub struct App {
    pub disk: DiskState,
    /// Where relative paths start.
    pub folder: PathBuf,
    pub appearance: Appearance,
    pub screen: Rect,
    pub tabs: Workspace<Tab>,
    pub pane: Pane,
    pub zoomed: bool,
    /// The last is on top.
    pub dialogs: Vec<Dialog>,
    pub editor: Option<Editor>,
    /// Why the selected field kept its value.
    pub refusal: Option<String>,
    /// Stays until the next key.
    pub notice: Option<(String, Role)>,
    pub autosave_fault: Option<Error>,
    pub origin: Option<Origin>,
    /// How the exports that have been fitted were read.
    pub recipes: Vec<Recipe>,
    /// Whether studies have been opened, closed or moved since the session was saved.
    pub is_rearranged: bool,
    /// For studies that name no units of their own.
    pub notation: Notation,
    /// A value on its way into a large study.
    pub echo: Option<Setting>,
    pub pace_seconds: f64,
    pub full_speed: bool,
    pub effects: Vec<Effect>,
}

impl App {
    pub fn new(folder: PathBuf, appearance: Appearance, pace_seconds: f64) -> Result<Self> {
        let first = PAPERS.iter().map(|kind| OpenStudy::first_example(kind).map(Tab::new));
        Ok(Self {
            disk: DiskState::default(),
            folder,
            appearance,
            screen: Rect::ZERO,
            tabs: Workspace::new(first.collect::<Result<_>>()?)?,
            pane: Pane::Form,
            zoomed: false,
            dialogs: Vec::new(),
            editor: None,
            refusal: None,
            notice: None,
            autosave_fault: None,
            origin: None,
            recipes: Vec::new(),
            is_rearranged: false,
            notation: Notation::default(),
            echo: None,
            pace_seconds: if pace_seconds > 0.0 { pace_seconds } else { 1.0 },
            full_speed: pace_seconds == 0.0,
            effects: Vec::new(),
        })
    }

    pub fn tab(&self) -> &Tab {
        self.tabs.current()
    }

    pub fn tab_mut(&mut self) -> &mut Tab {
        self.tabs.current_mut()
    }

    pub fn is_unsaved(&self) -> bool {
        self.tabs.is_unsaved() || (self.is_rearranged && self.origin.is_some())
    }

    /// Whether only untouched examples are open, so that the user has yet to start on a problem.
    pub fn is_inviting(&self) -> bool {
        let is_example = |tab: &Tab| {
            tab.study.draft.file.is_none() && *tab.study.draft.text == *tab.study.draft.kind.examples[0].text
        };
        !self.zoomed && self.origin.is_none() && self.tabs.len() == PAPERS.len() && is_example(self.tab())
    }

    /// The units of the study in view.
    pub fn own_notation(&self) -> Notation {
        self.tab().study.draft.inputs.notation(self.notation)
    }

    /// The table that is open, although another dialog may lie over it.
    pub fn grid(&self) -> Option<Grid> {
        self.dialogs
            .iter()
            .find_map(|dialog| if let Dialog::Grid(grid) = dialog { Some(*grid) } else { None })
    }

    /// The seconds that a search is stretched to.
    pub fn pace(&self) -> f64 {
        if self.full_speed { 0.0 } else { self.pace_seconds }
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), Role::Accent));
    }

    /// Shows an error after any notice that is there.
    pub fn add_complaint(&mut self, error: &Error) {
        // The header goes on showing a failed autosave.
        let before = self
            .notice
            .take()
            .filter(|(text, _)| !text.starts_with(AUTOSAVE_FAILED))
            .map_or(String::new(), |(text, _)| text + " ");
        self.notice = Some((format!("{before}{error}"), Role::Bad));
    }

    /// Where keys are looked up, in order.
    pub fn contexts(&self) -> Vec<Context> {
        use Context::*;
        let is_searching = self.tab().is_searching();
        let mut contexts = match self.dialogs.last() {
            _ if self.editor.is_some() => return vec![Typing, Always],
            Some(Dialog::Prompt(_)) => return vec![Typing, Always],
            Some(Dialog::Picker(_)) => return vec![Picker, Typing, Always],
            Some(Dialog::Question(_)) => vec![Question],
            Some(Dialog::Help(_)) => vec![],
            Some(Dialog::Chooser(..)) => vec![Chooser],
            Some(Dialog::Grid(_)) => vec![Table],
            Some(Dialog::Outline) if self.tab().outline.is_some_and(|outline| outline.is_in_form) => {
                vec![Form, Item]
            }
            Some(Dialog::Outline) => vec![Outline, Item],
            Some(Dialog::Columns(_)) => vec![Columns],
            Some(Dialog::Analysis(analysis)) if analysis.records.is_some() => vec![Fits, Analysis],
            Some(Dialog::Analysis(analysis)) if analysis.is_racing() => vec![Racing, Race, Analysis],
            Some(Dialog::Analysis(analysis)) if analysis.title == RACE => vec![Race, Analysis],
            Some(Dialog::Analysis(_)) => vec![Analysis],
            Some(Dialog::Runs(_)) => vec![Runs],
            None => {
                let pane = [(Pane::Form, Form), (Pane::Chart, Chart), (Pane::Picture, Picture)]
                    .into_iter()
                    .find(|(pane, _)| *pane == self.pane);
                let (first, last): (&[Context], &[Context]) =
                    if is_searching { (&[Search, Pace], &[Main]) } else { (&[], &[Main, Pace]) };
                [first, pane.map(|(_, context)| context).as_slice(), last].concat()
            }
        };
        contexts.extend([Browsing, Always]);
        contexts
    }
}
