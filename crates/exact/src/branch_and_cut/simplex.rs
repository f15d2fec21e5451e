//! The dual simplex method for small packing programmes, with steepest edges (Forrest and Goldfarb)
//! and bound flipping (Fourer).
//!
//! The variables are the vertices, and after those a slack for each row. No proof rests on its
//! floats: it only suggests prices, which a certificate then checks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypercover_graph::{Effort, Sets, Vertex, price};
use hypercover_reduce::Rows;
use serde::{Deserialize, Serialize};

use super::inverse::{Inverse, ZERO};

/// By how much a value may leave its bounds, and a reduced cost have the wrong sign.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-10;
/// A smaller pivot would spoil the inverse.
const LEAST_PIVOT: f64 = 1e-6;
/// Beyond this error the inverse is spoilt, and the method starts over from the slacks.
const MOST_ERROR: f64 = 1e-6;
/// Rounding must not take a norm to zero.
const LEAST_NORM: f64 = 1e-4;
/// The most basic vertices. The inverse then takes 8 MB, and a pivot up to a millisecond.
pub(super) const MOST_ORDER: usize = 1000;

/// Maximise the costs of the values, within the limits of the rows.
#[derive(Serialize, Deserialize)]
pub(super) struct Programme {
    pub rows: Rows,
    pub columns: Sets,
    pub costs: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    /// It is optimal, or below the cutoff.
    Done,
    Paused,
    TooLarge,
}

/// A basis whose reduced costs all have the right sign.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Simplex {
    /// The value of each vertex that is fixed.
    pub sides: Vec<Option<bool>>,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// For each basic variable, the squared norm of its row in the inverse of the whole basis.
    norms: Vec<f64>,
    /// The vertices that are basic, and the rows whose slacks are not.
    basics: Vec<Vertex>,
    tight: Vec<u32>,
    /// Where each variable stands in those lists.
    places: Vec<Option<u32>>,
    inverse: Inverse,
}

/// A number for each basic vertex, and one for the slack of each row.
struct Column {
    basics: Vec<f64>,
    slacks: Vec<f64>,
}

impl Simplex {
    pub fn new(programme: &Programme, sides: Vec<Option<bool>>) -> Self {
        let variables = sides.len() + programme.rows.count();
        Self {
            sides,
            values: vec![0.0; variables],
            reduced_costs: vec![0.0; variables],
            norms: vec![1.0; variables],
            basics: Vec::new(),
            tight: Vec::new(),
            places: vec![None; variables],
            inverse: Inverse::default(),
        }
    }

    /// The price of each row.
    pub fn prices(&self) -> impl Iterator<Item = f64> {
        self.reduced_costs[self.sides.len()..].iter().map(|cost| -cost)
    }

    pub fn is_tight(&self, row: usize) -> bool {
        self.places[self.sides.len() + row].is_some()
    }

