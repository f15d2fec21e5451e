//! A heaviest matching by Edmonds's primal-dual algorithm, one alternating tree at a time.
//!
//! Where each vertex lies in at most two groups, the groups are the *nodes* of a graph, the vertices
//! its *edges*, and the independent sets its matchings. No edge weighs more than the duals of its
//! ends and of the blossoms that hold it, and a matched one weighs just that. The matching is the
//! heaviest once every unmatched node has the dual 0. Duals are doubled, so that they stay whole.

mod blossoms;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypercover_graph::{Adjacency, Cover, Effort, Hypergraph, Sets, Weights, price};
use serde::{Deserialize, Serialize};

use self::blossoms::{Arc, Blossom, Blossoms, Node};

/// The state of the algorithm.
#[derive(Serialize, Deserialize)]
pub struct Matching {
    ends: Vec<[Node; 2]>,
    edges: Sets,
    weights: Weights,
    blossoms: Blossoms,
    /// Those of the blossoms. All duals are kept as at time 0, and change at the rate of their label.
    duals: Vec<i128>,
    /// For the outermost blossoms: their labels, and the arcs by which the tree reaches them.
    labels: Vec<Label>,
    entries: Vec<Option<Arc>>,
    labelled: Vec<Blossom>,
    time: i128,
    events: BinaryHeap<Reverse<(i128, Urgency, u64, Event)>>,
    awaited: u64,
    next_root: Node,
}

/// The place of a blossom in the tree, and the rate at which the duals of its nodes change.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Label {
    Even = -1,
    Free = 0,
    Odd = 1,
}

/// What would go negative. An event may be out of date when its time comes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Event {
    NodeDual(Node),
    /// That of an edge which leaves an even node.
    Slack(Node, u32),
    BlossomDual(Blossom),
}

/// Among events at one time, the first come first. That keeps a tree shallow and its blossoms few.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Urgency {
    Ends,
    Grows,
    Shrinks,
}

impl Matching {
    /// The problem of `groups`, if no vertex lies in more than two.
    pub fn new(groups: &Hypergraph) -> Option<Self> {
        // A vertex with fewer has nodes of its own.
        let mut nodes = groups.groups().len();
        let mut fresh = || (nodes, nodes += 1).0;
        let mut ends = Vec::new();
        for own in groups.vertices().map(|v| groups.groups_of(v)) {
            let ends_of = [0, 1].map(|end| own.get(end).map_or_else(&mut fresh, |&it| it as Node));
            ends.push(Some(ends_of).filter(|_| own.len() <= 2)?);
        }
        let edges =
            Sets::from_iter(ends.iter().map(|ends| ends.map(|node| node as u32))).transposed(nodes);
        let weights = groups.weights().clone();
        let heaviest =
            |edges: &[u32]| edges.iter().map(|&edge| weights.of(edge)).max().unwrap_or(0);
        let duals = edges.iter().map(|edges| i128::from(heaviest(edges))).collect();
        Some(Self {
            ends,
            edges,
            weights,
            blossoms: Blossoms::new(duals),
            duals: vec![0; 2 * nodes],
            labels: vec![Label::Free; 2 * nodes],
            entries: vec![None; 2 * nodes],
            labelled: Vec::new(),
            time: 0,
            events: BinaryHeap::new(),
            awaited: 0,
            next_root: 0,
        })
    }

    /// Goes on while the effort lasts, and gives a minimum cover at its end.
    pub fn advance(&mut self, effort: &mut Effort) -> Option<Cover> {
        while !effort.is_spent() {
            effort.spend(price::ALLOCATION);
            if let Some(Reverse((time, _, _, event))) = self.events.pop() {
                self.time = time;
                self.handle(event, effort);
            } else if self.next_root == self.edges.count() {
                let matched = self.blossoms.mates.iter().flatten().map(|arc| arc.edge);
                return Some(Cover::with_members(self.ends.len(), matched).complement());
            } else {
                let root = self.next_root;
                self.next_root += 1;
                if self.blossoms.mates[root].is_none() && self.blossoms.dual(root) > 0 {
                    self.attach(self.blossoms.outermost(root), Label::Even, None, effort);
                }
            }
        }
        None
    }

