//! What subsolvers make of a part's graph, once for all islands that work on it.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;

type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;
type Slots = Mutex<BTreeMap<&'static str, Slot>>;

#[derive(Default)]
pub(crate) struct Cache(Mutex<Weak<Slots>>);

/// What a cache holds lasts until the last of these is dropped.
pub(crate) struct Hold(Arc<Slots>);

impl Cache {
    pub fn hold(&self) -> Hold {
        let mut held = self.0.lock();
        let slots = held.upgrade().unwrap_or_default();
        *held = Arc::downgrade(&slots);
        Hold(slots)
    }

    /// The thing called `name`. It must come out the same whichever island makes it, and each
    /// counts the work as if it had been the one.
    pub fn get<T: Any + Send + Sync>(
        &self,
        name: &'static str,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        let slot = self.hold().0.lock().entry(name).or_default().clone();
        let made = slot.get_or_init(|| Arc::new(make())).clone();
        made.downcast().expect("each name has one type")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thing_lasts_while_any_island_holds_the_cache() {
        let cache = Cache::default();
        let (first, second) = (cache.hold(), cache.hold());
        assert_eq!(*cache.get("thing", || 1), 1);
        drop(first);
        assert_eq!(*cache.get("thing", || 2), 1);
        drop(second);
        assert_eq!(*cache.get("thing", || 3), 3);
    }
}
