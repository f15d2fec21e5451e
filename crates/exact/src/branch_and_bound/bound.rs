//! Chooses the vertices to branch on: those that a bound on the others cannot take in.
//!
//! An independent set holds at most one vertex of a clique, so the first cliques of a greedy
//! partition need no branch (Tomita and Seki). Unit propagation then takes in further cliques (Li
//! and Quan; San Segundo and others): if choosing any vertex of a new clique leaves one of some old
//! cliques without a vertex, the new and those old ones together hold no more than the old did.

use hypercover_graph::price;

use super::set::Set;

/// After this many vertices that propagation could not take in, the rest seldom are.
const MOST_FAILURES: usize = 4;
/// Up to this many sizes are copied as one vector.
const FEW: usize = 32;

/// The memory of a [`Bound`].
#[derive(Default)]
pub(super) struct Buffers {
    sets: Vec<u64>,
    numbers: Vec<u16>,
}

/// Every slice has a place for each of the `64 * W` vertices.
pub(super) struct Bound<'a, const W: usize> {
    rows: &'a [[u64; W]],
    cliques: &'a mut [[u64; W]],
    clique_count: usize,
    clique_of: &'a mut [u16],
    sizes: &'a mut [u16],
    /// The cliques of one vertex that are still usable, and after them those that a trial has
    /// brought down to one.
    units: &'a mut [u16],
    /// In a trial: the vertices left in each clique, and what each choice has removed.
    left: &'a mut [u16],
    removed: &'a mut [[u64; W]],
    /// The work since it was last taken.
    pub work: usize,
}

impl<'a, const W: usize> Bound<'a, W> {
    const PLACES: usize = 64 * W;

    #[inline(always)]
    pub fn new(rows: &'a [[u64; W]], buffers: &'a mut Buffers) -> Self {
        buffers.sets.resize(2 * Self::PLACES * W, 0);
        buffers.numbers.resize(4 * Self::PLACES, 0);
        let (cliques, removed) =
            buffers.sets.as_chunks_mut().0[..2 * Self::PLACES].split_at_mut(Self::PLACES);
        let (clique_of, rest) = buffers.numbers[..4 * Self::PLACES].split_at_mut(Self::PLACES);
        let (sizes, rest) = rest.split_at_mut(Self::PLACES);
        let (units, left) = rest.split_at_mut(Self::PLACES);
        let rows = &rows[..Self::PLACES];
        Self { rows, cliques, clique_count: 0, clique_of, sizes, units, left, removed, work: 0 }
    }

    /// The remainder changes nothing, and spares the check of the index.
    #[inline(always)]
    fn place(index: impl Into<usize>) -> usize {
        index.into() % Self::PLACES
    }

    #[inline(always)]
    pub fn row(&self, v: usize) -> Set<W> {
        Set(self.rows[Self::place(v)])
    }

    /// Vertices of `open` without which no independent set there has more than `allowed`.
    #[inline(always)]
    pub fn branches(&mut self, open: Set<W>, allowed: usize) -> Set<W> {
        let mut rest = self.partition(open, allowed);
        let (mut usable, mut branches, mut failures) = (open.without(rest), Set::EMPTY, 0);
        let mut units = if rest.is_empty() { 0 } else { self.list_units() };
        while !rest.is_empty() {
            let (mut fitting, mut used) = (rest, Set::EMPTY);
            while !fitting.is_empty() {
                let v = fitting.first();
                rest = rest.without(Set::only(v));
                if let Some(causes) = self.refute(v, usable, units) {
                    (used, fitting) = (used | causes, fitting & self.row(v));
                    continue;
                }
                (branches, fitting) = (branches | Set::only(v), fitting.without(Set::only(v)));
                failures += 1;
                if failures == MOST_FAILURES {
                    return branches | rest;
                }
            }
            usable = usable.without(used);
            units = self.keep_units(units, usable);
        }
        branches
    }

