//! Ranks the varied settings on each graph, by the runs with the most threads or islands.

use serde::Serialize;

use super::measure::Measure;
use super::plan::Plan;
use super::runs::Run;
use super::statistics::{Estimate, chance, estimate, median};

/// How often the leader may be said to beat another setting although none is better.
const FALSE_ALARMS: f64 = 0.05;

pub struct Ranking {
    pub graph: String,
    /// As in "threads 8".
    pub scale: String,
    /// The time that decides, if most runs of some setting get to a goal. Else quality does.
    pub time: Option<Measure>,
    /// "size" or "weight".
    pub quality: &'static str,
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
    /// Whether the leader beats it beyond noise.
    pub is_behind: bool,
    /// What decides, for each run. Lower is better.
    scores: Vec<f64>,
    mean_cost: f64,
}

/// A row of `ranking.csv`.
#[derive(Serialize)]
pub struct Row<'a> {
    graph: &'a str,
    variant: &'a str,
    rank: usize,
    behind: bool,
    runs: usize,
    measure: serde_json::Value,
    median: Option<f64>,
    median_low: Option<f64>,
    median_high: Option<f64>,
    sent: Option<f64>,
    accepted: Option<f64>,
}

/// One for each graph on which several settings have run. Different problems do not compare.
pub fn rank(plan: &Plan, runs: &[Run]) -> Vec<Ranking> {
    if plan.variants.iter().any(|variant| variant.sets("problem")) {
        return Vec::new();
    }
    let rankings = plan.graphs.iter().filter_map(|graph| Ranking::new(plan, &graph.name, runs));
    rankings.filter(|ranking| ranking.entries.len() > 1).collect()
}

impl Ranking {
    fn new(plan: &Plan, graph: &str, runs: &[Run]) -> Option<Self> {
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
        let mut entries = Vec::from_iter(cells.iter().map(|cell| Entry::new(cell, time, sign)));
        entries.sort_by(|a, b| {
            median(&a.scores)
                .total_cmp(&median(&b.scores))
                .then(a.mean_cost.total_cmp(&b.mean_cost))
        });
        // Each comparison is another chance of a false alarm (Bonferroni).
        let (leader, comparisons) = (entries[0].scores.clone(), entries.len() as f64 - 1.0);
        for entry in &mut entries[1..] {
            entry.is_behind = chance(&leader, &entry.scores) <= FALSE_ALARMS / comparisons;
        }
        Some(Self {
            graph: graph.into(),
            scale: format!("{} {most}", if is_simulated { "islands" } else { "threads" }),
            time,
            quality: if runs[0].weight.is_some() { "weight" } else { "size" },
            entries,
        })
    }

    pub fn title(&self) -> String {
        let measure = self.time.map_or(self.quality, Measure::title);
        format!("{}, {}: settings ranked by {measure}", self.graph, self.scale)
    }

    /// What decides the rank of `entry`.
    pub fn deciding(&self, entry: &Entry) -> Estimate {
        if self.time.is_some() { entry.time } else { entry.quality }
    }

    /// What the seeds can tell, in a sentence.
    pub fn verdict(&self) -> String {
        let level = self.entries.iter().zip(1..).filter(|(entry, _)| !entry.is_behind);
        let level = Vec::from_iter(level.map(|(_, rank): (_, usize)| rank.to_string()));
        let advice = "More --seeds may.";
        if level.len() == 1 {
            format!("{} is best, beyond noise.", self.entries[0].variant)
        } else if level.len() == self.entries.len() {
            format!("The seeds cannot tell these settings apart. {advice}")
        } else {
            format!("The seeds cannot tell ranks {} apart. {advice}", level.join(", "))
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.entries.iter().zip(1..).map(|(entry, rank)| {
            let Estimate { value, low, high } = self.deciding(entry);
            Row {
                graph: &self.graph,
                variant: &entry.variant,
                rank,
                behind: entry.is_behind,
                runs: entry.runs,
                measure: self.time.map_or(self.quality.into(), |time| serde_json::json!(time)),
                median: value,
                median_low: low,
                median_high: high,
                sent: entry.migrants.map(|[sent, _]| sent),
                accepted: entry.migrants.map(|[_, accepted]| accepted),
            }
        })
    }
}

impl Entry {
    /// `sign` turns a size or a weight into a cost.
    fn new(runs: &[&Run], time: Option<Measure>, sign: f64) -> Self {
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
            is_behind: false,
            mean_cost: sign * values.iter().sum::<f64>() / runs.len() as f64,
            scores: times.unwrap_or_else(|| values.iter().map(|value| sign * value).collect()),
        }
    }
}
