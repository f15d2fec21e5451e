//! The last checks before the islands start, which all ranks pass or fail together.

use hypercover_formats::lock::host_name;
use hypercover_graph::limits;

use super::ending::Refusal;
use super::network::Network;
use super::parcel::share;
use super::plan::Plan;
use crate::island::Algorithm;

/// Leave to run.
pub struct Admission {
    /// The time is up. Kernels may have been cut short at different points, so no island may start.
    pub(super) is_too_late: bool,
}

/// Checks that the islands fit in memory, and that all ranks search the same graph.
pub fn admit(algorithm: &dyn Algorithm, plan: &Plan) -> Result<Admission, Refusal> {
    let fits = share(plan.transport, ensure_room(algorithm, plan));
    let fits = fits.into_iter().collect::<Result<(), _>>();
    fits.map_err(|cause| Refusal(format!("{cause}; use fewer --islands")))?;
    let is_too_late = share(plan.transport, plan.limits.expired()).iter().any(Option::is_some);
    if plan.transport.ranks() > 1 && !is_too_late {
        let kernels = share(plan.transport, algorithm.fingerprint());
        if let Some(rank) = kernels.iter().position(|&kernel| kernel != kernels[0]) {
            let cause = format!("rank {rank} has another kernel or tie order than rank 0");
            return Err(Refusal(cause));
        }
    }
    Ok(Admission { is_too_late })
}

/// Ranks on one machine draw on the same memory.
fn ensure_room(algorithm: &dyn Algorithm, plan: &Plan) -> Result<(), String> {
    let (network, rank) = (Network::new(algorithm.layout(), plan), plan.transport.rank());
    let hosts = share(plan.transport, host_name());
    let is_here =
        |other: usize| other == rank || (hosts[rank].is_some() && hosts[other] == hosts[rank]);
    let nodes = network.tree.nodes().filter(|&node| is_here(network.rank_of(node))).count();
    let bytes = (nodes as u64).saturating_mul(algorithm.island_bytes(plan.islands) as u64);
    limits::ensure_memory(bytes, &format!("{nodes} islands and pots"))
}
