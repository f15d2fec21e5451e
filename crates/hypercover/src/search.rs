//! Finds the best cover: by a first try if that is enough, and else on islands.

use std::time::Instant;

use hypercover_auto::AutoSettings;
use hypercover_engine::run::{self, Cores, Ending, KnownCover, Limits, Plan, Saving, Tally};
use hypercover_graph::{Cost, Work};
use hypercover_memory::Budget;
use hypercover_portfolio::{FirstTry, PresolveLimits};

use crate::form::CoverForm;
use crate::log::Log;
use crate::prepare::prepare;
use crate::request::Request;
use crate::start::{Start, agree};
use crate::{Algorithm, Error};

/// What even a slow core does, where reductions wait for memory.
const WORK_PER_SECOND: f64 = 5e8;
/// The share of the time that is left after which reductions are cut short.
const REDUCTION_SHARE: f64 = 0.5;

/// Gives how the search ended and the seconds at which it began, unless a brief run gives up.
pub(crate) fn search(
    request: &Request,
    form: &CoverForm,
    start: &Start,
    limits: Limits,
    log: &mut Log,
) -> Result<Option<(Ending, f64)>, Error> {
    let (initial, seed) = (start.files.initial.as_ref(), start.identity.seed);
    let (mut tried, mut began) = (None, 0.0);
    if allows_first_try(request) && FirstTry::suits(form.whole(), form.vertex_count(), &limits) {
        let matrix = form.matrix(request.graph.matrix());
        began = limits.seconds();
        tried = Some(FirstTry::on(form.whole(), matrix, initial, &limits, seed));
    }
    let verdict = |tried: &FirstTry| {
        limits.verdict(form.cost(&tried.cover), tried.bound).or(limits.expired())
    };
    let Some((reason, tried)) =
        tried.as_ref().and_then(verdict).and_then(|it| Some((it, tried.take()?)))
    else {
        return (!request.is_brief)
            .then(|| on_islands(request, form, start, tried, limits, log))
            .transpose();
    };
    start.files.make_room(request, form, &start.identity)?;
    log.show(&tried.cover, tried.operator, tried.bound);
    let ending = Ending {
        cover: tried.cover,
        found_at: limits.seconds(),
        bound: tried.bound,
        reason,
        epochs: 0,
        tally: Tally { evaluations: tried.moves, ..Tally::default() },
        ledger: tried.ledger,
        links: Vec::new(),
        line: Default::default(),
        panic: None,
        checkpoint_failure: None,
    };
    Ok(Some((ending, began)))
}

/// Checkpoints and ranks need islands, and whoever changes `auto` wants to study them.
pub(crate) fn allows_first_try(request: &Request) -> bool {
    let config = request.config;
    request.graph.has_matrix()
        && config.run.algorithm == Algorithm::Auto
        && config.run.checkpoint.is_none()
        && request.transport.ranks() == 1
        && config.tables.auto == AutoSettings::default()
}

