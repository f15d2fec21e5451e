//! What a caller has asked of a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use hypercover_topology::Transport;

use crate::Problem;
use crate::cancel::Cancel;
use crate::config::Config;
use crate::earlier::Earlier;
use crate::graph::Graph;
use crate::progress::Progress;
use crate::warnings::Warnings;

pub(crate) type Observer<'a> = Box<dyn FnMut(&Progress) + 'a>;

pub(crate) type SolutionObserver<'a> = Box<dyn FnMut(&[usize]) + 'a>;

/// Those who watch the search.
#[derive(Default)]
pub(crate) struct Observers<'a> {
    pub on_improvement: Option<Observer<'a>>,
    pub on_bound: Option<Observer<'a>>,
    pub on_progress: Option<Observer<'a>>,
}

pub(crate) struct Request<'a> {
    pub graph: &'a Graph,
    pub config: &'a Config,
    /// The config's, or else the one that follows from the input.
    pub problem: Problem,
    pub initial: Option<&'a [usize]>,
    pub include: &'a [usize],
    pub exclude: &'a [usize],
    pub cancel: Cancel,
    pub started: Option<Instant>,
    pub transport: &'a dyn Transport,
    pub observers: Observers<'a>,
    pub on_solution: Option<SolutionObserver<'a>>,
    pub wants_checkpoint: Arc<AtomicBool>,
    pub warnings: Warnings,
    pub host: Option<&'a dyn Host>,
    /// Whether to give up rather than start threads, or work for more than a few milliseconds.
    pub is_brief: bool,
}

/// A program that writes the output and the log which the settings name.
pub trait Host {
    /// Called once nothing can refuse the run any more. Until then no file may change. The output
    /// may hold something `earlier`.
    fn open_files(&self, earlier: Option<Earlier>) -> Result<(), String>;

    /// Those that it adds to as well.
    fn warnings(&self) -> Warnings;
}
