//! Settles what a run starts from: its seed, its islands, and any solution or checkpoint.
//!
//! Rank 0 reads the files and tells the others, so ranks need not share a file system.

use std::io::ErrorKind;
use std::path::Path;

use hypercover_engine::checkpoint::{Checkpoint, Identity};
use hypercover_engine::run::share;
use hypercover_formats::{atomic, solution};
use hypercover_graph::{BitSet, Cover, mix};
use hypercover_topology::Transport;
use serde::{Deserialize, Serialize};

use crate::config::Span;
use crate::form::CoverForm;
use crate::request::Request;
use crate::{Config, Error, error};

/// A constant, since a run of epochs must not depend on the machine.
const ISLANDS_WITH_EPOCHS: usize = 8;

pub(crate) struct Start {
    /// The settings, with every choice made.
    pub config: Config,
    pub identity: Identity,
    pub own_threads: usize,
    pub threads: usize,
    pub islands: usize,
    pub initial: Option<Cover>,
    pub resumed: Option<Checkpoint>,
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

/// What a rank tells the others of itself. The hashes are 0 where nothing needs them.
#[derive(Clone, Serialize, Deserialize)]
struct Introduction {
    release: String,
    graph: u64,
    terms: u64,
    settings: u64,
    threads: usize,
}

impl Introduction {
    fn new(request: &Request, form: &CoverForm) -> Self {
        let run = &request.config.run;
        let is_stored = run.checkpoint.is_some() || request.transport.ranks() > 1;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            release: env!("CARGO_PKG_VERSION").into(),
            graph: if is_stored { request.graph.fingerprint() } else { 0 },
            terms: if is_stored { terms(request, form) } else { 0 },
            settings: request.config.shared_key(),
            threads: run.threads.unwrap_or_else(cores),
        }
    }

