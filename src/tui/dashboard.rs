//! The loop that joins the state to the terminal, the solvers, the disk and the clock.

use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};

use super::appearance::{Appearance, Environment, Overrides};
use super::autosaver::Autosaver;
use super::disk_queue::DiskQueue;
use super::job::{JobId, Update};
use super::state::columns::{Columns, Destination};
use super::state::dialog::Dialog;
use super::state::{App, Effect};
use super::terminal::{Signal, Stopping, Terminal};
use super::view;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::autosave::{self, Resumed, Slot};
use crate::store::source::Source;
use crate::store::tables::TableSource;
use crate::study::report::picture::FRAMES_PER_SECOND;
use crate::text::decode::source_name;

const TICK: Duration = Duration::from_millis(1000 / FRAMES_PER_SECOND as u64);
const AUTOSAVE_AFTER_EDIT: Duration = Duration::from_millis(400);
const AUTOSAVE_IN_SEARCH: Duration = Duration::from_secs(2);
/// How long the last saves may take, and the autosave after them: a hung-up dashboard must be gone
/// within two seconds.
const PATIENCE: [Duration; 2] = [Duration::from_millis(1200), Duration::from_millis(1700)];
/// Updates that may wait; a solver that is further ahead blocks.
const QUEUE: usize = 64;

pub fn run(
    store: Store,
    sources: Vec<Source>,
    tables: Vec<TableSource>,
    overrides: &Overrides,
) -> Result<()> {
    let (settings, fault) = match store.settings() {
        Ok(settings) => (settings, None),
        Err(fault) => (Default::default(), Some(fault)),
    };
    let (appearance, faults) = Appearance::new(&store, &settings, overrides, &Environment::of_process())?;
    let mut app = App::new(".".into(), appearance, settings.pace_seconds)?;
    app.notation = settings.notation();
    let destination = if sources.is_empty() { Destination::OnlyTab } else { Destination::NewTab };
    let slot = if sources.is_empty() && tables.is_empty() {
        let Resumed { slot, source, news } = autosave::resume(&store);
        app.notice = news.map(|news| (news, crate::store::theme::Role::Warning));
        app.resume(source.map(|source| store.open(source?)));
        slot
    } else {
        app.begin_with(sources.into_iter().map(|source| store.open(source)).collect::<Result<_>>()?)?;
        Slot::free(&store)
    };
    app.dialogs.extend(
        tables
            .into_iter()
            .rev()
            .map(|table| Dialog::Columns(Box::new(Columns::of(table, destination, None)))),
    );
    fault.iter().chain(&faults).for_each(|fault| app.add_complaint(fault));

    let failed = |cause: std::io::Error| Error::Io(format!("the terminal could not be set up: {cause}"));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
    let ended = runtime.block_on(async {
        let terminal = Terminal::open(app.appearance.mouse, settings.bytes_per_second).map_err(failed)?;
        Dashboard::new(app, terminal, DiskQueue::new(store.clone()), Autosaver::new(store, slot)).run().await
    });
    // A cancelled solver may need a moment more, and nothing waits for its result.
    runtime.shutdown_background();
    ended
}

struct Dashboard {
    app: App,
    terminal: Terminal,
    disk: DiskQueue,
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
    fn new(mut app: App, terminal: Terminal, disk: DiskQueue, autosaver: Autosaver) -> Self {
        app.screen = terminal.area();
        app.solve_if_new();
        let now = Some(Instant::now());
        let (reporting, updates) = mpsc::channel(QUEUE);
        Self {
            app,
            terminal,
            disk,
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
        let [for_saves, for_autosave] = PATIENCE.map(|patience| Instant::now() + patience);
        let written = tokio::time::timeout_at(for_saves, self.finish_disk_work()).await;
        let session = self.app.autosave();
        let saved = self.autosaver.finish(session.clone(), for_autosave);
        drop(self.app);
        self.terminal.close().await;
        saved.await.map_err(|error| {
            let copy = autosave::rescue(&session).map_or(String::new(), |path| {
                format!(" They are kept in a copy: sparewise open {}", source_name(&path))
            });
            Error::Io(format!("the last changes were not autosaved. {error}{copy}"))
        })?;
        written
            .map_err(|_| Error::Io("the disk did not answer in time; the next start resumes here".to_owned()))
    }

    async fn finish_disk_work(&mut self) {
        self.app.disk.held.clear();
        loop {
            for effect in std::mem::take(&mut self.app.effects) {
                if let Effect::Disk(work) = effect {
                    self.disk.ask(work);
                }
            }
            if !self.app.has_disk_work() {
                return;
            }
            let Some(reply) = self.disk.reply().await else { return };
            reply(&mut self.app);
        }
    }

    /// False once the user has quit.
    fn perform_effects(&mut self) -> bool {
        let mut goes_on = true;
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Start(task) => {
                    let id = task.id;
                    let updates = self.reporting.clone();
                    tokio::task::spawn_blocking(move || {
                        _ = task.run(&|update| _ = updates.blocking_send((id, update)));
                    });
                }
                Effect::Disk(work) => self.disk.ask(work),
                Effect::Autosave => {
                    no_later_than(&mut self.next_autosave, Instant::now() + AUTOSAVE_AFTER_EDIT)
                }
                Effect::AutosaveNow => self.autosaver.save(self.app.autosave()),
                Effect::AutosaveIn(path) => self.autosaver.move_to(path),
                Effect::Copy(text) => self.terminal.copy(&text, self.app.appearance.is_in_screen),
                Effect::Mouse(is_on) => self.terminal.set_mouse(is_on),
                Effect::Repaint => self.terminal.repaint(),
                Effect::Suspend => self.terminal.ask_to_suspend(),
                Effect::Quit => goes_on = false,
            }
        }
        self.next_tick = self.app.is_moving().then(|| self.next_tick.unwrap_or(Instant::now() + TICK));
        goes_on
    }

    /// Handles one event. False once the terminal is gone or the process is told to end.
    async fn await_event(&mut self) -> bool {
        let frame_due = self.next_frame.filter(|_| self.terminal.is_ready());
        let now = Instant::now();
        let paced = self.terminal.next_animation_frame();
        let redraw_at = tokio::select! {
            biased;
            Some(reply) = self.disk.reply() => {
                reply(&mut self.app);
                Some(now)
            }
            signal = self.terminal.signal() => match signal {
                Signal::End => return false,
                Signal::Written => None,
                Signal::Resized => Some(now),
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
