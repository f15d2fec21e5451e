//! An island's matured individuals, from which it breeds.

use hypercover_decoder::{Decoder, Scratch};
use hypercover_engine::island::Individual;
use hypercover_engine::migration::tournament;
use hypercover_graph::Rng;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::context::Context;

/// The chance that a child answers a decision against its parent.
const MUTATION: f64 = 0.002;
/// Two covers are twins unless they differ in one vertex for every so many that they leave out.
const LEFT_OUT_PER_DIFFERENCE: usize = 20;

/// The newest come first.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Population {
    pub members: Vec<Individual>,
}

impl Population {
    /// Takes `individual` in, unless a member that is as good is too like it to breed with.
    pub fn admit(&mut self, context: &Context, individual: Individual, rng: &mut Rng) -> bool {
        let left_out = individual.cover.len() - individual.cover.count();
        let twin = self.members.iter().position(|member| {
            member.cover.distance(&individual.cover) <= left_out / LEFT_OUT_PER_DIFFERENCE
        });
        let displaced = match twin {
            Some(twin) if self.members[twin].cost <= individual.cost => return false,
            Some(twin) => Some(twin),
            None if self.members.len() < context.settings.population => None,
            None => {
                // Newcomers win ties, or a long run would breed from the same few for ever.
                let ranks: Vec<_> = self.members.iter().map(|member| (member.cost, 1)).collect();
                let Some(index) = context.migration.displaced(&(individual.cost, 0), &ranks, rng)
                else {
                    return false;
                };
                Some(index)
            }
        };
        displaced.map(|index| self.members.remove(index));
        self.members.insert(0, individual);
        true
    }

    /// Leaves a child of two members in `scratch`. After the first bit in which chromosomes differ,
    /// a position means another vertex in each, so every answer comes from a parent's for that
    /// vertex. Gives the better parent.
    pub fn cross(&self, decoder: &Decoder, scratch: &mut Scratch, rng: &mut Rng) -> &Individual {
        let parents = [(); 2].map(|()| {
            &self.members[tournament(self.members.len(), |index| self.members[index].cost, rng)]
        });
        decoder.walk(scratch, |v| {
            parents[usize::from(rng.random::<bool>())].cover.contains(v)
                != rng.random_bool(MUTATION)
        });
        std::cmp::min_by_key(parents[0], parents[1], |parent| parent.cost)
    }
}
