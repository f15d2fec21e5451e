//! What a run tells Python while it goes on.

use std::fmt::Debug;

use serde_json::{Map, Value};
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::subscriber::Interest;
use tracing::{Level, Metadata, Subscriber};

/// The levels of Python's `logging`.
const LEVELS: [(Level, u32); 4] =
    [(Level::DEBUG, 10), (Level::INFO, 20), (Level::WARN, 30), (Level::ERROR, 40)];

/// One thing to tell. Its fields go to Python as JSON.
pub enum Event {
    /// An event of the library's log, at a level of `logging`.
    Log(u32, String),
    /// A better solution or bound, and the solution's vertices.
    Improvement(String, Vec<usize>),
    /// A listed solution.
    Solution(Vec<usize>),
    /// A line for the progress bar.
    Progress(String),
}

/// Passes on the library's events from a level of `logging` on.
pub struct Relay<F> {
    most_verbose: LevelFilter,
    send: F,
}

impl<F> Relay<F> {
    /// One that calls `send` for the events of at least `level`.
    pub fn new(level: u32, send: F) -> Self {
        let first = LEVELS.into_iter().find(|&(_, number)| number >= level);
        Self { most_verbose: first.map(|(level, _)| level).into(), send }
    }
}

impl<F: Fn(Event) + 'static> Subscriber for Relay<F> {
    /// Other runs of the process may want other levels.
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        Interest::sometimes()
    }

    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_event() && *metadata.level() <= self.most_verbose
    }

    fn event(&self, event: &tracing::Event) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        let level = LEVELS.iter().find(|(level, _)| level == event.metadata().level());
        (self.send)(Event::Log(
            level.map_or(0, |&(_, number)| number),
            Value::Object(fields.0).to_string(),
        ));
    }

    // The library opens no spans.
    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }
    fn record(&self, _: &Id, _: &Record) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

#[derive(Default)]
struct Fields(Map<String, Value>);

impl Visit for Fields {
    fn record_f64(&mut self, field: &Field, value: f64) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.record_str(field, &format!("{value:?}"));
    }
}
