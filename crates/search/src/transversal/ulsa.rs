//! Rosin's ULSA, for large cliques that are densely joined: hold one vertex of each clique, and
//! keep moving an end of a conflict to the vertex of its clique with the fewest conflicts.

use hypercover_graph::simd::{Block, Isa, Lanes, Simd};
use hypercover_graph::{Adjacency, BitMatrix, Cover, Effort, Price, Rng, Vertex, with_simd};
use rand::{Rng as _, RngExt};
use serde::{Deserialize, Serialize};

use super::hitting_set::hitting_set;
use crate::random::below;

/// Conflicts are counted modulo 32, in bit planes. A count that wraps around only misleads a move.
const DEPTH: usize = 5;
/// One 128-bit mask sums up the words.
const MOST_SLOTS: usize = 128 * 64;
/// The work of a move, by the columns of planes.
const MOVE: Price = Price(30, 7);

/// The edges between cliques, with each clique laid within one 64-bit word of slots.
pub struct Domains {
    matrix: BitMatrix,
    /// For each clique: its word, and its slots there.
    places: Vec<(usize, u64)>,
    /// For each slot: its vertex and its clique.
    slots: Vec<(Vertex, u32)>,
    vertices: usize,
}

impl Domains {
    /// The layout for `cliques`, which partition `graph`, if each has from 2 to 64 vertices and
    /// there are not too many.
    pub fn new(graph: &impl Adjacency, cliques: &[Vec<Vertex>]) -> Option<Self> {
        let (mut places, mut slots) = (Vec::new(), Vec::new());
        let mut slot_of = vec![0; graph.vertex_count()];
        for (clique, index) in cliques.iter().zip(0..) {
            if !(2..=64).contains(&clique.len()) || slots.len() + 64 > MOST_SLOTS {
                return None;
            }
            if slots.len() % 64 + clique.len() > 64 {
                slots.resize(slots.len().next_multiple_of(64), (0, 0));
            }
            places.push((slots.len() / 64, u64::MAX >> (64 - clique.len()) << (slots.len() % 64)));
            for &v in clique {
                slot_of[v as usize] = slots.len() as Vertex;
                slots.push((v, index));
            }
        }
        let matrix = BitMatrix::from_rows(slots.len(), |slot, row| {
            let (v, clique) = slots[slot as usize];
            let is_padding = slot_of[v as usize] != slot;
            if !is_padding {
                graph.for_each_neighbour(v, |u| {
                    if slots[slot_of[u as usize] as usize].1 != clique {
                        Block::flip(row, slot_of[u as usize]);
                    }
                });
            }
        });
        Some(Self { matrix, places, slots, vertices: graph.vertex_count() })
    }
}

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ulsa {
    planes: Vec<[Block; DEPTH]>,
    held: Vec<Block>,
    /// For each clique: the slot it holds, and the step at which it took that.
    holds: Vec<(Vertex, u64)>,
    /// The pairs of cliques whose vertices are adjacent.
    conflicts: Vec<(u32, u32)>,
    step: u64,
}

impl Ulsa {
    /// Starts from a random vertex of each clique.
    pub fn new(domains: &Domains, rng: &mut Rng) -> Self {
        let (blocks, nobody) = (domains.matrix.row_blocks(), domains.matrix.nobody());
        let mut search = Self {
            planes: vec![Default::default(); blocks],
            held: vec![Block::default(); blocks],
            holds: vec![(nobody, 0); domains.places.len()],
            conflicts: Vec::new(),
            step: 0,
        };
        for (&(word, slots), clique) in domains.places.iter().zip(0..) {
            let slot = 64 * word as Vertex
                + slots.trailing_zeros()
                + rng.random_range(0..slots.count_ones());
            with_simd!(Isa::selected(), |simd| search.hold(simd, domains, clique, slot));
        }
        search
    }

