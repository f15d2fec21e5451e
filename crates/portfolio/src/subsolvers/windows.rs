//! Where on a large local part a search opens its windows.
//!
//! Each island has a compact territory, so islands seldom work on the same place, and their gains add
//! up. Vertices are numbered breadth first, so a range of numbers is a band. Several islands share one,
//! and divide it along its length.

use std::ops::Range;

use hypercover_graph::order::ball;
use hypercover_graph::{BitSet, Cover, Graph, Vertex, price};
use hypercover_reduce::Subproblem;
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use crate::solve::{IslandId, Slice, View};

/// With many islands windows shrink, so that few overlap, but not so far that they are mostly edge.
const WINDOWS_PER_TERRITORY: usize = 2;
const LEAST_WINDOW: usize = 4000;
/// How many vertices are drawn for each centre.
const DRAWS: usize = 32;
/// A band is divided for up to the root of all islands, if that is at least this.
const LEAST_SHARING: usize = 3;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Windows {
    /// How often each vertex of the band lay in a window; halved when a count is full.
    visits: Vec<u8>,
    /// Empty if it is the whole band.
    #[serde(skip)]
    territory: Vec<Vertex>,
}

/// The usual size of a window, if the part has windows.
fn usual_size(view: &View) -> Option<usize> {
    let (count, most) = (view.part.start.len(), view.window());
    let size = (count / (WINDOWS_PER_TERRITORY * view.island.count)).max(LEAST_WINDOW).min(most);
    view.part.has_windows(most).then_some(size)
}

/// The island's band among so many `vertices`, and its place among those that share that.
fn band(vertices: usize, IslandId { index, count }: IslandId) -> (Range<usize>, IslandId) {
    let sharing = Some(count.isqrt()).filter(|&root| root >= LEAST_SHARING).unwrap_or(1);
    let first = index - index % sharing;
    let end = count.min(first + sharing);
    let start = vertices * first / count;
    (
        start..(vertices * end / count).max(start + 1),
        IslandId { index: index - first, count: end - first },
    )
}

/// A stretch of the order in which a breadth-first search goes through the `band`.
fn territory(graph: &Graph, band: Range<usize>, place: IslandId) -> Vec<Vertex> {
    let roots = band.start as Vertex..band.end as Vertex;
    let mut unseen = BitSet::with_members(graph.vertex_count(), roots.clone());
    let (mut order, mut next) = (Vec::new(), 0);
    for root in roots {
        order.extend(unseen.take(root).then_some(root));
        while let Some(&v) = order.get(next) {
            order.extend(graph.neighbours(v).iter().filter(|&&u| unseen.take(u)));
            next += 1;
        }
    }
    let start = band.len() * place.index / place.count;
    order[start..(band.len() * (place.index + 1) / place.count).max(start + 1)].to_vec()
}

impl Windows {
    /// The vertices that this island answers for.
    pub fn vertices_to_visit(view: &View) -> usize {
        let count = view.part.start.len();
        usual_size(view).map_or(count, |size| size.max(count / view.island.count))
    }

    /// A window around a vertex that few have held, unless it would be most of the part. `sized`
    /// turns the usual size into the one that is wanted.
    pub fn open(
        &mut self,
        cover: &Cover,
        sized: fn(usize) -> usize,
        slice: &mut Slice,
    ) -> Option<Subproblem> {
        let graph = slice.part.graph();
        let size =
            Some(sized(usual_size(slice)?)).filter(|size| 2 * size <= graph.vertex_count())?;
        slice.effort.spend(price::ALLOCATION * size + graph.vertex_count() / price::BITS_PER_WORK);
        let (band, place) = band(graph.vertex_count(), slice.island);
        if place.count > 1 && self.territory.is_empty() {
            self.territory = territory(graph, band.clone(), place);
            // After a resume it counts as no work, so that the run goes as an unbroken one does.
            slice.effort.spend(price::STEP * (band.len() - self.visits.len()));
        }
        self.visits.resize(band.len(), 0);
        let rng = &mut *slice.rng;
        let mut draw = || match self.territory.choose(rng) {
            Some(&v) => v,
            None => rng.random_range(band.clone()) as Vertex,
        };
        let centre =
            || (0..DRAWS).map(|_| draw()).min_by_key(|&v| self.visits[v as usize - band.start]);
        let region = ball(graph, std::iter::from_fn(centre).take(size), size);
        let mut is_full = false;
        for v in region.iter().map(|v| v as usize).filter(|v| band.contains(v)) {
            self.visits[v - band.start] += 1;
            is_full |= self.visits[v - band.start] == u8::MAX;
        }
        if is_full {
            self.visits.iter_mut().for_each(|visits| *visits /= 2);
        }
        Some(Subproblem::around(graph, cover, &region))
    }
}
