//! Shares an island's effort among its tactics by what each has earned lately.

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use super::tactic::Tactic;

/// How much of the past is left after each job.
const MEMORY: f64 = 0.97;

#[derive(Serialize, Deserialize)]
pub(super) struct Payoff(Vec<Account>);

#[derive(Serialize, Deserialize)]
struct Account {
    tactic: Tactic,
    work: f64,
    reward: f64,
}

impl Payoff {
    /// Islands take the tactics in different orders, so that their first jobs differ.
    pub fn new(mut tactics: Vec<Tactic>, island: usize) -> Self {
        let count = tactics.len();
        tactics.rotate_left(island % count);
        Self(tactics.into_iter().map(|tactic| Account { tactic, work: 0.0, reward: 0.0 }).collect())
    }

    /// The tactic that is furthest behind its share.
    pub fn choose(&self) -> Tactic {
        let rate = |account: &Account| account.reward / account.work.max(1.0);
        let best = self.0.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let served = |account: &&Account| {
            account.work
                / (account.tactic.least_share() + (rate(account) / best) * (rate(account) / best))
        };
        self.0
            .iter()
            .min_by(|a, b| served(a).total_cmp(&served(b)))
            .map_or(Tactic::Climb, |account| account.tactic)
    }

    pub fn record(&mut self, tactic: Tactic, work: Work, reward: f64) {
        for account in &mut self.0 {
            let share = f64::from(u8::from(account.tactic == tactic));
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
        let mut payoff = Payoff::new(vec![Tactic::Annealing, Tactic::CoolSwaps], 0);
        let mut swaps = 0;
        for _ in 0..1000 {
            let tactic = payoff.choose();
            swaps += usize::from(tactic == Tactic::CoolSwaps);
            payoff.record(tactic, 100, if tactic == Tactic::CoolSwaps { 5.0 } else { 0.0 });
        }
        assert!((800..950).contains(&swaps), "{swaps}");
    }
}
