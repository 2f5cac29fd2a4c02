//! The dashboard. Events change the `state` in `update`, which asks for effects, and `view` draws
//! the state. Those three know no terminal, tokio or clock, so tests drive them directly.

mod appearance;
mod autosaver;
mod commands;
mod job;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod update;
mod view;

use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};

use self::appearance::{Appearance, Environment};
use self::autosaver::Autosaver;
use self::job::{JobId, Update};
use self::state::{App, Effect};
use self::terminal::{Signal, Stopping, Terminal};
use crate::store::Store;
use crate::store::autosave::{self, Slot};
use crate::store::source::Source;
use crate::study::picture::FRAMES_PER_SECOND;
use crate::{Error, Result};

const TICK: Duration = Duration::from_millis(1000 / FRAMES_PER_SECOND as u64);
const AUTOSAVE_AFTER_EDIT: Duration = Duration::from_millis(400);
const AUTOSAVE_IN_SEARCH: Duration = Duration::from_secs(2);
/// Updates that may wait; a solver that is further ahead blocks.
const QUEUE: usize = 64;

/// What the command line sets for one start only.
#[derive(Debug, Default)]
pub struct Overrides {
    pub ascii: bool,
    pub no_mouse: bool,
    pub theme: Option<String>,
}

pub fn run(store: Store, source: Option<Source>, overrides: &Overrides) -> Result<()> {
    let (settings, fault) = match store.settings() {
        Ok(settings) => (settings, None),
        Err(fault) => (Default::default(), Some(fault)),
    };
    let (appearance, faults) = Appearance::new(&store, &settings, overrides, &Environment::of_process())?;
    let mut app = App::new(store.clone(), ".".into(), appearance, settings.pace_seconds)?;
    let slot = match source {
        Some(source) => app.load(source).map(|()| Slot::free(&store))?,
        None => {
            let (slot, session) = autosave::resume(&store);
            app.resume(session);
            slot
        }
    };
    fault.iter().chain(&faults).for_each(|fault| app.add_complaint(fault));

    let failed = |cause: std::io::Error| Error::Io(format!("the terminal could not be set up: {cause}"));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
    let ended = runtime.block_on(async {
        let terminal = Terminal::open(app.appearance.mouse, settings.bytes_per_second).map_err(failed)?;
        Dashboard::new(app, terminal, Autosaver::new(store, slot)).run().await
    });
    // A cancelled solver may need a moment more, and nothing waits for its result.
    runtime.shutdown_background();
    ended
}

struct Dashboard {
    app: App,
    terminal: Terminal,
    autosaver: Autosaver,
    reporting: mpsc::Sender<(JobId, Update)>,
    updates: mpsc::Receiver<(JobId, Update)>,
    next_tick: Option<Instant>,
    next_autosave: Option<Instant>,
    next_frame: Option<Instant>,
}

/// Sleeps until a moment, or for ever without one, so that an idle dashboard never wakes.
async fn until(moment: Option<Instant>) {
    match moment {
        Some(moment) => sleep_until(moment).await,
        None => std::future::pending().await,
    }
}

fn no_later_than(due: &mut Option<Instant>, moment: Instant) {
    *due = Some(due.map_or(moment, |due| due.min(moment)));
}

impl Dashboard {
    fn new(mut app: App, terminal: Terminal, autosaver: Autosaver) -> Self {
        app.screen = terminal.area();
        app.show(app.current);
        let now = Some(Instant::now());
        let (reporting, updates) = mpsc::channel(QUEUE);
        Self {
            app,
            terminal,
            autosaver,
            reporting,
            updates,
            next_tick: None,
            next_autosave: now,
            next_frame: now,
        }
    }

    async fn run(mut self) -> Result<()> {
        while self.perform_effects() && self.await_event().await {}
        let saved = self.autosaver.finish(self.app.autosave());
        drop(self.app);
        self.terminal.close().await;
        saved.await.map_err(|error| Error::Io(format!("the last changes were not autosaved. {error}")))
    }

    /// False once the user has quit.
    fn perform_effects(&mut self) -> bool {
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Start(task) => {
                    let (id, updates) = (task.id, self.reporting.clone());
                    tokio::task::spawn_blocking(move || {
                        task.run(&|update| _ = updates.blocking_send((id, update)));
                    });
                }
                Effect::Autosave => {
                    no_later_than(&mut self.next_autosave, Instant::now() + AUTOSAVE_AFTER_EDIT)
                }
                Effect::AutosaveIn(path) => self.autosaver.move_to(path),
                Effect::Copy(text) => self.terminal.copy(&text),
                Effect::Mouse(is_on) => self.terminal.set_mouse(is_on),
                Effect::Repaint => self.terminal.repaint(),
                Effect::Suspend => self.terminal.ask_to_suspend(),
                Effect::Quit => return false,
            }
        }
        self.next_tick = self.app.is_moving().then(|| self.next_tick.unwrap_or(Instant::now() + TICK));
        true
    }

    /// Handles one event. False once the terminal is gone or the process is told to end.
    async fn await_event(&mut self) -> bool {
        let frame_due = self.next_frame.filter(|_| self.terminal.is_ready());
        let (now, paced) = (Instant::now(), self.terminal.next_animation_frame());
        let redraw_at = tokio::select! {
            biased;
            signal = self.terminal.signal() => match signal {
                Signal::End => return false,
                Signal::Written => None,
                Signal::Input(input) => {
                    self.app.input(input);
                    Some(now)
                }
                Signal::Stop(whom) => {
                    self.suspend(whom).await;
                    Some(now)
                }
                Signal::Continued => {
                    self.terminal.reopen();
                    Some(now)
                }
            },
            () = until(self.next_autosave) => {
                self.next_autosave = None;
                self.autosaver.save(self.app.autosave());
                None
            }
            saved = self.autosaver.outcome() => self.app.autosaved(saved).then_some(now),
            () = until(frame_due) => {
                self.next_frame = None;
                self.terminal.show(view::draw(&self.app));
                None
            }
            () = until(self.next_tick) => {
                self.next_tick = None;
                self.app.tick();
                Some(paced)
            }
            Some((id, update)) = self.updates.recv() => {
                if matches!(update, Update::Step(_)) {
                    no_later_than(&mut self.next_autosave, Instant::now() + AUTOSAVE_IN_SEARCH);
                }
                let is_answer = matches!(update, Update::Done(..));
                self.app.job_update(id, update).then_some(if is_answer { now } else { paced })
            }
        };
        self.app.screen = self.terminal.area();
        redraw_at.into_iter().for_each(|moment| no_later_than(&mut self.next_frame, moment));
        true
    }

    async fn suspend(&mut self, whom: Stopping) {
        self.autosaver.save(self.app.autosave());
        if !self.terminal.suspend(whom).await {
            self.app.notify("There is no shell here to suspend to.");
        }
    }
}
