//! What a caller has asked of a run.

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
}
