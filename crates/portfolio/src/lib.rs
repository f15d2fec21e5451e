//! A portfolio of subsolvers, and the one way into it.
//!
//! ```text
//! presolve -> parts -> scheduler -> subsolver -> covers and bounds -> postsolve
//! ```
//!
//! Presolve takes a problem apart into *parts*, which a [`Context`] holds. A [`Solve`] gives *slices*
//! of work to the [`SUBSOLVERS`] that suit the open parts. Each island of a run has one. Whoever meets
//! a smaller problem on the way hands it to a [`Subsolve`], which has its own context.

mod first_try;
mod model;
mod presolve;
mod registry;
mod scheduler;
mod solve;
mod subsolvers;
#[cfg(test)]
mod tests;

pub use self::first_try::FirstTry;
pub use self::model::{Outline, Part, PartId, Presolved, Remains};
pub use self::presolve::{Input, PresolveLimits};
pub use self::registry::{All, SUBSOLVERS};
pub use self::solve::{
    Aim, Caller, Context, Family, IslandId, Lineage, Note, Options, Outbox, ProofEffort, Record,
    Row,
};

/// The search of one island.
pub type Solve = solve::Solve<All>;
/// The search of a problem that arises within a run.
pub type Subsolve = solve::Subsolve<All>;
/// The same for some vertices of a part.
pub type Restricted = solve::Restricted<All>;
