//! Files as people and programs really save them, and files that must be refused.

use std::path::Path;

use hypercover_formats::solution;
use hypercover_formats::{Format, ReadOptions, Source, Weighing};
use hypercover_graph::Problem;

use crate::{edges, is_refused, read, read_with, reads_as};

#[test]
fn every_spelling_of_one_graph_reads_alike() {
    let spellings = [
        ("crlf.clq", "\u{feff}c x\r\np edge 4 4 \r\ne 1 2\r\ne 2 3\r\ne 1 3\r\ne 3 4\r\n\x1a", ""),
        ("mac.clq", "p edge 4 4\re 1 2\re 2 3\re 1 3\re 3 4", ""),
        ("edited.net", "A title\r*Vertices 4\r*Edges\r1 2\r2 3\r1 3\r3 4\n", ""),
        ("UPPER.COL", "P COL 4 4\nE 1 2\nE 2 3\nE 1 3\nE 3 4\n", ""),
        ("p-lines.txt", "p col 4 4\np 1 2\np 2 3\np 1 3\np 3 4\n", ""),
        ("both", "p edge 4 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\ne 3 1\ne 3 4\ne 4 3\n", ""),
        ("twice-declared", "p edge 4 8\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n", "both directions"),
        ("weights.clq", "p edge 4 4\ne 1 2 0.5\ne 2 3\ne 1 3\ne 3 4\n", "whatever its weight"),
        ("pace.gr", "p td 4 4\nc late\n1 2\n2 3\n\n1 3\n3 4", ""),
        ("unsorted", "% x\n4 4\n3 2\n% y\n3 1\n4 2 1\n3\n\n\n", ""),
        (
            "weights.graph",
            "4 4 011\n5 2 1 3 1\n5 1 1 3 1\n5 1 1 2 1 4 1\n5 3 1\n",
            "whatever its weight",
        ),
        ("one-way.graph", "4 4\n2 3\n3\n4\n\n", "either way"),
        (
            "diagonal.mtx",
            "%%MatrixMarket matrix coordinate real general\n4 4 5\n1 1 2e0\n2 1 \
             1\n3 2 1\n1 3 1\n4 3 1\n",
            "",
        ),
        ("snap.txt", "# from\tto\n1\t2\n2\t1\n2\t3\n1\t3\n3\t4\n", ""),
        ("attributes", "1 2 {'a': 1, 'b': 2}\n2 3 {}\n1 3 {'a': 1}\n3 4 {}\n", ""),
        ("counts.txt", "4 4\n1 2\n2 3\n1 3\n3 4\n", "line 1 holds the counts"),
        ("headed.txt", "left right\n1 2\n2 3\n1 3\n3 4\n", "line 1 is a header"),
        ("pandas.csv", ",p,q\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n", "is a header"),
        (
            "moved.csv",
            "id, Target , Source\n9, \"1\" , 2\n8,2,3\n7,1,3\n6,3,4\n",
            "`Source` and `Target`",
        ),
        (
            "excel.csv",
            "sep=;\r\nMy \
             graph;;\r\n;;\r\nFrom;To;W\r\n1;2;0,5\r\n2;3;0,5\r\n1;3;1\r\n3;4;1\r\n;;\r\n",
            "title",
        ),
        ("gap.csv", "1,,2\n2,,3\n1,,3\n3,,4\n", ""),
        ("bars", "1|2\n2|3\n1|3\n3|4\n", ""),
        ("gates", "# x\nINPUT(1)\nINPUT(4)\n2 = NOT(1)\n3 = AND(1, 2,4)\n", ""),
    ];
    for (name, text, note) in spellings {
        reads_as(name, text, &ReadOptions::default(), "1-2 1-3 2-3 3-4", note);
    }
}

