//! Shares an island's effort among its presets by what each has earned lately.

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use super::preset::Preset;

/// How much of the past is left after each job.
const MEMORY: f64 = 0.97;

#[derive(Serialize, Deserialize)]
pub(super) struct Bandit(Vec<Account>);

#[derive(Serialize, Deserialize)]
struct Account {
    preset: Preset,
    work: f64,
    reward: f64,
}

impl Bandit {
    /// Islands take the presets in different orders, so that their first jobs differ.
    pub fn new(mut presets: Vec<Preset>, island: usize) -> Self {
        let count = presets.len();
        presets.rotate_left(island % count);
        Self(presets.into_iter().map(|preset| Account { preset, work: 0.0, reward: 0.0 }).collect())
    }

    /// The preset that is furthest behind its share.
    pub fn choose(&self) -> Preset {
        let rate = |account: &Account| account.reward / account.work.max(1.0);
        let best = self.0.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let served = |account: &&Account| {
            account.work
                / (account.preset.least_share() + (rate(account) / best) * (rate(account) / best))
        };
        self.0
            .iter()
            .min_by(|a, b| served(a).total_cmp(&served(b)))
            .map_or(Preset::Climb, |account| account.preset)
    }

    pub fn record(&mut self, preset: Preset, work: Work, reward: f64) {
        for account in &mut self.0 {
            let share = f64::from(u8::from(account.preset == preset));
            account.work = MEMORY * account.work + share * work as f64;
            account.reward = MEMORY * account.reward + share * reward;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_follows_reward_and_starves_nobody() {
        let mut bandit = Bandit::new(vec![Preset::Annealing, Preset::CoolSwaps], 0);
        let mut swaps = 0;
        for _ in 0..1000 {
            let preset = bandit.choose();
            swaps += usize::from(preset == Preset::CoolSwaps);
            bandit.record(preset, 100, if preset == Preset::CoolSwaps { 5.0 } else { 0.0 });
        }
        assert!((800..950).contains(&swaps), "{swaps}");
    }
}
