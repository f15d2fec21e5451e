//! Remembers what each kept state is made of, so that the best can be spelt out at the end.

use hypercover_graph::Vertex;
use serde::{Deserialize, Serialize};

/// A set of vertices. The numbers are places in the [`Trace`].
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Origin {
    Stored(u32),
    With(u32, Vertex),
    Union(u32, u32),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Trace(Vec<Origin>);

impl Trace {
    /// The place of the empty set.
    pub const EMPTY: u32 = 0;

    pub fn new() -> Self {
        Self(vec![Origin::Stored(Self::EMPTY)])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// The place of `origin`, which gets one unless it has.
    pub fn store(&mut self, origin: Origin) -> u32 {
        match origin {
            Origin::Stored(place)
            | Origin::Union(place, Self::EMPTY)
            | Origin::Union(Self::EMPTY, place) => place,
            _ => {
                self.0.push(origin);
                self.0.len() as u32 - 1
            }
        }
    }

    pub fn vertices(&self, place: u32) -> Vec<Vertex> {
        let (mut vertices, mut pending) = (Vec::new(), vec![place]);
        while let Some(place) = pending.pop() {
            match self.0[place as usize] {
                Origin::Stored(_) => {}
                Origin::With(rest, v) => {
                    vertices.push(v);
                    pending.push(rest);
                }
                Origin::Union(a, b) => pending.extend([a, b]),
            }
        }
        vertices
    }
}
