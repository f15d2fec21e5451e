//! Lays a sweep's rows out as tables.

use super::summary::{Row, groups};
use crate::figures::short;

const WIDTH: usize = 80;
/// With fewer runs the bootstrap only gives their range, which is far from 95% sure.
const RUNS_FOR_CONFIDENCE: usize = 5;
/// A longer size or weight is shortened.
const MOST_DIGITS: usize = 12;

/// What the brackets and whiskers of these rows stand for, if there are any.
pub fn interval_name(rows: &[Row]) -> Option<&'static str> {
    let fewest = rows.iter().map(|row| row.runs).filter(|&runs| runs > 1).min()?;
    Some(if fewest < RUNS_FOR_CONFIDENCE { "range" } else { "95%" })
}

/// The headings of a group, and then the cells of each of its rows.
pub fn cells(group: &[Row]) -> Vec<Vec<String>> {
    let bracket = interval_name(group).map_or(String::new(), |name| format!(" [{name}]"));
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

fn row_cells(row: &Row) -> Vec<String> {
    let number = |value: Option<f64>, missing: &str| value.map_or(missing.into(), short);
    let fraction = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.2}"));
    let interval = |low: Option<f64>, high: Option<f64>| match low.or(high) {
        Some(_) => format!(" [{}, {}]", number(low, "?"), number(high, "?")),
        None => String::new(),
    };
    let value = row.median_weight.unwrap_or(row.median_size);
    vec![
        row.scale().to_string(),
        match row.success_rate {
            Some(_) => format!("{}/{}", row.runs - row.censored, row.runs),
            None => row.runs.to_string(),
        },
        Some(value.to_string())
            .filter(|text| text.len() <= MOST_DIGITS)
            .unwrap_or(format!("{value:.5e}")),
        number(row.median, "censored") + &interval(row.median_low, row.median_high),
        number(row.speed_up, "-") + &interval(row.speed_up_low, row.speed_up_high),
        fraction(row.efficiency),
        fraction(row.karp_flatt),
    ]
}

/// All rows as text that fits a terminal.
pub fn text(rows: &[Row]) -> String {
    let draw = |group: &[Row]| {
        let (name, title) = (group[0].group(), group[0].measure.title());
        let gap = if name.chars().count() + title.len() + 2 > WIDTH { '\n' } else { ' ' };
        format!("{name}:{gap}{title}\n{}", aligned(&cells(group)))
    };
    groups(rows).map(draw).collect::<Vec<_>>().join("\n")
}

/// Narrows the gaps if it must, and then leaves out the last columns, which follow from the others.
fn aligned(lines: &[Vec<String>]) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let mut widths: Vec<_> = (0..lines[0].len()).map(width).collect();
    let fits = |widths: &[usize], gap: &str| {
        widths.iter().sum::<usize>() + gap.len() * (widths.len() - 1) <= WIDTH
    };
    let gap = if fits(&widths, "  ") { "  " } else { " " };
    while !fits(&widths, gap) {
        widths.pop();
    }
    let pad = |line: &Vec<String>| {
        let cells = line.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}"));
        cells.collect::<Vec<_>>().join(gap) + "\n"
    };
    lines.iter().map(pad).collect()
}
