//! The built binary, as a user meets it.
#![allow(clippy::unwrap_used, reason = "a test that cannot go on has failed")]

mod commands;
#[cfg(unix)]
mod docs;
mod headings;
mod histories;
mod misreads;
mod own_problem;
mod planning;
mod plants;
mod readers;
mod records;
mod safety;
mod systems;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod tuning;
mod users;

use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_sparewise");

/// A working folder and a config folder of its own.
struct Desk(TempDir);

struct Printed {
    status: i32,
    out: String,
    err: String,
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64, tolerance: f64) {
    let found = found.as_f64().unwrap();
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn environment(&self) -> [(&str, PathBuf); 2] {
        [("HOME", self.path("home")), ("XDG_CONFIG_HOME", self.path("home/.config"))]
    }

    fn config(&self, name: &str) -> PathBuf {
        let folder =
            if cfg!(target_os = "macos") { "home/Library/Application Support" } else { "home/.config" };
        self.path(folder).join("sparewise").join(name)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).envs(self.environment());
        command
    }

    fn run(&self, arguments: &[&str]) -> Printed {
        let output = self.command(BINARY).args(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Printed { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn output(&self, arguments: &[&str]) -> String {
        let printed = self.run(arguments);
        assert_eq!(printed.status, 0, "{arguments:?}: {}", printed.err);
        printed.out
    }

    #[track_caller]
    fn json(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.output(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The message of a command that must refuse its input.
    #[track_caller]
    fn refusal(&self, arguments: &[&str]) -> String {
        let printed = self.run(arguments);
        assert_eq!(printed.status, 2, "{arguments:?}: {}", printed.out);
        printed.err
    }

    /// Every kind of study, as the examples show them.
    fn kinds(&self) -> std::collections::BTreeSet<String> {
        let listed = self.output(&["examples"]);
        let kinds = listed.lines().skip(1).filter_map(|line| line.split_whitespace().nth(1));
        kinds.filter(|kind| *kind != "records").map(str::to_owned).collect()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}
