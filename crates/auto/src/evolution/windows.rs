//! Where on a large part an island opens its windows.

use hypercover_graph::{Cover, Vertex, Work};
use hypercover_search::Window;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::preset::Preset;
use crate::model::Form;
use crate::slice::{Post, Slice};

/// With many islands windows shrink, so that few overlap, but not so far that they are mostly rim.
const WINDOWS_PER_STRETCH: usize = 2;
const LEAST_WINDOW: usize = 8000;
/// How many vertices are drawn for each centre.
const DRAWS: usize = 32;
/// The work of opening a window for each of its vertices, and one for so many of the part.
const OPENING_WORK: usize = 100;
const VERTICES_PER_WORK: usize = 8;

/// An island's stretch of the vertex numbers. Neighbours are numbered close together, so islands
/// seldom work on the same place, and their gains add up.
#[derive(Serialize, Deserialize)]
pub(super) struct Windows {
    stretch: std::ops::Range<usize>,
    /// The vertices in a window.
    window: usize,
    /// How often each vertex of the stretch lay in a window; halved when a count is full.
    visits: Vec<u8>,
}

impl Windows {
    /// The island's windows, if the part is local and has room for several windows.
    pub fn of(slice: &Slice) -> Option<Self> {
        let (count, Post { index, count: islands, .. }) = (slice.part.start.len(), slice.post);
        let Form::Sparse(sparse) = &slice.part.form else { return None };
        let most = slice.context.settings.window;
        let window = (count / (WINDOWS_PER_STRETCH * islands)).max(LEAST_WINDOW).min(most);
        let first = count * index / islands;
        let stretch = first..(count * (index + 1) / islands).max(first + 1);
        let has_room = sparse.is_local && count > 2 * most;
        has_room.then(|| Self { visits: vec![0; stretch.len()], stretch, window })
    }

    /// The vertices that it answers for.
    pub fn size(&self) -> usize {
        self.stretch.len().max(self.window)
    }

    /// A window for `preset` around a vertex that few have held, unless it would be most of the
    /// part.
    pub fn open(&mut self, cover: &Cover, preset: Preset, slice: &mut Slice) -> Option<Window> {
        let Form::Sparse(sparse) = &slice.part.form else { return None };
        let (graph, size, rng) = (&*sparse.graph, preset.window(self.window), &mut *slice.rng);
        if 2 * size > graph.vertex_count() {
            return None;
        }
        slice.step.work += (OPENING_WORK * size + graph.vertex_count() / VERTICES_PER_WORK) as Work;
        let centre = || {
            let offset = (0..DRAWS)
                .map(|_| rng.random_range(0..self.visits.len()))
                .min_by_key(|&offset| self.visits[offset])?;
            Some((self.stretch.start + offset) as Vertex)
        };
        let region = Window::ball(graph, std::iter::from_fn(centre).take(size), size);
        let mut is_full = false;
        for v in region.iter().map(|v| v as usize).filter(|v| self.stretch.contains(v)) {
            self.visits[v - self.stretch.start] += 1;
            is_full |= self.visits[v - self.stretch.start] == u8::MAX;
        }
        if is_full {
            self.visits.iter_mut().for_each(|visits| *visits /= 2);
        }
        Some(Window::on(graph, cover, &region))
    }
}
