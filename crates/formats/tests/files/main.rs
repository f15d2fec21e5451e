//! Graph and solution files, read and written.

mod archives;
mod as_saved;
mod documents;
mod groups;
mod layouts;
mod random_layouts;
mod relatedness;
mod round_trip;
mod tables;

use std::path::Path;

use hypercover_formats::{Loaded, ReadError, ReadOptions, Source};

fn read_with(
    name: &str,
    content: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    hypercover_formats::parse(Source::new(Path::new(name), content.as_ref().to_vec())?, options)
}

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    read_with(name, content, &ReadOptions::default())
}

/// The edges by name, as in `a-b b-c`.
fn edges(loaded: &Loaded) -> String {
    let instance = &loaded.instance;
    let mut edges: Vec<_> =
        instance.edges().map(|(u, v)| [u, v].map(|end| instance.names.of(end))).collect();
    edges.iter_mut().for_each(|edge| edge.sort());
    edges.sort();
    edges.iter().map(|edge| edge.join("-")).collect::<Vec<_>>().join(" ")
}

/// The same, followed by the vertices that have no edge.
fn graph(loaded: &Loaded) -> String {
    let instance = &loaded.instance;
    let is_lone = |v: &u32| instance.graph.degree(*v) == 0 && !instance.loops.contains(v);
    let lone =
        instance.graph.vertices().filter(is_lone).map(|v| format!(" {}", instance.names.of(v)));
    edges(loaded) + &String::from_iter(lone)
}

/// Asserts that `text` reads as `expected`, and says what is `told`. It may warn only of that.
#[track_caller]
fn reads_as(name: &str, text: &str, options: &ReadOptions, expected: &str, told: &str) {
    let loaded = read_with(name, text, options).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let (reading, notes) = (&loaded.reading, loaded.notes.join("; "));
    assert_eq!(graph(&loaded), expected, "{text}\n{reading}");
    let is_told = if notes.is_empty() {
        reading.contains(told)
    } else {
        notes.contains(told) && !told.is_empty()
    };
    assert!(is_told, "{text}\n{reading}\n{notes}");
}

#[track_caller]
fn is_refused(name: &str, text: &str, options: &ReadOptions, cause: &str) {
    match read_with(name, text, options) {
        Ok(loaded) => panic!("{text}\nwas read as {}", graph(&loaded)),
        Err(error) => assert!(error.to_string().contains(cause), "{text}\n{error}"),
    }
}

fn condition(text: &str) -> ReadOptions {
    ReadOptions {
        conditions: text.split('&').map(|it| it.parse().unwrap()).collect(),
        ..Default::default()
    }
}
