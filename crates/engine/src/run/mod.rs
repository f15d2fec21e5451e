//! Drives islands and pots on worker threads until the run ends.
//!
//! Workers only step islands. The calling thread coordinates: in rounds it trades migrants and
//! verdicts with other ranks, tells the [`Watcher`] what happened, and writes checkpoints.

mod best;
mod coordinator;
mod crew;
mod ending;
mod limiter;
mod network;
mod node;
mod parcel;
mod phase;
mod plan;
mod saving;
mod stepping;
mod watch;
mod working;

pub use ending::{Ending, Refusal, StopReason};
pub use limiter::Limiter;
pub use parcel::share;
pub use plan::{Limits, Plan, Saving, thread_pool};
pub use watch::{Event, NodeReport, Progress, Tally, Watcher};

use self::best::{Best, Precedence, Record};
use self::coordinator::Coordinator;
use self::crew::Crew;
use self::ending::Halt;
use self::phase::Phase;
use self::saving::Snapshot;
use crate::island::Algorithm;

/// Runs `algorithm`: its islands and pots, then its hill climb.
pub fn run(
    algorithm: &dyn Algorithm,
    plan: &Plan,
    watcher: &mut dyn Watcher,
) -> Result<Ending, Refusal> {
    let best = Best::new(algorithm.bound());
    let (saved, seeds) = saving::resume(algorithm, plan, &best, watcher);
    let crew = Crew::new(algorithm, plan, Phase::main(algorithm, plan), &best, &seeds);
    let mut coordinator = Coordinator::new(algorithm, plan, &best, watcher);
    coordinator.prepare(&crew, saved)?;
    let mut halt = coordinator.drive(&crew);
    if best.record().is_none() {
        best.offer(Record::given(
            &(plan.fallback)(),
            plan.weights,
            "greedy",
            Precedence::Stopgap,
            plan.limits.seconds(),
        ));
    }
    let snapshot = Snapshot::take(&crew, plan);
    let mut checkpoint_failure = coordinator.save(&snapshot);
    drop(crew);

    if let Some(climb) = algorithm.climb()
        && let Halt::Stop(StopReason::TimeLimit | StopReason::Epochs) = halt
        && !snapshot.elites.is_empty()
    {
        let seeds: Vec<_> = snapshot.elites.iter().map(|(cover, _)| cover.clone()).collect();
        halt = coordinator.drive(&Crew::new(
            climb.algorithm,
            plan,
            Phase::climb(climb.share, plan),
            &best,
            &seeds,
        ));
        checkpoint_failure = coordinator.save(&snapshot);
    }
    let (reason, panic) = match halt {
        Halt::Panic(message) => (StopReason::Interrupted, Some(message)),
        Halt::Stop(reason) => (best.verdict(plan.limits.target).unwrap_or(reason), None),
    };
    let (epochs, tally) = coordinator.finish();
    let record = best.record().expect("the fallback is on record");
    Ok(Ending {
        cover: record.input_cover(algorithm),
        found_at: record.seconds,
        bound: best.bound(),
        reason,
        epochs,
        tally,
        panic,
        checkpoint_failure,
    })
}