    fn label_of(&self, node: Node) -> Label {
        self.labels[self.blossoms.outermost(node)]
    }

    fn node_dual(&self, node: Node) -> i128 {
        self.blossoms.dual(node) + self.label_of(node) as i128 * self.time
    }

    fn blossom_dual(&self, blossom: Blossom) -> i128 {
        self.duals[blossom] - 2 * self.labels[blossom] as i128 * self.time
    }

    fn arc(&self, from: Node, edge: u32) -> Arc {
        let [a, b] = self.ends[edge as usize];
        Arc { from, to: if a == from { b } else { a }, edge }
    }

    /// When `arc` gets tight, if it leaves an even blossom for one that is not odd.
    fn tight_at(&self, Arc { from, to, edge }: Arc) -> Option<i128> {
        let is_inner = self.blossoms.outermost(from) == self.blossoms.outermost(to);
        if is_inner || self.label_of(from) != Label::Even || self.label_of(to) == Label::Odd {
            return None;
        }
        let slack =
            self.node_dual(from) + self.node_dual(to) - 2 * i128::from(self.weights.of(edge));
        // All duals in one tree are even, or all are odd.
        Some(self.time + if self.label_of(to) == Label::Even { slack / 2 } else { slack })
    }

    fn handle(&mut self, event: Event, effort: &mut Effort) {
        match event {
            Event::NodeDual(node) => self.augment(node, None, effort),
            Event::BlossomDual(blossom) => {
                if self.labels[blossom] == Label::Odd && self.blossom_dual(blossom) == 0 {
                    self.expand(blossom, effort);
                }
            }
            Event::Slack(from, edge) => {
                let arc = self.arc(from, edge);
                let reached = self.blossoms.outermost(arc.to);
                if self.tight_at(arc) != Some(self.time) {
                } else if self.labels[reached] == Label::Even {
                    self.shrink(arc, effort);
                } else if let Some(mate) = self.blossoms.mates[self.blossoms.bases[reached]] {
                    self.attach(reached, Label::Odd, Some(arc), effort);
                    self.attach(self.blossoms.outermost(mate.to), Label::Even, Some(mate), effort);
                } else {
                    self.blossoms.rematch(arc.to, Some(arc.reversed()));
                    self.augment(from, Some(arc), effort);
                }
            }
        }
    }

    /// Changes the rate of the duals in an outermost `blossom`.
    fn relabel(&mut self, blossom: Blossom, label: Label, effort: &mut Effort) {
        let change = (self.labels[blossom] as i128 - label as i128) * self.time;
        self.blossoms.raise(blossom, change);
        self.duals[blossom] -= 2 * change;
        self.labels[blossom] = label;
        effort.spend(price::MISS);
    }

    /// Puts `blossom` in the tree, and awaits what can happen to it there.
    fn attach(&mut self, blossom: Blossom, label: Label, entry: Option<Arc>, effort: &mut Effort) {
        self.relabel(blossom, label, effort);
        self.entries[blossom] = entry;
        self.labelled.push(blossom);
        if label == Label::Even {
            self.blossoms.nodes(blossom).into_iter().for_each(|node| self.await_even(node, effort));
        } else if !self.blossoms.is_node(blossom) {
            let time = self.time + self.blossom_dual(blossom) / 2;
            self.queue(time, Urgency::Grows, Event::BlossomDual(blossom));
        }
    }

    fn queue(&mut self, time: i128, urgency: Urgency, event: Event) {
        self.awaited += 1;
        self.events.push(Reverse((time, urgency, self.awaited, event)));
    }

    fn await_even(&mut self, node: Node, effort: &mut Effort) {
        self.queue(self.time + self.node_dual(node), Urgency::Ends, Event::NodeDual(node));
        self.await_edges(node, |arc| arc, effort);
    }

