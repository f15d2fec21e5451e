//! Frees a few vertices of the incumbent, and solves the rest of the problem by branch and cut.
//!
//! A neighbourhood grows from a group. It frees what blocks the members of the least reduced cost,
//! and goes on at the groups which that frees.

use std::collections::VecDeque;

use hypercover_exact::{ByComponents, Progress};
use hypercover_graph::{Adjacency, BitSet, Group, Hypergraph, Vertex, Work, price};
use hypercover_reduce::{Certificate, Subproblem};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::hints::Topic;
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::Subsolver;

/// The work of one neighbourhood. Their size changes by this factor, so that half are solved in it.
const WORK: Work = 10_000_000;
const GROWTH: f64 = 1.1;
const LEAST_FREED: f64 = 4.0;
/// So many members of a group are drawn, and the cheapest has its blockers freed.
const DRAWS: usize = 8;
/// A neighbourhood has no more vertices than this for each that is freed.
const VERTICES_PER_FREED: usize = 20;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct ExactNeighbourhoods {
    current: Option<Neighbourhood>,
    /// How many vertices are freed, beyond the least.
    extra: f64,
    gained_at: Work,
}

#[derive(Serialize, Deserialize)]
struct Neighbourhood {
    subproblem: Subproblem,
    /// The vertices of the incumbent that stay.
    fixed: BitSet,
    search: ByComponents,
    spent: Work,
}

impl Subsolver for ExactNeighbourhoods {
    fn suits(slice: &Slice) -> bool {
        slice.is_searching() && slice.part.has_groups()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        Some(slice.told(Topic::Prices).map_or(Bid::IDLE, |_| Bid::at(slice.hope(self.gained_at))))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(mut current) = self.current.take().or_else(|| self.begin(slice)) else {
            return slice.spend(slice.effort.left());
        };
        let progress = current.search.advance(&mut slice.effort);
        current.spent += slice.effort.spent();
        if progress == Progress::Paused && current.spent < WORK {
            self.current = Some(current);
            return;
        }
        let factor = if progress == Progress::Complete { GROWTH } else { 1.0 / GROWTH };
        let freed = (factor * (LEAST_FREED + self.extra)).min(slice.part.start.len() as f64);
        self.extra = (freed - LEAST_FREED).max(0.0);

        let Neighbourhood { subproblem, mut fixed, search, .. } = current;
        search.cover().complement().iter().for_each(|v| fixed.insert(subproblem.member(v)));
        let found = slice.part.individual(fixed.complement()).child_of(slice.incumbent, slice.name);
        let before = slice.incumbent.cost;
        slice.melt(&found);
        if slice.incumbent.cost < before {
            self.gained_at = slice.own_work;
        }
        slice.news.has_ended_search = true;
    }
}

impl ExactNeighbourhoods {
    fn begin(&self, slice: &mut Slice) -> Option<Neighbourhood> {
        let (groups, prices) = (slice.groups()?, slice.read::<Certificate>(Topic::Prices)?);
        let (mut fixed, count) =
            (slice.incumbent.cover.complement(), (LEAST_FREED + self.extra) as usize);
        let mut owners = vec![None; groups.groups().len()];
        for v in fixed.iter() {
            groups.groups_of(v).iter().for_each(|&group| owners[group as usize] = Some(v));
        }
        let (freed, opened) = free(&groups, &prices, count, &mut owners, slice);
        freed.iter().for_each(|&v| fixed.remove(v));

        let is_free =
            |&v: &Vertex| groups.groups_of(v).iter().all(|&it| owners[it as usize].is_none());
        let members = opened.iter().flat_map(|&group| &groups.members()[group]).copied();
        slice
            .effort
            .spend(price::VISIT * members.clone().count() + price::SCAN * groups.vertex_count());
        let mut free =
            Vec::from_iter(BitSet::with_members(fixed.len(), members.filter(is_free)).iter());
        free.sort_by_key(|&v| std::cmp::Reverse(prices.surpluses()[v as usize]));
        free.truncate(VERTICES_PER_FREED * count);
        let kept = BitSet::with_members(fixed.len(), free.into_iter().chain(freed.iter().copied()));
        let subproblem = slice.subproblem(&kept, Work::MAX)?;
        let (start, wanted) =
            (subproblem.project(&slice.incumbent.cover), groups.weights().sum(&freed) + 1);
        let search = ByComponents::new(subproblem.graph(), &start, wanted, &mut slice.effort);
        Some(Neighbourhood { subproblem, fixed, search, spent: 0 })
    }
}

/// Takes about `count` vertices from the `owners`. Gives those, and the groups that it has opened.
fn free(
    groups: &Hypergraph,
    prices: &Certificate,
    count: usize,
    owners: &mut [Option<Vertex>],
    slice: &mut Slice,
) -> (Vec<Vertex>, Vec<Group>) {
    let (mut freed, mut opened) = (Vec::new(), vec![slice.rng.random_range(groups.groups())]);
    let mut queue = VecDeque::from(vec![opened[0]; DRAWS]);
    while let Some(group) = queue.pop_front().filter(|_| freed.len() < count) {
        let members = &groups.members()[group];
        let drawn = (0..DRAWS).map(|_| members[slice.rng.random_range(0..members.len())]);
        let Some(cheapest) = drawn.max_by_key(|&v| prices.surpluses()[v as usize]) else { break };
        for &wanted in groups.groups_of(cheapest) {
            let Some(blocker) = owners[wanted as usize] else {
                opened.push(wanted);
                continue;
            };
            freed.push(blocker);
            groups.groups_of(blocker).iter().for_each(|&it| owners[it as usize] = None);
            opened.extend(groups.groups_of(blocker));
            queue.extend(groups.groups_of(blocker));
        }
        slice.effort.spend(price::ALLOCATION);
    }
    opened.sort_unstable();
    opened.dedup();
    (freed, opened)
}
