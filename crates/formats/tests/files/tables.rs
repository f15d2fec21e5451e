//! Tables as programs for science write them, and the tables that go beside a graph.

use hypercover_formats::{Loaded, ReadError, ReadOptions, Source, Weighing, solution};
use hypercover_graph::Problem;

use crate::{condition, graph, is_refused, read, read_with};

const PATH: &str = "a-b b-c";

#[track_caller]
fn gives(text: &str, options: &ReadOptions, expected: &str) {
    let loaded = read_with("g", text, options).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(graph(&loaded), expected, "{text}\n{}", loaded.reading);
}

/// Reads `edges` with a table of weights and a list of vertices, unless those are empty.
fn beside(edges: &str, weights: &str, vertices: &str) -> Result<Loaded, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        (!text.is_empty()).then(|| folder.path().join(name))
    };
    let (weight_file, vertices) = (file("w", weights), file("v", vertices));
    read_with("g", edges, &ReadOptions { weight_file, vertices, ..Default::default() })
}

fn weights(loaded: &Loaded) -> String {
    let (instance, weights) = (&loaded.instance, loaded.instance.weights.iter().flatten());
    Vec::from_iter(weights.zip(0..).map(|(weight, v)| format!("{}={weight}", instance.names.of(v))))
        .join(" ")
}

#[test]
fn headings_that_pair_up_and_hold_names_are_the_ends() {
    let tables = [
        ("CHR_A BP_A SNP_A CHR_B BP_B SNP_B\n1 10 a 1 20 b\n1 20 b 1 30 c\n", PATH),
        ("#CHROM_A POS_A ID_A CHROM_B POS_B ID_B\n1 10 a 1 20 b\n1 20 b 1 30 c\n", PATH),
        (
            "#CHR_A\tBP_A\tSNP_A\tCHR_B\tBP_B\tSNP_B\n1\t10\t.\t1\t20\t.\n1\t20\t.\t1\t30\t.\n",
            "10-20 20-30",
        ),
        ("REF_A,ID_A,REF_B,ID_B\nG,a,T,b\nT,b,G,c\n", PATH),
        ("start,end,Gene.1,Gene.2\n5,9,a,b\n9,12,b,c\n", PATH),
        ("from,to,who1,who2\n2020-01-01,2020-02-01,a,b\n2020-02-01,2020-03-01,b,c\n", PATH),
        ("score\tquery\tsubject\n0.5\ta\tb\n0.7\tb\tc\n", PATH),
        (",level_0,level_1,0\n0,a,b,0.5\n1,b,c,0.7\n", PATH),
        ("p,q,cost1,cost2\n1,2,7,8\n2,3,8,9\n", "1-2 2-3"),
        ("source,target,label1,label2\n1,2,a,b\n2,3,b,c\n", "1-2 2-3"),
        ("g1,kind,g2\na,binds,b\nb,binds,c\n", PATH),
        ("id,a,b\n1,10,11\n2,11,12\n", "10-11 11-12"),
        ("1 10 a 1 20 b\n1 20 b 1 30 c\n1 10 a 1 30 c\n", "a-b a-c b-c"),
        ("gene1,gene2\ngeneA,geneB\ngeneB,geneC\n", "geneA-geneB geneB-geneC"),
        ("V1,V2\nS1,S2\nS2,S3\n", "S1-S2 S2-S3"),
        ("gene1,gene2\ngene3,gene4\n", "gene1-gene2 gene3-gene4"),
        ("geneA geneB\ngeneC geneD\n", "geneA-geneB geneC-geneD"),
    ];
    for (text, expected) in tables {
        gives(text, &ReadOptions::default(), expected);
    }
}

#[test]
fn a_header_with_one_heading_too_few_stands_over_row_labels() {
    let tables = [
        ("from\tto\n2\t1\t7\n5\t7\t3\n8\t3\t1\n", "1-3 1-7 3-7"),
        ("row column cor\n4 a b 0.5\n2 b c 0.9\n", PATH),
        ("from\tto\nfirst\ta\tb\nsecond\tb\tc\n", PATH),
        ("\"row\" \"col\"\n\"b\" 2 1\n\"c\" 3 1\n\"c\" 3 2\n", "1-2 1-3 2-3"),
        ("row\tcol\nb\t2\t1\nc\t3\t1\nc\t3\t2\n", "1-2 1-3 2-3"),
        ("\"\",\"row\",\"col\"\n\"b\",2,1\n\"c\",3,1\n\"c\",3,2\n", "1-2 1-3 2-3"),
        ("  row col\nb   2   1\nc   3   1\nc   3   2\n", "1-2 1-3 2-3"),
        // Here the field without a heading is the last.
        ("from to\n1 2 50\n2 3 70\n3 4 90\n", "1-2 2-3 3-4"),
        ("from\tto\na\tb\t0.5\nb\tc\t0.7\n", PATH),
    ];
    for (text, expected) in tables {
        gives(text, &ReadOptions::default(), expected);
    }
    gives("row column cor\n4 a b 0.5\n2 b c 0.9\n", &condition("cor>0.6"), "b-c a");
}

