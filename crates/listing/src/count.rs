//! Counts the optimal sets without listing them.
//!
//! The counts of components multiply. A flat one is counted by dynamic programming. Within any other
//! it branches on the vertices of a separator, follows only the branches in which the oracle finds an
//! optimum, and remembers the counts of the components that it meets, as model counters do
//! (Sang, Bacchus, Beame, Kautz and Pitassi).

use std::collections::HashMap;
use std::rc::Rc;

use hypercover_exact::{BranchAndBound, Enumeration, Sweep};
use hypercover_graph::{Adjacency, BitSet, Effort, Vertex, Weight, Work, price};
use hypercover_portfolio::Input;
use num_bigint::BigUint;

use crate::conflicts::is_dense;
use crate::oracle::{Answer, Oracle};
use crate::{Conflicts, Lister};

/// The memory of the counts that are remembered, and what each takes besides its vertices.
const MOST_BYTES: usize = 256 << 20;
const ENTRY_BYTES: usize = 100;
/// Deeper calls might not fit a thread's stack.
const MOST_DEPTH: usize = 1000;
/// A vertex with this many times the mean degree is a separator by itself.
const HUB_FACTOR: usize = 3;

/// A sweep is tried on a piece of so many vertices or more. Its tables may take this much work for each
/// vertex, and a third of what is left.
const LEAST_SWEPT: usize = 40;
const SWEEP_VERTEX_WORK: Work = 20_000_000;
const SWEEP_SHARES: Work = 3;

/// What the optimal sets have in common.
pub struct Census {
    /// How many there are.
    pub count: BigUint,
    /// The vertices that some of them hold.
    pub sometimes_in: BitSet,
    /// The vertices that some of them lack.
    pub sometimes_out: BitSet,
}

/// A subgraph, on ascending vertices, with one of its optimal sets.
struct Piece {
    members: Vec<Vertex>,
    witness: Vec<Vertex>,
    /// What to branch on next.
    separator: Rc<[Vertex]>,
    /// A sweep has failed on a piece with twice as many vertices, that this one is part of.
    most_swept: usize,
}

struct Counter<'o, 'a> {
    oracle: &'o mut Oracle<'a>,
    sometimes_in: BitSet,
    sometimes_out: BitSet,
    known: HashMap<Vec<Vertex>, BigUint>,
    known_bytes: usize,
    marks: BitSet,
}

impl Census {
    /// That of no sets, in a graph of so many `vertices`.
    pub fn of_none(vertices: usize) -> Self {
        let nobody = BitSet::new(vertices);
        Self { count: BigUint::ZERO, sometimes_in: nobody.clone(), sometimes_out: nobody }
    }

    /// Adds a set that it has not counted yet.
    pub fn add(&mut self, set: &[Vertex]) {
        self.count += 1u8;
        let mut lacking = BitSet::full(self.sometimes_in.len());
        for &v in set {
            self.sometimes_in.insert(v);
            lacking.remove(v);
        }
        lacking.subtract(self.sometimes_out.words());
        lacking.iter().for_each(|v| self.sometimes_out.insert(v));
    }

    /// A visitor that adds the sets, which all have the same weight.
    fn visitor(&mut self) -> impl FnMut(&[Vertex], Weight, &mut Effort) -> Weight {
        |set, weight, effort| {
            effort.spend(price::ALLOCATION + self.sometimes_in.len() / price::BITS_PER_WORK);
            self.add(set);
            weight
        }
    }
}

impl Lister<'_> {
    /// The census, if the best set is proven optimal and the effort lasts.
    pub fn count(&mut self, effort: &mut Effort) -> Option<Census> {
        let (conflicts, optimum) =
            (self.oracle.conflicts, self.is_proven.then(|| self.best_weight())?);
        if let Conflicts::Given(Input::ComplementOf(_)) = conflicts {
            let mut census = Census::of_none(conflicts.vertex_count());
            let is_complete = self.enumerate(optimum, false, effort, &mut census.visitor());
            return is_complete.then_some(census);
        }
        let nobody = BitSet::new(conflicts.vertex_count());
        let mut counter = Counter {
            oracle: &mut self.oracle,
            sometimes_in: nobody.clone(),
            sometimes_out: nobody.clone(),
            known: HashMap::new(),
            known_bytes: 0,
            marks: nobody,
        };
        let members = conflicts.vertices().collect();
        let whole = Piece {
            members,
            witness: self.best.clone(),
            separator: [].into(),
            most_swept: usize::MAX,
        };
        let count = counter.count(whole, 0, effort)?;
        let Counter { sometimes_in, sometimes_out, .. } = counter;
        Some(Census { count, sometimes_in, sometimes_out })
    }
}