    /// No solution of the programme is worth more.
    pub fn objective(&self, programme: &Programme) -> f64 {
        programme.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    pub fn copy_work(&self) -> usize {
        price::MISS * self.basics.len() + self.inverse.work(self.basics.len()) + self.values.len()
    }

    /// Follows a programme that has kept only these of its `rows`, with all tight ones among them,
    /// and has gained others up to `count`.
    pub fn keep_rows(&mut self, rows: &[usize], count: usize) {
        let (first, variables) = (self.sides.len(), self.sides.len() + count);
        for (new, &old) in rows.iter().enumerate() {
            self.norms[first + new] = self.norms[first + old];
            self.places[first + new] = self.places[first + old];
            self.places[first + new].inspect(|&place| self.tight[place as usize] = new as u32);
        }
        self.norms.truncate(first + rows.len());
        self.places.truncate(first + rows.len());
        self.norms.resize(variables, 1.0);
        self.places.resize(variables, None);
        self.values.resize(variables, 0.0);
        self.reduced_costs.resize(variables, 0.0);
    }

    /// Pivots until the basis is optimal or its objective below `cutoff`, while the effort lasts.
    pub fn solve(&mut self, programme: &Programme, cutoff: f64, effort: &mut Effort) -> Status {
        let mut work = 0;
        if !self.refresh(programme, &mut work) {
            self.start_over(programme, &mut work);
        }
        let mut objective = self.objective(programme);
        loop {
            let Some((leaving, excess)) = self.leaving().filter(|_| objective >= cutoff) else {
                effort.spend(work);
                return Status::Done;
            };
            if self.basics.len() == MOST_ORDER {
                return Status::TooLarge;
            } else if self.pivot(programme, leaving, excess, &mut work).is_none() {
                self.start_over(programme, &mut work);
            }
            objective = self.objective(programme);
            effort.spend(std::mem::take(&mut work));
            if effort.is_spent() {
                return Status::Paused;
            }
        }
    }

    fn start_over(&mut self, programme: &Programme, work: &mut usize) {
        *self = Self::new(programme, std::mem::take(&mut self.sides));
        self.refresh(programme, work);
    }

    /// Works all reduced costs and values out anew, and tells whether the inverse is still sound.
    fn refresh(&mut self, programme: &Programme, work: &mut usize) -> bool {
        let (first, Programme { rows, columns, costs }) = (self.sides.len(), programme);
        let basic_costs = self.basics.iter().map(|&v| costs[v as usize]);
        let prices = self.inverse.combination(basic_costs.enumerate());
        self.reduced_costs = self.times_columns(programme, &prices, work);
        self.reduced_costs.iter_mut().for_each(|cost| *cost = -*cost);
        self.reduced_costs.iter_mut().zip(costs).for_each(|(reduced, cost)| *reduced += cost);

        let mut room = Vec::from_iter(rows.iter().map(|(_, limit)| f64::from(limit)));
        for v in (0..first).filter(|&v| self.places[v].is_none()) {
            let cost = self.reduced_costs[v];
            let is_taken =
                if cost.abs() > DUAL_TOLERANCE { cost > 0.0 } else { self.values[v] > 0.5 };
            self.values[v] = f64::from(self.sides[v].unwrap_or(is_taken));
            if self.values[v] == 1.0 {
                columns[v as Vertex].iter().for_each(|&row| room[row as usize] -= 1.0);
            }
        }
        let Column { basics, slacks } = self.solved(programme, room, work);
        self.basics.iter().zip(basics).for_each(|(&v, value)| self.values[v as usize] = value);
        self.values[first..].copy_from_slice(&slacks);
        *work += self.inverse.work(self.basics.len()) + price::LOOKUP * self.values.len();
        prices.iter().all(|&price| price > -MOST_ERROR)
            && self.tight.iter().all(|&row| slacks[row as usize].abs() < MOST_ERROR)
    }

    /// The product of each variable's column with `factors` on the tight rows.
    fn times_columns(&self, programme: &Programme, factors: &[f64], work: &mut usize) -> Vec<f64> {
        let mut products = vec![0.0; self.values.len()];
        for (&row, &factor) in self.tight.iter().zip(factors).filter(|it| it.1.abs() > ZERO) {
            let members = &programme.rows.members()[row];
            members.iter().for_each(|&v| products[v as usize] += factor);
            products[self.sides.len() + row as usize] = factor;
            *work += price::LOOKUP + members.len();
        }
        products
    }

    /// The values of the basic variables that add up to `sums` in the rows.
    fn solved(&self, programme: &Programme, mut sums: Vec<f64>, work: &mut usize) -> Column {
        let tight = Vec::from_iter(self.tight.iter().map(|&row| sums[row as usize]));
        let basics = self.inverse.times(&tight, work);
        for (&v, value) in self.basics.iter().zip(&basics).filter(|it| it.1.abs() > ZERO) {
            programme.columns[v].iter().for_each(|&row| sums[row as usize] -= value);
            *work += price::VISIT + programme.columns[v].len();
        }
        Column { basics, slacks: sums }
    }

    /// The basic variable whose edge is steepest, and by how much it lies above its bounds.
    fn leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut steepest) = (None, 0.0);
        let mut consider = |variable: usize, excess: f64| {
            if excess.abs() > PRIMAL_TOLERANCE && excess * excess > steepest * self.norms[variable]
            {
                (best, steepest) =
                    (Some((variable, excess)), excess * excess / self.norms[variable]);
            }
        };
        for v in self.basics.iter().map(|&v| v as usize) {
            let value = self.values[v];
            consider(v, value - self.sides[v].map_or(value.clamp(0.0, 1.0), f64::from));
        }
        for slack in self.sides.len()..self.values.len() {
            if self.values[slack] < -PRIMAL_TOLERANCE && self.places[slack].is_none() {
                consider(slack, self.values[slack]);
            }
        }
        best
    }

    /// The variable that enters, and the vertices whose reduced costs change sign before its does.
    fn entering(&self, row: &[f64], excess: f64, work: &mut usize) -> Option<(usize, Vec<usize>)> {
        let (first, mut candidates) = (self.sides.len(), Vec::new());
        let mut consider = |variable: usize| {
            let direction = if self.values[variable] > 0.5 { -excess } else { excess };
            if row[variable] * direction.signum() > LEAST_PIVOT {
                let ratio = (self.reduced_costs[variable] / row[variable]).abs();
                // Floats that are not negative sort as their bits do.
                candidates.push(Reverse((ratio.to_bits(), variable)));
            }
        };
        let is_movable =
            |&v: &usize| row[v] != 0.0 && self.sides[v].is_none() && self.places[v].is_none();
        (0..first).filter(is_movable).for_each(&mut consider);
        self.tight.iter().for_each(|&tight| consider(first + tight as usize));
        *work += price::VISIT * candidates.len();

        let (mut candidates, mut slope, mut flipped) =
            (BinaryHeap::from(candidates), excess.abs(), vec![]);
        let (ratio, mut entering) = loop {
            let Reverse((ratio, variable)) = candidates.pop()?;
            slope -= row[variable].abs();
            if variable >= first || slope <= PRIMAL_TOLERANCE {
                break (f64::from_bits(ratio), variable);
            }
            flipped.push(variable);
        };
        // Among those that tie, the largest pivot is the safest.
        while let Some(Reverse((bits, variable))) = candidates.pop()
            && f64::from_bits(bits) <= ratio + DUAL_TOLERANCE
        {
            entering = if row[variable].abs() > row[entering].abs() { variable } else { entering };
            *work += price::MISS;
        }
        Some((entering, flipped))
    }

    /// Takes `leaving` to its bound, unless the inverse turns out to be spoilt.
    fn pivot(
        &mut self,
        programme: &Programme,
        leaving: usize,
        excess: f64,
        work: &mut usize,
    ) -> Option<()> {
        let (first, bound) = (self.sides.len(), (self.values[leaving] - excess).round());
        let (own, row) = self.row_of(programme, leaving, work);
        let (entering, flipped) = self.entering(&row, excess, work)?;
        self.flip(programme, &flipped, work);

        let mut sums = vec![0.0; programme.rows.count()];
        add_column(programme, entering, 1.0, &mut sums);
        let column = self.solved(programme, sums, work);
        let pivot = self.entry(&column, leaving);
        if (pivot - row[entering]).abs() > MOST_ERROR * pivot.abs().max(1.0) {
            return None;
        }
        // The slacks' part of a row is that row of the whole inverse.
        let overlaps = self.solved(programme, row[first..].to_vec(), work);
        let norm = row[first..].iter().map(|entry| entry * entry).sum::<f64>() / (pivot * pivot);
        let basics = self.basics.iter().map(|&v| v as usize).chain(first..row.len());
        for ((variable, entry), overlap) in basics.zip(column.entries()).zip(overlaps.entries()) {
            let new = self.norms[variable] + entry * (entry * norm - 2.0 * overlap / pivot);
            self.norms[variable] = new.max(LEAST_NORM);
        }
        self.norms[entering] = norm.max(LEAST_NORM);

        let step = (self.values[leaving] - bound) / pivot;
        self.subtract(&column, step);
        (self.values[entering], self.values[leaving]) = (self.values[entering] + step, bound);
        let dual_step = self.reduced_costs[entering] / row[entering];
        self.reduced_costs
            .iter_mut()
            .zip(&row)
            .for_each(|(cost, entry)| *cost -= dual_step * entry);
        self.exchange([leaving, entering], own, column.basics, pivot, work);
        *work += price::LOOKUP * (row.len() + programme.rows.count()) + price::ALLOCATION * 4;
        Some(())
    }

    /// The row of a basic `variable` in the inverse, and in the whole tableau.
    fn row_of(
        &self,
        programme: &Programme,
        variable: usize,
        work: &mut usize,
    ) -> (Vec<f64>, Vec<f64>) {
        let place = |v: usize| self.places[v].map(|place| place as usize);
        let members =
            variable.checked_sub(self.sides.len()).map(|row| &programme.rows.members()[row as u32]);
        let terms = match members {
            Some(members) => {
                Vec::from_iter(members.iter().filter_map(|&v| Some((place(v as usize)?, -1.0))))
            }
            None => Vec::from_iter(place(variable).map(|place| (place, 1.0))),
        };
        *work += self.inverse.work(terms.len());
        let own = self.inverse.combination(terms.into_iter());
        let mut row = self.times_columns(programme, &own, work);
        members.into_iter().flatten().for_each(|&v| row[v as usize] += 1.0);
        row[variable] = 1.0;
        (own, row)
    }

    /// Moves each of `vertices` to its other bound.
    fn flip(&mut self, programme: &Programme, vertices: &[usize], work: &mut usize) {
        if vertices.is_empty() {
            return;
        }
        let mut sums = vec![0.0; programme.rows.count()];
        for &v in vertices {
            add_column(programme, v, 1.0 - 2.0 * self.values[v], &mut sums);
            self.values[v] = 1.0 - self.values[v];
        }
        *work += price::MISS * vertices.len();
        let column = self.solved(programme, sums, work);
        self.subtract(&column, 1.0);
    }

    fn entry(&self, column: &Column, basic: usize) -> f64 {
        match basic.checked_sub(self.sides.len()) {
            Some(row) => column.slacks[row],
            None => self.places[basic].map_or(0.0, |place| column.basics[place as usize]),
        }
    }

    fn subtract(&mut self, column: &Column, factor: f64) {
        let (vertices, slacks) = self.values.split_at_mut(self.sides.len());
        self.basics
            .iter()
            .zip(&column.basics)
            .for_each(|(&v, it)| vertices[v as usize] -= factor * it);
        slacks.iter_mut().zip(&column.slacks).for_each(|(slack, it)| *slack -= factor * it);
    }

    /// A slack that leaves first joins the inverse, and one that enters is then taken out of it.
    fn exchange(
        &mut self,
        [leaving, entering]: [usize; 2],
        own: Vec<f64>,
        mut column: Vec<f64>,
        pivot: f64,
        work: &mut usize,
    ) {
        let first = self.sides.len();
        let place = self.places[leaving].take().unwrap_or_else(|| {
            self.inverse.grow(own);
            column.push(pivot);
            self.places[leaving] = Some(self.tight.len() as u32);
            self.tight.push((leaving - first) as u32);
            self.basics.push(0);
            self.basics.len() as u32 - 1
        }) as usize;
        self.inverse.pivot(place, &column, work);
        let Some(loosened) = self.places[entering].take().map(|it| it as usize) else {
            (self.basics[place], self.places[entering]) = (entering as Vertex, Some(place as u32));
            return;
        };
        self.inverse.shrink(place, loosened);
        self.basics.swap_remove(place);
        self.tight.swap_remove(loosened);
        self.basics.get(place).inspect(|&&v| self.places[v as usize] = Some(place as u32));
        self.tight
            .get(loosened)
            .inspect(|&&row| self.places[first + row as usize] = Some(loosened as u32));
    }
}

impl Column {
    fn entries(&self) -> impl Iterator<Item = f64> {
        self.basics.iter().chain(&self.slacks).copied()
    }
}

/// Adds `factor` to the `sums` of the rows that hold `variable`.
fn add_column(programme: &Programme, variable: usize, factor: f64, sums: &mut [f64]) {
    match variable.checked_sub(programme.costs.len()) {
        Some(row) => sums[row] += factor,
        None => programme.columns[variable as Vertex]
            .iter()
            .for_each(|&row| sums[row as usize] += factor),
    }
}
