//! What a caller has asked of a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use hypercover_topology::Transport;

use crate::cancel::Cancel;
use crate::config::Config;
use crate::graph::Graph;
use crate::progress::Progress;

pub(crate) type Observer<'a> = Box<dyn FnMut(&Progress) + 'a>;

pub(crate) struct Request<'a> {
    pub graph: &'a Graph,
    pub config: &'a Config,
    pub initial: Option<&'a [usize]>,
    pub include: &'a [usize],
    pub exclude: &'a [usize],
    pub cancel: Cancel,
    pub started: Option<Instant>,
    pub transport: &'a dyn Transport,
    pub on_improvement: Observer<'a>,
    pub on_progress: Observer<'a>,
    pub wants_checkpoint: Arc<AtomicBool>,
    pub host: Option<&'a dyn Host>,
}

impl<'a> Request<'a> {
    /// Those of improvements, and of all progress.
    pub fn take_observers(&mut self) -> [Observer<'a>; 2] {
        [&mut self.on_improvement, &mut self.on_progress]
            .map(|observer| std::mem::replace(observer, Box::new(|_| {})))
    }
}

/// A program that writes the output and the log which the settings name.
pub trait Host {
    /// Called once nothing can refuse the run any more. Until then no file may change.
    fn open_files(&self) -> Result<(), String>;
}
