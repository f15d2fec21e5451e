//! Graphs inside archives.

use std::io::{Cursor, Write};
use std::path::Path;

use hypercover_formats::Format;
use hypercover_graph::{Graph, Instance};

use crate::{edges, read};

const PATH: &[u8] = b"1 2\n2 3\n";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, content) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for &(name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        tar.append_data(&mut header, name, content).unwrap();
    }
    tar.into_inner().unwrap()
}

fn packed_path(name: &str) -> Vec<u8> {
    let path = Instance::from(Graph::from_edges(3, &[(0, 1), (1, 2)]));
    hypercover_formats::write(&path, Format::Dimacs, Path::new(name)).unwrap().bytes
}

#[test]
fn the_one_graph_is_found_among_its_companions() {
    let packed = packed_path("g.xz");
    let contents: [&[(&str, &[u8])]; 7] = [
        &[("citation.edges", PATH), ("CITATION.txt", b"a b")],
        &[("citations.csv", PATH), ("CITATION", b"a b")],
        &[("g", PATH)],
        &[
            ("x/README.x", b"a b"),
            ("x/meta.x", b"a b"),
            ("x/out.x", PATH),
            ("x/ent.x.name", b"a b"),
        ],
        &[("__MACOSX/._g.txt", b"\0"), ("g.txt", PATH)],
        &[("about.txt", b"a b"), ("g.clq.xz", &packed)],
        &[("g/g_coord.mtx", b"a b"), ("g/g.mtx", b"3 3 2\n1 2\n2 3\n")],
    ];
    for (files, pack) in
        contents.into_iter().flat_map(|files| [(files, zip as fn(&[_]) -> _), (files, tar)])
    {
        assert_eq!(edges(&read("a", pack(files)).unwrap()), "1-2 2-3", "{}", files[0].0);
    }
}

#[test]
fn faults_name_the_archive_and_the_member() {
    let nested = (0..6).fold(PATH.to_vec(), |inner, _| zip(&[("g", &inner)]));
    let long = tar(&[("g", &PATH.repeat(200))]);
    let faults = [
        (
            zip(&[("a.txt", PATH), ("b.txt", PATH)]),
            "2 files that could be the graph (`a.txt`, `b.txt`)",
        ),
        (tar(&[("README", PATH)]), "no file that could be a graph"),
        (zip(&[("[Content_Types].xml", b""), ("xl/a.xml", b"")]), "spreadsheet"),
        (tar(&[("g.clq", b"p edge 2 1\ne 1 x\n")]), "a/g.clq, line 2"),
        (zip(&[("g.clq", b"p edge 5000000000 0\n")]), "over the limit"),
        (long[..1000].to_vec(), "ends early"),
        (nested, "packed more than"),
    ];
    for (bytes, cause) in faults {
        let error = read("a", bytes).map(|loaded| edges(&loaded)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn gzip_may_be_padded_with_zeros_and_nothing_else() {
    let padded = |tail: &[u8]| read("g", [&packed_path("g.gz"), tail].concat());
    assert_eq!(edges(&padded(&[0; 512]).unwrap()), "1-2 2-3");
    assert!(padded(b"\0\0 more text here").is_err());
}

#[test]
fn zstd_may_have_a_window_of_gigabytes() {
    // A window of 2^31 bytes, and one last block that is stored as it is.
    let frame = [0x28, 0xB5, 0x2F, 0xFD, 0, 21 << 3, (PATH.len() as u8) << 3 | 1, 0, 0];
    assert_eq!(edges(&read("g", [&frame, PATH].concat()).unwrap()), "1-2 2-3");
}
