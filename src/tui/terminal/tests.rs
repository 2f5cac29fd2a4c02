use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::device::Terminal;
use crate::tui::view::Frame;

const IN_TERMINAL: &str = "SPAREWISE_TEST_PANICS";

/// Runs itself again in a pseudo-terminal, where it takes the terminal and panics.
#[test]
fn a_panic_restores_the_terminal_before_it_is_reported() {
    if std::env::var_os(IN_TERMINAL).is_some() {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let mut terminal = Terminal::open(true, 1000).unwrap();
            terminal.show(Frame { cells: ratatui::buffer::Buffer::empty(terminal.area()), cursor: None });
            terminal.signal().await;
            panic!("planted");
        })
    }
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(IN_TERMINAL, "1");
    let mut child = pair.slave.spawn_command(command).unwrap();
    let mut output = Vec::new();
    drop(pair.slave);
    _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut output);
    assert!(!child.wait().unwrap().success());

    let [rows, columns] = [200, 80].map(|count: u16| count.try_into().unwrap());
    let mut emulator = vt100::Parser::new(rows, columns, 0);
    let mut was_taken = false;
    for byte in output {
        emulator.process(&[byte]);
        was_taken |= emulator.screen().alternate_screen() && emulator.screen().hide_cursor();
    }
    let screen = emulator.screen();
    assert!(was_taken && !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert!(
        screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && screen.contents().contains("planted")
    );
    assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
}
