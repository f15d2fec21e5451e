//! The settings of `auto`.

use hypercover_engine::island::Layout;
use hypercover_engine::migration::MigrationSettings;
use hypercover_engine::settings;
use hypercover_graph::unknown_word;
use hypercover_portfolio::{Options, ProofEffort, SUBSOLVERS};
use hypercover_topology::Shape;
use serde::{Deserialize, Serialize};

settings! {
    /// The default algorithm. The switches are there to study it; all on is best.
    pub struct AutoSettings {
        /// Whether a small graph gets a short try before any thread starts. Changing another setting
        /// of this table turns it off too.
        first_try: bool = true;
        /// Whether exact reductions shrink the graph first.
        reductions: bool = true;
        /// Whether individuals are improved by local search, and proofs are sought. Without that,
        /// the islands only breed and melt.
        local_search: bool = true;
        /// The effort for proofs and better bounds. balanced: a proof that can end within the time
        /// limit gets the cores, and a hopeless one next to nothing. never: all goes to the
        /// solution. always: nearly all goes to the proof, however hopeless.
        proof: ProofEffort = ProofEffort::Balanced;
        /// Subsolvers that do not run, as in ["penalties"]. `hypercover subsolvers` lists them.
        disable: Vec<SubsolverName> = Vec::new();
        /// The only subsolvers that run, unless this is empty.
        only: Vec<SubsolverName> = Vec::new();
        /// Whether melting pots stand above the islands.
        pots: bool = true;
        /// The champions and immigrants that an island keeps, as parents of its restarts.
        population: usize = Options::default().population, 2, 1000;
        /// The most vertices of a large local graph that one local search works on. With many
        /// islands it takes fewer.
        window: usize = Options::default().window, 100, 1e9;
        /// The share of the time limit that is kept for the final hill climb, or of the epochs
        /// added for it.
        climb_share: f64 = 0.01, 0, 0.99;
    }
}

impl AutoSettings {
    /// How the islands are linked.
    pub fn layout(&self) -> Layout {
        Layout { shape: Some(Shape::Ring), pot_levels: self.pots.into() }
    }

    /// What they mean for the search of each island.
    pub(crate) fn options(&self, migration: &MigrationSettings) -> Options {
        let names = |names: &[SubsolverName]| names.iter().map(|name| name.0.clone()).collect();
        Options {
            reductions: self.reductions,
            local_search: self.local_search,
            proof: self.proof,
            disabled: names(&self.disable),
            only: names(&self.only),
            population: self.population,
            window: self.window,
            migration: migration.clone(),
            is_climbing: false,
        }
    }
}

/// The name of a subsolver in the registry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct SubsolverName(String);

impl TryFrom<String> for SubsolverName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let names = Vec::from_iter(SUBSOLVERS.iter().map(|row| row.name));
        if names.contains(&&*name) { Ok(Self(name)) } else { Err(unknown_word(&name, &names)) }
    }
}
