//! One turn of one subsolver: its view, its means, and the ways to hand in covers and bounds.

use std::collections::BTreeMap;
use std::ops::Deref;

use hypercover_engine::island::Individual;
use hypercover_engine::knowledge::Knowledge;
use hypercover_exact::Workspace;
use hypercover_graph::{Cost, Cover, Effort, Rng, Vertex, Work, price};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::context::{Caller, Options, ProofEffort};
use super::lineages::Lineage;
use super::outbox::{Note, Outbox};
use super::view::View;

pub(crate) struct Slice<'a> {
    pub rng: &'a mut Rng,
    pub effort: Effort<'static>,
    pub workspace: &'a mut Workspace,
    pub outbox: Outbox,
    pub(super) view: View<'a>,
    pub(super) name: &'static str,
    /// For each subsolver, the best individual that has come with a note.
    pub(super) inbox: &'a mut BTreeMap<String, Individual>,
}

impl<'a> Deref for Slice<'a> {
    type Target = View<'a>;

    fn deref(&self) -> &View<'a> {
        &self.view
    }
}

impl Slice<'_> {
    pub fn spend(&mut self, work: Work) {
        self.effort.spend(work as usize);
    }

    /// What the entry point needs to solve a subproblem. That runs without this subsolver, or it
    /// might never end.
    pub fn caller(&mut self, proof: ProofEffort) -> Caller<'_, 'static> {
        let mut options = Options { proof, ..self.context.options.for_subproblem() };
        options.disabled.push(self.name.into());
        Caller { options, memory: &self.view.turn.memory, rng: self.rng, effort: &mut self.effort }
    }

    /// The individual of a `cover` that this subsolver has made from no other.
    pub fn founder(&self, cover: Cover) -> Individual {
        let individual = self.part.individual(cover);
        Individual { descent: individual.descent.after(self.name), ..individual }
    }

    /// The individual of a `cover` that it has made from `parent`.
    pub fn child(&self, cover: Cover, parent: &Individual) -> Individual {
        self.part.individual(cover).child_of(parent, self.name)
    }

    /// Makes `individual` the record if it is as good, which keeps that near the searches.
    pub fn offer(&mut self, individual: &Individual) {
        if individual.cost <= self.record.cost {
            self.view.record.clone_from(individual);
            self.view.gap.ceiling = self.gap.ceiling.min(individual.cost);
        }
    }

    /// Offers a `cover` that descends from no other, and that all islands should hear of soon.
    pub fn announce(&mut self, cover: Cover) {
        let individual = self.founder(cover);
        if individual.cost < self.record.cost {
            self.offer(&individual);
            self.outbox.is_urgent = true;
        }
    }

    /// Announces the cover that leaves out the independent `set`.
    pub fn announce_set(&mut self, set: impl IntoIterator<Item = Vertex>) {
        self.announce(Cover::with_members(self.part.start.len(), set).complement());
    }

    /// Offers the best child of `individual` and the record.
    pub fn melt(&mut self, individual: &Individual) {
        let child = self.part.melt(self.view.record, individual, &mut self.effort);
        self.offer(&child);
    }

    /// Tells all islands that no cover of the part costs less than `bound`.
    pub fn prove(&mut self, bound: Cost) {
        self.view.gap.bound = self.gap.bound.max(bound);
    }

    /// Announces a `cover` that is proven to be a minimum one.
    pub fn conclude(&mut self, cover: Cover) {
        self.prove(self.part.weights.cost(&cover));
        self.announce(cover);
    }

    /// The lemmas and estimates to add to, and the means of a search that does.
    pub fn for_proof(
        &mut self,
    ) -> (&mut Knowledge, &mut Workspace, &mut Rng, &mut Effort<'static>) {
        (&mut self.view.turn.knowledge, self.workspace, self.rng, &mut self.effort)
    }

    /// Leaves a new cover for the local searches.
    pub fn begin_lineage(&mut self, best: Individual) {
        self.view.lineages.waiting.push(Lineage { best, work: 0 });
        self.view.lineages.is_restart_due = false;
    }

    /// A lineage to search from in place of the record, if one waits.
    pub fn take_lineage(&mut self) -> Option<Lineage> {
        self.view.lineages.waiting.pop()
    }

    /// Takes a `lineage` back that has gained in so much more `work`.
    pub fn return_lineage(&mut self, lineage: Lineage, work: Work) {
        self.view.lineages.work += work;
        self.view.lineages.waiting.push(Lineage { work: lineage.work + work, ..lineage });
    }

    /// Ends a `lineage` that has stalled after so much more `work`.
    pub fn end_lineage(&mut self, lineage: Lineage, work: Work) {
        self.view.lineages.work += work;
        self.melt(&lineage.best);
        self.send_up(lineage.best, lineage.work + work);
        self.outbox.has_stalled = true;
    }

    /// Takes note of a search from the record.
    pub fn note_search(&mut self, has_gained: bool, work: Work) {
        if let Some(work) = self.view.lineages.note_search(has_gained, work) {
            self.send_up(self.record().clone(), work);
            self.outbox.has_stalled = true;
        }
    }

    /// Asks for a new lineage, since searches from the record have stalled.
    pub fn call_for_restart(&mut self) {
        self.view.lineages.is_restart_due = true;
        self.outbox.has_stalled = true;
    }

    /// Sends the champion that has come of so much `work` to the pot, and keeps it as a parent.
    pub fn send_up(&mut self, best: Individual, work: Work) {
        if self.is_searching() {
            self.view.lineages.admit(best.clone(), &self.view.context.options, self.rng);
            self.outbox.champion = Some(Lineage { best, work });
        }
    }

    /// Sends `individual` with a `message` to this subsolver on the neighbouring islands, in place of
    /// any that this slice has sent before. It may be dropped on the way.
    pub fn send(&mut self, individual: Individual, message: &impl Serialize) {
        let is_wanted = self.context.options.migration.count > 0 && !self.is_climbing();
        if is_wanted && let Ok(message) = postcard::to_stdvec(message) {
            self.effort.spend(price::SCAN * message.len());
            let individual = Individual { message, ..individual };
            self.outbox.note = Some(Note { subsolver: self.name.into(), individual });
        }
    }

    /// The best individual that has come for this subsolver since it last asked.
    pub fn receive<T: DeserializeOwned>(&mut self) -> Option<(Individual, T)> {
        let mut individual = self.inbox.remove(self.name)?;
        let message = postcard::from_bytes(&std::mem::take(&mut individual.message)).ok()?;
        Some((individual, message))
    }
}
