//! One search by ejection chains on some vertices of a part, whose temperature falls as it goes.
//!
//! Now and then its present cover is melted into its best one, so that each region keeps the best
//! state that it has been in. Islands that cool side by side also melt their present covers with
//! each other's, and go on from the child. Each then gains by the lucky moves of all, which makes
//! many quick searches as good as a slower one.

use std::sync::Arc;

use hypercover_engine::island::Individual;
use hypercover_graph::{BitSet, Cover, Effort, Graph, Hypergraph, Vertex, Work, price};
use hypercover_reduce::Certificate;
use hypercover_search::EjectionChains;
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::solve::Slice;

/// The temperature falls to this share of its start, and is 0 for this last share of the search.
const LAST_WARMTH: f64 = 0.2;
const COLD_SHARE: f64 = 0.03;
/// The shares of the search between which the guidance of prices fades.
const GUIDANCE: [f64; 2] = [0.55, 0.85];
/// The work between two meltings, for each vertex that is left out and at least.
const VERTEX_WORK_PER_MELTING: Work = 20_000;
const LEAST_MELTINGS: Work = 8;
/// Two searches melt if their temperatures differ by less than this share.
const MOST_WARMTH_DIFFERENCE: f64 = 0.15;
/// After this share of a search it sends covers up, so far apart.
const HOT_SHARE: f64 = 0.2;
const SENDING_SHARE: f64 = 0.02;
/// A larger core is not worth a copy.
const MOST_CORE_SHARE: f64 = 0.8;
/// The share of a search that writing out its edges may take.
const MOST_EDGES_SHARE: f64 = 0.15;

/// How a search deals with the covers of those on the neighbouring islands.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Company {
    None,
    /// It melts them with its own.
    Melts,
    /// It only passes them on, and so stays distinct.
    Relays,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cooling {
    /// The vertices that are searched.
    kept: BitSet,
    /// The part's vertex for each of the search's. Empty after a checkpoint, until it is restored.
    #[serde(skip)]
    members: Vec<Vertex>,
    search: EjectionChains,
    has_edges: bool,
    /// While it is warm, these count once more, times the `guidance`.
    reduced_costs: Vec<f32>,
    guidance: f64,
    best: Individual,
    company: Company,
    temperature: f64,
    length: Work,
    spent: Work,
    next_melting: Work,
    /// What it had spent when it last sent a cover up.
    sent_at: Work,
}

impl Cooling {
    /// A search from `start` among the `core` vertices and those that `start` leaves out.
    pub fn new(
        groups: &Hypergraph,
        core: &BitSet,
        start: Individual,
        (temperature, length): (f64, Work),
        slice: &mut Slice,
    ) -> Self {
        let mut kept = core.combine(&start.cover, |core, cover| core | !cover);
        if kept.count() as f64 > MOST_CORE_SHARE * kept.len() as f64 {
            kept = BitSet::full(kept.len());
        }
        let (part, members) = (slice.part, Vec::from_iter(kept.iter()));
        let cover: Cover = members.iter().map(|&v| start.cover.contains(v)).collect();
        let (own, edges) = restricted(groups, &members, slice.part);
        slice.effort.spend(price::VISIT * own.memberships());
        let work = (MOST_EDGES_SHARE * length as f64) as Work;
        let edges = edges
            .or_else(|| Some(part.subproblem(&kept, work, &mut slice.effort)?.into_graph().into()));
        let mut cooling = Self {
            kept,
            members,
            has_edges: edges.is_some(),
            search: EjectionChains::new(own, edges, &cover, slice.rng),
            reduced_costs: Vec::new(),
            guidance: 0.0,
            best: start,
            company: Company::None,
            temperature,
            length,
            spent: 0,
            next_melting: 0,
            sent_at: 0,
        };
        cooling.plan_melting();
        cooling
    }

    /// Steers it towards the vertices that the `prices` favour.
    pub fn guided_by(mut self, prices: &Certificate, effort: &mut Effort) -> Self {
        self.reduced_costs = self.members.iter().map(|&v| prices.reduced_cost(v)).collect();
        self.steer(effort);
        self
    }

    pub fn in_company(self, company: Company) -> Self {
        Self { company, ..self }
    }

    fn present_temperature(&self) -> f64 {
        let progress = self.spent as f64 / self.length as f64;
        let warmth =
            if progress < 1.0 - COLD_SHARE { 1.0 - (1.0 - LAST_WARMTH) * progress } else { 0.0 };
        warmth * self.temperature
    }

    fn steer(&mut self, effort: &mut Effort) {
        let [full, none] = GUIDANCE;
        self.guidance =
            ((none - self.spent as f64 / self.length as f64) / (none - full)).clamp(0.0, 1.0);
        self.penalise(effort);
    }

