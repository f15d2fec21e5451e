//! An island-model solver for minimum vertex cover, maximum independent set and maximum clique.
//!
//! ```
//! use hypercover::{Config, Graph, Problem, Solver};
//!
//! let pentagon = Graph::from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])?;
//! let config = Config::default().problem(Problem::IndependentSet);
//! let outcome = Solver::new(&pentagon, &config).solve()?;
//! assert_eq!(outcome.solution.len(), 2);
//! assert!(outcome.optimal);
//! # Ok::<(), hypercover::Error>(())
//! ```
//!
//! [`Graph::read`] opens files, [`Graph::with_weights`] makes them count by weight,
//! [`Config`] takes every setting of the command line, and [`Solver`]
//! offers a [`Cancel`] handle and observers. [`Config::solutions`] lists several. Every solution is checked against
//! the input before you see it. The library prints nothing; it reports through [`tracing`].

mod algorithm;
mod budget;
mod cancel;
mod certificate;
mod config;
mod constraints;
mod defaults;
mod earlier;
mod error;
mod files;
mod forecast;
mod form;
mod graph;
mod identity;
mod listing;
mod log;
mod outcome;
mod pipeline;
mod prepare;
mod progress;
mod request;
mod search;
mod solver;
mod start;
mod valuation;
mod warnings;

pub use algorithm::Algorithm;
pub use cancel::Cancel;
pub use config::Config;
pub use error::Error;
pub use graph::Graph;
pub use hypercover_engine::run::StopReason;
pub use hypercover_graph::{Decimal, NotADecimal, Problem};
pub use outcome::{Outcome, Traffic};
pub use progress::Progress;
pub use solver::Solver;

/// What the `hypercover` binary and the Python module need beyond the API. Any release may change
/// it.
#[doc(hidden)]
pub mod internal {
    pub use crate::__event as event;
    pub use crate::certificate::certificate_paths;
    pub use crate::config::{LogFormat, RunSettings, SelfLoops, Span};
    pub use crate::constraints::read_constraints;
    pub use crate::earlier::{Earlier, EarlierList};
    pub use crate::error::panic_message;
    pub use crate::files::outwait;
    pub use crate::log::EVENTS;
    pub use crate::progress::NodeView;
    pub use crate::request::Host;
    pub use crate::start::agree;
    pub use crate::warnings::Warnings;
}