    /// Fills up to `most` cliques, each with the first vertices that fit. Gives those left over.
    #[inline(always)]
    fn partition(&mut self, mut rest: Set<W>, most: usize) -> Set<W> {
        let mut count = 0;
        while count < most && !rest.is_empty() {
            let (mut fitting, before, mut size) = (rest, rest, 0);
            while !fitting.is_empty() {
                let v = fitting.first();
                (rest, fitting) = (rest.without(Set::only(v)), fitting & self.row(v));
                self.clique_of[v] = count as u16;
                size += 1;
            }
            self.cliques[Self::place(count)] = before.without(rest).0;
            self.sizes[Self::place(count)] = size;
            self.work += price::VISIT + (price::LOOKUP + W) * size as usize;
            count += 1;
        }
        self.clique_count = count;
        rest
    }

    #[inline(always)]
    fn list_units(&mut self) -> usize {
        let mut units = 0;
        for clique in 0..self.clique_count {
            self.units[Self::place(units)] = clique as u16;
            units += usize::from(self.sizes[Self::place(clique)] == 1);
        }
        units
    }

    #[inline(always)]
    fn keep_units(&mut self, units: usize, usable: Set<W>) -> usize {
        let mut kept = 0;
        for index in 0..units {
            let clique = self.units[Self::place(index)];
            self.units[Self::place(kept)] = clique;
            kept += usize::from(!(self.clique(clique) & usable).is_empty());
        }
        kept
    }

    #[inline(always)]
    fn clique(&self, clique: u16) -> Set<W> {
        Set(self.cliques[Self::place(clique)])
    }

    /// Chooses `v`, and then the last vertex of each clique that has only one left. If a clique
    /// runs empty, gives the vertices of all cliques that had a part in that.
    #[inline(always)]
    fn refute(&mut self, mut v: usize, mut alive: Set<W>, mut units: usize) -> Option<Set<W>> {
        if self.clique_count <= FEW {
            self.left[..FEW].copy_from_slice(&self.sizes[..FEW]);
        } else {
            self.left[..self.clique_count].copy_from_slice(&self.sizes[..self.clique_count]);
        }
        self.work += price::STEP;
        // Choice 0 is `v`, and choice `i + 1` comes from unit `i`.
        let mut choice = 0;
        loop {
            let removed = alive & self.row(v);
            alive = alive.without(removed);
            self.removed[Self::place(choice)] = removed.0;
            if let Some(emptied) = self.count_down(removed, &mut units) {
                return Some(self.causes(emptied, choice));
            } else if choice == units {
                return None;
            }
            v = (self.clique(self.units[Self::place(choice)]) & alive).first();
            choice += 1;
        }
    }

    /// Takes `removed` from their cliques, lists the new units, and gives a clique that ran empty.
    #[inline(always)]
    fn count_down(&mut self, removed: Set<W>, units: &mut usize) -> Option<u16> {
        const NONE: u16 = u16::MAX;
        let mut emptied = NONE;
        self.work += price::STEP + 2 * W + price::LOOKUP * removed.count();
        for word in 0..W {
            let mut bits = removed.0[word];
            while bits != 0 {
                let clique = self.clique_of[64 * word + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                let left = self.left[Self::place(clique)] - 1;
                self.left[Self::place(clique)] = left;
                self.units[Self::place(*units)] = clique;
                *units += usize::from(left == 1);
                emptied = std::hint::select_unpredictable(left == 0, clique, emptied);
            }
        }
        (emptied != NONE).then_some(emptied)
    }

    /// `emptied`, and the cliques whose choices removed a vertex of it or of another such.
    #[inline(always)]
    fn causes(&self, emptied: u16, last_choice: usize) -> Set<W> {
        let mut causes = self.clique(emptied);
        for unit in (0..last_choice).rev() {
            let is_cause = !(Set(self.removed[Self::place(unit + 1)]) & causes).is_empty();
            let clique = self.clique(self.units[Self::place(unit)]);
            causes = causes | std::hint::select_unpredictable(is_cause, clique, Set::EMPTY);
        }
        causes
    }
}
