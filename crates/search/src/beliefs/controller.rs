//! Steers a propagation slowly from chaos to rest.
//!
//! Left alone, strongly biased beliefs never settle. Reinforcement calms them, but a little too
//! much freezes them at once in a poor state, and how much that is depends on the graph. So it is
//! set by feedback, to keep the *residual*, the mean change of the magnetisations in a sweep, on a
//! falling line.

use serde::{Deserialize, Serialize};

/// The line falls from this residual to none, which it reaches at this progress.
const FIRST_RESIDUAL: f32 = 0.45;
const SETTLED_AT: f32 = 0.95;
/// It stays within this factor of the least residual so far, since melting again would lose all.
const MOST_REBOUND: f32 = 1.3;
/// The first sweeps show only how the start was drawn.
const IGNORED_SWEEPS: u32 = 4;
const FIRST_REINFORCEMENT: f32 = 0.1;
/// How strongly an excess of residual acts at once, and how strongly it adds up. A lack of residual
/// adds up more slowly.
const PROPORTIONAL_GAIN: f32 = 0.3;
const INTEGRAL_GAIN: f32 = 2.0;
const EASING: f32 = 0.5;
/// The last bias, as an exponent of two: this much for each doubling of the planned sweeps, up to a
/// most. A short run has no time to settle under a strong one.
const BIAS_PER_DOUBLING: f32 = 2.45;
const MOST_BIAS: f32 = 21.0;
const FIRST_BIAS_SHARE: f32 = 0.7;
/// Heavy vertices have more than the mean's.
const WEIGHTED_BIAS_SHARE: f32 = 0.8;

/// What drives one sweep, as exponents of two.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    /// The odds of a vertex of the mean weight with no neighbours.
    pub bias: f32,
    /// What a vertex adds to its bias if it leans wholly outside.
    pub reinforcement: f32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Controller {
    sweeps: u32,
    planned_sweeps: u32,
    /// From 0 to 1.
    pub progress: f64,
    least_residual: f32,
    integral: f32,
    reinforcement: f32,
}

impl Controller {
    pub fn new(planned_sweeps: u32) -> Self {
        Self {
            sweeps: 0,
            planned_sweeps: planned_sweeps.max(1),
            progress: 0.0,
            least_residual: 1.0,
            integral: FIRST_REINFORCEMENT,
            reinforcement: FIRST_REINFORCEMENT,
        }
    }

    pub fn fields(&self, is_weighted: bool) -> Fields {
        let doublings = (self.planned_sweeps.ilog2() + 1) as f32;
        let last = (BIAS_PER_DOUBLING * doublings).min(MOST_BIAS)
            * if is_weighted { WEIGHTED_BIAS_SHARE } else { 1.0 };
        let share = FIRST_BIAS_SHARE + (1.0 - FIRST_BIAS_SHARE) * self.progress as f32;
        Fields { bias: share * last, reinforcement: self.reinforcement * std::f32::consts::LOG2_E }
    }

    /// Takes note of a sweep with this `residual`.
    pub fn adjust(&mut self, residual: f32) {
        self.sweeps += 1;
        self.progress += 1.0 / f64::from(self.planned_sweeps);
        if self.sweeps <= IGNORED_SWEEPS {
            return;
        }
        self.least_residual = self.least_residual.min(residual);
        let line = FIRST_RESIDUAL * (1.0 - self.progress as f32 / SETTLED_AT).max(0.0);
        let excess = residual - line.min(MOST_REBOUND * self.least_residual);
        let gain = INTEGRAL_GAIN / (self.planned_sweeps as f32).sqrt();
        let lasting = if excess < 0.0 { EASING * excess } else { excess };
        self.integral = (self.integral + gain * lasting).max(0.0);
        self.reinforcement = (self.integral + PROPORTIONAL_GAIN * excess).max(0.0);
    }
}
