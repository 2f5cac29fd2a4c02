//! Signals, hang-ups and job control.

use crossterm::event::Event;

#[cfg(not(unix))]
pub use elsewhere::*;
#[cfg(unix)]
pub use unix::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stopping {
    /// As Ctrl-Z does, with any script that started the dashboard.
    Group,
    Process,
}

#[derive(Debug, Clone)]
pub enum Signal {
    Input(Event),
    /// The last output has left.
    Written,
    Stop(Stopping),
    Continued,
    Resized,
    /// A hang-up, or a request to terminate.
    End,
}

#[cfg(unix)]
mod unix {
    use crossterm::event::Event;
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::io::Errno;
    use rustix::process::{self, Signal as Unix};
    use tokio::signal::unix::{SignalKind, signal};
    use tokio::sync::mpsc::Sender;

    use crate::tui::terminal::decoder::Decoder;

    use super::{Signal, Stopping};

    pub fn forward(sender: &Sender<Signal>) -> std::io::Result<()> {
        let endings = [Unix::HUP, Unix::TERM, Unix::INT, Unix::QUIT].map(|number| (number, Signal::End));
        let others = [
            (Unix::TSTP, Signal::Stop(Stopping::Process)),
            (Unix::CONT, Signal::Continued),
            (Unix::WINCH, Signal::Resized),
        ];
        for (number, meaning) in endings.into_iter().chain(others) {
            let mut arrivals = signal(SignalKind::from_raw(number.as_raw()))?;
            let sender = sender.clone();
            tokio::spawn(async move {
                while arrivals.recv().await.is_some() && sender.send(meaning.clone()).await.is_ok() {}
            });
        }
        // A file-size limit must fail the save, like a full disk, and not end the process.
        drop(signal(SignalKind::from_raw(Unix::XFSZ.as_raw()))?);
        Ok(())
    }

    /// Reads keys until the terminal is gone. That may come without a SIGHUP.
    pub fn read_input(send: impl Fn(Event) -> bool) {
        let input = std::io::stdin();
        let mut decoder = Decoder::default();
        let mut bytes = [0; 4096];
        loop {
            let mut watched = [PollFd::new(&input, PollFlags::IN)];
            let patience = decoder.patience().and_then(|patience| Timespec::try_from(patience).ok());
            let events = match poll(&mut watched, patience.as_ref()) {
                Ok(0) => decoder.silence(),
                Err(Errno::INTR) => continue,
                Ok(_) if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) => return,
                // These keys are the shell's, and reading them would stop the process.
                Ok(_) if !is_in_foreground() => {
                    std::thread::sleep(std::time::Duration::from_millis(20));
                    continue;
                }
                Ok(_) => match rustix::io::read(&input, &mut bytes) {
                    Ok(length @ 1..) => decoder.feed(&bytes[..length]),
                    Err(Errno::INTR | Errno::AGAIN) => continue,
                    _ => return,
                },
                Err(_) => return,
            };
            if !events.into_iter().all(&send) {
                return;
            }
        }
    }

    /// A process in the background that sets the terminal's modes is stopped for it.
    pub fn is_in_foreground() -> bool {
        rustix::termios::tcgetpgrp(std::io::stdin()).ok().is_none_or(|group| group == process::getpgrp())
    }

    /// Under `ssh -t host sparewise` the dashboard's group leads the session, and no shell is above it.
    pub fn has_job_control() -> bool {
        process::getsid(None).is_ok_and(|leader| leader != process::getpgrp())
    }

    pub fn stop(whom: Stopping) {
        _ = match whom {
            Stopping::Group => process::kill_current_process_group(Unix::STOP),
            Stopping::Process => process::kill_process(process::getpid(), Unix::STOP),
        };
    }
}

#[cfg(not(unix))]
mod elsewhere {
    use super::{Signal, Stopping};

    pub fn forward(_: &tokio::sync::mpsc::Sender<Signal>) -> std::io::Result<()> {
        Ok(())
    }

    pub fn read_input(send: impl Fn(crossterm::event::Event) -> bool) {
        while crossterm::event::read().is_ok_and(&send) {}
    }

    pub fn is_in_foreground() -> bool {
        true
    }

    pub fn has_job_control() -> bool {
        false
    }

    pub fn stop(_: Stopping) {}
}
