//! The report on a sweep.

use std::path::Path;

use anyhow::Result;

use super::chart::{Chart, Series, Style};
use super::page::Page;
use crate::sweep::plan::Stored;
use crate::sweep::runs::{self, Run};
use crate::sweep::summary::{Measure, Row, groups, summarise};

pub fn page(folder: &Path) -> Result<Page> {
    let (Stored { version, machine, plan, .. }, (runs, _)) =
        (Stored::read(folder)?, runs::read(folder)?);
    let rows = summarise(&plan, &runs);
    let mut page = Page::new(&format!(
        "hypercover sweep: {}",
        folder.file_name().unwrap_or(folder.as_os_str()).display()
    ));
    let (done, planned) = (runs.len(), plan.trials().len());
    page.element(
        "p",
        &format!(
            "{done} of {planned} runs by hypercover {version} on {} ({} cores, {}, {}).",
            machine.processor, machine.cores, machine.instructions, machine.system
        ),
    );
    if plan.threads.iter().any(|&threads| threads > machine.cores) {
        page.element(
            "p",
            "Some runs had more threads than there are cores, so they show \
             contention, not scaling.",
        );
    }

    let fewest = plan.threads.first().map_or(1.0, |&threads| threads as f64);
    let against_threads =
        |title, name, value: fn(&Row) -> Option<f64>, ideal: &dyn Fn(f64) -> f64| {
            let measured = |group: &[Row]| Series {
                name: group[0].group(),
                style: Style::Dotted,
                points: group
                    .iter()
                    .filter_map(|row| Some((row.threads as f64, value(row)?)))
                    .collect(),
            };
            let ideal = Series {
                name: "ideal".into(),
                style: Style::Reference,
                points: plan
                    .threads
                    .iter()
                    .map(|&threads| (threads as f64, ideal(threads as f64)))
                    .collect(),
            };
            Chart {
                title,
                axes: ["threads", name],
                from_zero: true,
                series: groups(&rows).map(measured).chain([ideal]).collect(),
            }
        };
    page.chart(&against_threads("Speed-up", "speed-up", |row| row.speed_up, &|threads| {
        threads / fewest
    }))?;
    page.chart(&against_threads("Efficiency", "efficiency", |row| row.efficiency, &|_| 1.0))?;

    for group in groups(&rows) {
        page.element("h2", &format!("{}: {}", group[0].group(), group[0].measure.title()));
        page.table(group[0].headings(), group.iter().map(Row::cells));
        if group[0].measure == Measure::SecondsToTarget {
            let series = group.iter().map(|row| time_to_target(row, &runs)).collect();
            page.chart(&Chart {
                title: "Time to target",
                axes: ["seconds", "share of runs at the target"],
                from_zero: true,
                series,
            })?;
        }
    }
    page.folded("Settings", &serde_json::to_string_pretty(&plan.config)?);
    Ok(page)
}

/// The share of runs that had reached the target by each time. Censored runs keep it below 1.
fn time_to_target(row: &Row, runs: &[Run]) -> Series {
    let own = || {
        runs.iter().filter(|run| {
            (&run.graph, &run.variant, run.threads) == (&row.graph, &row.variant, row.threads)
        })
    };
    let mut times: Vec<_> =
        own().map(|run| row.measure.of(run)).filter(|time| time.is_finite()).collect();
    times.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / row.runs as f64;
    let end = (own().map(|run| run.seconds).fold(0.0, f64::max), share(times.len()));
    let points = [(0.0, 0.0)]
        .into_iter()
        .chain(times.into_iter().zip((1..).map(share)))
        .chain([end])
        .collect();
    Series { name: format!("threads: {}", row.threads), style: Style::Steps, points }
}
