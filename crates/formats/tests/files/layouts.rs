//! Rows that are not one edge each, and rows that only look as if they were not.

use hypercover_formats::{Format, ReadOptions};

use crate::{condition, is_refused, read, read_with, reads_as};

const PAW: &str = "a-b a-c b-c c-d";
const NUMBERED_PAW: &str = "1-2 1-3 2-3 3-4";

#[test]
fn unambiguous_layouts_are_read() {
    let layouts = [
        ("1 2 3\n2 1 3\n3 1 2 4\n4 3\n", NUMBERED_PAW, "adjacency-list"),
        ("1 2\n2 1 3\n3 2\n", "1-2 2-3", "adjacency-list"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2 1-4 2-3 3-4", "adjacency-list"),
        ("a,b,c\nb,c\nc,d\nd\ne\n", "a-b a-c b-c c-d e", "adjacency-list"),
        ("1\t2,3\n2\t1,3\n3\t1,2,4\n4\t3\n", NUMBERED_PAW, "adjacency-list"),
        ("a: b c\nb: c\nc: d\n", PAW, ""),
        ("1: [2, 3]\n2: [3]\n3: [4]\n", NUMBERED_PAW, ""),
        ("a: b, c\nb: c, a\nc: d, a\n", PAW, ""),
        ("a 2\nb {}\nc {}\nb 1\nc {'w': 1}\nc 1\nd {}\nd 0\n", PAW, ""),
        ("0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2", "adjacency-matrix"),
        ("3\n0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2", "adjacency-matrix"),
        ("0,1,1,\n1,0,0,\n1,0,0,\n", "0-1 0-2", "adjacency-matrix"),
        ("0 1 0\n0 0 1\n0 0 0\n", "0-1 1-2", "square"),
        ("1 1 0\n1 0 0\n0 0 0\n", "0-0 0-1 2", "adjacency-matrix"),
        ("1 .5 0\n.5 1 .2\n0 .2 1\n", "0-1 1-2", "square"),
        ("0;0,5;0\n0,5;0;2\n0;2;0\n", "0-1 1-2", "whatever its weight"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c", "adjacency-matrix"),
        ("a 0 1 0\nb 1 0 1\nc 0 1 0\n", "a-b b-c", "adjacency-matrix"),
        ("id,c,a,b\na,,,1\nb,1,1,\nc,,,1\n", "a-b b-c", "adjacency-matrix"),
        (",a,b,c\na,0\nb,1,0\nc,NA,1,0\n", "a-b b-c", "square"),
        ("\"a\" \"b\"\n\"a\" FALSE TRUE\n\"b\" TRUE FALSE\n", "a-b", "adjacency-matrix"),
        ("a pp b c\nb pd c\nc pp d\ne\n", "a-b a-c b-c c-d e", "relations"),
        ("1 -- 2\n1 -- 3\n2 -- 3\n3 -> 4\n", NUMBERED_PAW, "relations"),
        ("% bip x\n% 2 2 1\n1 1\n2 1\n", "left:1-right:1 left:2-right:1", "of its own"),
        ("% bip x\n% 1 2 1\n1 1\n", "left:1-right:1 left:2", "of its own"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)", ""),
        ("(0, 0),(0, 1)\n(0, 1),(1, 1)\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)", ""),
        ("5\n1 2\n1 3\n2 3\n3 4\n", "1-2 1-3 2-3 3-4 5", "count of vertices"),
        ("5\n4\n1 2\n1 3\n2 3\n3 4\n", "1-2 1-3 2-3 3-4 5", "counts of vertices"),
        ("5\n1,2\n1,3\n2,3\n3,4\n", "1-2 1-3 2-3 3-4 5", "count of vertices"),
        ("4 4 4\n1 2\n1 3\n2 3\n3 4\n", NUMBERED_PAW, "counts of vertices"),
        ("4,4\n1,2\n1,3\n2,3\n3,4\n", NUMBERED_PAW, "counts of vertices"),
        ("2\n10 20\n20 30\n", "10-20 20-30", "count of edges"),
        ("4 4\na b\na c\nb c\nc d\n", PAW, "is a header"),
        ("0,1,2\na,b,1\na,c,1\nb,c,2\nc,d,1\n", PAW, "is a header"),
        ("gene1,gene2\na,b\na,c\nb,c\nc,d\n", PAW, "is a header"),
        ("u,v\nant,bee\nbee,cat\n", "ant-bee bee-cat", "is a header"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c", ""),
        ("| from | to |\n|:---|:---|\n| a | b |\n| b | c |\n", "a-b b-c", ""),
        ("from,to\n1,2.0\n2,3.0\n4,\n", "1-2 2-3 4", "one name"),
        ("from,to\na,b\nfrom,to\nb,c\n", "a-b b-c", ""),
        ("a b\nb c\na c\nd\n", "a-b a-c b-c d", "one name"),
        ("n e 4 4\np 1 2\np 1 3\np 2 3\np 3 4\n", NUMBERED_PAW, ""),
    ];
    for (text, expected, note) in layouts {
        reads_as("g", text, &ReadOptions::default(), expected, note);
    }
}

const DOUBTFUL: &[(&str, &str)] = &[
    ("1 2 3\n2 3\n3 4 5 6\n", "--format adjacency-list"),
    ("a,b,c\nb,c\nc,d,e\n", "--format adjacency-list"),
    ("1 2 3\n1 4\n2 5 6 7\n", "--format adjacency-list"),
    ("1 2 3 4\n2 3 4 5\n3 4 5 1\n4 5 1 6\n5 6 2 3\n6 1 3 4\n", "--format adjacency-list"),
    ("a b c\nb c d\nc d a\nd a e\n", "column 3 may name vertices"),
    ("0 0 1 2 2\n1 2 2 3 4\n", "--format edge-index"),
    ("0 1 2\n1 2 3\n", "--format edge-index"),
    ("0 1 1 2 2 3\n", "--format adjacency-list"),
    ("0 4 0\n0 0 3\n2 0 0\n", "--format adjacency-matrix"),
    ("3 1 4 1\n5 9 2 6\n5 3 5 8\n9 7 9 3\n", "--format adjacency-matrix"),
    (",x,y,z\na,0,1,1\nb,1,0,0\nc,1,1,0\n", "--format adjacency-matrix"),
    ("0 1 1\n1 0 0\n1 0 1\n0 0 1\n1 1 0\n", "not square"),
    (",x,y,z\na,0,1,1\nb,1,0,0\n", "column `z` may name"),
    ("a likes b\nb likes c\nc hates a\nd likes a\ne likes a\n", "--columns 1,3"),
    ("1 knows 2\n2 knows 3\n", "--columns 1,3"),
    ("1 -> 2 0.5\n2 -> 3 1.5\n", "--columns 1,3"),
    ("edge 1 2\nedge 2 3\nedge 3 1\nedge 3 4\n", "--columns 2,3"),
    ("1000 1 2\n1020 2 3\n1020 1 3\n1040 3 4\n", "--columns 2,3"),
    ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n4,3,4\n", "--columns 2,3"),
    ("P(0, 0) P(0, 1)\nP(0, 1) P(1, 1)\n", "do not pair"),
    ("'New York' 'Old Town'\n'Old Town' 'Big Hill'\n", "do not pair"),
    ("Ada King E1\nAda King E2\nBo Ek E1\n", "quote names"),
    ("source target\nNew York Oslo\nOld Town Oslo\n", "quote names"),
    ("a 0.5\nb 1.5\n", "measurements"),
    ("0.1 0.7\n0.3 0.2\n0.9 0.4\n", "measurements"),
    ("Id,Label\n1,a\n2,b\n", "may name different things"),
    ("a,b;c\nb,c\nc,a\n", "more than the name of one vertex"),
    ("1 2;\n2 3;\n", "punctuation"),
    ("(1, 2),\n(2, 3),\n", "printed"),
    ("[[0 1]\n [1 2]]\n", "printed"),
    ("2\n1 3\n2 4\n3\n", "this row has one"),
    ("a,b\nb,c\nTotal of 2\n", "this row has one"),
    ("4 9\n1 2 .5\n2 3 .5\n3 4 .5\n", "9 edges where 3"),
    ("-1 0 0\n1 -1 0\n0 1 -1\n0 0 1\n", "not square"),
    ("5 vertices\n1 2\n2 3\n", "--header yes"),
    ("1 2\n2 3\n-1 -1\n", "line 3: the vertices are numbers, but `-1` is none"),
    ("userId,movieId\n1,1\n1,3\n2,1\n", "--format bipartite"),
    ("1 565.0 575.0\n2 25.0 185.0\n3 345.0 750.0\n", "too close"),
    ("1 ant\n2 bee\n#\n1 2\n", "TGF"),
    ("# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
    (",a,b,c\na,#DIV/0!,2,0\nb,2,0,1\nc,0,1,0\n", "--format adjacency-matrix"),
    (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\nTotal,2,3,1\n", "--format adjacency-matrix"),
    ("9 1 2\n9 2 3\n9 3 1\n9 4 1\n", "--columns 2,3"),
    ("hub a friend\nhub b foe\nhub c foe\n", "column 3 may name"),
    ("1 2 3\n1 3\n2 3 1\n3 4\n", "--format groups"),
    ("user,film\n1,1\n1,3\n2,1\n", "--format bipartite"),
    ("student,exam\ns1,e1\ns1,e2\ns2,e1\n", "--format memberships"),
    ("person,friend\nann,bo\nbo,cyril\n", "--header yes"),
    ("exam1,exam2,exam3,exam4\nart,law,maths,music\nart,french,law,physics\n", "--format groups"),
    ("1 2 3 4\n2 4 5 7\n1 3 6 7\n3 4 5 6\n2 3 6 8\n", "--format groups"),
    ("start,end\n1,4\n2,6\n4,9\n", "each two that overlap"),
    ("talk,from,to\nopening,09:00,09:30\nkeynote,09:30,10:15\n", "each two that overlap"),
    ("chr1 100 200\nchr1 150 300\nchr2 100 180\n", "each two that overlap"),
    ("1,3,4\n2,5,1\n3,4,4\n4,9,9\n", "too close"),
    ("from,to\n9,11\n10,12\n13,15\n14,18\n", "overlap"),
    ("x,y\n3,7\n4,1\n7,7\n", "too close"),
    ("site,lat,lon\nA,52.1,4.3\nB,51.9,4.4\nC,52.3,4.9\n", "too close"),
    ("from,to,clash\na,b,1\na,c,0\nb,c,1\n", "--where '3==1'"),
    ("DL n=3\nformat=edgelist1\ndata:\n1 2\n", "UCINET"),
];

#[test]
fn doubtful_layouts_are_refused_with_the_way_out() {
    for (text, cause) in DOUBTFUL {
        is_refused("g", text, &ReadOptions::default(), cause);
    }
    is_refused("g", "3\n011\n100\n100\n", &ReadOptions::default(), "strings of bits");
}

#[test]
fn an_explicit_format_or_explicit_columns_go_through() {
    let by_format = ReadOptions { format: Some(Format::EdgeList), ..Default::default() };
    let by_columns =
        ReadOptions { columns: Some(vec!["1".into(), "2".into()]), ..Default::default() };
    for (text, _) in DOUBTFUL.iter().filter(|(_, cause)| *cause != "printed") {
        for options in [&by_format, &by_columns] {
            read_with("g", text, options).unwrap_or_else(|error| panic!("{text}\n{error}"));
        }
    }
    let formats = [
        (Format::EdgeList, "0 1 1\n1 0 0\n1 0 0\n", "0-1", "whatever its weight"),
        (Format::AdjacencyList, "1 2 3\n2 3\n3 4\n", NUMBERED_PAW, ""),
        (Format::AdjacencyMatrix, "0 4 0\n0 0 3\n0 0 0\n", "0-1 1-2", "whatever its weight"),
        (Format::AdjacencyMatrix, ",x,y\na,1,1\nb,0,1\n", "a-x a-y b-y", ""),
        (Format::EdgeIndex, "1 1 2 3\n2 3 3 4\n", NUMBERED_PAW, ""),
        (Format::Sif, "a likes b\nb hates c\n", "a-b b-c", "relations"),
        (Format::Bipartite, "1,1\n", "left:1-right:1", "of its own"),
    ];
    for (format, text, expected, note) in formats {
        reads_as(
            "g",
            text,
            &ReadOptions { format: Some(format), ..Default::default() },
            expected,
            note,
        );
    }
}

#[test]
fn stars_and_edges_with_values_stay_edges() {
    let ignored = "whatever its weight";
    let ordinary = [
        ("1 0\n2 0\n3 0\n", "0-1 0-2 0-3", ""),
        ("1 0 1\n2 0 1\n3 0 1\n", "0-1 0-2 0-3", ignored),
        ("1 9 2\n2 9 3\n3 9 1\n4 9 1\n", "1-9 2-9 3-9 4-9", ignored),
        ("a hub 0.5\nb hub 2\nc hub 1\n", "a-hub b-hub c-hub", ignored),
        ("1 2 5\n2 3 7\n1 3 2\n", "1-2 1-3 2-3", ignored),
        ("1 2 1\n2 3 1\n", "1-2 2-3", ignored),
        ("1 2\n2 3\n", "1-2 2-3", ""),
        ("0,1\n0,2\n1,2\n", "0-1 0-2 1-2", ""),
        ("2 1 1\n3 1 1\n4 1 1\n5 1 1\n", "1-2 1-3 1-4 1-5", ignored),
        ("1 2\n2 1\n", "1-2", ""),
        ("My graph of friends\n1 2\n3 2\n", "1-2 2-3", ""),
        ("1 2 0.5\n2 3\n3 4 1.5\n", "1-2 2-3 3-4", ignored),
        ("1 2 # first\n2 3\n", "1-2 2-3", ""),
        ("1 x 5\n1 y 2\n2 x 2\n2 y 1\n", "1-x 1-y 2-x 2-y", ignored),
        ("a b mon\na b tue\nb c mon\n", "a-b b-c", ignored),
        ("1.1 1.2\n1.2 2.1\n1.2 1.1\n2.1 1.2\n", "1.1-1.2 1.2-2.1", ""),
        ("v1 v2\nv2 v3\n", "v1-v2 v2-v3", ""),
        ("graph theory {}\ntheory proof {}\n", "graph-theory proof-theory", ""),
        ("Paris (TX),Rome (GA)\nRome (GA),:)\n", ":)-Rome (GA) Paris (TX)-Rome (GA)", ""),
        ("% asym unweighted\n1 2\n2 3\n", "1-2 2-3", "either way"),
    ];
    for (text, expected, note) in ordinary {
        reads_as("g", text, &ReadOptions::default(), expected, note);
    }
}

#[test]
fn no_small_table_causes_a_panic() {
    use rand::{RngExt, SeedableRng};
    let rng = &mut hypercover_graph::Rng::seed_from_u64(1);
    let cells = ["", "a", "b", "c", "pp", "0", "1", "2", "0.5", "#", "{}"];
    let mut read = 0;
    for _ in 0..20_000 {
        let (separator, mut text) = (["\t", ",", " "][rng.random_range(0..3)], String::new());
        for _ in 0..rng.random_range(1..6) {
            let row = (0..rng.random_range(1..6)).map(|_| cells[rng.random_range(0..cells.len())]);
            text += &(row.collect::<Vec<_>>().join(separator) + "\n");
        }
        let source = hypercover_formats::Source::new("g".as_ref(), text.into()).unwrap();
        read += usize::from(hypercover_formats::parse(source, &ReadOptions::default()).is_ok());
    }
    assert!((1000..19_000).contains(&read), "{read}");
}

#[test]
fn evidence_far_down_the_file_counts_too() {
    let path: String = (1..500).map(|v| format!("{v} {}\n", v + 1)).collect();
    is_refused("g", &format!("{path}500 7 8 9\n"), &ReadOptions::default(), "line 500: 4 fields");
    let named = path.replace(' ', "a ").replace('\n', "a\n");
    is_refused(
        "g",
        &format!("{named}New York 7a\n"),
        &ReadOptions::default(),
        "line 500: 3 fields",
    );
    let row =
        |u: usize| Vec::from_iter((0..300).map(|v| if u.abs_diff(v) == 1 { "1" } else { "0" }));
    let matrix: String = (0..300).map(|u| row(u).join(" ") + "\n").collect();
    assert_eq!(read("g", &matrix).unwrap().instance.graph.edge_count(), 299);
    is_refused("g", &matrix[..600 * 299], &ReadOptions::default(), "not square");
}

#[test]
fn a_condition_drops_edges_and_keeps_their_vertices() {
    let banner = "%%MatrixMarket matrix";
    let tables = [
        ("from,to,Score\n1,2,0.9\n2,3,0.1\n", "score>0.5", "1-2 3", ""),
        ("from;to;w\n1;2;0,900\n2;3;-1,500\n", "w>=0.9", "1-2 3", ""),
        ("from,to,w\n1,2,1\n2,3,NA\n", "w<2", "1-2 3", "had no value"),
        ("1 2 5\n2 3 7\n", "3<=5", "1-2 3", ""),
        ("1 2 5\n2 3 7\n", "weight==5", "1-2 3", ""),
        ("1 2 5\n2 3 7\n", "weight>9", " 1 2 3", "none of the 2 rows"),
        ("# u v cost\n1 2 5\n2 3 7\n", "cost!=7", "1-2 3", ""),
        ("1 2 {'w': 2, 'x': 0}\n2 3 {'x': 5, 'w': 1}\n", "w>1", "1-2 3", ""),
        (",1,2,3\n1,1,.9,.1\n2,.9,1,.2\n3,.1,.2,1\n", "value>0.5", "1-2 3", "matrix"),
        (
            &format!("{banner} coordinate real symmetric\n3 3 2\n2 1 4\n3 2 0\n"),
            "value!=0",
            "1-2 3",
            "",
        ),
        (
            &format!("{banner} array real symmetric\n3 3\n0\n4\n0\n0\n1\n0\n"),
            "value>1",
            "1-2 3",
            "",
        ),
    ];
    for (text, test, expected, note) in tables {
        reads_as("g", text, &condition(test), expected, note);
    }
    let faults = [
        (
            "from,to,w\n1,2,3\n",
            "line 1: --where: there is no column `x`; the columns are `from`, `to`, `w`",
        ),
        ("from,to,x\n1,2,3\n2,3,high\n", "line 3: --where needs a plain number"),
        ("from\tto\tx\n1\t2\t1,500\n", "thousands"),
        ("p edge 2 1\ne 1 2 5\n", "needs a table or a matrix"),
    ];
    for (text, cause) in faults {
        is_refused("g", text, &condition("x>1"), cause);
    }
}

#[test]
fn values_for_all_pairs_need_a_threshold() {
    let pairs = (1..=5).flat_map(|u| (u + 1..=5).map(move |v| (u, v)));
    let long = String::from_iter(pairs.map(|(u, v)| format!("{v} {u} 0.{u}{v}\n")));
    let banner = "%%MatrixMarket matrix coordinate real";
    for text in [
        ",a,b,c\na,0,.4,.9\nb,.4,0,.2\nc,.9,.2,0\n",
        &long,
        &format!("{banner} symmetric\n5 5 10\n{long}"),
    ] {
        is_refused("g", text, &ReadOptions::default(), "pass a threshold");
    }
    let stored = |entries: &str| format!("{banner} general\n4 4 3\n{entries}");
    reads_as(
        "g",
        &stored("1 2 0\n1 3 .5\n2 3 .5\n"),
        &ReadOptions::default(),
        "1-2 1-3 2-3 4",
        "distance of 0",
    );
    reads_as("g", &stored("1 2 0\n1 3 1\n3 4 1\n"), &ReadOptions::default(), "1-3 3-4 2", "");
    is_refused(
        "g",
        &stored("1 2 0\n1 3 .5\n3 4 .2\n"),
        &ReadOptions::default(),
        "no edge or no distance",
    );
}

#[test]
fn a_word_for_nothing_is_no_vertex_unless_the_user_says_so() {
    let (text, missing) = ("from,to\na,b\nc,NA\n", |word: &str| ReadOptions {
        missing: Some(word.into()),
        ..Default::default()
    });
    is_refused(
        "g",
        text,
        &ReadOptions::default(),
        "line 3: `NA` may be a name or stand for nothing",
    );
    reads_as("g", text, &missing("NA"), "a-b c", "one name");
    reads_as("g", text, &missing(""), "NA-c a-b", "");
}

#[test]
fn what_is_ignored_is_said() {
    let banner = "%%MatrixMarket matrix";
    let files = [
        ("p edge 2 1\ne 1 2 5\n", "whatever its weight"),
        ("p sp 2 1\na 1 2\n", "either way"),
        ("2 1 1\n2 7\n1 7\n", "whatever its weight"),
        (&format!("{banner} coordinate real symmetric\n2 2 1\n2 1 0.0e0\n"), "distance of 0"),
        (&format!("{banner} array real general\n2 2\n0\n3\n3\n0\n"), "whatever its weight"),
    ];
    for (text, note) in files {
        reads_as("g", text, &ReadOptions::default(), "1-2", note);
    }
    let hidden = format!("{banner} coordinate pattern general\n% 2 2 1\n2 1\n");
    is_refused("g", &hidden, &ReadOptions::default(), "line 2: the size line is a comment");
}
