//! Collects a graph from formats that declare vertices by an id, refer to them in any order, and
//! give them attributes.

use std::borrow::Cow;
use std::collections::HashMap;

use hypercover_graph::{Instance, Names, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::{Extras, ReadOptions, Reader};
use crate::register::{Register, ensure_name, whole_number};
use crate::weights::Entry;

pub(super) struct NamedGraph<'a> {
    register: Register,
    nodes: Vec<Node<'a>>,
    edges: Vec<(Vertex, Vertex)>,
    /// The attribute that names a vertex, unless the id does.
    name_key: Option<String>,
    weight_key: String,
    weights: Vec<Entry<'a>>,
    /// The weight of those vertices that are met from now on and state none.
    pub default_weight: Option<Cow<'a, str>>,
    pub extras: Extras,
}

struct Node<'a> {
    /// Where it is declared, or until then where an edge first mentions it.
    place: &'a str,
    is_declared: bool,
    has_weight: bool,
    default_weight: Option<Cow<'a, str>>,
    name: Option<Box<str>>,
}

impl<'a> NamedGraph<'a> {
    /// `usual_name` is the attribute that names vertices in this format, if all of them differ.
    pub fn new(options: &ReadOptions, usual_name: Option<&str>) -> Self {
        let name_key = options.name_attribute.as_deref().or(usual_name);
        Self {
            register: Register::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            name_key: name_key.filter(|key| !key.eq_ignore_ascii_case("id")).map(String::from),
            weight_key: options.weight_name().into(),
            weights: Vec::new(),
            default_weight: None,
            extras: Extras::default(),
        }
    }

    pub fn declare(&mut self, place: &'a str, id: &str) -> Result<Vertex, Fault> {
        let v = self.mention(place, id)?;
        let node = &mut self.nodes[v as usize];
        if !node.is_declared {
            (node.place, node.is_declared) = (place, true);
        }
        Ok(v)
    }

    /// The same where a repeated id would merge two vertices.
    pub fn declare_once(&mut self, place: &'a str, id: &str) -> Result<Vertex, Fault> {
        if self.register.get(id).is_some_and(|v| self.nodes[v as usize].is_declared) {
            return Err(Fault::at(place, format!("the id {} is declared twice", quoted(id))));
        }
        self.declare(place, id)
    }

    pub fn join(&mut self, place: &'a str, from: &str, to: &str) -> Result<(), Fault> {
        // A table of links that has been through floats calls vertex 2 `2.0`.
        let mut end = |id: &str| {
            let known = self.register.get(id).or_else(|| self.register.get(&whole_number(id)?));
            known.map_or_else(|| self.mention(place, id), Ok)
        };
        let edge = (end(from)?, end(to)?);
        self.edges.push(edge);
        Ok(())
    }

    /// Joins each of `from` to each of `to`.
    pub fn join_all(&mut self, place: &str, from: &[Vertex], to: &[Vertex]) -> Result<(), Fault> {
        let more = from.len().saturating_mul(to.len());
        if more > self.edges.capacity() - self.edges.len() {
            let edges = self.edges.len().saturating_add(more) as u64;
            limits::ensure_size(0, edges).map_err(|cause| Fault::at(place, cause))?;
            self.edges.reserve(more);
        }
        self.edges.extend(from.iter().flat_map(|&u| to.iter().map(move |&v| (u, v))));
        Ok(())
    }

    fn mention(&mut self, place: &'a str, id: &str) -> Result<Vertex, Fault> {
        ensure_name(place, id)?;
        let v = self.register.vertex(id);
        if v as usize == self.nodes.len() {
            let default_weight = self.default_weight.clone();
            self.nodes.push(Node {
                place,
                is_declared: false,
                has_weight: false,
                default_weight,
                name: None,
            });
        }
        Ok(v)
    }

    pub fn is_weight(&self, key: &str) -> bool {
        key.eq_ignore_ascii_case(&self.weight_key)
    }

    fn is_name(&self, key: &str) -> bool {
        self.name_key.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(key))
    }

    /// Whether the vertex attribute `key` is of any use.
    pub fn wants(&self, key: &str) -> bool {
        self.is_weight(key) || self.is_name(key)
    }

    /// Takes an attribute of `vertex`.
    pub fn describe(&mut self, vertex: Vertex, place: &'a str, key: &str, value: Cow<'a, str>) {
        if self.is_name(key) && ensure_name(place, &value).is_ok() {
            self.nodes[vertex as usize].name = Some(value.as_ref().into());
        }
        if self.is_weight(key) {
            self.nodes[vertex as usize].has_weight = true;
            self.weights.push(Entry { place, vertex, text: Some(value) });
        }
    }

    /// A complaint about the first vertex that was never declared.
    pub fn undeclared(&self) -> Option<Fault> {
        let v = self.nodes.iter().position(|node| !node.is_declared)?;
        let id = quoted(self.register.text(v as Vertex));
        Some(Fault::at(self.nodes[v].place, format!("{id} is used but never declared")))
    }

    /// The graph, in which every vertex must have been declared.
    pub fn finish(self, reader: &mut Reader) -> Result<Instance, Fault> {
        self.undeclared().map_or_else(|| self.finish_as_it_is(reader), Err)
    }

    pub fn finish_as_it_is(mut self, reader: &mut Reader) -> Result<Instance, Fault> {
        limits::ensure_size(self.nodes.len() as u64, self.edges.len() as u64)?;
        let names = match self.attribute_names() {
            Ok(Some(names)) => names,
            Err(fault) if reader.options.name_attribute.is_some() => return Err(fault),
            Err(_) if self.nodes.iter().any(|node| node.name.is_some()) => {
                reader.tell("labels are missing or repeated, so vertices are named by their id");
                self.register.into_texts()
            }
            _ => self.register.into_texts(),
        };
        let mut instance = Instance::from_edges(names.len(), &self.edges, Names::Texts(names));
        reader.ignore(self.extras);
        if !self.weights.is_empty() || self.nodes.iter().any(|node| node.default_weight.is_some()) {
            for (node, vertex) in self.nodes.iter().zip(0..).filter(|(node, _)| !node.has_weight) {
                let text = node.default_weight.clone();
                self.weights.push(Entry { place: node.place, vertex, text });
            }
            let first = self.nodes.first().map_or("", |node| node.place);
            reader.weigh(&mut instance, first, Ok(self.weights))?;
        }
        Ok(instance)
    }

    /// The values of the naming attribute, if there is one. All must be there and differ.
    fn attribute_names(&self) -> Result<Option<Vec<String>>, Fault> {
        let Some(key) = &self.name_key else { return Ok(None) };
        let mut owners = HashMap::new();
        for (node, v) in self.nodes.iter().zip(0..) {
            let refuse = |what: String| {
                let id = quoted(self.register.text(v));
                Fault::at(node.place, format!("vertex {id} has {what}, so that cannot name it"))
            };
            let name = node.name.as_deref().ok_or_else(|| refuse(format!("no {}", quoted(key))))?;
            if let Some(other) = owners.insert(name, v) {
                let other = quoted(self.register.text(other));
                return Err(refuse(format!("the same {} as {other}", quoted(key))));
            }
        }
        Ok(Some(
            self.nodes.iter().flat_map(|node| node.name.as_deref()).map(String::from).collect(),
        ))
    }
}
