//! Sums up a sweep's runs: a row for each graph, variant and thread count.

use serde::Serialize;

use super::plan::{Plan, group_name};
use super::runs::Run;
use super::statistics::{Estimate, estimate, estimate_ratio, median, serial_fraction};

/// What a group of runs measures, which follows from how they end.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// Time to target.
    SecondsToTarget,
    /// Strong scaling: the same islands and epochs on every thread count.
    Seconds,
    /// Weak scaling: the work grows with the threads.
    EvaluationsPerSecond,
}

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
}

impl Measure {
    fn of_group(runs: &[&Run]) -> Self {
        match runs {
            _ if runs.iter().any(|run| run.reached.is_some()) => Self::SecondsToTarget,
            _ if runs.iter().any(|run| run.stop_reason == "time_limit") => {
                Self::EvaluationsPerSecond
            }
            _ => Self::Seconds,
        }
    }

    pub fn of(self, run: &Run) -> f64 {
        match self {
            Self::SecondsToTarget if run.reached == Some(true) => run.seconds_to_best,
            Self::SecondsToTarget => f64::INFINITY,
            Self::Seconds => run.seconds,
            Self::EvaluationsPerSecond => {
                run.evaluations as f64 / (run.seconds - run.seconds_to_search)
            }
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::SecondsToTarget => "time to target, in seconds",
            Self::Seconds => "strong scaling, in seconds",
            Self::EvaluationsPerSecond => "weak scaling, in evaluations a second",
        }
    }
}

/// Speed-up is against the fewest threads in the group.
pub fn summarise(plan: &Plan, runs: &[Run]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (graph, variant) in plan
        .graphs
        .iter()
        .flat_map(|graph| plan.variants.iter().map(|variant| (&graph.name, variant.name())))
    {
        let mut group: Vec<_> =
            runs.iter().filter(|run| run.graph == *graph && run.variant == variant).collect();
        group.sort_by_key(|run| (run.threads, run.seed));
        let mut cells = group.chunk_by(|a, b| a.threads == b.threads).peekable();
        let Some(&base) = cells.peek() else { continue };
        rows.extend(cells.map(|cell| Row::new(Measure::of_group(&group), base, cell)));
    }
    rows
}

impl Row {
    fn new(measure: Measure, base: &[&Run], cell: &[&Run]) -> Self {
        let values = |runs: &[&Run]| runs.iter().map(|run| measure.of(run)).collect::<Vec<_>>();
        let (own, factor) =
            (estimate(&values(cell)), cell[0].threads as f64 / base[0].threads as f64);
        let speed_up = match measure {
            _ if cell[0].threads == base[0].threads => {
                Estimate { value: own.value.map(|_| 1.0), low: None, high: None }
            }
            Measure::EvaluationsPerSecond => estimate_ratio(&values(cell), &values(base)),
            _ => estimate_ratio(&values(base), &values(cell)),
        };
        let censored = cell.iter().filter(|run| run.reached == Some(false)).count();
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
            success_rate: (measure == Measure::SecondsToTarget)
                .then(|| 1.0 - censored as f64 / cell.len() as f64),
            censored,
            median_weight: Option::<Vec<_>>::from_iter(cell.iter().map(|run| run.weight))
                .map(|weights| median(&weights)),
        }
    }

    pub fn headings(&self) -> [&'static str; 8] {
        let value = if self.median_weight.is_some() { "weight" } else { "size" };
        [
            "threads",
            "runs",
            value,
            "median [95%]",
            "speed-up [95%]",
            "efficiency",
            "Karp-Flatt",
            "success",
        ]
    }

    pub fn cells(&self) -> [String; 8] {
        let number = |value: Option<f64>, missing: &str| match value {
            None => missing.into(),
            Some(large) if large >= 1e4 => format!("{large:.3e}"),
            Some(small) => format!("{small:.3}"),
        };
        let interval = |low: Option<f64>, high: Option<f64>| {
            if low.or(high).is_some() {
                format!(" [{}, {}]", number(low, "?"), number(high, "?"))
            } else {
                String::new()
            }
        };
        [
            self.threads.to_string(),
            self.runs.to_string(),
            self.median_weight.unwrap_or(self.median_size).to_string(),
            number(self.median, "censored") + &interval(self.median_low, self.median_high),
            number(self.speed_up, "-") + &interval(self.speed_up_low, self.speed_up_high),
            number(self.efficiency, "-"),
            number(self.karp_flatt, "-"),
            self.success_rate.map_or("-".into(), |rate| format!("{:.0}%", 100.0 * rate)),
        ]
    }

    pub fn group(&self) -> String {
        group_name(&self.graph, &self.variant)
    }
}

/// The rows of each graph and variant.
pub fn groups(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|a, b| (&a.graph, &a.variant) == (&b.graph, &b.variant))
}

/// The rows as text.
pub fn table(rows: &[Row]) -> String {
    let draw = |group: &[Row]| {
        let lines: Vec<_> = std::iter::once(group[0].headings().map(String::from))
            .chain(group.iter().map(Row::cells))
            .collect();
        let width =
            |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0) + 2;
        let pad = |line: &[String; 8]| {
            line.iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:>0$}", width(column)))
                .collect::<String>()
                + "\n"
        };
        format!(
            "{}: {}\n{}",
            group[0].group(),
            group[0].measure.title(),
            lines.iter().map(pad).collect::<String>()
        )
    };
    groups(rows).map(draw).collect::<Vec<_>>().join("\n")
}
