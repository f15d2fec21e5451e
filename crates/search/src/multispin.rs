//! Anneals 512 covers at once, one in each bit of a vector, and melts them into one.
//!
//! Each replica alone is poor. But where a graph is local, each is good in other places, and
//! melting keeps the best of every place. That beats one annealing of many times the length.
//!
//! A vertex goes outside if no neighbour is there, often if one is, and by the temperature if two
//! are. Those find it outside when their turn comes, and give way.

use hypercover_graph::simd::{Block, Isa, Lanes, Simd};
use hypercover_graph::{Cover, Effort, Graph, Rng, Vertex, Work, mix, with_simd};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use crate::melt;

/// The masks in a table of chances, and those of them in which a replica takes a swap.
const MASKS: usize = 64;
const SWAP_CHANCE: usize = 62;
/// The share of the sweeps, at their end, over which the temperature falls.
const COOLING_SHARE: f64 = 0.7;
/// The work of a sweep for each vertex and each edge. A melting takes about as long.
const VERTEX_WORK: usize = 3;
const EDGE_WORK: usize = 2;
/// The share of the work that is planned for melting, and the fewest replicas that are melted.
const MELTING_SHARE: f64 = 0.4;
const LEAST_REPLICAS: usize = 16;
const LEAST_SWEEPS: Work = 16;

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct MultiSpin {
    /// For each vertex, the replicas in which it is outside.
    outside: Vec<Block>,
    swaps: Chances,
    /// A vertex evicts two where three of these masks agree.
    temperature: Chances,
    first_chance: usize,
    sweeps: Work,
    planned_sweeps: Work,
    replicas: usize,
    /// The next replicas to melt, and how many have been taken before them.
    waiting: Vec<Cover>,
    taken: usize,
    /// The children so far. Like melts with like, so each stands for a bit of `taken`.
    children: Vec<Cover>,
}

impl MultiSpin {
    /// Starts all replicas from `cover`, and plans for about this much `work`. The
    /// `first_temperature` is the cube root of the first chance to evict two.
    pub fn new(
        graph: &Graph,
        cover: &Cover,
        first_temperature: f64,
        work: Work,
        rng: &mut Rng,
    ) -> Self {
        let sweeps = work / sweep_work(graph);
        let affordable = (MELTING_SHARE * sweeps as f64) as usize;
        let replicas = 1 << affordable.clamp(LEAST_REPLICAS, Block::BITS).ilog2();
        let first_chance = (first_temperature * MASKS as f64).round() as usize;
        let block = |v| if cover.contains(v) { Block::default() } else { Block::FULL };
        Self {
            outside: graph.vertices().map(block).collect(),
            swaps: Chances::new(SWAP_CHANCE, rng),
            temperature: Chances::new(first_chance, rng),
            first_chance,
            sweeps: 0,
            planned_sweeps: sweeps.saturating_sub(replicas as Work).max(LEAST_SWEEPS),
            replicas,
            waiting: Vec::new(),
            taken: 0,
            children: Vec::new(),
        }
    }

    /// The child of all replicas, once there is one.
    pub fn cover(&self) -> Option<&Cover> {
        self.children.first().filter(|_| self.taken == self.replicas)
    }

    /// Goes on until the effort is spent or there is a [cover](Self::cover).
    pub fn run(&mut self, graph: &Graph, rng: &mut Rng, effort: &mut Effort) {
        while !effort.is_spent() && self.cover().is_none() {
            if self.sweeps > self.planned_sweeps {
                self.melt_next(graph, effort);
                continue;
            }
            let left = self.planned_sweeps - self.sweeps;
            let first_temperature = left as f64 / (COOLING_SHARE * self.planned_sweeps as f64);
            self.temperature
                .lower_to((first_temperature * (self.first_chance + 1) as f64) as usize);
            if left == 0 {
                // With no swaps, the last sweep leaves no two neighbours outside.
                self.swaps.lower_to(0);
            }
            with_simd!(Isa::selected(), |simd| self.sweep(simd, graph, rng.next_u64()));
            self.sweeps += 1;
            effort.spend(sweep_work(graph) as usize);
            effort.count_moves(graph.vertex_count() as u64);
        }
    }

