//! The runner under stress, with islands made to misbehave.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hypercover_engine::checkpoint::{Checkpoint, Identity};
use hypercover_engine::island::{
    Algorithm, Found, Individual, Island, Layout, Route, Seat, Status, Step, Turn,
};
use hypercover_engine::migration::TopologySettings;
use hypercover_engine::run::{
    self, Ending, Event, Limits, Plan, Saving, Snapshot, StopReason, Watcher,
};
use hypercover_graph::{Cost, Cover, Digest, Rng};
use hypercover_topology::{Shape, Solo};

const VERTICES: u32 = 1000;

/// Island `i` finds a cover of `1000 - steps`, floods everyone with it, and may panic.
#[derive(Clone, Copy)]
struct Flood {
    panics_at: Option<u32>,
}

struct Flooder {
    flood: Flood,
    is_first: bool,
    steps: u32,
}

impl Flooder {
    fn individual(&self) -> Individual {
        let cover = Cover::with_members(VERTICES as usize, self.steps..VERTICES);
        Individual::costing(Cost::new(cover.count()), cover)
    }
}

impl Island for Flooder {
    fn step(&mut self, turn: Turn) -> Step {
        self.steps += u32::from(self.is_first || self.steps == 0);
        assert!(!self.is_first || Some(self.steps) != self.flood.panics_at, "the island sank");
        let (individual, accepted) = (self.individual(), vec![true; turn.immigrants.len()]);
        Step {
            found: Some(Found::new(&individual, "flood")),
            emigrants: vec![(Route::Neighbours, individual); 3],
            accepted,
            ..Step::default()
        }
    }

    fn status(&self) -> Status {
        Status::default()
    }

    fn elites(&self) -> Vec<Individual> {
        vec![self.individual()]
    }

    fn save(&self) -> Vec<u8> {
        Vec::new()
    }
}

impl Algorithm for Flood {
    fn layout(&self) -> Layout {
        Layout { shape: Some(Shape::Complete), pot_levels: 0 }
    }

    fn start(&self, seat: Seat, _: Rng, _: &[Individual]) -> Box<dyn Island + '_> {
        Box::new(Flooder {
            flood: *self,
            is_first: matches!(seat, Seat::Island { index: 0, .. }),
            steps: 0,
        })
    }

    fn restore(&self, _: Seat, _: &[u8]) -> Option<Box<dyn Island + '_>> {
        None
    }

    fn fingerprint(&self) -> Digest {
        Digest::default()
    }

    fn island_bytes(&self) -> usize {
        0
    }
}

/// Counts events, and cancels the run once the best is cheap enough.
struct Spectator<'a> {
    events: u64,
    cancel: Option<(Cost, &'a AtomicBool)>,
}

impl Watcher for Spectator<'_> {
    fn event(&mut self, _: Event, _: &dyn Algorithm) {
        self.events += 1;
    }

    fn progress(&mut self, progress: &Snapshot) {
        if let Some((_, cancel)) = self.cancel.filter(|&(cost, _)| progress.cost <= cost) {
            cancel.store(true, Ordering::Relaxed);
        }
    }
}

/// Runs 64 islands on two threads with channels of one. Gives the logged events and the checkpoint
/// too.
fn flood(
    panics_at: Option<u32>,
    epochs: Option<u64>,
    target: usize,
    cancel_at: Option<usize>,
) -> (Ending, u64, Checkpoint) {
    let (folder, cancel) = (tempfile::tempdir().unwrap(), AtomicBool::new(false));
    let path = folder.path().join("checkpoint");
    let plan = Plan {
        pool: &run::thread_pool(2, &run::Cores::default()).unwrap(),
        transport: &Solo,
        weights: &Default::default(),
        islands: 64,
        seed: 1,
        topology: &TopologySettings { channel_capacity: 1, ..Default::default() },
        limits: Limits {
            is_within_gap: &|_, _| false,
            stall: None,
            started: Instant::now(),
            deadline: None,
            epochs,
            target: Some(Cost::new(target)),
            cutoff: Cost::MAX,
            cancel: &cancel,
        },
        initial: None,
        known_covers: &[],
        bound: Cost::ZERO,
        fallback: &|| hypercover_engine::run::KnownCover {
            cover: Cover::full(VERTICES as usize),
            operator: "",
            seconds: 0.0,
        },
        resumed: None,
        saving: Some(Saving {
            path: &path,
            every: Duration::from_millis(20),
            is_requested: &AtomicBool::new(false),
            identity: Identity::default(),
            truly_best: &|cover| cover,
        }),
        settings_key: Digest::default(),
        tells_all: false,
    };
    let mut spectator =
        Spectator { events: 0, cancel: cancel_at.map(|size| (Cost::new(size), &cancel)) };
    let algorithm = Flood { panics_at };
    let ending =
        run::run(&algorithm, &plan, run::admit(&algorithm, &plan).unwrap(), &mut spectator);
    (ending, spectator.events, Checkpoint::read(std::fs::File::open(&path).unwrap()).unwrap())
}

#[test]
fn full_channels_neither_hang_nor_lose_the_best() {
    for epochs in [None, Some(1000)] {
        let (ending, events, checkpoint) = flood(None, epochs, 940, None);
        assert_eq!((ending.reason, ending.cover.count()), (StopReason::Target, 940));
        assert_eq!(checkpoint.best, ending.cover);
        let tally = ending.tally;
        assert!(tally.dropped > tally.migrations && tally.migrations > 0);
        assert!(events + tally.omitted >= tally.migrations, "every migration is logged or counted");
    }
}

#[test]
fn a_panic_ends_the_run_with_the_best_so_far() {
    for epochs in [None, Some(1000)] {
        let (ending, _, checkpoint) = flood(Some(6), epochs, 0, None);
        assert_eq!(ending.panic.as_deref(), Some("island 0 panicked: the island sank"));
        assert_eq!((ending.cover.count(), checkpoint.best.count()), (995, 995));
    }
}

#[test]
fn cancelling_ends_the_run_with_a_checkpoint() {
    let (ending, _, checkpoint) = flood(None, Some(1000), 0, Some(990));
    assert_eq!(
        (ending.reason, ending.epochs, checkpoint.counters.epochs),
        (StopReason::Interrupted, 10, 10)
    );
}
