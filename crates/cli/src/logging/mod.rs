//! Sends the library's events to standard error and to the log file.

mod line;
mod sink;

use std::fs::OpenOptions;
use std::io::{IsTerminal, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use hypercover::internal::{LogFormat, RunSettings};
use indicatif::{ProgressBar, ProgressStyle};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;

use self::line::Lines;
pub use self::line::text;
pub use self::sink::{Message, Sink};
use crate::streams;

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
    file: Option<Sink>,
}

impl Logging {
    /// Installs the subscriber. `verbosity` is 0 by default, and negative for `-q`.
    pub fn start(settings: &RunSettings, verbosity: i8) -> Result<Self> {
        let is_terminal = std::io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        // With a file to take the JSON, a terminal is for the person at it.
        let format = if is_terminal && settings.log_file.is_some() {
            LogFormat::Text
        } else {
            settings.log_format
        };
        let display = match format {
            LogFormat::Text if verbosity >= 0 && is_terminal => Display::Panel,
            LogFormat::Text if verbosity >= 0 => Display::Heartbeat,
            _ => Display::Nothing,
        };
        console::set_colors_enabled(
            is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        );
        let (console, file) = (console_sink(display), file_sink(settings)?);
        let to_console = Lines { sink: console.clone(), format, is_styled: true }
            .with_filter(console_filter(verbosity));
        let to_file = file.clone().map(|sink| {
            Lines { sink, format: settings.log_format, is_styled: false }
                .with_filter(LevelFilter::DEBUG)
        });
        tracing::subscriber::set_global_default(
            tracing_subscriber::registry().with(to_console).with(to_file),
        )?;
        Ok(Self { console, display, file })
    }

    /// Removes the panel and waits for the queued lines, though not long for a stuck reader.
    pub fn finish(&self) -> Result<()> {
        self.console.send(Message::Panel(String::new()));
        let failure = self.file.as_ref().and_then(|file| file.flush(Duration::from_millis(400)));
        self.console.flush(Duration::from_millis(200));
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

fn console_sink(display: Display) -> Sink {
    let mut panel: Option<ProgressBar> = None;
    Sink::spawn(move |message| {
        match (message, &panel) {
            (Message::Line(line), Some(panel)) => panel.suspend(|| streams::tell(line)),
            (Message::Line(line), None) => streams::tell(line),
            (Message::Panel(text), _) if text.is_empty() => {
                panel.take().iter().for_each(ProgressBar::finish_and_clear)
            }
            (Message::Panel(text), _) if display == Display::Panel => {
                let style =
                    || ProgressStyle::with_template("{msg}").expect("the template is valid");
                panel
                    .get_or_insert_with(|| ProgressBar::no_length().with_style(style()))
                    .set_message(text);
            }
            _ => {}
        }
        Ok(())
    })
}

fn file_sink(settings: &RunSettings) -> Result<Option<Sink>> {
    let Some(path) = settings.log_file.clone() else { return Ok(None) };
    let appends = settings.resume || hypercover_formats::atomic::is_stream(&path);
    let opened =
        OpenOptions::new().create(true).write(true).append(appends).truncate(!appends).open(&path);
    let mut file = opened.with_context(|| format!("cannot write the log {}", path.display()))?;
    if appends
        && path.is_file()
        && std::fs::read(&path).is_ok_and(|log| log.last().is_some_and(|&last| last != b'\n'))
    {
        // A killed run left half a line.
        let _ = file.write_all(b"\n");
    }
    Ok(Some(Sink::spawn(move |message| {
        let Message::Line(line) = message else { return Ok(()) };
        match file.write_all(format!("{line}\n").as_bytes()) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the log {}: {error}", path.display()))
            }
            _ => Ok(()),
        }
    })))
}
