//! Files of choices and groups.

use std::path::Path;

use hypercover_formats::{Format, Loaded, ReadOptions, Weighing, write};
use hypercover_graph::oracle::small_hypergraphs;
use hypercover_graph::{Adjacency, Decimal, Instance, Names};

use crate::{condition, graph, is_refused, read, read_with};

/// Bids a, b and c want one lot, c and d another, and e none that others want.
const AUCTION: &str = "a-b a-c b-c c-d e";
const MPS: &str = "NAME small\nOBJSENSE\n    MAX\nROWS\n N  value\n L  north\n G  south\nCOLUMNS\n \
    M 'MARKER' 'INTORG'\n a value 3 north 1\n b value 4 north 1\n c value 8.5 north 1\n c south -2\n \
    d value 5 south -2\n e value 1\n M 'MARKER' 'INTEND'\nRHS\n rhs north 1 south -2\nBOUNDS\n \
    UP set a 1\n BV set e\nENDATA\n";

fn as_format(format: Format) -> ReadOptions {
    ReadOptions { format: Some(format), ..Default::default() }
}

fn weighted(format: Format) -> ReadOptions {
    ReadOptions { weighing: Weighing::Required, ..as_format(format) }
}

/// The edges by name, and then the weights.
fn described(loaded: Loaded) -> String {
    let expanded = loaded.instance.expanded().unwrap();
    let weights = Vec::from_iter(loaded.instance.weights.iter().flatten().map(Decimal::to_string));
    let instance = Instance { graph: expanded, groups: None, ..loaded.instance };
    format!("{} | {}", graph(&Loaded { instance, ..loaded }), weights.join(" "))
}

#[test]
fn every_layout_gives_the_same_auction() {
    let priced = [
        (Format::Sets, "a 3 north\nb 4 north\nc 8.5 north south\nd 5 south\ne 1\n"),
        (Format::Sets, "bid,price,lots\na,3,n\nb,4,n\nc,8.5,n;s\nd,5,s\ne,1,\n"),
        (Format::Sets, "bid;lots;value\na;n;3\nb;n;4\nc;n s;8,5\nd;s;5\ne;w;1\n"),
        (Format::Memberships, "bid,lot,price\na,n,3\nb,n,4\nc,n,8.5\nd,s,5\nc,s,\nc,s,8.5\ne,,1\n"),
        (
            Format::Memberships,
            "bid\tweight\tlot\na\t3\tn\nb\t4\tn\nc\t8.5\tn\nc\t\ts\nd\t5\ts\ne\t1\tw\n",
        ),
        (
            Format::Cats,
            "goods 2\nbids 5\ndummy 1\na 3 0 #\nb 4 0 #\nc 8.5 0 2 #\nd 5 2 #\ne 1 1 #\n",
        ),
        (Format::Memberships, "price,lot,bid\n3,n,a\n4,n,b\n8.5,n,c\n8.5,s,c\n5,s,d\n1,w,e\n"),
        (Format::Mps, MPS),
    ];
    for (format, text) in priced {
        let loaded = read_with("file", text, &weighted(format)).unwrap();
        assert_eq!(described(loaded), format!("{AUCTION} | 3 4 8.5 5 1"), "{text}");
    }
    let plain = [
        (Format::Groups, "# lots\na b c a\nc d\ne\n"),
        (Format::Groups, "a,b,c\r\nc,d,\r\ne,,\r\n"),
        (Format::Sets, "a: north\nb: north\nc: north, south\nd: south\ne:\n"),
        (Format::Sets, "name,item1,item2\na,1\nb,1\nc,1,2\nd,2\ne,3\n"),
        (Format::Memberships, "choice item\na 1\nb 1\nc 1\nc 2\nd 2\ne 3\n"),
    ];
    for (format, text) in plain {
        let loaded = read_with("file", text, &as_format(format)).unwrap();
        assert_eq!(described(loaded), format!("{AUCTION} | "), "{text}");
    }
}

#[test]
fn formats_that_announce_themselves_are_recognised_and_keep_their_prices() {
    let cats = "% an auction\ngoods 2\nbids 2\n\n0\t1.5\t0\t#\n1\t2\t0\t1\t#\n";
    assert_eq!(described(read("bids.txt", cats).unwrap()), "0-1 | 1.5 2");
    assert_eq!(read("model", MPS).unwrap().format, Format::Mps);
    let sense_first = format!("OBJSENSE MAX\n{}", MPS.replace("OBJSENSE\n    MAX\n", ""));
    assert_eq!(described(read("model", sense_first).unwrap()), format!("{AUCTION} | 3 4 8.5 5 1"));
    let negated = MPS.replace("MAX", "MIN").replace("value ", "value -");
    assert_eq!(described(read("model", negated).unwrap()), format!("{AUCTION} | 3 4 8.5 5 1"));
    let options = ReadOptions { weighing: Weighing::Required, ..Default::default() };
    let hmetis = read_with("net.hgr", "2 4 11\n9 1 2 3\n9 3 1\n5\n6\n7\n8\n", &options);
    assert_eq!(described(hmetis.unwrap()), "1-2 1-3 2-3 4 | 5 6 7 8");
    let as_groups = read_with("net.hgr", "1 3\n1 2\n", &as_format(Format::Groups));
    assert_eq!(described(as_groups.unwrap()), "1-2 3 | ");
}

