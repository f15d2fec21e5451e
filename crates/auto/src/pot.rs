//! A pot. It melts each arrival into its record, and passes gains on, up and down. It also keeps the
//! champions among them, and once it is full of those it recombines them and promotes the child.

use std::collections::BTreeMap;

use hypercover_engine::State;
use hypercover_engine::island::{Activity, Individual, Milestone, Route, Status, Step, Turn};
use hypercover_graph::{Cost, Effort, Rng, Work};
use hypercover_portfolio::{Caller, Context, PartId, Record};
use hypercover_search::MELTING;
use serde::{Deserialize, Serialize};

use crate::messages::Message;
use crate::recombination::{RECOMBINATION, Recombination, disputed};

/// The champions of a part that fill a pot.
const CAPACITY: usize = 4;
/// A recombination gets a share of the work that its champions took, so higher pots have larger
/// budgets. On a model it gets the most. Elsewhere the share doubles when one betters the record,
/// and else falls by this factor.
const LEAST_SHARE: f64 = 0.005;
const FIRST_SHARE: f64 = 0.03;
const MOST_SHARE: f64 = 0.12;
const DECAY: f64 = 0.7;
/// The pot waits until that comes to so much for each disputed vertex, and to so many times the work
/// of copying them.
const LEAST_VERTEX_WORK: Work = 5000;
const LEAST_COPIES: Work = 20;
/// A presolve cannot pause, so with more work in the copy the champions are only melted.
const MOST_COPY_WORK: Work = 1_500_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Pot {
    record: Record,
    is_top: bool,
    rng: Rng,
    champions: BTreeMap<PartId, Champions>,
    share: f64,
    current: Option<Current>,
}

#[derive(Default, Serialize, Deserialize)]
struct Champions {
    /// The best come first, and among equals the newest.
    members: Vec<Individual>,
    /// That of all which have come since the pot was last emptied.
    work: Work,
}

#[derive(Serialize, Deserialize)]
struct Current {
    part: PartId,
    recombination: Recombination,
    work: Work,
    has_bettered_record: bool,
}

impl Pot {
    pub fn new(context: &Context, is_top: bool, rng: Rng) -> Self {
        let (record, champions) = (Record::new(&context.presolved), BTreeMap::new());
        Self { record, is_top, rng, champions, share: FIRST_SHARE, current: None }
    }

    /// Melts `immigrant` with the record of each part, and tells whether that has gained.
    fn melt(&mut self, context: &Context, immigrant: &Individual, step: &mut Step) -> bool {
        let (presolved, effort) = (&*context.presolved, &mut Effort::new(Work::MAX));
        let mut has_gained = false;
        for id in 0..presolved.parts.len() {
            if let Some(rival) = self.record.rival(presolved, id, immigrant) {
                has_gained |= self.record.melt(presolved, id, &rival, MELTING, effort);
            }
        }
        step.count(MELTING, effort);
        has_gained
    }

    /// Empties the pot of the champions of some part, if they are enough and have earned their budget.
    fn begin(&mut self, context: &Context, effort: &mut Effort) -> Option<Current> {
        self.champions.retain(|&part, _| self.record.is_open(&context.presolved, part));
        let full = self.champions.iter().filter(|(_, it)| it.members.len() == CAPACITY);
        let (&id, &Champions { ref members, work }) = full.max_by_key(|(_, it)| it.work)?;
        // Below the top the record stays out, or all children would be alike.
        let best = if self.is_top { &self.record.best[id] } else { &members[0] };
        let (part, disputed) = (&context.presolved.parts[id], disputed(best, members));
        let (_, copy_work) = part.estimate_subgraph(&disputed, effort);
        let share = if part.is_model() { MOST_SHARE } else { self.share };
        let budget = (share * work as f64) as Work;
        if copy_work > MOST_COPY_WORK {
            self.champions.remove(&id);
            return None;
        } else if budget < LEAST_COPIES * copy_work + LEAST_VERTEX_WORK * disputed.count() as Work {
            return None;
        }
        effort.spend(copy_work as usize);
        let recombination = Recombination::new(part, best.clone(), &disputed, budget);
        self.champions.remove(&id);
        Some(Current { part: id, recombination, work, has_bettered_record: false })
    }

