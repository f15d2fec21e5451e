//! Orders in which to number or visit vertices.

use crate::{Adjacency, BitSet, Effort, Graph, Vertex, Work, forest};

/// The work of peeling, for each list entry.
const PEEL_WORK: usize = 5;
/// The components of a larger graph are found on all threads.
const MOST_SEARCHED_ALONE: usize = 50_000;

/// The vertices in the order in which they go when one of least degree is removed each time.
pub struct Degeneracy {
    /// The order.
    pub order: Vec<Vertex>,
    /// For each vertex, the largest `k` for which it lies in a subgraph of least degree `k`.
    pub core: Vec<u32>,
}

impl Degeneracy {
    /// Peels `graph` in linear time (Batagelj and Zaveršnik).
    pub fn of(graph: &impl Adjacency) -> Self {
        Self::within(graph, &mut Effort::new(Work::MAX))
    }

    /// Peels while the effort lasts. The rest stay in order of degree, with cores that may be too
    /// high but never too low.
    pub fn within(graph: &impl Adjacency, effort: &mut Effort) -> Self {
        let mut sorted = ByDegree::new(graph);
        for index in 0..graph.vertex_count() {
            let v = sorted.order[index];
            effort.spend(PEEL_WORK * (1 + graph.degree(v)));
            if effort.is_spent() {
                break;
            }
            graph.for_each_neighbour(v, |u| {
                if sorted.degree(u) > sorted.degree(v) {
                    sorted.decrement(u);
                }
            });
        }
        Self { order: sorted.order, core: sorted.degrees }
    }

    /// The largest core number. Every subgraph has a vertex of at most this degree.
    pub fn number(&self) -> usize {
        self.order.last().map_or(0, |&v| self.core[v as usize] as usize)
    }
}

/// Vertices kept sorted by a degree that only falls, at constant cost for each decrement.
pub struct ByDegree {
    order: Vec<Vertex>,
    positions: Vec<u32>,
    degrees: Vec<u32>,
    /// Where the vertices of each degree start in `order`.
    starts: Vec<u32>,
}

impl ByDegree {
    /// Sorts the vertices of `graph`.
    pub fn new(graph: &impl Adjacency) -> Self {
        let degrees: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
        let mut starts = vec![0; degrees.iter().max().map_or(0, |&most| most as usize) + 2];
        degrees.iter().for_each(|&degree| starts[degree as usize] += 1);
        (1..starts.len()).for_each(|degree| starts[degree] += starts[degree - 1]);
        let (mut order, mut positions) = (vec![0; degrees.len()], vec![0; degrees.len()]);
        for v in graph.vertices().rev() {
            let start = &mut starts[degrees[v as usize] as usize];
            *start -= 1;
            (order[*start as usize], positions[v as usize]) = (v, *start);
        }
        Self { order, positions, degrees, starts }
    }

    /// The present degree of `v`.
    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }

    /// The vertices of degree `low` to `high`, by ascending degree.
    #[inline]
    pub fn between(&self, low: usize, high: usize) -> &[Vertex] {
        let start = |degree: usize| self.starts[degree.min(self.starts.len() - 1)] as usize;
        &self.order[start(low)..start(high.saturating_add(1))]
    }

    /// Lowers the degree of `v`, which is positive, by one.
    #[inline]
    pub fn decrement(&mut self, v: Vertex) {
        let start = &mut self.starts[self.degrees[v as usize] as usize];
        let first = self.order[*start as usize];
        self.order.swap(*start as usize, self.positions[v as usize] as usize);
        self.positions.swap(first as usize, v as usize);
        *start += 1;
        self.degrees[v as usize] -= 1;
    }
}

/// Calls `visit` with the vertices of each connected component, in breadth-first order.
pub fn for_each_component(graph: &Graph, mut visit: impl FnMut(&[Vertex])) {
    let (mut seen, mut queue) = (BitSet::new(graph.vertex_count()), Vec::new());
    let mut unseen = graph.vertex_count();
    for root in graph.vertices() {
        if seen.contains(root) {
            continue;
        }
        seen.insert(root);
        queue.clear();
        queue.push(root);
        let mut next = 0;
        // A dense graph is all seen after a few of its lists.
        while next < queue.len() && queue.len() < unseen {
            graph.prefetch_queued(&queue[next..]);
            for &u in graph.neighbours(queue[next]) {
                if !seen.contains(u) {
                    seen.insert(u);
                    queue.push(u);
                }
            }
            next += 1;
        }
        unseen -= queue.len();
        visit(&queue);
    }
}

/// The vertices of each connected component, ascending.
pub fn components(graph: &Graph) -> Vec<Vec<Vertex>> {
    if graph.vertex_count() > MOST_SEARCHED_ALONE {
        return by_root(forest::roots(graph));
    }
    let mut roots = vec![0; graph.vertex_count()];
    for_each_component(graph, |members| {
        members.iter().for_each(|&v| roots[v as usize] = members[0])
    });
    by_root(roots)
}

/// Groups the vertices by the least one of their component.
fn by_root(mut labels: Vec<Vertex>) -> Vec<Vec<Vertex>> {
    let mut components: Vec<Vec<Vertex>> = Vec::new();
    for v in 0..labels.len() {
        let root = labels[v] as usize;
        if root == v {
            labels[v] = components.len() as Vertex;
            components.push(Vec::new());
        }
        components[labels[root] as usize].push(v as Vertex);
    }
    components
}

/// One side of a connected graph, if it is bipartite.
pub fn side(graph: &Graph) -> Option<BitSet> {
    let mut seen = BitSet::new(graph.vertex_count());
    let mut side = seen.clone();
    let (mut queue, mut next) = (Vec::from_iter(graph.vertices().take(1)), 0);
    queue.iter().for_each(|&root| seen.insert(root));
    while let Some(&v) = queue.get(next) {
        next += 1;
        graph.prefetch_queued(&queue[next..]);
        for &u in graph.neighbours(v) {
            if !seen.contains(u) {
                seen.insert(u);
                side.set(u, !side.contains(v));
                queue.push(u);
            } else if side.contains(u) == side.contains(v) {
                return None;
            }
        }
    }
    (queue.len() == graph.vertex_count()).then_some(side)
}

/// The `size` vertices that breadth-first searches from `centres` reach first.
pub fn ball(graph: &Graph, centres: impl IntoIterator<Item = Vertex>, size: usize) -> BitSet {
    let (mut region, mut queue, mut next) = (BitSet::new(graph.vertex_count()), Vec::new(), 0);
    let mut centres = centres.into_iter();
    while queue.len() < size {
        let centre;
        let reached = if let Some(&v) = queue.get(next) {
            next += 1;
            graph.prefetch_queued(&queue[next..]);
            graph.neighbours(v)
        } else {
            centre = centres.next();
            let Some(centre) = &centre else { break };
            std::slice::from_ref(centre)
        };
        for &v in reached {
            if !region.contains(v) && queue.len() < size {
                region.insert(v);
                queue.push(v);
            }
        }
    }
    region
}