#[test]
fn names_survive_every_encoding() {
    let text = "source\ttarget\nZoë\tSão Paulo\n007\t7\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let legacy = Vec::from_iter(text.chars().map(|c| c as u8));
    let files: [(Vec<u8>, _); 5] = [
        (text.into(), "utf-8"),
        (legacy.clone(), "latin1"),
        (utf16("\u{feff}", u16::to_le_bytes), "utf-8"),
        (utf16("\u{feff}", u16::to_be_bytes), "windows-1251"),
        (utf16("", u16::to_le_bytes), "utf-16le"),
    ];
    for (bytes, label) in files {
        let options =
            ReadOptions { encoding: label.to_owned().try_into().unwrap(), ..Default::default() };
        assert_eq!(edges(&read_with("names", bytes, &options).unwrap()), "007-7 São Paulo-Zoë");
    }
    let error = read("names", legacy).unwrap_err();
    assert!(error.line == Some(2) && error.cause.contains("--encoding"), "{error}");
    let sets = ReadOptions { format: Some(Format::Sets), ..Default::default() };
    assert_eq!(read_with("items", b"b1 x\nb2 \xe0\nb3 \xe1\n", &sets).unwrap_err().line, Some(2));
    assert_eq!(edges(&read("comment", b"c by Zo\xeb\np edge 2 1\ne 1 2\n").unwrap()), "1-2");
}

#[test]
fn a_name_is_one_vertex_however_a_program_has_spelt_it() {
    let options = ReadOptions::default();
    reads_as("g.csv", "a,Zo\u{eb}\nZoe\u{308},b\n", &options, "Zoë-a Zoë-b", "");
    reads_as("g.csv", "1,2\n2.0,3.0\n", &options, "1-2 2-3", "");
    reads_as("g.csv", "1.0,2.0\n2.0,3.0\n", &options, "1.0-2.0 2.0-3.0", "");
    reads_as("g.csv", "a,Ada\na,ADA\n", &options, "ADA-a Ada-a", "are two vertices");
}

#[test]
fn weights_in_a_file_count_and_must_be_sound() {
    let text = "p edge 2 1\nn 1 9\ne 1 2\n";
    is_refused(
        "g",
        text,
        &ReadOptions::default(),
        "`2` has no weight (--default-weight gives it one); --unweighted",
    );
    let ignoring = ReadOptions { weighing: Weighing::Ignored, ..Default::default() };
    assert_eq!(read_with("g", text, &ignoring).unwrap().instance.weights, None);
    assert_eq!(
        read("g", format!("{text}n 2 4\n")).unwrap().instance.weights,
        Some(vec![9.into(), 4.into()])
    );
}

#[test]
fn numbering_is_kept_and_memory_follows_the_vertex_count() {
    assert_eq!(edges(&read("g", "0 1\n1 2\n").unwrap()), "0-1 1-2");
    assert_eq!(edges(&read("g", "p edge 3 2\ne 0 1\ne 1 2\n").unwrap()), "0-1 1-2");
    let sparse = read("g", "900000000000000001 5\n5 18446744073709551615\n").unwrap();
    assert_eq!(
        (sparse.instance.graph.vertex_count(), edges(&sparse).as_str()),
        (3, "18446744073709551615-5 5-900000000000000001")
    );
    assert_eq!(read("g.graph", "4 1\n\n3\n2\n").unwrap().instance.graph.vertex_count(), 4);
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    let with = |text: &str, options: ReadOptions| edges(&read_with("g", text, &options).unwrap());
    let columns = |from: &str, to: &str| ReadOptions {
        columns: Some(vec![from.into(), to.into()]),
        ..Default::default()
    };
    assert_eq!(with("day,payer,payee\nMon,a,b\n", columns("payer", "payee")), "a-b");
    assert_eq!(with("9 1 2\n9 2 3\n", columns("2", "3")), "1-2 2-3");
    assert_eq!(with("x,y\na,b\n", ReadOptions { header: Some(true), ..Default::default() }), "a-b");
    assert_eq!(
        with("3 2\n1 2\n2 3\n", ReadOptions { header: Some(false), ..Default::default() }),
        "1-2 2-3"
    );
    assert_eq!(with("a:b\n", ReadOptions { separator: Some(b':'), ..Default::default() }), "a-b");
    assert_eq!(with("1 1\n1 2\n2 3\n", ReadOptions::default()), "1-1 1-2 2-3");
    assert_eq!(
        with("1 1\n1 2\n2 3\n", ReadOptions { ignore_loops: true, ..Default::default() }),
        "1-2 2-3"
    );
    assert_eq!(
        with(
            "p edge 3 3\ne 1 2\n",
            ReadOptions { allow_missing_edges: true, ..Default::default() }
        ),
        "1-2"
    );
}

