//! Ranks the varied settings on each graph, by the runs with the most threads or islands.

use hypercover_graph::printable;
use serde_json::{Value, json};

use super::measure::Measure;
use super::plan::Design;
use super::runs::Run;
use super::statistics::{Estimate, estimate, median};
use super::verdict::{self, Standing};

/// A run that misses the goal counts as this many times as long as the longest.
const PENALTY: f64 = 2.0;
/// Times that differ by less than this share are the same, and none is shorter than the least.
const TIME_STEP: f64 = 0.05;
const LEAST_TIME: f64 = 1e-4;

pub struct Ranking {
    pub graph: String,
    /// As in "threads 8".
    pub scale: String,
    /// The time that decides, if most runs of some setting get to a goal. Else quality does.
    pub time: Option<Measure>,
    /// "size" or "weight".
    pub quality: &'static str,
    /// Scores that differ come at least this far apart.
    pub step: f64,
    /// The best comes first.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub variant: String,
    pub runs: usize,
    /// Those that got to the goal.
    pub successes: usize,
    pub time: Estimate,
    pub quality: Estimate,
    /// The medians, unless the folder is from before they were stored.
    pub migrants: Option<[f64; 2]>,
    pub standing: Standing,
    /// For each seed, the cost or the logarithm of the time. Lower is better.
    pub scores: Vec<(u64, f64)>,
    /// The median score and the mean cost, by which entries are ranked.
    key: [f64; 2],
}

/// One for each graph on which several settings have run. Different problems do not compare.
pub fn rank(plan: &Design, runs: &[Run]) -> Vec<Ranking> {
    if plan.variants.iter().any(|variant| variant.sets("problem")) {
        return Vec::new();
    }
    let rankings = plan.graphs.iter().filter_map(|graph| Ranking::new(plan, &graph.name, runs));
    rankings.filter(|ranking| ranking.entries.len() > 1).collect()
}

impl Ranking {
    fn new(plan: &Design, graph: &str, runs: &[Run]) -> Option<Self> {
        let is_simulated = !plan.simulated.is_empty();
        let mut runs = Vec::from_iter(runs.iter().filter(|run| run.graph == graph));
        let most = runs.iter().map(|run| run.scale(plan)).max()?;
        runs.retain(|run| run.scale(plan) == most);
        runs.sort_by_key(|run| (&run.variant, run.seed));
        let cells = Vec::from_iter(runs.chunk_by(|a, b| a.variant == b.variant));
        let mostly_reached = |cell: &&[&Run]| {
            let measure = Measure::of_group(cell, is_simulated);
            let reached = cell.iter().filter(|run| measure.is_reached(run) == Some(true));
            (2 * reached.count() > cell.len()).then_some(measure)
        };
        let time = cells.iter().find_map(mostly_reached);
        let sign = if plan.is_cover(graph) { 1.0 } else { -1.0 };
        let spent = |run: &&Run| if is_simulated { run.epochs as f64 } else { run.seconds };
        let missed = PENALTY * runs.iter().map(spent).fold(LEAST_TIME, f64::max);
        let score = |run: &Run| match time {
            Some(time) => time.of(run).clamp(LEAST_TIME, missed).ln(),
            None => sign * run.value(),
        };
        let mut entries =
            Vec::from_iter(cells.iter().map(|cell| Entry::new(cell, time, sign, score)));
        entries.sort_by(|a, b| a.key[0].total_cmp(&b.key[0]).then(a.key[1].total_cmp(&b.key[1])));
        let mut values = Vec::from_iter(runs.iter().map(|run| run.value()));
        values.sort_by(f64::total_cmp);
        let gaps = values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0);
        let step = if time.is_some() { TIME_STEP } else { gaps.fold(1.0, f64::min) };
        let scores = Vec::from_iter(
            entries.iter().map(|it| Vec::from_iter(it.scores.iter().map(|it| it.1))),
        );
        let keys = Vec::from_iter(entries.iter().map(|entry| entry.key));
        let standings =
            verdict::judge(&Vec::from_iter(scores.iter().map(|it| &it[..])), &keys, step);
        entries.iter_mut().zip(standings).for_each(|(entry, standing)| entry.standing = standing);
        Some(Self {
            graph: graph.into(),
            scale: format!("{} {most}", if is_simulated { "islands" } else { "threads" }),
            time,
            step,
            quality: if runs[0].weight.is_some() { "weight" } else { "size" },
            entries,
        })
    }

    pub fn title(&self) -> String {
        let measure = self.time.map_or(self.quality, Measure::title);
        format!("{}, {}: settings ranked by {measure}", printable(&self.graph), self.scale)
    }

    /// What decides the rank of `entry`.
    pub fn deciding(&self, entry: &Entry) -> Estimate {
        if self.time.is_some() { entry.time } else { entry.quality }
    }

    /// What the seeds can tell, in a sentence.
    pub fn verdict(&self) -> String {
        verdict::sentence(self.entries.iter().map(|entry| (&*entry.variant, entry.standing)))
    }

    /// Those of `ranking.csv`.
    pub fn rows(&self) -> impl Iterator<Item = Value> {
        self.entries.iter().map(|entry| {
            let Estimate { value, low, high } = self.deciding(entry);
            json!({
                "graph": self.graph,
                "variant": entry.variant,
                "rank": entry.standing.rank,
                "behind": entry.standing.is_behind,
                "runs": entry.runs,
                "measure": self.time.map_or(self.quality.into(), |time| json!(time)),
                "median": value,
                "median_low": low,
                "median_high": high,
                "sent": entry.migrants.map(|[sent, _]| sent),
                "accepted": entry.migrants.map(|[_, accepted]| accepted),
                "seeds_needed": entry.standing.seeds_needed,
            })
        })
    }
}

impl Entry {
    /// `sign` turns a size or a weight into a cost.
    fn new(runs: &[&Run], time: Option<Measure>, sign: f64, score: impl Fn(&Run) -> f64) -> Self {
        let scores = Vec::from_iter(runs.iter().map(|run| score(run)));
        let values = Vec::from_iter(runs.iter().map(|run| run.value()));
        let times = time.map(|time| Vec::from_iter(runs.iter().map(|run| time.of(run))));
        let counted = |count: fn(&Run) -> Option<u64>| {
            let counts = runs.iter().map(|run| Some(count(run)? as f64));
            Some(median(&counts.collect::<Option<Vec<_>>>()?))
        };
        Self {
            variant: runs[0].variant.clone(),
            runs: runs.len(),
            successes: times.iter().flatten().filter(|time| time.is_finite()).count(),
            time: times.as_deref().map(estimate).unwrap_or_default(),
            quality: estimate(&values),
            migrants: counted(|run| run.sent).zip(counted(|run| run.accepted)).map(Into::into),
            standing: Standing::default(),
            key: [median(&scores), sign * values.iter().sum::<f64>() / runs.len() as f64],
            scores: runs.iter().map(|run| run.seed).zip(scores).collect(),
        }
    }
}
