//! A connected piece of the problem, with its own kind, first cover and bound.

use hypercover_decoder::Decoder;
use hypercover_engine::descent::MELTING;
use hypercover_engine::island::{Individual, Step};
use hypercover_graph::{
    Adjacency, BitMatrix, Cost, Cover, Effort, Graph, Hasher, Weight, Weights, Work,
};
use hypercover_reduce::{Chunks, IteratedGreedy, Partition, bound};
use hypercover_search::{greedy_cover, melt};

use super::cache::Cache;
use super::form::{Form, Sparse};
use super::periphery::Periphery;
use super::region::Region;
use super::transversal::Transversal;

/// Keeps the melting of two unrelated covers of a huge graph from holding up the end of a run.
const MELT_WORK: Work = 80_000_000;
/// Up to this size a decode takes a few milliseconds. A larger part must have had this much work
/// for each further vertex before its covers are written back as chromosomes.
const DECODED_AT_ONCE: usize = 100_000;
const WORK_BEFORE_DECODING: Work = 40_000;
/// The cache holds so many vertices. Without locality, searches slow down with each further lot.
const CACHED_VERTICES: usize = 100_000;
const MOST_SLOWDOWN: usize = 4;
/// From this size on, all islands share one search.
const LEAST_PARALLEL: usize = 80_000;
/// Without locality, covers that differ in more vertices differ in one piece, and melt to the
/// better.
const MOST_TANGLED_DIFFERENCE: usize = 50_000;
/// The share of a bound's effort that goes to the partition; matchings get the rest.
const PARTITION_SHARE: f64 = 0.75;
/// A partition with more cliques than this for each vertex that a greedy cover leaves out will not
/// be met, so making them fewer can wait.
const MOST_CLIQUES_PER_LEFT_OUT: usize = 3;

/// What a part stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A piece of a kernel.
    Piece,
    /// A block before its reductions. Only proofs are tried on it.
    Original,
    /// A region with its surroundings fixed. Its bound is of no use to the whole.
    Region,
}

pub(crate) struct Part {
    pub role: Role,
    pub form: Form,
    pub weights: Weights,
    /// Their sum, and the gain that counts as a step.
    pub total: Weight,
    pub grain: Weight,
    /// Where islands start. Starting alike keeps their differences local.
    pub start: Cover,
    pub start_cost: Cost,
    pub bound: Cost,
    /// Only without weights.
    pub partition: Option<Partition>,
    pub transversal: Option<Transversal>,
    pub regions: Vec<Region>,
    pub cache: Cache,
}

/// A bound on a sparse graph, and the partition that was tried for it.
pub(crate) struct Bounded {
    pub bound: Cost,
    pub partition: Option<Partition>,
}

impl Bounded {
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        let share = (PARTITION_SHARE * effort.left() as f64) as Work;
        if !graph.weights().is_unit() {
            let bound = bound::by_shared_cliques(graph, effort).max(bound::matching(graph));
            return Self { bound, partition: None };
        }
        let partition = effort.share(share, |effort| match Chunks::of(graph) {
            Some(chunks) => {
                let partition = Partition::find_in_chunks(graph, &chunks, effort);
                effort.spend(share as usize);
                partition
            }
            None => Partition::find(graph, effort),
        });
        Self {
            bound: bound::by_matchings(graph, partition.bound(), effort),
            partition: Some(partition),
        }
    }

    pub fn in_haste(graph: &Graph) -> Self {
        Self { bound: bound::matching(graph), partition: None }
    }

    /// The search for a cover that meets the bound, if a cover of cost `greedy` is near.
    pub fn transversal(&self, greedy: Cost) -> Option<Transversal> {
        let partition =
            self.partition.as_ref().filter(|partition| partition.bound() == self.bound)?;
        Transversal::sparse(partition, greedy)
    }
}

impl Part {
    fn new(form: Form, weights: Weights, start: Cover, bound: Cost) -> Self {
        Self {
            role: Role::Piece,
            form,
            total: weights.total(start.len()),
            grain: weights.grain(),
            start_cost: weights.cost(&start),
            weights,
            start,
            bound,
            partition: None,
            transversal: None,
            regions: Vec::new(),
            cache: Cache::default(),
        }
    }

    pub fn dense(matrix: BitMatrix, effort: &mut Effort) -> Self {
        let (start, weights) = (greedy_cover(&matrix), matrix.weights().clone());
        if !weights.is_unit() {
            let bound = bound::by_shared_cliques(&matrix, effort);
            return Self::new(Form::Dense(matrix.into()), weights, start, bound);
        }
        let mut partition = Partition::grow_dense(&matrix, effort);
        let left_out = start.len() - start.count();
        if (left_out + 1..=MOST_CLIQUES_PER_LEFT_OUT * left_out).contains(&partition.clique_count())
        {
            partition = IteratedGreedy::settle(&matrix, partition, effort);
        }
        let (transversal, bound) =
            (Transversal::dense(&matrix, &partition, &start), partition.bound());
        Self {
            transversal,
            partition: Some(partition),
            ..Self::new(Form::Dense(matrix.into()), weights, start, bound)
        }
    }

