//! A generational, elitist population that breeds one child at a time, so it can pause anywhere.

use hypercover_decoder::Scratch;
use hypercover_engine::island::Individual;
use hypercover_engine::island::Status;
use hypercover_engine::migration::tournament;
use hypercover_graph::Rng;
use hypercover_search::MELTING;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::encoding::Member;
use crate::method::Encoding;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Population {
    pub members: Vec<Member>,
    children: Vec<Member>,
    /// The generations since the fittest member last improved.
    stale_generations: u64,
}

/// How children come about.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Variation {
    pub encoding: Encoding,
    pub crossover: f64,
    pub mutation: f64,
}

impl Population {
    pub fn fittest(&self) -> Option<&Member> {
        self.members.iter().min_by_key(|member| member.fitness)
    }

    /// Breeds a child from the winners of binary tournaments, and names the operator.
    /// `crossing` is what a crossover is called here.
    pub fn breed(
        &mut self,
        context: &Context,
        (variation, crossing): (Variation, &'static str),
        scratch: &mut Scratch,
        rng: &mut Rng,
    ) -> (&Member, &'static str) {
        let select = |rng: &mut Rng| {
            &self.members[tournament(self.members.len(), |index| self.members[index].fitness, rng)]
                .individual
        };
        let (first, is_crossed) = (select(rng), rng.random_bool(variation.crossover));
        let second = if is_crossed { select(rng) } else { first };
        let mut child =
            variation.encoding.breed(context, [first, second], variation.mutation, scratch, rng);
        let operator = if is_crossed { crossing } else { "mutation" };
        let better = if second.cost < first.cost { second } else { first };
        let descend =
            if operator == MELTING { Individual::hybrid_of } else { Individual::child_of };
        child.individual = descend(child.individual, better, operator);
        (self.children.push_mut(child), operator)
    }

    /// Replaces the members by the children and the fittest member, once there are enough children.
    pub fn turn_over(&mut self) -> bool {
        let Some(elite) =
            self.fittest().filter(|_| self.children.len() + 1 >= self.members.len()).cloned()
        else {
            return false;
        };
        let has_improved = self.children.iter().any(|child| child.fitness < elite.fitness);
        self.stale_generations = if has_improved { 0 } else { self.stale_generations + 1 };
        self.children.push(elite);
        self.members = std::mem::take(&mut self.children);
        true
    }

    /// Whether recombination alone has nothing more to give.
    pub fn has_converged(&self, patience: u64) -> bool {
        self.stale_generations >= patience
            || self
                .members
                .windows(2)
                .all(|pair| pair[0].individual.genotype == pair[1].individual.genotype)
    }

    pub fn status(&self, task: &'static str) -> Status {
        Status::of(self.members.iter().map(|member| &member.individual), task)
    }
}
