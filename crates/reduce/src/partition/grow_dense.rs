//! A first partition of a matrix, by growing one clique after another.

use hypercover_graph::order::ByDegree;
use hypercover_graph::simd::Isa;
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Effort, Price, Vertex, with_simd};

use super::cliques::{NONE, Partition};
use super::grow::RECOUNT_SHARE;

/// The work of counting a vertex's links, by the blocks of its row.
const COUNT: Price = Price(20, 4);

/// Vertices of low degree choose first. Once the effort is spent they take whoever comes first.
pub(super) fn grow(matrix: &BitMatrix, effort: &mut Effort) -> Partition {
    let mut partition = Partition { clique_of: vec![NONE; matrix.vertex_count()], cliques: 0 };
    let mut unplaced = BitSet::full(matrix.vertex_count());
    for &founder in ByDegree::new(matrix).between(0, usize::MAX) {
        if !unplaced.contains(founder) {
            continue;
        }
        let (mut candidates, mut ranking) = (unplaced.clone(), Ranking::default());
        let mut joining = Some(founder);
        while let Some(v) = joining {
            unplaced.remove(v);
            partition.clique_of[v as usize] = partition.cliques as u32;
            candidates.intersect(matrix.words(v));
            joining = if effort.is_spent() {
                candidates.first()
            } else {
                ranking.best(matrix, &candidates, effort)
            };
        }
        partition.cliques += 1;
    }
    partition
}

/// The candidates by their links to each other, the best last.
#[derive(Default)]
struct Ranking {
    ranked: Vec<(usize, Vertex)>,
    counted_among: usize,
}

impl Ranking {
    fn best(
        &mut self,
        matrix: &BitMatrix,
        candidates: &BitSet,
        effort: &mut Effort,
    ) -> Option<Vertex> {
        self.ranked.retain(|&(_, v)| candidates.contains(v));
        if self.counted_among == 0
            || self.ranked.len() as f64 <= RECOUNT_SHARE * self.counted_among as f64
        {
            self.ranked.clear();
            with_simd!(Isa::selected(), |_simd| for v in candidates.iter() {
                self.ranked.push((candidates.count_common(matrix.words(v)), v));
            });
            self.ranked.sort_unstable_by_key(|&(links, v)| (links, !matrix.degree(v), !v));
            self.counted_among = self.ranked.len();
            effort.spend(self.counted_among * COUNT.of(matrix.row_blocks()));
        }
        effort.spend(2 * self.ranked.len());
        self.ranked.last().map(|&(_, v)| v)
    }
}
