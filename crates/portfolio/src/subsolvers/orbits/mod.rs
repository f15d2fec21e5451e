//! Evolves subgroups of a part's automorphisms. A subgroup is as fit as the best cover that is a
//! union of its orbits. The other searches polish those covers, and an island's best subgroup
//! migrates with its cover.
//!
//! An evolution learns to shun the kinds of subgroup that have done badly, and may so miss an
//! exceptional one for good. So while the main one stalls, it shares its work with restarts.

mod evolution;
mod operators;
mod phase;
mod population;
mod trial;

use hypercover_graph::{Cost, Weight, Work};
use hypercover_symmetry::Symmetry;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use self::evolution::{ERA_WORK, Evolution};
use self::population::Member;
use self::trial::MOST_MATRIX_ORBITS;
use crate::model::Part;
use crate::scheduler::Bid;
use crate::solve::{Registry, Slice, Subsolver, View};

/// Its priority while its covers are within this share of the record: once one of them has bettered
/// that, and before. Further behind, the second halves with this much work, unless the record is one of
/// its covers, polished.
const LEADING_PRIORITIES: [f64; 2] = [12.0, 3.0];
const NEAR_SHARE: f64 = 0.01;
const FADING_WORK: f64 = 3e8;
/// On a sparse part a slow annealing or a long walk may yet win, so on every other island it has no
/// more priority than this.
const MOST_SPARSE_PRIORITY: f64 = 0.3;
/// The main evolution stalls after an era without a gain, and at least its work so far divided by this.
const STALL_DIVISOR: Work = 4;
/// No more covers wait to be polished.
const MOST_WAITING: usize = 2;
/// Its memory for each vertex, and for each edge or membership.
const VERTEX_BYTES: usize = 100;
const ENTRY_BYTES: usize = 24;

#[derive(Default, Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(crate) struct SubgroupEvolution<R> {
    main: Evolution<R>,
    /// What a restart finds goes to the main one too, but nothing goes the other way.
    restart: Evolution<R>,
    restarts: u32,
    /// Restarts have their turn once the main one has had this much work.
    restart_at: Work,
    has_led: bool,
    /// The latest record that it has seen, and whether the other searches made that from one of its covers.
    seen: Cost,
    is_polished: bool,
}

impl<R: Registry> Subsolver for SubgroupEvolution<R> {
    fn suits(view: &View) -> bool {
        view.may_have_symmetry()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        if !view.knows_symmetry() {
            return Some(Bid::IDLE);
        }
        let (own, best) = (self.main.population.best(), view.part.left_out(view.record().cost));
        let [proven, hopeful] = LEADING_PRIORITIES;
        let is_proof_near = view.smallest_tree().is_some_and(|(_, tree)| tree.left <= view.horizon);
        let priority = match own as f64 >= (1.0 - NEAR_SHARE) * best as f64 {
            true if self.has_led && !is_proof_near => proven,
            true if own >= best => hopeful,
            true => 1.0,
            false if self.is_polished => hopeful,
            false => hopeful * view.fading(FADING_WORK),
        };
        let is_annealing = view.part.sparse().is_some() && view.island.index % 2 == 1;
        Some(Bid::at(if is_annealing { priority.min(MOST_SPARSE_PRIORITY) } else { priority }))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(symmetry) = slice.symmetry() else { return slice.spend(slice.effort.left()) };
        if let Some((_, (member, has_led))) = slice.receive::<(_, bool)>() {
            self.has_led |= has_led;
            self.adopt(member, slice);
        }
        if std::mem::replace(&mut self.seen, slice.record().cost) != self.seen {
            let cover = slice.record().cover.clone();
            self.is_polished =
                self.has_led && self.main.population.is_akin(&cover, &mut slice.effort);
        }
        while !slice.effort.is_spent() && slice.record().cost > slice.gap.goal {
            let best = self.main.population.best();
            if self.main.work >= self.restart_at.max(ERA_WORK) {
                self.step_restart(&symmetry, slice);
            } else if let Some(member) = self.main.step(&symmetry, slice) {
                self.publish(member, best, slice);
            }
        }
    }

    fn least_bytes(part: &Part) -> usize {
        let vertices = part.start.len();
        let matrix = MOST_MATRIX_ORBITS.min(vertices).pow(2) / 8;
        VERTEX_BYTES * vertices + ENTRY_BYTES * part.form.size() + matrix
    }
}

impl<R: Registry> SubgroupEvolution<R> {
    /// Restarts last for an era, or for two, four and so on, and each length gets as much work.
    fn step_restart(&mut self, symmetry: &Symmetry, slice: &mut Slice) {
        if let Some(member) = self.restart.step(symmetry, slice) {
            self.adopt(member, slice);
        }
        if self.restart.work >= ERA_WORK << self.restarts.trailing_ones() {
            self.restart_at = self.restart_at.max(self.main.work + self.restart.work);
            (self.restart, self.restarts) = (Evolution::default(), self.restarts + 1);
        }
    }

    fn adopt(&mut self, member: Member, slice: &mut Slice) {
        let best = self.main.population.best();
        if self.main.population.admit(member.clone()) {
            self.publish(member, best, slice);
        }
    }

    /// Gives the cover of a new `member` to the other searches. If it passes the `best` before it, the
    /// neighbours get it too.
    fn publish(&mut self, member: Member, best: Weight, slice: &mut Slice) {
        let subgroup = match member.subgroup.order() {
            Some(1) => "the trivial subgroup".into(),
            Some(order) => format!("a subgroup of order {order}"),
            None => "a subgroup".into(),
        };
        let mut found = slice.founder(member.cover.clone());
        let larger = if member.subgroup.added_points() > 0 { " of a larger problem" } else { "" };
        let words = format!("{subgroup}{larger} with {} independent orbits", member.orbits);
        found.descent.origin = Some(words.into());
        if found.cost < slice.record().cost {
            slice.offer(&found);
            self.has_led = true;
        }
        if slice.waiting_lineages() < MOST_WAITING
            && slice.rng.random_bool(self.main.population.promise(member.weight))
        {
            slice.begin_lineage(found.clone());
        }
        if member.weight > best {
            self.restart_at = self.main.work + ERA_WORK.max(self.main.work / STALL_DIVISOR);
            slice.send(found, &(member, self.has_led));
        }
    }
}
