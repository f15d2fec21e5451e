//! Lets a forked child call the library.

use std::sync::OnceLock;

/// The threads of Rayon's global pool are missing in a child, which would wait for them for ever. So
/// there the calling thread becomes a pool of its own. Islands start their own threads in any case.
pub fn leave_the_parents_threads() {
    static FIRST_CALLER: OnceLock<u32> = OnceLock::new();
    let process = std::process::id();
    if *FIRST_CALLER.get_or_init(|| process) != process && rayon::current_thread_index().is_none() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        // The thread stays in it for good.
        std::mem::forget(pool);
    }
}
