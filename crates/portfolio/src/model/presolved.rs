//! All parts of the input, and the way between their covers and the input's.
//!
//! An individual that travels holds a cover of every part, each from a word of its own.

use std::ops::Range;
use std::sync::OnceLock;

use hypercover_engine::island::Individual;
use hypercover_graph::{Adjacency, Cost, Cover, Digest, Hasher, Vertex, Weight, Weights};
use hypercover_reduce::Lifting;

use super::part::{Part, Role};
use super::totals::{Measure, PartId, Place, Routes, Totals};

/// What is left to search once the input has been reduced and taken apart.
#[derive(Clone, Debug, Default)]
pub struct Remains {
    /// The parts that needed no search.
    pub solved: usize,
    /// The others, the largest first.
    pub open: Vec<Outline>,
    /// The vertices that there was no time to take apart.
    pub untouched: usize,
}

/// A part, in figures.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// Its vertices.
    pub vertices: usize,
    /// Its edges.
    pub edges: usize,
    /// What kind of graph it is, in a word or two.
    pub kind: &'static str,
}

/// Vertices of the input that no edge leaves, and what the presolve made of them.
pub(crate) struct Block {
    pub members: Vec<Vertex>,
    pub lifting: Lifting,
    pub pieces: Vec<Piece>,
    settled: Settled,
    /// A bound from before reductions, which can hide cliques.
    pub original_bound: Cost,
    pub original: Option<Part>,
}

/// What is kept of the pieces that are solved.
struct Settled {
    /// A cover of the kernel: the best on those, and everything elsewhere.
    cover: Cover,
    parts: usize,
    cost: Cost,
    left_out: Weight,
}

/// A part, and the kernel's vertex for each of its own.
pub(crate) struct Piece {
    pub members: Vec<Vertex>,
    pub part: Part,
}

impl Block {
    /// A block whose pieces are still to come. If there is no time for them, all is covered.
    pub fn new(members: Vec<Vertex>, lifting: Lifting) -> Self {
        let cover = Cover::full(lifting.kernel_size());
        Self {
            members,
            lifting,
            pieces: Vec::new(),
            settled: Settled { cover, parts: 0, cost: Cost::ZERO, left_out: 0 },
            original_bound: Cost::ZERO,
            original: None,
        }
    }

    /// A block that there was no time to look into.
    pub fn untouched(members: Vec<Vertex>) -> Self {
        let lifting = Lifting::identity(members.len());
        Self::new(members, lifting)
    }

    /// A block that is one part as it stands.
    pub fn of(members: Vec<Vertex>, part: Part) -> Self {
        let piece = Piece { members: (0..members.len() as Vertex).collect(), part };
        let mut block = Self { pieces: vec![piece], ..Self::untouched(members) };
        block.settle_solved_pieces();
        block
    }

    /// Makes a block of a subgraph one of the graph in which its vertices have these `names`.
    pub fn rename(&mut self, names: &[Vertex]) {
        self.members.iter_mut().for_each(|member| *member = names[*member as usize]);
    }

    /// Keeps only the covers of the pieces that need no search.
    pub fn settle_solved_pieces(&mut self) {
        let settled = &mut self.settled;
        for Piece { members, part } in self.pieces.extract_if(.., |piece| piece.part.is_solved()) {
            leave_out(&mut settled.cover, &members, &part.start);
            settled.parts += 1;
            settled.cost = settled.cost + part.bound;
            settled.left_out += part.left_out(part.start_cost);
        }
        self.pieces.shrink_to_fit();
    }
}

/// What is kept of a block once its open parts have been numbered.
struct BlockRecord {
    members: Vec<Vertex>,
    lifting: Lifting,
    /// A cover of the kernel: the best on the solved parts, and everything on the others.
    settled: Cover,
    open: Vec<(PartId, Vec<Vertex>)>,
    original: Option<PartId>,
}

