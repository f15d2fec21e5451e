//! Reductions that leave groups as they are, in time that is bounded by the memberships.
//!
//! A vertex goes if another that is no lighter lies only in groups of its own. A group goes if it
//! has fewer than two members, or if another holds them all.

use hypercover_graph::{Adjacency, BitSet, Effort, Group, Hypergraph, Sets, Vertex, Work, price};

/// What each of the two rules may take in a round, for each membership.
const MEMBERSHIP_WORK: usize = 15;
/// Any hypergraph may take this much more.
const SPARE_WORK: usize = 50_000_000;
/// Beyond that, the rule for vertices must earn its work. It gets this much for each that it removes.
const WORTH_OF_A_VERTEX: usize = 6000;
/// A round must remove one in so many memberships for another to follow.
const LEAST_SHRINKING: usize = 20;

/// The vertices that some heaviest independent set is made of, and the hypergraph on those.
pub fn undominated(input: &Hypergraph, effort: &mut Effort) -> (Vec<Vertex>, Hypergraph) {
    let (mut kept, mut groups) = (Vec::from_iter(input.vertices()), input.clone());
    while !effort.is_spent() {
        let before = groups.memberships();
        let work = (SPARE_WORK + MEMBERSHIP_WORK * before) as Work;
        groups = effort.share(work, |effort| without_inner_groups(&groups, effort));
        effort.spend(price::STEP * before);
        if effort.is_spent() {
            break;
        }
        let left = Vec::from_iter(
            effort.share(work, |effort| dominated(&groups, effort)).complement().iter(),
        );
        if left.len() < kept.len() && !effort.is_spent() {
            groups = groups.restricted(&left);
            kept = left.into_iter().map(|v| kept[v as usize]).collect();
        }
        effort.spend(price::STEP * before);
        if before - groups.memberships() <= before / LEAST_SHRINKING {
            break;
        }
    }
    (kept, groups)
}

/// A bit for each member of `set`. A subset has no bit that its superset lacks.
fn signature(set: &[u32]) -> u64 {
    set.iter().fold(0, |bits, &member| bits | 1 << (member.wrapping_mul(0x9E37_79B9) >> 26))
}

fn lies_in_all(groups: &Hypergraph, v: Vertex, wanted: &[Group], effort: &mut Effort) -> bool {
    let holds = |&&group: &&Group| groups.members()[group].binary_search(&v).is_ok();
    let held = wanted.iter().take_while(holds).count();
    effort.spend(price::MISS * (1 + held));
    held == wanted.len()
}

/// Both ascend.
fn is_subset(inner: &[u32], outer: &[u32], effort: &mut Effort) -> bool {
    let mut rest = outer.iter();
    let holds = inner.iter().all(|member| rest.find(|&other| other >= member) == Some(member));
    effort.spend(price::MISS + outer.len() - rest.len());
    holds
}

fn without_inner_groups(groups: &Hypergraph, effort: &mut Effort) -> Hypergraph {
    let members = groups.members();
    let signatures = Vec::from_iter(members.iter().map(signature));
    let mut is_inner: BitSet = members.iter().map(|group| group.len() < 2).collect();
    for group in groups.groups() {
        if is_inner.contains(group) || effort.is_spent() {
            continue;
        }
        let others = groups.groups_of(members[group][0]);
        effort.spend(price::MISS + price::VISIT * others.len());
        let holds = |&other: &u32| {
            other != group
                && signatures[group as usize] & !signatures[other as usize] == 0
                && !is_inner.contains(other)
                && is_subset(&members[group], &members[other], effort)
        };
        let is_held = others.iter().any(holds);
        is_inner.set(group, is_held);
    }
    if is_inner.count() == 0 {
        return groups.clone();
    }
    let kept = Sets::from_iter(is_inner.complement().iter().map(|it| members[it].iter().copied()));
    Hypergraph::from_groups(groups.vertex_count(), &kept).weighted(groups.weights().clone())
}

/// Vertices in few groups dominate most, so they go first.
fn dominated(groups: &Hypergraph, effort: &mut Effort) -> BitSet {
    let (weights, members) = (groups.weights(), groups.members());
    let signatures = Vec::from_iter(groups.vertices().map(|v| signature(groups.groups_of(v))));
    let mut order = Vec::from_iter(groups.vertices());
    order.sort_by_key(|&v| groups.groups_of(v).len());
    let (mut is_dominated, mut allowed) = (BitSet::new(groups.vertex_count()), SPARE_WORK);
    for v in order {
        let own = groups.groups_of(v);
        let smallest = own.iter().map(|&group| &members[group]).min_by_key(|it| it.len());
        let Some(rivals) = smallest.filter(|_| !is_dominated.contains(v)) else { continue };
        // Copies of one choice would otherwise beat each other one at a time.
        let is_twin = |u: &&Vertex| {
            signatures[**u as usize] == signatures[v as usize] && groups.groups_of(**u) == own
        };
        let v = *rivals
            .iter()
            .filter(is_twin)
            .filter(|&&u| !is_dominated.contains(u))
            .max_by_key(|&&u| weights.of(u))
            .unwrap_or(&v);
        effort.spend(price::MISS * own.len() + price::SCAN * rivals.len());
        for &u in rivals {
            if signatures[v as usize] & !signatures[u as usize] == 0
                && u != v
                && weights.of(u) <= weights.of(v)
                && lies_in_all(groups, u, own, effort)
            {
                is_dominated.insert(u);
                allowed += WORTH_OF_A_VERTEX;
            }
        }
        if effort.is_spent() || effort.spent() > allowed as Work {
            break;
        }
    }
    is_dominated
}
