//! The colour classes, tiles and groups of a graph.

use std::array::from_fn;
use std::ops::Range;

use hypercover_graph::{Effort, Graph, Vertex, Work, price};
use rayon::prelude::*;

use super::colouring::colour;

pub(super) const LANES: usize = 16;
pub(super) type Lanes<T> = [T; LANES];
/// The slots of a tile. Its vertices take the first ones.
pub(super) const TILE: usize = 32 * LANES;
/// Fewer tiles are not worth waking another thread.
pub(super) const LEAST_TASK: usize = 4;

/// What all searches of one graph share.
pub struct Layout {
    pub(super) tiles: Vec<Tile>,
    /// The tiles of each class.
    pub(super) classes: Vec<Range<usize>>,
    pub(super) vertices: usize,
    pub(super) is_weighted: bool,
    sweep_work: Work,
}

pub(super) struct Tile {
    pub members: Vec<Vertex>,
    pub groups: Vec<Group>,
    /// The slots of the neighbours, group after group. Short lists are filled with a slot of
    /// nobody.
    pub rows: Vec<Lanes<u32>>,
}

pub(super) struct Group {
    pub rows: Range<usize>,
    /// As multiples of the mean.
    pub weights: Lanes<f32>,
}

impl Layout {
    /// Making it takes as long as this many sweeps.
    pub const SETUP_SWEEPS: Work = 6;

    /// Lays `graph` out, mostly on all threads.
    pub fn new(graph: &Graph) -> Self {
        let colours = colour(graph);
        let key = |v: Vertex| (colours[v as usize], !graph.degree(v) as u32, v);
        let mut order: Vec<_> = graph.vertices().into_par_iter().map(key).collect();
        order.par_sort_unstable();
        let (mut members, mut classes) = (Vec::<Vec<Vertex>>::new(), Vec::new());
        for class in order.chunk_by(|a, b| a.0 == b.0) {
            let first = members.len();
            members.extend(class.chunks(TILE).map(|tile| tile.iter().map(|key| key.2).collect()));
            classes.push(first..members.len());
        }
        let (mut slots, nobody) = (colours, (TILE * members.len()) as u32);
        for (tile, first) in members.iter().zip((0..).step_by(TILE)) {
            tile.iter().zip(first..).for_each(|(&v, slot)| slots[v as usize] = slot);
        }
        let mean = graph.weights().mean() as f32;
        let tile = |members| Tile::new(graph, members, &slots, nobody, mean);
        let tiles: Vec<_> = members.into_par_iter().map(tile).collect();
        Self {
            sweep_work: tiles.iter().map(Tile::work).sum(),
            vertices: graph.vertex_count(),
            is_weighted: !graph.weights().is_unit(),
            tiles,
            classes,
        }
    }

    /// The work of updating every vertex.
    pub fn sweep_work(&self) -> Work {
        self.sweep_work
    }

    /// Counts an update of `class`.
    pub(super) fn count(&self, class: usize, effort: &mut Effort) {
        for tile in &self.tiles[self.classes[class].clone()] {
            effort.spend(tile.work() as usize);
            effort.count_moves(tile.members.len() as u64);
        }
    }
}

impl Tile {
    /// `members` are in descending order of degree.
    fn new(graph: &Graph, members: Vec<Vertex>, slots: &[u32], nobody: u32, mean: f32) -> Self {
        let depth = |group: &[Vertex]| graph.degree(group[0]);
        let mut rows = vec![[nobody; LANES]; members.chunks(LANES).map(depth).sum()];
        let (mut groups, mut first) = (Vec::new(), 0);
        for (index, group) in members.chunks(LANES).enumerate() {
            for (lane, &v) in group.iter().enumerate() {
                graph.prefetch_queued(&members[LANES * index + lane..]);
                for (row, &u) in rows[first..].iter_mut().zip(graph.neighbours(v)) {
                    row[lane] = slots[u as usize];
                }
            }
            let weight =
                |lane| group.get(lane).map_or(0.0, |&v| graph.weights().of(v) as f32 / mean);
            groups.push(Group { rows: first..first + depth(group), weights: from_fn(weight) });
            first += depth(group);
        }
        Self { members, groups, rows }
    }

    fn work(&self) -> Work {
        (price::MISS * (2 * self.groups.len() + self.rows.len())) as Work
    }
}
