//! Which settings make no difference to the chosen algorithm.

use hypercover_topology::Shape;

use super::edit::to_tree;
use super::sections::{TABLES, Tables};
use super::values::Config;

/// The full keys of the settings that were changed in vain, given the `shape` of the topology.
pub(crate) fn ignored_settings(config: &Config, shape: Shape) -> Vec<String> {
    if config.tables == Tables::default() {
        return Vec::new();
    }
    let is_heeded = |table: &str, key: &str| match config.run.algorithm.method() {
        _ if ["", "input"].contains(&table) => true,
        _ if (table, key) == ("topology", "degree") => shape == Shape::Random,
        Some(method) => method.heeds(table, key, shape),
        None => ["auto", "topology", "migration"].contains(&table),
    };
    let (given, usual) = (to_tree(config), to_tree(&Config::default()));
    let mut ignored = Vec::new();
    for &(table, _, settings) in TABLES {
        for key in settings.iter().map(|setting| setting.key) {
            if !is_heeded(table, key) && given[table][key] != usual[table][key] {
                ignored.push(format!("{table}.{key}"));
            }
        }
    }
    ignored
}