    fn recombine(&mut self, context: &Context, turn: &Turn, step: &mut Step) {
        let (presolved, effort) = (&*context.presolved, &mut Effort::new(turn.budget));
        if self.current.is_none() {
            self.current = self.begin(context, effort);
        }
        if let Some(Current { part, recombination, has_bettered_record, .. }) = &mut self.current {
            let options = context.options.for_subproblem();
            let caller = &mut Caller { options, memory: &turn.memory, rng: &mut self.rng, effort };
            if recombination.step(&presolved.parts[*part], turn.horizon, caller) {
                let child = &recombination.child;
                *has_bettered_record |=
                    self.record.melt(presolved, *part, child, RECOMBINATION, effort);
            }
            step.activity = Activity::Busy;
        }
        step.count(RECOMBINATION, effort);
        if let Some(ended) = self.current.take_if(|current| current.recombination.has_ended()) {
            self.promote(context, ended, step);
        }
    }

    fn promote(&mut self, context: &Context, ended: Current, step: &mut Step) {
        let Current { part, recombination, work, has_bettered_record, .. } = ended;
        let factor = if has_bettered_record { 2.0 } else { DECAY };
        self.share = (factor * self.share).clamp(LEAST_SHARE, MOST_SHARE);
        let child = self.record.whole_with(&context.presolved, part, &recombination.child);
        step.milestones.push((Milestone::Promotion, child.cost));
        step.emigrants.push((Route::Up, Message::Champion { part, work }.attached_to(child)));
    }
}

impl Champions {
    /// Keeps `champion`, unless the pot has it already or is full of better ones.
    fn admit(&mut self, champion: Individual, work: Work) -> bool {
        self.work = self.work.saturating_add(work);
        let rank = self.members.partition_point(|member| member.cost < champion.cost);
        let is_kept = rank < CAPACITY && !self.members.contains(&champion);
        if is_kept {
            self.members.insert(rank, champion);
            self.members.truncate(CAPACITY);
        }
        is_kept
    }
}

impl State<Context> for Pot {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let presolved = &*context.presolved;
        let mut step = Step { activity: Activity::Idle, ..Step::default() };
        self.record.learn(presolved, &turn.knowledge);
        let (before, mut from_above, mut has_news) = (self.record.cost(), Cost::MAX, false);
        for (route, immigrant) in &turn.immigrants {
            let mut is_kept = self.melt(context, immigrant, &mut step);
            if let Some(Message::Champion { part, work }) = Message::of(immigrant) {
                has_news = true;
                let champions = self.champions.entry(part).or_default();
                if champions.admit(presolved.share(immigrant, part), work) {
                    step.milestones.push((Milestone::Filling, immigrant.cost));
                    is_kept = true;
                }
            }
            step.accepted.push(is_kept);
            if *route == Route::Down {
                from_above = from_above.min(immigrant.cost);
            }
        }
        if has_news || self.current.is_some() {
            self.recombine(context, &turn, &mut step);
        }
        if self.record.cost() < before {
            let record = self.record.whole(presolved);
            step.emigrants.push((Route::Down, record.clone()));
            step.emigrants.extend((record.cost < from_above).then_some((Route::Up, record)));
        }
        self.record.report(presolved, &mut step);
        step
    }

    fn status(&self, _: &Context) -> Status {
        let best = Some(self.record.cost());
        let fullest = self.champions.values().map(|it| &it.members[..]).max_by_key(|it| it.len());
        let task = if self.current.is_some() { RECOMBINATION } else { "filling" };
        Status { best, ..Status::of(fullest.unwrap_or_default().iter(), task) }
    }

    fn elites(&self, context: &Context) -> Vec<Individual> {
        vec![self.record.whole(&context.presolved)]
    }
}
