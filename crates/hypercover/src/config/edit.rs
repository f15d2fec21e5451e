//! Changes one setting at a time, so that every error can name its key.

use hypercover_engine::settings::{Section, Setting};
use hypercover_graph::{Decimal, nearest, unknown_word};
use serde_json::Value;

use super::sections::{RunSettings, TABLES};
use super::values::Config;

/// The settings as nested objects.
pub(super) fn to_tree(config: &Config) -> Value {
    serde_json::to_value(config).unwrap_or_default()
}

/// Each setting with its table.
fn settings() -> impl Iterator<Item = (&'static str, &'static Setting)> {
    TABLES.iter().flat_map(|&(table, _, settings)| settings.iter().map(move |own| (table, own)))
}

fn find(key: &str) -> Option<(&'static str, &'static Setting)> {
    let wanted = key.split_once('.').filter(|(table, _)| !table.is_empty()).unwrap_or(("", key));
    settings().find(|&(table, setting)| (table, setting.key) == wanted)
}

pub(super) fn set_text(config: &Config, key: &str, text: &str) -> Result<Config, String> {
    let as_toml = || serde_json::to_value(text.parse::<toml::Value>().ok()?).ok();
    let as_string = || set(config, key, text.into());
    // A float would drop digits of a long number, and a setting that can hold them takes text.
    if text.parse::<Decimal>().is_ok_and(|number| !number.fits_f64())
        && let Ok(config) = as_string()
    {
        return Ok(config);
    }
    // A file may be named `1`, so a typed reading that fails gives way to the plain text.
    match text.parse::<u64>().ok().map(Value::from).or_else(as_toml) {
        Some(typed) => set(config, key, typed).or_else(|error| as_string().or(Err(error))),
        None => as_string(),
    }
}

pub(super) fn set(config: &Config, given_key: &str, value: Value) -> Result<Config, String> {
    let key = given_key.trim().to_lowercase().replace('-', "_");
    let (table, setting) = find(&key).ok_or_else(|| unknown_key(given_key, &key))?;
    check_range(&key, setting, &value)?;
    if value.is_null() {
        return Err(format!("`{key}` must be finite"));
    }
    let mut config = config.clone();
    let changed = config.tables.set(table, setting.key, &value);
    let changed = changed.unwrap_or_else(|| config.run.set(setting.key, &value));
    changed.map_err(|error| format!("`{key}`: {}", plain_words(&error.to_string())))?;
    Ok(config)
}

/// Checks the settings that have a range and a method of their own, which takes any number.
pub(super) fn check_ranges(config: &Config) -> Result<(), String> {
    let RunSettings { epochs, threads, islands, diverse, .. } = config.run;
    let numbers: [(_, Value); _] = [
        ("epochs", epochs.into()),
        ("threads", threads.into()),
        ("islands", islands.into()),
        ("diverse", diverse.into()),
    ];
    numbers.iter().try_for_each(|(key, value)| {
        find(key).map_or(Ok(()), |(_, setting)| check_range(key, setting, value))
    })
}

fn check_range(key: &str, setting: &Setting, value: &Value) -> Result<(), String> {
    match setting.range.zip(value.as_f64()) {
        Some(((low, high), number)) if !(low..=high).contains(&number) => {
            Err(format!("`{key}` is {value}, out of its range from {low} to {high}"))
        }
        _ => Ok(()),
    }
}

/// Suggests the same name in another table, or else the nearest spelling.
fn unknown_key(given: &str, key: &str) -> String {
    let full_key = |(table, setting): (&str, &Setting)| match table {
        "" => setting.key.into(),
        _ => format!("{table}.{}", setting.key),
    };
    let keys: Vec<String> = settings().map(full_key).collect();
    let last_part = |key: &'_ str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let misplaced =
        keys.iter().map(String::as_str).find(|known| last_part(known) == last_part(key));
    let guess =
        misplaced.or_else(|| nearest(key, keys.iter().map(String::as_str))).unwrap_or_default();
    format!("unknown key `{given}`; did you mean `{guess}`?")
}

/// serde's complaint without Rust's words.
fn plain_words(complaint: &str) -> String {
    let quoted: Vec<_> = complaint.split('`').skip(1).step_by(2).collect();
    match quoted.split_first() {
        Some((word, words)) if complaint.starts_with("unknown variant") => {
            unknown_word(word, words)
        }
        _ => complaint
            .replace("usize", "a whole number")
            .replace("u64", "a whole number")
            .replace("f64", "a number"),
    }
}
