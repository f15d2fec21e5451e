//! The report on one run.

use std::path::Path;

use anyhow::Result;

use super::axis::Scale;
use super::chart::{Chart, Point, Series, Style};
use super::history::{History, Node, Sample, Totals};
use super::network;
use super::page::{Figure, Page};
use crate::events::{self, Ancestor, Operator, Part};
use crate::figures::{gap, moment, short};
use crate::status::{Standing, State};

const MOST_LINKS: usize = 12;
/// More islands than this are drawn as a band, which has this many points.
const MOST_LINES: usize = 12;
const BAND_POINTS: usize = 150;
const TIME: (&str, Scale) = ("seconds", Scale::Decades);

pub fn page(path: &Path) -> Result<Page> {
    let history = History::of(events::read(path)?);
    let name = path.file_name().unwrap_or(path.as_os_str()).display();
    let mut page = Page::new(&format!("hypercover run: {name}"), &headline(&history));
    page.key_figures(&key_figures(&history, path));
    page.element(
        "p",
        &format!("{} (hypercover {}).", capital(&history.start.message), history.start.version),
    );
    if let Some(reduction) = &history.reduction {
        page.element("p", &format!("After reductions, {reduction}."));
    }
    if let Some(subgroup) =
        history.descent.first().and_then(|(_, ancestor)| ancestor.subgroup.as_ref())
    {
        page.element("p", &format!("The best solution comes from {subgroup}."));
    }
    if let Some(remark) = missing_totals(&history) {
        page.element("p", &remark);
    }
    if history.links.is_empty() {
        page.element("p", "The log holds no migrations.");
    }
    let [best, bound] = progress(&history);
    let drawings = [
        best,
        bound,
        Some(each_node(
            &history,
            "Best member of each island and pot",
            measure(&history),
            |sample| sample.size,
        )),
        (!history.links.is_empty()).then(|| network::figure(&history)),
        descent(&history),
        Some(each_node(
            &history,
            "Diversity",
            ("share of vertices that differ", Scale::FromZero),
            |sample| sample.diversity,
        )),
        restarts(&history),
        pots(&history),
        operators(&history),
        busiest_links(&history),
        parts(&history),
    ];
    page.figures(drawings.into_iter().flatten());
    if !history.warnings.is_empty() {
        page.folded(&format!("Warnings: {}", history.warnings.len()), &history.warnings.join("\n"));
    }
    Ok(page)
}

fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn measure(history: &History) -> (&'static str, Scale) {
    if history.start.weighted { ("weight", Scale::Linear) } else { ("size", Scale::Whole) }
}

fn headline(history: &History) -> String {
    let graph = history.start.graph.as_ref().map(Path::new).and_then(Path::file_name);
    let graph = graph.map_or(String::new(), |graph| format!(" in {}", graph.display()));
    let Some((_, best)) = history.answer() else { return format!("No solution yet{graph}") };
    let problem = capital(&history.start.problem.replace('-', " "));
    let is_proven = history.finish.as_ref().is_some_and(|finish| finish.optimal);
    let quality = if is_proven { ", proven optimal" } else { "" };
    format!("{problem} of {} {best}{graph}{quality}", measure(history).0)
}

fn key_figures(history: &History, log: &Path) -> Vec<(&'static str, String)> {
    let mut figures = Vec::new();
    if let Some((found, best)) = history.answer() {
        if let Some(&(_, bound)) = history.bounds.last() {
            figures.extend([("Bound", bound.to_string()), ("Gap", gap(best, bound))]);
        }
        figures.push(("Found after", moment(found)));
    }
    figures.push(("Ran for", moment(history.seconds)));
    figures.extend((history.processes > 1).then(|| ("Processes", history.processes.to_string())));
    figures.push(match &history.finish {
        Some(finish) => ("Finished by", finish.stop_reason.replace('_', " ")),
        None => match Standing::read(log).map(|standing| standing.state) {
            Ok(State::Running) => ("The run", "is still running".into()),
            Ok(State::Dead) => ("The run", "died before it finished".into()),
            _ => ("The run", "has not finished".into()),
        },
    });
    let Totals { processes, evaluations, sent, accepted } = history.totals;
    if processes > 0 {
        figures.extend([
            ("Evaluations", short(evaluations as f64)),
            ("Migrants kept", format!("{accepted} of {sent}")),
        ]);
    }
    figures
}