    /// The threads of all ranks, unless they differ in what they are to run.
    fn exchange(&self, transport: &dyn Transport) -> Result<usize, Error> {
        let ranks = share(transport, self.clone());
        for (rank, other) in ranks.iter().enumerate() {
            let differences = [
                (other.release != ranks[0].release, "release"),
                (other.graph != ranks[0].graph, "graph"),
                (other.settings != ranks[0].settings, "configuration"),
                (other.terms != ranks[0].terms, "set of weights or constraints"),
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
        let (run, own) = (&mut config.run, Introduction::new(request, form));
        let threads = own.exchange(transport)?;

        let files =
            if transport.rank() == 0 { read_files(request, form, &own) } else { Ok((None, None)) };
        let (initial, resumed) = agree(transport, files)?;
        let seed = run
            .seed
            .or(resumed.as_ref().map(|checkpoint| checkpoint.identity.seed))
            .unwrap_or_else(|| rand::random::<u32>().into());
        let stored = resumed.as_ref().filter(|_| transport.ranks() > 1).map(Checkpoint::encode);
        let (seed, initial, stored) = share(transport, (seed, initial, stored)).swap_remove(0);
        let resumed = resumed.or_else(|| Checkpoint::decode(&stored?).ok());

        let usual_islands = match run.epochs {
            _ if run.algorithm.is_serial() => 1,
            Some(_) => ISLANDS_WITH_EPOCHS,
            None => threads,
        };
        let islands = run.islands.unwrap_or(usual_islands);
        (run.seed, run.threads, run.islands) = (Some(seed), Some(own.threads), Some(islands));
        run.time_limit = run.effective_time_limit().map(Span);
        let identity = Identity {
            problem: run.problem.to_string(),
            graph: own.graph,
            terms: own.terms,
            algorithm: run.algorithm.to_string(),
            seed,
        };
        config.check_together()?;
        Ok(Self { config, identity, own_threads: own.threads, threads, islands, initial, resumed })
    }
}

/// A hash of the weights and the constraints, or 0 without either. Checkpoints store it.
fn terms(request: &Request, form: &CoverForm) -> u64 {
    let (weights, constraints) = (request.graph.weights_fingerprint(), &form.constraints);
    let words = constraints.include.words().iter().chain(constraints.exclude.words());
    if constraints.is_empty() { weights } else { words.copied().fold(mix(weights, 1), mix) }
}

fn read_files(
    request: &Request,
    form: &CoverForm,
    own: &Introduction,
) -> Result<(Option<Cover>, Option<Checkpoint>), Error> {
    let run = &request.config.run;
    let initial = match (request.initial, &run.initial) {
        (Some(vertices), _) => {
            request.graph.ensure_vertices(vertices)?;
            let chosen = request.graph.set_of(vertices);
            Some(form.check(&chosen).map(|()| chosen).map_err(Error::Input)?)
        }
        (None, Some(path)) => Some(read_solution(path, request, form)?),
        (None, None) => None,
    };
    let resumed = run.checkpoint.as_ref().map(|path| {
        open_checkpoint(path, request, form, own)
            .map_err(|cause| Error::Checkpoint(format!("{}: {cause}", path.display())))
    });
    Ok((initial.map(|chosen| form.cover(&chosen)), resumed.transpose()?.flatten()))
}

fn read_solution(path: &Path, request: &Request, form: &CoverForm) -> Result<BitSet, Error> {
    let (instance, problem) = (&request.graph.instance, request.config.run.problem);
    let chosen = solution::read(path, instance, problem).map_err(error::input)?;
    form.check(&chosen).map_err(|violation| {
        Error::Input(format!("{}: not a valid {problem}: {violation}", path.display()))
    })?;
    Ok(chosen)
}

/// The checkpoint to resume, if there is one. A file that is there is never written over unread.
fn open_checkpoint(
    path: &Path,
    request: &Request,
    form: &CoverForm,
    own: &Introduction,
) -> Result<Option<Checkpoint>, String> {
    let run = &request.config.run;
    if atomic::is_stream(path) {
        return Err("a checkpoint must be a regular file".into());
    }
    atomic::probe(path).map_err(|error| format!("cannot write the checkpoint: {error}"))?;
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        // As `mktemp` leaves it. A checkpoint is renamed into place whole, so it is never empty.
        Ok(bytes) if bytes.is_empty() && !run.resume => return Ok(None),
        read => read.map_err(|error| error.to_string())?,
    };
    let checkpoint = Checkpoint::decode(&bytes).map_err(|error| error.to_string())?;
    if checkpoint.identity.graph != own.graph {
        return Err("the checkpoint belongs to a different graph".into());
    } else if checkpoint.identity.problem != run.problem.word() {
        return Err(format!(
            "the checkpoint belongs to the problem {}, not {}",
            checkpoint.identity.problem, run.problem
        ));
    } else if checkpoint.identity.terms != own.terms {
        return Err(
            "the checkpoint belongs to other weights, or other included or excluded vertices"
                .into(),
        );
    } else if !run.resume {
        return set_aside(path)
            .map(|()| None)
            .map_err(|error| format!("cannot keep the earlier checkpoint: {error}"));
    }
    let is_sound =
        |cover: &Cover| form.solution(cover).is_ok() && form.cost(cover) >= checkpoint.bound;
    if !is_sound(&checkpoint.best) || !checkpoint.elites.iter().all(|(cover, _)| is_sound(cover)) {
        return Err("the checkpoint is damaged: a solution in it is not valid".into());
    }
    Ok(Some(checkpoint))
}

/// Renames a checkpoint to the first free of `NAME.1`, `NAME.2`..., in case `--resume` was
/// forgotten.
fn set_aside(path: &Path) -> std::io::Result<()> {
    let target = atomic::target(path);
    let spare = (1..)
        .map(|number| target.with_added_extension(number.to_string()))
        .find(|spare| !spare.exists())
        .unwrap_or_default();
    std::fs::rename(&target, &spare)?;
    tracing::warn!(
        event = "warning",
        "starting afresh without --resume; the earlier checkpoint is now {}",
        spare.display()
    );
    Ok(())
}
