//! Disk work, which is asked for here and done off the drawing loop.

use crossterm::event::{Event, KeyCode};

use crate::error::Result;
use crate::store::Store;
use crate::store::paths::TypedPath;
use crate::tui::commands::{self, Context, Key};
use crate::tui::state::app::Waiting;
use crate::tui::state::dialog::{Dialog, Prompt};
use crate::tui::state::line::Line;
use crate::tui::state::{App, Effect};

/// A wait shorter than this passes without a word.
const UNNOTICED_TICKS: usize = 3;
const MOST_HELD: usize = 10_000;

/// What the user can do until the work is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meanwhile {
    /// Nothing, as the next keys depend on what is read. Esc gives it up.
    AwaitRead,
    /// The same, but Esc only ends the wait, as a write cannot be called back.
    AwaitWrite,
    GoOn,
}

impl App {
    /// Only `work` has the store. An error of either part is shown, in the prompt that asked if one did.
    pub(super) fn on_disk<T: Send + 'static>(
        &mut self,
        meanwhile: Meanwhile,
        work: impl FnOnce(&Store) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Result<()> + Send + 'static,
    ) {
        self.disk.requests += 1;
        let request = self.disk.requests;
        if meanwhile != Meanwhile::GoOn {
            self.disk.waiting = Some(Waiting { request, ticks: 0, prompt: None });
        }
        self.effects.push(Effect::Disk(Box::new(move |store| {
            let result = work(store);
            Box::new(move |app: &mut Self| app.disk_replied(request, meanwhile, |app| then(app, result?)))
        })));
    }

    fn disk_replied(
        &mut self,
        request: u64,
        meanwhile: Meanwhile,
        then: impl FnOnce(&mut Self) -> Result<()>,
    ) {
        self.disk.replies += 1;
        let waiting = self.disk.waiting.take_if(|waiting| waiting.request == request);
        if waiting.is_none() && meanwhile == Meanwhile::AwaitRead {
            return;
        }
        if waiting.as_ref().is_some_and(|waiting| waiting.ticks >= UNNOTICED_TICKS) {
            self.notice = None;
        }
        match (then(self), waiting.and_then(|waiting| waiting.prompt)) {
            (Ok(()), _) => {}
            (Err(error), Some(prompt)) => {
                self.dialogs.push(Dialog::Prompt(Prompt { refusal: Some(error.to_string()), ..prompt }))
            }
            (Err(error), None) => self.add_complaint(&error),
        }
        while self.disk.waiting.is_none()
            && let Some(event) = self.disk.held.pop_front()
        {
            self.input(event);
        }
    }

    /// Keeps an event for when the disk has answered, or gives it back to be handled now.
    pub(super) fn hold(&mut self, event: Event) -> Option<Event> {
        let Some(waiting) = &self.disk.waiting else { return Some(event) };
        let key = event.as_key_press_event().map(Key::from);
        if key.is_some_and(|key| commands::lookup(&[Context::Always], key).is_some()) {
            return Some(event);
        }
        if key == Some(Key::Code(KeyCode::Esc)) && waiting.ticks >= UNNOTICED_TICKS {
            (self.disk.waiting, self.notice) = (None, None);
            self.disk.held.clear();
        } else if self.disk.held.len() < MOST_HELD {
            self.disk.held.push_back(event);
        }
        None
    }

    pub(super) fn tick_waiting(&mut self) {
        let Some(waiting) = &mut self.disk.waiting else { return };
        waiting.ticks += 1;
        if waiting.ticks == UNNOTICED_TICKS {
            self.notify("Waiting for the disk; esc goes on without it.");
        }
    }

    pub fn has_disk_work(&self) -> bool {
        self.disk.replies < self.disk.requests
    }

    pub(super) fn typed_path(&self, typed: &str) -> TypedPath {
        TypedPath::new(&self.folder, typed)
    }

    /// Completes the path that is being typed.
    pub(super) fn complete(&mut self, typed: &str) {
        let path = self.typed_path(typed);
        self.on_disk(
            Meanwhile::AwaitRead,
            move |_| Ok(path.completed()),
            |app, text| {
                app.type_into(|line| *line = Line::new(&text));
                Ok(())
            },
        );
    }

    pub(super) fn remember(&mut self, key: &'static str, value: impl Into<toml_edit::Value>) {
        let value = value.into();
        self.on_disk(Meanwhile::GoOn, move |store| store.remember(key, value), |_, ()| Ok(()));
    }
}
