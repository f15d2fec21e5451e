//! The entry point, and what it shows a subsolver. Subsolvers lie outside this module, so they see
//! only what is public here.

mod context;
mod hints;
mod island;
mod lineages;
mod outbox;
mod parts;
mod record;
mod restricted;
mod slice;
mod subsolve;
mod subsolver;
mod task;
mod view;

pub use context::Caller;
pub use context::{Context, IslandId, Options, ProofEffort};
pub(crate) use hints::{Topic, decode};
pub use island::Solve;
pub use lineages::Lineage;
pub use outbox::{Note, Outbox};
pub use record::Record;
pub use restricted::Restricted;
pub(crate) use slice::Slice;
pub use subsolve::{Aim, Subsolve};
pub use subsolver::{Family, Registry, Row};
pub(crate) use subsolver::{Subsolver, row};
pub(crate) use view::{Job, View};
