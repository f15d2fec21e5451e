//! The dense regions of a part.

use hypercover_graph::order::Degeneracy;
use hypercover_graph::{BitMatrix, BitSet, Cover, Effort, Graph, Vertex};
use hypercover_reduce::dense_cores;

/// Lists do as well as a matrix on a core with fewer vertices, neighbours or density.
const LEAST_SIZE: usize = 60;
const LEAST_DEGREE: usize = 16;
const LEAST_DENSITY: f64 = 0.02;
/// A core with more than this share of a dense part is searched well enough with the part.
const MOST_SHARE: f64 = 0.75;

/// A dense core that is searched on its own, with its surroundings fixed.
pub(crate) struct Region {
    /// The part's vertex for each of the matrix.
    pub members: Vec<Vertex>,
    pub matrix: BitMatrix,
}

impl Region {
    pub fn find_all(graph: &Graph, effort: &mut Effort) -> Vec<Self> {
        let busy: BitSet = graph.vertices().map(|v| graph.degree(v) >= LEAST_DEGREE).collect();
        if busy.count() < LEAST_SIZE {
            return Vec::new();
        }
        let (names, busy) = (Vec::from_iter(busy.iter()), graph.induced_by(&busy));
        let cores = dense_cores(&busy, &Degeneracy::within(&busy, effort), LEAST_DEGREE, effort);
        let mut regions = Vec::new();
        for core in cores {
            if core.members.len() >= LEAST_SIZE && core.density() >= LEAST_DENSITY {
                let kept = BitSet::with_members(names.len(), core.members.iter().copied());
                regions.push(Self {
                    members: core.members.iter().map(|&v| names[v as usize]).collect(),
                    matrix: BitMatrix::new(&busy.induced_by(&kept)),
                });
            }
        }
        regions
    }

    /// Whether it is most of a part of this many vertices.
    pub fn is_most_of(&self, vertices: usize) -> bool {
        self.members.len() as f64 > MOST_SHARE * vertices as f64
    }

    /// The positions of the members that no vertex around the region keeps in `cover`.
    pub fn open_members(&self, graph: &Graph, cover: &Cover) -> Vec<Vertex> {
        let mut harmless = cover.clone();
        self.members.iter().for_each(|&v| harmless.insert(v));
        let is_open = |v: Vertex| graph.neighbours(v).iter().all(|&u| harmless.contains(u));
        (0..).zip(&self.members).filter(|&(_, &v)| is_open(v)).map(|(index, _)| index).collect()
    }
}
