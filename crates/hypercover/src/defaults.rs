//! Settles the problem and the weights where the settings leave them open.

use std::borrow::Cow;

use hypercover_engine::checkpoint::Checkpoint;
use hypercover_engine::run::share;

use crate::request::Request;
use crate::{Graph, Problem, identity};

/// They follow from the input. But a run that began as a cover or without weights, as all once did
/// by default, is resumed as that.
pub(crate) fn settle<'a>(request: &Request<'a>) -> (Cow<'a, Graph>, Problem) {
    let (graph, run) = (request.graph, &request.config.run);
    let (mut graph, mut problem) = (Cow::Borrowed(graph), request.problem);
    let Some(path) = run.checkpoint.as_ref().filter(|_| run.resume) else {
        return (graph, problem);
    };
    let stored = || {
        let stored = Checkpoint::identity_in(std::fs::File::open(path).ok()?)?;
        Some([stored.problem == Problem::Cover.word(), identity::is_unweighted(&stored, request)])
    };
    let own = (request.transport.rank() == 0 && path.is_file()).then(stored).flatten();
    let [is_cover, is_unweighted] = share(request.transport, own)[0].unwrap_or_default();
    if is_cover && run.problem.is_none() && problem != Problem::Cover {
        problem = Problem::Cover;
        request.warnings.warn("the checkpoint is that of a cover, so the run goes on with one");
    }
    if is_unweighted && graph.has_unasked_weights {
        graph.to_mut().clear_weights();
        request
            .warnings
            .warn("the checkpoint has no weights, so the run goes on without the file's");
    }
    (graph, problem)
}
