//! Ranks the values of each factor, and the settings, over all graphs.
//!
//! Each run's score is measured in standard deviations of the runs on its graph. Runs of one seed are not
//! independent, since a factor may have no effect, so a seed counts once, with their mean.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};
use statrs::statistics::Statistics;

use super::plan::Design;
use super::ranking::Ranking;
use super::statistics::Estimate;
use super::variant::Variant;
use super::verdict::{self, Standing};

pub struct Effect {
    /// `None` where whole settings are ranked.
    pub factor: Option<String>,
    /// The best comes first.
    pub levels: Vec<Level>,
}

pub struct Level {
    pub name: String,
    pub runs: usize,
    /// The standard deviations by which its runs are worse than the mean.
    pub score: Estimate,
    pub standing: Standing,
}

/// The standard scores of each variant, by graph and seed, and the least that two differ by.
struct Scores<'a> {
    of_variant: HashMap<&'a str, BTreeMap<(usize, u64), f64>>,
    step: f64,
}

/// Those that say more than the ranking on one graph does.
pub fn of(plan: &Design, rankings: &[Ranking]) -> Vec<Effect> {
    let (scores, factors) = (Scores::new(rankings), plan.factors());
    let across_graphs = (rankings.len() > 1).then_some(None);
    let factors = factors.iter().filter(|_| factors.len() > 1).map(|&factor| Some(factor));
    across_graphs
        .into_iter()
        .chain(factors)
        .filter_map(|factor| Effect::new(plan, &scores, factor))
        .collect()
}

impl<'a> Scores<'a> {
    fn new(rankings: &'a [Ranking]) -> Self {
        let (mut of_variant, mut steps) = (HashMap::<_, BTreeMap<_, _>>::new(), 0.0);
        for (graph, ranking) in rankings.iter().enumerate() {
            let all =
                Vec::from_iter(ranking.entries.iter().flat_map(|it| &it.scores).map(|it| it.1));
            let (mean, deviation) = ((&all).mean(), (&all).std_dev());
            // A graph on which all runs tie says nothing, and so adds no doubt.
            let unit = deviation.max(ranking.step / 2.0);
            steps += if deviation > 0.0 { (ranking.step / unit).powi(2) } else { 0.0 };
            for entry in &ranking.entries {
                let standard =
                    entry.scores.iter().map(|&(seed, it)| ((graph, seed), (it - mean) / unit));
                of_variant.entry(&*entry.variant).or_default().extend(standard);
            }
        }
        Self { of_variant, step: steps.sqrt() / rankings.len() as f64 }
    }
}

impl Effect {
    fn new(plan: &Design, scores: &Scores, factor: Option<&str>) -> Option<Self> {
        // Runs compare if they differ in nothing but the level. Those count that every level has.
        let mut blocks = BTreeMap::<_, BTreeMap<String, f64>>::new();
        for variant in &plan.variants {
            let name =
                |variant: &Variant| factor.map_or(variant.name(), |it| variant.level(it).into());
            let is_peer = |other: &Variant| factor.is_none_or(|it| variant.is_like(other, it));
            let peers = plan.variants.iter().position(is_peer);
            for (&(graph, seed), &score) in
                scores.of_variant.get(&*variant.name()).into_iter().flatten()
            {
                blocks.entry((seed, graph, peers)).or_default().insert(name(variant), score);
            }
        }
        let count = blocks.values().map(BTreeMap::len).max().filter(|&count| count > 1)?;
        let names =
            Vec::from_iter(blocks.values().find(|block| block.len() == count)?.keys().cloned());
        let blocks = Vec::from_iter(blocks.iter().filter(|(_, block)| block.keys().eq(&names)));
        let of_seeds = |name: &String| {
            let seeds = blocks.chunk_by(|a, b| a.0.0 == b.0.0);
            (
                name.clone(),
                Vec::from_iter(seeds.map(|seed| seed.iter().map(|(_, it)| it[name]).mean())),
            )
        };
        let mut levels = Vec::from_iter(names.iter().map(of_seeds));
        levels.sort_by(|a, b| (&a.1).mean().total_cmp(&(&b.1).mean()));
        let keys = Vec::from_iter(levels.iter().map(|(_, scores)| scores.mean()));
        let standings =
            verdict::judge(&Vec::from_iter(levels.iter().map(|it| &it.1[..])), &keys, scores.step);
        let level = |((name, scores), standing): ((_, Vec<_>), _)| Level {
            name,
            runs: blocks.len(),
            score: verdict::mean(&scores),
            standing,
        };
        Some(Self {
            factor: factor.map(String::from),
            levels: levels.into_iter().zip(standings).map(level).collect(),
        })
    }

    pub fn title(&self) -> String {
        self.factor.as_ref().map_or("Settings ranked over all graphs".into(), |factor| {
            format!("The effect of {factor}, over all graphs and other settings")
        })
    }

    pub fn verdict(&self) -> String {
        verdict::sentence(self.levels.iter().map(|level| (&*level.name, level.standing)))
    }

    /// Those of `effects.csv`.
    pub fn rows(&self) -> impl Iterator<Item = Value> {
        self.levels.iter().map(|Level { name, runs, score, standing }| {
            json!({
                "factor": self.factor,
                "level": name,
                "rank": standing.rank,
                "behind": standing.is_behind,
                "runs": runs,
                "score": score.value,
                "score_low": score.low,
                "score_high": score.high,
                "seeds_needed": standing.seeds_needed,
            })
        })
    }
}
