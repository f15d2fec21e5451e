//! Which settings have been changed, and which make no difference to the chosen algorithm.

use hypercover_topology::Shape;
use serde_json::{Map, Value};

use super::edit::to_tree;
use super::sections::Tables;
use super::values::Config;

impl Config {
    /// Whether the setting with this full `key` has any effect, given the others.
    #[doc(hidden)]
    pub fn heeds(&self, key: &str) -> bool {
        let (table, key) = key.split_once('.').unwrap_or(("", key));
        let (topology, layout) = (&self.tables.topology, self.layout());
        let shape = topology.shape_for(layout);
        match (table, key, self.run.algorithm.method()) {
            ("" | "input", ..) => true,
            ("topology", "degree", _) => shape == Shape::Random,
            ("topology", "edges", _) => shape == Shape::Edges,
            (_, _, Some(method)) => method.heeds(table, key, shape),
            ("migration", ..)
            | ("topology", "fan_in" | "channel_capacity", _)
            | ("auto", "pots", _) => shape != Shape::Isolated,
            _ => ["auto", "topology"].contains(&table),
        }
    }

    /// The settings that are not at their defaults, in their tables.
    pub(crate) fn changes(&self) -> Value {
        difference(to_tree(self), &to_tree(&Self::default())).unwrap_or(Map::new().into())
    }
}

fn difference(given: Value, usual: &Value) -> Option<Value> {
    match given {
        _ if given == *usual => None,
        Value::Object(table) if usual.is_object() => {
            let changed =
                |(key, value): (String, _)| Some((key.clone(), difference(value, &usual[key])?));
            Some(Value::Object(table.into_iter().filter_map(changed).collect()))
        }
        _ => Some(given),
    }
}

/// The full keys of the settings that were changed in vain.
pub(crate) fn ignored_settings(config: &Config) -> Vec<String> {
    if config.tables == Tables::default() {
        return Vec::new();
    }
    let mut keys = Vec::new();
    for (table, settings) in config.changes().as_object().into_iter().flatten() {
        keys.extend(
            settings.as_object().into_iter().flatten().map(|(key, _)| format!("{table}.{key}")),
        );
    }
    keys.retain(|key| !config.heeds(key));
    keys
}
