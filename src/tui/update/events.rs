//! Where each key, paste and report of a job goes.

use crate::store::library::{Home, Shelved, library};
use crossterm::event::{Event, KeyEventKind};

use crate::error::{Error, Result};
use crate::tui::commands::{self, Command, Context, Key};
use crate::tui::job::{JobId, Update};
use crate::tui::layouts::by_position;
use crate::tui::state::dialog::{Dialog, PendingAction, Question};
use crate::tui::state::line::Line;
use crate::tui::state::{AUTOSAVE_FAILED, App, Effect};
use crate::workspace::draft::Draft;
use crate::workspace::open_study::SolveStatus;

impl App {
    pub fn input(&mut self, event: Event) {
        let Some(event) = self.hold(event) else { return };
        let before = (self.tabs.current_id(), self.pane, self.zoomed);
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.attempt(|app| app.press(key.into())),
            Event::Paste(text) => self.attempt(|app| app.paste(text.trim())),
            Event::Mouse(mouse) if self.appearance.mouse => self.point(mouse),
            _ => {}
        }
        if !self.tab().has_course() {
            self.pane = self.pane.without_course();
        }
        if before != (self.tabs.current_id(), self.pane, self.zoomed) {
            self.effects.push(Effect::Autosave);
        }
    }

    /// Clears the last messages, and shows what goes wrong.
    pub(super) fn attempt(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        (self.notice, self.refusal) = (None, None);
        if let Err(error) = action(self) {
            self.add_complaint(&error);
        }
    }

    fn press(&mut self, key: Key) -> Result<()> {
        let contexts = self.contexts();
        let is_typing = contexts.contains(&Context::Typing);
        // In a table a letter is the start of a value, whatever it does elsewhere.
        if let Key::Char(c) = key
            && contexts[0] == Context::Table
            && !"<>? ".contains(c)
        {
            return self.paste(&c.to_string());
        }
        let key = match key {
            Key::Char(c) if !is_typing && !c.is_ascii() => Key::Char(by_position(c).ok_or_else(|| {
                Error::input(format!(
                    "{c} is no shortcut; they are Latin letters, so switch the keyboard's layout."
                ))
            })?),
            key => key,
        };
        match commands::lookup(&contexts, key) {
            Some(command) => return self.execute(command),
            None => self.type_into(|line| line.press(key)),
        }
        Ok(())
    }

    pub(super) fn paste(&mut self, text: &str) -> Result<()> {
        if !self.contexts().contains(&Context::Typing) {
            self.begin_typing()?;
        }
        self.type_into(|line| line.insert(text));
        Ok(())
    }

    pub(super) fn type_into(&mut self, typing: impl FnOnce(&mut Line)) {
        match (&mut self.editor, self.dialogs.last_mut()) {
            (Some(editor), _) => typing(&mut editor.line),
            (None, Some(Dialog::Prompt(prompt))) => {
                prompt.refusal = None;
                typing(&mut prompt.line);
            }
            (None, Some(Dialog::Picker(picker))) => {
                picker.selected = 0;
                typing(&mut picker.filter);
            }
            _ => {}
        }
    }

    pub(super) fn execute(&mut self, command: Command) -> Result<()> {
        match (command, self.dialogs.last()) {
            (Command::Quit, Some(Dialog::Question(Question { action: PendingAction::Quit, .. }))) => {
                self.effects.push(Effect::Quit)
            }
            (Command::Quit, _) if self.autosave_fault.is_some() && self.is_unsaved() => {
                self.editor = None;
                let text = "The autosave has failed, so the next start will not have your changes. Quit all the same? If not, e exports the study as a .toml file.";
                self.confirm(text.to_owned(), PendingAction::Quit)
            }
            (Command::Quit, _) => self.effects.push(Effect::Quit),
            (Command::Suspend, _) => self.effects.push(Effect::Suspend),
            (Command::Repaint, _) => self.effects.push(Effect::Repaint),
            (Command::Help, Some(Dialog::Help(_))) => _ = self.dialogs.pop(),
            (Command::Help, _) => self.dialogs.push(Dialog::Help(Default::default())),
            _ if self.editor.is_some() => return self.in_editor(command),
            (_, Some(Dialog::Outline)) => return self.in_outline(command),
            (Command::Stop, Some(Dialog::Analysis(analysis))) => {
                analysis.job.iter().for_each(|job| job.stop())
            }
            (Command::Back, Some(_)) => _ = self.dialogs.pop(),
            (_, Some(Dialog::Help(scroll))) => {
                scroll.shift(if let Command::Move(motion) = command { motion.rows() } else { 0 })
            }
            (_, Some(Dialog::Chooser(_, selected))) => return self.in_chooser(*selected, command),
            (_, Some(Dialog::Runs(selected))) => return self.in_runs(*selected, command),
            (_, Some(Dialog::Picker(_))) => return self.in_picker(command),
            (_, Some(Dialog::Grid(grid))) => return self.in_grid(*grid, command),
            (_, Some(Dialog::Analysis(_))) => return self.in_analysis(command),
            (_, Some(Dialog::Columns(_))) => self.in_columns(command),
            (_, Some(Dialog::Prompt(_))) => self.in_prompt(command),
            (Command::Accept, Some(Dialog::Question(_))) => return self.say_yes(),
            (_, Some(Dialog::Question(_))) => {}
            (_, None) => return self.in_panes(command),
        }
        Ok(())
    }

    /// Goes to the study at a place, from 0, if there is one.
    pub fn show_at(&mut self, place: usize) {
        self.tabs.id_at(place).into_iter().for_each(|id| self.tabs.show(id));
        self.solve_if_new();
    }

    pub(super) fn home_of(&self, draft: &Draft) -> Home {
        draft.folder.clone().map_or(Home::Working(self.folder.clone()), Home::Own)
    }

    pub(super) fn shelved(&self) -> std::sync::Arc<[Shelved]> {
        let drafts = self.tabs.iter().map(|tab| &tab.study.draft);
        drafts
            .map(|draft| Shelved {
                name: draft.name(),
                text: draft.text.clone(),
                file: draft.file.as_ref().map(|file| file.path.clone()),
                home: self.home_of(draft),
            })
            .collect()
    }

    /// Shows a study that holds others what is open now.
    fn lend_studies(&mut self) {
        if self.tab().study.draft.inputs.holds_studies() {
            self.tab_mut().study.draft.library =
                library(self.home_of(&self.tab().study.draft), self.shelved());
        }
    }

    /// The studies that hold others are solved again when they next come into view.
    pub(super) fn outdate_holders(&mut self) {
        let current = self.tabs.current_id();
        for tab in self
            .tabs
            .iter_mut()
            .filter(|tab| tab.study.id != current && tab.study.draft.inputs.holds_studies())
        {
            (tab.job, tab.study.status) = (None, SolveStatus::Unsolved);
        }
    }

    pub fn solve_if_new(&mut self) {
        if self.tab().study.status == SolveStatus::Unsolved {
            self.lend_studies();
            let pace = self.pace();
            let notation = self.notation;
            let task = self.tab_mut().start(pace, notation);
            self.effects.push(Effect::Start(task));
        }
    }

    pub(super) fn rerun(&mut self, change: &str) {
        self.lend_studies();
        self.outdate_holders();
        let pace = self.pace();
        let notation = self.notation;
        let task = self.tab_mut().restart(pace, notation, change);
        self.effects.extend([Effect::Start(task), Effect::Autosave]);
    }

    /// Whether it may show. An update of a job that has been replaced finds no taker.
    pub fn job_update(&mut self, id: JobId, update: Update) -> bool {
        let has_it = |job: &Option<crate::tui::job::Job>| job.as_ref().is_some_and(|job| job.id == id);
        let current = self.tabs.current_id();
        if let Some(tab) = self.tabs.iter_mut().find(|tab| has_it(&tab.job)) {
            self.effects.extend(matches!(update, Update::Done(..)).then_some(Effect::Autosave));
            tab.take(update);
            return tab.study.id == current;
        }
        let analysis = self.dialogs.iter_mut().find_map(|dialog| match dialog {
            Dialog::Analysis(analysis) if has_it(&analysis.job) => Some(analysis),
            _ => None,
        });
        let is_taken = analysis.map(|analysis| analysis.take(update)).is_some();
        if is_taken
            && matches!(self.dialogs.last(), Some(Dialog::Analysis(analysis)) if analysis.is_doubtful())
        {
            self.show_columns();
        }
        is_taken
    }

    /// Whether time alone changes the screen.
    pub fn is_moving(&self) -> bool {
        self.tab().is_working() || self.tab().is_playing() || self.disk.waiting.is_some()
    }

    pub fn tick(&mut self) {
        self.tab_mut().tick();
        self.tick_waiting();
    }

    /// Whether there is news to show.
    pub fn autosaved(&mut self, outcome: Result<()>) -> bool {
        let is_news = outcome.as_ref().err() != self.autosave_fault.as_ref();
        self.autosave_fault = outcome.err();
        if let Some(fault) = self.autosave_fault.as_ref().filter(|_| is_news) {
            self.add_complaint(&crate::error::Error::Io(format!("{AUTOSAVE_FAILED} {fault}")));
        }
        is_news
    }
}
