//! The stored state of a run. `docs/checkpoints.md` specifies the bytes.
//!
//! Counters and solutions have a layout that every later release reads. The islands'
//! internals come with a key, and a release or a configuration with another key leaves them aside.

mod attachment;
mod bytes;
mod error;

use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use hypercover_graph::{BitSet, Cost, Cover, Digest};
use serde::{Deserialize, Serialize};

pub use self::attachment::Attachment;
use self::bytes::{CUT_SHORT, Reader, Summing, Writer};
pub use self::error::CheckpointError;

const MAGIC: &[u8; 8] = b"HYPERCKP";
const MOST_IDENTITY_BYTES: u64 = 1024;

/// The version of the layout. A reader refuses higher ones.
pub const FORMAT_VERSION: u32 = 3;
/// The first version that holds weights and constraints, and the first with digests.
const VERSION_WITH_TERMS: u32 = 2;
const VERSION_WITH_DIGESTS: u32 = 3;

/// Raise this when the state of any island changes in layout or meaning.
pub const STATE_VERSION: u32 = 17;
/// Raise this when a hint or the scope of a lemma does. A scope is a path in a search tree, so any
/// change to the shape of a tree counts.
pub const FACT_VERSION: u32 = 13;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counters {
    /// Finished epochs.
    pub epochs: u64,
    /// Evaluations and moves.
    pub evaluations: u64,
    /// Time spent.
    pub milliseconds: u64,
}

/// The content of a checkpoint. Covers are those of the input in cover form.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// Good covers.
    pub elites: Vec<Cover>,
    /// What `state` depends on, hashed.
    pub state_key: Digest,
    /// Where in the file the islands and pots are; empty if none had started.
    pub state: Range<u64>,
}

impl Checkpoint {
    /// Writes a file with what `write_state` writes as its state, and notes where that is. One of an
    /// earlier format must first be given digests.
    pub fn write(
        &mut self,
        mut file: impl Write + Seek,
        write_state: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        // The head ends with the length of the state, so it is written last.
        let start = file.seek(SeekFrom::Start(self.head(0).len() as u64))?;
        let mut out = BufWriter::new(Summing(file, Default::default()));
        write_state(&mut out)?;
        let Summing(mut file, state_sum) = out.into_inner()?;
        self.state = start..file.stream_position()?;
        let (head, mut sum) = (self.head(self.state.end - start), crc32fast::Hasher::new());
        sum.update(&head);
        sum.combine(&state_sum);
        file.write_all(&sum.finalize().to_le_bytes())?;
        file.rewind()?;
        file.write_all(&head)
    }

    fn head(&self, state_bytes: u64) -> Vec<u8> {
        let Input::Digests(Digests { graph, weights, constraints }) = self.identity.input else {
            unreachable!("only the present format is written")
        };
        let mut out = Writer(MAGIC.to_vec());
        out.0.extend(FORMAT_VERSION.to_le_bytes());
        out.text(&self.identity.problem);
        for digest in [graph, weights, constraints] {
            out.digest(digest);
        }
        out.text(&self.identity.algorithm);
        let Counters { epochs, evaluations, milliseconds } = self.counters;
        for number in [self.identity.seed, epochs, evaluations, milliseconds, self.proof_version] {
            out.number(number);
        }
        out.number(self.bound.weight());
        out.bits(&self.best);
        out.number(self.elites.len() as u64);
        for cover in &self.elites {
            out.bits(cover);
            out.bits(&BitSet::default());
        }
        out.digest(self.state_key);
        out.number(state_bytes);
        out.0
    }

    /// Checks a file, and reads all of it but the state.
    pub fn read(mut file: impl Read + Seek) -> Result<Self, CheckpointError> {
        let version = read_version(&mut file)?;
        let body = file.stream_position()?;
        let end = file.seek(SeekFrom::End(-(size_of::<u32>() as i64)))?;
        let checksum = u32::from_le_bytes(Reader(file.by_ref().take(u64::MAX)).array()?);
        let mut content = Summing(io::sink(), Default::default());
        file.rewind()?;
        io::copy(&mut file.by_ref().take(end), &mut content)?;
        if content.1.finalize() != checksum {
            return Err(CheckpointError::Damaged(
                "its checksum is wrong, so it was changed or cut short",
            ));
        }
        file.seek(SeekFrom::Start(body))?;
        let mut input = Reader(BufReader::new(file).take(end.saturating_sub(body)));
        let checkpoint = Self::read_head(&mut input, version)?;
        let state_bytes = input.number()?;
        (state_bytes == input.0.limit())
            .then(|| Self { state: end - state_bytes..end, ..checkpoint })
            .ok_or(CUT_SHORT)
    }

    /// What the checkpoint in `file` belongs to. Nothing is checked.
    pub fn identity_in(mut file: impl Read) -> Option<Identity> {
        let version = read_version(&mut file).ok()?;
        Identity::read(&mut Reader(file.take(MOST_IDENTITY_BYTES)), version).ok()
    }

    fn read_head(input: &mut Reader<impl Read>, version: u32) -> Result<Self, CheckpointError> {
        let has_digests = version >= VERSION_WITH_DIGESTS;
        Ok(Self {
            identity: Identity::read(input, version)?,
            counters: Counters {
                epochs: input.number()?,
                evaluations: input.number()?,
                milliseconds: input.number()?,
            },
            proof_version: if has_digests { input.number()? } else { FIRST_PROOF_VERSION },
            bound: Cost::weighing(input.number()?),
            best: input.bits()?,
            elites: (0..input.number()?)
                .map(|_| Ok([input.bits()?, input.bits()?]))
                .map(|pair| pair.map(|[cover, _genotype]| cover))
                .collect::<Result<_, CheckpointError>>()?,
            state_key: if has_digests {
                input.digest()?
            } else {
                input.number().map(|_| Digest::default())?
            },
            state: 0..0,
        })
    }
}

fn read_version(file: impl Read) -> Result<u32, CheckpointError> {
    let mut opening = Vec::new();
    file.take((MAGIC.len() + size_of::<u32>()) as u64).read_to_end(&mut opening)?;
    if !opening.iter().zip(MAGIC).all(|(byte, magic)| byte == magic) {
        return Err(CheckpointError::NotACheckpoint);
    }
    let version = opening.get(MAGIC.len()..).and_then(<[u8]>::first_chunk).ok_or(CUT_SHORT)?;
    match u32::from_le_bytes(*version) {
        newer if newer > FORMAT_VERSION => Err(CheckpointError::Newer(newer)),
        version => Ok(version),
    }
}

impl Identity {
    fn read(input: &mut Reader<impl Read>, version: u32) -> Result<Self, CheckpointError> {
        Ok(Self {
            problem: input.text()?,
            input: Input::read(input, version)?,
            algorithm: input.text()?,
            seed: input.number()?,
        })
    }
}

impl Input {
    fn read(input: &mut Reader<impl Read>, version: u32) -> Result<Self, CheckpointError> {
        if version >= VERSION_WITH_DIGESTS {
            let [graph, weights, constraints] = [input.digest()?, input.digest()?, input.digest()?];
            return Ok(Self::Digests(Digests { graph, weights, constraints }));
        }
        let graph = input.number()?;
        let terms = if version >= VERSION_WITH_TERMS { input.number()? } else { 0 };
        Ok(Self::Legacy { graph, terms })
    }
}
