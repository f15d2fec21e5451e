//! Lays a sweep's rows out as tables.

use super::effects::{Effect, Level};
use super::plan::Design;
use super::ranking::{Entry, Ranking};
use super::statistics::Estimate;
use super::summary::{Row, groups};
use super::verdict::Standing;
use crate::figures::short;
use crate::tables::{self, WIDTH};

/// The last columns of a table of scaling follow from the others.
const SPARE_COLUMNS: usize = 3;
/// With fewer runs the bootstrap only gives their range, which is far from 95% sure.
const RUNS_FOR_CONFIDENCE: usize = 5;
/// A longer size or weight is shortened.
const MOST_DIGITS: usize = 12;

/// What the brackets and whiskers stand for, if rows with so many `runs` have any.
pub fn bracket(runs: impl Iterator<Item = usize>) -> &'static str {
    match runs.filter(|&runs| runs > 1).min() {
        None => "",
        Some(..RUNS_FOR_CONFIDENCE) => " [range]",
        Some(_) => " [95%]",
    }
}

/// A size or a weight, in full unless it is very long.
fn exact(value: f64) -> String {
    Some(value.to_string())
        .filter(|text| text.len() <= MOST_DIGITS)
        .unwrap_or(format!("{value:.5e}"))
}

fn with_interval(
    Estimate { value, low, high }: Estimate,
    missing: &str,
    write: fn(f64) -> String,
) -> String {
    let number = |value: Option<f64>, missing: &str| value.map_or(missing.into(), write);
    let interval = low.or(high).map(|_| format!(" [{}, {}]", number(low, "?"), number(high, "?")));
    number(value, missing) + &interval.unwrap_or_default()
}

/// The headings of a group, and then the cells of each of its rows.
pub fn cells(group: &[Row]) -> Vec<Vec<String>> {
    let bracket = bracket(group.iter().map(|row| row.runs));
    let headings = [
        group[0].scale_name(),
        if group[0].success_rate.is_some() { "success" } else { "runs" },
        if group[0].median_weight.is_some() { "weight" } else { "size" },
        &format!("median{bracket}"),
        &format!("speed-up{bracket}"),
        "eff.",
        "serial",
    ];
    [headings.map(String::from).to_vec()].into_iter().chain(group.iter().map(row_cells)).collect()
}

/// With one thread count: a table for all `rows` of each measure, without speed-up.
pub fn plain_tables(rows: &[Row]) -> Vec<(&'static str, Vec<Vec<String>>)> {
    let mut rows = Vec::from_iter(rows);
    let kind = |row: &Row| (row.measure.title(), row.median_weight.is_some());
    rows.sort_by_key(|row| kind(row));
    let table = |rows: &[&Row]| {
        let shortened = |cells: Vec<String>, name| [&cells[1..4], &[name]].concat();
        let headings =
            shortened(cells(std::slice::from_ref(rows[0])).swap_remove(0), "graph".into());
        let lines = rows.iter().map(|row| shortened(row_cells(row), row.group()));
        (rows[0].measure.quantity(), [headings].into_iter().chain(lines).collect())
    };
    rows.chunk_by(|a, b| kind(a) == kind(b)).map(table).collect()
}

/// A star marks a setting that is behind the leader, beyond noise.
fn rank(standing: Standing) -> String {
    format!("{}{}", standing.rank, if standing.is_behind { "*" } else { "" })
}

pub fn effect_cells(effect: &Effect) -> Vec<Vec<String>> {
    let headings = ["rank", "runs", "score [95%]", effect.factor.as_deref().unwrap_or("setting")];
    let cells = |Level { name, runs, score, standing }: &Level| {
        let score = with_interval(*score, "-", |score| format!("{score:.2}"));
        vec![rank(*standing), runs.to_string(), score, name.clone()]
    };
    [headings.map(String::from).to_vec()]
        .into_iter()
        .chain(effect.levels.iter().map(cells))
        .collect()
}

fn row_cells(row: &Row) -> Vec<String> {
    let fraction = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.2}"));
    let median = Estimate { value: row.median, low: row.median_low, high: row.median_high };
    let speed_up = Estimate { value: row.speed_up, low: row.speed_up_low, high: row.speed_up_high };
    vec![
        row.scale().to_string(),
        match row.success_rate {
            Some(_) => format!("{}/{}", row.runs - row.censored, row.runs),
            None => row.runs.to_string(),
        },
        exact(row.median_weight.unwrap_or(row.median_size)),
        with_interval(median, "censored", short),
        with_interval(speed_up, "-", short),
        fraction(row.efficiency),
        fraction(row.karp_flatt),
    ]
}

/// The headings of a ranking, and then the cells of each of its entries.
pub fn ranking_cells(ranking: &Ranking) -> Vec<Vec<String>> {
    let bracket = bracket(ranking.entries.iter().map(|entry| entry.runs));
    let measures = match ranking.time {
        Some(_) => ["success".into(), format!("median{bracket}")],
        None => ["runs".into(), format!("{}{bracket}", ranking.quality)],
    };
    let headings =
        [&["rank".into()], &measures[..], &["sent", "accepted", "setting"].map(String::from)]
            .concat();
    let cells = |entry: &Entry| {
        let measures = match ranking.time {
            Some(_) => [
                format!("{}/{}", entry.successes, entry.runs),
                with_interval(entry.time, "censored", short),
            ],
            None => [entry.runs.to_string(), with_interval(entry.quality, "-", exact)],
        };
        let migrants = entry
            .migrants
            .map_or(["-".into(), "-".into()], |counts| counts.map(|count| format!("{count:.0}")));
        [&[rank(entry.standing)], &measures[..], &migrants, std::slice::from_ref(&entry.variant)]
            .concat()
    };
    [headings].into_iter().chain(ranking.entries.iter().map(cells)).collect()
}

/// All tables as text. It fits a terminal, but for long names.
pub fn text(plan: &Design, rows: &[Row], rankings: &[Ranking], effects: &[Effect]) -> String {
    let mut parts = Vec::new();
    if plan.has_scales() {
        parts.extend(groups(rows).map(|group| {
            let (name, title) = (group[0].group(), group[0].measure.title());
            let gap = if name.chars().count() + title.len() + 2 > WIDTH { '\n' } else { ' ' };
            format!("{name}:{gap}{title}\n{}", tables::text(&cells(group), false, SPARE_COLUMNS))
        }));
    } else if rankings.is_empty() {
        let draw =
            |(title, cells): (_, Vec<_>)| format!("{title}\n{}", tables::text(&cells, true, 0));
        parts.extend(plain_tables(rows).into_iter().map(draw));
    }
    let rankings = rankings.iter().map(|it| (it.title(), ranking_cells(it), it.verdict()));
    for (title, cells, verdict) in
        rankings.chain(effects.iter().map(|it| (it.title(), effect_cells(it), it.verdict())))
    {
        parts.push(format!("{title}\n{}{verdict}\n", tables::text(&cells, true, 0)));
    }
    parts.join("\n")
}
