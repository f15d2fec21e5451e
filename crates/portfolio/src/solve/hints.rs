//! What one island works out about a part, and tells all the others.

use std::sync::Arc;

use hypercover_engine::knowledge::Hint;
use hypercover_graph::{Hypergraph, Sets, price};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::slice::Slice;
use super::view::View;
use crate::model::Form;

#[derive(Clone, Copy)]
pub(crate) enum Topic {
    /// The groups that were recovered from the edges. They are told once.
    Groups,
    /// The latest prices, as a certificate.
    Prices,
    CoreProblem,
    /// Some automorphisms. They are told once.
    Symmetry,
    /// The cliques behind the latest prices, where those may decide a constraint problem.
    Slack,
    /// The latest short clauses that one island has learnt, in each of three searches.
    TransversalClauses(u32),
    CoreClauses(u32),
    PackingClauses(u32),
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("this release has written them")
}

impl View<'_> {
    fn hint_scope(&self, topic: Topic) -> u64 {
        let (kind, island) = match topic {
            Topic::Groups => (0, 0),
            Topic::Prices => (1, 0),
            Topic::CoreProblem => (2, 0),
            Topic::Symmetry => (3, 0),
            Topic::Slack => (4, 0),
            Topic::TransversalClauses(island) => (5, island),
            Topic::CoreClauses(island) => (6, island),
            Topic::PackingClauses(island) => (7, island),
        };
        u64::from(island) << 40 | (self.id as u64) << 8 | kind
    }

    /// The version of what has been told of `topic`.
    pub fn told(&self, topic: Topic) -> Option<u64> {
        self.turn.knowledge.hint(self.hint_scope(topic)).map(|hint| hint.version)
    }

    pub fn bytes_of(&self, topic: Topic) -> Option<&Arc<[u8]>> {
        self.turn.knowledge.hint(self.hint_scope(topic)).map(|hint| &hint.bytes)
    }

    /// What `make` makes of a topic that is told only once. All islands share that.
    pub fn read_once<T: DeserializeOwned, M: Send + Sync + 'static>(
        &self,
        topic: Topic,
        name: &'static str,
        make: impl FnOnce(T) -> M,
    ) -> Option<Arc<M>> {
        let bytes = self.bytes_of(topic)?;
        Some(self.part.cache.get(name, || make(decode(bytes))))
    }

    /// Whether [`Self::groups`] gives any.
    pub fn knows_groups(&self) -> bool {
        matches!(self.part.form, Form::Groups(_)) || self.told(Topic::Groups).is_some()
    }

    /// The part's groups, if they were given or have been recovered.
    pub fn groups(&self) -> Option<Arc<Hypergraph>> {
        if let Form::Groups(groups) = &self.part.form {
            return Some(groups.clone());
        }
        self.read_once(Topic::Groups, "groups", |members: Sets| {
            Hypergraph::from_groups(self.part.start.len(), &members)
                .weighted(self.part.weights.clone())
        })
    }
}

impl Slice<'_> {
    pub fn tell(&mut self, topic: Topic, version: u64, content: &impl Serialize) {
        let Ok(bytes) = postcard::to_stdvec(content) else { return };
        self.effort.spend(price::SCAN * bytes.len());
        let (scope, hint) = (self.hint_scope(topic), Hint { version, bytes: bytes.into() });
        self.view.turn.knowledge.advise(scope, hint);
    }

    pub fn read<T: DeserializeOwned>(&mut self, topic: Topic) -> Option<T> {
        let bytes = self.bytes_of(topic)?.clone();
        self.effort.spend(price::SCAN * bytes.len());
        Some(decode(&bytes))
    }
}
