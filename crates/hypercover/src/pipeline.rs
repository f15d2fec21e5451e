//! One run, from the graph to the checked solution.

use std::time::Instant;

use hypercover_engine::run::{Ending, Limits, StopReason};
use hypercover_graph::Cost;
use hypercover_graph::simd::Isa;

use crate::budget::{Budget, deadlines};
use crate::certificate::Certifier;
use crate::form::CoverForm;
use crate::listing::{self, Listing};
use crate::log::Log;
use crate::request::Request;
use crate::search::{allows_first_try, search};
use crate::start::{Start, agree};
use crate::{Error, Graph, Outcome, Traffic, constraints, defaults};

/// Gives `None` only if the request is brief, and the run is not.
pub(crate) fn solve(request: Request) -> Result<Option<Outcome>, Error> {
    let (graph, problem) = defaults::settle(&request);
    let mut request = Request { graph: &graph, problem, ..request };
    let (started, transport, graph) =
        (request.started.unwrap_or_else(Instant::now), request.transport, request.graph);
    let (observers, on_solution) =
        (std::mem::take(&mut request.observers), request.on_solution.take());
    let asked = &request.config.run;
    let takes_long = asked.certificate.is_some() || asked.diverse.is_some() || !graph.is_small();
    if request.is_brief && (takes_long || !allows_first_try(&request)) {
        return Ok(None);
    }
    let form = agree(transport, cover_form(&request))?;
    let start = Start::new(&request, &form)?;
    let (settings, is_first) = (&start.config.run, transport.rank() == 0);
    let stem = settings.certificate.as_deref().filter(|_| is_first);
    let certifier = agree(transport, stem.map(|stem| Certifier::new(&form, stem)).transpose())?;
    let [search_end, listing_end, end] = deadlines(settings, started);
    let target = settings.target.as_ref().map(|target| &target.0);
    let limits = Limits {
        started,
        deadline: search_end,
        epochs: settings.epochs,
        target: target.filter(|_| !settings.needs_proof()).and_then(|it| form.valuation.cost(it)),
        cutoff: target.map_or(Cost::MAX, |target| form.valuation.cutoff(target)),
        is_within_gap: &|cost, bound| {
            settings.gap.as_ref().is_some_and(|gap| form.valuation.is_within(gap, cost, bound))
        },
        stall: settings.stall.map(|stall| stall.0),
        cancel: &request.cancel.0,
    };
    let mut log = Log::begin(&request, &form, &start, limits, observers);
    let Some((mut ending, seconds_to_search)) = search(&request, &form, &start, limits, &mut log)?
    else {
        return Ok(None);
    };
    let best = form.solution(&start.files.truly_best(&form, ending.cover.clone()))?;

    let mut listing = Listing::of_only(best);
    if is_first && settings.goes_on_after_search() && ending.panic.is_none() {
        let budget = Budget::until(listing_end, limits);
        if !listing.run(&request, &form, &start, &budget, &mut ending, on_solution)? {
            return Ok(None);
        }
        log.show(&form.cover(&listing.best), listing::OPERATOR, ending.bound);
    }
    let certify = |certifier: Certifier| {
        certifier.write(&listing.best, &Budget::until(end, limits), &request.warnings)
    };
    let certified = certifier.map_or(Ok(None), certify);
    let certified_bound = certified.clone().unwrap_or_default();
    ending.bound = ending.bound.max(certified_bound.unwrap_or_default());
    let mut outcome = Outcome {
        seconds_to_search,
        ranks: transport.ranks(),
        certified_bound: certified_bound.map(|bound| form.valuation.value(bound)),
        ..outcome(graph, listing, &form, &start, &ending, limits)?
    };
    log.finish(&outcome, &ending);
    outcome.warnings = request.warnings.all();
    match ending.panic.or(ending.checkpoint_failure).or(certified.err()) {
        Some(cause) => Err(Error::Failed { cause, outcome: Box::new(outcome) }),
        None => Ok(Some(outcome)),
    }
}

fn cover_form<'a>(request: &Request<'a>) -> Result<CoverForm<'a>, Error> {
    request.config.check()?;
    let (instance, run) = (&request.graph.instance, &request.config.run);
    if instance.weights.is_none() {
        run.check_target_is_size().map_err(Error::Config)?;
    } else if run.algorithm.method().is_some_and(|method| !method.takes_weights()) {
        return Err(Error::Config(format!(
            "{} has no weighted form, as auto and hpga-hc have; --unweighted ignores the weights",
            run.algorithm
        )));
    }
    CoverForm::new(request.graph, request.problem, run.algorithm, constraints::of(request)?)
}

fn outcome(
    graph: &Graph,
    listing: Listing,
    form: &CoverForm,
    start: &Start,
    ending: &Ending,
    limits: Limits,
) -> Result<Outcome, Error> {
    let (valuation, chosen) = (&form.valuation, &listing.best);
    let weight = form.instance.weigh(chosen);
    let (value, bound) =
        (weight.clone().unwrap_or(chosen.count().into()), valuation.value(ending.bound));
    if valuation.lead(&value, &bound).is_positive() {
        return Err(Error::Unsound(format!(
            "its {} {value} passes the bound {bound}",
            valuation.noun()
        )));
    }
    // The optimum of rounded weights need not be that of the true ones.
    let is_nearly_proven = form.cost(&ending.cover).min(form.cost(&form.cover(chosen)))
        <= ending.bound
        && value != bound;
    let tolerance = (is_nearly_proven && valuation.is_precise_for(&value))
        .then(|| valuation.lead(&bound, &value));
    let optimal = value == bound || tolerance.is_some();
    let objective = graph.statement.objective.as_ref().filter(|_| form.problem == graph.problem());
    let is_unproven = ending.reason == StopReason::Optimal && !optimal;
    Ok(Outcome {
        solution: chosen.iter().map(|v| v as usize).collect(),
        solutions: listing.kept,
        problem: form.problem,
        algorithm: start.config.run.algorithm,
        vertices: graph.vertex_count(),
        edges: start.edges,
        groups: graph.group_count(),
        only_paired_vertices: graph.statement.has_only_pairs,
        size: chosen.count(),
        bound: valuation.size_bound(ending.bound),
        objective: weight.as_ref().zip(objective).map(|(weight, it)| it.value(weight)),
        weight,
        weight_bound: valuation.weight(ending.bound),
        weight_rounding: valuation.rounding(),
        weight_tolerance: tolerance,
        certified_bound: None,
        optimal,
        listed: listing.listed,
        all_solutions: listing.listed.map(|_| listing.is_all),
        least_distance: listing.least_distance,
        optimum_count: listing.optimum_count,
        in_every_optimum: listing.in_every_optimum,
        in_no_optimum: listing.in_no_optimum,
        stop_reason: if is_unproven { StopReason::Completed } else { ending.reason },
        seconds: limits.seconds(),
        seconds_to_best: ending.found_at,
        seconds_to_search: 0.0,
        evaluations: ending.tally.evaluations,
        epochs: ending.epochs,
        threads: start.threads,
        islands: start.islands,
        ranks: 1,
        seed: start.identity.seed,
        traffic: Traffic::of(ending.tally),
        warnings: Vec::new(),
        instructions: Isa::selected().name(),
        version: env!("CARGO_PKG_VERSION"),
        config: start.config.clone(),
    })
}
