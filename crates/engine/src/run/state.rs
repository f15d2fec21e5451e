//! The state in a checkpoint: the facts, and then one island or pot after the other. No more than
//! one of those is in memory at a time.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Take, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use hypercover_graph::{Cost, Digest, Work};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::best::Precedence;
use super::network::Migrant;
use super::plan::Plan;
use crate::checkpoint::{FACT_VERSION, PROOF_VERSION, STATE_VERSION};
use crate::island::{Activity, Algorithm};
use crate::knowledge::Fact;

/// Room for the longest text in a fact or a migrant.
const SCRATCH_BYTES: usize = 1024;

/// What follows the facts.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct SavedRun {
    pub islands: usize,
    /// Those of the best cover at the time.
    pub cost: Cost,
    pub precedence: Precedence,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedNode {
    /// Empty if it has not started.
    pub island: Vec<u8>,
    pub attachments: Vec<Arc<[u8]>>,
    pub steps: u64,
    pub debt: Work,
    pub activity: Activity,
    pub inbox: Vec<Migrant>,
    pub outbox: Vec<Migrant>,
    pub facts: Vec<Fact>,
}

/// What the facts depend on. They hold for any islands, seed and settings.
pub(super) fn proof_key(algorithm: &dyn Algorithm) -> Digest {
    Digest::of(|hasher| {
        hasher.list(&[PROOF_VERSION, FACT_VERSION.into()]);
        hasher.list(&algorithm.fingerprint().0);
    })
}

/// What the islands depend on.
pub(super) fn state_key(algorithm: &dyn Algorithm, plan: &Plan) -> Digest {
    Digest::of(|hasher| {
        hasher.list(&[proof_key(algorithm).0, plan.settings_key.0]);
        hasher.list(&[STATE_VERSION]);
    })
}

/// The bytes of the state, which lies at this `place` in the checkpoint at `path`.
pub(super) fn open(path: &Path, place: &Range<u64>) -> io::Result<Take<File>> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(place.start))?;
    Ok(file.take(place.end - place.start))
}

/// Each attachment is stored where it first comes up, and later by its number in this list.
fn hints(facts: &[Fact]) -> Vec<Arc<[u8]>> {
    let bytes = |fact: &Fact| match fact {
        Fact::Hint(_, hint) => Some(hint.bytes.clone()),
        _ => None,
    };
    facts.iter().filter_map(bytes).collect()
}

pub(super) fn write(
    out: &mut dyn Write,
    (key, facts): (Digest, &[Fact]),
    run: SavedRun,
    nodes: impl Iterator<Item = SavedNode>,
) -> io::Result<()> {
    let mut known = hints(facts);
    put(out, &(key, facts, run))?;
    for mut node in nodes {
        let (island, mut attachments) = (std::mem::take(&mut node.island), Vec::new());
        for bytes in node.attachments.drain(..) {
            let number = known.iter().position(|other| *other == bytes).ok_or(bytes);
            known.extend(number.clone().err());
            attachments.push(number);
        }
        put(out, &(node, attachments, island.len() as u64))?;
        out.write_all(&island)?;
    }
    Ok(())
}

/// Keeps the cause of a failure, which postcard would drop.
fn put(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    struct Flavor<'a>(&'a mut dyn Write, io::Result<()>);
    impl Extend<u8> for Flavor<'_> {
        fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
            if self.1.is_ok() {
                self.1 = bytes.into_iter().try_for_each(|byte| self.0.write_all(&[byte]));
            }
        }
    }
    postcard::to_extend(value, Flavor(out, Ok(()))).map_err(io::Error::other)?.1
}

/// Reads what [`write`] has written, in that order.
pub(super) struct Reader {
    input: BufReader<Take<File>>,
    known: Vec<Arc<[u8]>>,
}

impl Reader {
    /// Also gives the facts, unless they have another `key`.
    pub fn new(state: Take<File>, key: Digest) -> Option<(Self, Vec<Fact>)> {
        let mut reader = Self { input: BufReader::new(state), known: Vec::new() };
        reader.next::<Digest>().filter(|&stored| stored == key)?;
        let facts: Vec<Fact> = reader.next()?;
        reader.known = hints(&facts);
        Some((reader, facts))
    }

    pub fn run(&mut self) -> Option<SavedRun> {
        self.next()
    }

    pub fn node(&mut self) -> Option<SavedNode> {
        let (mut node, attachments, island_bytes): (SavedNode, Vec<Result<usize, _>>, _) =
            self.next()?;
        for number in attachments {
            self.known.extend(number.clone().err());
            node.attachments.push(self.known.get(number.unwrap_or(self.known.len() - 1))?.clone());
        }
        (&mut self.input).take(island_bytes).read_to_end(&mut node.island).ok()?;
        Some(node)
    }

    fn next<T: DeserializeOwned>(&mut self) -> Option<T> {
        postcard::from_io((&mut self.input, &mut [0; SCRATCH_BYTES])).ok().map(|(value, _)| value)
    }
}
