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
    /// A hang-up, or a request to terminate.
    End,
}

#[cfg(unix)]
mod unix {
    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::io::Errno;
    use rustix::process::{self, Signal as Unix};
    use tokio::signal::unix::{SignalKind, signal};
    use tokio::sync::mpsc::Sender;

    use super::{Signal, Stopping};

    pub fn forward(sender: &Sender<Signal>) -> std::io::Result<()> {
        let endings = [Unix::HUP, Unix::TERM, Unix::INT, Unix::QUIT].map(|number| (number, Signal::End));
        let pauses = [(Unix::TSTP, Signal::Stop(Stopping::Process)), (Unix::CONT, Signal::Continued)];
        for (number, meaning) in endings.into_iter().chain(pauses) {
            let (mut arrivals, sender) = (signal(SignalKind::from_raw(number.as_raw()))?, sender.clone());
            tokio::spawn(async move {
                while arrivals.recv().await.is_some() && sender.send(meaning.clone()).await.is_ok() {}
            });
        }
        // A file-size limit must fail the save, like a full disk, and not end the process.
        drop(signal(SignalKind::from_raw(Unix::XFSZ.as_raw()))?);
        // SIGHUP may never come, and crossterm's reader spins on a closed terminal instead of failing.
        let sender = sender.clone();
        std::thread::spawn(move || {
            let input = std::io::stdin();
            let mut watched = [PollFd::new(&input, PollFlags::empty())];
            while poll(&mut watched, None) == Err(Errno::INTR) {}
            if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
                _ = sender.blocking_send(Signal::End);
            }
        });
        Ok(())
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

    pub fn has_job_control() -> bool {
        false
    }

    pub fn stop(_: Stopping) {}
}
