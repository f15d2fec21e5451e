//! Writes a configuration as commented TOML.

use hypercover_engine::settings::Setting;
use serde_json::Value;

use super::edit;
use super::sections::TABLES;
use super::values::Config;

pub(super) fn toml(config: &Config) -> String {
    let (tree, mut lines) = (edit::to_tree(config), Vec::new());
    for &(name, meaning, settings) in TABLES {
        lines.extend(meaning.iter().map(|line| format!("#{line}")));
        lines.extend((!name.is_empty()).then(|| format!("[{name}]")));
        let table = if name.is_empty() { &tree } else { &tree[name] };
        for setting in settings {
            lines.push(String::new());
            describe(setting, &table[setting.key], &mut lines);
        }
        lines.push(String::new());
    }
    lines.join("\n")
}

/// An unset setting is commented out, with the example from its meaning.
fn describe(setting: &Setting, value: &Value, lines: &mut Vec<String>) {
    let mut example = "";
    for line in setting.meaning {
        match line.strip_prefix(" For example `") {
            Some(rest) => example = rest.trim_end_matches("`."),
            None => lines.push(format!("#{line}")),
        }
    }
    lines.extend(setting.range.map(|(low, high)| format!("# From {low} to {high}.")));
    // JSON's numbers, strings and arrays are TOML too.
    lines.push(if value.is_null() {
        format!("# {} = {example}", setting.key)
    } else {
        format!("{} = {value}", setting.key)
    });
}
