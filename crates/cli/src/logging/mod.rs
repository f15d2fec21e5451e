//! Sends the library's events to standard error and to the log file.

mod file;
mod line;
mod sink;

use std::io::IsTerminal;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use hypercover::internal::{LogFormat, RunSettings, Warnings};
use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;

use self::file::LogFile;
use self::line::Lines;
pub use self::line::text;
pub use self::sink::{Message, Sink};
use crate::streams;

/// How long the end of a run waits for a destination that takes nothing.
const FILE_PATIENCE: Duration = Duration::from_millis(400);
const CONSOLE_PATIENCE: Duration = Duration::from_millis(200);

/// How standard error shows that the run is alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Display {
    /// A panel that is redrawn under the log.
    Panel,
    /// A line now and then.
    Heartbeat,
    Nothing,
}

pub struct Logging {
    pub console: Sink,
    pub display: Display,
    pub warnings: Warnings,
    file: Option<(Sink, Arc<Mutex<LogFile>>)>,
}

impl Logging {
    /// Installs the subscriber. `verbosity` is 0 by default, and negative for `-q`.
    pub fn start(settings: &RunSettings, verbosity: i8) -> Result<Self> {
        let is_terminal = std::io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        // With a file to take the JSON, a terminal is for the person at it.
        let is_for_people = is_terminal && settings.log_file.is_some();
        let usual = if is_for_people { LogFormat::Text } else { settings.log_format };
        let format = settings.console_format.unwrap_or(usual);
        let display = match format {
            LogFormat::Text if verbosity >= 0 && is_terminal => Display::Panel,
            LogFormat::Text if verbosity >= 0 => Display::Heartbeat,
            _ => Display::Nothing,
        };
        console::set_colors_enabled(
            is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        );
        let warnings = Warnings::default();
        let (console, file) = (
            console_sink(display, settings.log_all && verbosity > 0),
            file_sink(settings, warnings.clone()),
        );
        let to_console = Lines { sink: console.clone(), format, is_styled: true }
            .with_filter(console_filter(verbosity));
        let to_file = file.clone().map(|(sink, _)| {
            Lines { sink, format: settings.log_format, is_styled: false }
                .with_filter(LevelFilter::DEBUG)
        });
        tracing::subscriber::set_global_default(
            tracing_subscriber::registry().with(to_console).with(to_file),
        )?;
        Ok(Self { console, display, warnings, file })
    }

    /// Lets the lines so far, and all later ones, into the log file.
    pub fn open_file(&self) -> Result<(), String> {
        let Some((sink, file)) = &self.file else { return Ok(()) };
        file.lock().open()?;
        sink.send(Message::Tick);
        Ok(())
    }

    /// Removes the panel and waits for the queued lines, though not long for a stuck reader.
    pub fn finish(&self) -> Result<()> {
        self.console.send(Message::Panel(String::new()));
        let failure = self.file.as_ref().and_then(|(sink, file)| {
            sink.flush(FILE_PATIENCE);
            file.try_lock_for(FILE_PATIENCE)?.shortfall()
        });
        self.console.flush(CONSOLE_PATIENCE);
        failure.map_or(Ok(()), |cause| Err(anyhow::anyhow!(cause)))
    }
}

/// `-v` and `-q` win over `RUST_LOG`.
fn console_filter(verbosity: i8) -> Targets {
    let from_environment =
        std::env::var("RUST_LOG").ok().filter(|filter| verbosity == 0 && !filter.is_empty());
    let level = [LevelFilter::WARN, LevelFilter::INFO, LevelFilter::DEBUG]
        [(verbosity.signum() + 1) as usize];
    from_environment
        .and_then(|filter| filter.parse().ok())
        .unwrap_or_else(|| Targets::new().with_default(level))
}

fn console_sink(display: Display, keeps_all: bool) -> Sink {
    let mut panel: Option<ProgressBar> = None;
    Sink::spawn(keeps_all, move |message| match (message, &panel) {
        (Message::Line(line), Some(panel)) => panel.suspend(|| streams::tell_styled(line)),
        (Message::Line(line), None) => streams::tell_styled(line),
        (Message::Panel(text), _) if text.is_empty() => {
            panel.take().iter().for_each(ProgressBar::finish_and_clear)
        }
        (Message::Panel(text), _) if display == Display::Panel => {
            let style = || ProgressStyle::with_template("{msg}").expect("the template is valid");
            panel
                .get_or_insert_with(|| ProgressBar::no_length().with_style(style()))
                .set_message(text);
        }
        _ => {}
    })
}

fn file_sink(settings: &RunSettings, warnings: Warnings) -> Option<(Sink, Arc<Mutex<LogFile>>)> {
    let file = Arc::new(Mutex::new(LogFile::new(settings.log_file.clone()?, settings.resume)));
    let shared = file.clone();
    let sink = Sink::spawn(settings.log_all, move |message| {
        let mut file = shared.lock();
        if let Message::Line(line) = message {
            file.add(&line);
        }
        if let Some(cause) = file.write() {
            warnings.warn(format!("{cause}; the run goes on and tries again"));
        }
    });
    Some((sink, file))
}
