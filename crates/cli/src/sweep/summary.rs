//! Sums up a sweep's runs: a row for each graph, variant and count of threads or islands.

use serde::Serialize;
use serde_json::Value;

use super::measure::Measure;
use super::plan::{Design, group_name};
use super::runs::Run;
use super::statistics::{Estimate, estimate, estimate_ratio, median, serial_fraction};

#[derive(Serialize)]
pub struct Row {
    pub graph: String,
    pub variant: String,
    pub threads: usize,
    pub runs: usize,
    pub median_size: f64,
    pub measure: Measure,
    pub median: Option<f64>,
    pub median_low: Option<f64>,
    pub median_high: Option<f64>,
    pub speed_up: Option<f64>,
    pub speed_up_low: Option<f64>,
    pub speed_up_high: Option<f64>,
    pub efficiency: Option<f64>,
    pub karp_flatt: Option<f64>,
    pub success_rate: Option<f64>,
    pub censored: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub median_weight: Option<f64>,
    /// Only in a simulated study.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub islands: Option<usize>,
}

/// Speed-up is against the fewest threads or islands in the group.
pub fn summarise(plan: &Design, runs: &[Run]) -> Vec<Row> {
    let (is_simulated, mut rows) = (!plan.simulated.is_empty(), Vec::new());
    let scale = |run: &Run| run.scale(plan);
    for graph in &plan.graphs {
        for variant in plan.variants.iter().map(|variant| variant.name()) {
            let mut group: Vec<_> = runs
                .iter()
                .filter(|run| run.graph == graph.name && run.variant == variant)
                .collect();
            group.sort_by_key(|run| (scale(run), run.seed));
            let cells: Vec<_> = group.chunk_by(|a, b| scale(a) == scale(b)).collect();
            let measure = Measure::of_group(&group, is_simulated);
            for cell in &cells {
                let factor = scale(cell[0]) as f64 / scale(group[0]) as f64;
                rows.push(Row::new(measure, cells[0], cell, factor));
            }
        }
    }
    rows
}

impl Row {
    /// `cell` has `factor` times the threads or islands of `base`.
    fn new(measure: Measure, base: &[&Run], cell: &[&Run], factor: f64) -> Self {
        let values = |runs: &[&Run]| runs.iter().map(|run| measure.of(run)).collect::<Vec<_>>();
        let own = estimate(&values(cell));
        let speed_up = match measure {
            _ if factor == 1.0 => Estimate { value: own.value.map(|_| 1.0), low: None, high: None },
            Measure::EvaluationsPerSecond => estimate_ratio(&values(cell), &values(base)),
            _ => estimate_ratio(&values(base), &values(cell)),
        };
        let censored = cell.iter().filter(|run| measure.is_reached(run) == Some(false)).count();
        Self {
            graph: cell[0].graph.clone(),
            variant: cell[0].variant.clone(),
            threads: cell[0].threads,
            runs: cell.len(),
            median_size: median(&cell.iter().map(|run| run.size as f64).collect::<Vec<_>>()),
            measure,
            median: own.value,
            median_low: own.low,
            median_high: own.high,
            speed_up: speed_up.value,
            speed_up_low: speed_up.low,
            speed_up_high: speed_up.high,
            efficiency: speed_up.value.map(|speed_up| speed_up / factor),
            karp_flatt: speed_up
                .value
                .filter(|_| factor > 1.0)
                .map(|speed_up| serial_fraction(speed_up, factor)),
            success_rate: measure
                .is_reached(cell[0])
                .map(|_| 1.0 - censored as f64 / cell.len() as f64),
            censored,
            median_weight: Option::<Vec<_>>::from_iter(cell.iter().map(|run| run.weight))
                .map(|weights| median(&weights)),
            islands: (measure == Measure::EpochsToTarget).then_some(cell[0].islands),
        }
    }

    /// Its columns in `summary.csv`. Without scales to compare, there is no speed-up.
    pub fn columns(&self, has_scales: bool) -> Value {
        let Ok(Value::Object(mut columns)) = serde_json::to_value(self) else { return Value::Null };
        let compares = |key: &str| {
            ["speed_up", "efficiency", "karp_flatt"].iter().any(|it| key.starts_with(it))
        };
        columns.retain(|key, _| has_scales || !compares(key));
        columns.into()
    }

    /// What the study varies.
    pub fn scale_name(&self) -> &'static str {
        if self.islands.is_some() { "islands" } else { "threads" }
    }

    pub fn scale(&self) -> usize {
        self.islands.unwrap_or(self.threads)
    }

    pub fn group(&self) -> String {
        group_name(&self.graph, &self.variant)
    }
}

/// The rows of each graph and variant.
pub fn groups(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|a, b| (&a.graph, &a.variant) == (&b.graph, &b.variant))
}