    pub fn sparse(sparse: Sparse, greedy: Cover, bounded: Bounded) -> Self {
        let sides = sparse.side.iter().flat_map(|side| [side.clone(), side.complement()]);
        let weights = sparse.graph.weights().clone();
        let start =
            sides.fold(greedy, |a, b| std::cmp::min_by_key(a, b, |side| weights.cost(side)));
        let transversal = bounded.transversal(weights.cost(&start));
        Self {
            transversal,
            partition: bounded.partition,
            ..Self::new(Form::Sparse(sparse), weights, start, bounded.bound)
        }
    }

    pub fn original(graph: Graph, bound: Cost, transversal: Option<Transversal>) -> Self {
        let (start, weights) = (Cover::full(graph.vertex_count()), graph.weights().clone());
        Self {
            role: Role::Original,
            transversal,
            ..Self::new(Form::Sparse(Sparse::unmeasured(graph)), weights, start, bound)
        }
    }

    /// `start` leaves out the best clique of `graph` so far. No clique of the periphery weighs more
    /// than `most`.
    pub fn periphery(periphery: Periphery, graph: &Graph, start: Cover, most: Weight) -> Self {
        let bound =
            (Cost::weighing(graph.total_weight()) - Cost::weighing(most)).min(graph.cost(&start));
        Self::new(Form::Periphery(periphery), graph.weights().clone(), start, bound)
    }

    pub fn is_solved(&self) -> bool {
        self.start_cost <= self.bound
    }

    /// How many times as long as its count a local search takes, as it waits for memory.
    pub fn slowdown(&self) -> Work {
        let is_tangled = matches!(&self.form, Form::Sparse(sparse) if !sparse.is_local);
        if is_tangled {
            MOST_SLOWDOWN.min(1 + self.start.len() / CACHED_VERTICES) as Work
        } else {
            1
        }
    }

    /// Whether it is too large for one island to search whole, though windows would miss something.
    pub fn is_parallel(&self) -> bool {
        let Form::Sparse(sparse) = &self.form else { return false };
        self.role == Role::Piece
            && self.start.len() >= LEAST_PARALLEL
            && sparse.side.is_none()
            && (sparse.is_tree_like || (!sparse.is_local && self.weights.is_unit()))
    }

    pub fn individual(&self, cover: Cover) -> Individual {
        Individual::of(cover, &self.weights)
    }

    /// The weight that a cover of this `cost` leaves out.
    pub fn left_out(&self, cost: Cost) -> Weight {
        self.total.saturating_sub(cost.weight())
    }

    /// How many grains a `difference` in cost is. Without weights, that is its vertices.
    pub fn steps(&self, difference: Cost) -> usize {
        difference.weight().div_ceil(self.grain) as usize
    }

    /// The decoder, if an island that has given the part this much work can afford it.
    pub fn decoder(&self, work: Work) -> Option<&Decoder> {
        let is_affordable =
            self.start.len().saturating_sub(DECODED_AT_ONCE) as Work <= work / WORK_BEFORE_DECODING;
        let is_dense = matches!(self.form, Form::Dense(_));
        (is_dense || is_affordable).then(|| self.cache.decoder(&self.form)).flatten()
    }

    /// The best child of two individuals. Where they tie it follows the same one whichever side
    /// melts them, so islands that keep melting each other's covers keep them alike.
    pub fn melt(&self, a: &Individual, b: &Individual, step: &mut Step) -> Individual {
        let (favoured, other) =
            if (a.cost, a.cover.words()) <= (b.cost, b.cover.words()) { (a, b) } else { (b, a) };
        let mut effort = Effort::new(MELT_WORK);
        let child = match &self.form {
            Form::Dense(matrix) => melt(&**matrix, &favoured.cover, &other.cover, &mut effort),
            Form::Sparse(sparse)
                if !sparse.is_local && a.cover.distance(&b.cover) > MOST_TANGLED_DIFFERENCE =>
            {
                return favoured.clone();
            }
            Form::Sparse(sparse) => {
                melt(&*sparse.graph, &favoured.cover, &other.cover, &mut effort)
            }
            Form::Periphery(_) => return favoured.clone(),
        };
        step.work += effort.spent();
        step.ledger.entry(MELTING).work += effort.spent();
        if child == favoured.cover {
            return favoured.clone();
        }
        self.individual(child).child_of(if b.cost < a.cost { b } else { a }, MELTING)
    }

    /// Adds all that its covers, lemmas and searches mean.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.list(self.form.kind().as_bytes());
        match &self.form {
            Form::Dense(matrix) => matrix.hash_into(hasher),
            Form::Sparse(sparse) => sparse.graph.hash_into(hasher),
            Form::Periphery(periphery) => periphery.hash_into(hasher),
        }
        hasher.list(self.partition.as_ref().map_or(&[][..], Partition::labels));
        let cliques = self.transversal.as_ref().map_or(&[][..], |search| &search.cliques);
        hasher.list(&[cliques.len(), self.regions.len()]);
        cliques.iter().for_each(|clique| hasher.list(clique));
        self.regions.iter().for_each(|region| hasher.list(&region.members));
    }
}
