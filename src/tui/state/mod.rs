//! Everything that the dashboard shows, as plain data.

pub mod dialog;
pub mod draft;
pub mod form;
pub mod grid;
pub mod line;
pub mod picker;
pub mod tab;
pub mod trace;
pub mod viewer;

use std::path::PathBuf;

use ratatui::layout::Rect;

use self::dialog::Dialog;
use self::line::Line;
use self::tab::Tab;
use super::appearance::Appearance;
use super::commands::Context;
use super::job::Task;
use crate::models::STUDIES;
use crate::store::Store;
use crate::store::session::{Origin, Pane};
use crate::store::theme::Role;
use crate::{Error, Result};

/// What an update needs done outside the state.
pub enum Effect {
    Start(Task),
    Autosave,
    /// Autosave in this file from now on.
    AutosaveIn(PathBuf),
    Copy(String),
    Mouse(bool),
    Repaint,
    Suspend,
    Quit,
}

/// A field's value while it is being typed.
#[derive(Debug)]
pub struct Editor {
    pub key: String,
    pub line: Line,
}

pub struct App {
    pub store: Store,
    /// Where relative paths start.
    pub folder: PathBuf,
    pub appearance: Appearance,
    pub screen: Rect,
    /// One for each of [`STUDIES`].
    pub tabs: Vec<Tab>,
    pub current: usize,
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
    pub pace_seconds: f64,
    pub full_speed: bool,
    pub effects: Vec<Effect>,
}

impl App {
    pub fn new(store: Store, folder: PathBuf, appearance: Appearance, pace_seconds: f64) -> Result<Self> {
        Ok(Self {
            store,
            folder,
            appearance,
            screen: Rect::ZERO,
            tabs: STUDIES.into_iter().map(Tab::first_example).collect::<Result<_>>()?,
            current: 0,
            pane: Pane::Form,
            zoomed: false,
            dialogs: Vec::new(),
            editor: None,
            refusal: None,
            notice: None,
            autosave_fault: None,
            origin: None,
            pace_seconds: if pace_seconds > 0.0 { pace_seconds } else { 1.0 },
            full_speed: pace_seconds == 0.0,
            effects: Vec::new(),
        })
    }

    pub fn tab(&self) -> &Tab {
        &self.tabs[self.current]
    }

    pub fn tab_mut(&mut self) -> &mut Tab {
        &mut self.tabs[self.current]
    }

    pub fn is_unsaved(&self) -> bool {
        self.tabs.iter().any(|tab| tab.draft.is_unsaved())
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
        let before = self.notice.take().map_or(String::new(), |(text, _)| text + " ");
        self.notice = Some((format!("{before}{error}"), Role::Bad));
    }

    /// Where keys are looked up, in order.
    pub fn contexts(&self) -> Vec<Context> {
        use Context::*;
        let is_searching = self.tab().job.as_ref().is_some_and(|job| job.has_stepped);
        let mut contexts = match self.dialogs.last() {
            _ if self.editor.is_some() => return vec![Typing, Always],
            Some(Dialog::Prompt(_)) => return vec![Typing, Always],
            Some(Dialog::Picker(_)) => return vec![Picker, Typing, Always],
            Some(Dialog::Question(_)) => vec![Question],
            Some(Dialog::Help(_)) => vec![],
            Some(Dialog::Grid(_)) => vec![Table],
            Some(Dialog::Sheet(sheet)) if sheet.is_doubtful() => vec![DoubtfulRecords, Sheet],
            Some(Dialog::Sheet(sheet)) if !sheet.fits().is_empty() => vec![Fits, Sheet],
            Some(Dialog::Sheet(_)) => vec![Sheet],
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
