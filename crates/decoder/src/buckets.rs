//! The decoder's sparse path: a bucket for each degree, in time linear in the edges.
//!
//! The buckets lie end to end in one tree of bit sets, so its first bit is the lowest-numbered
//! vertex of least degree. Degrees above the graph's degeneracy are never the least and get no
//! bucket. A vertex leaves its old bit behind when its degree falls; it is gone before that comes
//! up.

use hypercover_graph::{Cover, Graph, Vertex};

#[derive(Default)]
pub(crate) struct Buckets {
    /// 0 once a vertex has left the graph.
    degrees: Vec<u32>,
    tree: BitTree,
    /// A bucket holds `1 << shift` bits.
    shift: u32,
    degeneracy: u32,
}

impl Buckets {
    pub fn walk(
        &mut self,
        graph: &Graph,
        degeneracy: usize,
        cover: &mut Cover,
        mut covers: impl FnMut(Vertex, usize, &Cover) -> bool,
    ) {
        self.shift = graph.vertex_count().next_power_of_two().ilog2();
        self.degeneracy = degeneracy as u32;
        self.tree.reset(degeneracy << self.shift);
        self.degrees.clear();
        self.degrees.extend(graph.vertices().map(|v| graph.degree(v) as u32));
        graph.vertices().for_each(|v| self.file(v));

        let mut edges = graph.edge_count();
        while edges > 0
            && let Some(key) = self.tree.pop_first()
        {
            let v = (key & ((1 << self.shift) - 1)) as Vertex;
            let degree = std::mem::take(&mut self.degrees[v as usize]);
            if degree > 0 && covers(v, degree as usize, cover) {
                edges -= degree as usize;
                self.cover(graph, v, cover);
            } else if degree > 0 {
                graph.neighbours(v).iter().for_each(|&u| graph.prefetch(u));
                for &u in graph.neighbours(v) {
                    let degree = std::mem::take(&mut self.degrees[u as usize]);
                    if degree > 0 {
                        edges -= degree as usize;
                        self.cover(graph, u, cover);
                    }
                }
            }
        }
    }

    #[inline]
    fn cover(&mut self, graph: &Graph, v: Vertex, cover: &mut Cover) {
        cover.insert(v);
        // Without a branch in this loop, its cache misses overlap.
        for &u in graph.neighbours(v) {
            self.degrees[u as usize] = self.degrees[u as usize].saturating_sub(1);
        }
        for &u in graph.neighbours(v) {
            self.file(u);
            if self.degrees[u as usize] == 1 {
                graph.prefetch(u);
            }
        }
    }

    #[inline]
    fn file(&mut self, v: Vertex) {
        let bucket = self.degrees[v as usize].wrapping_sub(1);
        if bucket < self.degeneracy {
            self.tree.insert((bucket as usize) << self.shift | v as usize);
        }
    }
}

/// A bit set with summaries above it: a bit says whether a word of the level below has any.
#[derive(Default)]
struct BitTree {
    /// The keys first, a single word last.
    levels: Vec<Vec<u64>>,
}

impl BitTree {
    fn reset(&mut self, keys: usize) {
        let words = keys.div_ceil(64).max(1);
        if self.levels.first().is_none_or(|level| level.len() != words) {
            let sizes = std::iter::successors(Some(words), |&words| {
                (words > 1).then(|| words.div_ceil(64))
            });
            self.levels = sizes.map(|words| vec![0; words]).collect();
        }
        self.levels.iter_mut().for_each(|level| level.fill(0));
    }

    #[inline]
    fn insert(&mut self, mut key: usize) {
        for level in &mut self.levels {
            let word = &mut level[key / 64];
            if std::mem::replace(word, *word | 1 << (key % 64)) != 0 {
                return;
            }
            key /= 64;
        }
    }

    #[inline]
    fn pop_first(&mut self) -> Option<usize> {
        let mut first = 0;
        for level in self.levels.iter().rev() {
            first =
                64 * first + (level[first] != 0).then(|| level[first].trailing_zeros())? as usize;
        }
        let mut key = first;
        for level in &mut self.levels {
            key /= 64;
            level[key] &= level[key] - 1;
            if level[key] != 0 {
                break;
            }
        }
        Some(first)
    }
}
