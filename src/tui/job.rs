//! Work in the background: how it is paced, steered and cancelled, and what it sends back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::search::{Monitor, Start, Steering, Step};
use crate::study::document::Setting;
use crate::study::kind::SolvedStudy;
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::study::uncertainty::FittedLife;
use crate::text::notation::Notation;
use crate::workspace::run::Interrupted;

const PROGRESS_EVERY: Duration = Duration::from_millis(50);
/// Work that ends within this many ticks replaces the old result without a sign of waiting.
const UNNOTICED_TICKS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct JobId(u64);

#[derive(Debug)]
pub enum Outcome {
    Solved(SolvedStudy),
    Analysed(Findings),
}

/// The result of a fit, sweep, tornado or verification.
#[derive(Debug, Default)]
pub struct Findings {
    pub report: Report,
    pub fits: Vec<FittedLife>,
    pub power_law: Option<FittedLife>,
    /// A sweep's rows, which are more use in a spreadsheet than its curves.
    pub csv: Option<String>,
    /// The settings that won a race.
    pub winner: Option<Vec<Setting>>,
}

impl From<Report> for Findings {
    fn from(report: Report) -> Self {
        Self { report, ..Self::default() }
    }
}

#[derive(Debug)]
pub enum Update {
    Progress(String, f64),
    Log(String),
    Step(Box<Step>),
    Preview(Box<Report>),
    /// With the computing time, less pacing and pauses.
    Done(Result<Box<Outcome>>, Duration),
}

/// What the user can change while a search runs.
#[derive(Debug, Clone, Default)]
pub struct Pace {
    /// The time that a whole search is stretched to; 0 is full speed.
    pub seconds: f64,
    pub paused: bool,
    /// Steps that may pass although paused.
    pub steps: usize,
    /// An earlier run to hurry through, steered as it was, to where it was interrupted.
    pub replay: Option<Interrupted>,
    pub start: Start,
    pub steering: Steering,
}

#[derive(Debug, Default)]
struct Control {
    cancelled: AtomicBool,
    is_dropped: AtomicBool,
    notation: Notation,
    pace: Mutex<Pace>,
    changed: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The dashboard's end of some work. Dropping it cancels the work.
#[derive(Debug)]
pub struct Job {
    pub id: JobId,
    control: Arc<Control>,
    pub progress: Option<(String, f64)>,
    pub preview: Option<Box<Report>>,
    pub has_stepped: bool,
    pub ticks: usize,
}

type Work = Box<dyn FnOnce(&dyn Observer) -> Result<Outcome> + Send>;

/// The worker's end.
pub struct Task {
    pub id: JobId,
    control: Arc<Control>,
    work: Work,
}

impl Job {
    pub fn new(
        pace: Pace,
        notation: Notation,
        work: impl FnOnce(&dyn Observer) -> Result<Outcome> + Send + 'static,
    ) -> (Self, Task) {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let id = JobId(NEXT.fetch_add(1, Ordering::Relaxed));
        let control = Arc::new(Control { pace: Mutex::new(pace), notation, ..Control::default() });
        let task = Task { id, control: control.clone(), work: Box::new(work) };
        (Self { id, control, progress: None, preview: None, has_stepped: false, ticks: 0 }, task)
    }

    pub fn steer(&self, change: impl FnOnce(&mut Pace)) {
        change(&mut lock(&self.control.pace));
        self.control.changed.notify_all();
    }

    /// Asks for whatever the work has so far.
    pub fn stop(&self) {
        self.steer(|_| self.control.cancelled.store(true, Ordering::Relaxed));
    }

    pub fn is_paused(&self) -> bool {
        self.has_stepped && lock(&self.control.pace).paused
    }

    pub fn is_noticeable(&self) -> bool {
        self.has_stepped || self.ticks >= UNNOTICED_TICKS
    }

