//! Applies reduction rules, the cheap ones first, until none applies or the effort is spent.

mod fold;
mod heavy_sets;
mod neighbourhood;
mod struction;
mod unconfined;

use hypercover_graph::{BitSet, Effort, Graph, Vertex, Work, price};

use crate::crown;
use crate::dynamic_graph::{DynamicGraph, TIERS};

/// A way to shrink a graph that keeps some minimum cover. Crowns suit any graph. The rules before
/// them are for graphs without weights, and those after them for graphs with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A vertex of degree 0 or 1 stays out.
    Pendant,
    /// A vertex of degree 2 merges with its neighbours.
    Fold,
    /// A vertex whose neighbours form a clique stays out.
    Simplicial,
    /// A vertex that is adjacent to a neighbour's whole neighbourhood joins the cover.
    Domination,
    /// Two vertices with the same three neighbours merge with them (Xiao and Nagamochi).
    Twin,
    /// A vertex whose neighbours but one form a clique goes with that one (Xiao and Nagamochi).
    Funnel,
    /// A vertex joins the cover if leaving it out gains nothing (Xiao and Nagamochi).
    Unconfined,
    /// Vertices that are whole in an optimum of the linear programme are fixed.
    Crown,
    /// A neighbour joins the cover if no independent set of neighbours with it outweighs the
    /// vertex.
    Outweighed,
    /// A vertex and its neighbours give way to the sets of those that outweigh it, if these are few
    /// (Ebenegger, Hammer and de Werra; Gellner and others).
    Struction,
    /// Structions may add edges. That takes meshes apart, but only clogs a graph without short
    /// cycles.
    Densifying,
}

impl Rule {
    /// Every rule.
    pub const ALL: [Self; 11] = [
        Self::Pendant,
        Self::Fold,
        Self::Simplicial,
        Self::Domination,
        Self::Twin,
        Self::Funnel,
        Self::Unconfined,
        Self::Crown,
        Self::Outweighed,
        Self::Struction,
        Self::Densifying,
    ];
}

/// Longer lists are not read. The neighbours are asked instead.
const HUB_DEGREE: usize = 256;
/// A tier of rules is given up once it has spent this much more than it has earned.
const TRIAL_WORK: usize = 40_000_000;
/// So many chunks share that.
const CHUNKS_PER_TRIAL: usize = 8;
/// What a tier earns for each vertex that it removes.
const WORTH_OF_A_VERTEX: usize = 6000;
/// The most that the crown rule may spend in one round.
const CROWN_WORK: Work = 200_000_000;
/// A matching takes about as long as this many snapshots.
const SNAPSHOTS_IN_A_MATCHING: Work = 10;
/// With weights, the highest mean degree at which crowns are looked for.
const MOST_FLOW_DEGREE: usize = 10;
/// A round that removes less than this share of the vertices is the last.
const LEAST_SHRINKAGE: f64 = 0.02;

fn snapshot_work(graph: &Graph) -> usize {
    price::STEP * graph.vertex_count() + price::VISIT * graph.edge_count()
}

/// Whether reductions look for crowns in `graph`. Larger graphs get one round of local rules, and
/// leave their crown to an [`EdgeLp`](crate::EdgeLp), which can pause.
pub fn is_crown_affordable(graph: &Graph) -> bool {
    SNAPSHOTS_IN_A_MATCHING * snapshot_work(graph) as Work <= CROWN_WORK
}

/// A flow is dear, and where vertices have many neighbours few sets outweigh theirs.
fn may_have_crown(graph: &Graph) -> bool {
    graph.weights().is_unit() || 2 * graph.edge_count() <= MOST_FLOW_DEGREE * graph.vertex_count()
}

pub(crate) struct Reducer {
    pub graph: DynamicGraph,
    enabled: u16,
    credit: [usize; TIERS],
    /// In a chunk, the vertices with neighbours beyond it, and those at which they were in the way.
    boundary: BitSet,
    hindered: Vec<Vertex>,
    marks: Marks,
    /// Spare lists, so that no rule allocates.
    near: Vec<Vertex>,
    far: Vec<Vertex>,
    sets: Vec<u64>,
}

impl Reducer {
    pub fn new(graph: DynamicGraph, rules: &[Rule]) -> Self {
        let marks = Marks { stamps: vec![0; graph.alive().len()], base: 0 };
        let enabled = rules.iter().fold(0, |bits, &rule| bits | 1 << rule as u16);
        Self {
            graph,
            enabled,
            credit: [TRIAL_WORK; TIERS],
            boundary: BitSet::default(),
            hindered: Vec::new(),
            marks,
            near: Vec::new(),
            far: Vec::new(),
            sets: Vec::new(),
        }
    }

