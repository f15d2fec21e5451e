//! Reads a configuration from TOML.

use std::path::Path;

use hypercover_formats::Source;
use hypercover_graph::Shown;
use serde_json::Value;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::edit;
use super::values::Config;
use crate::Error;

pub(super) fn read(path: &Path) -> Result<Config, Error> {
    let source = Source::open(path)
        .and_then(Source::into_utf8)
        .map_err(|error| Error::Config(error.to_string()))?;
    let mut config = parse(source.text(), &path.shown())?;
    let folder = path.parent().unwrap_or(Path::new(""));
    config
        .paths()
        .filter(|path| path.as_os_str() != "-")
        .for_each(|path| *path = folder.join(&path));
    Ok(config)
}

pub(super) fn parse(text: &str, name: &str) -> Result<Config, Error> {
    let located = |(offset, cause): Fault| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::Config(format!("{name}, line {line}: {cause}"))
    };
    let table = DeTable::parse(text).map_err(|error| {
        located((error.span().map_or(0, |span| span.start), error.message().into()))
    })?;
    apply(Config::default(), "", table.into_inner()).map_err(located)
}

/// An offset into the text, and what is wrong there.
type Fault = (usize, String);

fn apply(config: Config, prefix: &str, table: DeTable) -> Result<Config, Fault> {
    table.into_iter().try_fold(config, |config, (name, value)| {
        let (key, offset) = (format!("{prefix}{}", name.get_ref()), name.span().start);
        if let DeValue::Table(table) = value.get_ref() {
            // That table is for the command `sweep` to read.
            if key == "sweep" {
                return Ok(config);
            }
            return apply(config, &format!("{key}."), table.clone());
        }
        let value = serde::Deserialize::deserialize(ValueDeserializer::from(value))
            .map_err(|error: toml::de::Error| format!("`{key}`: {}", error.message()));
        let set = |value: Value| match value.as_str() {
            // A number in quotes is still that number.
            Some(text) if text.parse::<f64>().is_ok() => edit::set_text(&config, &key, text),
            _ => edit::set(&config, &key, value),
        };
        value.and_then(set).map_err(|cause| (offset, cause))
    })
}
