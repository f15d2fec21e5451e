//! The few cliques that all conflicts go back to. Conflicts often share one, so a search meets such
//! a state long before one with as few conflicts.

/// Beyond so many cliques, or so many conflicts for each, looking for them costs more than it
/// finds.
const MOST_CLIQUES: usize = 6;
const MOST_CONFLICTS_EACH: usize = 2;

/// No more than `most` cliques, of which each of the `conflicts` has one.
#[inline(always)]
pub(super) fn hitting_set(conflicts: &[(u32, u32)], most: usize) -> Option<Vec<u32>> {
    if conflicts.len() <= most {
        return Some(conflicts.iter().map(|&(clique, _)| clique).collect());
    } else if conflicts.len() > MOST_CONFLICTS_EACH * most
        || most > MOST_CLIQUES
        || disjoint(conflicts) > most
    {
        return None;
    }
    let mut chosen = Vec::new();
    choose(conflicts, most, &mut chosen).then_some(chosen)
}

/// A number of conflicts that share no clique.
#[inline(always)]
fn disjoint(conflicts: &[(u32, u32)]) -> usize {
    let (mut taken, mut count) = (0u128, 0);
    for &(a, b) in conflicts {
        let ends = 1 << (a % 128) | 1 << (b % 128);
        let is_free = taken & ends == 0;
        taken |= if is_free { ends } else { 0 };
        count += usize::from(is_free);
    }
    count
}

fn choose(conflicts: &[(u32, u32)], most: usize, chosen: &mut Vec<u32>) -> bool {
    let is_open = |(a, b): &&(u32, u32)| !chosen.contains(a) && !chosen.contains(b);
    let Some(&(a, b)) = conflicts.iter().find(is_open) else { return true };
    chosen.len() < most
        && [a, b].into_iter().any(|culprit| {
            chosen.push(culprit);
            choose(conflicts, most, chosen) || chosen.pop().is_none()
        })
}

#[cfg(test)]
mod tests {
    use hypercover_graph::oracle::{optimum, small_graphs};

    use super::*;

    #[test]
    fn it_finds_as_few_as_brute_force() {
        for (graph, _) in small_graphs(3000, 10) {
            let (conflicts, least) = (Vec::from_iter(graph.edges()), optimum(&graph).size());
            assert!(least == 0 || hitting_set(&conflicts, least - 1).is_none());
            if least <= MOST_CLIQUES && conflicts.len() <= MOST_CONFLICTS_EACH * least {
                let found = hitting_set(&conflicts, least).unwrap();
                assert!(conflicts.iter().all(|(a, b)| found.contains(a) || found.contains(b)));
            }
        }
    }
}
