//! The worker threads, and the cores that they may be pinned to.

use std::cell::Cell;
use std::time::{Duration, Instant};

use core_affinity::CoreId;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Reading the quota of the control group takes longer than an easy call, so it holds for this long.
const QUOTA_LIFE: Duration = Duration::from_secs(1);

/// Cores that no other run on this machine pins its workers to, for as long as this is held.
#[derive(Default)]
pub struct Cores(Vec<(CoreId, claim::Claim)>);

impl Cores {
    /// How many this thread may use, by its affinity and its control group.
    pub fn available() -> usize {
        thread_local!(static KNOWN: Cell<Option<(Instant, usize, usize)>> = const { Cell::new(None) });
        let allowed = core_affinity::get_core_ids().map_or(0, |cores| cores.len());
        let known =
            KNOWN.get().filter(|&(then, own, _)| own == allowed && then.elapsed() < QUOTA_LIFE);
        let ask = || std::thread::available_parallelism().map_or(1, usize::from);
        let known = known.unwrap_or_else(|| (Instant::now(), allowed, ask()));
        KNOWN.set(Some(known));
        known.2
    }

    /// A core for each of `threads`, or all that the process may use if those are fewer. Gives
    /// `None` if other runs leave too few.
    pub fn claim(threads: usize) -> Option<Self> {
        let allowed = core_affinity::get_core_ids()?;
        let wanted = threads.min(allowed.len());
        let free = allowed.into_iter().filter_map(|core| Some((core, claim::take(core.id)?)));
        Some(Self(free.take(wanted).collect())).filter(|cores| cores.0.len() == wanted)
    }
}

/// The workers of a run. Each stays on one of `cores`, if there are any.
pub fn thread_pool(threads: usize, cores: &Cores) -> Result<ThreadPool, ThreadPoolBuildError> {
    let cores: Vec<_> = cores.0.iter().map(|&(core, _)| core).collect();
    let pin = move |thread: usize| {
        if !cores.is_empty() {
            core_affinity::set_for_current(cores[thread % cores.len()]);
        }
    };
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(|thread| format!("worker-{thread}"))
        .start_handler(pin)
        .build()
}

/// A name in the abstract socket namespace holds across users, needs no file, and ends with its
/// process. Nothing is sent or received.
#[cfg(target_os = "linux")]
mod claim {
    use std::os::linux::net::SocketAddrExt;
    use std::os::unix::net::{SocketAddr, UnixDatagram};

    pub type Claim = UnixDatagram;

    pub fn take(core: usize) -> Option<Claim> {
        let name = SocketAddr::from_abstract_name(format!("hypercover-core-{core}")).ok()?;
        UnixDatagram::bind_addr(&name).ok()
    }
}

#[cfg(not(target_os = "linux"))]
mod claim {
    pub struct Claim;

    pub fn take(_core: usize) -> Option<Claim> {
        Some(Claim)
    }
}