#[test]
fn self_pairs_are_loops_unless_every_vertex_has_one() {
    gives("a a\na b\nb b\nc c\n", &ReadOptions::default(), "a-b c");
    gives("1 1\n1 2\n2 2\n", &ReadOptions::default(), "1-2");
    gives("a a\na b\n", &ReadOptions::default(), "a-a a-b");
    gives("a a 9\nb b 9\nc c 9\na d 5\n", &condition("3>1"), "a-d b c");
    gives("a a 100\na b 95\nb b 80\nc c 100\n", &condition("3>90"), "a-b c");
}

#[test]
fn every_shape_of_a_matrix_of_distances_reads_alike() {
    let named = [
        "x\ta\tb\tc\td\na\t0\t0\t9\t8\nb\t0\t0\t1\t7\nc\t9\t1\t0\t6\nd\t8\t7\t6\t0\n",
        ",a,b,c,d\na,0,0,0,0\nb,0.1,0,0,0\nc,9,1,0,0\nd,8,7,6,0\n",
        "\t4\na\nb\t0\nc\t9\t1\nd\t8\t7\t6\n",
        "4\na 0.0 9.0 8.0\nb 1.0 7.0\nc 6.0\nd\n",
        "  4\na   0.0 0.0\n 9.0 8.0\nb   0.0 0.0\n 1.0 7.0\nc   9.0 1.0\n 0.0 6.0\nd   8.0 7.0\n 6.0 0.0\n",
        "Distances\na 0\nb 0 0\nc 9 1 0\nd 8 7 6 0\n",
        "  a b c\nb 0\nc 9 1\nd 8 7 6\n",
        ",a,b,c\nb,0,,\nc,9,1,\nd,8,7,6\n",
        "# Clustal\n 1: a 0.0 0.0 9.0 8.0\n 2: b 0.0 0.0 1.0 7.0\n 3: c 9.0 1.0 0.0 6.0\n 4: d 8.0 7.0 6.0 0.0\n",
    ];
    for text in named {
        gives(text, &condition("weight<2"), "a-b b-c d");
    }
    for text in ["0\n9 1\n8 7 6\n", "0\n0 0\n9 1 0\n8 7 6 0\n", "0 9 8\n1 7\n6\n"] {
        gives(text, &condition("weight<2"), "0-1 1-2 3");
    }
    gives("2\nHomo sap 0.0 0.1\nPan 0.1 0.0\n", &condition("value<1"), "Homo sap-Pan");
    let array = "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n5\n0\ninf\n0\n";
    gives(array, &condition("value<1"), "1-2 3");
    let padded = "%%MatrixMarket matrix array real general\n3 3\n0\n0\n5\n0\n0\n7\n0\n0\n0\n";
    gives(padded, &condition("value<1"), "1-2 3");
    is_refused(
        "g",
        named[0],
        &condition("abs(p)<1"),
        "no column `p`; to test its entries, pass --where 'abs(weight)<1'",
    );
}

#[test]
fn all_conditions_must_hold_and_the_reading_says_what_they_dropped() {
    let text = "from,to,r,n\na,b,-0.95,50\nb,c,0.9,60\nc,d,0.2,70\na,d,0.9,5\n";
    let loaded = read_with("g", text, &condition("abs(r)>0.8&n>=50")).unwrap();
    assert_eq!(graph(&loaded), "a-b b-c d");
    assert_eq!(
        loaded.reading,
        "Read as csv; the ends are in the columns `from` and `to`; 2 of 4 rows were dropped for not \
         having abs(r)>0.8 and n>=50."
    );
    is_refused(
        "g",
        "from,to,n\na,b,900\nb,c,1,500\n",
        &condition("n>1000"),
        "line 3: this row has more",
    );
}