    /// Keeps what every kind of job shows while it runs, and hands on the rest.
    pub fn take(&mut self, update: Update) -> Option<Update> {
        match update {
            Update::Progress(phase, share) => self.progress = Some((phase, share)),
            Update::Preview(report) => self.preview = Some(report),
            other => {
                self.has_stepped |= matches!(other, Update::Step(_));
                return Some(other);
            }
        }
        None
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // Work that the user has stopped is wanted by nobody.
        self.control.is_dropped.store(!self.control.cancelled.load(Ordering::Relaxed), Ordering::Relaxed);
        self.stop();
    }
}

struct Clock {
    next_progress: Instant,
    /// When the last step was due to end, so that oversleeping does not add up.
    last_step: Instant,
    waited: Duration,
}

struct Relay<'a> {
    control: &'a Control,
    send: &'a (dyn Fn(Update) + Sync),
    clock: Mutex<Clock>,
}

impl Task {
    /// A panic of the work is sent as an error, and then handed to the caller.
    pub fn run(self, send: &(dyn Fn(Update) + Sync)) -> std::thread::Result<()> {
        let start = Instant::now();
        let clock = Mutex::new(Clock { next_progress: start, last_step: start, waited: Duration::ZERO });
        let relay = Relay { control: &self.control, send, clock };
        let result = catch_unwind(AssertUnwindSafe(|| relay.check().and_then(|()| (self.work)(&relay))));
        let computing = start.elapsed().saturating_sub(lock(&relay.clock).waited);
        let done = |result: Result<Outcome>| send(Update::Done(result.map(Box::new), computing));
        let fault =
            || Error::Io("the solver broke down; `sparewise run` on this study shows where".to_owned());
        result.map(done).inspect_err(|_| done(Err(fault())))
    }
}

impl Monitor for Relay<'_> {
    fn is_cancelled(&self) -> bool {
        self.control.cancelled.load(Ordering::Relaxed)
    }

    fn is_superseded(&self) -> bool {
        self.control.is_dropped.load(Ordering::Relaxed)
    }

    fn notation(&self) -> Notation {
        self.control.notation
    }

    fn progress(&self, phase: &str, share: f64) {
        if let Some(mut clock) =
            self.clock.try_lock().ok().filter(|clock| clock.next_progress <= Instant::now())
        {
            clock.next_progress = Instant::now() + PROGRESS_EVERY;
            (self.send)(Update::Progress(phase.to_owned(), share));
        }
    }

    fn start(&self) -> Start {
        lock(&self.control.pace).start.clone()
    }

    fn log(&self, line: String) {
        (self.send)(Update::Log(line));
    }

    fn step(&self, step: Step) -> Steering {
        let arrived = Instant::now();
        let share = step.share;
        let replayed = {
            let mut pace = lock(&self.control.pace);
            pace.replay.take_if(|replay| replay.is_reached_by(&step));
            let steering_of = |replay: &Interrupted| {
                replay.steering.iter().find(|steered| steered.step == step.evaluations).copied()
            };
            pace.replay.as_ref().map(|replay| steering_of(replay).map(Steering::from).unwrap_or_default())
        };
        (self.send)(Update::Step(Box::new(step)));
        let mut clock = lock(&self.clock);
        let mut pace = lock(&self.control.pace);
        let mut released = None;
        while !self.is_cancelled() && replayed.is_none() {
            let due = clock.last_step + Duration::try_from_secs_f64(share * pace.seconds).unwrap_or_default();
            let wait = match (pace.paused, due.checked_duration_since(Instant::now())) {
                (true, _) if pace.steps > 0 => {
                    pace.steps -= 1;
                    break;
                }
                (true, _) => Duration::MAX,
                (false, Some(rest)) => rest,
                (false, None) => {
                    released = Some(due).filter(|due| due.elapsed() < PROGRESS_EVERY);
                    break;
                }
            };
            pace = self.control.changed.wait_timeout(pace, wait).unwrap_or_else(PoisonError::into_inner).0;
        }
        clock.last_step = released.unwrap_or_else(Instant::now);
        clock.waited += arrived.elapsed();
        replayed.unwrap_or_else(|| std::mem::take(&mut pace.steering))
    }
}

impl Observer for Relay<'_> {
    fn detail(&self) -> Detail {
        Detail::Live
    }

    fn preview(&self, report: Report) {
        (self.send)(Update::Preview(Box::new(report)));
    }
}