    fn uses(&self, rule: Rule) -> bool {
        self.enabled >> rule as u16 & 1 == 1
    }

    /// Gives what is left, as [`DynamicGraph::snapshot`] does.
    pub fn run(&mut self, effort: &mut Effort) -> (Graph, Vec<Vertex>) {
        // The queues miss changes at a distance, so rounds repeat while they pay.
        loop {
            let before = self.graph.alive().count();
            self.apply_local_rules(&self.graph.alive().clone(), effort);
            let (graph, names) = self.graph.snapshot();
            if effort.is_spent() || !is_crown_affordable(&graph) {
                return (graph, names);
            }
            effort.spend(snapshot_work(&graph));
            let crown = (self.uses(Rule::Crown) && may_have_crown(&graph))
                .then(|| effort.share(CROWN_WORK, |effort| crown::find(&graph, effort)));
            let crown = crown.flatten().unwrap_or_default();
            let has_shrunk = (before - names.len()) as f64 > LEAST_SHRINKAGE * before as f64;
            if crown.count() == 0 && !has_shrunk {
                return (graph, names);
            }
            crown.iter().for_each(|v| self.graph.leave_out(names[v as usize]));
        }
    }

    /// Applies the local rules from the vertices that are `due` on, and gives those at which the
    /// `boundary` was in the way.
    pub fn run_within(&mut self, boundary: BitSet, due: &BitSet, effort: &mut Effort) -> BitSet {
        (self.boundary, self.credit) = (boundary, [TRIAL_WORK / CHUNKS_PER_TRIAL; TIERS]);
        self.apply_local_rules(due, effort);
        BitSet::with_members(self.graph.alive().len(), self.hindered.drain(..))
    }

    fn is_by_the_boundary(&mut self, v: Vertex) -> bool {
        !self.boundary.is_empty()
            && (self.boundary.contains(v)
                || self.graph.neighbours(v).iter().any(|&u| self.boundary.contains(u)))
    }

    fn apply_local_rules(&mut self, due: &BitSet, effort: &mut Effort) {
        due.iter().for_each(|v| self.graph.enqueue(v));
        // What the cheapest tier removes is owed to the tier that made it possible.
        let mut cause = 0;
        while let Some((tier, v)) = self.graph.dequeue() {
            let removed = self.graph.removed;
            let is_hindered = self.is_by_the_boundary(v);
            match tier {
                _ if is_hindered => self.hindered.push(v),
                _ if self.graph.is_weighted() => self.reduce_weighted(tier, v),
                0 => self.reduce_low_degree(v),
                1 => self.reduce_neighbourhood(v),
                _ => self.reduce_unconfined(v),
            }
            let work = price::LOOKUP * std::mem::take(&mut self.graph.touched);
            cause = if tier > 0 { tier } else { cause };
            self.credit[cause] = TRIAL_WORK
                .min(self.credit[cause] + WORTH_OF_A_VERTEX * (self.graph.removed - removed));
            self.credit[tier] = self.credit[tier].saturating_sub(work);
            if tier > 0 && self.credit[tier] == 0 {
                self.graph.close(tier);
            }
            effort.spend(work);
            if effort.is_spent() {
                return;
            }
        }
    }
}

/// A small number for each vertex, which can be wiped at once.
struct Marks {
    stamps: Vec<u32>,
    base: u32,
}

impl Marks {
    const SPAN: u32 = 128;

    #[inline]
    fn wipe(&mut self) {
        if self.base > u32::MAX - 2 * Self::SPAN {
            self.stamps.fill(0);
            self.base = 0;
        }
        self.base += Self::SPAN;
    }

    /// The mark of `v`; 0 unless it was set since the last wipe.
    #[inline]
    fn get(&self, v: Vertex) -> u32 {
        self.stamps[v as usize].saturating_sub(self.base)
    }

    #[inline]
    fn set(&mut self, v: Vertex, mark: u32) {
        debug_assert!(mark < Self::SPAN);
        self.stamps[v as usize] = self.base + mark;
    }

    #[inline]
    fn only(&mut self, marked: &[Vertex]) {
        self.wipe();
        marked.iter().for_each(|&v| self.set(v, 1));
    }
}
