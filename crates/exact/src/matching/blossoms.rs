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
    /// The matched arc that leaves each node, and the outermost blossom that holds it.
    pub mates: Vec<Option<Arc>>,
    pub outermost: Vec<Blossom>,
    pub bases: Vec<Node>,
    parents: Vec<Option<Blossom>>,
    cycles: Vec<Cycle>,
    unused: Vec<Blossom>,
}

impl Blossoms {
    /// There is room for twice as many blossoms as `nodes`.
    pub fn new(nodes: usize) -> Self {
        Self {
            mates: vec![None; nodes],
            outermost: (0..nodes).collect(),
            bases: (0..2 * nodes).collect(),
            parents: vec![None; 2 * nodes],
            cycles: vec![Vec::new(); 2 * nodes],
            unused: (nodes..2 * nodes).collect(),
        }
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
        cycle.iter().for_each(|&(child, _)| self.parents[child] = Some(blossom));
        self.bases[blossom] = self.bases[cycle[0].0];
        self.cycles[blossom] = cycle;
        self.nodes(blossom).into_iter().for_each(|node| self.outermost[node] = blossom);
        blossom
    }

    pub fn expand(&mut self, blossom: Blossom) -> Cycle {
        let cycle = std::mem::take(&mut self.cycles[blossom]);
        for &(child, _) in &cycle {
            self.parents[child] = None;
            self.nodes(child).into_iter().for_each(|node| self.outermost[node] = child);
        }
        self.unused.push(blossom);
        cycle
    }

    /// Makes `node` the base of all blossoms that hold it, and matches it by `arc`.
    pub fn rematch(&mut self, node: Node, arc: Option<Arc>) {
        let mut open = vec![(self.outermost[node], node)];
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
