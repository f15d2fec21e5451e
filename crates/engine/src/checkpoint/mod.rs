//! The stored state of a run. `docs/checkpoints.md` specifies the bytes.
//!
//! Counters, solutions and chromosomes have a layout that every later release reads. The islands'
//! internals come with a key, and a release or a configuration with another key leaves them aside.

mod bytes;
mod error;

use hypercover_graph::{BitSet, Cost, Cover, Digest};
use serde::{Deserialize, Serialize};

use self::bytes::{Reader, Writer};
pub use self::error::CheckpointError;

const MAGIC: &[u8; 8] = b"HYPERCKP";

/// The version of the layout. A reader refuses higher ones.
pub const FORMAT_VERSION: u32 = 3;
/// The first version that holds weights and constraints, and the first with digests.
const VERSION_WITH_TERMS: u32 = 2;
const VERSION_WITH_DIGESTS: u32 = 3;

/// Raise this when the state of any island, or the scope of a lemma, changes in layout or meaning.
/// A scope is a path in a search tree, so any change to the shape of a tree counts.
pub const STATE_VERSION: u32 = 12;

/// Raise this with the fix of anything that could give a false bound, and when weights are scaled
/// in another way. Stored bounds and lemmas of any other version are proven again.
pub const PROOF_VERSION: u64 = 1;
/// That of the releases which wrote formats 1 and 2.
const FIRST_PROOF_VERSION: u64 = 1;

/// The hashes of an input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digests {
    /// Of its edges and loops.
    pub graph: Digest,
    /// Of its weights.
    pub weights: Digest,
    /// Of the vertices that are included or excluded.
    pub constraints: Digest,
}

/// How a checkpoint names its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// From format 3 on.
    Digests(Digests),
    /// The 64-bit hashes of formats 1 and 2.
    Legacy {
        /// Of the edges and loops.
        graph: u64,
        /// Of the weights and constraints; 0 if there are none.
        terms: u64,
    },
}

impl Default for Input {
    fn default() -> Self {
        Self::Digests(Digests::default())
    }
}

/// What a checkpoint belongs to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    /// The problem's name.
    pub problem: String,
    /// The graph, weights and constraints.
    pub input: Input,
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
    /// The [`PROOF_VERSION`] of the release that wrote it.
    pub proof_version: u64,
    /// The proven lower bound.
    pub bound: Cost,
    /// The best cover.
    pub best: Cover,
    /// Good covers, each with its chromosome or an empty one.
    pub elites: Vec<(Cover, BitSet)>,
    /// What `state` depends on, hashed.
    pub state_key: Digest,
    /// The islands and pots; empty if none had started.
    pub state: Vec<u8>,
}

impl Checkpoint {
    /// The bytes of the file. One of an earlier format must first be given digests.
    pub fn encode(&self) -> Vec<u8> {
        let Input::Digests(Digests { graph, weights, constraints }) = self.identity.input else {
            unreachable!("only the present format is written")
        };
        let mut out = Writer(MAGIC.to_vec());
        out.0.extend(FORMAT_VERSION.to_le_bytes());
        out.bytes(self.identity.problem.as_bytes());
        for digest in [graph, weights, constraints] {
            out.digest(digest);
        }
        out.bytes(self.identity.algorithm.as_bytes());
        let Counters { epochs, evaluations, milliseconds } = self.counters;
        for number in [self.identity.seed, epochs, evaluations, milliseconds, self.proof_version] {
            out.number(number);
        }
        out.number(self.bound.weight());
        out.bits(&self.best);
        out.number(self.elites.len() as u64);
        for (cover, chromosome) in &self.elites {
            out.bits(cover);
            out.bits(chromosome);
        }
        out.digest(self.state_key);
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
        Self::read(Reader(body), version)
    }

    /// What the checkpoint that opens with these bytes belongs to. Nothing is checked.
    pub fn identity_in(head: &[u8]) -> Option<Identity> {
        let (version, rest) = head.strip_prefix(MAGIC)?.split_first_chunk()?;
        Identity::read(&mut Reader(rest), u32::from_le_bytes(*version)).ok()
    }

    fn read(mut input: Reader, version: u32) -> Result<Self, CheckpointError> {
        let has_digests = version >= VERSION_WITH_DIGESTS;
        Ok(Self {
            identity: Identity::read(&mut input, version)?,
            counters: Counters {
                epochs: input.number()?,
                evaluations: input.number()?,
                milliseconds: input.number()?,
            },
            proof_version: if has_digests { input.number()? } else { FIRST_PROOF_VERSION },
            bound: Cost::weighing(input.number()?),
            best: input.bits()?,
            elites: (0..input.number()?)
                .map(|_| Ok((input.bits()?, input.bits()?)))
                .collect::<Result<_, _>>()?,
            state_key: if has_digests {
                input.digest()?
            } else {
                input.number().map(|_| Digest::default())?
            },
            state: input.bytes()?.to_vec(),
        })
    }
}

impl Identity {
    fn read(input: &mut Reader, version: u32) -> Result<Self, CheckpointError> {
        Ok(Self {
            problem: input.text()?,
            input: Input::read(input, version)?,
            algorithm: input.text()?,
            seed: input.number()?,
        })
    }
}

impl Input {
    fn read(input: &mut Reader, version: u32) -> Result<Self, CheckpointError> {
        if version >= VERSION_WITH_DIGESTS {
            let [graph, weights, constraints] = [input.digest()?, input.digest()?, input.digest()?];
            return Ok(Self::Digests(Digests { graph, weights, constraints }));
        }
        let graph = input.number()?;
        let terms = if version >= VERSION_WITH_TERMS { input.number()? } else { 0 };
        Ok(Self::Legacy { graph, terms })
    }
}