    fn penalise(&mut self, effort: &mut Effort) {
        if !self.reduced_costs.is_empty() {
            let penalty = |v| self.guidance * f64::from(self.reduced_costs[v as usize]);
            self.search.penalise(penalty, effort);
        }
    }

    /// Derives what a checkpoint leaves out. That counts as no work, so that a resumed run goes as
    /// an unbroken one does.
    fn restore(&mut self, groups: &Hypergraph, part: &Part) {
        self.members = self.kept.iter().collect();
        let (own, edges) = restricted(groups, &self.members, part);
        let edges = edges.or_else(|| self.has_edges.then(|| own.expanded().into()));
        self.search.restore(own, edges);
        self.penalise(&mut Effort::new(0));
    }

    /// Goes on while the effort lasts, and tells whether it has ended.
    pub fn advance(&mut self, slice: &mut Slice) -> bool {
        if self.members.is_empty() {
            let Some(groups) = slice.groups() else { return true };
            self.restore(&groups, slice.part);
        }
        while self.spent < self.length
            && !slice.effort.is_spent()
            && slice.record().cost > slice.gap.goal
        {
            let work = (self.next_melting - self.spent)
                .min(1 + (COLD_SHARE * self.length as f64) as Work / 2);
            let effort = &mut Effort::new(slice.effort.left().min(work));
            self.search.run(self.present_temperature(), slice.rng, effort);
            self.spent += effort.spent();
            slice.effort.add(effort);
            if self.spent >= self.next_melting {
                self.melt(slice);
            }
        }
        self.spent >= self.length
    }

    /// Hastens the search so that it ends within so much more `work`.
    pub fn end_within(&mut self, work: Work) {
        self.length = self.length.min(self.spent + 1 + work);
        self.next_melting = self.next_melting.min(self.length);
    }

    fn plan_melting(&mut self) {
        let left_out = (self.best.cover.len() - self.best.cover.count()) as Work;
        let interval = (VERTEX_WORK_PER_MELTING * left_out).min(self.length / LEAST_MELTINGS);
        self.next_melting = self.length.min(self.spent + 1 + interval);
    }

    fn melt(&mut self, slice: &mut Slice) {
        let set = self.search.cover().complement();
        let set = BitSet::with_members(
            slice.part.start.len(),
            set.iter().map(|v| self.members[v as usize]),
        );
        let present = slice.child(set.complement(), &self.best);
        slice.effort.spend(set.len());
        let present = self.melt_with_neighbour(present, slice);
        let before = self.best.cost;
        self.best = slice.part.melt(&self.best, &present, &mut slice.effort);
        if self.best.cost < before || self.spent >= self.length {
            slice.melt(&self.best);
        }
        self.send_up(present, slice);
        self.steer(&mut slice.effort);
        self.plan_melting();
    }

    /// Now and then gives the pot a cover that it will not hear of as the record.
    fn send_up(&mut self, present: Individual, slice: &mut Slice) {
        let (work, length) = (self.spent - self.sent_at, self.length as f64);
        let is_due = self.spent as f64 > HOT_SHARE * length && work as f64 > SENDING_SHARE * length;
        if self.spent >= self.length || (is_due && self.company != Company::None) {
            let is_own = self.company != Company::Melts && self.best.cost > slice.record().cost;
            slice.send_up(if is_own { self.best.clone() } else { present }, work);
            self.sent_at = self.spent;
        }
    }

    /// Trades the `present` cover with the neighbours, and gives the one that the search goes on from.
    fn melt_with_neighbour(&mut self, present: Individual, slice: &mut Slice) -> Individual {
        let temperature = self.present_temperature();
        if self.company == Company::None || temperature == 0.0 {
            return present;
        }
        let is_alike =
            |(_, theirs): &(_, f64)| (theirs / temperature - 1.0).abs() < MOST_WARMTH_DIFFERENCE;
        let neighbour = slice.receive().filter(is_alike);
        if self.company == Company::Relays {
            if let Some((theirs, temperature)) = neighbour {
                slice.send(theirs, &temperature);
            }
            return present;
        }
        slice.send(present.clone(), &temperature);
        let Some((neighbour, _)) = neighbour else { return present };
        let child = slice.part.melt(&present, &neighbour, &mut slice.effort);
        let own: Cover = self.members.iter().map(|&v| child.cover.contains(v)).collect();
        slice.effort.spend(own.len() + self.search.jump_to(&own));
        child
    }
}

/// The groups among the `members`, and their edges if the `part` has those to share.
fn restricted(
    groups: &Hypergraph,
    members: &[Vertex],
    part: &Part,
) -> (Hypergraph, Option<Arc<Graph>>) {
    match members.len() == part.start.len() {
        true => (groups.clone(), part.sparse().map(|sparse| sparse.graph.clone())),
        false => (groups.restricted(members), None),
    }
}
