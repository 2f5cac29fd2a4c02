//! The binary as another user, which only root can arrange. For anyone else these tests have nothing to try.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;

use super::*;

/// Neither has an account, and so no home folder.
const USER: u32 = 54_321;
const COLLEAGUE: u32 = 54_322;

/// A folder that everyone may write in, with a copy of the binary that everyone may run.
fn shared_desk() -> Option<Desk> {
    let desk = rustix::process::geteuid().is_root().then(Desk::new)?;
    std::fs::set_permissions(desk.path(""), PermissionsExt::from_mode(0o777)).unwrap();
    desk.command("cp").args([BINARY, "sparewise"]).assert().success();
    Some(desk)
}

fn as_user(desk: &Desk, arguments: &[&str]) -> std::process::Output {
    let mut command = std::process::Command::new(desk.path("sparewise"));
    command
        .args(arguments)
        .current_dir(desk.path(""))
        .env_clear()
        .env("XDG_CONFIG_HOME", desk.path("config"));
    command.uid(USER).gid(USER).output().unwrap()
}

#[test]
fn a_colleagues_file_keeps_its_owner_and_is_written_only_with_leave() {
    let Some(desk) = shared_desk() else { return };
    for (mode, may_write) in [(0o664, true), (0o644, false)] {
        desk.write("report.md", "theirs");
        chown(desk.path("report.md"), Some(COLLEAGUE), Some(USER)).unwrap();
        std::fs::set_permissions(desk.path("report.md"), PermissionsExt::from_mode(mode)).unwrap();
        assert_eq!(
            as_user(&desk, &["report", "failure-rates-paper", "-o", "report.md"]).status.success(),
            may_write
        );
        let file = desk.path("report.md").metadata().unwrap();
        assert_eq!(
            (file.uid(), file.gid(), file.mode() & 0o777, desk.read("report.md") != "theirs"),
            (COLLEAGUE, USER, mode, may_write)
        );
    }
}

#[test]
fn the_config_folder_needs_no_home() {
    let Some(desk) = shared_desk() else { return };
    let output = as_user(&desk, &["sessions"]);
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("config/sparewise/sessions")
    );
}
