//! The dashboard in a pseudo-terminal.

mod link;
mod pty;

use std::time::{Duration, Instant};

use rustix::process::Signal;

use self::pty::{Link, Process, eventually, start};
use super::*;

const DOWN: &str = "\x1b[B";
const RIGHT: &str = "\x1b[C";
const SAVE: &str = "\x13";

fn dashboard(desk: &Desk, arguments: &str) -> (Link, Process) {
    let (mut link, process) = start(desk, &format!("exec \"$0\" {arguments}"));
    link.sees("Parameters");
    (link, process)
}

fn with_settings(settings: &str) -> Desk {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.config("")).unwrap();
    std::fs::write(desk.config("settings.toml"), settings).unwrap();
    desk
}

fn autosave(desk: &Desk) -> String {
    std::fs::read_to_string(desk.config("autosave/1.toml")).unwrap_or_default()
}

#[test]
fn the_first_run_anneals_follows_an_edit_and_quits_cleanly() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    link.sees("accepted").sees("Maintain every 29.8 h").sees("costs 3,500 a year");
    link.send(&DOWN.repeat(4)).send("\r1000\r").sees("Searching").send("F").sees("Maintain every 18.6 h");
    link.send("y").sees("clipboard").resize(30, 8).sees("Needs 60x18").resize(200, 50).sees("Figures");
    assert!(String::from_utf8_lossy(&link.received).contains("\x1b]52;c;TWFpbnRhaW4gZXZlcnkgMTguNiBo"));
    link.send("q").is_restored();
    assert_eq!(process.ends(), 0);
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal_and_save() {
    for signal in [None, Some(Signal::TERM), Some(Signal::INT), Some(Signal::HUP)] {
        let desk = Desk::new();
        let (mut link, mut process) = dashboard(&desk, "");
        link.send(RIGHT).sees("6 × 6");
        match signal {
            Some(signal) => process.signal(signal),
            None => _ = link.send("\x03"),
        }
        link.is_restored();
        assert!(process.ends() == 0 && autosave(&desk).contains("size = [6, 6]"), "{signal:?}");
    }
}

#[test]
fn a_hang_up_in_mid_search_is_resumed() {
    let desk = with_settings("pace_seconds = 600");
    let (mut link, mut process) = start(&desk, "trap '' HUP; exec \"$0\"");
    link.sees("Parameters").send(":search.seed=7\r").sees("untitled *").sees("Best so far");
    drop(link);
    process.ends();
    let (mut link, _process) = dashboard(&desk, "");
    link.sees("Resumed")
        .sees("interrupted")
        .sees("Best so far: every")
        .sees("seed 7")
        .send("F")
        .sees("Maintain every 29.8 h");
}

#[test]
fn a_hang_up_that_sends_no_signal_ends_even_a_long_computation() {
    let desk = Desk::new();
    // The shell leads the session and ignores the hang-up, so the dashboard hears nothing of it.
    let (mut link, mut shell) =
        start(&desk, "trap '' HUP; \"$0\" open lattice-paper --set size=20x20 --set evaluator=exact; exit 7");
    link.sees("Working")
        .sees("compiling the transfer matrix")
        .send(":cost.unit=3\r")
        .sees("Unit cost             3");
    drop(link);
    assert!(shell.ends() == 7 && autosave(&desk).contains("unit = 3"));
}

#[test]
fn ctrl_z_and_fg_work() {
    let desk = Desk::new();
    let (mut link, mut shell) = start(&desk, "set -m; \"$0\"; echo in the shell; read; fg");
    link.sees("Parameters").send("\x1a").sees("in the shell").is_restored();
    link.send("\r").sees("Parameters").send("2").sees("Use 3 units").send("q").is_restored();
    assert_eq!(shell.ends(), 0);
    let (mut alone, _process) = dashboard(&desk, "");
    alone.send("\x1a").sees("no shell");
}

#[test]
#[cfg(target_os = "linux")]
fn at_rest_it_writes_nothing_and_never_wakes() {
    let desk = Desk::new();
    let (mut link, process) = dashboard(&desk, "open standby-paper");
    link.sees("proved that no design is better");
    eventually("the autosave", || autosave(&desk).contains("proven optimal"));
    let switches = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", process.id())).unwrap().flatten();
        let status: String =
            threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("status")).ok()).collect();
        let counts: String = status.lines().filter(|line| line.contains("ctxt_switches")).collect();
        assert!(!counts.is_empty());
        counts
    };
    eventually("a quiet second", || {
        let before = switches();
        link.receive_for(Duration::from_secs(1)) == 0 && switches() == before
    });
}

