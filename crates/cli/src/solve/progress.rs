//! Shows that a run is alive: by a panel on a terminal, and by heartbeats in the logs.

use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, bounded};
use hypercover::Progress;
use hypercover::internal::{RunSettings, event};
use hypercover_io::stale::Host;
use parking_lot::Mutex;

use crate::figures::{duration, short};
use crate::logging::{Logging, Message};
use crate::panel::Panel;

/// A proof that would take more seconds, which are a year's, is out of reach.
const LONGEST_FORECAST: f64 = 3.2e7;
/// The most seconds between two heartbeats.
pub const LONGEST_HEARTBEAT: f64 = 10.0;
/// The least seconds between two looks at the progress, and the share of the time that they may take.
const LOOK_SECONDS: f64 = 0.2;
const LOOK_SHARE: f64 = 0.01;

/// A run at the latest look.
#[derive(Clone, Default)]
struct Pulse {
    seconds: f64,
    evaluations: u64,
    rate: f64,
    size: usize,
    bound: usize,
    weights: Option<[f64; 2]>,
    found_at: f64,
    /// When the run will end, if that is known.
    end: Option<f64>,
    standing: String,
    pace: String,
    traffic: Option<String>,
}

/// Runs `search`, which shows its progress through the function that it is given. Heartbeats go on
/// through the phases that show none.
pub fn watch<R>(
    logging: &Logging,
    settings: &RunSettings,
    started: Instant,
    search: impl FnOnce(&mut dyn FnMut(&Progress)) -> R,
) -> R {
    let (pulse, (running, ended)) = (&Mutex::new(None), bounded::<()>(0));
    let has_panel = logging.has_panel;
    std::thread::scope(|scope| {
        let (_running, mut due) = (running, 0.0);
        scope.spawn(move || {
            let (mut pause, mut shown) = (1.0, 0.0);
            while ended.recv_timeout(Duration::from_secs_f64(pause))
                == Err(RecvTimeoutError::Timeout)
            {
                let seconds = started.elapsed().as_secs_f64();
                let is_prominent =
                    !has_panel && seconds >= shown + (seconds / 10.0).clamp(5.0, 300.0);
                shown = if is_prominent { seconds } else { shown };
                let latest: Option<Pulse> = pulse.lock().clone();
                latest.into_iter().for_each(|pulse| pulse.beat(seconds, settings, is_prominent));
                pause = (seconds / 20.0).clamp(1.0, LONGEST_HEARTBEAT);
            }
        });
        search(&mut |progress: &Progress| {
            if progress.seconds() < due {
                return;
            }
            let (began, before) = (Instant::now(), pulse.lock().clone().unwrap_or_default());
            let now = Pulse::of(progress, &before, settings);
            if has_panel && progress.seconds() >= LOOK_SECONDS {
                let width = console::Term::stderr().size().1.into();
                logging.console.send(Message::Panel(now.panel(progress).draw(width)));
            }
            *pulse.lock() = Some(now);
            due = progress.seconds() + LOOK_SECONDS.max(began.elapsed().as_secs_f64() / LOOK_SHARE);
        })
    })
}

impl Pulse {
    fn of(progress: &Progress, before: &Self, settings: &RunSettings) -> Self {
        let (seconds, evaluations) = (progress.seconds(), progress.evaluations());
        let rate =
            evaluations.saturating_sub(before.evaluations) as f64 / (seconds - before.seconds);
        let rate = if before.rate > 0.0 { 0.8 * before.rate + 0.2 * rate } else { rate };
        let rest = progress.proof_seconds_left().map_or(String::new(), |rest| match rest {
            ..LONGEST_FORECAST => format!(", some {} to go", duration(rest)),
            _ => ", out of reach at this pace".into(),
        });
        let epochs = settings.epochs.filter(|_| progress.epochs() > 0);
        let by_epochs = epochs.map(|epochs| seconds * epochs as f64 / progress.epochs() as f64);
        let by_time = settings.effective_time_limit().map(|limit| limit.as_secs_f64());
        let weights = progress.weight().zip(progress.weight_bound());
        Self {
            seconds,
            evaluations,
            rate,
            size: progress.size(),
            bound: progress.bound(),
            weights: weights.map(|(weight, bound)| [weight.to_f64(), bound.to_f64()]),
            found_at: seconds - progress.seconds_since_best(),
            end: by_time.into_iter().chain(by_epochs).reduce(f64::min),
            standing: progress.standing(),
            pace: format!("{} evaluations/s{}{rest}", short(rate), progress.proof_clauses()),
            traffic: progress.latest_migration().map(|_| progress.traffic().to_string()),
        }
    }

    fn standing_at(&self, seconds: f64) -> String {
        format!("{}; last improved {} ago", self.standing, duration(seconds - self.found_at))
    }

    fn panel(&self, progress: &Progress) -> Panel {
        Panel {
            seconds: self.seconds,
            end: self.end,
            standing: self.standing_at(self.seconds),
            pace: self.pace.clone(),
            cost: progress.cost(),
            nodes: progress.nodes(),
            traffic: self.traffic.clone().zip(progress.latest_migration().map(String::from)),
        }
    }

    fn beat(&self, seconds: f64, settings: &RunSettings, is_prominent: bool) {
        let traffic = self.traffic.as_ref().map_or(String::new(), |traffic| format!("; {traffic}"));
        event!(
            if is_prominent, "heartbeat",
            seconds,
            size = self.size,
            bound = self.bound,
            weight = self.weights.map(|[weight, _]| weight),
            weight_bound = self.weights.map(|[_, bound]| bound),
            found_at = self.found_at,
            ends_at = self.end,
            pace = self.pace,
            traffic = self.traffic,
            algorithm = settings.algorithm.word(),
            host = Host::this().name,
            process = std::process::id(),
            "{}; {}{traffic}", self.standing_at(seconds), self.pace,
        );
    }
}
