//! Branch and reduce, for sparse graphs (after Akiba and Iwata).
//!
//! Each node is reduced anew. Components that fall off are solved on the spot, and branch and bound
//! gets a short try at what is left, which also serves as the bound.

use std::sync::Arc;

use hypercover_graph::order::components;
use hypercover_graph::{BitMatrix, BitSet, Cover, Effort, Graph, Rng, Vertex, Weight, Work, price};
use hypercover_reduce::{Kernel, Lifting, Rule, Subproblem};
use rand::SeedableRng;

use crate::branch_and_bound::{BranchAndBound, Workspace};
use crate::decomposition::{Outcome, TreeDecomposition};
use crate::tree::{Dive, Tree};

/// What solving a component that has fallen off may take, and what branch and bound may take on
/// the rest, for each vertex.
const COMPONENT_WORK: usize = 20_000;
const BOUND_WORK: usize = 1000;
/// What a node holds beside its graph's rows, for each vertex: names, weights and the way back.
const VERTEX_BYTES: usize = 16;
/// Dearer rules cost more than the nodes they save, and funnels spoil the cliques of the bound.
const RULES: &[Rule] = &[
    Rule::Pendant,
    Rule::Fold,
    Rule::Simplicial,
    Rule::Domination,
    Rule::Outweighed,
    Rule::Struction,
    Rule::Densifying,
];

/// The tree of branch and reduce on a graph.
pub struct BranchAndReduce {
    graph: Arc<Graph>,
}

/// What is left after some decisions, and the way back to its parent.
pub struct Node {
    graph: Graph,
    /// The weight that any set of `graph` gains on the way to the root.
    gained: Weight,
    /// The kernel's vertex for each of `graph`, and the best set of its other components.
    unsolved: Vec<Vertex>,
    solved: Vec<Vertex>,
    lifting: Lifting,
    decision: Option<Decision>,
    /// About the memory of this node and all above it.
    bytes: usize,
}

struct Decision {
    parent: Arc<Node>,
    /// The parent's vertices that stay open, and the one that is taken.
    kept: BitSet,
    taken: Option<Vertex>,
}

/// Branch 0 drops the vertex and its mirrors, and branch 1 takes it.
pub struct Branching {
    node: Arc<Node>,
    vertex: Option<Vertex>,
}

impl BranchAndReduce {
    /// The tree of `graph`.
    pub fn new(graph: Arc<Graph>) -> Self {
        Self { graph }
    }
}

impl Node {
    fn reduced(graph: &Graph, decision: Option<Decision>, effort: &mut Effort) -> Self {
        // A node must come out the same whatever effort its walker has left.
        let own = &mut Effort::new(Work::MAX);
        own.spend(price::ALLOCATION * graph.vertex_count() + price::STEP * graph.edge_count());
        let Kernel { graph: kernel, lifting } = Kernel::new(graph, RULES, own);
        let above = decision.as_ref().map_or(0, |Decision { parent, taken, .. }| {
            parent.gained + parent.graph.weights().sum(taken.as_slice())
        });
        let bytes_above = decision.as_ref().map_or(0, |decision| decision.parent.bytes);
        let mut node = Self {
            bytes: bytes_above + kernel.bytes() + VERTEX_BYTES * kernel.vertex_count(),
            unsolved: kernel.vertices().collect(),
            graph: kernel,
            gained: above + lifting.saved(),
            solved: Vec::new(),
            lifting,
            decision,
        };
        node.solve_small_components(own);
        effort.spend(own.spent() as usize);
        node
    }

    /// Solves all components but the largest, as far as that is easy.
    fn solve_small_components(&mut self, effort: &mut Effort) {
        let mut components = components(&self.graph);
        components.sort_by_key(Vec::len);
        components.pop();
        if components.is_empty() {
            return;
        }
        let mut unsolved = BitSet::full(self.graph.vertex_count());
        for members in components {
            let component = BitSet::with_members(unsolved.len(), members.iter().copied());
            let component = Subproblem::new(&self.graph, &component);
            let (graph, rng) = (component.graph(), &mut Rng::seed_from_u64(0));
            let solve = |effort: &mut Effort| {
                TreeDecomposition::hasty(graph).advance(
                    graph,
                    TreeDecomposition::MOST_TABLE_BYTES,
                    rng,
                    effort,
                )
            };
            if let Some(Outcome::Solved(set)) =
                effort.share((COMPONENT_WORK * members.len()) as Work, solve)
            {
                self.solved.extend(set.into_iter().map(|v| component.member(v)));
                members.into_iter().for_each(|v| unsolved.remove(v));
            }
        }
        self.gained += self.graph.weights().sum(&self.solved);
        (self.graph, self.unsolved) = (self.graph.induced_by(&unsolved), unsolved.iter().collect());
    }

