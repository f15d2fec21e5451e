//! The report on one run.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use super::chart::{Chart, Series, Style, traffic_matrix};
use super::log::History;
use super::page::Page;

const MOST_LINKS: usize = 20;

pub fn page(path: &Path) -> Result<Page> {
    let history = History::read(path)?;
    let mut page = Page::new(&format!(
        "hypercover run: {}",
        path.file_name().unwrap_or(path.as_os_str()).display()
    ));
    let text = |event: &Value, key: &str| event[key].as_str().unwrap_or_default().to_owned();
    page.element(
        "p",
        &format!(
            "{} (version {}).",
            text(&history.start, "message"),
            text(&history.start, "version")
        ),
    );
    let ending = history.finish.as_ref().map_or("The run has not finished.".into(), |finish| {
        format!("Finished with {}.", text(finish, "message"))
    });
    page.element(
        "p",
        &format!("{ending} Seconds: {:.1}. Processes: {}.", history.seconds, history.processes),
    );

    let islands = history.start["islands"].as_u64().unwrap_or(u64::MAX);
    let name = |node: u64| {
        node.checked_sub(islands).map_or(format!("island {node}"), |pot| format!("pot {pot}"))
    };
    let until_now = |name: &str, points: &[(f64, f64)]| {
        let end = points.last().map(|&(_, value)| (history.seconds, value));
        Series {
            name: name.into(),
            style: Style::Steps,
            points: points.iter().copied().chain(end).collect(),
        }
    };
    let each_node = |pick: fn(&(f64, f64, f64)) -> (f64, f64)| {
        let series = |(&node, samples): (&u64, &Vec<_>)| Series {
            name: name(node),
            style: Style::Line,
            points: samples.iter().map(pick).collect(),
        };
        history.nodes.iter().map(series).collect()
    };
    let measure = if history.start["weighted"] == true { "weight" } else { "size" };
    let sizes =
        |title, series| Chart { title, axes: ["seconds", measure], from_zero: false, series };
    page.chart(&sizes(
        "Best solution and bound",
        vec![until_now("best", &history.best), until_now("bound", &history.bounds)],
    ))?;
    page.chart(&sizes(
        "Best member of each island and pot",
        each_node(|sample| (sample.0, sample.1)),
    ))?;
    page.chart(&Chart {
        title: "Diversity of each island and pot",
        axes: ["seconds", "share of vertices that differ"],
        from_zero: true,
        series: each_node(|sample| (sample.0, sample.2)),
    })?;

    let mut links: Vec<_> =
        history.links.iter().map(|(&(from, to), &(sent, kept))| (from, to, sent, kept)).collect();
    if links.is_empty() {
        page.element("p", "The log holds no migrations.");
        return Ok(page);
    }
    page.figure(
        "Migrants",
        &traffic_matrix(&links)?,
        "<span class=\"key\">Pale areas count those sent, dark ones those \
         kept. Pots are numbered after the islands.</span>",
    );
    page.element("h2", "Busiest links");
    links.sort_by_key(|link| !link.2);
    let row = |&(from, to, sent, kept): &(u64, u64, u64, u64)| {
        [name(from), name(to), sent.to_string(), kept.to_string()]
    };
    page.table(["from", "to", "sent", "kept"], links.iter().take(MOST_LINKS).map(row));
    Ok(page)
}