impl Counter<'_, '_> {
    fn count(&mut self, whole: Piece, depth: usize, effort: &mut Effort) -> Option<BigUint> {
        let (mut pieces, mut factors) = (self.split(whole, effort), Vec::new());
        while let Some(mut piece) = pieces.pop() {
            if effort.is_spent() || depth > MOST_DEPTH {
                return None;
            } else if let Some(count) = self.known.get(&piece.members) {
                factors.push(count.clone());
                continue;
            }
            let degrees = self.degrees(&piece.members, effort);
            let count = if is_enumerable(&degrees) {
                self.enumerate(&piece, effort)?
            } else if let Some(count) = self.sweep(&mut piece, effort) {
                count
            } else {
                let v = self.branching_vertex(&mut piece, &degrees);
                match self.branches(&piece, v, effort)? {
                    [Some(with), Some(without)] => {
                        self.count(with, depth + 1, effort)?
                            + self.count(without, depth + 1, effort)?
                    }
                    branches => {
                        for only in branches.into_iter().flatten() {
                            pieces.extend(self.split(only, effort));
                        }
                        continue;
                    }
                }
            };
            self.remember(piece.members, &count);
            factors.push(count);
        }
        Some(product(&factors))
    }

    fn split(&mut self, piece: Piece, effort: &mut Effort) -> Vec<Piece> {
        let (conflicts, mut work) = (self.oracle.conflicts, price::ALLOCATION);
        let components = conflicts.components(&piece.members, &mut self.marks, &mut work);
        effort.spend(work);
        piece.witness.iter().for_each(|&v| self.marks.insert(v));
        let part = |mut members: Vec<Vertex>| {
            members.sort_unstable();
            let witness = members.iter().copied().filter(|&v| self.marks.take(v)).collect();
            Piece { members, witness, separator: piece.separator.clone(), ..piece }
        };
        components.into_iter().map(part).collect()
    }

    fn degrees(&mut self, members: &[Vertex], effort: &mut Effort) -> Vec<usize> {
        members.iter().for_each(|&v| self.marks.insert(v));
        let degree = |&v: &Vertex| {
            let mut degree = 0;
            let count = |u| degree += usize::from(self.marks.contains(u));
            effort.spend(self.oracle.conflicts.scan(v, count));
            degree
        };
        let degrees = members.iter().map(degree).collect();
        members.iter().for_each(|&v| self.marks.remove(v));
        degrees
    }

    fn enumerate(&mut self, piece: &Piece, effort: &mut Effort) -> Option<BigUint> {
        let Oracle { conflicts, places, workspace, .. } = self.oracle;
        let tree = Enumeration::new(conflicts.matrix_among(&piece.members, places).into());
        let optimum = conflicts.weights().sum(&piece.witness);
        let mut census = Census::of_none(piece.members.len());
        if !tree.run(optimum, false, workspace, effort, census.visitor()) {
            return None;
        }
        let name = |v| piece.members[v as usize];
        census.sometimes_in.iter().for_each(|v| self.sometimes_in.insert(name(v)));
        census.sometimes_out.iter().for_each(|v| self.sometimes_out.insert(name(v)));
        Some(census.count)
    }

    fn sweep(&mut self, piece: &mut Piece, effort: &mut Effort) -> Option<BigUint> {
        let members = &piece.members;
        (LEAST_SWEPT..=piece.most_swept).contains(&members.len()).then_some(())?;
        piece.most_swept = members.len() / 2;
        let graph = self.oracle.conflicts.lists_among(members, effort);
        let work = (effort.left() / SWEEP_SHARES).min(SWEEP_VERTEX_WORK * members.len() as Work);
        let (count, held) = effort.share(work, |effort| {
            Sweep::find(&graph, &mut self.oracle.rng, effort)?.count(&graph, MOST_BYTES, effort)
        })?;
        for (v, &name) in graph.vertices().zip(members) {
            if held.contains(v) {
                self.sometimes_in.insert(name);
            }
            // An optimal set lacks a vertex that has a weight only for the sake of a neighbour.
            if graph.weights().of(v) == 0 || graph.touches(v, &held) {
                self.sometimes_out.insert(name);
            }
        }
        Some(count)
    }

