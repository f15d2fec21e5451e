//! When to restart. The search alternates between two modes (after Oh; Biere and Fleury).

use serde::{Deserialize, Serialize};

/// The conflicts of the first mode. Each later one has this many more than the one before.
const MODE_CONFLICTS: u64 = 4000;
/// The focused mode restarts if recent clauses have this many times the usual glue. Recent and
/// usual are averages over about so many conflicts.
const GLUE_MARGIN: f64 = 1.1;
const RECENT_CONFLICTS: f64 = 32.0;
const USUAL_CONFLICTS: f64 = 4096.0;
const LEAST_FOCUSED_RUN: u64 = 10;
/// The stable mode restarts by Luby's sequence, which counts in this many conflicts.
const STABLE_RUN: u64 = 200;
/// How much more each conflict counts for a variable than the one before.
const FOCUSED_GROWTH: f64 = 1.1;
const STABLE_GROWTH: f64 = 1.05;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Mode {
    /// It restarts often, which suits refutations.
    Focused,
    /// It restarts seldom, which suits finding models.
    Stable,
}

impl Mode {
    /// Searches of odd and of even `style` start in different modes.
    pub fn of_style(style: usize) -> Self {
        if style.is_multiple_of(2) { Self::Stable } else { Self::Focused }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Modes {
    mode: Mode,
    switches: u64,
    /// The conflicts in all, in this mode and since the latest restart.
    conflicts: u64,
    mode_conflicts: u64,
    run: u64,
    recent_glue: f64,
    usual_glue: f64,
    luby: (u64, u64),
}

impl Modes {
    pub fn new(mode: Mode) -> Self {
        let (conflicts, mode_conflicts, run) = (0, 0, 0);
        let (recent_glue, usual_glue) = (0.0, 0.0);
        Self {
            mode,
            switches: 0,
            conflicts,
            mode_conflicts,
            run,
            recent_glue,
            usual_glue,
            luby: (1, 1),
        }
    }

    pub fn growth(&self) -> f64 {
        if self.mode == Mode::Focused { FOCUSED_GROWTH } else { STABLE_GROWTH }
    }

    /// The mean glue of the clauses that have been learnt of late.
    pub fn usual_glue(&self) -> f64 {
        self.usual_glue
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.mode_conflicts += 1;
        self.run += 1;
        let (glue, conflicts) = (f64::from(glue), self.conflicts as f64);
        self.recent_glue += (glue - self.recent_glue) / RECENT_CONFLICTS.min(conflicts);
        self.usual_glue += (glue - self.usual_glue) / USUAL_CONFLICTS.min(conflicts);
    }

    pub fn is_restart_due(&self) -> bool {
        let is_run_over = match self.mode {
            Mode::Focused => {
                self.run >= LEAST_FOCUSED_RUN && self.recent_glue > GLUE_MARGIN * self.usual_glue
            }
            Mode::Stable => self.run >= STABLE_RUN * self.luby.1,
        };
        is_run_over || self.is_mode_over()
    }

    pub fn restart(&mut self) {
        // Knuth's reluctant doubling gives Luby's sequence.
        let (u, v) = self.luby;
        self.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        self.run = 0;
        if self.is_mode_over() {
            self.mode = if self.mode == Mode::Focused { Mode::Stable } else { Mode::Focused };
            (self.switches, self.mode_conflicts, self.luby) = (self.switches + 1, 0, (1, 1));
        }
    }

    fn is_mode_over(&self) -> bool {
        self.mode_conflicts >= MODE_CONFLICTS * (1 + self.switches)
    }
}