fn on_islands(
    request: &Request,
    form: &CoverForm,
    start: &Start,
    tried: Option<FirstTry>,
    limits: Limits,
    log: &mut Log,
) -> Result<(Ending, f64), Error> {
    let (transport, settings) = (request.transport, &start.config.run);
    let cores = cores(request, start);
    let pool = run::thread_pool(start.own_threads, &cores).map_err(|error| {
        Error::Refused(format!("cannot start {} threads: {error}", start.own_threads))
    });
    let bytes = form.subject().presolve_bytes();
    let fits =
        hypercover_memory::ensure_memory(bytes, "preparing the search").map_err(Error::Refused);
    let pool = agree(transport, fits.and(pool))?;

    let (work, cut_off) = reduction_limits(form, start, limits, transport.ranks());
    let allowance = PresolveLimits {
        work,
        is_called_off: &|| cut_off.expired().is_some(),
        is_over: &|| limits.expired().is_some(),
        memory: &Budget::spare(bytes, 1),
    };
    let mut algorithm = None;
    let known_covers = pool.in_place_scope(|scope| {
        let (config, seed) = (&start.config, start.identity.seed);
        let algorithm = &mut algorithm;
        scope.spawn(move |_| *algorithm = Some(prepare(form, config, seed, allowance)));
        let known_covers = known_covers(form, start, tried, limits);
        log.first_cover(start, &known_covers);
        known_covers
    });
    let (algorithm, remains) = algorithm.expect("the scope has waited for it");
    log.remains(remains);

    let truly_best = |cover| start.files.truly_best(form, cover);
    let plan = Plan {
        pool: &pool,
        transport,
        islands: start.islands,
        seed: start.identity.seed,
        topology: &start.config.tables.topology,
        limits,
        weights: form.weights(),
        initial: start.files.initial.as_ref(),
        known_covers: &known_covers,
        bound: quick_bound(form, start, limits),
        fallback: &|| greedy(form, limits),
        resumed: start.files.resumed.as_ref(),
        saving: settings.checkpoint.as_deref().map(|path| Saving {
            path,
            every: settings.checkpoint_every.0,
            is_requested: &request.wants_checkpoint,
            identity: start.identity.clone(),
            truly_best: &truly_best,
        }),
        settings_key: start.config.island_key(),
        tells_all: settings.log_all,
    };
    let admission = run::admit(&*algorithm, &plan).map_err(|refusal| Error::Refused(refusal.0))?;
    let room = if transport.rank() == 0 {
        start.files.make_room(request, form, &start.identity)
    } else {
        Ok(())
    };
    agree(transport, room)?;
    let seconds_to_search = limits.seconds();
    Ok((run::run(&*algorithm, &plan, admission, log), seconds_to_search))
}

/// Sharing a pinned core would be worse than not to pin.
fn cores(request: &Request, start: &Start) -> Cores {
    if !start.config.run.pin {
        return Cores::default();
    }
    Cores::claim(start.own_threads).unwrap_or_else(|| {
        request.warnings.warn("other pinned runs leave too few cores, so this one is not pinned");
        Cores::default()
    })
}

/// The covers that are at hand before reductions take their time.
fn known_covers(
    form: &CoverForm,
    start: &Start,
    tried: Option<FirstTry>,
    limits: Limits,
) -> Vec<KnownCover> {
    let seconds = limits.seconds();
    let mut known = Vec::new();
    if start.config.run.algorithm == Algorithm::Auto {
        known.push(greedy(form, limits));
    }
    if let Some(FirstTry { cover, operator, .. }) = tried {
        known.push(KnownCover { cover, operator, seconds });
    }
    if let Some(cover) = start.files.last_output.clone() {
        known.push(KnownCover { cover, operator: "earlier output", seconds });
    }
    known
}

fn greedy(form: &CoverForm, limits: Limits) -> KnownCover {
    KnownCover {
        cover: form.subject().quick_cover(),
        operator: "greedy",
        seconds: limits.seconds(),
    }
}

/// The bound of a run whose time ends before reductions do. The paper's algorithms give their own.
fn quick_bound(form: &CoverForm, start: &Start, limits: Limits) -> Cost {
    match start.config.run.algorithm {
        Algorithm::Auto if limits.expired().is_some() => form.subject().quick_bound(),
        _ => Cost::ZERO,
    }
}

/// The budget of reductions, and the limits that cut them short.
fn reduction_limits<'a>(
    form: &CoverForm,
    start: &Start,
    limits: Limits<'a>,
    ranks: usize,
) -> (Work, Limits<'a>) {
    let work = form.subject().most_reduction_work();
    let Some(limit) = start.config.run.time_limit.filter(|_| limits.epochs.is_none()) else {
        return (work, limits);
    };
    if ranks > 1 {
        // Ranks must stop at the same point to get the same kernel, so they go by the count.
        return (
            work.min((REDUCTION_SHARE * limit.0.as_secs_f64() * WORK_PER_SECOND) as Work),
            limits,
        );
    }
    let now = Instant::now();
    let cut_off = |end: Instant| now + end.saturating_duration_since(now).mul_f64(REDUCTION_SHARE);
    (work, Limits { deadline: limits.deadline.map(cut_off), ..limits })
}