#[test]
fn rows_of_bids_get_advice_that_reads_them() {
    let tables = [
        (
            "5 5\n9.5 1 2\n7.25 2\n3.5 3 4 5\n8.75 1 5\n2.5 3\n",
            "1-2 1-4 3-4 3-5 | 9.5 7.25 3.5 8.75 2.5",
        ),
        (
            "90 1 2 3\n72 3 4 5\n35 6 7 8\n87 2 5 9\n25 4 6 9\n",
            "1-2 1-4 2-4 2-5 3-5 4-5 | 90 72 35 87 25",
        ),
    ];
    for (text, expected) in tables {
        is_refused("bids.txt", text, &ReadOptions::default(), "pass --format bids");
        assert_eq!(
            described(read_with("bids.txt", text, &as_format(Format::Bids)).unwrap()),
            expected
        );
    }
}

#[test]
fn a_column_that_may_hold_items_is_refused_until_the_user_says_which_do() {
    let text = "bid,bidder,price,lots\na,x,3,n\nb,y,4,n\nc,y,8.5,n;s\nd,z,5,s\ne,x,1,w\n";
    is_refused(
        "file",
        text,
        &as_format(Format::Sets),
        "`bidder` may or may not hold items; pass --columns 1,4",
    );
    let with = |columns: &str| {
        let options = ReadOptions {
            columns: Some(columns.split(',').map(String::from).collect()),
            ..as_format(Format::Sets)
        };
        described(read_with("file", text, &options).unwrap())
    };
    assert_eq!(with("bid,lots"), format!("{AUCTION} | 3 4 8.5 5 1"));
    assert_eq!(with("1,2,4-"), "a-b a-c a-e b-c c-d | 3 4 8.5 5 1");
}

#[test]
fn doubtful_sets_are_refused_with_the_way_out() {
    let doubts = [
        (Format::Sets, "a 81 x\nb 40 x\n", "pass --weighted"),
        (Format::Sets, "bid,item1,item2\na,1,2\nb,2,0\nc,3,0\n", "--missing '0'"),
        (Format::Sets, "bid,lots\na,Main Hall\nb,North Wing\n", "--item-separator ' '"),
        (Format::Sets, "bid,price,lot\na,3,n\nb,4,s\nTotal,7,\n", "line 4: this row has no item"),
        (Format::Sets, "bid,price,lots\na,1,500,n\nb,400,s\n", "line 2: this row has more fields"),
        (Format::Sets, "bid,weight,value,lot\na,3,1,n\nb,4,1,s\n", "--weight-attribute value"),
        (Format::Sets, "bid,lot1,lot2\na,x,x\nb,x,\n", "line 2: `x` stands twice"),
        (Format::Sets, "a,5,n;s\nb,3,n;w\n", "pass --separator"),
        (Format::Memberships, "bid,lot\na,NA\nb,NA\nc,s\n", "line 2: `NA` may be a name"),
        (Format::Groups, "2 3\n1 2\n2 3\n", "--format hmetis"),
        (Format::Groups, "lot1: a b\nlot2: b c\n", "--columns 2-"),
    ];
    for (format, text, cause) in doubts {
        is_refused("file", text, &as_format(format), cause);
    }
    let twins = read_with("file", "bid1 north\nbid2 North\n", &as_format(Format::Sets)).unwrap();
    assert!(twins.notes[0].contains("`north` and `North` are two items"));
}

#[test]
fn a_choice_whose_rows_are_dropped_is_dropped() {
    let tables = [
        (Format::Memberships, "bid,lot,price\na,n,3\nb,n,4\nb,s,4\nc,s,5\n"),
        (Format::Sets, "bid,price,lots\na,3,n\nb,4,n;s\nc,5,s\n"),
    ];
    let sifted = |format| ReadOptions { format: Some(format), ..condition("price>3") };
    for (format, text) in tables {
        assert_eq!(described(read_with("file", text, &sifted(format)).unwrap()), "b-c | 4 5");
    }
    is_refused(
        "file",
        "bid,lot,price\nb,n,4\nb,s,\n",
        &sifted(Format::Memberships),
        "only some rows of the choice `b`",
    );
}

