//! The report on a sweep.

use std::path::Path;

use anyhow::Result;

use super::axis::Scale;
use super::chart::{Chart, Series, Style};
use super::page::{Figure, Page};
use super::study;
use crate::sweep::effects;
use crate::sweep::folder::Stored;
use crate::sweep::ranking::rank;
use crate::sweep::runs::{self, Run};
use crate::sweep::statistics::Estimate;
use crate::sweep::summary::{Row, groups, summarise};
use crate::sweep::table;

const SIMULATION: &str = "This study is simulated. Islands count their effort, so its epochs are \
    those that a machine with a core for each island would take. It leaves out reading and \
    reducing the graph, and what cores lose by sharing memory and caches.";
const SCORES: &str = "A score is the number of standard deviations by which runs are worse than the \
    mean on their graph, so lower is better.";
const CONTENTION: &str =
    "Some runs had more threads than there are cores, so they show contention, not scaling.";

pub fn page(folder: &Path) -> Result<Page> {
    let (Stored { version, machine, plan, remarks, .. }, runs) =
        (Stored::read(folder)?, runs::read(folder)?);
    let rankings = rank(&plan, &runs);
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
    remarks.iter().for_each(|remark| page.element("p", &format!("{remark}.")));
    for effect in effects::of(&plan, &rankings) {
        page.section(
            &effect.title(),
            &format!("{} {SCORES}", effect.verdict()),
            &table::effect_cells(&effect),
        );
        page.figures(study::effect(&plan, &effect));
    }
    for ranking in &rankings {
        page.section(&ranking.title(), &ranking.verdict(), &table::ranking_cells(ranking));
        page.figures(study::figures(folder, &plan, &runs, ranking)?);
    }
    if plan.has_scales() && !rows.is_empty() {
        page.figures([speed_up(&rows, Share::Whole), speed_up(&rows, Share::ForEach)]);
    } else if rankings.is_empty() {
        table::plain_tables(&rows).iter().for_each(|(title, cells)| page.section(title, "", cells));
    }
    for group in groups(&rows).filter(|_| plan.has_scales() || rankings.is_empty()) {
        let (name, measure) = (group[0].group(), group[0].measure);
        if plan.has_scales() {
            page.section(&format!("{name}: {}", measure.title()), "", &table::cells(group));
        }
        let cell = |row: &Row| {
            let is_in = |run: &&Run| {
                (&run.graph, &run.variant, run.scale(&plan))
                    == (&row.graph, &row.variant, row.scale())
            };
            (format!("{}: {}", row.scale_name(), row.scale()), runs.iter().filter(is_in).collect())
        };
        let cells = Vec::from_iter(group.iter().map(cell));
        let quality = study::quality(folder, &plan, &name, &cells)?;
        page.figures(quality.into_iter().chain(study::arrivals(&name, measure, &cells)));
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
            let [value, low, high] =
                [row.speed_up, row.speed_up_low, row.speed_up_high].map(|it| Some(it? / divisor));
            study::point(row.scale() as f64, Estimate { value, low, high })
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
    let whiskers = table::bracket(rows.iter().map(|row| row.runs));
    let series = groups(rows).map(measured).chain([Series::new("ideal", Style::Reference, ideal)]);
    let title = format!("{name}{simulated}{whiskers}");
    Chart::new(title, (rows[0].scale_name(), Scale::Doublings), y, series.collect()).into()
}
