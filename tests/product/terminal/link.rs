//! Keys as a real link delivers them, and the terminals that people have.

use std::thread::sleep;

use super::*;

#[test]
fn escape_that_arrives_with_the_next_key_still_cancels() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "open failure-rates-paper load-sharing-paper");
    link.send("\r77").sees("77").send("\x1b\r").send("\x1b").send("2").sees("Use 3 units");
    link.send("1\r88").sees("88").send("\x1b\x03").is_restored();
    assert!(
        process.ends() == 0
            && !["units = 77", "units = 88"].iter().any(|edit| autosave(&desk).contains(edit))
    );
}

#[test]
fn a_sequence_that_is_split_across_packets_is_one_key() {
    let desk = Desk::new();
    let (mut link, _process) = dashboard(&desk, "");
    for ((first, rest), (pause, size)) in [("\x1b", "[C"), ("\x1b[", "C"), ("\x1b", "[C"), ("\x1b[", "C")]
        .into_iter()
        .zip([(30, 6), (30, 7), (400, 8), (400, 9)])
    {
        link.send(first);
        sleep(Duration::from_millis(pause));
        link.send(rest).sees(&format!("{size} × {size}"));
    }
}

#[test]
fn a_long_queue_of_keys_is_worked_off() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    link.send(&("\x1b[A".repeat(1200) + "q")).is_restored();
    assert_eq!(process.ends(), 0);
}

#[test]
fn ctrl_c_ends_a_paste_that_never_does() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "");
    link.send("\x1b[200~and then the link dropped").send("\x03").is_restored();
    assert_eq!(process.ends(), 0);
}

#[test]
fn a_suspended_dashboard_is_ended_by_kill_and_survives_bg() {
    let desk = Desk::new();
    let gone = "while kill -0 $job 2>/dev/null; do sleep 0.05; done; echo it is gone";
    let (mut link, mut shell) =
        start(&desk, &format!("set -m; \"$0\"; job=$(jobs -p); echo stopped; read; kill %1; {gone}"));
    link.sees("Parameters")
        .send(RIGHT)
        .sees("6 × 6")
        .send("\x1a")
        .sees("stopped")
        .send("\rtyped ahead\r")
        .sees("it is gone")
        .is_restored();
    assert!(shell.ends() == 0 && autosave(&desk).contains("[6, 6]"));

    let (mut link, mut shell) = start(&desk, "set -m; \"$0\"; bg; sleep 1; echo in the shell; read; fg");
    link.sees("Parameters").send("\x1a").sees("in the shell").is_restored();
    link.send("\r").sees("Parameters").send("q").is_restored();
    assert_eq!(shell.ends(), 0);
}

#[test]
fn ctrl_c_ends_a_command_by_its_signal_and_so_the_loop_around_it() {
    let desk = Desk::new();
    let run = "\"$0\" run lattice-paper --set size=20x20 --set evaluator=exact";
    let (mut link, mut shell) =
        start(&desk, &format!("for round in 1 2; do {run}; echo went on > log; done"));
    link.sees("Ctrl-C stops").send("\x03");
    assert!(shell.ends() != 0 && !desk.path("log").exists());
}

#[test]
fn under_gnu_screen_a_copy_goes_in_pieces_that_it_hands_on() {
    let desk = Desk::new();
    let (mut link, _process) = start(&desk, "unset TMUX; TERM=screen exec \"$0\" open standby-paper");
    link.sees("proved that no design is better").send("y").sees("clipboard");
    let received = String::from_utf8_lossy(&link.received).into_owned();
    let pieces: Vec<&str> =
        received.split("\x1bP").skip(1).filter_map(|rest| Some(rest.split_once("\x1b\\")?.0)).collect();
    assert!(pieces.len() > 5 && pieces.iter().all(|piece| piece.len() < 256));
    assert!(pieces.concat().starts_with("\x1b]52;c;VXNlIDMgKyA0") && pieces.concat().ends_with('\x07'));
}

#[test]
fn other_layouts_and_ctrl_h_work() {
    let desk = Desk::new();
    let (mut link, mut process) = dashboard(&desk, "open failure-rates-paper");
    link.send("\r345\x08\r").sees("1 of 34 ").send("й").is_restored();
    assert_eq!(process.ends(), 0);
}

#[test]
fn the_linux_console_gets_no_braille_and_vte_gets_colour() {
    let desk = Desk::new();
    let (mut link, _process) = start(&desk, "TERM=linux exec \"$0\" open cooling-pumps");
    link.sees("(exact)").send("y").sees("no clipboard").send("\x1b[[A").sees("Keys;");
    assert!(!String::from_utf8_lossy(&link.received).contains(|c| ('\u{2800}'..='\u{28ff}').contains(&c)));
    let (mut link, _process) = start(&desk, "TERM=vte-256color exec \"$0\" --theme dark");
    assert!(matches!(link.sees("Parameters").screen().cell(2, 3).unwrap().bgcolor(), vt100::Color::Idx(_)));
    let (mut link, _process) = start(&desk, "TERM=vte exec \"$0\" --theme dark");
    assert!(matches!(link.sees("Parameters").screen().cell(2, 3).unwrap().bgcolor(), vt100::Color::Idx(_)));
}

#[test]
fn half_width_katakana_take_one_column_each() {
    let desk = Desk::new();
    let (mut link, _process) = dashboard(&desk, "open standby-paper --set=subsystem.1.name=ﾊﾞﾙﾌﾞAB");
    link.sees("ﾊﾞﾙﾌﾞAB ├").send("\r").sees("ﾊﾞﾙﾌﾞAB  ");
}
