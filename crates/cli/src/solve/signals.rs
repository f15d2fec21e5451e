//! Turns signals into requests to end the run or to write a checkpoint.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Clone, Default)]
pub struct Signals {
    pub stop: Arc<AtomicBool>,
    pub checkpoint: Arc<AtomicBool>,
}

impl Signals {
    /// Catches the signals that do not end the run.
    pub fn new() -> Result<Self> {
        let signals = Self::default();
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGUSR1, SIGXFSZ};
            flag::register(SIGUSR1, signals.checkpoint.clone())?;
            // A write past the file size limit should fail, not kill.
            flag::register(SIGXFSZ, Arc::default())?;
        }
        Ok(signals)
    }

    /// Ends the run at a byte on standard input, and the process once that closes, as a pipe does when
    /// its writer dies.
    pub fn obey_standard_input(&self) {
        let stop = self.stop.clone();
        std::thread::spawn(move || {
            while std::io::stdin().read_exact(&mut [0]).is_ok() {
                stop.store(true, Ordering::Relaxed);
            }
            std::process::exit(1);
        });
    }

    /// Catches the signals that end the run.
    pub fn catch_endings(&self) -> Result<()> {
        flag::register(SIGINT, self.stop.clone())?;
        flag::register(SIGTERM, self.stop.clone())?;
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGXCPU};
            flag::register(SIGXCPU, self.stop.clone())?;
            if !is_ignored(SIGHUP) {
                flag::register(SIGHUP, self.stop.clone())?;
            }
            die_at_a_later_interrupt()?;
        }
        Ok(())
    }
}

/// `timeout` and MPI launchers may deliver one interrupt twice, so an echo must not count.
#[cfg(unix)]
fn die_at_a_later_interrupt() -> Result<()> {
    use std::time::{Duration, Instant};
    const ECHO: Duration = Duration::from_secs(1);

    let mut interrupts = signal_hook::iterator::Signals::new([SIGINT])?;
    std::thread::spawn(move || {
        let mut first = None;
        for signal in interrupts.forever() {
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}

/// Whether the process was started with `signal` ignored, as `nohup` does with SIGHUP.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
