//! The events that sum a run up: its links, the descent of its best, its operators, its result.

use hypercover_engine::descent::Ancestor;
use hypercover_engine::ledger::{Entry, Ledger};
use hypercover_engine::run::Link;
use hypercover_graph::Decimal;

use super::logger::Logger;
use crate::internal::event;
use crate::{Outcome, Traffic};

pub(super) fn tell_links(logger: &Logger, links: &[Link], seconds: f64) {
    for &Link { from, to, arrived, kept } in links {
        event!(
            DEBUG,
            "link",
            seconds,
            from,
            from_kind = logger.kind(from),
            to,
            to_kind = logger.kind(to),
            link_arrived = arrived,
            link_kept = kept,
            "{arrived} from {} to {}, {kept} kept",
            logger.name(from),
            logger.name(to),
        );
    }
}

pub(super) fn tell_descent(logger: &Logger, line: &[Ancestor], seconds: f64) {
    for (step, ancestor) in line.iter().enumerate() {
        let Ancestor { node, cost, crossings, forgotten, .. } = *ancestor;
        let operator = ancestor.operator.as_deref();
        event!(
            DEBUG,
            "descent",
            seconds,
            step,
            island = node,
            kind = logger.kind(node),
            until = ancestor.seconds,
            size = logger.form.valuation.size(cost),
            weight = logger.weight(cost),
            operator,
            subgroup = ancestor.origin.as_deref(),
            meltings = crossings,
            forgotten,
            "{} on {} at {:.3} s{}",
            logger.words(cost),
            logger.name(node),
            ancestor.seconds,
            operator.map_or(String::new(), |operator| format!(", by {operator}")),
        );
    }
}

/// A table, with an event for each row.
pub(super) fn tell_operators(ledger: &Ledger, seconds: f64) {
    let mut entries = ledger.entries().to_vec();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.work));
    if !entries.is_empty() {
        event!(INFO, "operators", seconds, "{:<20} effort    gains  records   bounds", "");
    }
    for Entry { operator, work, gains, records, bounds } in entries {
        let (operator, share) = (&*operator, work as f64 / ledger.work().max(1) as f64);
        event!(
            INFO,
            "operator",
            seconds,
            operator,
            work,
            share,
            gains,
            records,
            bounds,
            "{operator:<20} {:>5.1}% {gains:>8} {records:>8} {bounds:>8}",
            100.0 * share
        );
    }
}

/// `omitted` counts the events that were left out, and `logged` the migrations that were not.
pub(super) fn tell_finish(outcome: &Outcome, seconds: f64, omitted: u64, logged: u64) {
    let (result, value_bound, _) = outcome.standing();
    let &Outcome { size, bound, optimal, seconds_to_best, evaluations, epochs, traffic, .. } =
        outcome;
    let Traffic { sent, migrations, accepted, rejected, dropped, .. } = traffic;
    let value_bound =
        if outcome.has_bound() { format!(", bound {value_bound}") } else { String::new() };
    let stop_reason = outcome.stop_reason.word();
    let sampled =
        (omitted > 0).then(|| format!("; {omitted} events left out (--log-all keeps them)"));
    event!(
        INFO,
        "finish",
        seconds,
        size,
        bound,
        weight = outcome.weight.as_ref().map(Decimal::to_f64),
        weight_bound = outcome.weight_bound.as_ref().map(Decimal::to_f64),
        weight_tolerance = outcome.weight_tolerance.as_ref().map(Decimal::to_f64),
        certified_bound = outcome.certified_bound.as_ref().map(Decimal::to_f64),
        solutions = outcome.listed,
        all_solutions = outcome.all_solutions,
        least_distance = outcome.least_distance,
        optimum_count = outcome.optimum_count,
        algorithm = outcome.algorithm.word(),
        optimal,
        stop_reason,
        seconds_to_best,
        evaluations,
        epochs,
        sent,
        migrations,
        accepted,
        rejected,
        dropped,
        omitted,
        omitted_migrations = migrations - logged,
        "{result}{value_bound} ({stop_reason}); {traffic}{}{}{}{}",
        sampled.unwrap_or_default(),
        outcome.caveat().map_or(String::new(), |clause| format!("; {clause}")),
        outcome.refutation().map_or(String::new(), |sentence| format!(". {sentence}")),
        outcome.account_of_list().map_or(String::new(), |sentence| format!(". {sentence}")),
    );
}