#[test]
fn rows_that_are_no_pairs_are_read_or_refused_with_the_cause() {
    let tables = [
        ("4\n0 1\n1 2\n2 1\n3 0\n0 1\n1 2\n", "0-1 1-2 3"),
        ("1 2 1\n2 3 1\n3 2 1\n5 5 0\n", "1-2 2-3 4 5"),
        ("Here it is:\n```text\na b\nb c\n```\nThanks\n", PATH),
        ("a b 1,500\nb c 12,000\n", PATH),
        ("s|1|a s|2|b\ns|2|b s|3|c\n", "s|1|a-s|2|b s|2|b-s|3|c"),
        ("s|a,s|b\ns|b,s|c\n", "s|a-s|b s|b-s|c"),
        ("New York|Old Town\nOld Town|Oslo\n", "New York-Old Town Old Town-Oslo"),
        ("s|1|a t|b\nt|b c|\nc| s|1|a\n", "c|-s|1|a c|-t|b s|1|a-t|b"),
        ("#Row ID\tGene A\tGene B\n103\t1\t2\n117\t2\t3\n", "1-2 2-3"),
        ("1 2.0\n2 3\n", "1-2 2-3"),
    ];
    for (text, expected) in tables {
        gives(text, &ReadOptions::default(), expected);
    }
    let weighted = ReadOptions { weighing: Weighing::Required, ..Default::default() };
    for text in
        ["3 2\n7 8 9\n1 2\n2 3\n", "3\n2\n1 7\n2 8\n3 9\n1 2\n2 3\n", "3 2\n7\n8\n9\n1 2\n2 3\n"]
    {
        let loaded =
            read_with("g", text, &weighted).unwrap_or_else(|error| panic!("{text}{error}"));
        assert_eq!([graph(&loaded), weights(&loaded)], ["1-2 2-3", "1=7 2=8 3=9"], "{text}");
    }
    for (text, cause) in [
        ("S =\n\n   (2,1)   1\n   (1,2)   1\n", "sparse matrix"),
        ("  (0, 1)\t1.0\n  (1, 0)\t1.0\n", "sparse matrix"),
        ("0 4:2.4e-30\n0 5:1e-3\n4 5:1e-9\n", "punctuation"),
        ("  [1, 2]  =  1.0\n  [2, 3]  =  1.0\n", "sparse matrix"),
        ("4\n1 2 2 3\n2 1 1\n3 2 1 4\n4 1 3\n", "3 fields where 4"),
        ("12.5 a b\n30 b c d\n7.25 a d\n19 c\n22 b d\n", "pass --format bids"),
        ("bid,price,item1,item2\nb1,100,A,B\nb2,250,B,C\n", "pass --format sets"),
        ("p hs 3 1\n1 2 3\n", "line 2: this set is no pair"),
    ] {
        is_refused("g", text, &ReadOptions::default(), cause);
    }
}

