//! Formats an event as a line of text or of JSON.

use std::fmt::Debug;
use std::time::SystemTime;

use console::style;
use hypercover::internal::LogFormat;
use parking_lot::Mutex;
use serde_json::{Map, Value};
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

use super::sink::{Message, Sink};

pub struct Lines {
    sink: Sink,
    format: LogFormat,
    /// Whether colours are wanted, where they are enabled.
    is_styled: bool,
    /// The seconds of the latest event, and whether the run has finished.
    latest: Mutex<(f64, bool)>,
}

impl Lines {
    pub fn new(sink: Sink, format: LogFormat, is_styled: bool) -> Self {
        Self { sink, format, is_styled, latest: Mutex::default() }
    }
}

impl<S: Subscriber> Layer<S> for Lines {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let (mut fields, level) = (Fields::default(), *event.metadata().level());
        event.record(&mut fields);
        let Fields(mut fields) = fields;
        // Heartbeats come from a thread of their own, but keep their place among the other events.
        let (latest, has_finished) = &mut *self.latest.lock();
        if *has_finished && fields.get("event").is_some_and(|name| name == "heartbeat") {
            return;
        }
        *has_finished |= fields.get("event").is_some_and(|name| name == "finish");
        if let Some(seconds) = fields.get_mut("seconds") {
            *latest = seconds.as_f64().unwrap_or(0.0).max(*latest);
            *seconds = (*latest).into();
        }
        let dropped = self.sink.take_dropped();
        let message = fields.shift_remove("message").unwrap_or_default();
        let line = match self.format {
            LogFormat::Json => {
                fields.extend((dropped > 0).then(|| ("lines_dropped".into(), dropped.into())));
                let time = humantime::format_rfc3339_millis(SystemTime::now());
                fields.extend([
                    ("time".into(), time.to_string().into()),
                    ("level".into(), level.as_str().to_lowercase().into()),
                    ("message".into(), message),
                ]);
                Value::Object(fields).to_string()
            }
            LogFormat::Text => {
                let name = fields.get("event").and_then(Value::as_str).unwrap_or_default();
                let line = text(
                    fields.get("seconds").and_then(Value::as_f64),
                    name,
                    message.as_str().unwrap_or_default(),
                    level,
                    self.is_styled,
                );
                if dropped > 0 {
                    format!("{line} [{dropped} lines were dropped for a slow reader]")
                } else {
                    line
                }
            }
        };
        self.sink.send(Message::Line(line));
    }
}

/// A line of the text log.
fn text(seconds: Option<f64>, name: &str, message: &str, level: Level, is_styled: bool) -> String {
    let seconds = seconds.map_or(String::new(), |seconds| format!("{seconds:.3}s"));
    let label = style(format!("{name:<11}"));
    let label = match name {
        _ if !is_styled => label,
        _ if level <= Level::WARN => label.yellow().bold(),
        "improvement" | "finish" => label.green(),
        _ => label.dim(),
    };
    format!("{seconds:>9} {label} {message}")
}

#[derive(Default)]
struct Fields(Map<String, Value>);

impl Fields {
    fn put(&mut self, field: &Field, value: impl Into<Value>) {
        self.0.insert(field.name().into(), value.into());
    }
}

impl Visit for Fields {
    fn record_f64(&mut self, field: &Field, value: f64) {
        let is_exact = field.name().starts_with("weight");
        self.put(field, if is_exact { value } else { (value * 1e6).round() / 1e6 });
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.put(field, value);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.put(field, value);
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.put(field, value);
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        let text = format!("{value:?}");
        let table = (field.name() == "config").then(|| serde_json::from_str::<Value>(&text).ok());
        self.put(field, table.flatten().unwrap_or(text.into()));
    }
}
