//! GEXF, the XML of Gephi. Vertices are named by their `id`.

use std::collections::HashMap;

use hypercover_graph::{Instance, Vertex};

use super::named::NamedGraph;
use super::xml::{Element, Elements, text_of};
use crate::error::Fault;
use crate::reader::Reader;

struct Document<'a> {
    graph: NamedGraph<'a>,
    /// The titles of the useful attributes of nodes, by their ids.
    titles: HashMap<String, String>,
    declares_for_nodes: bool,
    is_in_weight_attribute: bool,
    /// The nodes whose element has not ended, and the depth of each.
    open_nodes: Vec<(Vertex, usize)>,
    has_graph: bool,
    is_dynamic: bool,
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut elements = Elements::of(text);
    let mut document = Document {
        graph: NamedGraph::new(reader.options, None),
        titles: HashMap::new(),
        declares_for_nodes: false,
        is_in_weight_attribute: false,
        open_nodes: Vec::new(),
        has_graph: false,
        is_dynamic: false,
    };
    while let Some(element) = elements.next()? {
        document.take(&element, &mut elements)?;
    }
    if !document.has_graph {
        return Err("there is no <graph> element".into());
    } else if document.is_dynamic {
        reader.tell("every vertex and edge that ever exists counts");
    }
    document.graph.finish(reader)
}

impl<'a> Document<'a> {
    fn take(&mut self, element: &Element<'a>, elements: &mut Elements<'a>) -> Result<(), Fault> {
        let (place, depth) = (element.place, element.depth);
        while self.open_nodes.pop_if(|(_, open)| *open >= depth).is_some() {}
        match (element.name(), depth) {
            ("gexf", 0) => {}
            (_, 0) => return Err(Fault::at(place, "this XML document is not GEXF")),
            ("graph", 1) if self.has_graph => return Err(Fault::second_graph(place)),
            ("graph", 1) => {
                self.has_graph = true;
                self.is_dynamic = element.has("mode", "dynamic")?;
                self.graph.extras.has_directions |= element.has("defaultedgetype", "directed")?;
            }
            ("attributes", _) => self.declares_for_nodes = element.has("class", "node")?,
            ("attribute", _) => self.declare_attribute(element)?,
            ("default", _) if self.is_in_weight_attribute => {
                self.graph.default_weight = Some(text_of(elements.skip(element)?));
            }
            ("node", _) => {
                let vertex = self.graph.declare_once(place, &element.required("id")?)?;
                if let Some(label) = element.get("label")? {
                    self.graph.describe(vertex, place, "label", label.into());
                }
                self.open_nodes.push((vertex, depth));
            }
            ("attvalue", _) => self.take_value(element)?,
            ("edge", _) => {
                self.graph.join(
                    place,
                    &element.required("source")?,
                    &element.required("target")?,
                )?;
                self.graph.extras.has_directions |= element.has("type", "directed")?;
                self.graph.extras.has_weights |= element.get("weight")?.is_some();
            }
            _ => {}
        }
        Ok(())
    }

    fn declare_attribute(&mut self, attribute: &Element) -> Result<(), Fault> {
        let id = attribute.required("id")?;
        let title = attribute.get("title")?.unwrap_or_else(|| id.clone());
        self.is_in_weight_attribute = self.declares_for_nodes && self.graph.is_weight(&title);
        if self.declares_for_nodes && self.graph.wants(&title) {
            self.titles.insert(id, title);
        }
        Ok(())
    }

    fn take_value(&mut self, value: &Element<'a>) -> Result<(), Fault> {
        // A value lies in the `attvalues` of its owner. Version 1.0 says `id` for `for`.
        let owner = self.open_nodes.last().filter(|(_, depth)| depth + 2 == value.depth);
        if let Some(&(vertex, _)) = owner
            && let Some(title) =
                value.get("for")?.or(value.get("id")?).and_then(|id| self.titles.get(&id))
        {
            self.graph.describe(vertex, value.place, title, value.required("value")?.into());
        }
        Ok(())
    }
}
