//! The plots that compare groups of a sweep's runs.

use std::path::Path;

use anyhow::Result;
use hypercover_graph::printable;

use super::axis::Scale;
use super::chart::{Chart, Point, Series, Style};
use super::page::Figure;
use crate::sweep::curve::{self, Step};
use crate::sweep::effects::Effect;
use crate::sweep::measure::Measure;
use crate::sweep::plan::Design;
use crate::sweep::ranking::{Entry, Ranking};
use crate::sweep::runs::Run;
use crate::sweep::statistics::{Estimate, quantile};
use crate::sweep::table;
use crate::sweep::variant::Variant;

/// The most points of a curve.
const CURVE_POINTS: usize = 120;

/// The runs of one setting, and what sets it apart.
pub type Cell<'a> = (String, Vec<&'a Run>);

/// A point with its whiskers, unless censored runs hide it.
pub fn point(x: f64, Estimate { value, low, high }: Estimate) -> Option<Point> {
    let ends = [low.unwrap_or(-f64::INFINITY), high.unwrap_or(f64::INFINITY)];
    Some(Point { x, y: value?, spread: low.or(high).map(|_| ends) })
}

/// The values of a factor across, in the order of the plan.
fn by_level(
    title: String,
    factor: &str,
    y: (&'static str, Scale),
    levels: Vec<(String, Estimate)>,
) -> Figure {
    let points = levels.iter().enumerate().filter_map(|(place, (_, it))| point(place as f64, *it));
    let series = vec![Series::new(y.0, Style::Dots, points)];
    let chart = Chart::new(title, (factor, Scale::Names(levels.len())), y, series);
    Chart { names: levels.into_iter().map(|(name, _)| name).collect(), ..chart }.into()
}

pub fn effect(plan: &Design, effect: &Effect) -> Option<Figure> {
    let factor = effect.factor.as_deref()?;
    let mut levels =
        Vec::from_iter(effect.levels.iter().map(|level| (level.name.clone(), level.score)));
    levels.sort_by_key(|(name, _)| plan.variants.iter().position(|it| it.level(factor) == name));
    let title = format!("Mean score by {factor} [95%]");
    Some(by_level(title, factor, ("score (lower is better)", Scale::Linear), levels))
}

/// For each factor: the result, the course of the runs and their arrivals at the goal. The other factors
/// are as in the best setting, so that a band shows the seeds alone.
pub fn figures(
    folder: &Path,
    plan: &Design,
    runs: &[Run],
    ranking: &Ranking,
) -> Result<Vec<Figure>> {
    let (mut figures, factors) = (Vec::new(), plan.factors());
    let runs = Vec::from_iter(runs.iter().filter(|run| run.graph == ranking.graph));
    let most = runs.iter().map(|run| run.scale(plan)).max();
    for &factor in &factors {
        let Some(leader) = best_with_effect(plan, ranking, factor) else { continue };
        let (mut levels, mut cells) = (Vec::new(), Vec::new());
        for variant in plan.variants.iter().filter(|variant| variant.is_like(leader, factor)) {
            let (name, level) = (variant.name(), variant.level(factor));
            let Some(entry) = ranking.entries.iter().find(|entry| entry.variant == name) else {
                continue;
            };
            let own =
                runs.iter().filter(|run| run.variant == name && Some(run.scale(plan)) == most);
            levels.push((level.into(), ranking.deciding(entry)));
            cells.push((format!("{factor}={level}"), own.copied().collect()));
        }
        let others = leader.factors().filter(|other| *other != factor && factors.contains(other));
        let others =
            String::from_iter(others.map(|other| format!(", {other}={}", leader.level(other))));
        let subject = format!("{} by {factor}{others}", printable(&ranking.graph));
        let y = match ranking.time.and_then(arrival_names) {
            Some((_, unit)) => (unit, Scale::FromZero),
            None => quality_axis(runs[0]),
        };
        let bracket = table::bracket(ranking.entries.iter().map(|entry| entry.runs));
        figures.push(by_level(format!("Median {} on {subject}{bracket}", y.0), factor, y, levels));
        figures.extend(quality(folder, plan, &subject, &cells)?);
        let has_target = runs[0].reached.map(|_| Measure::SecondsToTarget);
        figures
            .extend(ranking.time.or(has_target).and_then(|time| arrivals(&subject, time, &cells)));
    }
    Ok(figures)
}

/// The best setting in which `factor` makes any difference, or else the best.
fn best_with_effect<'a>(plan: &'a Design, ranking: &Ranking, factor: &str) -> Option<&'a Variant> {
    let variant = |entry: &Entry| plan.variants.iter().find(|it| it.name() == entry.variant);
    let all = Vec::from_iter(ranking.entries.iter().filter_map(|it| Some((variant(it)?, it))));
    let differs = |&&(own, entry): &&(&Variant, &Entry)| {
        all.iter().any(|(other, rival)| {
            own.is_like(other, factor)
                && (rival.quality, rival.migrants) != (entry.quality, entry.migrants)
        })
    };
    all.iter().find(differs).or(all.first()).map(|&(variant, _)| variant)
}

