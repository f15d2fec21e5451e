//! Drives islands and pots on worker threads until the run ends.
//!
//! Workers only step islands. The calling thread coordinates: in rounds it trades migrants and
//! verdicts with other ranks, tells the [`Watcher`] what happened, and writes checkpoints.

mod admission;
mod best;
mod coordinator;
mod cores;
mod crew;
mod ending;
mod freight;
mod limiter;
mod network;
mod node;
mod parcel;
mod phase;
mod plan;
mod resuming;
mod saving;
mod state;
mod stepping;
mod watch;
mod working;

pub use admission::{Admission, admit};
pub use cores::{Cores, thread_pool};
pub use ending::{Ending, Refusal, StopReason};
pub use limiter::Limiter;
pub use parcel::share;
pub use plan::{Limits, Plan, Saving, Stopgap};
pub use watch::{Event, Link, NodeReport, Progress, Tally, Watcher};
pub use working::EPOCH;

use self::best::{Best, Precedence, Record};
use self::coordinator::Coordinator;
use self::crew::Crew;
use self::ending::Halt;
use self::phase::Phase;
use self::resuming::Resumed;
use crate::island::Algorithm;

/// Runs `algorithm`: its islands and pots, then its hill climb.
pub fn run(
    algorithm: &dyn Algorithm,
    plan: &Plan,
    admission: Admission,
    watcher: &mut dyn Watcher,
) -> Ending {
    let best =
        Best::new(algorithm.bound().max(plan.bound), plan.tells_all && plan.transport.rank() == 0);
    let resumed = Resumed::read(algorithm, plan);
    let seeds = resumed.begin(algorithm, plan, &best, watcher);
    let crew =
        Crew::new(algorithm, plan, Phase::main(algorithm, plan), &best, &seeds, &admission.memory);
    let mut coordinator = Coordinator::new(algorithm, plan, &best, watcher);
    if admission.is_too_late {
        crew.dismiss();
    } else {
        resumed.restore(&crew, plan);
    }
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
    let elites = crew.elites(plan);
    coordinator.save(&crew, &elites);
    let mut links = crew.links();
    let epoch =
        crew.phase.epoch(crew.nodes.iter().map(|node| node.lock().steps).max().unwrap_or(0));
    drop(crew);

    if let Some(climb) = algorithm.climb()
        && let Halt::Stop(StopReason::TimeLimit | StopReason::Epochs) = halt
        && !elites.is_empty()
        && !share(plan.transport, coordinator.expired(&plan.limits))
            .contains(&Some(StopReason::TimeLimit))
    {
        let phase = Phase::climb(climb.share, plan, epoch);
        let climbers = Crew::new(climb.algorithm, plan, phase, &best, &elites, &admission.memory);
        climbers.count_on_from(&links);
        halt = coordinator.drive(&climbers);
        coordinator.save(&climbers, &[]);
        links.retain(|link| !climbers.network.tree.nodes().contains(&link.to));
        links.extend(climbers.links());
    }
    let (reason, panic) = match halt {
        Halt::Panic(message) => (StopReason::Interrupted, Some(message)),
        Halt::Stop(reason) => (best.verdict(&plan.limits).unwrap_or(reason), None),
    };
    let checkpoint_failure = coordinator.checkpoint_failure();
    let (epochs, tally, ledger) = coordinator.finish();
    let record = best.record().expect("the fallback is on record");
    Ending {
        cover: record.input_cover(algorithm),
        found_at: record.seconds,
        bound: best.bound(),
        reason,
        epochs,
        tally,
        ledger,
        links: parcel::collect(plan.transport, links),
        line: record.line.clone(),
        panic,
        checkpoint_failure,
    }
}
