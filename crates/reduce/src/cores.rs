//! Finds dense cores: sets of vertices with far more edges inside than lead anywhere else.
//!
//! A core grows from the vertex of the highest core number that is still free. Each round takes in
//! the vertices with the most links to it, until the links of those left fall off.

use hypercover_graph::order::Degeneracy;
use hypercover_graph::{BitSet, Effort, Graph, Vertex, price};

/// A vertex may join if its core number is at least this share of the seed's.
const LEAST_DEPTH: f64 = 0.3;
/// A round takes the vertices with at least this share of the most links.
const ROUND_SHARE: f64 = 0.5;
/// A vertex is an outlier if its degree is under this share of the mean.
pub const OUTLIER_SHARE: f64 = 0.125;

/// A set of vertices that hang together.
pub struct Core {
    /// Ascending.
    pub members: Vec<Vertex>,
    /// The mean number of neighbours among them.
    pub mean_degree: f64,
}

impl Core {
    /// The share of its pairs that are edges.
    pub fn density(&self) -> f64 {
        self.mean_degree / self.members.len() as f64
    }
}

/// Disjoint cores among the vertices of core number `least_depth` or more, as far as the effort
/// lasts. They are as dense as the graph allows, which may be little.
pub fn dense_cores(
    graph: &Graph,
    degeneracy: &Degeneracy,
    least_depth: usize,
    effort: &mut Effort,
) -> Vec<Core> {
    let mut growth = Growth {
        graph,
        depth: &degeneracy.core,
        taken: BitSet::new(graph.vertex_count()),
        links: vec![0; graph.vertex_count()],
        members: Vec::new(),
        frontier: Vec::new(),
        edges: 0,
    };
    let mut cores = Vec::new();
    for &seed in degeneracy.order.iter().rev() {
        let depth = degeneracy.core[seed as usize];
        if (depth as usize) < least_depth || effort.is_spent() {
            break;
        }
        if !growth.taken.contains(seed) {
            growth.spread(
                seed,
                (least_depth as u32).max((LEAST_DEPTH * f64::from(depth)) as u32),
                effort,
            );
            cores.push(growth.finish());
        }
    }
    cores
}

struct Growth<'a> {
    graph: &'a Graph,
    depth: &'a [u32],
    /// The members of this core and of earlier ones.
    taken: BitSet,
    /// For the members and the frontier, their neighbours among the members.
    links: Vec<u32>,
    members: Vec<Vertex>,
    frontier: Vec<Vertex>,
    edges: usize,
}

impl Growth<'_> {
    fn spread(&mut self, seed: Vertex, least_depth: u32, effort: &mut Effort) {
        let mut joining = vec![seed];
        while !joining.is_empty() {
            for v in joining {
                effort.spend(price::LOOKUP * self.graph.degree(v));
                if effort.is_spent() {
                    return;
                }
                self.admit(v, least_depth);
            }
            effort.spend(price::LOOKUP * self.frontier.len());
            self.frontier.retain(|&v| !self.taken.contains(v));
            let links = |v: Vertex| f64::from(self.links[v as usize]);
            let most = self.frontier.iter().map(|&v| links(v)).fold(0.0, f64::max);
            let least = self.outlier_links().max(ROUND_SHARE * most);
            joining = self.frontier.iter().copied().filter(|&v| links(v) >= least).collect();
        }
    }

    fn admit(&mut self, v: Vertex, least_depth: u32) {
        self.taken.insert(v);
        self.members.push(v);
        self.edges += self.links[v as usize] as usize;
        for &u in self.graph.neighbours(v) {
            let is_new = self.links[u as usize] == 0 && u != self.members[0];
            if is_new && (self.depth[u as usize] < least_depth || self.taken.contains(u)) {
                continue;
            }
            self.frontier.extend(is_new.then_some(u));
            self.links[u as usize] += 1;
        }
    }

    fn outlier_links(&self) -> f64 {
        OUTLIER_SHARE * 2.0 * self.edges as f64 / self.members.len().max(1) as f64
    }

    /// The core without the outliers that joined early, who are free again.
    fn finish(&mut self) -> Core {
        let (least, mut members, mut arcs) = (self.outlier_links(), Vec::new(), 0.0);
        for v in self.members.drain(..) {
            let links = f64::from(std::mem::take(&mut self.links[v as usize]));
            if links < least {
                self.taken.remove(v);
            } else {
                members.push(v);
                arcs += links;
            }
        }
        self.frontier.drain(..).for_each(|v| self.links[v as usize] = 0);
        self.edges = 0;
        members.sort_unstable();
        Core { mean_degree: arcs / members.len().max(1) as f64, members }
    }
}
