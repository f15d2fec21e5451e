//! The report on a sweep.

use std::path::Path;

use anyhow::Result;

use super::axis::Scale;
use super::chart::{Chart, Point, Series, Style};
use super::page::{Figure, Page};
use crate::sweep::folder::Stored;
use crate::sweep::measure::Measure;
use crate::sweep::runs;
use crate::sweep::summary::{Row, groups, summarise};
use crate::sweep::table;

const SIMULATION: &str = "This study is simulated. Islands count their effort, so its epochs are \
    those that a machine with a core for each island would take. It leaves out reading and \
    reducing the graph, and what cores lose by sharing memory and caches.";
const CONTENTION: &str =
    "Some runs had more threads than there are cores, so they show contention, not scaling.";

pub fn page(folder: &Path) -> Result<Page> {
    let (Stored { version, machine, plan, .. }, (runs, _)) =
        (Stored::read(folder)?, runs::read(folder)?);
    let rows = summarise(&plan, &runs);
    let name = folder.file_name().unwrap_or(folder.as_os_str()).display();
    let kind = if plan.simulated.is_empty() { "sweep" } else { "simulated sweep" };
    let title = format!("hypercover {kind}: {name}");
    let mut page = Page::new(&title, &title);
    let (done, planned) = (runs.len(), plan.trials().len());
    page.element(
        "p",
        &format!(
            "{done} of {planned} runs by hypercover {version} on {} ({} cores, {}, {}).",
            machine.processor, machine.cores, machine.instructions, machine.system
        ),
    );
    if !plan.simulated.is_empty() {
        page.element("p", SIMULATION);
    } else if plan.most_threads() > machine.cores {
        page.element("p", CONTENTION);
    }
    if !rows.is_empty() {
        page.figures([speed_up(&rows, Share::Whole), speed_up(&rows, Share::ForEach)]);
    }
    for group in groups(&rows) {
        page.element("h2", &format!("{}: {}", group[0].group(), group[0].measure.title()));
        page.table(&table::cells(group));
        page.figures(arrivals(group));
    }
    page.folded("Settings", &serde_json::to_string_pretty(&plan.config)?);
    Ok(page)
}

/// Efficiency is the speed-up for each thread or island.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    Whole,
    ForEach,
}

fn speed_up(rows: &[Row], share: Share) -> Figure {
    let divisor = |factor: f64| if share == Share::ForEach { factor } else { 1.0 };
    let measured = |group: &[Row]| {
        let point = |row: &Row| {
            let divisor = divisor(row.scale() as f64 / group[0].scale() as f64);
            let ends = [
                row.speed_up_low.unwrap_or(-f64::INFINITY),
                row.speed_up_high.unwrap_or(f64::INFINITY),
            ];
            let spread =
                row.speed_up_low.or(row.speed_up_high).map(|_| ends.map(|end| end / divisor));
            Some(Point { x: row.scale() as f64, y: row.speed_up? / divisor, spread })
        };
        Series::new(group[0].group(), Style::Dotted, group.iter().filter_map(point))
    };
    let scales = || rows.iter().map(|row| row.scale() as f64);
    let (fewest, most) = (scales().fold(f64::MAX, f64::min), scales().fold(1.0, f64::max));
    let ideal = [fewest, most].map(|scale| (scale, scale / fewest / divisor(scale / fewest)));
    let (name, y) = match share {
        Share::Whole => ("Speed-up", ("speed-up", Scale::Doublings)),
        Share::ForEach => ("Efficiency", ("efficiency", Scale::FromZero)),
    };
    let simulated = if rows[0].islands.is_some() { ", simulated" } else { "" };
    let whiskers = table::interval_name(rows).map_or(String::new(), |name| format!(" [{name}]"));
    let series = groups(rows).map(measured).chain([Series::new("ideal", Style::Reference, ideal)]);
    let title = format!("{name}{simulated}{whiskers}");
    Chart { title, x: (rows[0].scale_name(), Scale::Doublings), y, series: series.collect() }.into()
}

/// The share of runs that had got to the goal by each time. Censored runs keep it below 1.
fn arrivals(group: &[Row]) -> Option<Figure> {
    let (title, unit) = match group[0].measure {
        Measure::SecondsToTarget => ("Time to target", "seconds"),
        Measure::SecondsToProof => ("Time to proof", "seconds"),
        Measure::EpochsToTarget => ("Epochs to target, simulated", "epochs"),
        Measure::Seconds | Measure::EvaluationsPerSecond => return None,
    };
    let all = group.iter().flat_map(|row| &row.values).filter(|time| time.is_finite());
    let end = all.copied().fold(0.0, f64::max);
    let curve = |row: &Row| {
        let mut times: Vec<_> =
            row.values.iter().copied().filter(|time| time.is_finite()).collect();
        times.sort_by(f64::total_cmp);
        let share = |count: usize| count as f64 / row.runs as f64;
        let ends = [(times.first().copied().unwrap_or(end), 0.0), (end, share(times.len()))];
        let points =
            [ends[0]].into_iter().chain(times.into_iter().zip((1..).map(share))).chain([ends[1]]);
        Series::new(format!("{}: {}", row.scale_name(), row.scale()), Style::Steps, points)
    };
    let (x, y) = ((unit, Scale::Decades), ("share of runs", Scale::FromZero));
    Some(Chart { title: title.into(), x, y, series: group.iter().map(curve).collect() }.into())
}
