//! Makes an [`Island`] of a serialisable state and the read-only context that it works in.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::island::{Individual, Island, Status, Step, Turn};

/// The changing part of an island or a pot.
pub trait State<Context>: Serialize + DeserializeOwned + Send + 'static {
    /// As [`Island::step`].
    fn step(&mut self, context: &Context, turn: Turn) -> Step;
    /// As [`Island::status`].
    fn status(&self, context: &Context) -> Status;
    /// As [`Island::elites`].
    fn elites(&self, context: &Context) -> Vec<Individual>;

    /// This state as an island.
    fn boxed(self, context: &Context) -> Box<dyn Island + '_>
    where
        Context: Sync,
    {
        Box::new(Stateful { context, state: self })
    }

    /// Undoes [`Island::save`].
    fn restored<'a>(context: &'a Context, bytes: &[u8]) -> Option<Box<dyn Island + 'a>>
    where
        Context: Sync,
    {
        Some(postcard::from_bytes::<Self>(bytes).ok()?.boxed(context))
    }
}

struct Stateful<'a, Context, S> {
    context: &'a Context,
    state: S,
}

impl<Context: Sync, S: State<Context>> Island for Stateful<'_, Context, S> {
    fn step(&mut self, turn: Turn) -> Step {
        self.state.step(self.context, turn)
    }

    fn status(&self) -> Status {
        self.state.status(self.context)
    }

    fn elites(&self) -> Vec<Individual> {
        self.state.elites(self.context)
    }

    fn save(&self) -> Vec<u8> {
        encode(&self.state)
    }
}

/// The bytes of internal state, for checkpoints and other ranks.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("internal state has only sequences of known length")
}