/// A problem, taken apart.
pub struct Presolved {
    vertices: usize,
    /// The blocks of each alternative.
    alternatives: Vec<Range<usize>>,
    blocks: Vec<BlockRecord>,
    /// Those that the presolve left open.
    pub parts: Vec<Part>,
    /// How many there were with the solved ones, but without original graphs.
    pub(crate) all_parts: usize,
    /// The size of the largest part.
    pub(crate) largest_size: usize,
    pub(crate) places: Vec<Place>,
    /// Where each part's cover starts in an individual, and where the last ends.
    first_words: Vec<usize>,
    /// The costs of the first covers.
    pub(crate) costs: Totals,
    pub(crate) bounds: Totals,
    fingerprint: OnceLock<Digest>,
}

impl Presolved {
    /// Each alternative covers all vertices of the `input` that its blocks do not hold.
    pub(crate) fn new(input: &impl Adjacency, alternatives: Vec<Vec<Block>>) -> Self {
        let (weights, total) = (input.weights(), input.weights().total(input.vertex_count()));
        let mut presolved = Self {
            vertices: input.vertex_count(),
            alternatives: Vec::new(),
            blocks: Vec::new(),
            parts: Vec::new(),
            all_parts: 0,
            largest_size: 0,
            places: Vec::new(),
            first_words: vec![0],
            costs: Totals::new(Measure::Costs),
            bounds: Totals::new(Measure::Bounds),
            fingerprint: OnceLock::new(),
        };
        for blocks in alternatives {
            let held: Weight = blocks.iter().map(|block| weights.sum(&block.members)).sum();
            presolved.costs.alternatives.push(Cost::weighing(total - held));
            presolved.bounds.alternatives.push(Cost::weighing(total - held));
            let first = presolved.blocks.len();
            blocks.into_iter().for_each(|block| presolved.add_block(block, weights));
            presolved.alternatives.push(first..presolved.blocks.len());
        }
        presolved
    }

    fn add_block(&mut self, block: Block, weights: &Weights) {
        let Block { members, lifting, pieces, settled, original_bound, original } = block;
        let place = Place {
            alternative: self.alternatives.len(),
            block: self.blocks.len(),
            is_original: false,
        };
        let (mut left_out, mut bound) = (settled.left_out, lifting.offset() + settled.cost);
        self.all_parts += settled.parts + pieces.len();
        let mut open = Vec::new();
        for Piece { members, part } in pieces {
            left_out += part.left_out(part.start_cost);
            bound = bound + part.bound;
            open.push((self.add_part(part, place), members));
        }
        let original =
            original.map(|part| self.add_part(part, Place { is_original: true, ..place }));
        let all = Cost::weighing(weights.sum(&members));
        let cost = all - Cost::weighing(lifting.saved() + left_out);
        self.costs.push_block(Routes { kernel: cost, original: all });
        self.bounds.push_block(Routes { kernel: bound, original: original_bound });
        self.blocks.push(BlockRecord { members, lifting, settled: settled.cover, open, original });
    }

    fn add_part(&mut self, part: Part, place: Place) -> PartId {
        let id = self.parts.len();
        self.first_words.push(self.first_words[id] + part.start.words().len());
        self.costs.parts.push(part.start_cost);
        self.bounds.parts.push(part.bound);
        self.largest_size = self.largest_size.max(part.form.size());
        self.places.push(place);
        self.parts.push(part);
        id
    }

    /// No cover of the input costs less.
    pub fn bound(&self) -> Cost {
        self.bounds.total()
    }

    /// What is left to search.
    pub fn remains(&self) -> Remains {
        let outline = |part: &Part| Outline {
            vertices: part.start.len(),
            edges: part.form.edge_count(),
            kind: part.form.kind(),
        };
        let pieces = self.parts.iter().filter(|part| part.role == Role::Kernel);
        let mut open: Vec<_> = pieces.map(outline).collect();
        open.sort_by_key(|outline| std::cmp::Reverse(outline.vertices));
        // No solved part has all its vertices in the cover.
        let is_untouched = |block: &&BlockRecord| {
            block.open.is_empty() && block.settled.count() == block.settled.len()
        };
        let untouched =
            self.blocks.iter().filter(is_untouched).map(|block| block.settled.len()).sum();
        Remains { solved: self.all_parts - open.len(), open, untouched }
    }

