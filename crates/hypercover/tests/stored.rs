//! Configs and checkpoints: what users store must open, and what is damaged must be refused.

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use hypercover::{Config, Error, Graph, Problem, Solver};
use hypercover_engine::checkpoint::{Checkpoint, CheckpointError};

/// The graph of the fixture: 300 vertices, each joined to five others.
fn graph() -> Graph {
    Graph::from_edges(
        300,
        (0..300).flat_map(|v| (1..=5).map(move |k| (v, (v * v * k + 7 * k + v) % 300))),
    )
    .unwrap()
}

const FORMAT_1: &[u8] = include_bytes!("fixtures/format-1.checkpoint");

#[test]
fn the_checkpoint_of_format_1_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, stored) =
        (folder.path().join("checkpoint"), Checkpoint::read(Cursor::new(FORMAT_1)).unwrap());
    assert_eq!((stored.identity.seed, stored.counters.epochs), (11, 3));
    assert!(!stored.elites.is_empty());
    fs::write(&path, FORMAT_1).unwrap();
    let config =
        Config::default().set("algorithm", "hpga").unwrap().epochs(4).islands(2).checkpoint(&path);
    let outcome = Solver::new(&graph(), &config).solve().unwrap();
    assert_eq!((outcome.seed, outcome.epochs), (11, 4));
    assert!(outcome.vertices - outcome.size >= stored.best.complement().count());
}

#[test]
fn checkpoints_of_the_first_auto_resume_with_their_solution_and_bound() {
    let keller = Graph::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/keller5.clq.b"));
    let fixtures: [(_, _, &[u8]); 2] = [
        (graph(), Problem::IndependentSet, include_bytes!("fixtures/format-1-auto.checkpoint")),
        (keller.unwrap(), Problem::Clique, include_bytes!("fixtures/format-1-clique.checkpoint")),
    ];
    for (graph, problem, bytes) in fixtures {
        let folder = tempfile::tempdir().unwrap();
        let (path, stored) =
            (folder.path().join("checkpoint"), Checkpoint::read(Cursor::new(bytes)).unwrap());
        let (vertices, size) = (stored.best.len(), stored.best.complement().count());
        let config = Config::default().problem(problem).checkpoint(&path);
        // Without time the result can only be the checkpoint's.
        for config in [config.clone().time_limit(Duration::ZERO), config.epochs(22)] {
            fs::write(&path, bytes).unwrap();
            let outcome = Solver::new(&graph, &config).solve().unwrap();
            assert!(outcome.size >= size && outcome.bound <= vertices - stored.bound.size());
        }
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    for index in 0..FORMAT_1.len() {
        let mut flipped = FORMAT_1.to_vec();
        flipped[index] ^= 1 << (index % 8);
        assert!(
            Checkpoint::read(Cursor::new(&flipped)).is_err()
                && Checkpoint::read(Cursor::new(&FORMAT_1[..index])).is_err()
        );
    }
    assert_eq!(
        Checkpoint::read(Cursor::new(b"p edge 1 0\n")),
        Err(CheckpointError::NotACheckpoint)
    );
}

#[test]
fn an_unusable_checkpoint_is_named_and_left_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let (path, config) = (folder.path().join("state"), Config::default().epochs(1));
    let newer = [&FORMAT_1[..8], &[4], &FORMAT_1[9..]].concat();
    let cases = [
        (&FORMAT_1[..100], graph(), config.clone(), "damaged"),
        (&newer, graph(), config.clone(), "newer hypercover"),
        (FORMAT_1, Graph::from_edges(300, [(0, 1)]).unwrap(), config.clone(), "different graph"),
        (FORMAT_1, graph(), config.problem(Problem::Clique), "the problem cover"),
    ];
    for (bytes, graph, config, cause) in cases {
        fs::write(&path, bytes).unwrap();
        let error = Solver::new(&graph, &config.checkpoint(&path)).solve().unwrap_err();
        assert!(
            matches!(&error, Error::Checkpoint(text) if text.contains(cause) && text.contains("state")),
            "{error}"
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn the_listing_reads_back_with_and_without_its_examples() {
    let listing = Config::default().to_toml();
    assert_eq!(Config::from_toml(&listing).unwrap(), Config::default());
    let uncomment = |line: &str| {
        line.strip_prefix("# ")
            .filter(|rest| rest.split(' ').nth(1) == Some("="))
            .unwrap_or(line)
            .to_owned()
    };
    let full =
        Config::from_toml(&listing.lines().map(uncomment).collect::<Vec<_>>().join("\n")).unwrap();
    assert!(!serde_json::to_string(&full).unwrap().contains("null"));
    assert_eq!(Config::from_toml(&full.to_toml()).unwrap(), full);
}

#[test]
fn a_config_with_every_key_of_the_first_release_opens() {
    let config = Config::from_toml(include_str!("fixtures/release-0.1.toml")).unwrap();
    assert_eq!(serde_json::to_value(config).unwrap()["ga"]["crossover"], 0.85);
}

#[test]
fn configs_read_as_editors_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (
        folder.path().join("run.toml"),
        "\u{feff}time-limit = \"1m 30s\"\r\ncheckpoint = \"état\"\r\nresume = true\r\n",
    );
    let expected = Config::default()
        .time_limit(Duration::from_secs(90))
        .checkpoint(folder.path().join("état"));
    let variants = [
        text.into(),
        text.replace("\"1m 30s\"", "90").into_bytes(),
        text.replace("1m 30s", "90").into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in variants {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Config::read(&path).unwrap(), expected);
    }
}

#[test]
fn config_errors_name_the_line_the_key_and_a_way_out() {
    let faults = [
        (
            "\n[ga]\npopulaton = 5",
            "line 3: unknown key `ga.populaton`; did you mean `ga.population`?",
        ),
        ("fan_in = 3", "did you mean `topology.fan_in`?"),
        ("[ga]\nmutation = 1.5", "line 2: `ga.mutation` is 1.5, out of its range from 0 to 1"),
        ("[ga]\nmutation = nan", "`ga.mutation` must be finite"),
        ("threads = \"many\"", "expected a whole number"),
        ("algorithm = \"hpgahc\"", "did you mean `hpga-hc`?"),
        ("topology.shape = \"rign\"", "did you mean `ring`?"),
        ("time_limit = -1", "not a duration"),
        ("seed = 1\nseed", "line 2"),
    ];
    for (text, message) in faults {
        let error = Config::from_toml(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(
        Solver::new(&graph(), &Config::default().threads(0))
            .solve()
            .unwrap_err()
            .to_string()
            .contains("`threads` is 0")
    );
    assert!(
        Config::read(Path::new("no-such.toml")).unwrap_err().to_string().contains("no-such.toml")
    );
}