    /// Searches until the effort is spent, or giving up fewer than `to_beat` cliques ends all
    /// conflicts. Then it gives a cover that exceeds the partition's bound by at most their number.
    pub fn run(
        &mut self,
        domains: &Domains,
        to_beat: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Cover> {
        let (move_work, spare) = (MOVE.of(self.planes.len()), to_beat.saturating_sub(1));
        let given_up = with_simd!(Isa::selected(), |simd| loop {
            let given_up = hitting_set(&self.conflicts, spare);
            if given_up.is_some() || effort.is_spent() {
                break given_up;
            }
            self.resolve(simd, domains, rng.next_u64());
            effort.spend(move_work);
            effort.count_moves(1);
        });
        given_up.map(|cliques| self.cover(domains, &cliques))
    }

    fn cover(&self, domains: &Domains, given_up: &[u32]) -> Cover {
        let kept = (0..).zip(&self.holds).filter(|(clique, _)| !given_up.contains(clique));
        let left_out = kept.map(|(_, &(slot, _))| domains.slots[slot as usize].0);
        Cover::with_members(domains.vertices, left_out).complement()
    }

    /// The end that has stood longer moves, unless that adds conflicts and the other does better.
    #[inline(always)]
    fn resolve(&mut self, simd: impl Simd, domains: &Domains, random: u64) {
        let (a, b) = self.conflicts[below(random as u32, self.conflicts.len())];
        let is_a_older = self.holds[a as usize].1 < self.holds[b as usize].1;
        let (older, newer) = std::hint::select_unpredictable(is_a_older, (a, b), (b, a));
        let (mut clique, (change, mut best)) = (older, self.best_moves(domains, older));
        if change > 0 && self.holds[newer as usize].1 != self.step {
            let (other_change, other_best) = self.best_moves(domains, newer);
            let wins_tie = below(
                (random >> 16) as u32,
                (best.count_ones() + other_best.count_ones()) as usize,
            ) < other_best.count_ones() as usize;
            (clique, best) = std::hint::select_unpredictable(
                other_change < change + i32::from(wins_tie),
                (newer, other_best),
                (older, best),
            );
        }
        let bit = simd.select(
            best,
            below((random >> 32) as u32 ^ (random << 20) as u32, best.count_ones() as usize) as u32,
        );
        self.hold(simd, domains, clique, 64 * domains.places[clique as usize].0 as Vertex + bit);
    }

    /// The least change in conflicts that moving `clique` makes, and the slots that make it.
    #[inline(always)]
    fn best_moves(&self, domains: &Domains, clique: u32) -> (i32, u64) {
        let ((word, slots), held) =
            (domains.places[clique as usize], self.holds[clique as usize].0 % 64);
        let (mut best, mut change) = (slots & !(1 << held), 0);
        for plane in self.planes[word / 8].iter().rev().map(|plane| plane.0[word % 8]) {
            let has_lower = best & !plane != 0;
            best = std::hint::select_unpredictable(has_lower, best & !plane, best);
            change = 2 * change + i32::from(!has_lower) - (plane >> held & 1) as i32;
        }
        (change, best)
    }

    #[inline(always)]
    fn hold(&mut self, simd: impl Simd, domains: &Domains, clique: u32, slot: Vertex) {
        self.step += 1;
        let (left, _) = std::mem::replace(&mut self.holds[clique as usize], (slot, self.step));
        let mut kept = 0;
        for index in 0..self.conflicts.len() {
            let conflict = self.conflicts[index];
            self.conflicts[kept] = conflict;
            kept += usize::from((conflict.0 != clique) & (conflict.1 != clique));
        }
        self.conflicts.truncate(kept);
        let rows = domains.matrix.row(slot).iter().zip(domains.matrix.row(left));
        let mut occupied = 0;
        for (index, ((planes, held), (up, down))) in
            self.planes.iter_mut().zip(&self.held).zip(rows).enumerate()
        {
            let (up, down) = (simd.load(up), simd.load(down));
            let mut carries = up ^ down;
            for plane in planes {
                let old = simd.load(plane);
                *plane = (old ^ carries).block();
                carries = carries & (old ^ down);
            }
            occupied |= u128::from((up & simd.load(held)).occupied_words()) << (8 * index);
        }
        while occupied != 0 {
            let word = occupied.trailing_zeros() as usize;
            occupied &= occupied - 1;
            let mut bits =
                self.held[word / 8].0[word % 8] & domains.matrix.row(slot)[word / 8].0[word % 8];
            while bits != 0 {
                self.conflicts
                    .push((clique, domains.slots[64 * word + bits.trailing_zeros() as usize].1));
                bits &= bits - 1;
            }
        }
        let held = &mut self.held[slot as usize / Block::BITS];
        let vacated = if left == domains.matrix.nobody() {
            simd.load(&Block::default())
        } else {
            simd.unit(left)
        };
        *held = (simd.load(held) ^ simd.unit(slot) ^ vacated).block();
    }
}
