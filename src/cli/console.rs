//! Standard output for results; standard error for warnings and progress; Ctrl-C to stop.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::error::{Error, Result};
use crate::search::{Monitor, Steering, Step};
use crate::store::Store;
use crate::study::observer::{Detail, Observer};
use crate::study::report::Report;
use crate::text::notation::Notation;
use crate::text::printable_lines;

/// Work that ends sooner shows no progress.
const QUIET_START: Duration = Duration::from_millis(400);
const REFRESH: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// A reader that has gone away is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = stdout().lock();
    match out.write_all(printable_lines(text).as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Io(format!("could not write the result: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: serde_json::Value) -> Result<()> {
    let text = serde_json::to_string_pretty(&value).map_err(|cause| Error::Io(cause.to_string()))?;
    // The program is about to end, and freeing a large tree takes as long as writing it.
    std::mem::forget(value);
    print(&(text + "\n"))
}

pub fn tell(level: &str, message: &str) {
    _ = writeln!(stderr(), "{level}: {}", printable_lines(message));
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// The warnings of a report that has been printed. As text it began with its doubts already.
pub fn warn_beside(report: &Report, is_json: bool) {
    warn(&if is_json { report.all_warnings() } else { report.warnings.clone() });
}

struct Console {
    detail: Detail,
    notation: Notation,
    /// When the progress line may next be drawn, and whether it has been. None without a terminal.
    line: Option<Mutex<(Instant, bool)>>,
}

/// Runs a computation with a progress line. The first Ctrl-C asks it for what it has, and the
/// second ends the program.
pub fn watched<T>(detail: Detail, work: impl FnOnce(&dyn Observer) -> Result<T>) -> Result<T> {
    _ = flag::register_conditional_default(SIGINT, INTERRUPTED.clone())
        .and_then(|_| flag::register(SIGINT, INTERRUPTED.clone()));
    let console = Console {
        detail,
        notation: usual_notation(),
        line: stderr().is_terminal().then(|| Mutex::new((Instant::now() + QUIET_START, false))),
    };
    let result = work(&console);
    if console.line.and_then(|line| line.into_inner().ok()).is_some_and(|(_, was_drawn)| was_drawn) {
        _ = write!(stderr(), "{CLEAR_LINE}");
    }
    result
}

/// The settings' units, for a study that names none.
pub fn usual_notation() -> Notation {
    let settings = Store::of_user()
        .ok()
        .map(|store| store.settings().inspect_err(|fault| tell("warning", &fault.to_string())));
    settings.and_then(Result::ok).map_or(Notation::default(), |settings| settings.notation())
}

/// Once what there was has been printed, a Ctrl-C ends the program by its signal. Only then does a
/// shell leave the loop that it is in.
pub fn end_if_interrupted() {
    if INTERRUPTED.load(Ordering::Relaxed) {
        _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

impl Monitor for Console {
    fn notation(&self) -> Notation {
        self.notation
    }
    fn is_cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    fn progress(&self, phase: &str, share: f64) {
        if let Some(mut line) =
            self.line.as_ref().and_then(|line| line.try_lock().ok()).filter(|line| line.0 <= Instant::now())
        {
            *line = (Instant::now() + REFRESH, true);
            _ = write!(stderr(), "{CLEAR_LINE}{phase} {:.0}% (Ctrl-C stops)", 100.0 * share);
        }
    }

    fn step(&self, step: Step) -> Steering {
        self.progress("searching", step.progress);
        Steering::default()
    }
}

impl Observer for Console {
    fn detail(&self) -> Detail {
        self.detail
    }
}
