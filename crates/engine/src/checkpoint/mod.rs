//! The stored state of a run. `docs/checkpoints.md` specifies the bytes.
//!
//! Counters, solutions and chromosomes have a layout that every later release reads. The islands'
//! internals come with a key, and a release or a configuration with another key leaves them aside.

mod bytes;
mod error;

use hypercover_graph::{BitSet, Cost, Cover};

use self::bytes::{Reader, Writer};
pub use self::error::CheckpointError;

const MAGIC: &[u8; 8] = b"HYPERCKP";

/// The version of the layout. A reader refuses higher ones.
pub const FORMAT_VERSION: u32 = 2;
/// The first version that holds [`Identity::terms`].
const VERSION_WITH_TERMS: u32 = 2;

/// Raise this when the state of any island changes in layout or meaning.
pub const STATE_VERSION: u32 = 6;

/// What a checkpoint belongs to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    /// The problem's name.
    pub problem: String,
    /// A hash of the input's edges and loops.
    pub graph: u64,
    /// A hash of the weights and of the vertices that are included or excluded; 0 if there are
    /// none.
    pub terms: u64,
    /// The algorithm's name.
    pub algorithm: String,
    /// The run's seed.
    pub seed: u64,
}

/// What all processes of a run have done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Finished epochs.
    pub epochs: u64,
    /// Decodes and local-search moves.
    pub evaluations: u64,
    /// Time spent.
    pub milliseconds: u64,
}

/// The content of a checkpoint. Covers are those of the input in cover form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Checkpoint {
    /// What it belongs to.
    pub identity: Identity,
    /// What has been done.
    pub counters: Counters,
    /// The proven lower bound.
    pub bound: Cost,
    /// The best cover.
    pub best: Cover,
    /// Good covers, each with its chromosome or an empty one.
    pub elites: Vec<(Cover, BitSet)>,
    /// What `state` depends on, hashed.
    pub state_key: u64,
    /// The islands and pots; empty if none had started.
    pub state: Vec<u8>,
}

impl Checkpoint {
    /// The bytes of the file.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Writer(MAGIC.to_vec());
        out.0.extend(FORMAT_VERSION.to_le_bytes());
        out.bytes(self.identity.problem.as_bytes());
        out.number(self.identity.graph);
        out.number(self.identity.terms);
        out.bytes(self.identity.algorithm.as_bytes());
        let Counters { epochs, evaluations, milliseconds } = self.counters;
        for number in [self.identity.seed, epochs, evaluations, milliseconds, self.bound.weight()] {
            out.number(number);
        }
        out.bits(&self.best);
        out.number(self.elites.len() as u64);
        for (cover, chromosome) in &self.elites {
            out.bits(cover);
            out.bits(chromosome);
        }
        out.number(self.state_key);
        out.bytes(&self.state);
        let checksum = crc32fast::hash(&out.0);
        out.0.extend(checksum.to_le_bytes());
        out.0
    }

    /// Reads the bytes of a file.
    pub fn decode(file: &[u8]) -> Result<Self, CheckpointError> {
        if !file.starts_with(MAGIC) {
            return Err(if MAGIC.starts_with(file) {
                bytes::CUT_SHORT
            } else {
                CheckpointError::NotACheckpoint
            });
        }
        let (content, checksum) = file.split_last_chunk().ok_or(bytes::CUT_SHORT)?;
        let (version, body) = content
            .get(MAGIC.len()..)
            .and_then(<[u8]>::split_first_chunk)
            .ok_or(bytes::CUT_SHORT)?;
        let version = u32::from_le_bytes(*version);
        if version > FORMAT_VERSION {
            return Err(CheckpointError::Newer(version));
        }
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return Err(CheckpointError::Damaged(
                "its checksum is wrong, so it was changed or cut short",
            ));
        }
        let mut input = Reader(body);
        Ok(Self {
            identity: Identity {
                problem: input.text()?,
                graph: input.number()?,
                terms: if version >= VERSION_WITH_TERMS { input.number()? } else { 0 },
                algorithm: input.text()?,
                seed: input.number()?,
            },
            counters: Counters {
                epochs: input.number()?,
                evaluations: input.number()?,
                milliseconds: input.number()?,
            },
            bound: Cost::weighing(input.number()?),
            best: input.bits()?,
            elites: (0..input.number()?)
                .map(|_| Ok((input.bits()?, input.bits()?)))
                .collect::<Result<_, _>>()?,
            state_key: input.number()?,
            state: input.bytes()?.to_vec(),
        })
    }
}
