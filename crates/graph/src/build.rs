//! Builds graphs from edges and from other graphs, in parallel where that pays.

use std::ops::Range;

use rayon::prelude::*;

use crate::simd::Isa;
use crate::{BitSet, Graph, Vertex, ones, with_simd};

/// Threads pay from so many edges, and so many vertices that are kept.
const LEAST_PARALLEL_EDGES: usize = 100_000;
const LEAST_PARALLEL_VERTICES: usize = 1000;
/// Every share scans all edges, so more than a few would cost more than they save.
const MOST_SHARES: usize = 8;

/// The finished neighbour lists of consecutive vertices.
#[derive(Default)]
pub struct Rows {
    /// The length of each list.
    pub degrees: Vec<u32>,
    /// The lists, end to end.
    pub neighbours: Vec<Vertex>,
}

impl Graph {
    /// Builds a graph from edges between vertices below `vertices`. Repeats merge; loops are
    /// dropped.
    pub fn from_edges(vertices: usize, edges: &[(Vertex, Vertex)]) -> Self {
        let shares = if edges.len() < LEAST_PARALLEL_EDGES {
            1
        } else {
            rayon::current_num_threads().min(MOST_SHARES)
        };
        let border = |share: usize| (vertices * share / shares) as Vertex;
        if shares == 1 {
            return Self::join(vec![rows_of(0..border(1), edges)]);
        }
        let share_rows = |share| rows_of(border(share)..border(share + 1), edges);
        Self::join((0..shares).into_par_iter().map(share_rows).collect())
    }

