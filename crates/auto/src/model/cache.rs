//! What subsolvers make of a part's graph, once for all islands.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

#[derive(Default)]
pub(crate) struct Cache(Mutex<BTreeMap<&'static str, Slot>>);

impl Cache {
    /// The thing called `name`. It must come out the same whichever island makes it, and each
    /// counts the work as if it had been the one.
    pub fn get<T: Any + Send + Sync>(
        &self,
        name: &'static str,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        let slot = self.0.lock().entry(name).or_default().clone();
        let made = slot.get_or_init(|| Arc::new(make())).clone();
        made.downcast().expect("each name has one type")
    }

    pub fn clear(&self) {
        self.0.lock().clear();
    }
}
