//! Bytes that many islands hold, and that a checkpoint has only once.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// Shared bytes in the state of an island. They are stored beside that state, not in it.
#[derive(Clone)]
pub struct Attachment(pub Arc<[u8]>);

thread_local! {
    /// Those of the island that is being saved or restored, in order. Serde carries no context.
    static QUEUE: RefCell<VecDeque<Arc<[u8]>>> = RefCell::default();
}

impl Attachment {
    /// What `save` gives, and the attachments that it has met.
    pub(crate) fn met_by<T>(save: impl FnOnce() -> T) -> (T, Vec<Arc<[u8]>>) {
        QUEUE.take();
        (save(), QUEUE.take().into())
    }

    /// Runs `restore` with these `attachments` at hand.
    pub(crate) fn given_to<T>(attachments: Vec<Arc<[u8]>>, restore: impl FnOnce() -> T) -> T {
        QUEUE.set(attachments.into());
        (restore(), QUEUE.take()).0
    }
}

impl Serialize for Attachment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        QUEUE.with_borrow_mut(|queue| queue.push_back(self.0.clone()));
        serializer.serialize_unit()
    }
}

impl<'de> Deserialize<'de> for Attachment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <()>::deserialize(deserializer)?;
        let next = QUEUE.with_borrow_mut(VecDeque::pop_front);
        next.map(Self).ok_or_else(|| de::Error::custom("an attachment is missing"))
    }
}