#[test]
fn faults_are_named_with_their_lines() {
    let faults = [
        (Format::Sets, "a 1 x\na 2 y\n", "line 2: the choice `a` has a second row"),
        (Format::Sets, "a x y\n", "line 1: vertex `a` has the weight `x`"),
        (
            Format::Memberships,
            "bid,lot,price\na,n,3\na,s,4\n",
            "line 3: the choice `a` has a second",
        ),
        (Format::Memberships, "bid,lot\na,n\n", "no column has the heading `weight`"),
        (Format::Cats, "goods 2\nbids 1\n0 3 2 #\n", "line 3: `2` is none of the 2 goods"),
        (Format::Cats, "goods 2\nbids 1\n0 3 1\n", "line 3: a bid must end with `#`"),
        (Format::Cats, "goods 2\nbids 2\n0 3 1 #\n", "line 2: 2 bids declared and 1 found"),
        (Format::Hmetis, "2 3\n1 2\n", "line 1: 2 lines declared and 1 found"),
        (Format::Hmetis, "1 3\n1 4\n", "line 2: vertex 4 of 3 is out of range"),
        (Format::Hmetis, "1 3\n1 2\n2 3\n", "line 3: the header declares only 1 lines"),
    ];
    for (format, text, cause) in faults {
        is_refused("file", text, &weighted(format), cause);
    }
    is_refused("model.sets", "1 2 3\n2 4\n", &ReadOptions::default(), "pass --format groups if");
}

#[test]
fn a_model_states_its_problem_and_what_is_fixed() {
    let stated = |changes: &[(&str, &str)]| {
        let text = changes.iter().fold(MPS.to_owned(), |text, (old, new)| text.replace(old, new));
        let loaded = read("model.mps", text).unwrap();
        let (loops, said) = (loaded.instance.loops.clone(), loaded.statement.clone());
        let objective = said.objective.map(|it| it.value(&10.into()).to_string());
        format!(
            "{} {loops:?} {:?} {objective:?} {}",
            said.problem.unwrap(),
            said.outside,
            described(loaded)
        )
    };
    let usual = |rest: &str| format!("independent-set {rest} {AUCTION} | 3 4 8.5 5 1");
    assert_eq!(stated(&[("UP set a 1", "FX set a 1\n BV set a")]), usual(r#"[] ["a"] None"#));
    assert_eq!(stated(&[("BOUNDS", " other north 0\nBOUNDS")]), usual("[] [] None"));
    assert_eq!(stated(&[("rhs north", "rhs value -7\n rhs north")]), usual(r#"[] [] Some("17")"#));
    let ranged = [
        (" L  north", " G  north"),
        ("north 1 south", "south"),
        ("BOUNDS", "RANGES\n set north 1\nBOUNDS"),
    ];
    assert_eq!(stated(&ranged), usual("[] [] None"));
    let covering = [
        ("MAX", "MIN"),
        (" L  north", " G  north"),
        (" G  south", " L  south"),
        ("rhs north 1", "rhs north 2"),
        ("UP set a 1", "UP set a 0"),
    ];
    assert_eq!(stated(&covering), format!(r#"cover [] ["a"] None {AUCTION} | 3 4 8.5 5 1"#));
}

#[test]
fn a_model_that_is_no_packing_is_refused_by_name() {
    let changes = [
        (
            "rhs north 1",
            "rhs north 2",
            "line 6: the row `north` is neither \"at most one\" nor \"all but one\": it allows 2",
        ),
        (" L  north", " E  north", "it demands from 1 to 1 of 3"),
        (" L  north", " G  north", "it demands 1 of 3"),
        (" G  south", " L  south", "rows of both kinds"),
        ("BOUNDS", "RANGES\n set north 0.5\nBOUNDS", "it demands"),
        ("b value 4 north 1", "b value 4 north 0.5", "its coefficients differ"),
        (" M 'MARKER' 'INTORG'\n", "", "line 9: the variable `a` is continuous"),
        ("BV set e", "UP set e 3", "the variable `e` may take other values"),
        ("BV set e", "LI set e 0", "the variable `e` has no upper bound"),
        ("c south", "c east", "line 13: there is no row `east`"),
        ("OBJSENSE\n    MAX\n", "", "add the line `OBJSENSE MAX`"),
        ("ENDATA", "", "may be cut short"),
        ("ENDATA", "SOS\n S1 set\nENDATA", "only linear models"),
    ];
    for (old, new, cause) in changes {
        is_refused("model.mps", &MPS.replace(old, new), &ReadOptions::default(), cause);
    }
    assert_eq!(
        read("model.mps", MPS.replace("UP set a 1", "UP set a 0")).unwrap().instance.loops,
        [0]
    );
}

#[test]
fn written_groups_read_back_the_same() {
    for (groups, _) in small_hypergraphs(60, 12).filter(|(groups, _)| groups.vertex_count() > 0) {
        let weights = groups.vertices().map(|v| groups.weights().of(v).into()).collect();
        let groups = groups.weighted(Default::default());
        let instance =
            Instance { weights: Some(weights), ..Instance::from_groups(groups, Names::From(1)) };
        for format in [Format::Groups, Format::Sets, Format::Memberships, Format::Hmetis] {
            let written = write(&instance, format, Path::new("file")).unwrap();
            let options = ReadOptions { weighing: Weighing::IfPresent, ..as_format(format) };
            let read = read_with("file", &written.bytes, &options).unwrap().instance;
            assert_eq!(read.expanded(), instance.expanded(), "{format}");
            assert_eq!(
                read.weights == instance.weights,
                written.losses.is_empty(),
                "{}",
                String::from_utf8_lossy(&written.bytes)
            );
        }
    }
}
