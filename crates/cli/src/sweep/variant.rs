//! The settings that a sweep varies besides threads and seeds.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use hypercover::Config;
use serde::{Deserialize, Serialize};

/// The keys that the sweep sets itself, that name files, or that decide whether runs have weights.
const FIXED: &[&str] = &[
    "threads",
    "seed",
    "output",
    "certificate",
    "checkpoint",
    "log_file",
    "initial",
    "include",
    "exclude",
    "input.weighted",
    "input.samples",
    "input.vertices",
    "input.weight_file",
    "input.weight_attribute",
];

/// One combination of the varied settings, each value as TOML.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Variant(BTreeMap<String, String>);

impl Variant {
    /// Every combination of the values in `table`.
    pub fn all(table: toml::Table, config: &Config) -> Result<Vec<Self>> {
        let (mut variants, mut pending) = (vec![Self::default()], Vec::from_iter(table));
        while let Some((key, value)) = pending.pop() {
            let mut values = match value {
                toml::Value::Table(table) => {
                    pending.extend(
                        table.into_iter().map(|(inner, value)| (format!("{key}.{inner}"), value)),
                    );
                    continue;
                }
                _ if FIXED.contains(&key.as_str()) => {
                    bail!("`{key}` cannot be varied from a file");
                }
                toml::Value::Array(values) if !values.is_empty() => {
                    values.iter().map(toml::Value::to_string).collect::<Vec<_>>()
                }
                _ => bail!("`{key}` must be a list of values"),
            };
            let mut seen = std::collections::HashSet::new();
            values.retain(|value| seen.insert(value.clone()));
            values.iter().try_for_each(|value| config.clone().set(&key, value).map(drop))?;
            let with = |variant: &Self, value: &String| {
                Self(variant.0.clone().into_iter().chain([(key.clone(), value.clone())]).collect())
            };
            variants = values
                .iter()
                .flat_map(|value| variants.iter().map(move |variant| with(variant, value)))
                .collect();
        }
        Ok(variants)
    }

    pub fn apply(&self, config: Config) -> Result<Config> {
        Ok(self.0.iter().try_fold(config, |config, (key, value)| config.set(key, value))?)
    }

    pub fn sets(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The keys that it sets, which statistics calls factors.
    pub fn factors(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The value that it gives to `factor`.
    pub fn level(&self, factor: &str) -> &str {
        self.0.get(factor).map_or("", |value| value.trim_matches('"'))
    }

    /// Whether it differs from `other` in nothing but `factor`.
    pub fn is_like(&self, other: &Self, factor: &str) -> bool {
        self.factors().all(|key| key == factor || self.level(key) == other.level(key))
    }

    pub fn name(&self) -> String {
        Vec::from_iter(self.factors().map(|key| format!("{key}={}", self.level(key)))).join(" ")
    }
}
