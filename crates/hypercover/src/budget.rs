//! The time and the work of each phase of a run.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use hypercover_engine::run::{EPOCH, Limits, StopReason};
use hypercover_graph::Work;

use crate::config::RunSettings;

/// The share of the time that is left to a certificate. Of the rest, the share for lists and counts,
/// and the same if diverse solutions need further searches that must each do as well as the first.
const CERTIFICATE_SHARE: f64 = 0.25;
const LISTING_SHARE: f64 = 0.25;
const DIVERSE_SHARE: f64 = 0.875;
/// However few the epochs, a later phase may take this much.
const LEAST_WORK: Work = 1_000_000_000;
/// How long a phase that has been ended may go on writing what it has.
const GRACE: Duration = Duration::from_millis(300);

/// When the search ends, when the listing does, and when the certificate must be written.
pub(crate) fn deadlines(settings: &RunSettings, started: Instant) -> [Option<Instant>; 3] {
    let certificate = if settings.certificate.is_some() { CERTIFICATE_SHARE } else { 0.0 };
    let listing = match settings.diverse {
        Some(2..) if settings.target.is_none() => DIVERSE_SHARE,
        _ if settings.goes_on_after_search() => LISTING_SHARE,
        _ => 0.0,
    };
    let less = |time: Duration, share| time - time.mul_f64(share);
    let all = settings.time_limit.map(|limit| limit.0);
    let before_certificate = all.map(|time| less(time, certificate));
    [before_certificate.map(|time| less(time, listing)), before_certificate, all]
        .map(|time| started.checked_add(time?))
}

/// What a phase after the search may take. It finds no better solution as a rule, so a stall ends
/// it too, and epochs count as the work of one island.
pub(crate) struct Budget<'a> {
    pub limits: Limits<'a>,
    /// Why the deadline is where it is.
    reason: StopReason,
    ended_at: OnceLock<Instant>,
}

impl<'a> Budget<'a> {
    /// That of a phase which begins now.
    pub fn until(deadline: Option<Instant>, limits: Limits<'a>) -> Self {
        let stalled = limits.stall.and_then(|stall| Instant::now().checked_add(stall));
        let end = deadline.into_iter().chain(stalled).min();
        let reason = if end == deadline { StopReason::TimeLimit } else { StopReason::Stall };
        Self { limits: Limits { deadline: end, ..limits }, reason, ended_at: OnceLock::new() }
    }

    /// The same, less the time of so much `work`, but of no more than half.
    pub fn leaving(&self, work: Work) -> Self {
        let kept = Duration::from_nanos(work.min(self.work_in_time() / 2));
        let limits = Limits { deadline: self.limits.deadline.map(|end| end - kept), ..self.limits };
        Self { limits, reason: self.reason, ended_at: OnceLock::new() }
    }

    /// The work that there is time for, roughly.
    pub fn work_in_time(&self) -> Work {
        let left = self.limits.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        left.and_then(|left| left.as_nanos().try_into().ok()).unwrap_or(Work::MAX)
    }

    /// The work of a search that has no end of its own.
    pub fn expected_work(&self) -> Work {
        self.limits.epochs.map_or(self.work_in_time(), |epochs| epochs.saturating_mul(EPOCH))
    }

    /// The work at which it ends, whatever the clock says.
    pub fn most_work(&self) -> Work {
        self.limits.epochs.map_or(Work::MAX, |_| self.expected_work().max(LEAST_WORK))
    }

    /// Why to stop now, as far as the clock and the user are concerned.
    pub fn expired(&self) -> Option<StopReason> {
        let expired = self.limits.expired()?;
        Some(if expired == StopReason::TimeLimit { self.reason } else { expired })
    }

    /// Whether even writing must stop.
    pub fn is_overdue(&self) -> bool {
        self.expired().is_some() && self.ended_at.get_or_init(Instant::now).elapsed() > GRACE
    }
}