#[test]
fn annealing_keeps_to_the_byte_rate() {
    for (settings, most) in
        [("theme = \"dark\"\ncolours = \"true\"", 30_000.0), ("bytes_per_second = 1000", 1000.0)]
    {
        let desk = with_settings(settings);
        let (mut link, _process) = dashboard(&desk, "");
        link.sees("accepted");
        let start = Instant::now();
        let bytes = link.receive_for(Duration::from_secs(3)) as f64;
        // One frame may have been paid for before the start.
        assert!(bytes > 0.0 && bytes <= most * start.elapsed().as_secs_f64() + 2000.0, "{bytes}");
    }
}

#[test]
fn a_stalled_link_blocks_neither_saving_nor_the_exit() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    // Whole screens, which nobody reads, until the terminal's buffer is full.
    for _ in 0..60 {
        link.send("\x0c");
        std::thread::sleep(Duration::from_millis(10));
    }
    link.send(RIGHT).send(SAVE).send("stalled\r");
    eventually("both saves", || {
        autosave(&desk).contains("[6, 6]") && desk.config("sessions/stalled.toml").exists()
    });
    process.signal(Signal::TERM);
    assert_eq!(process.ends(), 0);
}

#[test]
fn a_kill_during_saves_loses_nothing() {
    let desk = with_settings("pace_seconds = 0");
    let (mut link, mut process) = dashboard(&desk, "open failure-rates-paper");
    link.send(SAVE).send("pumps\r").sees("Saved the session").send("q");
    process.ends();

    let units = |name: &str| {
        let session: toml::Table = std::fs::read_to_string(desk.config(name)).unwrap().parse().unwrap();

        session["study"][0]["text"].as_str().unwrap().parse::<toml::Table>().unwrap()["units"]
            .as_integer()
            .unwrap()
    };
    for round in 0..20 {
        let before = units("sessions/pumps.toml");
        let (mut link, mut process) = dashboard(&desk, "open pumps");
        link.send(&[RIGHT, SAVE].concat().repeat(200));
        // Every read between the saves must find a whole file, too.
        eventually("a save", || units("sessions/pumps.toml") > before);
        let seen = units("sessions/pumps.toml");
        std::thread::sleep(Duration::from_micros(370 * round));
        process.signal(Signal::KILL);
        process.ends();
        assert!(units("sessions/pumps.toml") >= seen && units("autosave/1.toml") >= 2);
    }
    assert!(desk.output(&["run", "pumps"]).starts_with("Use a failure rate"));
}

#[test]
fn a_full_disk_is_shown_and_damages_nothing() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    link.send(SAVE).send("wall\r").sees("Saved the session").send("q");
    process.ends();
    let saved = || (autosave(&desk), std::fs::read(desk.config("sessions/wall.toml")).unwrap());
    let before = saved();
    let (mut link, mut process) = start(&desk, "ulimit -f 1; exec \"$0\"");
    link.sees("autosave failed")
        .send(RIGHT)
        .send(SAVE)
        .sees("Not saved")
        .send("q")
        .sees("Quit all the same?")
        .send("y")
        .sees("were not autosaved");
    assert_eq!((process.ends(), saved()), (1, before));
}

#[test]
fn a_paste_never_acts_as_keys() {
    let desk = Desk::new();
    let (mut link, _process) = dashboard(&desk, "");
    link.send("\x1b[200~q\r2\x1b[201~").sees("Size q 2").send("\r").sees("is not valid");
    link.send("\x1b4").sees("proved that no design is better");
}

#[test]
fn colours_and_characters_follow_the_terminal() {
    let desk = with_settings("theme = \"dark\"");
    let output = |variables: &str| {
        let (mut link, _process) = start(&desk, &format!("{variables} exec \"$0\" open standby-paper"));
        link.sees("proved that no design is better");
        (String::from_utf8_lossy(&link.received).into_owned(), link.screen().cell(3, 3).unwrap().clone())
    };
    assert!(output("COLORTERM=truecolor").0.contains(";38;2;"));
    assert!(matches!(output("").1.bgcolor(), vt100::Color::Idx(16..)));
    assert!(!output("TERM=xterm").0.contains(";38;"));
    let selected = output("NO_COLOR=1").1;
    assert!(selected.inverse() && [selected.fgcolor(), selected.bgcolor()] == [vt100::Color::Default; 2]);
    assert!(output("LC_ALL=C").0.is_ascii());
}

#[test]
fn keys_are_answered_while_a_save_waits_for_its_lock() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    link.send(SAVE).send("wall\r").sees("Saved the session");
    let lock = std::fs::File::open(desk.config(".lock")).unwrap();
    lock.lock().unwrap();
    // A loop that waited would give up on the lock before it drew the next edit.
    link.send(RIGHT).send(SAVE).send(RIGHT).sees("7 × 7");
    drop(lock);
    link.send("q").is_restored();
    process.ends();
    assert!(std::fs::read_to_string(desk.config("sessions/wall.toml")).unwrap().contains("[6, 6]"));
}