#[test]
fn every_table_of_weights_reads_alike() {
    for text in [
        "id\tweight\n1\t3\t9\n2\t1\t7\n3\t2\t8\n",
        "\"name\" \"weight\"\n\"1\" \"2\" 8\n\"2\" \"3\" 9\n\"3\" \"1\" 7\n",
        "name,2024\n1,7\n2,8\n3,9\n",
        "Country,2024\n1,7\n2,8\n3,9\n",
        "weight,node\n7,1\n8,2\n9,3\n",
        "# weight id\n7 1\n8 2\n9 3\n",
        ",0\n1.0,7\n2.0,8\n3.0,9\n",
        "7\n8\n9\n",
        "weight\n7\n8\n9\n",
        "7 8 9\n",
    ] {
        let loaded = beside("1 2\n2 3\n", text, "").unwrap_or_else(|error| panic!("{text}{error}"));
        assert_eq!(weights(&loaded), "1=7 2=8 3=9", "{text}");
    }
    for (edges, text, cause) in [
        ("1 2\n2 3\n", "7\n8\n", "2 weights without names, for 3 vertices"),
        ("a b\n", "7\n8\n", "only numbered vertices"),
        ("a b\n", "name,weight\na,1,500\nb,2,700\n", "line 2: this row has more fields"),
        ("a b\n", "a 1 2\nb 3 4\n", "pass --weight-columns 1,2; or pass --weight-columns 1,3"),
        (
            "a b\n",
            "a 1\nb 2\nc 3\n",
            "line 3: the graph has no vertex `c`; if it has no edges, pass this table as --vertices too",
        ),
    ] {
        let error = beside(edges, text, "").map(|loaded| weights(&loaded)).expect_err(text);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_list_of_vertices_adds_some_and_drops_others() {
    for (text, expected) in [
        ("a\nb\nc\nd\n", "a-b b-c d"),
        ("item\nd\na\nb\n", "a-b d"),
        ("d\na\nb\nNew York\n", "a-b d New York"),
        ("chr,snp\n1,d\n1,a\n2,b\n", "a-b d"),
        ("1 d 0 100\n1 a 0 200\n1 b 0 300\n", "a-b d"),
    ] {
        assert_eq!(graph(&beside("a b\nb c\n", "", text).unwrap()), expected, "{text}");
    }
    assert_eq!(graph(&beside("S1 S2\n", "", "isolate\nS3\nS2\nS1\n").unwrap()), "S1-S2 S3");
    assert_eq!(graph(&beside("p edge 3 2\ne 1 2\ne 3 3\n", "", "9\n3.0\n1\n").unwrap()), "3-3 1 9");
    let table = "name,weight\na,1\nb,2\nc,3\n";
    assert_eq!(weights(&beside("a b\n", table, table).unwrap()), "a=1 b=2 c=3");
    assert_eq!(weights(&beside("a b\nb c\n", table, "a\nb\n").unwrap()), "a=1 b=2");
    assert!(beside("a b\n", "", "p\nq\n").unwrap_err().cause.contains("no name here is a vertex"));
}

#[test]
fn a_list_of_constraints_may_have_a_header() {
    let (instance, folder) =
        (read("g", "ash birch\nbirch cedar\n").unwrap().instance, tempfile::tempdir().unwrap());
    let listed = |text: &str| {
        std::fs::write(folder.path().join("list"), text).unwrap();
        solution::read_list(&folder.path().join("list"), &instance, Default::default())
            .map(|set| Vec::from_iter(set.iter()))
    };
    for text in [
        "ash\ncedar\n",
        "name\nash\ncedar\n",
        "Tree\nash\ncedar\n",
        ",0\n0,ash\n1,cedar\n",
        "\"x\"\n\"1\" \"ash\"\n\"2\" \"cedar\"\n",
    ] {
        assert_eq!(listed(text), Ok(vec![0, 2]), "{text}");
    }
    assert!(listed("ashh\ncedar\n").unwrap_err().cause.contains("no vertex `ashh`"));
    assert_eq!(listed("name\nash\nelm\n").unwrap_err().line, Some(3));
}

#[test]
fn details_of_other_formats() {
    let weighted = ReadOptions { weighing: Weighing::Required, ..Default::default() };
    let dot =
        "graph { a [weight=1]; node [weight=5]; b -- a; { node [weight=7]; c } d; b [weight=2] }";
    assert_eq!(weights(&read_with("g", dot, &weighted).unwrap()), "a=1 b=2 c=7 d=5");
    let json = r#"{"nodes": [{"id": "NaN\"", "x": NaN}, {"id": 2, "x": -Infinity}],
        "links": [{"source": "NaN\"", "target": 2.0, "weight": Infinity}]}"#;
    gives(json, &ReadOptions::default(), "2-NaN\"");
    is_refused("g", &json.replace("2.0", "7"), &ReadOptions::default(), "line 2: `7` is used but");
    gives("p edge 3\ne 1 2\n", &ReadOptions::default(), "1-2 3");
    gives("p hs 3 1\n1 2\n", &ReadOptions::default(), "1-2 3");
    gives("#IID1 SID1 IID2 SID2\np a p b\np a q 0\n", &ReadOptions::default(), "p a-p b p a-q");
    for text in [
        "graph [ node [ id 1 ]\nnode [ id 1 ] ]",
        "<graphml><graph><node id='1'/>\n<node id='1'/></graph></graphml>",
    ] {
        is_refused("g", text, &ReadOptions::default(), "line 2: the id `1` is declared twice");
    }
    let instance = read("g", "1 2\n2 3\n").unwrap().instance;
    let list = Source::new("s".as_ref(), "2.0\n3.000e+00\n".into()).unwrap();
    assert_eq!(
        Vec::from_iter(solution::parse(list, &instance, Problem::Cover).unwrap().iter()),
        [1, 2]
    );
}

#[test]
fn the_first_flag_that_an_error_advises_leads_to_the_graph() {
    for (text, expected) in [
        ("1 2 3\n2 3\n3 4 5 6\n", "1-2 1-3 2-3 3-4 3-5 3-6"),
        ("a likes b\nb likes c\nc hates a\n", "a-b a-c b-c"),
        ("1 knows 2\n1 knows 3\n", "1-2 1-3"),
        ("edge 1 2\nedge 2 3\nedge 3 1\n", "1-2 1-3 2-3"),
        ("1000 1 2\n1020 2 3\n1020 1 3\n1040 3 4\n", "1-2 1-3 2-3 3-4"),
        ("0 0 1 2 2\n1 2 2 3 4\n", "0-1 0-2 1-2 2-3 2-4"),
        ("0 4 0\n0 0 3\n0 0 0\n", "0-1 1-2"),
        ("userId,movieId\n1,1\n2,1\n", "left:1-right:1 left:2-right:1"),
        ("5 vertices\n1 2\n2 3\n", "1-2 2-3"),
    ] {
        let cause = read("g", text).map(|loaded| graph(&loaded)).expect_err(text).cause;
        let advice = Vec::from_iter(cause.split_once("pass --").unwrap().1.split(' '));
        let mut options = ReadOptions::default();
        match advice[..2] {
            ["format", format] => options.format = Some(format.parse().unwrap()),
            ["columns", both] => {
                options.columns = Some(both.split(',').map(String::from).collect())
            }
            ["header", "yes"] => options.header = Some(true),
            _ => panic!("{cause}"),
        }
        gives(text, &options, expected);
    }
}