/// Says so if some totals lack a process.
fn missing_totals(history: &History) -> Option<String> {
    let (told, all) = (history.totals.processes, history.processes);
    (0 < told && told < all).then(|| {
        format!(
            "The counts of evaluations, kept migrants and operators are those of the {told} of {all} \
             processes that finished."
        )
    })
}

/// The best solution with the bound, as far as that is near enough not to flatten its curve. A bound
/// that stays further off than the solution has ever moved gets a chart of its own.
fn progress(history: &History) -> [Option<Figure>; 2] {
    let until_now = |name: &str, points: &[(f64, f64)]| {
        let end = points.last().map(|&(_, value)| (history.seconds, value));
        Series::new(name, Style::Steps, points.iter().copied().chain(end))
    };
    let chart =
        |title: &str, series| Some(Chart::new(title, TIME, measure(history), series).into());
    let last = history.answer().map_or(0.0, |(_, best)| best);
    let distance = |&(_, value): &(f64, f64)| (value - last).abs();
    let reach = history.best.iter().map(distance).fold(0.0, f64::max);
    let near = Vec::from_iter(history.bounds.iter().copied().filter(|at| distance(at) <= reach));
    let best = until_now("best", &history.best);
    if history.bounds.is_empty() {
        return [chart("Best solution", vec![best]), None];
    }
    if near.is_empty() {
        let bound = until_now("bound", &history.bounds);
        return [chart("Best solution", vec![best]), chart("Bound", vec![bound])];
    }
    [chart("Best solution and bound", vec![best, until_now("bound", &near)]), None]
}