    /// The next vertex of the piece's separator. If that is used up, it gets a new one.
    fn branching_vertex(&mut self, piece: &mut Piece, degrees: &[usize]) -> Vertex {
        let members = &piece.members;
        if let Some(&v) = piece.separator.iter().find(|v| members.binary_search(v).is_ok()) {
            return v;
        }
        let degree = |v: &Vertex| members.binary_search(v).map_or(0, |place| degrees[place]);
        let hub = members.iter().copied().max_by_key(degree).unwrap_or_default();
        if degree(&hub) * members.len() >= HUB_FACTOR * degrees.iter().sum::<usize>() {
            return hub;
        }
        let outpost = self.levels(members, hub).last().map_or(hub, |level| level[0]);
        let mut before = 0;
        let is_middle = |level: &Vec<Vertex>| {
            before += level.len();
            2 * before > members.len()
        };
        let mut middle =
            self.levels(members, outpost).into_iter().find(is_middle).unwrap_or_default();
        middle.sort_by_key(|v| std::cmp::Reverse(degree(v)));
        piece.separator = middle.into();
        piece.separator[0]
    }

    /// The connected `members` by their distance from `start`. Each level is a separator.
    fn levels(&mut self, members: &[Vertex], start: Vertex) -> Vec<Vec<Vertex>> {
        members.iter().for_each(|&v| self.marks.set(v, v != start));
        let next_level = |level: &Vec<Vertex>| {
            let mut next = Vec::new();
            for &v in level {
                self.oracle.conflicts.scan(v, |u| next.extend(self.marks.take(u).then_some(u)));
            }
            (!next.is_empty()).then_some(next)
        };
        std::iter::successors(Some(vec![start]), next_level).collect()
    }

    /// What is left of `piece` with `v` and without it, where that holds an optimal set.
    fn branches(
        &mut self,
        piece: &Piece,
        v: Vertex,
        effort: &mut Effort,
    ) -> Option<[Option<Piece>; 2]> {
        let (conflicts, separator) = (self.oracle.conflicts, &piece.separator);
        let (optimum, own) = (conflicts.weights().sum(&piece.witness), conflicts.weights().of(v));
        let others =
            |vertices: &[Vertex]| Vec::from_iter(vertices.iter().copied().filter(|&u| u != v));
        conflicts.scan(v, |u| self.marks.insert(u));
        let (near, far): (Vec<_>, _) =
            others(&piece.members).into_iter().partition(|&u| self.marks.contains(u));
        conflicts.scan(v, |u| self.marks.remove(u));

        let mut branch = |members: Vec<Vertex>, weight, has_witness| {
            let witness = match has_witness {
                true => others(&piece.witness),
                false => match self.oracle.solve(&members, weight..=weight, effort) {
                    Answer::Found(witness) => witness,
                    Answer::Refuted => return Some(None),
                    Answer::Unknown => return None,
                },
            };
            Some(Some(Piece { members, witness, separator: separator.clone(), ..*piece }))
        };
        let is_in_witness = piece.witness.contains(&v);
        let with = branch(far, optimum - own, is_in_witness)?;
        let without = branch(others(&piece.members), optimum, !is_in_witness)?;
        if with.is_some() {
            self.sometimes_in.insert(v);
            near.iter().for_each(|&u| self.sometimes_out.insert(u));
        }
        if without.is_some() {
            self.sometimes_out.insert(v);
        }
        Some([with, without])
    }

    fn remember(&mut self, members: Vec<Vertex>, count: &BigUint) {
        self.known_bytes += ENTRY_BYTES + size_of_val(&*members);
        if self.known_bytes > MOST_BYTES {
            (self.known, self.known_bytes) = Default::default();
        }
        self.known.insert(members, count.clone());
    }
}

/// Dense graphs have no small separators.
fn is_enumerable(degrees: &[usize]) -> bool {
    degrees.len() <= BranchAndBound::MOST_ORDERED
        && is_dense(degrees.len(), degrees.iter().sum::<usize>() / 2)
}

/// Halving keeps the factors of each step equally long, which is quickest.
fn product(factors: &[BigUint]) -> BigUint {
    match factors.split_at(factors.len() / 2) {
        ([], few) => few.iter().product(),
        (low, high) => product(low) * product(high),
    }
}
