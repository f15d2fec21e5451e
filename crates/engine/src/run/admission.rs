//! The last checks before the islands start, which all ranks pass or fail together.

use hypercover_io::stale::Host;
use hypercover_memory::Budget;

use super::ending::Refusal;
use super::exchange::share;
use super::network::Network;
use super::plan::Plan;
use crate::island::Algorithm;

/// Leave to run.
pub struct Admission {
    /// The time is up. Kernels may have been cut short at different points, so no island may start.
    pub(super) is_too_late: bool,
    /// What the islands may borrow beyond their least needs.
    pub(super) memory: Budget,
}

/// Checks that the least needs of the islands fit in memory, and that all ranks search the same graph.
pub fn admit(algorithm: &dyn Algorithm, plan: &Plan) -> Result<Admission, Refusal> {
    let (nodes, ranks) = on_this_host(algorithm, plan);
    let bytes = (nodes as u64).saturating_mul(algorithm.island_bytes() as u64);
    let fits = hypercover_memory::ensure_memory(bytes, &format!("{nodes} islands and pots"));
    let fits = share(plan.transport, fits);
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
    Ok(Admission { is_too_late, memory: Budget::spare(bytes, ranks) })
}

/// The islands and pots, and the ranks, that draw on this machine's memory.
fn on_this_host(algorithm: &dyn Algorithm, plan: &Plan) -> (usize, usize) {
    let (network, rank) = (Network::new(algorithm.layout(), plan), plan.transport.rank());
    let hosts = share(plan.transport, Host::this().name);
    let is_here =
        |other: usize| other == rank || (hosts[rank].is_some() && hosts[other] == hosts[rank]);
    let nodes = network.tree.nodes().filter(|&node| is_here(network.rank_of(node))).count();
    (nodes, (0..hosts.len()).filter(|&other| is_here(other)).count())
}
