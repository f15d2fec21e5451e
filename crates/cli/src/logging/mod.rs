//! Sends the library's events to standard error and to the log file.

mod file;
mod line;
mod sink;

use std::ffi::OsStr;
use std::io::IsTerminal;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use hypercover::internal::{EVENTS, LogFormat, RunSettings, Warnings};
use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;
use tracing::Level;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;

use self::file::LogFile;
use self::line::Lines;
pub use self::sink::{Message, Sink};
use crate::streams;

/// How long the end of a run waits for a destination that takes nothing.
const FILE_PATIENCE: Duration = Duration::from_millis(400);
const CONSOLE_PATIENCE: Duration = Duration::from_millis(200);

pub struct Logging {
    pub console: Sink,
    /// Whether a panel is redrawn under the log.
    pub has_panel: bool,
    pub warnings: Warnings,
    file: Option<(Sink, Arc<Mutex<LogFile>>)>,
}

impl Logging {
    /// Installs the subscriber. `verbosity` is 0 by default, and negative for `-q`. The log file's
    /// name says its format, unless one is `asked` for.
    pub fn start(settings: &RunSettings, asked: Option<LogFormat>, verbosity: i8) -> Result<Self> {
        let is_terminal = std::io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        // With a file to take the JSON, a terminal is for the person at it.
        let is_for_people = is_terminal && settings.log_file.is_some();
        let usual = if is_for_people { LogFormat::Text } else { settings.log_format };
        let format = settings.console_format.unwrap_or(usual);
        let filter = console_filter(verbosity);
        let shows_heartbeats = filter.would_enable("hypercover::heartbeat", &Level::INFO);
        let has_panel = is_terminal && format == LogFormat::Text && shows_heartbeats;
        let extension = settings.log_file.as_ref().and_then(|path| path.extension());
        let is_json =
            |it: &OsStr| ["json", "jsonl"].iter().any(|json| it.eq_ignore_ascii_case(json));
        let named = extension.is_some_and(is_json).then_some(LogFormat::Json);
        let file_format = asked.or(named).unwrap_or(settings.log_format);
        console::set_colors_enabled(
            is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        );
        let warnings = Warnings::default();
        let (console, file) = (
            console_sink(settings.log_all && verbosity > 0),
            file_sink(settings, warnings.clone()),
        );
        let to_console = Lines::new(console.clone(), format, true).with_filter(filter);
        let to_file = file
            .clone()
            .map(|(sink, _)| Lines::new(sink, file_format, false).with_filter(LevelFilter::DEBUG));
        tracing::subscriber::set_global_default(
            tracing_subscriber::registry().with(to_console).with(to_file),
        )?;
        Ok(Self { console, has_panel, warnings, file })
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
    let usual = || Targets::new().with_default(level);
    let Some(text) = from_environment else { return usual() };
    let Ok(filter) = text.parse::<Targets>() else {
        streams::tell(format_args!("warning: RUST_LOG is ignored, since `{text}` is no filter"));
        return usual();
    };
    let targets = Vec::from_iter(EVENTS.iter().map(|event| format!("hypercover::{event}")));
    for (wanted, _) in &filter {
        // A filter with a default level may well speak of other programs.
        let is_ours = filter.default_level().is_none() || wanted.starts_with("hypercover");
        if is_ours && !targets.iter().any(|target| target.starts_with(wanted)) {
            let targets = targets.join(", ");
            streams::tell(format_args!(
                "warning: `{wanted}` in RUST_LOG matches no target; they are {targets}"
            ));
        }
    }
    filter
}

fn console_sink(keeps_all: bool) -> Sink {
    let mut panel: Option<ProgressBar> = None;
    Sink::spawn(keeps_all, move |message| match (message, &panel) {
        (Message::Line(line), Some(panel)) => panel.suspend(|| streams::tell_styled(line)),
        (Message::Line(line), None) => streams::tell_styled(line),
        (Message::Panel(text), _) if text.is_empty() => {
            panel.take().iter().for_each(ProgressBar::finish_and_clear)
        }
        (Message::Panel(text), _) => {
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
