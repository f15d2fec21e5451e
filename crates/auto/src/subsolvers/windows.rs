//! Where on a large local part a search opens its windows.
//!
//! Each island has a range of the vertex numbers. Neighbours are numbered close together, so islands
//! seldom work on the same place, and their gains add up.

use std::ops::Range;

use hypercover_graph::order::ball;
use hypercover_graph::{Cover, Vertex, price};
use hypercover_reduce::Subproblem;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::slice::Slice;

/// With many islands windows shrink, so that few overlap, but not so far that they are mostly edge.
const WINDOWS_PER_RANGE: usize = 2;
pub(super) const SMALL_WINDOW: usize = 8000;
/// How many vertices are drawn for each centre.
const DRAWS: usize = 32;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Windows {
    /// How often each vertex of the range lay in a window; halved when a count is full.
    visits: Vec<u8>,
}

/// The island's range, and the usual size of a window, if the part has windows.
fn layout(slice: &Slice) -> Option<(Range<usize>, usize)> {
    let (count, island, most) =
        (slice.part.start.len(), slice.island, slice.context.settings.window);
    let size = (count / (WINDOWS_PER_RANGE * island.count)).max(SMALL_WINDOW).min(most);
    let first = count * island.index / island.count;
    let end = (count * (island.index + 1) / island.count).max(first + 1);
    slice.part.has_windows(most).then_some((first..end, size))
}

impl Windows {
    /// The vertices that this island answers for.
    pub fn vertices_to_visit(slice: &Slice) -> usize {
        layout(slice).map_or(slice.part.start.len(), |(range, size)| range.len().max(size))
    }

    /// A window around a vertex that few have held, unless it would be most of the part. `sized`
    /// turns the usual size into the one that is wanted.
    pub fn open(
        &mut self,
        cover: &Cover,
        sized: fn(usize) -> usize,
        slice: &mut Slice,
    ) -> Option<Subproblem> {
        let ((range, usual), graph) = (layout(slice)?, slice.part.graph());
        let size = Some(sized(usual)).filter(|size| 2 * size <= graph.vertex_count())?;
        slice.effort.spend(price::ALLOCATION * size + graph.vertex_count() / price::BITS_PER_WORK);
        self.visits.resize(range.len(), 0);
        let centre = || {
            let drawn = (0..DRAWS).map(|_| slice.rng.random_range(range.clone()));
            drawn.min_by_key(|v| self.visits[v - range.start]).map(|v| v as Vertex)
        };
        let region = ball(graph, std::iter::from_fn(centre).take(size), size);
        let mut is_full = false;
        for v in region.iter().map(|v| v as usize).filter(|v| range.contains(v)) {
            self.visits[v - range.start] += 1;
            is_full |= self.visits[v - range.start] == u8::MAX;
        }
        if is_full {
            self.visits.iter_mut().for_each(|visits| *visits /= 2);
        }
        Some(Subproblem::around(graph, cover, &region))
    }
}
