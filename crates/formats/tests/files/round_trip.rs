//! Whatever a writer writes, its reader reads back.

use std::collections::BTreeSet;
use std::path::Path;

use hypercover_formats::solution::{self, SolutionFormat};
use hypercover_formats::{Format, ReadOptions, Source};
use hypercover_graph::oracle::{random_cover, small_graphs};
use hypercover_graph::{Instance, Names, Problem, Rng, generate};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

fn through(instance: &Instance, file: &str, name_when_read: &str) -> Instance {
    let format = Format::of_path(Path::new(file)).unwrap();
    let bytes = hypercover_formats::write(instance, format, Path::new(file)).unwrap().bytes;
    let source = Source::new(Path::new(name_when_read), bytes.clone()).unwrap();
    let loaded = hypercover_formats::parse(source, &ReadOptions::default());
    loaded
        .unwrap_or_else(|error| panic!("{error} in\n{}", String::from_utf8_lossy(&bytes)))
        .instance
}

fn named_edges(instance: &Instance) -> BTreeSet<BTreeSet<String>> {
    instance.edges().map(|(u, v)| [u, v].map(|end| instance.names.of(end)).into()).collect()
}

fn awkward_names(count: usize, rng: &mut Rng) -> Names {
    let parts = [
        "a", "Zoë", "0", "7", " ", ",", ";", "\t", "\"", "'", "#", "%", "&", "<", "{", "|", "[",
        "東",
    ];
    let mut name =
        |v: usize| format!("{}{v}{}", parts.choose(rng).unwrap(), parts.choose(rng).unwrap());
    Names::Texts((100..100 + count).map(&mut name).collect())
}

#[test]
fn numbered_formats_keep_the_graph_with_or_without_an_extension() {
    for (graph, mut rng) in small_graphs(150, 70) {
        let loops = graph.vertices().filter(|_| rng.random_bool(0.1)).collect();
        let instance = Instance { loops, ..graph.into() };
        for file in
            ["g.clq", "g.clq.b", "g.gr", "g.graph", "g.mtx", "g.graphml", "g.gml", "g.g6", "g.s6"]
        {
            let keeps_loops = !["g.graph", "g.mtx", "g.g6"].contains(&file);
            for name in [file, "anonymous"] {
                let back = through(&instance, file, name);
                assert_eq!(back.graph, instance.graph, "{file} as {name}");
                assert_eq!(
                    back.loops,
                    if keeps_loops { instance.loops.clone() } else { Vec::new() },
                    "{file}"
                );
            }
        }
    }
}

#[test]
fn named_formats_keep_every_name() {
    for (graph, mut rng) in small_graphs(300, 30).filter(|(graph, _)| graph.edge_count() > 0) {
        let names = if rng.random() {
            awkward_names(graph.vertex_count(), &mut rng)
        } else {
            Names::From(1)
        };
        let instance = Instance { names, ..graph.into() };
        for file in ["g.txt", "g.csv", "g.tsv", "g.graphml", "g.gml"] {
            assert_eq!(
                named_edges(&through(&instance, file, file)),
                named_edges(&instance),
                "{file}"
            );
        }
    }
}

#[test]
fn archives_are_recognised_by_content_and_refused_when_cut() {
    let instance = Instance::from(generate::keller(4).unwrap());
    for file in ["g.clq.gz", "g.graph.bz2", "g.mtx.xz", "g.gr.zst"] {
        assert_eq!(through(&instance, file, "anonymous"), instance);
        let mut bytes =
            hypercover_formats::write(&instance, Format::Dimacs, Path::new(file)).unwrap().bytes;
        let twice = Source::new(Path::new(file), bytes.repeat(2)).unwrap().into_utf8().unwrap();
        assert_eq!(twice.text().matches("p edge").count(), 2, "{file}");
        bytes.truncate(bytes.len() - 3);
        assert!(
            Source::new(Path::new(file), bytes).err().unwrap().cause.contains("ends early"),
            "{file}"
        );
    }
}

#[test]
fn files_of_many_chunks_read_whole_and_name_the_right_line() {
    let instance =
        Instance::from(generate::gnm(20_000, 250_000, &mut Rng::seed_from_u64(1)).unwrap());
    for file in ["g.clq", "g.graph", "g.mtx", "g.txt"] {
        assert_eq!(through(&instance, file, file).graph, instance.graph, "{file}");
    }
    let mut bytes =
        hypercover_formats::write(&instance, Format::Dimacs, Path::new("g")).unwrap().bytes;
    bytes.extend(b"e 1 x\n");
    let error = hypercover_formats::parse(
        Source::new(Path::new("g"), bytes).unwrap(),
        &ReadOptions::default(),
    );
    assert_eq!(error.unwrap_err().line, Some(250_002));
}

#[test]
fn solutions_read_back_in_every_format() {
    for (graph, mut rng) in small_graphs(300, 20).filter(|(graph, _)| graph.vertex_count() > 2) {
        let chosen = random_cover(&graph, &mut rng);
        let names = [Names::From(0), Names::From(1), awkward_names(graph.vertex_count(), &mut rng)]
            .choose(&mut rng)
            .unwrap()
            .clone();
        let instance = Instance { names, ..graph.into() };
        for word in SolutionFormat::WORDS {
            let mut text = Vec::new();
            solution::write(&mut text, &instance, &chosen, word.parse().unwrap()).unwrap();
            let text = String::from_utf8(text).unwrap();
            let source = Source::new(Path::new("s"), text.clone().into()).unwrap();
            assert_eq!(
                solution::parse(source, &instance, Problem::Cover).as_ref(),
                Ok(&chosen),
                "{text}"
            );
        }
    }
}
