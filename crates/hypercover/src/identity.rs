//! Tells whether a checkpoint belongs to a run's input, and how far its bound can be trusted.

use hypercover_engine::checkpoint::{Checkpoint, Digests, Identity, Input, PROOF_VERSION};
use hypercover_graph::{Constraints, Cost, Digest, Instance, mix};

use crate::constraints;
use crate::form::CoverForm;
use crate::request::Request;

/// The hashes of the input. Checkpoints store them, so they must never change.
pub(crate) fn digests(form: &CoverForm) -> Digests {
    let Instance { graph, groups, loops, weights, .. } = form.instance;
    Digests {
        graph: Digest::of(|hasher| {
            graph.hash_into(hasher);
            hasher.list(loops);
            groups.iter().for_each(|groups| groups.hash_into(hasher));
        }),
        weights: Digest::of(|hasher| {
            weights.iter().flatten().for_each(|weight| hasher.list(weight.to_string().as_bytes()));
        }),
        constraints: Digest::of(|hasher| {
            hasher.list(form.constraints.include.words());
            hasher.list(form.constraints.exclude.words());
        }),
    }
}

/// Whether the `stored` run had no weights.
pub(crate) fn is_unweighted(stored: &Identity, request: &Request) -> bool {
    match stored.input {
        Input::Digests(digests) => digests.weights == Digest::of(|_| {}),
        Input::Legacy { terms, .. } => {
            constraints::of(request).is_ok_and(|own| terms == legacy_terms_hash(0, &own))
        }
    }
}

/// Refuses a checkpoint of another input or problem, and names the difference.
pub(crate) fn ensure_same(
    stored: &Identity,
    own: &Identity,
    form: &CoverForm,
) -> Result<(), String> {
    const CONSTRAINTS: &str = "other included or excluded vertices";
    let (is_same_graph, other_terms) = match (stored.input, own.input) {
        (Input::Digests(stored), Input::Digests(own)) => {
            let weights = (stored.weights != own.weights).then_some("other weights".into());
            let constraints = (stored.constraints != own.constraints).then_some(CONSTRAINTS.into());
            (stored.graph == own.graph, weights.or(constraints))
        }
        (Input::Legacy { graph, terms }, _) => (
            graph == legacy_graph_hash(form.instance),
            (terms != legacy_terms_hash(legacy_weights_hash(form.instance), &form.constraints))
                .then(|| format!("other weights, or {CONSTRAINTS}")),
        ),
        (_, Input::Legacy { .. }) => unreachable!("a run names its input by digests"),
    };
    let owner = if !is_same_graph {
        Some("a different graph".into())
    } else if stored.problem != own.problem {
        Some(format!("the problem {}, not {}", stored.problem, own.problem))
    } else {
        other_terms
    };
    owner.map_or(Ok(()), |owner| Err(format!("the checkpoint belongs to {owner}")))
}

/// Makes a checkpoint that has passed [`ensure_same`] this run's own. If its proof may be false
/// here, it loses that, and the result says why.
pub(crate) fn adopt(
    checkpoint: &mut Checkpoint,
    own: &Identity,
    form: &CoverForm,
) -> Option<&'static str> {
    let stored = std::mem::replace(&mut checkpoint.identity.input, own.input);
    let doubt = if checkpoint.proof_version != PROOF_VERSION {
        "the checkpoint is from a release with other proofs"
    } else if matches!(stored, Input::Legacy { .. }) && !form.constraints.is_empty() {
        // That hash took constraints 64 bits at a time, where two flipped bits cancel. Edges and
        // weights went in as small numbers, where none do.
        "the checkpoint's earlier format cannot tell all constraints apart"
    } else {
        return None;
    };
    (checkpoint.bound, checkpoint.proof_version) = (Cost::ZERO, PROOF_VERSION);
    (checkpoint.state_key, checkpoint.state) = Default::default();
    Some(doubt)
}

/// The hash of the edges and loops in checkpoints of formats 1 and 2, and in sweep folders.
pub(crate) fn legacy_graph_hash(Instance { graph, groups, loops, .. }: &Instance) -> u64 {
    const FNV_PRIME: u64 = 0x100_0000_01B3;
    let starts = [0].into_iter().chain(graph.vertices().map(|v| graph.arcs(v).end as u64));
    let numbers = starts.chain(graph.entries().iter().map(|&v| v.into()));
    let groups = groups.iter().flat_map(|groups| groups.members().iter());
    let members = groups.flat_map(|group| group.iter().map(|&v| v.into()).chain([u64::MAX]));
    let edges = numbers.chain(members).fold(graph.vertex_count() as u64, mix);
    loops.iter().fold(edges, |hash, &v| (hash ^ (u64::from(v) + 1)).wrapping_mul(FNV_PRIME))
}

/// The same for the weights, or 0 without any.
pub(crate) fn legacy_weights_hash(instance: &Instance) -> u64 {
    let Some(weights) = &instance.weights else { return 0 };
    let texts = weights.iter().flat_map(|weight| format!("{weight} ").into_bytes());
    texts.map(u64::from).fold(1, mix)
}

fn legacy_terms_hash(weights: u64, constraints: &Constraints) -> u64 {
    let words = constraints.include.words().iter().chain(constraints.exclude.words());
    if constraints.is_empty() { weights } else { words.copied().fold(mix(weights, 1), mix) }
}