#[test]
fn faults_name_the_line_and_the_cause() {
    let faults = [
        ("g", "", None, "empty"),
        ("g.clq", "<html><body>404</body></html>", None, "web page"),
        ("g", "PK\x03\x04", None, "zip archive"),
        ("g", "c x\np cnf 2 1\n1 -2 0\n", Some(2), "SAT formula"),
        ("g", "p edge 3 3\ne 1 2\n", Some(1), "3 edges declared and 1 found"),
        ("g", "p edge 3 2\ne 1 2\ne 2 4\n", Some(3), "vertex 4 of 3"),
        ("g", "p edge 3 2\ne 0 2\ne 2 3\n", Some(2), "vertex 0 of 3"),
        ("g", "p edge 3 2\ne 1 2\ne 2 l\n", Some(3), "found `l`"),
        ("g", "p edge 3 2\ne 1 2 e 2 3\n", Some(2), "expected one edge"),
        ("g", "e 1 2\ne 2 3\n", Some(1), "expected `p edge"),
        ("g", "p edge 5000000000 1\ne 1 2\n", Some(1), "over the limit"),
        ("g.graph", "2 5000000000\n2\n1\n", Some(1), "over the limit"),
        ("g", "4 4\n2 3\n1 3\n1 2 4\n", Some(4), "lines are missing"),
        ("g.graph", "2 1\n2\n1\n1 2\n", Some(4), "more lines than"),
        ("g", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", Some(2), "square"),
        ("g", "1 2\n2 3\n3 1\n2\n", Some(4), "two vertices"),
        ("g", "a b\nNew York a\n", Some(2), "quote names"),
        ("g.csv", "a,b\n\"c,d\ne,f\n", Some(2), "never closed"),
        ("g", "INPUT(a)\nb = AND(a\n", Some(2), "expected `INPUT"),
        (
            "g",
            "<graphml><graph>\n<node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
            Some(3),
            "never declared",
        ),
        ("g", "<graphml><graph>\n<node id='a'/>", Some(2), "ends inside"),
        ("g", "graph [\n node [ id 1 ]\n", Some(1), "never closed"),
        ("g.g6", "Bw\nBw\n", Some(2), "second graph"),
        ("g.g6", "E?", Some(1), "wrong length"),
        ("g.b", "11\np edge 9 0\n\0\0", None, "bytes of edges"),
    ];
    for (name, text, line, cause) in faults {
        let error = read(name, text).map(|loaded| edges(&loaded)).expect_err(text);
        assert!(
            error.file == name && error.line == line && error.cause.contains(cause),
            "{text:?}: {error}"
        );
    }
}

#[test]
fn faulty_solutions_are_refused() {
    let instance = read("g", "p edge 4 1\ne 1 2\n").unwrap().instance;
    let faults = [
        ("1\n5\n", "line 2: the graph has no vertex `5`"),
        ("1\n2\n1\n", "line 3: vertex 1 is listed twice"),
        ("s vc 4 2\n1\n", "2 vertices declared and 1 found"),
        ("s vc 9 1\n1\n", "9 vertices, not 4"),
        ("0\n1\n0\n", "has 4 vertices"),
    ];
    for (text, cause) in faults {
        let error = solution::parse(
            Source::new(Path::new("s"), text.into()).unwrap(),
            &instance,
            Problem::Cover,
        )
        .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_dimacs_solution_may_state_a_bound() {
    let instance = read("g", "p edge 4 1\ne 1 2\n").unwrap().instance;
    for text in ["c x\ns clq 2\nb 3\nv 1\nv 2\n", "b 2\ns cqu 2\nv 1\nv\t2\n"] {
        let source = Source::new(Path::new("s"), text.into()).unwrap();
        let chosen = solution::parse(source, &instance, Problem::Clique).unwrap();
        assert_eq!(Vec::from_iter(chosen.iter()), [0, 1]);
    }
}

#[test]
fn messages_show_no_control_characters_raw() {
    let instance = read("g.csv", "from,to\na\x1b[2J,b\x07\n").unwrap().instance;
    let parse = |text: &str| {
        solution::parse(Source::new(Path::new("s"), text.into())?, &instance, Problem::Cover)
    };
    let uncovered = instance.check(Problem::Cover, &parse("").unwrap()).unwrap_err();
    assert_eq!(uncovered.to_string(), r"the edge a\u{1b}[2J -- b\u{7} is not covered");
    assert!(parse("b\x07\nb\x07\n").unwrap_err().cause.contains(r"b\u{7} is listed twice"));
}
