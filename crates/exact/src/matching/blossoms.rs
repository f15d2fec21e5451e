//! A matching, and the nested odd cycles that Edmonds's algorithm shrinks.
//!
//! A *blossom* is a node, or an odd cycle of blossoms. Every node in it but its *base* is matched
//! within it. Nodes are the first blossoms by number.

use serde::{Deserialize, Serialize};

pub(super) type Node = usize;
pub(super) type Blossom = usize;

/// An edge with a direction.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Arc {
    pub from: Node,
    pub to: Node,
    pub edge: u32,
}

impl Arc {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

/// The children of a blossom, from that of the base on, each with the arc to the next. The arcs in
/// odd places are matched.
pub(super) type Cycle = Vec<(Blossom, Arc)>;

#[derive(Serialize, Deserialize)]
pub(super) struct Blossoms {
    /// The matched arc that leaves each node.
    pub mates: Vec<Option<Arc>>,
    pub bases: Vec<Node>,
    parents: Vec<Option<Blossom>>,
    cycles: Vec<Cycle>,
    sizes: Vec<usize>,
    unused: Vec<Blossom>,
    /// One node leads all of an outermost blossom. It knows that blossom, and an offset on all their
    /// duals. The largest child passes its leader on, so only the nodes of the others are visited.
    leaders: Vec<Node>,
    led: Vec<(Blossom, i128)>,
    duals: Vec<i128>,
}

impl Blossoms {
    /// A node for each of `duals`, with room for twice as many blossoms.
    pub fn new(duals: Vec<i128>) -> Self {
        let nodes = duals.len();
        Self {
            mates: vec![None; nodes],
            bases: (0..2 * nodes).collect(),
            parents: vec![None; 2 * nodes],
            cycles: vec![Vec::new(); 2 * nodes],
            sizes: vec![1; 2 * nodes],
            unused: (nodes..2 * nodes).collect(),
            leaders: (0..nodes).collect(),
            led: (0..nodes).map(|node| (node, 0)).collect(),
            duals,
        }
    }

    pub fn outermost(&self, node: Node) -> Blossom {
        self.led[self.leaders[node]].0
    }

    pub fn dual(&self, node: Node) -> i128 {
        self.duals[node] + self.led[self.leaders[node]].1
    }

    /// Adds `change` to the duals of all nodes of an outermost `blossom`.
    pub fn raise(&mut self, blossom: Blossom, change: i128) {
        self.led[self.leaders[self.bases[blossom]]].1 += change;
    }

    pub fn is_node(&self, blossom: Blossom) -> bool {
        blossom < self.mates.len()
    }

    pub fn nodes(&self, blossom: Blossom) -> Vec<Node> {
        let (mut nodes, mut open) = (Vec::new(), vec![blossom]);
        while let Some(inner) = open.pop() {
            nodes.extend(self.is_node(inner).then_some(inner));
            open.extend(self.cycles[inner].iter().map(|&(child, _)| child));
        }
        nodes
    }

    pub fn shrink(&mut self, cycle: Cycle) -> Blossom {
        let blossom = self.unused.pop().expect("nested odd sets are fewer than their nodes");
        let largest = self.largest(&cycle);
        let leader = self.leaders[self.bases[largest]];
        for &(child, _) in &cycle {
            self.parents[child] = Some(blossom);
            for node in if child == largest { Vec::new() } else { self.nodes(child) } {
                (self.duals[node], self.leaders[node]) =
                    (self.dual(node) - self.led[leader].1, leader);
            }
        }
        self.led[leader].0 = blossom;
        self.bases[blossom] = self.bases[cycle[0].0];
        self.sizes[blossom] = cycle.iter().map(|&(child, _)| self.sizes[child]).sum();
        self.cycles[blossom] = cycle;
        blossom
    }

    pub fn expand(&mut self, blossom: Blossom) -> Cycle {
        let (cycle, leader) =
            (std::mem::take(&mut self.cycles[blossom]), self.leaders[self.bases[blossom]]);
        let (largest, offset) = (self.largest(&cycle), self.led[leader].1);
        for &(child, _) in &cycle {
            self.parents[child] = None;
            // A leader lies in the largest child, all the way down.
            let mut own = child;
            if child == largest {
                own = leader;
            } else {
                while !self.is_node(own) {
                    own = self.largest(&self.cycles[own]);
                }
                self.nodes(child).into_iter().for_each(|node| self.leaders[node] = own);
            }
            self.led[own] = (child, offset);
        }
        self.unused.push(blossom);
        cycle
    }

    /// It does not depend on how the cycle is turned.
    fn largest(&self, cycle: &Cycle) -> Blossom {
        let children = cycle.iter().map(|&(child, _)| child);
        children.max_by_key(|&child| (self.sizes[child], child)).expect("a cycle has children")
    }

    /// Makes `node` the base of all blossoms that hold it, and matches it by `arc`.
    pub fn rematch(&mut self, node: Node, arc: Option<Arc>) {
        let mut open = vec![(self.outermost(node), node)];
        while let Some((top, base)) = open.pop() {
            let mut child = base;
            while child != top {
                let blossom = self.parents[child].expect("the top holds the base");
                let cycle = &mut self.cycles[blossom];
                let place = cycle.iter().position(|it| it.0 == child).expect("it is a child");
                // The way round of even length swaps its matched and its other arcs.
                let way = if place % 2 == 0 { 0..place } else { place + 1..cycle.len() };
                for index in way.step_by(2) {
                    let ((own, arc), (next, _)) = (cycle[index], cycle[(index + 1) % cycle.len()]);
                    (self.mates[arc.from], self.mates[arc.to]) = (Some(arc), Some(arc.reversed()));
                    open.extend([(own, arc.from), (next, arc.to)]);
                }
                cycle.rotate_left(place);
                (self.bases[blossom], child) = (base, blossom);
            }
        }
        self.mates[node] = arc;
    }
}
