//! Builds graphs from edges and from other graphs, in parallel where that pays.

use std::ops::Range;

use rayon::prelude::*;

use crate::simd::{Isa, prefetch};
use crate::{Adjacency, BitSet, Graph, Vertex, ones, with_simd};

/// Threads pay from so many edges.
const LEAST_PARALLEL_EDGES: usize = 100_000;
/// Edges are sorted into lists so many at a time.
const BATCH: usize = 256;
/// Every share scans all edges, so more than a few would cost more than they save.
const MOST_SHARES: usize = 8;

/// The position of a vertex that has none.
pub const ABSENT: Vertex = Vertex::MAX;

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

    /// The graph whose vertices have these `degrees`, and whose ascending lists `fill` writes. Large
    /// ones are filled on all threads of the pool.
    pub fn from_degrees(degrees: &[u32], fill: impl Fn(Vertex, &mut [Vertex]) + Sync) -> Self {
        let starts = starts_of(degrees.len(), degrees);
        let mut neighbours = vec![0; starts[degrees.len()] as usize];
        let tasks = (neighbours.len() / (2 * LEAST_PARALLEL_EDGES)).max(1);
        let (mut rest, task_size) = (&mut neighbours[..], degrees.len().div_ceil(tasks).max(1));
        let ranges = (0..degrees.len()).step_by(task_size).flat_map(|first| {
            let end = degrees.len().min(first + task_size);
            Some((first..end, rest.split_off_mut(..(starts[end] - starts[first]) as usize)?))
        });
        let fill_range = |(range, mut lists): (Range<usize>, &mut [Vertex])| {
            for v in range {
                let list;
                (list, lists) = lists.split_at_mut(degrees[v] as usize);
                fill(v as Vertex, list);
            }
        };
        match tasks {
            1 => ranges.for_each(fill_range),
            _ => Vec::from_iter(ranges).into_par_iter().for_each(fill_range),
        }
        Self::from_rows(starts, neighbours)
    }

    /// The subgraph on `kept`, in which vertex `i` stands for `kept[i]`.
    #[must_use]
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        let is_kept = BitSet::with_members(self.vertex_count(), kept.iter().copied());
        self.renamed(kept, &positions(self.vertex_count(), [kept]), |v| self.links(v, &is_kept))
    }

    /// Gives what makes the subgraph on any one of `groups`, which are disjoint and have no edges
    /// between them.
    pub fn splitter<'a>(&'a self, groups: &[Vec<Vertex>]) -> impl Fn(&[Vertex]) -> Self + use<'a> {
        let position = positions(self.vertex_count(), groups.iter().map(Vec::as_slice));
        move |group| self.renamed(group, &position, |v| self.degree(v))
    }

    /// The lists of `kept` with each neighbour that has a `position`, of which there are `degree`.
    fn renamed(
        &self,
        kept: &[Vertex],
        position: &[Vertex],
        degree: impl Fn(Vertex) -> usize,
    ) -> Self {
        let degrees = Vec::from_iter(kept.iter().map(|&v| degree(v) as u32));
        let fill = |index: Vertex, list: &mut [Vertex]| {
            self.prefetch_queued(&kept[index as usize..]);
            rename(self.neighbours(kept[index as usize]), position, list);
        };
        Self::from_degrees(&degrees, fill).weighted(self.weights().among(kept))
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
        let count = pieces.iter().map(|piece| piece.degrees.len()).sum();
        let starts = starts_of(count, pieces.iter().flat_map(|piece| &piece.degrees));
        if let [only] = &mut pieces[..] {
            only.neighbours.shrink_to_fit();
            return Self::from_rows(starts, std::mem::take(&mut only.neighbours));
        }
        let mut neighbours = vec![0; starts[count] as usize];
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

/// Where each of `count` vertices stands in the one of `lists` that holds it, if any does.
pub fn positions<'a>(count: usize, lists: impl IntoIterator<Item = &'a [Vertex]>) -> Vec<Vertex> {
    let mut position = vec![ABSENT; count];
    for list in lists {
        list.iter().zip(0..).for_each(|(&v, index)| position[v as usize] = index);
    }
    position
}

/// Fills `list` with the ascending positions of those of `vertices` that have one.
#[inline]
pub fn rename(vertices: &[Vertex], position: &[Vertex], list: &mut [Vertex]) {
    let renamed = vertices.iter().map(|&u| position[u as usize]).filter(|&u| u != ABSENT);
    list.iter_mut().zip(renamed).for_each(|(entry, u)| *entry = u);
    list.sort_unstable();
}

/// Where each of `count` lists with these `degrees` starts, and where the last ends.
fn starts_of<'a>(count: usize, degrees: impl IntoIterator<Item = &'a u32>) -> Vec<u32> {
    let (mut starts, mut end) = (Vec::with_capacity(count + 1), 0);
    starts.push(end);
    for degree in degrees {
        end += degree;
        starts.push(end);
    }
    starts
}

/// Calls `visit` with batches of the arcs from `owned` vertices, which are numbered from the first
/// of those. Picking them takes no branch, so many misses of the cache overlap.
fn for_each_batch(
    owned: &Range<Vertex>,
    edges: &[(Vertex, Vertex)],
    mut visit: impl FnMut(&mut [(Vertex, Vertex)]),
) {
    let mut arcs = [(0, 0); 2 * BATCH];
    for batch in edges.chunks(BATCH) {
        let mut count = 0;
        for &(u, v) in batch {
            for (from, to) in [(u, v), (v, u)] {
                let row = from.wrapping_sub(owned.start);
                arcs[count] = (row, to);
                count += usize::from((row < owned.end - owned.start) & (from != to));
            }
        }
        visit(&mut arcs[..count]);
    }
}

fn rows_of(owned: Range<Vertex>, edges: &[(Vertex, Vertex)]) -> Rows {
    let mut cursors = vec![0u32; owned.len()];
    for_each_batch(&owned, edges, |arcs| arcs.iter().for_each(|arc| cursors[arc.0 as usize] += 1));
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    let mut neighbours = vec![0; total as usize];
    for_each_batch(&owned, edges, |arcs| {
        for (row, _) in &mut *arcs {
            let cursor = &mut cursors[*row as usize];
            *row = std::mem::replace(cursor, *cursor + 1);
            prefetch(&neighbours, *row as usize);
        }
        arcs.iter().for_each(|&(place, v)| neighbours[place as usize] = v);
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
