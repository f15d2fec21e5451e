//! Tells whether a graph is a line graph, whose independent sets are the matchings of another.

use hypercover_graph::{Adjacency, BitSet, Effort, Hypergraph, Sets, Vertex, price};

use super::clique_around;

/// The search starts at the vertex with the most neighbours among so many.
const STARTS: usize = 32;
/// No start has more neighbours, since a hub would make the test slow on graphs that fail it.
const MOST_START_DEGREE: usize = 2000;

/// Groups that hold each edge of the connected `graph` once and each vertex at most twice, if it
/// has such (Krausz). A few line graphs with only small groups go unrecognised.
pub fn line_graph_groups(graph: &impl Adjacency, effort: &mut Effort) -> Option<Hypergraph> {
    let starts = graph.spaced_vertices(STARTS);
    let start = starts
        .filter(|&v| graph.degree(v) <= MOST_START_DEGREE)
        .max_by_key(|&v| graph.degree(v))?;
    let near = graph.neighbours_where(start, |_| true);
    let marks = &mut BitSet::new(graph.vertex_count());
    // A clique of four or more is a group, where a triangle need not be one.
    let first = clique_around(graph, [start, *near.first()?], marks, effort);
    let other = near.iter().find(|u| first.binary_search(u).is_err());
    let second = other.map(|&u| clique_around(graph, [start, u], marks, effort));
    spread(graph, second.filter(|it| it.len() > first.len()).unwrap_or(first), effort)
}

/// Once one group of a vertex is known, its remaining neighbours must be the other.
fn spread(graph: &impl Adjacency, first: Vec<Vertex>, effort: &mut Effort) -> Option<Hypergraph> {
    let (mut groups, mut counts) = (Sets::default(), vec![0u8; graph.vertex_count()]);
    first.iter().for_each(|&v| counts[v as usize] = 1);
    groups.push(first);
    let mut known = 0;
    while (known as usize) < groups.count() {
        let members = groups[known].to_vec();
        for &v in &members {
            if counts[v as usize] == 2 {
                continue;
            }
            let mut other = graph.neighbours_where(v, |u| members.binary_search(&u).is_err());
            other.push(v);
            effort.spend(price::ALLOCATION + price::STEP * other.len());
            if other.iter().any(|&u| counts[u as usize] == 2) {
                return None;
            }
            other.iter().for_each(|&u| counts[u as usize] += 1);
            groups.push_sorted(&mut other);
        }
        known += 1;
    }
    let groups = Hypergraph::from_groups(graph.vertex_count(), &groups);
    effort.spend(price::VISIT * graph.edge_count());
    let is_explained = |v: Vertex| {
        let own = groups.groups_of(v);
        let is_partner = |u: Vertex| groups.groups_of(u).iter().any(|group| own.contains(group));
        groups.scan_work(v) == graph.degree(v) + own.len()
            && graph.neighbours_where(v, |u| !is_partner(u)).is_empty()
    };
    graph.vertices().all(is_explained).then(|| groups.weighted(graph.weights().clone()))
}
