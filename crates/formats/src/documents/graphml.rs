//! GraphML: vertices are named by their `id`, and directions and all data but weights are ignored.

use std::io::{self, Write};

use hypercover_graph::{Instance, Vertex};
use quick_xml::XmlVersion;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

use super::named::NamedGraph;
use crate::error::Fault;
use crate::reader::Reader;
use crate::weights::Entry;

/// The weights so far.
#[derive(Default)]
struct Weights<'a> {
    /// The keys that hold them; a writer may declare one for each type.
    keys: Vec<String>,
    is_in_key: bool,
    default: Option<&'a str>,
    /// The nodes whose element has not ended.
    nodes: Vec<OpenNode<'a>>,
    entries: Vec<Entry<'a>>,
}

struct OpenNode<'a> {
    vertex: Vertex,
    depth: usize,
    place: &'a str,
    has_weight: bool,
}

impl<'a> Weights<'a> {
    /// Closes the nodes that an element at `depth` lies outside of.
    fn leave(&mut self, depth: usize) {
        while let Some(OpenNode { vertex, place, has_weight, .. }) =
            self.nodes.pop_if(|node| node.depth >= depth)
        {
            if !has_weight && !self.keys.is_empty() {
                self.entries.push(Entry { place, vertex, text: self.default.map(Into::into) });
            }
        }
    }

    /// Takes the `content` of a `data` element at `depth`, if it is a node's weight.
    fn take(&mut self, key: &str, depth: usize, place: &'a str, content: &'a str) {
        let node = self.nodes.last_mut().filter(|node| node.depth + 1 == depth);
        if let Some(node) = node.filter(|_| self.keys.iter().any(|known| known == key)) {
            node.has_weight = true;
            self.entries.push(Entry { place, vertex: node.vertex, text: Some(content.into()) });
        }
    }
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut xml = quick_xml::Reader::from_str(text);
    let (mut graph, mut weights) = (NamedGraph::default(), Weights::default());
    let (mut depth, mut graphs) = (0usize, 0);
    loop {
        let place = text.get(xml.buffer_position() as usize..).unwrap_or(text);
        let broken =
            |error: quick_xml::Error| Fault::at(place, format!("the XML is broken: {error}"));
        let (element, has_content) = match xml.read_event().map_err(broken)? {
            Event::Start(element) => (element, true),
            Event::Empty(element) => (element, false),
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Event::Eof if depth > 0 => {
                return Err(Fault::at(place, "the file ends inside an element"));
            }
            Event::Eof => break,
            _ => continue,
        };
        let required = |key| {
            attribute(&element, key, place)?
                .ok_or_else(|| Fault::at(place, format!("the attribute `{key}` is missing")))
        };
        weights.leave(depth);
        match (element.local_name().as_ref(), depth) {
            ("graphml", 0) => {}
            (_, 0) => return Err(Fault::at(place, "this XML document is not GraphML")),
            ("graph", 1) if graphs > 0 => {
                return Err(Fault::at(
                    place,
                    "a second graph starts here; a file may hold only one",
                ));
            }
            ("graph", 1) => graphs += 1,
            ("node", _) => {
                let vertex = graph.declare(place, &required("id")?)?;
                weights.nodes.push(OpenNode { vertex, depth, place, has_weight: false });
            }
            ("edge", _) => graph.join(place, &required("source")?, &required("target")?)?,
            ("hyperedge", _) => return Err(Fault::at(place, "hyperedges are not supported")),
            ("key", _) => {
                let name = required("attr.name").or_else(|_| required("id")).unwrap_or_default();
                weights.is_in_key = name.eq_ignore_ascii_case(reader.options.weight_name())
                    && required("for").map_or(true, |owner| owner == "node" || owner == "all");
                weights.keys.extend(required("id").ok().filter(|_| weights.is_in_key));
            }
            (tag @ ("data" | "default"), _) if has_content => {
                let span = xml.read_to_end(element.name()).map_err(broken)?;
                let content = text.get(span.start as usize..span.end as usize).unwrap_or_default();
                match tag {
                    "data" if weights.keys.is_empty() => {}
                    "data" => {
                        weights.take(&required("key").unwrap_or_default(), depth, place, content)
                    }
                    _ if weights.is_in_key => weights.default = Some(content),
                    _ => {}
                }
                continue;
            }
            _ => {}
        }
        depth += usize::from(has_content);
    }
    let mut instance = match graph.finish()? {
        _ if graphs == 0 => return Err("there is no <graph> element".into()),
        (_, Some(undeclared)) => return Err(undeclared),
        (instance, None) => instance,
    };
    weights.leave(0);
    if weights.entries.iter().any(|entry| entry.text.is_some()) {
        reader.weigh(&mut instance, text, Ok(weights.entries))?;
    }
    Ok(instance)
}

fn attribute(element: &BytesStart, key: &str, place: &str) -> Result<Option<String>, Fault> {
    let broken =
        |error: &dyn std::error::Error| Fault::at(place, format!("the XML is broken: {error}"));
    let Some(attribute) = element.try_get_attribute(key).map_err(|error| broken(&error))? else {
        return Ok(None);
    };
    Ok(Some(
        attribute
            .normalized_value(XmlVersion::Implicit1_0)
            .map_err(|error| broken(&error))?
            .into_owned(),
    ))
}

pub(crate) fn write(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let name = |v| escape(instance.names.of(v)).replace('\t', "&#9;");
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    if instance.weights.is_some() {
        writeln!(out, r#"  <key id="weight" for="node" attr.name="weight" attr.type="double"/>"#)?;
    }
    writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
    for v in instance.graph.vertices() {
        match instance.weights.as_ref().map(|weights| &weights[v as usize]) {
            Some(weight) => writeln!(
                out,
                r#"    <node id="{}"><data key="weight">{weight}</data></node>"#,
                name(v)
            ),
            None => writeln!(out, r#"    <node id="{}"/>"#, name(v)),
        }?;
    }
    for (u, v) in instance.edges() {
        writeln!(out, r#"    <edge source="{}" target="{}"/>"#, name(u), name(v))?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