fn each_node(
    history: &History,
    title: &str,
    y: (&'static str, Scale),
    value: fn(&Sample) -> f64,
) -> Figure {
    let of_kind = |pots: bool| {
        history.nodes.iter().filter(move |(node, _)| matches!(node, Node::Pot(_)) == pots)
    };
    let line = |(node, samples): (&Node, &Vec<Sample>)| {
        Series::new(node, Style::Line, samples.iter().map(|sample| (sample.seconds, value(sample))))
    };
    let band = |(pots, kind): (bool, &str)| {
        let nodes: Vec<_> = of_kind(pots).map(|(_, samples)| &samples[..]).collect();
        let name = format!("{} {kind}: median and range", nodes.len());
        (!nodes.is_empty()).then(|| Series::new(name, Style::Line, band(&nodes, value)))
    };
    let series = if of_kind(false).count() <= MOST_LINES {
        history.nodes.iter().map(line).collect()
    } else {
        [(false, "islands"), (true, "pots")].into_iter().filter_map(band).collect()
    };
    Chart::new(title, TIME, y, series).into()
}

fn restarts(history: &History) -> Option<Figure> {
    let (title, y) = ("Restarts of islands and promotions of pots", ("so far", Scale::FromZero));
    let has_any = history.nodes.values().flatten().any(|sample| sample.restarts > 0);
    has_any.then(|| each_node(history, title, y, |sample| sample.restarts as f64))
}

fn pots(history: &History) -> Option<Figure> {
    let mut series = Vec::new();
    for (pot, samples) in history.nodes.range(Node::Pot(0)..).take(MOST_LINES) {
        let points = samples.iter().map(|sample| (sample.seconds, sample.members as f64));
        series.push(Series::new(pot, Style::Steps, points));
    }
    let y = ("champions", Scale::FromZero);
    (!series.is_empty()).then(|| Chart::new("How full each pot is", TIME, y, series).into())
}

/// The median and the range of the latest sample of each node, at times spread evenly in logarithm.
fn band(nodes: &[&[Sample]], value: fn(&Sample) -> f64) -> Vec<Point> {
    let times = || nodes.iter().copied().flatten().map(|sample| sample.seconds.max(f64::EPSILON));
    let (first, last) = (times().fold(f64::MAX, f64::min), times().fold(0.0, f64::max));
    let point = |step: usize| {
        let x = last * (first / last).powf(1.0 - step as f64 / BAND_POINTS as f64);
        let latest = |samples: &&[Sample]| {
            samples[..samples.partition_point(|sample| sample.seconds <= x)].last().map(value)
        };
        let mut values: Vec<_> = nodes.iter().filter_map(latest).collect();
        values.sort_by(f64::total_cmp);
        Some(Point {
            x,
            y: *values.get(values.len() / 2)?,
            spread: Some([values[0], *values.last()?]),
        })
    };
    (0..=BAND_POINTS).filter_map(point).collect()
}

fn table(
    title: &str,
    headings: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    remark: &str,
) -> Option<Figure> {
    let headings = headings.iter().map(|&heading| heading.into()).collect();
    let rows: Vec<_> = [headings].into_iter().chain(rows).collect();
    (rows.len() > 1).then(|| Figure::table(title, &rows, remark))
}

fn descent(history: &History) -> Option<Figure> {
    let rows = |(node, ancestor): &(Node, Ancestor)| {
        let gap = (ancestor.forgotten > 0).then(|| vec![format!("… {} more", ancestor.forgotten)]);
        let work = match (ancestor.operator.as_deref(), ancestor.meltings) {
            (None, _) => "passed on".into(),
            (Some(operator), 0) | (Some(operator @ "melting"), 1) => operator.into(),
            (Some("melting"), meltings) => format!("melting ×{meltings}"),
            (Some(operator), meltings) => format!("melting ×{meltings}, {operator}"),
        };
        let place = if ancestor.step == 0 { node.to_string() } else { format!("→ {node}") };
        gap.into_iter().chain([vec![
            place,
            work,
            ancestor.size.to_string(),
            moment(ancestor.until),
        ]])
    };
    table(
        "Line of descent of the best solution",
        &["on", "made by", measure(history).0, "until"],
        history.descent.iter().flat_map(rows),
        "An arrow is a migration, or the start of the hill climb. Of two parents, the line follows the better.",
    )
}

fn operators(history: &History) -> Option<Figure> {
    let total: f64 = history.operators.iter().map(|operator| operator.work as f64).sum();
    let row = |Operator { operator, work, gains, records, bounds }: &Operator| {
        let share = *work as f64 / total.max(1.0);
        let counts = [gains, records, bounds].map(u64::to_string);
        [operator.clone(), format!("{:.1}%", 100.0 * share)].into_iter().chain(counts).collect()
    };
    table(
        "Operators",
        &["operator", "effort", "gains", "records", "bounds"],
        history.operators.iter().map(row),
        "A gain improves the best of an island or a pot, and a record that of the run.",
    )
}

fn busiest_links(history: &History) -> Option<Figure> {
    let mut links: Vec<_> = history.links.iter().collect();
    links.sort_by_key(|(_, flow)| std::cmp::Reverse(flow.arrived));
    let rows = links.into_iter().take(MOST_LINKS).map(|((from, to), flow)| {
        vec![from.to_string(), to.to_string(), flow.arrived.to_string(), flow.kept.to_string()]
    });
    table("Busiest links", &["from", "to", "arrived", "kept"], rows, "")
}

fn parts(history: &History) -> Option<Figure> {
    let row = |Part { part, vertices, edges, kind }: &Part| {
        vec![part.to_string(), vertices.to_string(), edges.to_string(), kind.clone()]
    };
    table(
        "Largest parts",
        &["part", "vertices", "edges", "kind"],
        history.parts.iter().map(row),
        "",
    )
}
