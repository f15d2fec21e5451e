//! Feeds bytes to the reader that `READER` names: a graph format, `detect`, `where` (detection with
//! a condition), `weights`, `vertices`, `solution`, `config` or `checkpoint`. A reader may refuse, but must not panic, hang
//! or give a malformed graph.

#![no_main]

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use hypercover_engine::checkpoint::Checkpoint;
use hypercover_formats::{ReadOptions, Source, solution};
use hypercover_graph::{Adjacency, Instance, Problem, generate};

static READER: LazyLock<String> =
    LazyLock::new(|| std::env::var("READER").unwrap_or("detect".into()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match READER.as_str() {
    "checkpoint" => checkpoint(bytes),
    "config" => drop(hypercover::Config::from_toml(&String::from_utf8_lossy(bytes))),
    _ if declares_millions(bytes) => {}
    reader => {
        let Ok(mut source) = Source::new(Path::new("input"), bytes.to_vec()) else { return };
        if reader == "solution" {
            let instance = Instance::from(generate::misp(6).unwrap());
            drop(solution::parse(source, &instance, Problem::Cover));
            return;
        }
        let beside = std::env::temp_dir().join(format!("fuzz-{}", std::process::id()));
        if matches!(reader, "weights" | "vertices") {
            std::fs::write(&beside, bytes).unwrap();
            let graph = if bytes.len() % 2 == 0 { "1 2\n2 3\n" } else { "a,b\nb,\"c d\"\n" };
            source = Source::new(Path::new("graph"), graph.into()).unwrap();
        }
        let options = ReadOptions {
            format: reader.parse().ok(),
            conditions: Vec::from_iter("abs(weight)<2".parse().ok().filter(|_| reader == "where")),
            weight_file: (reader == "weights").then(|| beside.clone()),
            vertices: (reader == "vertices").then_some(beside),
            ..Default::default()
        };
        if let Ok(loaded) = hypercover_formats::parse(source, &options) {
            check(&loaded.instance);
        }
    }
});

/// Graphs of millions of isolated vertices are valid, but so slow that they starve the fuzzer.
fn declares_millions(bytes: &[u8]) -> bool {
    bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| (6..=8).contains(&digits.len()))
}

/// With a right checksum too, or no input would get past it.
fn checkpoint(bytes: &[u8]) {
    drop(Checkpoint::read(Cursor::new(bytes)));
    let sealed = [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    if let Ok(mut checkpoint) = Checkpoint::read(Cursor::new(&sealed)) {
        let mut file = Cursor::new(Vec::new());
        checkpoint.write(&mut file, |_| Ok(())).unwrap();
        file.set_position(0);
        assert_eq!(Checkpoint::read(file), Ok(checkpoint));
    }
}

fn check(Instance { graph, groups, loops, names, weights }: &Instance) {
    assert!(groups.iter().all(|groups| groups.vertex_count() == graph.vertex_count()));
    assert!(weights.iter().all(|weights| weights.len() == graph.vertex_count()));
    for u in graph.vertices().take(1000) {
        assert!(graph.neighbours(u).is_sorted_by(|a, b| a < b));
        assert!(graph.neighbours(u).iter().all(|&v| v != u && graph.has_edge(v, u)));
        assert!(!names.of(u).contains('\n'));
    }
    assert!(loops.iter().all(|v| graph.vertices().contains(v)));
}