    /// The set of the whole graph that `set` of this node's stands for.
    fn lift(&self, mut set: Vec<Vertex>) -> Vec<Vertex> {
        let mut node = self;
        loop {
            let in_kernel =
                set.iter().map(|&v| node.unsolved[v as usize]).chain(node.solved.iter().copied());
            let cover = Cover::with_members(node.lifting.kernel_size(), in_kernel).complement();
            set = node.lifting.lift(&cover).complement().iter().collect();
            let Some(Decision { parent, kept, taken }) = &node.decision else { return set };
            let names: Vec<_> = kept.iter().collect();
            set = set.iter().map(|&v| names[v as usize]).chain(*taken).collect();
            node = parent;
        }
    }
}

/// The vertices two steps from `v` that miss only a clique of its neighbours. If no largest set
/// holds `v`, each holds two of those neighbours, and so none of these (Fomin, Grandoni and
/// Kratsch).
/// With weights one neighbour may do, so there are none.
fn mirrors(graph: &Graph, v: Vertex) -> Vec<Vertex> {
    if !graph.weights().is_unit() {
        return Vec::new();
    }
    let near = graph.neighbours(v);
    let mut far: Vec<_> = near.iter().flat_map(|&u| graph.neighbours(u)).copied().collect();
    far.sort_unstable();
    far.dedup();
    far.retain(|&u| {
        let missed = || near.iter().filter(move |&&w| !graph.has_edge(u, w));
        u != v
            && !graph.has_edge(u, v)
            && missed().all(|&a| missed().all(|&b| a == b || graph.has_edge(a, b)))
    });
    far
}

impl Tree for BranchAndReduce {
    type Workspace = Workspace;
    type Node = Node;
    type Branching = Branching;

    fn root(&self, effort: &mut Effort) -> Node {
        Node::reduced(&self.graph, None, effort)
    }

    /// The vertex of the highest degree, and of those the one with the fewest edges around it.
    fn branching(&self, node: Node, _: Weight, _: &mut Workspace, _: &mut Effort) -> Branching {
        let (graph, most) = (&node.graph, node.graph.max_degree());
        let edges_around = |&v: &Vertex| {
            let near = graph.neighbours(v);
            near.iter()
                .flat_map(|&u| graph.neighbours(u))
                .filter(|w| near.binary_search(w).is_ok())
                .count()
        };
        let vertex = graph.vertices().filter(|&v| graph.degree(v) == most).min_by_key(edges_around);
        Branching { node: node.into(), vertex }
    }

    fn width(&self, branching: &Branching) -> u32 {
        if branching.vertex.is_some() { 2 } else { 0 }
    }

    fn branch(&self, branching: &Branching, index: u32, effort: &mut Effort) -> Node {
        let (graph, v) =
            (&branching.node.graph, branching.vertex.expect("a fork with branches has a vertex"));
        let (dropped, taken) = if index == 0 {
            (mirrors(graph, v), None)
        } else {
            (graph.neighbours(v).to_vec(), Some(v))
        };
        let kept =
            BitSet::with_members(graph.vertex_count(), dropped.into_iter().chain([v])).complement();
        let rest = graph.induced_by(&kept);
        Node::reduced(&rest, Some(Decision { parent: branching.node.clone(), kept, taken }), effort)
    }

    fn path_bytes(branching: &Branching) -> usize {
        branching.node.bytes
    }

    fn dive(
        &self,
        node: &Node,
        wanted: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Dive {
        let (graph, need) = (&node.graph, wanted.saturating_sub(node.gained));
        if need == 0 {
            return Dive::Found(node.lift(Vec::new()));
        } else if graph.vertex_count() > BranchAndBound::MOST_ORDERED {
            return Dive::Paused(Vec::new());
        }
        let own = &mut Effort::new((BOUND_WORK * graph.vertex_count()) as Work);
        let tree = BranchAndBound::by_degree(BitMatrix::new(graph));
        let dive = tree.dive(&tree.root(own), need, workspace, own);
        effort.spend(
            BranchAndBound::setup_work(graph.vertex_count(), graph.edge_count())
                + own.spent() as usize,
        );
        match dive {
            Dive::Found(set) => Dive::Found(node.lift(set)),
            Dive::Paused(_) => Dive::Paused(Vec::new()),
            Dive::Refuted => Dive::Refuted,
        }
    }
}
