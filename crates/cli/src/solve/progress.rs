//! Shows that a run is alive: a panel on a terminal, a heartbeat elsewhere.

use hypercover::Progress;
use hypercover::internal::RunSettings;
use tracing::Level;

use super::panel::Panel;
use crate::figures::short;
use crate::logging::{self, Display, Logging, Message};

pub struct Watch<'a> {
    logging: &'a Logging,
    settings: &'a RunSettings,
    /// The seconds and evaluations when it was last shown.
    shown: (f64, u64),
    rate: f64,
}

impl<'a> Watch<'a> {
    pub fn new(logging: &'a Logging, settings: &'a RunSettings) -> Self {
        Self { logging, settings, shown: (0.0, 0), rate: 0.0 }
    }

    pub fn show(&mut self, progress: &Progress) {
        let seconds = progress.seconds();
        let pause = match self.logging.display {
            Display::Panel => 0.2,
            Display::Heartbeat => (seconds / 10.0).clamp(5.0, 300.0),
            Display::Nothing => return,
        };
        if seconds < self.shown.0 + pause {
            return;
        }
        let rate = (progress.evaluations() - self.shown.1) as f64 / (seconds - self.shown.0);
        self.rate = if self.rate > 0.0 && self.logging.display == Display::Panel {
            0.7 * self.rate + 0.3 * rate
        } else {
            rate
        };
        self.shown = (seconds, progress.evaluations());

        let standing = format!("{}; {} evaluations/s", progress.standing(), short(self.rate));
        let traffic = progress
            .latest_migration()
            .map(|latest| (progress.traffic().to_string(), latest.into()));
        self.logging.console.send(if self.logging.display == Display::Panel {
            let by_epochs = self
                .settings
                .epochs
                .filter(|_| progress.epochs() > 0)
                .map(|epochs| seconds * epochs as f64 / progress.epochs() as f64);
            let end =
                [self.settings.effective_time_limit().map(|limit| limit.as_secs_f64()), by_epochs]
                    .into_iter()
                    .flatten()
                    .reduce(f64::min);
            let panel = Panel {
                seconds,
                end,
                standing,
                cost: progress.cost(),
                nodes: progress.nodes(),
                traffic,
            };
            Message::Panel(panel.draw(console::Term::stderr().size().1.into()))
        } else {
            let standing =
                traffic.into_iter().fold(standing, |text, (totals, _)| text + "; " + &totals);
            Message::Line(logging::text(Some(seconds), "heartbeat", &standing, Level::INFO, true))
        });
    }
}
