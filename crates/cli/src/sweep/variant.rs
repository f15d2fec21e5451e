//! The settings that a sweep varies besides threads and seeds.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use hypercover::Config;
use hypercover_formats::Source;
use hypercover_graph::Shown;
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
    /// Every combination of the values in a file.
    pub fn read_all(path: &Path, config: &Config) -> Result<Vec<Self>> {
        let source = Source::open(path).and_then(Source::into_utf8)?;
        let table = source.text().parse::<toml::Table>().with_context(|| path.shown())?;
        let (mut variants, mut pending) = (vec![Self::default()], Vec::from_iter(table));
        while let Some((key, value)) = pending.pop() {
            let fail = |cause: &dyn std::fmt::Display| anyhow!("{}: {cause}", path.shown());
            let mut values = match value {
                toml::Value::Table(table) => {
                    pending.extend(
                        table.into_iter().map(|(inner, value)| (format!("{key}.{inner}"), value)),
                    );
                    continue;
                }
                _ if FIXED.contains(&key.as_str()) => {
                    return Err(fail(&format!("`{key}` cannot be varied from a file")));
                }
                toml::Value::Array(values) if !values.is_empty() => {
                    values.iter().map(toml::Value::to_string).collect::<Vec<_>>()
                }
                _ => return Err(fail(&format!("`{key}` must be a list of values"))),
            };
            let mut seen = std::collections::HashSet::new();
            values.retain(|value| seen.insert(value.clone()));
            values
                .iter()
                .try_for_each(|value| config.clone().set(&key, value).map(drop))
                .map_err(|error| fail(&error))?;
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

    pub fn name(&self) -> String {
        self.0
            .iter()
            .map(|(key, value)| format!("{key}={}", value.trim_matches('"')))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