    /// `directed` turns each arc that leaves `node` into the one to await.
    fn await_edges(&mut self, node: Node, directed: fn(Arc) -> Arc, effort: &mut Effort) {
        for index in 0..self.edges[node as u32].len() {
            let arc = directed(self.arc(node, self.edges[node as u32][index]));
            effort.spend(price::ALLOCATION);
            let Some(time) = self.tight_at(arc) else { continue };
            let urgency = match (self.label_of(arc.to), self.blossoms.mates[arc.to]) {
                (Label::Even, _) => Urgency::Shrinks,
                (_, Some(_)) => Urgency::Grows,
                (_, None) => Urgency::Ends,
            };
            self.queue(time, urgency, Event::Slack(arc.from, arc.edge));
        }
    }

    fn parent(&self, blossom: Blossom) -> Option<Blossom> {
        self.entries[blossom].map(|entry| self.blossoms.outermost(entry.from))
    }

    /// `arc` closes an odd cycle of the tree.
    fn shrink(&mut self, arc: Arc, effort: &mut Effort) {
        let path = |node| {
            let start = Some(self.blossoms.outermost(node));
            Vec::from_iter(std::iter::successors(start, |&blossom| self.parent(blossom)))
        };
        let (mut down, mut up, mut top) = (path(arc.from), path(arc.to), 0);
        effort.spend(price::VISIT * (down.len() + up.len()));
        while let Some(&shared) = down.last().filter(|&last| up.last() == Some(last)) {
            (top, _, _) = (shared, down.pop(), up.pop());
        }
        down.reverse();
        let entry = |&blossom: &Blossom| self.entries[blossom].expect("only the root has none");
        let arcs =
            down.iter().map(entry).chain([arc]).chain(up.iter().map(|it| entry(it).reversed()));
        let cycle = Vec::from_iter([top].iter().chain(&down).chain(&up).copied().zip(arcs));

        let mut turned_even = Vec::new();
        for &(child, _) in &cycle {
            if self.labels[child] == Label::Odd {
                turned_even.extend(self.blossoms.nodes(child));
            }
            self.relabel(child, Label::Free, effort);
        }
        let blossom = self.blossoms.shrink(cycle);
        (self.duals[blossom], self.entries[blossom]) = (0, self.entries[top]);
        self.relabel(blossom, Label::Even, effort);
        self.labelled.push(blossom);
        turned_even.into_iter().for_each(|node| self.await_even(node, effort));
    }

    /// The children on the even way from the entry to the base stay in the tree.
    fn expand(&mut self, blossom: Blossom, effort: &mut Effort) {
        let mut entry = self.entries[blossom].expect("an odd blossom is no root");
        self.relabel(blossom, Label::Free, effort);
        let cycle = self.blossoms.expand(blossom);
        let entered = self.blossoms.outermost(entry.to);
        let mut place = cycle.iter().position(|it| it.0 == entered).expect("it is a child");
        let goes_back = place % 2 == 0;
        for label in [Label::Odd, Label::Even].into_iter().cycle() {
            self.attach(cycle[place].0, label, Some(entry), effort);
            (entry, place) = match place {
                0 => break,
                _ if goes_back => (cycle[place - 1].1.reversed(), place - 1),
                _ => (cycle[place].1, (place + 1) % cycle.len()),
            };
        }
        for (child, _) in cycle {
            if self.labels[child] == Label::Free {
                for node in self.blossoms.nodes(child) {
                    self.await_edges(node, Arc::reversed, effort);
                }
            }
        }
    }

    /// Matches the even `node` by `arc`, flips the path from there to the root, and ends the tree.
    fn augment(&mut self, mut node: Node, mut arc: Option<Arc>, effort: &mut Effort) {
        loop {
            self.blossoms.rematch(node, arc);
            let odd = self.parent(self.blossoms.outermost(node));
            let Some(entry) = odd.and_then(|odd| self.entries[odd]) else { break };
            self.blossoms.rematch(entry.to, Some(entry.reversed()));
            (node, arc) = (entry.from, Some(entry));
        }
        for blossom in std::mem::take(&mut self.labelled) {
            if self.labels[blossom] != Label::Free {
                self.relabel(blossom, Label::Free, effort);
            }
        }
        self.events.clear();
        self.time = 0;
    }
}
