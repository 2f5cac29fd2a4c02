//! Modes, frames and input of the terminal.

use std::io::{self, Write, stdout};
use std::time::Duration;

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste, Event};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, style};
use ratatui::layout::Rect;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout};

use super::clipboard::copying;
use super::encode::{self, ansi};
use super::signals::{self, Signal, Stopping};
use crate::tui::view::Frame;

/// Clicks and the wheel only: crossterm's own request would send every movement over the link.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";
const SHORTEST_FRAME: Duration = Duration::from_millis(66);
/// How long a stalled terminal is given to take its restoring.
const PATIENCE: Duration = Duration::from_millis(700);
/// A shell that kills a stopped job wakes it to take the signal. Woken in the background without
/// one, the dashboard stops again after this long.
const GRACE: Duration = Duration::from_millis(300);
/// Larger terminals get this much of a picture.
const LARGEST: (u16, u16) = (1000, 500);

pub struct Terminal {
    signals: mpsc::Receiver<Signal>,
    output: mpsc::Sender<String>,
    written: mpsc::Receiver<()>,
    is_writing: bool,
    /// Mode changes and the clipboard, which go out with the next frame.
    modes: String,
    clipboard: String,
    shown: Option<Frame>,
    area: Rect,
    mouse: bool,
    wants_to_suspend: bool,
    /// Since when it has run in the background, where it must leave the terminal alone.
    behind_since: Option<Instant>,
    bytes_per_second: usize,
    next_animation_frame: Instant,
}

fn restoring() -> String {
    [
        MOUSE_OFF.to_owned(),
        ansi(DisableBracketedPaste),
        ansi(EnableLineWrap),
        ansi(style::ResetColor),
        ansi(cursor::Show),
        ansi(LeaveAlternateScreen),
    ]
    .concat()
}

fn write(text: &str) -> io::Result<()> {
    let mut out = stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// A panic of the dashboard restores the terminal first. One of a solver shows in its pane.
fn restore_on_panic() {
    let report = std::panic::take_hook();
    let dashboard = std::thread::current().id();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == dashboard {
            _ = (terminal::disable_raw_mode(), write(&restoring()));
            report(panic);
        }
    }));
}

fn area_of((width, height): (u16, u16)) -> Rect {
    // A serial line or a bare pseudo-terminal has no size.
    if width == 0 || height == 0 {
        Rect::new(0, 0, 80, 24)
    } else {
        Rect::new(0, 0, width.min(LARGEST.0), height.min(LARGEST.1))
    }
}

impl Terminal {
    pub fn open(mouse: bool, bytes_per_second: usize) -> io::Result<Self> {
        let (sender, signals) = mpsc::channel(64);
        signals::forward(&sender)?;
        terminal::enable_raw_mode()?;
        restore_on_panic();
        let (output, mut queue) = mpsc::channel::<String>(1);
        let (done, written) = mpsc::channel(1);
        std::thread::spawn(move || {
            while queue
                .blocking_recv()
                .is_some_and(|text| write(&text).is_ok() && done.blocking_send(()).is_ok())
            {}
        });
        std::thread::spawn(move || {
            signals::read_input(|input| sender.blocking_send(Signal::Input(input)).is_ok());
            _ = sender.blocking_send(Signal::End);
        });
        let mut terminal = Self {
            signals,
            output,
            written,
            is_writing: false,
            modes: String::new(),
            clipboard: String::new(),
            shown: None,
            area: Rect::ZERO,
            mouse,
            wants_to_suspend: false,
            behind_since: None,
            bytes_per_second,
            next_animation_frame: Instant::now(),
        };
        terminal.reopen();
        Ok(terminal)
    }

    /// Sets every mode again, as a shell may have had the terminal meanwhile.
    pub fn reopen(&mut self) {
        self.behind_since = (!signals::is_in_foreground()).then(Instant::now);
        if self.behind_since.is_some() {
            return;
        }
        _ = terminal::disable_raw_mode().and_then(|()| terminal::enable_raw_mode());
        self.modes = [ansi(EnterAlternateScreen), ansi(DisableLineWrap), ansi(EnableBracketedPaste)].concat();
        self.set_mouse(self.mouse);
        self.measure();
    }

    fn measure(&mut self) {
        self.area = area_of(terminal::window_size().map_or((0, 0), |size| (size.columns, size.rows)));
        self.repaint();
    }

    pub async fn signal(&mut self) -> Signal {
        if std::mem::take(&mut self.wants_to_suspend) {
            return Signal::Stop(Stopping::Group);
        }
        let stop_at = self.behind_since.map(|since| since + GRACE);
        tokio::select! {
            () = tokio::time::sleep_until(stop_at.unwrap_or_else(Instant::now)), if stop_at.is_some() => {
                if !signals::is_in_foreground() {
                    signals::stop(Stopping::Process);
                }
                Signal::Continued
            }
            written = self.written.recv() => {
                self.is_writing = false;
                written.map_or(Signal::End, |()| Signal::Written)
            }
            signal = self.signals.recv() => {
                if matches!(signal, Some(Signal::Resized | Signal::Input(Event::Resize(..)))) {
                    self.measure();
                }
                signal.unwrap_or(Signal::End)
            }
        }
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// One frame is on its way at a time, so a stalled link skips frames and queues none.
    pub fn is_ready(&self) -> bool {
        !self.is_writing && self.behind_since.is_none()
    }

    /// When the link has had the time to carry the last frame.
    pub fn next_animation_frame(&self) -> Instant {
        self.next_animation_frame
    }

    fn send(&mut self, text: String) {
        self.is_writing |= !text.is_empty() && self.output.try_send(text).is_ok();
    }

    pub fn show(&mut self, frame: Frame) {
        let text = std::mem::take(&mut self.modes)
            + &std::mem::take(&mut self.clipboard)
            + &encode::changes(self.shown.as_ref(), &frame);
        let carrying = Duration::from_secs_f64(text.len() as f64 / self.bytes_per_second as f64);
        self.next_animation_frame = Instant::now() + carrying.max(SHORTEST_FRAME);
        self.shown = Some(frame);
        self.send(text);
    }

    pub fn repaint(&mut self) {
        self.shown = None;
    }

    pub fn copy(&mut self, text: &str, is_in_screen: bool) {
        self.clipboard = copying(text, is_in_screen);
    }

    pub fn set_mouse(&mut self, is_on: bool) {
        self.mouse = is_on;
        self.modes = self.modes.replace(MOUSE_ON, "").replace(MOUSE_OFF, "")
            + if is_on { MOUSE_ON } else { MOUSE_OFF };
    }

    pub fn ask_to_suspend(&mut self) {
        self.wants_to_suspend = true;
    }

    /// Returns when the process goes on again; false at once where no shell could make it.
    pub async fn suspend(&mut self, whom: Stopping) -> bool {
        let can_return = signals::has_job_control();
        if can_return {
            self.close().await;
            signals::stop(whom);
            self.reopen();
        }
        can_return
    }

    async fn drain(&mut self) {
        if self.is_writing {
            self.written.recv().await;
            self.is_writing = false;
        }
    }

    pub async fn close(&mut self) {
        if !signals::is_in_foreground() {
            return;
        }
        let restored = async {
            self.drain().await;
            let last = std::mem::take(&mut self.clipboard) + &restoring();
            self.send(last);
            self.drain().await;
        };
        _ = (timeout(PATIENCE, restored).await, terminal::disable_raw_mode());
    }
}
