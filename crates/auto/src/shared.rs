//! What the subsolvers of one island share.

use std::collections::{BTreeMap, VecDeque};

use hypercover_engine::island::Turn;
use hypercover_exact::Workspace;
use hypercover_graph::{Effort, Rng, Work};
use serde::{Deserialize, Serialize};

use crate::context::{Context, IslandId, MOST_ACTIVE_PARTS};
use crate::incumbents::Incumbents;
use crate::model::{PartId, Role};
use crate::population::Population;
use crate::slice::{News, Slice};

/// Without a time limit an island expects to go on for this long, or this many times as long again.
const LEAST_HORIZON: Work = 5_000_000_000;
const HORIZON_PER_WORK: Work = 4;
/// While other parts wait, an active one may go without a gain for this much work for each vertex.
/// That doubles each time it comes back.
const FIRST_PATIENCE: Work = 1000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Shared {
    pub island: IslandId,
    pub rng: Rng,
    pub incumbents: Incumbents,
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
pub(crate) struct ActivePart {
    pub population: Population,
    /// Its share of the island's work since it became active, and by the time of its last gain.
    elapsed: Work,
    gained_at: Work,
    patience: Work,
}

impl Shared {
    pub fn new(context: &Context, island: IslandId, rng: Rng) -> Self {
        let parts = context.presolved.parts.iter().enumerate();
        let mut waiting: VecDeque<_> =
            parts.map(|(id, part)| (id, FIRST_PATIENCE * part.start.len() as Work)).collect();
        // Each island begins at parts of its own, so that their gains add up.
        waiting.rotate_left(waiting.len() * island.index / island.count);
        Self {
            island,
            rng,
            incumbents: Incumbents::new(&context.presolved),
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
            if !self.incumbents.is_open(&context.presolved, id) {
                retired.push(id);
            } else if is_stalled && !self.waiting.is_empty() {
                self.waiting.push_back((id, 2 * part.patience));
                retired.push(id);
            }
        }
        for &id in &retired {
            self.active.remove(&id);
            context.presolved.parts[id].cache.clear();
        }
        retired
    }

    /// Makes another open part active, if there is one and room for it.
    pub fn activate_part(&mut self, context: &Context) -> Option<PartId> {
        let is_searched = |&&id: &&PartId| context.presolved.parts[id].role == Role::Kernel;
        self.searched = self.active.keys().filter(is_searched).count().max(1) as Work;
        while self.active.len() < MOST_ACTIVE_PARTS {
            let (id, patience) = self.waiting.pop_front()?;
            if self.incumbents.is_open(&context.presolved, id) {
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
        Slice {
            context,
            island: self.island,
            id,
            part: &context.presolved.parts[id],
            gap: self.incumbents.gap(&context.presolved, id, turn.goal, turn.cutoff),
            incumbent: &mut self.incumbents.best[id],
            population: &mut active.population,
            workspace: &mut self.workspace,
            rng: &mut self.rng,
            island_work: self.work,
            elapsed: active.elapsed,
            horizon: horizon / (self.searched + self.waiting.len() as Work),
            name: "",
            own_work: 0,
            effort: Effort::new(work),
            news: News::default(),
            turn,
        }
    }

    /// Takes note of so much `work` on part `id`.
    pub fn record(&mut self, id: PartId, work: Work, has_gained: bool) {
        self.work += work;
        for (&other, part) in &mut self.active {
            part.elapsed += work / self.searched;
            if other == id && has_gained {
                part.gained_at = part.elapsed;
            }
        }
    }
}
