//! Graph storage, weights, vector instructions, generators and the check of a solution.

mod adjacency;
mod bit_matrix;
mod bit_set;
mod build;
mod constraints;
mod cost;
mod csr;
mod decimal;
mod digest;
mod edges;
mod effort;
mod forest;
pub mod generate;
mod hypergraph;
mod instance;
mod keyword;
pub mod limits;
mod names;
pub mod oracle;
pub mod order;
mod packed;
pub mod price;
mod scale;
mod sets;
pub mod simd;
pub mod sparse_vector;
mod weights;

pub use adjacency::Adjacency;
pub use bit_matrix::BitMatrix;
pub use bit_set::{BitSet, ones};
pub use build::{ABSENT, Rows, positions, rename};
pub use constraints::Constraints;
pub use cost::Cost;
pub use csr::{Graph, Vertex, mix};
pub use decimal::{Decimal, NotADecimal};
pub use digest::{Digest, Hasher};
pub use edges::Edges;
pub use effort::Effort;
pub use forest::Forest;
pub use hypergraph::{Group, Hypergraph};
pub use instance::{Instance, Problem, Violation};
pub use keyword::{nearest, unknown_word};
pub use names::{Names, Shown, printable};
pub use price::Price;
pub use scale::Scale;
pub use sets::Sets;
pub use weights::{Weight, Weights};

/// A set of vertices that touches every edge. Its length is the graph's vertex count.
pub type Cover = BitSet;

/// The random stream used throughout; `jump` splits it into independent streams.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// Counted effort. A unit is roughly a nanosecond of one core, but never read from a clock.
pub type Work = u64;
