//! The parameters of the paper's methods. The defaults of `ga` are the paper's.

use hypercover_engine::migration::MigrationSettings;
use hypercover_engine::settings;

/// All that the paper's methods can be told.
#[derive(Clone, Debug, Default)]
pub struct PaperSettings {
    /// For every genetic algorithm.
    pub ga: GaSettings,
    /// For the HPGA.
    pub hpga: HpgaSettings,
    /// For the hill climb.
    pub climb: ClimbSettings,
    /// For the methods that the paper compares itself with.
    pub baseline: BaselineSettings,
    /// For islands with neighbours.
    pub migration: MigrationSettings,
    /// Whether islands send emigrants between convergences.
    pub migrates: bool,
}

settings! {
    /// The genetic algorithms other than auto: generational, elitist, with binary tournaments.
    pub struct GaSettings {
        /// The individuals on an island.
        population: usize = 20, 2, 100_000;
        /// The generations after which an island ends. Unset, bddga ends after 20 and the rest go
        /// on.
        /// For example `20`.
        generations: Option<u64> = None, 1, 1e15;
        /// The chance that a child comes from uniform crossover rather than from one parent.
        crossover: f64 = 0.85, 0, 1;
        /// The chance that a BDD-IG bit flips. The other encodings flip one gene in n.
        mutation: f64 = 0.01, 0, 1;
        /// The chance that a bit of a first BDD-IG chromosome is 0.
        initial_zero: f64 = 0.99, 0, 1;
    }
}

settings! {
    /// The hypergamous parallel GA, which never mutates.
    pub struct HpgaSettings {
        /// The generations without a better member after which a population has converged.
        patience: u64 = 3, 1, 1_000_000;
        /// The champions that fill a melting pot.
        pot_size: usize = 12, 2, 100_000;
        /// The fewest levels of pots.
        levels: usize = 2, 1, 16;
        /// Each new island draws its share of 1 bits between 1 - ga.initial_zero and this.
        most_ones: f64 = 0.08, 0, 1;
    }
}

settings! {
    /// The mutation-only hill climb.
    pub struct ClimbSettings {
        /// The share of the time limit that hpga-hc keeps for it, or of the epochs that it adds.
        share: f64 = 0.5, 0, 0.99;
        /// The most bits that one mutation flips.
        flips: usize = 3, 1, 1000;
        /// The share of its effort that goes to exchanging vertices on a child's cover, which is
        /// our addition. At 0 it only flips bits.
        exchange_share: f64 = 0.75, 0, 1;
    }
}

settings! {
    /// The methods that the paper compares itself with.
    pub struct BaselineSettings {
        /// grasp picks among the vertices whose degree is at most 1 + this times the least.
        grasp_slack: f64 = 0.1, 0, 1000;
    }
}
