//! The formats of network tools.

use hypercover_formats::{ReadOptions, Weighing};

use crate::{is_refused, read_with, reads_as};

#[test]
fn every_dialect_reads_as_its_graph() {
    let paw = "a-b a-c b-c c-d";
    let vertices = "*Vertices 4\n1 a\n2 \"b\" 0.1 0.2\n3 c\n4 d\n";
    let files = [
        (format!("*Network x\n{vertices}*Edges\n1 2\n1 3\n2 3 1.0\n3 4\n"), paw, ""),
        (format!("{vertices}*Arcs\n1 2 5\n*Edgeslist\n3 1 2 4\n"), paw, "whatever its weight"),
        (format!("{vertices}*Matrix\n0 1 1 0 1 0 1 0\n1 1 0 1\n0 0 1 0\n"), paw, ""),
        (format!("{vertices}*Arcslist\n1 2\n*Partition p\n*Vertices 4\n1\n"), "a-b c d", "either way"),
        ("*vertices 3 1\n*matrix\n1 0\n".into(), "1-2 3", ""),
        ("// x\nstrict Graph G\n{ a -- {b; c} b -- c -- d [color=red]; }".into(), paw, ""),
        ("digraph { rankdir=LR node [shape=box] a:p:n -> \"b\" + \" c\"; <i> }".into(), "a-b c i", "either way"),
        ("graph { subgraph s { a } subgraph s { b } -- -1.5 [weight=2] }".into(), "-1.5-a -1.5-b", "whatever its weight"),
        (r#"{"nodes": [{"id": 7}, {"id": [0, 1]}, {"id": "x"}], "edges": [{"source": 7, "target": [0, 1]}]}"#.into(), "(0, 1)-7 x", ""),
        (r#"{"directed": true, "nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}"#.into(), "a-b", "either way"),
        ("<gexf><graph><nodes><node id='a'/><node id='b'/></nodes><edges><edge source='a' target='b' weight='2'/></edges></graph></gexf>".into(), "a-b", "whatever its weight"),
        ("<graphml><graph edgedefault='directed'><node id='a'/></graph></graphml>".into(), " a", "either way"),
        ("graph [ directed 1 node [ id 1 label \"Zo&euml; &#233; & &amp;\" ] ]".into(), " Zoë é & &", "either way"),
    ];
    for (text, expected, note) in files {
        reads_as("g", &text, &ReadOptions::default(), expected, note);
    }
}

#[test]
fn attributes_name_and_weigh_the_vertices() {
    let files = [
        "<graphml><key id='k' for='node' attr.name='tag'/><key id='weight'><default>2</default></key><graph>\
         <node id='1'><data key='k'>a&amp;</data><data key='weight'>5</data></node>\
         <node id='2'><data key='k'><![CDATA[b]]></data></node><edge source='1' target='2'/></graph></graphml>",
        "<gexf><graph><attributes class='node'><attribute id='0' title='tag'/>\
         <attribute id='1' title='weight'><default>2</default></attribute></attributes><nodes>\
         <node id='1'><attvalues><attvalue for='0' value='a&amp;'/><attvalue for='1' value='5'/></attvalues></node>\
         <node id='2'><attvalues><attvalue for='0' value='b'/></attvalues></node></nodes>\
         <edges><edge source='1' target='2'/></edges></graph></gexf>",
        "graph [ node [ id 1 tag \"a&amp;\" weight 5 ] node [ id 2 tag \"b\" weight 2 ] edge [ source 1 target 2 ] ]",
        "graph { 1 [tag=\"a&\", weight=5] 2 [tag=b][weight=2] 1 -- 2 }",
        r#"{"nodes": [{"id": 1, "tag": "a&", "weight": 5}, {"id": 2, "tag": "b", "weight": 2}], "links": [{"source": 1, "target": 2}]}"#,
    ];
    let named = |attribute: &str| ReadOptions {
        name_attribute: Some(attribute.into()),
        weighing: Weighing::Required,
        ..Default::default()
    };
    for text in files {
        reads_as("g", text, &named("tag"), "a&-b", "");
        reads_as("g", text, &named("id"), "1-2", "");
        is_refused("g", text, &named("title"), "vertex `1` has no `title`");
        let weights = read_with("g", text, &named("tag")).unwrap().instance.weights;
        assert_eq!(weights, Some(vec![5.into(), 2.into()]), "{text}");
    }
    is_refused("g", "graph { 1 [tag=a] 2 [tag=a] }", &named("tag"), "the same `tag` as `1`");
    is_refused("g", "1 2\n", &named("tag"), "--name-attribute needs");
}

#[test]
fn faults_name_the_line_and_the_cause() {
    let deep = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    let faults = [
        ("*Vertices 2\n*Edges\n1 3\n".into(), "line 3: vertex 3 of 2"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n".into(), "line 2: the matrix has 3 values"),
        ("*Vertices 2\n*Edges\n*Vertices 2\n".into(), "line 3: a second graph"),
        ("*Vertices 5000000000\n".into(), "line 1: 5000000000 vertices is over the limit"),
        ("graph {\na -- b\n".into(), "expected `}`, found the end"),
        ("graph {\na -- ;\n}".into(), "line 2: expected a name"),
        ("graph {\n}\ngraph { a }".into(), "line 3: a second graph"),
        (format!("graph {}", deep("{", "}")), "nested more than"),
        ("{\"nodes\": [],\n\"links\": [}".into(), "line 2: the JSON is broken"),
        ("{\"a\": [\"b\"]}".into(), "not in node-link form"),
        (
            "{\"nodes\": [{\"id\": 1},\n{\"id\": \"1\"}], \"links\": []}".into(),
            "line 2: the id `1` is declared twice",
        ),
        (
            "{\"nodes\": [{\"id\": 1}], \"links\": [\n{\"source\": 1, \"target\": 0}]}".into(),
            "line 2: `0` is used but",
        ),
        (
            format!("{{\"nodes\": [{{\"id\": {}}}], \"links\": []}}", deep("[", "]")),
            "deeply nested",
        ),
        (
            "<gexf><graph>\n<edge source='a' target='b'/></graph></gexf>".into(),
            "line 2: `a` is used but",
        ),
    ];
    for (text, cause) in faults {
        is_refused("g", &text, &ReadOptions::default(), cause);
    }
}
