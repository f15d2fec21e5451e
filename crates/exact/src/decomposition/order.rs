//! An elimination order by least fill, found a step at a time.
//!
//! Eliminating a vertex joins its neighbours to each other. Those neighbours are its *boundary*.

use std::collections::BTreeSet;

use hypercover_graph::{Effort, Graph, Rng, Vertex, price};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// A vertex and its boundary fit one word.
pub(super) const MOST_BOUNDARY: usize = 63;

/// The elimination of one vertex.
#[derive(Serialize, Deserialize)]
pub(super) struct Elimination {
    pub vertex: Vertex,
    pub boundary: Vec<Vertex>,
}

pub(super) enum Verdict {
    Found(Vec<Elimination>),
    TooWide,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Rank {
    /// The edges that its elimination would add, less those it would remove.
    growth: i32,
    tie_break: u32,
    vertex: Vertex,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Ordering {
    /// Larger boundaries are not looked into: all their pairs count as new edges, but those that
    /// the latest elimination has joined (Rothberg and Eisenstat).
    most_counted: usize,
    lists: Vec<Vec<Vertex>>,
    ranks: Vec<Rank>,
    queue: BTreeSet<Rank>,
    order: Vec<Elimination>,
    /// False between uses.
    is_marked: Vec<bool>,
}

impl Ordering {
    pub fn new(graph: &Graph, most_counted: usize) -> Self {
        Self {
            most_counted,
            lists: graph.vertices().map(|v| graph.neighbours(v).to_vec()).collect(),
            ranks: Vec::new(),
            queue: BTreeSet::new(),
            order: Vec::new(),
            is_marked: vec![false; graph.vertex_count()],
        }
    }

    /// Goes on while the effort lasts. `rng` breaks ties.
    pub fn advance(&mut self, rng: &mut Rng, effort: &mut Effort) -> Option<Verdict> {
        while !effort.is_spent() {
            if self.ranks.len() < self.lists.len() {
                self.ranks.push(Rank {
                    growth: 0,
                    tie_break: rng.random(),
                    vertex: self.ranks.len() as Vertex,
                });
                self.rerank(self.ranks.len() as Vertex - 1, 0, effort);
                continue;
            }
            match self.queue.pop_first() {
                None => return Some(Verdict::Found(std::mem::take(&mut self.order))),
                Some(Rank { growth: i32::MAX, .. }) => return Some(Verdict::TooWide),
                Some(Rank { vertex, .. }) => self.eliminate(vertex, effort),
            }
        }
        None
    }

    fn eliminate(&mut self, v: Vertex, effort: &mut Effort) {
        let boundary = std::mem::take(&mut self.lists[v as usize]);
        self.mark(&boundary, true);
        for &u in &boundary {
            let list = &mut self.lists[u as usize];
            effort.spend(price::SCAN * (list.len() + boundary.len()));
            list.retain(|&w| w != v && !self.is_marked[w as usize]);
            list.extend(boundary.iter().filter(|&&w| w != u));
        }
        self.mark(&boundary, false);
        boundary.iter().for_each(|&u| self.rerank(u, boundary.len() - 1, effort));
        self.order.push(Elimination { vertex: v, boundary });
    }

    /// `joined` neighbours of `v` are known to be adjacent to each other.
    fn rerank(&mut self, v: Vertex, joined: usize, effort: &mut Effort) {
        let growth = self.growth(v, joined, effort);
        let rank = &mut self.ranks[v as usize];
        self.queue.remove(rank);
        rank.growth = growth;
        self.queue.insert(*rank);
        effort.spend(price::ALLOCATION);
    }

    fn growth(&mut self, v: Vertex, joined: usize, effort: &mut Effort) -> i32 {
        let degree = self.lists[v as usize].len();
        if degree > MOST_BOUNDARY {
            return i32::MAX;
        } else if degree > self.most_counted {
            return (pairs(degree) - pairs(joined)) as i32 - degree as i32;
        }
        let (boundary, mut arcs) = (std::mem::take(&mut self.lists[v as usize]), 0);
        self.mark(&boundary, true);
        for list in boundary.iter().map(|&u| &self.lists[u as usize]) {
            effort.spend(price::SCAN * list.len());
            arcs += list.iter().filter(|&&w| self.is_marked[w as usize]).count();
        }
        self.mark(&boundary, false);
        self.lists[v as usize] = boundary;
        (pairs(degree) - arcs / 2) as i32 - degree as i32
    }

    fn mark(&mut self, vertices: &[Vertex], value: bool) {
        vertices.iter().for_each(|&v| self.is_marked[v as usize] = value);
    }
}

fn pairs(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}
