//! What events do to the state.

mod dialogs;
mod editing;
mod grid;
mod mouse;
mod panes;
mod paths;
mod sessions;
mod tools;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

use super::commands::{self, Command, Context, Key};
use super::job::{JobId, Update};
use super::state::dialog::Dialog;
use super::state::line::Line;
use super::state::tab::Standing;
use super::state::{App, Effect};
use crate::Result;

impl App {
    pub fn input(&mut self, event: Event) {
        let before = (self.current, self.pane, self.zoomed);
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.attempt(|app| {
                // A slow link delivers Escape together with the next letter, which then reads as Alt.
                if matches!(key.code, KeyCode::Char(_))
                    && key.modifiers - KeyModifiers::SHIFT == KeyModifiers::ALT
                {
                    app.press(Key::Code(KeyCode::Esc))?;
                }
                app.press(key.into())
            }),
            Event::Paste(text) => self.attempt(|app| app.paste(text.trim())),
            Event::Mouse(mouse) if self.appearance.mouse => self.point(mouse),
            _ => {}
        }
        if before != (self.current, self.pane, self.zoomed) {
            self.effects.push(Effect::Autosave);
        }
    }

    /// Clears the last messages, and shows what goes wrong.
    fn attempt(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        (self.notice, self.refusal) = (None, None);
        if let Err(error) = action(self) {
            self.add_complaint(&error);
        }
    }

    fn press(&mut self, key: Key) -> Result<()> {
        match commands::lookup(&self.contexts(), key) {
            Some(command) => return self.obey(command),
            None => self.type_into(|line| line.press(key)),
        }
        Ok(())
    }

    fn paste(&mut self, text: &str) -> Result<()> {
        if !self.contexts().contains(&Context::Typing) {
            self.begin_typing()?;
        }
        self.type_into(|line| line.insert(text));
        Ok(())
    }

    fn type_into(&mut self, typing: impl FnOnce(&mut Line)) {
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

    fn obey(&mut self, command: Command) -> Result<()> {
        match (command, self.dialogs.last()) {
            (Command::Quit, _) => self.effects.push(Effect::Quit),
            (Command::Suspend, _) => self.effects.push(Effect::Suspend),
            (Command::Repaint, _) => self.effects.push(Effect::Repaint),
            (Command::Help, Some(Dialog::Help(_))) => _ = self.dialogs.pop(),
            (Command::Help, _) => self.dialogs.push(Dialog::Help(Default::default())),
            _ if self.editor.is_some() => return self.in_editor(command),
            (Command::Back, Some(_)) => _ = self.dialogs.pop(),
            (_, Some(Dialog::Help(scroll))) => {
                scroll.shift(if let Command::Move(motion) = command { motion.rows() } else { 0 })
            }
            (_, Some(Dialog::Picker(_))) => return self.in_picker(command),
            (_, Some(Dialog::Grid(grid))) => return self.in_grid(*grid, command),
            (_, Some(Dialog::Sheet(_))) => return self.in_sheet(command),
            (_, Some(Dialog::Prompt(_))) => self.in_prompt(command),
            (Command::Accept, Some(Dialog::Question(_))) => return self.say_yes(),
            (_, Some(Dialog::Question(_))) => {}
            (_, None) => return self.in_panes(command),
        }
        Ok(())
    }

    /// Goes to a study, and solves it if that has not been done.
    pub fn show(&mut self, study: usize) {
        self.current = study.min(self.tabs.len() - 1);
        if self.tab().standing == Standing::Unsolved {
            let pace = self.pace();
            let task = self.tab_mut().start(pace);
            self.effects.push(Effect::Start(task));
        }
    }

    fn rerun(&mut self, change: &str) {
        let pace = self.pace();
        let task = self.tab_mut().restart(pace, change);
        self.effects.extend([Effect::Start(task), Effect::Autosave]);
    }

    /// Whether it may show. An update of a job that has been replaced finds no taker.
    pub fn job_update(&mut self, id: JobId, update: Update) -> bool {
        let has_it = |job: &Option<super::job::Job>| job.as_ref().is_some_and(|job| job.id == id);
        if let Some(place) = self.tabs.iter().position(|tab| has_it(&tab.job)) {
            self.effects.extend(matches!(update, Update::Done(..)).then_some(Effect::Autosave));
            self.tabs[place].take(update);
            return place == self.current;
        }
        let sheet = self.dialogs.iter_mut().find_map(|dialog| match dialog {
            Dialog::Sheet(sheet) if has_it(&sheet.job) => Some(sheet),
            _ => None,
        });
        sheet.map(|sheet| sheet.take(update)).is_some()
    }

    /// Whether time alone changes the screen.
    pub fn is_moving(&self) -> bool {
        self.tab().is_working() || self.tab().is_playing()
    }

    pub fn tick(&mut self) {
        self.tab_mut().tick();
    }

    /// Whether there is news to show.
    pub fn autosaved(&mut self, outcome: Result<()>) -> bool {
        let is_news = outcome.as_ref().err() != self.autosave_fault.as_ref();
        self.autosave_fault = outcome.err();
        if let Some(fault) = self.autosave_fault.as_ref().filter(|_| is_news) {
            self.add_complaint(&crate::Error::Io(format!("Autosave failed. {fault}")));
        }
        is_news
    }
}
