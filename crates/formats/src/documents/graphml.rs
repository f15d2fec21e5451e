//! GraphML. Vertices are named by their `id`.

use std::collections::HashMap;
use std::io::{self, Write};

use hypercover_graph::{Instance, Vertex};
use quick_xml::escape::escape;

use super::named::NamedGraph;
use super::xml::{Element, Elements, text_of};
use crate::error::Fault;
use crate::reader::Reader;

struct Document<'a> {
    graph: NamedGraph<'a>,
    /// The useful attributes of nodes, by their keys. A writer may declare a key for each type.
    keys: HashMap<String, String>,
    is_in_weight_key: bool,
    /// The nodes whose element has not ended, and the depth of each.
    open_nodes: Vec<(Vertex, usize)>,
    has_graph: bool,
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut elements = Elements::of(text);
    let mut document = Document {
        graph: NamedGraph::new(reader.options, None),
        keys: HashMap::new(),
        is_in_weight_key: false,
        open_nodes: Vec::new(),
        has_graph: false,
    };
    while let Some(element) = elements.next()? {
        document.take(&element, &mut elements)?;
    }
    if !document.has_graph {
        return Err("there is no <graph> element".into());
    }
    document.graph.finish(reader)
}

impl<'a> Document<'a> {
    fn take(&mut self, element: &Element<'a>, elements: &mut Elements<'a>) -> Result<(), Fault> {
        let (place, depth) = (element.place, element.depth);
        while self.open_nodes.pop_if(|(_, open)| *open >= depth).is_some() {}
        match (element.name(), depth) {
            ("graphml", 0) => {}
            (_, 0) => {
                return Err(Fault::at(place, "this XML document is neither GraphML nor GEXF"));
            }
            ("graph", 1) if self.has_graph => return Err(Fault::second_graph(place)),
            ("graph", 1) => {
                self.has_graph = true;
                self.graph.extras.has_directions |= element.has("edgedefault", "directed")?;
            }
            ("node", _) => {
                let vertex = self.graph.declare_once(place, &element.required("id")?)?;
                self.open_nodes.push((vertex, depth));
            }
            ("edge", _) => {
                self.graph.join(
                    place,
                    &element.required("source")?,
                    &element.required("target")?,
                )?;
                self.graph.extras.has_directions |= element.has("directed", "true")?;
            }
            ("hyperedge", _) => return Err(Fault::at(place, "hyperedges are not supported")),
            ("key", _) => self.declare_key(element)?,
            ("default", _) => {
                let content = elements.skip(element)?;
                if self.is_in_weight_key && !content.is_empty() {
                    self.graph.default_weight = Some(text_of(content));
                }
            }
            ("data", _) => self.take_data(element, elements.skip(element)?)?,
            _ => {}
        }
        Ok(())
    }

    fn declare_key(&mut self, key: &Element) -> Result<(), Fault> {
        let id = key.get("id")?.unwrap_or_default();
        let name = key.get("attr.name")?.unwrap_or_else(|| id.clone());
        let owner = key.get("for")?;
        let is_for_nodes = matches!(owner.as_deref(), None | Some("node" | "all"));
        self.is_in_weight_key = is_for_nodes && self.graph.is_weight(&name);
        self.graph.extras.has_weights |=
            owner.as_deref() == Some("edge") && name.eq_ignore_ascii_case("weight");
        if is_for_nodes && self.graph.wants(&name) {
            self.keys.insert(id, name);
        }
        Ok(())
    }

    fn take_data(&mut self, data: &Element<'a>, content: &'a str) -> Result<(), Fault> {
        let owner = self.open_nodes.last().filter(|(_, depth)| depth + 1 == data.depth);
        if let Some(&(vertex, _)) = owner.filter(|_| !self.keys.is_empty())
            && let Some(name) = data.get("key")?.and_then(|key| self.keys.get(&key))
        {
            self.graph.describe(vertex, data.place, name, text_of(content));
        }
        Ok(())
    }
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
