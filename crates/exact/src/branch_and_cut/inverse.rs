//! The inverse of a basis, written out in full.
//!
//! Most slacks are basic, so only the square of the basic vertices and the tight rows is kept.

use hypercover_graph::simd::Isa;
use hypercover_graph::with_simd;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Smaller entries are rounding errors.
pub(super) const ZERO: f64 = 1e-11;
/// The sums that run side by side in a dot product. They fix its result on every processor.
const LANES: usize = 8;
/// So many entries take one unit of work.
const ENTRIES_PER_WORK: usize = 3;

/// A row for each basic vertex, and a column for each tight row of the programme.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Inverse {
    #[serde(serialize_with = "store", deserialize_with = "restore")]
    rows: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
struct StoredRow(#[serde(with = "hypercover_graph::sparse_vector")] Vec<f64>);

fn store<S: Serializer>(rows: &[Vec<f64>], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(rows.iter().cloned().map(StoredRow))
}

fn restore<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Vec<f64>>, D::Error> {
    Ok(Vec::deserialize(input)?.into_iter().map(|StoredRow(row)| row).collect())
}

impl Inverse {
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// The work of going through so many rows.
    pub fn work(&self, rows: usize) -> usize {
        (self.order() + LANES) * rows / ENTRIES_PER_WORK
    }

    /// The sum of some rows, each times its factor.
    pub fn combination(&self, terms: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut sum = vec![0.0; self.order()];
        with_simd!(Isa::selected(), |_simd| for (row, factor) in terms {
            add_multiple(&mut sum, factor, &self.rows[row]);
        });
        sum
    }

    /// Its product with `vector`.
    pub fn times(&self, vector: &[f64], work: &mut usize) -> Vec<f64> {
        let filled = Vec::from_iter(vector.iter().copied().enumerate().filter(|it| it.1 != 0.0));
        if LANES * filled.len() < vector.len() {
            *work += self.order() * (1 + filled.len());
            let dot = |row: &Vec<f64>| filled.iter().map(|&(at, entry)| row[at] * entry).sum();
            return self.rows.iter().map(dot).collect();
        }
        *work += self.work(self.order());
        let mut product = Vec::with_capacity(self.order());
        with_simd!(Isa::selected(), |_simd| for row in &self.rows {
            product.push(dot(row, vector));
        });
        product
    }

    /// Adds a last column of zeros, and then `row` with a 1 in that column.
    pub fn grow(&mut self, mut row: Vec<f64>) {
        self.rows.iter_mut().for_each(|row| row.push(0.0));
        row.push(1.0);
        self.rows.push(row);
    }

    /// Removes a row and a column. The last ones take their places.
    pub fn shrink(&mut self, row: usize, column: usize) {
        self.rows.swap_remove(row);
        self.rows.iter_mut().for_each(|row| _ = row.swap_remove(column));
    }

    /// Gives the row at `place` to the variable whose product with the inverse is `column`.
    pub fn pivot(&mut self, place: usize, column: &[f64], work: &mut usize) {
        let mut own = std::mem::take(&mut self.rows[place]);
        own.iter_mut().for_each(|it| *it = if it.abs() < ZERO { 0.0 } else { *it / column[place] });
        *work += self.work(column.iter().filter(|entry| entry.abs() > ZERO).count());
        with_simd!(
            Isa::selected(),
            |_simd| for (row, &entry) in self.rows.iter_mut().zip(column) {
                if entry.abs() > ZERO {
                    add_multiple(row, -entry, &own);
                }
            }
        );
        self.rows[place] = own;
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    for (sum, entry) in sum.iter_mut().zip(row) {
        *sum += factor * entry;
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
