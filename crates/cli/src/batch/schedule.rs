//! Deals the cores and the time of a batch to its graphs.
//!
//! It goes through the open graphs in rounds. Each gets an equal share of what is left for its round,
//! so what one does not need goes to the later ones, and in the next round to the earlier.

use std::collections::VecDeque;

/// A graph with a smaller file shares the cores with others.
const MOST_SMALL_BYTES: u64 = 4 << 20;
/// A graph's first turn has at least so many seconds. A later one that had fewer would be mostly
/// spent on starting.
const LEAST_FIRST_SECONDS: f64 = 0.02;
const LEAST_LATER_SECONDS: f64 = 0.25;

/// A graph that wants a turn.
#[derive(Clone, Copy)]
pub struct Job {
    pub graph: usize,
    pub bytes: u64,
    /// The seconds that it has had.
    pub seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    pub graph: usize,
    pub threads: usize,
    /// Its share of the total time, if there is one.
    pub seconds: Option<f64>,
}

/// Times are seconds since the start.
pub struct Schedule {
    cores: usize,
    end: Option<f64>,
    round: VecDeque<Job>,
    next_round: Vec<Job>,
    /// Each with the time at which it is due to end.
    running: Vec<(Turn, f64)>,
}

impl Schedule {
    pub fn new(mut jobs: Vec<Job>, cores: usize, end: Option<f64>) -> Self {
        // Those that an earlier command has not got to come first, and of those the likeliest to end early.
        jobs.sort_by_key(|job| (job.seconds > 0.0, job.bytes));
        Self { cores, end, round: jobs.into(), next_round: Vec::new(), running: Vec::new() }
    }

    /// The turn that begins `now`, if any does.
    pub fn next(&mut self, now: f64) -> Option<Turn> {
        if self.round.is_empty() {
            self.next_round.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            self.round.extend(self.next_round.drain(..));
        }
        let (job, waiting) = (*self.round.front()?, self.round.len());
        let free = self.cores - self.running.iter().map(|(turn, _)| turn.threads).sum::<usize>();
        // Without a total time a graph has its own limit, which is for all the cores.
        let is_small = self.end.is_some() && job.bytes <= MOST_SMALL_BYTES;
        let threads = if is_small { (free / waiting).max(1) } else { self.cores };
        if threads > free {
            return None;
        }
        let mut seconds = None;
        if let Some(left) = self.end.map(|end| end - now) {
            let promised =
                self.running.iter().map(|(turn, due)| turn.threads as f64 * (due - now).max(0.0));
            let share =
                (left * self.cores as f64 - promised.sum::<f64>()) / (waiting * threads) as f64;
            let least = if job.seconds > 0.0 { LEAST_LATER_SECONDS } else { LEAST_FIRST_SECONDS };
            if left < least {
                return None;
            }
            seconds = Some(share.clamp(least, left));
        }
        self.round.pop_front();
        let turn = Turn { graph: job.graph, threads, seconds };
        self.running.push((turn, now + seconds.unwrap_or(0.0)));
        Some(turn)
    }

    /// Notes that the turn of `graph` has ended, and whether it wants `another`.
    pub fn end(&mut self, graph: usize, another: Option<Job>) {
        self.running.retain(|(turn, _)| turn.graph != graph);
        self.next_round.extend(another);
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn it_proves_what_equal_shares_would_and_keeps_to_the_time_and_the_cores() {
        let mut gained = 0;
        for seed in 0..200 {
            let rng = &mut Rng::seed_from_u64(seed);
            let (count, cores, end) = (rng.random_range(1..60), rng.random_range(1..9), 1000.0);
            let mut needs =
                Vec::from_iter((0..count).map(|_| 10f64.powf(rng.random_range(-1.0..4.0))));
            let equal_share = end * cores.min(count) as f64 / count as f64;
            let by_shares = needs.iter().filter(|&&need| need <= equal_share).count();
            let job = |graph, seconds| Job { graph, bytes: 0, seconds };
            let mut schedule =
                Schedule::new((0..count).map(|it| job(it, 0.0)).collect(), cores, Some(end));
            let (mut now, mut running) = (0.0, Vec::new());
            loop {
                while let Some(Turn { graph, threads, seconds }) = schedule.next(now) {
                    let work = needs[graph].min(seconds.unwrap() * threads as f64);
                    needs[graph] -= work;
                    running.push((now + work / threads as f64, graph, threads));
                }
                assert!(running.iter().map(|it| it.2).sum::<usize>() <= cores);
                running.sort_by(|a, b| b.0.total_cmp(&a.0));
                let Some((time, graph, _)) = running.pop() else { break };
                now = time;
                schedule.end(graph, (needs[graph] > 0.0).then(|| job(graph, 1.0)));
            }
            let proven = needs.iter().filter(|&&need| need == 0.0).count();
            assert!(now <= end + 1e-6 && proven >= by_shares, "seed {seed}");
            assert!(proven == count || now > end - 1.0, "seed {seed}");
            gained += proven - by_shares;
        }
        assert!(gained > 200, "{gained}");
    }
}