    /// The subgraph on `kept`, in which vertex `i` stands for `kept[i]`.
    #[must_use]
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        let mut position = vec![Vertex::MAX; self.vertex_count()];
        kept.iter().zip(0..).for_each(|(&v, index)| position[v as usize] = index);
        self.renamed(kept, &position)
    }

    /// Gives what makes the subgraph on any one of `groups`, which are disjoint and have no edges
    /// between them.
    pub fn splitter<'a>(&'a self, groups: &[Vec<Vertex>]) -> impl Fn(&[Vertex]) -> Self + use<'a> {
        let mut position = vec![Vertex::MAX; self.vertex_count()];
        for group in groups {
            group.iter().zip(0..).for_each(|(&v, index)| position[v as usize] = index);
        }
        move |group| self.renamed(group, &position)
    }

    /// The lists of `kept` with each neighbour at its `position`, unless that is `Vertex::MAX`.
    fn renamed(&self, kept: &[Vertex], position: &[Vertex]) -> Self {
        let rows_for = |part: &[Vertex]| {
            let mut rows = Rows::default();
            for (index, &v) in part.iter().enumerate() {
                self.prefetch_queued(&part[index..]);
                let renamed = self.neighbours(v).iter().map(|&u| position[u as usize]);
                let start = rows.neighbours.len();
                rows.neighbours.extend(renamed.filter(|&u| u != Vertex::MAX));
                rows.neighbours[start..].sort_unstable();
                rows.degrees.push((rows.neighbours.len() - start) as u32);
            }
            rows
        };
        let weights = self.weights().among(kept);
        if self.edge_count() < LEAST_PARALLEL_EDGES || kept.len() < LEAST_PARALLEL_VERTICES {
            return Self::join(vec![rows_for(kept)]).weighted(weights);
        }
        Self::join(kept.par_chunks(kept.len().div_ceil(64)).map(rows_for).collect())
            .weighted(weights)
    }

    /// The subgraph on `kept`, numbered in ascending order. Quick also for few among many.
    #[must_use]
    pub fn induced_by(&self, kept: &BitSet) -> Self {
        let mut members = Vec::new();
        let mut rank_of_word = Vec::with_capacity(kept.words().len());
        for (index, &word) in kept.words().iter().enumerate() {
            rank_of_word.push(members.len() as Vertex);
            members.extend(ones(&[word]).map(|bit| 64 * index as Vertex + bit));
        }
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        with_simd!(Isa::selected(), |_simd| {
            for (index, &v) in members.iter().enumerate() {
                self.prefetch_queued(&members[index..]);
                let mut end = neighbours.len();
                neighbours.resize(end + self.degree(v), 0);
                for &u in self.neighbours(v) {
                    let up_to_u = kept.words()[u as usize / 64] << (63 - u % 64);
                    neighbours[end] = rank_of_word[u as usize / 64] + (up_to_u << 1).count_ones();
                    end += (up_to_u >> 63) as usize;
                }
                neighbours.truncate(end);
                starts.push(end as u32);
            }
        });
        Self::from_rows(starts, neighbours).weighted(self.weights().among(&members))
    }

    /// The graph with exactly the edges that this one lacks.
    #[must_use]
    pub fn complement(&self) -> Self {
        let count = self.vertex_count();
        let arcs = count * count.saturating_sub(1) - 2 * self.edge_count();
        let (mut starts, mut neighbours) = (vec![0], Vec::with_capacity(arcs));
        let mut present = vec![false; count];
        for v in self.vertices() {
            self.neighbours(v).iter().chain([&v]).for_each(|&u| present[u as usize] = true);
            neighbours.extend(self.vertices().filter(|&u| !present[u as usize]));
            starts.push(neighbours.len() as u32);
            present.fill(false);
        }
        Self::from_rows(starts, neighbours).weighted(self.weights().clone())
    }

    /// The graph whose lists are those of `pieces`, in turn.
    pub fn join(mut pieces: Vec<Rows>) -> Self {
        let mut starts =
            Vec::with_capacity(1 + pieces.iter().map(|p| p.degrees.len()).sum::<usize>());
        let mut end = 0;
        starts.push(end);
        for degree in pieces.iter().flat_map(|piece| &piece.degrees) {
            end += degree;
            starts.push(end);
        }
        if let [only] = &mut pieces[..] {
            only.neighbours.shrink_to_fit();
            return Self::from_rows(starts, std::mem::take(&mut only.neighbours));
        }
        let mut neighbours = vec![0; end as usize];
        let mut rest = &mut neighbours[..];
        let places = pieces.iter().flat_map(|piece| rest.split_off_mut(..piece.neighbours.len()));
        let places: Vec<_> = places.collect();
        places
            .into_par_iter()
            .zip(pieces)
            .for_each(|(place, piece)| place.copy_from_slice(&piece.neighbours));
        Self::from_rows(starts, neighbours)
    }
}

fn rows_of(owned: Range<Vertex>, edges: &[(Vertex, Vertex)]) -> Rows {
    let arcs = || {
        let both_ways = edges.iter().filter(|(u, v)| u != v).flat_map(|&(u, v)| [(u, v), (v, u)]);
        both_ways.filter(|(u, _)| owned.contains(u)).map(|(u, v)| ((u - owned.start) as usize, v))
    };
    let mut cursors = vec![0u32; owned.len()];
    arcs().for_each(|(row, _)| cursors[row] += 1);
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    let mut neighbours = vec![0; total as usize];
    arcs().for_each(|(row, v)| {
        neighbours[cursors[row] as usize] = v;
        cursors[row] += 1;
    });

    // Each cursor now marks its row's end, and becomes the degree once repeats are gone.
    let (mut start, mut kept) = (0, 0);
    for cursor in &mut cursors {
        let (end, first) = (*cursor as usize, kept);
        neighbours[start..end].sort_unstable();
        for index in start..end {
            if kept == first || neighbours[kept - 1] != neighbours[index] {
                neighbours[kept] = neighbours[index];
                kept += 1;
            }
        }
        (start, *cursor) = (end, (kept - first) as u32);
    }
    neighbours.truncate(kept);
    Rows { degrees: cursors, neighbours }
}