    #[inline(always)]
    fn sweep(&mut self, simd: impl Simd, graph: &Graph, mut random: u64) {
        let (none, all) = (simd.load(&Block::default()), simd.load(&Block::FULL));
        let (outside, swaps, temperature) =
            (&mut self.outside[..], self.swaps.masks(), self.temperature.masks());
        for v in graph.vertices() {
            let (mut one, mut two, mut three) = (none, none, none);
            for &u in graph.neighbours(v) {
                let theirs = simd.load(&outside[u as usize]);
                (one, two, three) = (one | theirs, two | one & theirs, three | two & theirs);
            }
            random = random.wrapping_mul(0xD134_2543_DE82_EF95).wrapping_add(1);
            let [a, b, c, d] = [58, 52, 46, 40].map(|shift| (random >> shift) as usize % MASKS);
            let is_hot = simd.load(&temperature[a])
                & simd.load(&temperature[b])
                & simd.load(&temperature[c]);
            let dares = simd.load(&swaps[d]).without(two) | is_hot.without(three);
            let own = &mut outside[v as usize];
            *own = (all.without(one) | dares.without(simd.load(own))).block();
        }
    }

    fn melt_next(&mut self, graph: &Graph, spent: &mut Effort) {
        let mut effort = Effort::new(Work::MAX);
        if self.waiting.is_empty() {
            self.waiting = self.replicas_in_word(self.taken / 64);
            effort.spend(2 * VERTEX_WORK * graph.vertex_count());
        }
        let mut child = self.waiting.pop().unwrap_or_default();
        self.taken += 1;
        for _ in 0..self.taken.trailing_zeros() {
            child = melt(graph, &child, &self.children.pop().unwrap_or_default(), &mut effort);
        }
        self.children.push(child);
        spent.add(&effort);
    }

    fn replicas_in_word(&self, word: usize) -> Vec<Cover> {
        let mut covers = vec![Vec::new(); 64];
        for blocks in self.outside.chunks(64) {
            let mut square = [0; 64];
            square.iter_mut().zip(blocks).for_each(|(row, block)| *row = !block.0[word]);
            transpose(&mut square);
            covers.iter_mut().zip(square).for_each(|(words, row)| words.push(row));
        }
        covers.into_iter().map(|words| Cover::from_words(self.outside.len(), words)).collect()
    }
}

fn sweep_work(graph: &Graph) -> Work {
    (1 + VERTEX_WORK * graph.vertex_count() + EDGE_WORK * graph.edge_count()) as Work
}

/// Mirrors a square of bits, by exchanging ever smaller corners.
fn transpose(square: &mut [u64; 64]) {
    let mut low = u64::from(u32::MAX);
    for width in [32, 16, 8, 4, 2, 1] {
        for row in (0..64).filter(|row| row & width == 0) {
            let difference = (square[row] >> width ^ square[row + width]) & low;
            square[row] ^= difference << width;
            square[row + width] ^= difference;
        }
        low ^= low << (width / 2);
    }
}

/// Masks to draw from, in equally many of which every replica has its bit.
#[derive(Clone, Serialize, Deserialize)]
struct Chances {
    masks: Vec<Block>,
    chance: usize,
    salt: u64,
}

impl Chances {
    fn new(chance: usize, rng: &mut Rng) -> Self {
        let mut chances =
            Self { masks: vec![Block::default(); MASKS], chance, salt: rng.next_u64() };
        (0..chance).for_each(|level| chances.flip(level));
        chances
    }

    #[inline(always)]
    fn masks(&self) -> &[Block; MASKS] {
        self.masks.first_chunk().expect("there are that many")
    }

    fn lower_to(&mut self, chance: usize) {
        (chance..self.chance).for_each(|level| self.flip(level));
        self.chance = self.chance.min(chance);
    }

    /// Each replica goes through the masks in an order of its own.
    fn flip(&mut self, level: usize) {
        for replica in 0..Block::BITS {
            let random = mix(mix(self.salt, replica as u64), 0);
            let (first, stride) = ((random >> 58) as usize, (random >> 52) as usize | 1);
            Block::flip(&mut self.masks[(first + stride * level) % MASKS..], replica as Vertex);
        }
    }
}
