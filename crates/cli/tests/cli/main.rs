//! The binary, used as people and scripts use it.

#![cfg(unix)]

mod batches;
mod certificates;
mod commands;
mod defaults;
mod earlier_runs;
mod groups;
mod lists;
mod logs;
mod long_runs;
#[cfg(feature = "mpi")]
mod mpi;
mod odd_input;
mod public_graphs;
mod reports;
mod studies;
mod watching;
mod weights;

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_hypercover");

/// A scratch folder that holds `hard.clq`, a graph that no short run proves optimal.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.succeeds("generate gnm 600 3000 --output hard.clq");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A shell line in which `hypercover` is the binary under test.
    fn shell(&self, line: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .env("PATH", path)
            .env("TMPDIR", self.0.path())
            .env_remove("RUST_LOG")
            .current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.shell(&format!("hypercover {arguments}")).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    fn succeeds(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{arguments}: {}", text(&output.stderr));
        text(&output.stdout)
    }

    /// Asserts the exit status, and a part of the message.
    fn fails(&self, arguments: &str, status: i32, message: &str) -> Output {
        let output = self.run(arguments);
        assert!(
            output.status.code() == Some(status) && text(&output.stderr).contains(message),
            "{arguments}: {}: {}",
            output.status,
            text(&output.stderr)
        );
        output
    }

    fn summary(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("solve {arguments} --json"))).unwrap()
    }

    fn events(&self, log: &str, name: &str) -> Vec<Value> {
        self.read(log)
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap())
            .filter(|event| event["event"] == name)
            .collect()
    }

    fn rows(&self, file: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Starts a shell line, and returns once its standard error has shown `sign`.
    fn start(&self, line: &str, sign: &str) -> Child {
        // A test that fails must not leave an endless run behind.
        let line = &format!("ulimit -t 600; {line}");
        let mut child =
            self.shell(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains(sign)), "{line} ended without {sign}");
        child
    }

    /// The names in the folder that begin with a dot.
    fn hidden_files(&self) -> Vec<String> {
        let names =
            std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name());
        names.map(|name| name.into_string().unwrap()).filter(|name| name.starts_with('.')).collect()
    }

    fn signal(&self, name: &str, process: impl std::fmt::Display) {
        assert!(self.shell(&format!("kill -s {name} {process}")).status().unwrap().success());
    }
}

/// Waits for what must come soon. The limit only keeps a failure from hanging.
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    panic!("it never happened that {what}");
}

/// A missing field would pass a comparison of options.
fn number(field: &Value) -> u64 {
    field.as_u64().unwrap_or_else(|| panic!("{field} is no whole number"))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
