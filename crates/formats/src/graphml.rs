//! GraphML: vertices are named by their `id`, and directions and data are ignored.

use std::io::{self, Write};

use hypercover_graph::Instance;
use quick_xml::XmlVersion;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

use crate::error::Fault;
use crate::named::NamedGraph;
use crate::reader::Reader;

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut xml = quick_xml::Reader::from_str(text);
    let mut graph = NamedGraph::default();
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
            ("node", _) => drop(graph.declare(place, &required("id")?)?),
            ("edge", _) => graph.join(place, &required("source")?, &required("target")?)?,
            ("hyperedge", _) => return Err(Fault::at(place, "hyperedges are not supported")),
            ("key", _)
                if required("for").is_ok_and(|owner| owner == "node")
                    && required("attr.name")
                        .is_ok_and(|name| name.eq_ignore_ascii_case("weight")) =>
            {
                reader.note_weights()
            }
            ("data", _) if has_content => {
                xml.read_to_end(element.name()).map_err(broken)?;
                continue;
            }
            _ => {}
        }
        depth += usize::from(has_content);
    }
    match graph.finish()? {
        _ if graphs == 0 => Err("there is no <graph> element".into()),
        (_, Some(undeclared)) => Err(undeclared),
        (instance, None) => Ok(instance),
    }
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
    writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
    for v in instance.graph.vertices() {
        writeln!(out, r#"    <node id="{}"/>"#, name(v))?;
    }
    for (u, v) in instance.edges() {
        writeln!(out, r#"    <edge source="{}" target="{}"/>"#, name(u), name(v))?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
