//! Settles what a run starts from: its seed, its islands, and any solution or checkpoint.
//!
//! Rank 0 reads the files and tells the others, so ranks need not share a file system.

use hypercover_engine::checkpoint::{Digests, Identity, Input};
use hypercover_engine::run::{Cores, share};
use hypercover_graph::Digest;
use hypercover_topology::Transport;
use serde::{Deserialize, Serialize};

use crate::config::Span;
use crate::files::Files;
use crate::form::CoverForm;
use crate::request::Request;
use crate::{Config, Error, identity};

pub(crate) struct Start {
    /// The settings, with every choice made.
    pub config: Config,
    pub identity: Identity,
    pub own_threads: usize,
    pub threads: usize,
    pub islands: usize,
    pub files: Files,
    /// Those of the input, unless counting them would be slow.
    pub edges: Option<usize>,
}

/// Passes on `result` if it is a success on every rank, so that all go on or all give up.
pub fn agree<T>(transport: &dyn Transport, result: Result<T, Error>) -> Result<T, Error> {
    let failures = share(transport, result.as_ref().err().map(Error::to_string));
    match failures.into_iter().enumerate().find_map(|(rank, failure)| Some((rank, failure?))) {
        Some((rank, cause)) if result.is_ok() => {
            Err(Error::Refused(format!("rank {rank}: {cause}")))
        }
        _ => result,
    }
}

/// What a rank tells the others of itself. The input is hashed only where something needs that.
#[derive(Clone, Serialize, Deserialize)]
struct Introduction {
    release: String,
    input: Digests,
    settings: Digest,
    threads: usize,
}

impl Introduction {
    fn new(request: &Request, form: &CoverForm) -> Self {
        let run = &request.config.run;
        let is_shared = request.transport.ranks() > 1;
        let is_stored = run.checkpoint.is_some() || is_shared;
        Self {
            release: env!("CARGO_PKG_VERSION").into(),
            input: if is_stored { identity::digests(form) } else { Digests::default() },
            settings: if is_shared { request.config.shared_key() } else { Digest::default() },
            threads: run.threads.unwrap_or_else(Cores::available),
        }
    }

    /// The threads of all ranks, unless they differ in what they are to run.
    fn exchange(&self, transport: &dyn Transport) -> Result<usize, Error> {
        let ranks = share(transport, self.clone());
        for (rank, other) in ranks.iter().enumerate() {
            let differences = [
                (other.release != ranks[0].release, "release"),
                (other.input.graph != ranks[0].input.graph, "graph"),
                (other.settings != ranks[0].settings, "configuration"),
                (other.input != ranks[0].input, "set of weights or constraints"),
            ];
            if let Some((_, what)) = differences.into_iter().find(|&(differs, _)| differs) {
                return Err(Error::Refused(format!(
                    "rank {rank} has a different {what} than rank 0"
                )));
            }
        }
        Ok(ranks.iter().map(|rank| rank.threads).sum())
    }
}

impl Start {
    pub fn new(request: &Request, form: &CoverForm) -> Result<Self, Error> {
        let (transport, mut config) = (request.transport, request.config.clone());
        let own = Introduction::new(request, form);
        let threads = own.exchange(transport)?;
        let mut identity = Identity {
            problem: request.problem.to_string(),
            input: Input::Digests(own.input),
            algorithm: config.run.algorithm.to_string(),
            seed: 0,
        };
        let files = shared_files(request, form, &identity)?;
        let stored_seed = files.resumed.as_ref().map(|checkpoint| checkpoint.identity.seed);
        let seed = config.run.seed.or(stored_seed).unwrap_or_else(|| rand::random::<u32>().into());
        identity.seed = share(transport, seed)[0];

        let islands = config.islands_on(threads);
        config.input_mut().weighted.get_or_insert(form.valuation.is_weighted());
        config = config
            .problem(request.problem)
            .seed(identity.seed)
            .threads(own.threads)
            .islands(islands);
        config.run.time_limit = config.run.effective_time_limit().map(Span);
        config.check_together()?;
        let edges = request.graph.counted_edges();
        Ok(Self { config, identity, own_threads: own.threads, threads, islands, files, edges })
    }
}

/// What rank 0 finds on disk, on every rank.
fn shared_files(request: &Request, form: &CoverForm, identity: &Identity) -> Result<Files, Error> {
    let transport = request.transport;
    let is_first = transport.rank() == 0;
    let found = if is_first { Files::read(request, form, identity) } else { Ok(Files::default()) };
    let mut files = agree(transport, found)?;
    if transport.ranks() > 1 {
        let own = (files.initial.take(), files.resumed.take());
        (files.initial, files.resumed) = share(transport, own).swap_remove(0);
    }
    Ok(files)
}
