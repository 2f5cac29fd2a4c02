//! A pseudo-terminal with an emulator on its far side. It reads only when asked, so that a test
//! can stall the link or hang up.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use crate::{BINARY, Desk};

/// Only so that a broken build fails instead of hanging.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Process(Box<dyn Child + Send + Sync>);

pub struct Link {
    master: Box<dyn MasterPty + Send>,
    reader: Box<dyn Read + Send>,
    writer: Box<dyn Write + Send>,
    emulator: vt100::Parser,
    pub received: Vec<u8>,
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn cells(count: u16) -> std::num::NonZeroU16 {
    count.try_into().unwrap()
}

/// Runs a shell script in which `$0` is the binary.
pub fn start(desk: &Desk, script: &str) -> (Link, Process) {
    let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..Default::default() }).unwrap();
    let mut command = CommandBuilder::new("bash");
    command.args(["-c", script, BINARY]);
    command.cwd(desk.path(""));
    ["NO_COLOR", "COLORTERM", "BASH_ENV"].into_iter().for_each(|name| command.env_remove(name));
    desk.environment().into_iter().for_each(|(name, value)| command.env(name, value));
    [("TERM", "xterm-256color"), ("LC_ALL", "C.UTF-8")]
        .into_iter()
        .for_each(|(name, value)| command.env(name, value));
    let process = Process(pair.slave.spawn_command(command).unwrap());
    let reader = pair.master.try_clone_reader().unwrap();
    let writer = pair.master.take_writer().unwrap();
    (
        Link {
            master: pair.master,
            reader,
            writer,
            emulator: vt100::Parser::new(cells(24), cells(80), 0),
            received: Vec::new(),
        },
        process,
    )
}

impl Process {
    pub fn id(&self) -> u32 {
        self.0.process_id().unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.id() as i32).unwrap(), signal).unwrap();
    }

    #[track_caller]
    pub fn ends(&mut self) -> u32 {
        eventually("the exit", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap().exit_code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal(Signal::KILL);
        }
    }
}

impl Link {
    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    /// Takes what has arrived, and gives its length.
    pub fn receive(&mut self) -> usize {
        let mut watched = [filedescriptor::pollfd {
            fd: self.master.as_raw_fd().unwrap(),
            events: filedescriptor::POLLIN,
            revents: 0,
        }];
        let mut bytes = [0; 1 << 16];
        let has_any = filedescriptor::poll(&mut watched, Some(Duration::ZERO)).unwrap_or(0) > 0;
        let length = if has_any { self.reader.read(&mut bytes).unwrap_or(0) } else { 0 };
        self.emulator.process(&bytes[..length]);
        self.received.extend(&bytes[..length]);
        length
    }

    pub fn receive_for(&mut self, time: Duration) -> usize {
        let start = Instant::now();
        let before = self.received.len();
        eventually("the time's end", || {
            self.receive();
            start.elapsed() >= time
        });
        self.received.len() - before
    }

    #[track_caller]
    pub fn waits_for(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let start = Instant::now();
        eventually(what, || {
            self.receive();
            assert!(start.elapsed() < PATIENCE / 2, "no {what:?} in\n{}", self.screen().contents());
            holds(self.screen())
        });
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.waits_for(text, |screen| screen.contents().contains(text))
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.emulator.screen_mut().set_size(cells(rows), cells(cols));
        self.master.resize(PtySize { rows, cols, ..Default::default() }).unwrap();
        self
    }

    #[track_caller]
    pub fn is_restored(&mut self) {
        self.waits_for("the normal screen", |screen| !screen.alternate_screen());
        let screen = self.screen();
        assert!(
            !screen.hide_cursor()
                && !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        );
        eventually("line editing", || {
            format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
        });
    }
}
