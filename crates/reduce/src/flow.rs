//! Maximum flow from a left copy of a weighted graph's vertices, over its edges, to a right copy.
//!
//! A left vertex has its weight to send, and a right one has room for its own. The method is
//! Goldberg and Tarjan's: excess runs down the distances to the room that is left, and those are
//! worked out anew after each round.

use std::collections::VecDeque;

use hypercover_graph::{Effort, Graph, Vertex, Weight, price};
use serde::{Deserialize, Serialize};

/// The distance of a vertex whose excess can reach no room.
const CUT_OFF: u32 = u32::MAX;
/// A round of pushing takes as long as this many searches for the distances.
const SEARCHES_PER_ROUND: usize = 2;

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Node {
    Left(Vertex),
    Right(Vertex),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Store {
    excess: Weight,
    /// No way to room is shorter.
    distance: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Flow {
    left: Vec<Store>,
    right: Vec<Store>,
    room: Vec<Weight>,
    /// For each list entry: what has flowed from the entry on the left to the list's vertex on the
    /// right, and the entry of the same edge in the other list.
    flowed: Vec<Weight>,
    reverse: Vec<u32>,
    /// The nodes with excess that are not known to be cut off.
    active: VecDeque<Node>,
    /// The work that this round may still take.
    round_left: usize,
}

impl Flow {
    pub fn new(graph: &Graph, left: impl Iterator<Item = Vertex>) -> Self {
        let empty = vec![Store { excess: 0, distance: 0 }; graph.vertex_count()];
        let mut next_entry: Vec<_> = graph.vertices().map(|v| graph.arcs(v).start as u32).collect();
        let reverse_of = |&u: &Vertex| {
            next_entry[u as usize] += 1;
            next_entry[u as usize] - 1
        };
        let mut flow = Self {
            left: empty.clone(),
            right: empty,
            room: graph.vertices().map(|v| graph.weights().of(v)).collect(),
            flowed: vec![0; graph.entries().len()],
            reverse: graph.entries().iter().map(reverse_of).collect(),
            active: VecDeque::new(),
            round_left: 0,
        };
        left.for_each(|v| flow.fill_neighbours(graph, v));
        flow
    }

    fn fill_neighbours(&mut self, graph: &Graph, v: Vertex) {
        let mut excess = graph.weights().of(v);
        for (entry, &u) in graph.arcs(v).zip(graph.neighbours(v)) {
            let amount = excess.min(self.room[u as usize]);
            self.room[u as usize] -= amount;
            self.flowed[self.reverse[entry] as usize] = amount;
            excess -= amount;
        }
        self.receive(Node::Left(v), excess);
    }

    /// Goes on while the effort lasts, and tells whether the flow is maximum.
    pub fn grow(&mut self, graph: &Graph, effort: &mut Effort) -> bool {
        while !effort.is_spent()
            && let Some(node) = self.active.pop_front()
        {
            if self.round_left == 0 {
                let work = self.measure_distances(graph);
                effort.spend(work);
                self.round_left = SEARCHES_PER_ROUND * work;
            }
            let (Node::Left(v) | Node::Right(v)) = node;
            match node {
                _ if self.store(node).distance == CUT_OFF => {}
                Node::Left(v) => self.push_right(graph, v),
                Node::Right(u) => self.push_back(graph, u),
            }
            let work = price::VISIT + price::LOOKUP * graph.degree(v);
            effort.spend(work);
            self.round_left = self.round_left.saturating_sub(work);
        }
        self.active.is_empty()
    }

    fn store(&mut self, node: Node) -> &mut Store {
        match node {
            Node::Left(v) => &mut self.left[v as usize],
            Node::Right(u) => &mut self.right[u as usize],
        }
    }

    #[inline]
    fn receive(&mut self, node: Node, amount: Weight) {
        if amount > 0 && self.store(node).excess == 0 {
            self.active.push_back(node);
        }
        self.store(node).excess += amount;
    }

    /// Edges have no limit, so all excess goes to the nearest neighbour.
    fn push_right(&mut self, graph: &Graph, v: Vertex) {
        let ways = graph.arcs(v).zip(graph.neighbours(v));
        let nearest = ways.map(|(entry, &u)| (self.right[u as usize].distance, entry, u)).min();
        let Some((distance, entry, u)) = nearest.filter(|way| way.0 != CUT_OFF) else {
            self.left[v as usize].distance = CUT_OFF;
            return;
        };
        let store = Store { excess: 0, distance: distance + 1 };
        let amount = std::mem::replace(&mut self.left[v as usize], store).excess;
        let kept = amount.min(self.room[u as usize]);
        self.flowed[self.reverse[entry] as usize] += amount;
        self.room[u as usize] -= kept;
        self.receive(Node::Right(u), amount - kept);
    }

    /// Hands excess back to those who have sent something, the nearest first.
    fn push_back(&mut self, graph: &Graph, u: Vertex) {
        while self.right[u as usize].excess > 0 {
            let ways = || graph.arcs(u).zip(graph.neighbours(u));
            let senders = ways().filter(|&(entry, _)| self.flowed[entry] > 0);
            let nearest =
                senders.map(|(_, &v)| self.left[v as usize].distance).fold(CUT_OFF, u32::min);
            self.right[u as usize].distance = nearest.saturating_add(1);
            if nearest == CUT_OFF {
                return;
            }
            for (entry, &v) in ways() {
                if self.left[v as usize].distance == nearest {
                    let amount = self.right[u as usize].excess.min(self.flowed[entry]);
                    self.right[u as usize].excess -= amount;
                    self.flowed[entry] -= amount;
                    self.receive(Node::Left(v), amount);
                }
            }
        }
    }

    /// A breadth-first search from all room. Gives its work.
    fn measure_distances(&mut self, graph: &Graph) -> usize {
        self.left.iter_mut().chain(&mut self.right).for_each(|store| store.distance = CUT_OFF);
        let mut queue: Vec<_> = graph.vertices().filter(|&u| self.room[u as usize] > 0).collect();
        queue.iter().for_each(|&u| self.right[u as usize].distance = 0);
        let (mut next, mut work) = (0, price::VISIT + graph.vertex_count());
        while let Some(&u) = queue.get(next) {
            next += 1;
            let distance = self.right[u as usize].distance;
            work += price::VISIT + price::LOOKUP * graph.degree(u);
            for &v in graph.neighbours(u) {
                if self.left[v as usize].distance != CUT_OFF {
                    continue;
                }
                self.left[v as usize].distance = distance + 1;
                work += price::LOOKUP * graph.degree(v);
                for (entry, &w) in graph.arcs(v).zip(graph.neighbours(v)) {
                    let store = &mut self.right[w as usize];
                    if store.distance == CUT_OFF && self.flowed[self.reverse[entry] as usize] > 0 {
                        store.distance = distance + 2;
                        queue.push(w);
                    }
                }
            }
        }
        work
    }

    /// What has found room.
    pub fn value(&self, graph: &Graph) -> Weight {
        graph.total_weight() - self.room.iter().sum::<Weight>()
    }

    /// Of a maximum flow: the left vertices that excess can reach. They are the fewest that
    /// outweigh their neighbours by as much as any set can.
    pub fn surplus(&self, graph: &Graph) -> Vec<Vertex> {
        let mut is_in_surplus: Vec<_> = self.left.iter().map(|store| store.excess > 0).collect();
        let mut is_reached = vec![false; graph.vertex_count()];
        let stuck = graph.vertices().filter(|&u| self.right[u as usize].excess > 0);
        let mut surplus: Vec<_> = graph.vertices().filter(|&v| is_in_surplus[v as usize]).collect();
        let near = surplus.iter().flat_map(|&v| graph.neighbours(v));
        let mut pending: Vec<_> = stuck.chain(near.copied()).collect();
        while let Some(u) = pending.pop() {
            if std::mem::replace(&mut is_reached[u as usize], true) {
                continue;
            }
            for (entry, &v) in graph.arcs(u).zip(graph.neighbours(u)) {
                if self.flowed[entry] > 0
                    && !std::mem::replace(&mut is_in_surplus[v as usize], true)
                {
                    surplus.push(v);
                    pending.extend(graph.neighbours(v));
                }
            }
        }
        surplus
    }
}
