//! The language of Graphviz. Vertices are named by their id.

use std::borrow::Cow;
use std::collections::HashMap;

use hypercover_graph::{Instance, Vertex};

use super::dot_tokens::{Token, Tokens};
use super::named::NamedGraph;
use crate::error::Fault;
use crate::reader::Reader;
use crate::scan::lines;

/// The deepest nesting of subgraphs, which bounds the recursion.
const NESTING: usize = 64;

pub(crate) fn recognise(text: &str) -> bool {
    // NetworkX writes an edge from `graph` to `theory` as `graph theory {}`.
    let is_edge = lines(text).next().is_some_and(|line| line.ends_with('}'))
        && lines(text).filter(|line| !line.is_empty()).nth(1).is_some();
    !is_edge && Tokens::of(text).and_then(|mut tokens| open_graph(&mut tokens)).is_ok()
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut parser = Parser {
        tokens: Tokens::of(text)?,
        graph: NamedGraph::new(reader.options, None),
        subgraphs: HashMap::new(),
    };
    open_graph(&mut parser.tokens)?;
    parser.statements(0, Vec::new())?;
    parser.tokens.accept(";")?;
    let place = parser.tokens.place;
    match parser.tokens.token {
        Token::End => parser.graph.finish(reader),
        _ if recognise(place) => Err(Fault::second_graph(place)),
        _ => Err(parser.tokens.unexpected("the end of the file")),
    }
}

/// Takes `strict digraph NAME {` or the like.
fn open_graph(tokens: &mut Tokens) -> Result<(), Fault> {
    tokens.accept("strict")?;
    if !tokens.accept("digraph")? {
        tokens.expect("graph")?;
    }
    if !tokens.is_at("{") {
        tokens.id()?;
    }
    tokens.expect("{")
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    graph: NamedGraph<'a>,
    /// The vertices of each subgraph that has a name, as it may be opened again.
    subgraphs: HashMap<Cow<'a, str>, Vec<Vertex>>,
}

struct Attribute<'a> {
    place: &'a str,
    key: Cow<'a, str>,
    value: Cow<'a, str>,
}

impl<'a> Parser<'a> {
    /// Reads up to the closing brace, and adds the vertices that are mentioned to `members`.
    fn statements(&mut self, depth: usize, mut members: Vec<Vertex>) -> Result<Vec<Vertex>, Fault> {
        while !self.tokens.accept("}")? {
            if self.tokens.token == Token::End {
                return Err(self.tokens.unexpected("`}`"));
            } else if ["graph", "node", "edge"].iter().any(|kind| self.tokens.is_at(kind)) {
                self.defaults()?;
            } else if !self.tokens.accept(";")? {
                self.statement(depth, &mut members)?;
            }
            // Nothing can be joined to the graph as a whole.
            if depth == 0 {
                members.clear();
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    /// The attributes of all that follows in this subgraph.
    fn defaults(&mut self) -> Result<(), Fault> {
        let (is_of_nodes, is_of_edges) = (self.tokens.is_at("node"), self.tokens.is_at("edge"));
        self.tokens.advance()?;
        for Attribute { key, value, .. } in self.attributes()? {
            self.graph.extras.has_weights |= is_of_edges && key == "weight";
            if is_of_nodes && self.graph.is_weight(&key) {
                self.graph.default_weight = Some(value);
            }
        }
        Ok(())
    }

    /// A vertex, a subgraph, or a chain of edges between such.
    fn statement(&mut self, depth: usize, members: &mut Vec<Vertex>) -> Result<(), Fault> {
        let (mut from, mut has_edges) = (self.end(depth)?, false);
        members.extend(&from);
        while self.tokens.is_at("--") || self.tokens.is_at("->") {
            let place = self.tokens.place;
            self.graph.extras.has_directions |= self.tokens.advance()? == Token::Sign("->");
            let to = self.end(depth)?;
            self.graph.join_all(place, &from, &to)?;
            members.extend(&to);
            (from, has_edges) = (to, true);
        }
        for Attribute { place, key, value } in self.attributes()? {
            if has_edges {
                self.graph.extras.has_weights |= key == "weight";
            } else if self.graph.wants(&key) {
                from.iter().for_each(|&v| self.graph.describe(v, place, &key, value.clone()));
            }
        }
        Ok(())
    }

    /// The vertices at one end of an edge. An assignment to the graph has none.
    fn end(&mut self, depth: usize) -> Result<Vec<Vertex>, Fault> {
        if self.tokens.is_at("subgraph") || self.tokens.is_at("{") {
            return self.subgraph(depth + 1);
        }
        let mut vertices = Vec::new();
        loop {
            let (place, id) = (self.tokens.place, self.tokens.id()?);
            if self.tokens.accept("=")? {
                return self.tokens.id().map(|_| vertices);
            }
            vertices.push(self.graph.declare(place, &id)?);
            // A port says only where an edge is drawn to.
            while self.tokens.accept(":")? {
                self.tokens.id()?;
            }
            if !self.tokens.accept(",")? {
                return Ok(vertices);
            }
        }
    }

    fn subgraph(&mut self, depth: usize) -> Result<Vec<Vertex>, Fault> {
        if depth > NESTING {
            let cause = format!("subgraphs are nested more than {NESTING} deep");
            return Err(Fault::at(self.tokens.place, cause));
        }
        let has_name = self.tokens.accept("subgraph")? && !self.tokens.is_at("{");
        let name = has_name.then(|| self.tokens.id()).transpose()?;
        let known = name.as_ref().and_then(|name| self.subgraphs.remove(name));
        self.tokens.expect("{")?;
        let outer_weight = self.graph.default_weight.clone();
        let members = self.statements(depth, known.unwrap_or_default())?;
        self.graph.default_weight = outer_weight;
        self.subgraphs.extend(name.map(|name| (name, members.clone())));
        Ok(members)
    }

    /// Any number of lists such as `[color=red, weight=2]`.
    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>, Fault> {
        let mut attributes = Vec::new();
        while self.tokens.accept("[")? {
            while !self.tokens.accept("]")? {
                let (place, key) = (self.tokens.place, self.tokens.id()?);
                if self.tokens.accept("=")? {
                    attributes.push(Attribute { place, key, value: self.tokens.id()? });
                }
                while self.tokens.accept(",")? || self.tokens.accept(";")? {}
            }
        }
        Ok(attributes)
    }
}
