//! A connected piece of the problem, with its own form, first cover and bound.

use std::sync::{Arc, OnceLock};

use hypercover_engine::island::Individual;
use hypercover_exact::TreeDecomposition;
use hypercover_graph::{
    Adjacency, BitMatrix, BitSet, Cost, Cover, Effort, Graph, Hasher, Vertex, Weight, Weights,
    Work, price,
};
use hypercover_reduce::{IteratedGreedy, Partition, Subproblem, bound, has_groups};
use hypercover_search::MELTING;
use hypercover_search::{greedy_cover, melt};

use super::cache::Cache;
use super::form::{Form, Sparse, with_adjacency};
use super::tiny::try_to_beat;

/// Keeps the melting of two unrelated covers of a huge graph from holding up the end of a run.
const MELT_WORK: Work = 80_000_000;
/// Without locality, covers that differ in more vertices differ in one piece, and melt to the
/// better.
const MOST_TANGLED_DIFFERENCE: usize = 50_000;
/// A partition with more cliques than this for each vertex that a greedy cover leaves out will not
/// be met, so making them fewer can wait.
const MOST_CLIQUES_PER_LEFT_OUT: usize = 3;
/// A bound will not be met if a greedy cover misses it by more than this, and one for every so
/// many cliques.
const GREEDY_SLACK: usize = 5;
const DENSE_CLIQUES_PER_MISS: usize = 2;
const SPARSE_CLIQUES_PER_MISS: usize = 6;

/// The most edges that a subsolver copies or writes out, and the vertices that tell how many it has.
const MOST_SUBPROBLEM_EDGES: usize = 4_000_000;
const SAMPLED_VERTICES: usize = 16;

/// What a part stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A component of a kernel.
    Kernel,
    /// A block before its reductions. Only proofs are tried on it.
    Original,
}

/// A connected piece of the problem.
pub struct Part {
    pub(crate) role: Role,
    pub(crate) form: Form,
    pub(crate) weights: Weights,
    /// Their sum, and the gain that counts as a step.
    pub(crate) total: Weight,
    pub(crate) grain: Weight,
    /// Where islands start. Starting alike keeps their differences local.
    pub(crate) start: Cover,
    pub(crate) start_cost: Cost,
    pub(crate) bound: Cost,
    /// A partition into cliques; only without weights.
    pub(crate) partition: Option<Partition>,
    /// Whether a cover may well meet the partition's bound, by leaving out a vertex of each clique.
    pub(crate) may_have_transversal: bool,
    /// The vertices of each dense core of a sparse part.
    pub(crate) cores: Vec<Vec<Vertex>>,
    pub(crate) cache: Cache,
    pub(crate) has_groups: OnceLock<bool>,
}

/// Whether the bound of a `partition` of a sparse graph may be met, given a `greedy` cover.
pub(crate) fn may_have_transversal(partition: &Partition, greedy: Cost) -> bool {
    is_near(partition, greedy, SPARSE_CLIQUES_PER_MISS)
}

fn is_near(partition: &Partition, greedy: Cost, cliques_per_miss: usize) -> bool {
    (greedy - partition.bound()).size()
        <= GREEDY_SLACK + partition.clique_count() / cliques_per_miss
}

impl Part {
    pub(crate) fn new(form: Form, weights: Weights, start: Cover, bound: Cost) -> Self {
        Self {
            role: Role::Kernel,
            form,
            total: weights.total(start.len()),
            grain: weights.grain(),
            start_cost: weights.cost(&start),
            weights,
            start,
            bound,
            partition: None,
            may_have_transversal: false,
            cores: Vec::new(),
            cache: Cache::default(),
            has_groups: OnceLock::new(),
        }
    }

    /// The `effort` goes to the bound.
    pub(crate) fn dense(matrix: BitMatrix, effort: &mut Effort) -> Self {
        let (start, weights) = (greedy_cover(&matrix), matrix.weights().clone());
        if !weights.is_unit() {
            let bound = bound::by_shared_cliques(&matrix, effort);
            return Self::new(Form::Dense(matrix.into()), weights, start, bound);
        }
        let (mut cliques, left_out) =
            (Partition::grow_dense(&matrix, effort), start.len() - start.count());
        if (left_out + 1..=MOST_CLIQUES_PER_LEFT_OUT * left_out).contains(&cliques.clique_count()) {
            cliques = IteratedGreedy::settle(&matrix, cliques, effort);
        }
        let part = Self::new(Form::Dense(matrix.into()), weights, start, cliques.bound());
        let may_have_transversal = is_near(&cliques, part.start_cost, DENSE_CLIQUES_PER_MISS);
        Self { may_have_transversal, partition: Some(cliques), ..part }
    }

    /// Gives branch and bound a try at the whole part.
    pub(crate) fn try_to_solve(&mut self, effort: &mut Effort) {
        let (better, is_proven) = try_to_beat(self.matrix(), self.start_cost, effort);
        if let Some(cover) = better {
            self.start = cover;
            self.start_cost = self.weights.cost(&self.start);
        }
        if is_proven {
            self.bound = self.start_cost;
        }
    }

    pub(crate) fn is_solved(&self) -> bool {
        self.start_cost <= self.bound
    }

    pub(crate) fn sparse(&self) -> Option<&Sparse> {
        if let Form::Sparse(sparse) = &self.form { Some(sparse) } else { None }
    }

    /// The graph of a sparse part.
    pub(crate) fn graph(&self) -> &Graph {
        &self.sparse().expect("only subsolvers of sparse parts ask").graph
    }

    /// The graph as a matrix, which a sparse part makes anew.
    pub(crate) fn matrix(&self) -> Arc<BitMatrix> {
        match &self.form {
            Form::Dense(matrix) => matrix.clone(),
            _ => BitMatrix::new(self.graph()).into(),
        }
    }