    /// The part that stands for the same block by the other route: the original graph, if it was
    /// kept, or for that the largest part of the kernel.
    pub fn rival(&self, part: PartId) -> Option<PartId> {
        let record = &self.blocks[self.places[part].block];
        if record.original != Some(part) {
            return record.original;
        }
        record.open.iter().max_by_key(|(_, members)| members.len()).map(|&(largest, _)| largest)
    }

    /// The bits of an individual with these covers of the parts.
    pub fn join<'a>(&self, covers: impl Iterator<Item = &'a Cover>) -> Cover {
        let mut words = Vec::with_capacity(self.first_words[self.parts.len()]);
        covers.for_each(|cover| words.extend_from_slice(cover.words()));
        Cover::from_words(64 * words.len(), words)
    }

    /// The words of `part` among the bits of an individual.
    pub fn words<'a>(&self, joined: &'a Cover, part: PartId) -> &'a [u64] {
        &joined.words()[self.first_words[part]..self.first_words[part + 1]]
    }

    /// The cover of `part` among the bits of an individual.
    pub fn cover(&self, joined: &Cover, part: PartId) -> Cover {
        Cover::from_words(self.parts[part].start.len(), self.words(joined, part).to_vec())
    }

    /// What `whole` holds of `part`, as an individual of that.
    pub fn share(&self, whole: &Individual, part: PartId) -> Individual {
        let own = self.parts[part].individual(self.cover(&whole.cover, part));
        Individual { descent: whole.descent.clone(), ..own }
    }

    /// The best cover of the input that an individual holds.
    pub fn postsolve(&self, joined: &Cover) -> Cover {
        let mut costs = self.costs.clone();
        for (part, &place) in self.places.iter().enumerate() {
            costs.set(part, place, self.parts[part].weights.cost(&self.cover(joined, part)));
        }
        let best = (0..self.alternatives.len()).min_by_key(|&index| costs.alternatives[index]);
        let mut cover = Cover::full(self.vertices);
        for block in best.map_or(0..0, |best| self.alternatives[best].clone()) {
            let (record, routes) = (&self.blocks[block], costs.blocks[block]);
            let of_block = match record.original {
                Some(original) if routes.original < routes.kernel => self.cover(joined, original),
                _ => self.lift_kernel(record, joined),
            };
            leave_out(&mut cover, &record.members, &of_block);
        }
        cover
    }

    fn lift_kernel(&self, record: &BlockRecord, joined: &Cover) -> Cover {
        let mut kernel = record.settled.clone();
        for (part, members) in &record.open {
            leave_out(&mut kernel, members, &self.cover(joined, *part));
        }
        record.lifting.lift(&kernel)
    }

    /// For each part, a cover that resembles `cover` of the input.
    pub fn project(&self, cover: &Cover) -> Vec<Cover> {
        let mut covers = Vec::new();
        for record in &self.blocks {
            let of_block = view(cover, &record.members);
            let kernel = record.lifting.project(&of_block);
            covers.extend(record.open.iter().map(|(_, members)| view(&kernel, members)));
            covers.extend(record.original.map(|_| of_block));
        }
        covers
    }

    /// A hash that is equal where individuals and lemmas mean the same.
    pub fn fingerprint(&self) -> Digest {
        let write = |hasher: &mut Hasher| {
            self.costs.hash_into(hasher);
            self.bounds.hash_into(hasher);
            for (part, place) in self.parts.iter().zip(&self.places) {
                hasher.list(&[place.alternative, place.block, place.is_original.into()]);
                part.hash_into(hasher);
            }
        };
        *self.fingerprint.get_or_init(|| Digest::of(write))
    }
}

/// Takes out of `cover` the `members` that the cover `among` them leaves out.
fn leave_out(cover: &mut Cover, members: &[Vertex], among: &Cover) {
    among.complement().iter().for_each(|v| cover.remove(members[v as usize]));
}

fn view(cover: &Cover, members: &[Vertex]) -> Cover {
    members.iter().map(|&v| cover.contains(v)).collect()
}
