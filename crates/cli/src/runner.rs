//! Starts the runs of a sweep or a batch. Each is a process of its own, so none inherits another's
//! memory, threads or failure.

use std::fs::{File, TryLockError};
use std::io::{PipeWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use hypercover::Config;
use hypercover_graph::Shown;
use serde_json::Value;

use crate::flags::Usage;
use crate::streams;

/// A script that runs the command, and through which runs are started.
#[derive(Clone)]
pub struct Script {
    /// As it was named, since a virtual environment is lost when links are followed.
    pub interpreter: PathBuf,
    /// The script itself.
    pub path: PathBuf,
}

/// The one command that works in a folder.
pub struct Runner {
    folder: PathBuf,
    script: Option<Script>,
    _lock: File,
}

/// A run that is going on.
pub struct Run {
    child: Child,
    settings: PathBuf,
}

/// The run dies when this is dropped, as the system sees to however the command dies.
pub struct Lifeline(PipeWriter);

impl Lifeline {
    /// Asks the run to write its files and end.
    pub fn interrupt(&self) {
        let _ = (&self.0).write_all(b"\n");
    }
}

/// Takes the graphs out of `config` unless there are some, and makes the rest fit for any of them.
/// The `command` names the files of each run itself.
pub fn share(config: &mut Config, graphs: &mut Vec<PathBuf>, command: &str) -> Result<()> {
    let settings = config.settings_mut();
    let named = settings.graph.take();
    if graphs.is_empty() {
        graphs.push(
            named.ok_or(Usage("name a GRAPH, or a --config that has the key `graph`".into()))?,
        );
    }
    if graphs.iter().any(|graph| streams::is_standard(graph)) {
        bail!(Usage(format!(
            "a {command} reads each graph many times, so none can be standard input"
        )));
    }
    let files = [
        &mut settings.output,
        &mut settings.certificate,
        &mut settings.checkpoint,
        &mut settings.log_file,
    ];
    if files.map(Option::take).iter().any(Option::is_some) {
        streams::tell(format_args!(
            "warning: a {command} ignores the settings output, certificate, checkpoint and log_file"
        ));
    }
    (settings.resume, settings.json_solution) = (false, false);
    for path in config.paths() {
        *path = std::path::absolute(&path)?;
    }
    Ok(())
}

impl Runner {
    pub fn new(folder: &Path, script: Option<Script>, command: &str) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make {}", folder.shown()))?;
        let lock = File::open(folder)?;
        ensure!(
            !matches!(lock.try_lock(), Err(TryLockError::WouldBlock)),
            "another {command} is running in {}",
            folder.shown()
        );
        Ok(Self { folder: folder.into(), script, _lock: lock })
    }

    /// Starts to solve `graph`. The paths in `config` count from the folder, and runs that go on at
    /// once need a `number` each.
    pub fn start(&self, graph: &Path, config: &Config, number: usize) -> Result<(Run, Lifeline)> {
        let settings = self.folder.join(format!(".run-{number}.toml"));
        std::fs::write(&settings, config.to_toml())
            .map_err(|error| streams::write_failure(&settings, error))?;
        let (stdin, lifeline) = std::io::pipe()?;
        let program = match &self.script {
            Some(script) => script.interpreter.clone(),
            None => std::env::current_exe()?,
        };
        let child = Command::new(program)
            .args(self.script.iter().map(|script| &script.path))
            .args([
                "solve",
                "--json",
                "--quiet",
                "--console-format=text",
                "--die-with-stdin",
                "--config",
            ])
            .args([&settings, Path::new("--"), graph])
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        Ok((Run { child, settings }, Lifeline(lifeline)))
    }
}

impl Run {
    /// Waits for its summary.
    pub fn finish(self) -> Result<Value> {
        let finished = self.child.wait_with_output()?;
        std::fs::remove_file(&self.settings)?;
        let told = String::from_utf8_lossy(&finished.stderr);
        match format!("\n{told}").split_once("\nerror: ") {
            _ if finished.status.success() => Ok(serde_json::from_slice(&finished.stdout)?),
            Some((_, cause)) => bail!("{}", cause.trim()),
            None => bail!("the run failed ({}): {}", finished.status, told.trim()),
        }
    }
}
