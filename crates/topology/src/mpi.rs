//! Rounds over MPI.

use std::time::Duration;

use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use crate::Transport;

/// The sleep between looks at a barrier.
const NAP: Duration = Duration::from_micros(200);

/// All ranks of `MPI_COMM_WORLD`. Use it on the thread that made it; dropping it finalises MPI.
pub struct Mpi(Universe);

impl Mpi {
    /// Initialises MPI, which a process can do once.
    pub fn join() -> Result<Self, &'static str> {
        match mpi::initialize_with_threading(Threading::Funneled) {
            Some((universe, granted)) if granted >= Threading::Funneled => Ok(Self(universe)),
            Some(_) => Err("this MPI library does not allow threads"),
            None => Err("MPI has been initialised before"),
        }
    }

    /// Waits asleep, because a blocking call would spin on a core that an island needs.
    fn await_all(&self) {
        let mut pending = self.0.world().immediate_barrier();
        while let Err(request) = pending.test() {
            pending = request;
            std::thread::sleep(NAP);
        }
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        // Finalising would wait for ranks that wait for this one.
        if std::thread::panicking() {
            self.0.world().abort(1);
        }
    }
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.0.world().rank() as usize
    }

    fn ranks(&self) -> usize {
        self.0.world().size() as usize
    }

    fn exchange(&self, outgoing: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let world = self.0.world();
        self.await_all();
        // Counts and offsets are 32-bit, so long messages go in slices. A flag beside each
        // count tells every rank whether another slice follows.
        let slice = Count::MAX as usize / self.ranks() - 1;
        let mut incoming = vec![Vec::new(); self.ranks()];
        for sent in (0..).step_by(slice) {
            let parts: Vec<&[u8]> = outgoing
                .iter()
                .map(|bytes| &bytes[sent.min(bytes.len())..(sent + slice).min(bytes.len())])
                .collect();
            let has_more = outgoing.iter().any(|bytes| bytes.len() > sent + slice);
            let announced: Vec<Count> =
                parts.iter().flat_map(|part| [part.len() as Count, has_more.into()]).collect();
            let mut heard = vec![0; announced.len()];
            world.all_to_all_into(&announced[..], &mut heard[..]);

            let ((send_counts, send_offsets), (counts, offsets)) =
                (layout(&announced), layout(&heard));
            let (bytes, mut received) =
                (parts.concat(), vec![0u8; counts.iter().sum::<Count>() as usize]);
            world.all_to_all_varcount_into(
                &Partition::new(&bytes[..], send_counts, send_offsets),
                &mut PartitionMut::new(&mut received[..], &counts[..], &offsets[..]),
            );
            for (rank, message) in incoming.iter_mut().enumerate() {
                message.extend_from_slice(
                    &received[offsets[rank] as usize..][..counts[rank] as usize],
                );
            }
            if heard.chunks(2).all(|pair| pair[1] == 0) {
                break;
            }
        }
        incoming
    }
}

/// The counts among pairs of count and flag, and the offset at which each starts.
fn layout(pairs: &[Count]) -> (Vec<Count>, Vec<Count>) {
    pairs
        .iter()
        .step_by(2)
        .scan(0, |end, &count| Some((count, std::mem::replace(end, *end + count))))
        .unzip()
}
