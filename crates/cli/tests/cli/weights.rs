//! Weights and constraints as they come in files and flags.

use crate::{Desk, text};

const PATH: &str = "p edge 3 2\ne 1 2\ne 2 3\n";
const SOLVE: &str = "--problem independent-set";

fn graphml(keys: &str, nodes: [&str; 3]) -> String {
    let node = |(data, id): (&str, u32)| format!("<node id=\"{id}\">{data}</node>\n");
    let nodes: String = nodes.into_iter().zip(1..).map(node).collect();
    let edges =
        r#"<edge source="1" target="2"><data key="e">9</data></edge><edge source="2" target="3"/>"#;
    format!(
        "<graphml>{keys}<key id=\"e\" for=\"edge\" attr.name=\"weight\"/>\n<graph>\n{nodes}{edges}</graph></graphml>"
    )
}

#[test]
fn every_format_with_weights_gives_them_unless_asked_not_to() {
    let desk = Desk::new();
    let key = r#"<key id="w" for="node" attr.name="weight"><default>1.5</default></key>"#;
    let files = [
        ("n.clq", format!("{PATH}n 1 1.5\nn 2 4.25e0\nn 3 1.5\n")),
        ("v.clq", "p edge 3 2\nv 0 1.5\nv 1 4.25\nv 2 1.5\ne 0 1\ne 1 2\n".into()),
        ("a.graph", "3 2 111\n7 1.5 2 9\n7 4.25 1 9 3 9\n7 1.5 2 9\n".into()),
        ("piped", "3 2 10\n1.5 2\n4.25 1 3\n1.5 2\n".into()),
        ("a.graphml", graphml(key, ["", r#"<data key="w"> 4.25 </data>"#, ""])),
        (
            "a.gml",
            "graph [ node [ id 1 weight 1.5 ] node [ id 2 weight \"4.25\" ] node [ id 3 weight 1.5 ]\n\
             edge [ source 1 target 2 weight 9 ] edge [ source 2 target 3 ] ]"
                .into(),
        ),
    ];
    for (name, content) in files {
        desk.write(name, &content);
        assert!(
            desk.succeeds(&format!("solve {name} {SOLVE} --unweighted")).contains("of size 2,")
        );
        for suffix in ["clq", "b", "graph", "graphml", "gml"] {
            desk.succeeds(&format!("convert {name} copy.{suffix}"));
            let summary = desk.summary(&format!("copy.{suffix} {SOLVE} -o out"));
            assert_eq!(
                [&summary["weight"], &summary["weight_bound"]],
                [4.25; 2],
                "{name} as {suffix}"
            );
            assert!(summary["size"] == 1 && summary["bound"] == 2 && summary["optimal"] == true);
        }
        assert!(desk.succeeds(&format!("verify copy.gml out {SOLVE}")).contains("weight 4.25"));
        assert!(desk.succeeds(&format!("info {name} --json")).contains(r#""total_weight":7.25"#));
        assert!(
            text(&desk.run(&format!("convert {name} copy.csv")).stderr)
                .contains("no vertex weights")
        );
    }
}

#[test]
fn weight_tables_read_as_people_save_them() {
    let desk = Desk::new();
    desk.write("path.clq", PATH);
    let tables = [
        ("1 1.5\n2 4.25\n3 1.5\n", ""),
        ("1 1,5\n2 4,25\n3 1,5\n", ""),
        ("\u{feff}Bids\r\n\r\nBieter;Preis\r\n3;1,5\r\n2;4,25\r\n1;1,5\r\n", ""),
        (",node,weight\n0,1,1.5\n1,2,4.25\n2,3,1.5\n", ""),
        (",0\n1.0,1.5\n2.0,425E-2\n3.0,1.5\n", ""),
        ("Weight\tcolour\tID\n1.5\tred\t1\n4.25\t\t2\n1.5\tred\t3\n", ""),
        ("who,age,bid\n1,70,1.5\n2,1,4.25\n3,70,1.5\n", "--weight-attribute bid"),
        ("70,1,1.5\n1,2,4.25\n70,3,1.5\n", "--weight-columns 2,3"),
        ("1,NA\n2,4.25\n2,4.25\n9,100\n", "--default-weight 1.5"),
    ];
    for (table, flags) in tables {
        desk.write("table", table);
        let summary = desk.summary(&format!("path.clq --weight-file table {flags}"));
        assert_eq!(summary["weight"], 3, "{table}");
        assert_eq!(
            desk.summary(&format!("path.clq {SOLVE} --weight-file table {flags}"))["weight"],
            4.25
        );
    }
}

#[test]
fn a_name_finds_its_weight_however_its_accents_are_composed() {
    let desk = Desk::new();
    desk.write("pair.csv", "source,target\nZo\u{eb},Rene\u{301}\n");
    desk.write("table", "Zoe\u{308},2\nRen\u{e9},3\n");
    assert_eq!(desk.summary("pair.csv --weight-file table")["weight"], 2);
}

#[test]
fn a_faulty_weight_is_an_error_with_its_file_and_line() {
    let desk = Desk::new();
    desk.write("path.clq", PATH);
    let tables = [
        ("1 1\n2 2\n", "line 2: vertex `3` has no weight"),
        ("1 1\n2 2\n2 5\n3 1\n", "line 3: vertex `2` has a second weight"),
        ("1 heavy\n2 2\n3 1\n", "line 1: vertex `1` has the weight `heavy`"),
        ("1,1\n2,\n3,1\n", "line 2: vertex `2` has no weight"),
        ("1 1\n2 inf\n3 1\n", "line 2: vertex `2` has the weight `inf`"),
        ("1 1\n4 2\n3 1\n", "line 2: the graph has no vertex `4`"),
        ("1\t1,000\n2\t2\n3\t1\n", "line 1: the comma in `1,000`"),
        ("1,1\n2,2\n3,1,5\n", "line 3: this row has more fields"),
        ("1,1,1\n2,2,2\n3,1,3\n", "line 1: it is not clear which columns"),
    ];
    for (table, message) in tables {
        desk.write("table", table);
        desk.fails("solve path.clq --weight-file table", 1, &format!("table, {message}"));
    }
    let key = r#"<key id="w" for="node" attr.name="weight"/>"#;
    let graphs = [
        (format!("{PATH}n 1 1\nn 2 2\n"), "line 1: vertex `3` has no weight"),
        (format!("{PATH}n 1 1\nn 1 2\n"), "line 5: vertex `1` has a second"),
        (format!("{PATH}n 4 1\n"), "line 4: "),
        (graphml(key, [r#"<data key="w">1</data>"#, "", ""]), "line 4: vertex `2` has no weight"),
        (PATH.into(), "holds no vertex weights"),
    ];
    for (graph, message) in graphs {
        desk.write("graph", &graph);
        desk.fails("solve graph --weighted", 1, message);
        desk.succeeds("solve graph --unweighted");
    }
    desk.fails("solve path.clq --target 1.5", 2, "without weights");
}

#[test]
fn constraints_hold_or_name_the_vertices_that_clash() {
    let desk = Desk::new();
    desk.write("people.csv", "source,target\nAda,Bo\nBo,Cy\n");
    for name in ["Ada", "Bo"] {
        desk.write(name, name);
    }
    desk.write("both", "Ada\nBo\n");
    desk.write("ends", "Ada\nCy\n");
    assert_eq!(desk.succeeds(&format!("solve people.csv {SOLVE} --include Bo -o -")), "Bo\n");
    assert_eq!(desk.succeeds("solve people.csv --exclude Bo -o -"), "Ada\nCy\n");
    desk.fails("solve people.csv --exclude both", 1, "Ada and Bo are adjacent");
    desk.fails(
        "solve people.csv --problem clique --include ends",
        1,
        "Ada and Cy are not adjacent",
    );
    desk.fails("solve people.csv --include both --exclude Bo", 1, "Bo is both");
    let repaired = desk.run("solve people.csv --include Ada --initial Bo --time-limit 0 -o -");
    assert_eq!(crate::text(&repaired.stdout), "Ada\nBo\n");
    assert!(
        crate::text(&repaired.stderr)
            .contains("(it lacks the included vertex Ada), so it is repaired")
    );
    desk.fails("verify people.csv Bo --exclude both", 1, "holds the excluded vertex Bo");
}

#[test]
fn logs_reports_and_sweeps_carry_weights() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 2000 10000 --weights -5..200 --output weighted.graph");
    let flags = "weighted.graph --weighted --epochs 6 --islands 3 --seed 1";
    let summary = desk.summary(&format!("{flags} --log-file log --log-format json"));
    let weight = summary["weight"].as_f64().unwrap();
    for name in ["improvement", "finish"] {
        let last = desk.events("log", name).pop().unwrap();
        assert!(last["weight"] == weight && last["size"] == summary["size"], "{last}");
    }
    let migration = &desk.events("log", "migration")[0];
    assert!(
        migration["weight"].as_f64().unwrap() >= weight
            && migration["size"].as_u64().unwrap() < 2000
    );
    desk.succeeds("report log --output run.html");
    assert!(desk.read("run.html").contains(">weight</text>"));
    let sweep = format!("sweep {flags} --threads 1,2 --seeds 1 --target {weight}.5 --out sweep");
    let table = desk.succeeds(&sweep);
    assert!(
        table.contains("weight") && table.contains("1/1") && table.contains(&weight.to_string()),
        "{table}"
    );
    desk.succeeds("generate gnm 2000 10000 --weights 1..200 --output weighted.graph");
    desk.fails(&sweep, 1, "graphs differ");
}