fn quality_axis(run: &Run) -> (&'static str, Scale) {
    if run.weight.is_some() { ("weight", Scale::Linear) } else { ("size", Scale::Whole) }
}

/// The median of the best so far, in a band from the lower to the upper quartile of the seeds.
pub fn quality(
    folder: &Path,
    plan: &Design,
    subject: &str,
    cells: &[Cell],
) -> Result<Option<Figure>> {
    let is_counted = !plan.config["epochs"].is_null() || plan.variants[0].sets("epochs");
    let time =
        |step: &Step| if is_counted { step.epoch.max(1) as f64 } else { step.seconds.max(1e-3) };
    let mut all = Vec::new();
    for (name, runs) in cells {
        let paths =
            runs.iter().map(|run| folder.join(&run.files(plan)[1])).filter(|path| path.is_file());
        let mut curves = paths.map(|path| curve::read(&path)).collect::<Result<Vec<_>>>()?;
        curves.retain(|curve| !curve.is_empty());
        all.extend((!curves.is_empty()).then_some((name, curves)));
    }
    let Some(end) = all.iter().flat_map(|(_, curves)| curves).flatten().map(time).reduce(f64::max)
    else {
        return Ok(None);
    };
    let series = |(name, curves): &(&String, Vec<Vec<Step>>)| {
        let start = curves.iter().map(|curve| time(&curve[0])).fold(0.0, f64::max);
        let spaced =
            |step: usize| end * (start / end).powf(1.0 - step as f64 / CURVE_POINTS as f64);
        let times = (0..=CURVE_POINTS).map(|step| spaced(step).max(start));
        let mut times = Vec::from_iter(times.map(|it| if is_counted { it.round() } else { it }));
        times.dedup();
        let point = |x: f64| {
            let held = |curve: &Vec<Step>| {
                curve[curve.partition_point(|it| time(it) <= x).max(1) - 1].value
            };
            let values = Vec::from_iter(curves.iter().map(held));
            let [low, y, high] = [0.25, 0.5, 0.75].map(|share| quantile(&values, share));
            Point { x, y, spread: Some([low, high]) }
        };
        Series::new(name, Style::Line, times.into_iter().map(point))
    };
    let (x, y) = (
        (if is_counted { "epochs" } else { "seconds" }, Scale::Decades),
        quality_axis(cells[0].1[0]),
    );
    let title = format!("Best {} so far on {subject} [median and quartiles]", y.0);
    Ok(Some(Chart::new(title, x, y, all.iter().map(series).collect()).into()))
}

/// The title and the unit of a chart of `measure`, if that is the time to a goal.
fn arrival_names(measure: Measure) -> Option<(&'static str, &'static str)> {
    match measure {
        Measure::SecondsToTarget => Some(("Time to target", "seconds")),
        Measure::SecondsToProof => Some(("Time to proof", "seconds")),
        Measure::EpochsToTarget => Some(("Epochs to target, simulated", "epochs")),
        Measure::Seconds | Measure::EvaluationsPerSecond => None,
    }
}

/// The share of runs that had got to the goal by each time. Censored runs keep it below 1.
pub fn arrivals(subject: &str, measure: Measure, cells: &[Cell]) -> Option<Figure> {
    let (title, unit) = arrival_names(measure)?;
    let times = |runs: &[&Run]| {
        Vec::from_iter(runs.iter().map(|run| measure.of(run)).filter(|it| it.is_finite()))
    };
    let end = cells.iter().flat_map(|(_, runs)| times(runs)).fold(0.0, f64::max);
    let curve = |(name, runs): &Cell| {
        let mut times = times(runs);
        times.sort_by(f64::total_cmp);
        let share = |count: usize| count as f64 / runs.len() as f64;
        let ends = [(times.first().copied().unwrap_or(end), 0.0), (end, share(times.len()))];
        let points =
            [ends[0]].into_iter().chain(times.into_iter().zip((1..).map(share))).chain([ends[1]]);
        Series::new(name, Style::Steps, points)
    };
    let (x, y) = ((unit, Scale::Decades), ("share of runs", Scale::FromZero));
    Some(
        Chart::new(format!("{title} on {subject}"), x, y, cells.iter().map(curve).collect()).into(),
    )
}
