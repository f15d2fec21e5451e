//! The events that tell how an island or a pot is doing.

use hypercover_engine::island::Milestone;
use hypercover_engine::run::NodeReport;

use super::logger::Logger;
use crate::internal::event;

pub(super) fn tell_state(logger: &Logger, report: &NodeReport, converged: bool) {
    let Some(cost) = report.best else { return };
    let NodeReport { node, epoch, members, diversity, task, arrived, kept, .. } = report;
    let state = if converged { "converged" } else { "is" };
    event!(
        DEBUG,
        "convergence",
        seconds = logger.now(),
        island = node,
        kind = logger.kind(*node),
        size = logger.form.valuation.size(cost),
        weight = logger.weight(cost),
        diversity,
        members,
        task,
        converged,
        epoch,
        arrived,
        kept,
        restarts = report.restarts,
        promotions = report.promotions,
        "{} {state} at {}, diversity {diversity:.3} ({task})",
        logger.name(*node),
        logger.words(cost),
    );
}

pub(super) fn tell_milestone(
    logger: &Logger,
    milestone: Milestone,
    report: &NodeReport,
    is_prominent: bool,
) {
    let &NodeReport { node, best: Some(cost), epoch, members, restarts, promotions, .. } = report
    else {
        return;
    };
    let (name, value) = (logger.name(node), logger.words(cost));
    macro_rules! tell {
        ($event:literal, $($rest:tt)+) => {
            event!(
                if is_prominent, $event,
                seconds = logger.now(),
                island = node,
                size = logger.form.valuation.size(cost),
                weight = logger.weight(cost),
                epoch,
                $($rest)+
            )
        };
    }
    match milestone {
        Milestone::Convergence => tell_state(logger, report, true),
        Milestone::Restart => tell!("restart", restarts, "{name} sends {value} up, and restarts"),
        Milestone::Filling => {
            tell!("filling", members, "{name} takes {value}, and holds {members}")
        }
        Milestone::Promotion => tell!("promotion", promotions, "{name} promotes {value}"),
    }
}
