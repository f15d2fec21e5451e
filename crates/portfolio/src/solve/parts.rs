//! The parts that an island works on, and what its subsolvers share.

use std::collections::{BTreeMap, VecDeque};

use hypercover_engine::island::{Individual, Turn};
use hypercover_exact::Workspace;
use hypercover_graph::{Effort, Rng, Work};
use serde::{Deserialize, Serialize};

use super::context::{Context, IslandId, MOST_ACTIVE_PARTS};
use super::lineages::Lineages;
use super::outbox::Outbox;
use super::record::Record;
use super::slice::Slice;
use super::view::View;
use crate::model::{Hold, PartId, Role};

/// Without a time limit an island expects to go on for this long, or this many times as long again.
const LEAST_HORIZON: Work = 5_000_000_000;
const HORIZON_PER_WORK: Work = 4;
/// While other parts wait, an active one may go without a gain for this much work for each vertex.
/// That doubles each time it comes back.
const FIRST_PATIENCE: Work = 1000;

#[derive(Serialize, Deserialize)]
pub(super) struct Parts {
    pub island: IslandId,
    pub rng: Rng,
    pub record: Record,
    /// The open parts that have subsolvers, and those that wait, each with its patience.
    pub active: BTreeMap<PartId, ActivePart>,
    waiting: VecDeque<(PartId, Work)>,
    /// How many of the active parts are searched, and so share the work.
    searched: Work,
    work: Work,
    #[serde(skip)]
    workspace: Box<Workspace>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct ActivePart {
    pub lineages: Lineages,
    pub inbox: BTreeMap<String, Individual>,
    #[serde(skip)]
    cache: Option<Hold>,
    /// Its share of the island's work since it became active, and by the time of its last gain.
    elapsed: Work,
    gained_at: Work,
    patience: Work,
}

impl Parts {
    pub fn new(context: &Context, island: IslandId, rng: Rng) -> Self {
        let parts = context.presolved.parts.iter().enumerate();
        let mut waiting: VecDeque<_> =
            parts.map(|(id, part)| (id, FIRST_PATIENCE * part.start.len() as Work)).collect();
        // Each island begins at parts of its own, so that their gains add up.
        waiting.rotate_left(waiting.len() * island.index / island.count);
        Self {
            island,
            rng,
            record: Record::new(&context.presolved),
            active: BTreeMap::new(),
            waiting,
            searched: 1,
            work: 0,
            workspace: Box::default(),
        }
    }

    /// Drops the active parts that are closed, or that must make room for others, and gives them.
    pub fn retire_parts(&mut self, context: &Context) -> Vec<PartId> {
        let mut retired = Vec::new();
        for (&id, part) in &self.active {
            let is_stalled = part.elapsed - part.gained_at > part.patience;
            if !self.record.is_open(&context.presolved, id) {
                retired.push(id);
            } else if is_stalled && !self.waiting.is_empty() {
                self.waiting.push_back((id, 2 * part.patience));
                retired.push(id);
            }
        }
        for &id in &retired {
            self.active.remove(&id);
        }
        retired
    }

    /// Makes another open part active, if there is one and room for it.
    pub fn activate_part(&mut self, context: &Context) -> Option<PartId> {
        let is_searched = |&&id: &&PartId| context.presolved.parts[id].role == Role::Kernel;
        self.searched = self.active.keys().filter(is_searched).count().max(1) as Work;
        while self.active.len() < MOST_ACTIVE_PARTS {
            let (id, patience) = self.waiting.pop_front()?;
            if self.record.is_open(&context.presolved, id) {
                self.active.insert(id, ActivePart { patience, ..ActivePart::default() });
                return Some(id);
            }
        }
        None
    }

    pub fn has_waiting_parts(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// A slice of so much `work` on the active part `id`.
    pub fn slice<'a>(
        &'a mut self,
        context: &'a Context,
        turn: &'a mut Turn,
        id: PartId,
        work: Work,
    ) -> Slice<'a> {
        let active = self.active.get_mut(&id).expect("only active parts have tasks");
        let horizon = turn.horizon.unwrap_or(LEAST_HORIZON.max(HORIZON_PER_WORK * self.work));
        let part = &context.presolved.parts[id];
        active.cache.get_or_insert_with(|| part.cache.hold());
        let view = View {
            part,
            island: self.island,
            gap: self.record.gap(&context.presolved, id, turn.goal, turn.cutoff),
            elapsed: active.elapsed,
            horizon: horizon / (self.searched + self.waiting.len() as Work),
            own_work: 0,
            id,
            context,
            turn,
            record: &mut self.record.best[id],
            lineages: &mut active.lineages,
        };
        Slice {
            rng: &mut self.rng,
            effort: Effort::new(work),
            workspace: &mut self.workspace,
            outbox: Outbox { part: id, ..Outbox::default() },
            view,
            name: "",
            inbox: &mut active.inbox,
        }
    }

    /// Takes note of so much `work` on part `id`.
    pub fn note_work(&mut self, id: PartId, work: Work, has_gained: bool) {
        self.work += work;
        for (&other, part) in &mut self.active {
            part.elapsed += work / self.searched;
            if other == id && has_gained {
                part.gained_at = part.elapsed;
            }
        }
    }
}