    /// The graph as lists, which a dense part makes once.
    pub(crate) fn lists(&self) -> Arc<Graph> {
        match &self.form {
            Form::Dense(matrix) => self.cache.get("lists", || matrix.lists()),
            _ => self.sparse().expect("only subsolvers that need edges ask").graph.clone(),
        }
    }

    /// The graph as lists, if those are short. A small part is dense even with few neighbours.
    pub(crate) fn short_lists(&self) -> Option<Arc<Graph>> {
        let are_short = TreeDecomposition::suits(self.start.len(), self.form.edge_count());
        (are_short && self.form.has_edges()).then(|| self.lists())
    }

    /// Whether it is a kernel that looks like a union of large cliques.
    pub(crate) fn has_groups(&self) -> bool {
        let measure = || match &self.form {
            Form::Dense(matrix) => has_groups(&**matrix),
            Form::Sparse(sparse) => has_groups(&*sparse.graph),
            Form::Periphery(_) => false,
            Form::Groups(_) => true,
        };
        self.role == Role::Kernel && *self.has_groups.get_or_init(measure)
    }

    /// Whether it has groups, and either weights or no edges. Most others with groups are codes and
    /// the like, on which the searches without weights are hard to beat.
    pub fn is_model(&self) -> bool {
        self.has_groups() && !(self.weights.is_unit() && self.form.has_edges())
    }

    /// Whether it is a model, and no matrix.
    pub(crate) fn is_sparse_model(&self) -> bool {
        self.is_model() && !matches!(self.form, Form::Dense(_))
    }

    /// Whether local searches take it a window of this `size` at a time.
    pub(crate) fn has_windows(&self, size: usize) -> bool {
        self.sparse().is_some_and(|sparse| sparse.is_local) && self.start.len() > 2 * size
    }

    /// The edges of the subgraph on `kept` and the work of copying it, as far as a sample tells.
    pub fn estimate_subgraph(&self, kept: &BitSet, effort: &mut Effort) -> (usize, Work) {
        let (count, mut sampled, mut links, mut scans) = (kept.count(), 0, 0, 0);
        with_adjacency!(self, |graph| {
            for v in kept.iter().step_by(1 + count / SAMPLED_VERTICES) {
                (sampled, links) = (sampled + 1, links + graph.links(v, kept));
                scans += graph.copy_work(v);
                effort.spend(price::SCAN * graph.scan_work(v));
            }
        });
        let [arcs, scans] = [links, scans].map(|sum| sum * count / sampled.max(1));
        let arc_work = if self.form.has_edges() { price::SCAN } else { price::VISIT };
        (arcs / 2, (scans + arc_work * arcs) as Work)
    }

    /// The subproblem on `kept`, unless it would have too many edges, or take more than `work` to make.
    pub(crate) fn subproblem(
        &self,
        kept: &BitSet,
        work: Work,
        effort: &mut Effort,
    ) -> Option<Subproblem> {
        let (edges, needed) = self.estimate_subgraph(kept, effort);
        (edges <= MOST_SUBPROBLEM_EDGES && needed <= work).then(|| {
            effort.spend(needed as usize);
            with_adjacency!(self, |graph| Subproblem::new(graph, kept))
        })
    }

    /// The individual of a `cover`.
    pub fn individual(&self, cover: Cover) -> Individual {
        Individual::of(cover, &self.weights)
    }

    /// The weight that a cover of this `cost` leaves out.
    pub(crate) fn left_out(&self, cost: Cost) -> Weight {
        self.total.saturating_sub(cost.weight())
    }

    /// How many grains a `difference` in cost is. Without weights, that is its vertices.
    pub(crate) fn steps(&self, difference: Cost) -> usize {
        difference.weight().div_ceil(self.grain) as usize
    }

    /// The best child of two individuals. Where they tie it follows the same one whichever side
    /// melts them, so islands that keep melting each other's covers keep them alike.
    pub fn melt(&self, a: &Individual, b: &Individual, effort: &mut Effort) -> Individual {
        let is_a_first = (a.cost, a.cover.words()) <= (b.cost, b.cover.words());
        let (favoured, other) = if is_a_first { (a, b) } else { (b, a) };
        let own = &mut Effort::new(MELT_WORK);
        let child = match &self.form {
            Form::Dense(matrix) => melt(&**matrix, &favoured.cover, &other.cover, own),
            Form::Groups(groups) if a.cover.distance(&b.cover) <= MOST_TANGLED_DIFFERENCE => {
                melt(&**groups, &favoured.cover, &other.cover, own)
            }
            Form::Sparse(sparse)
                if sparse.is_local || a.cover.distance(&b.cover) <= MOST_TANGLED_DIFFERENCE =>
            {
                melt(&*sparse.graph, &favoured.cover, &other.cover, own)
            }
            _ => return favoured.clone(),
        };
        effort.add(own);
        if child == favoured.cover {
            return favoured.clone();
        }
        self.individual(child).hybrid_of(favoured, MELTING)
    }

    /// Adds all that its covers, lemmas and searches mean.
    pub(crate) fn hash_into(&self, hasher: &mut Hasher) {
        hasher.list(self.form.kind().as_bytes());
        match &self.form {
            Form::Dense(matrix) => matrix.hash_into(hasher),
            Form::Sparse(sparse) => sparse.graph.hash_into(hasher),
            Form::Periphery(periphery) => periphery.hash_into(hasher),
            Form::Groups(groups) => groups.hash_into(hasher),
        }
        hasher.list(self.partition.as_ref().map_or(&[][..], Partition::labels));
        hasher.list(&[self.may_have_transversal.into(), self.cores.len()]);
        self.cores.iter().for_each(|core| hasher.list(core));
    }
}
