//! Collects a graph from formats that declare vertices by name and refer to them in any order.

use hypercover_graph::{Instance, Names, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::register::{Register, ensure_name};

#[derive(Default)]
pub(crate) struct NamedGraph<'a> {
    register: Register,
    /// Where an edge first mentioned each vertex, until it is declared.
    undeclared: Vec<Option<&'a str>>,
    edges: Vec<(Vertex, Vertex)>,
}

impl<'a> NamedGraph<'a> {
    pub fn declare(&mut self, place: &'a str, name: &str) -> Result<Vertex, Fault> {
        let v = self.mention(place, name)?;
        self.undeclared[v as usize] = None;
        Ok(v)
    }

    pub fn join(&mut self, place: &'a str, from: &str, to: &str) -> Result<(), Fault> {
        let edge = (self.mention(place, from)?, self.mention(place, to)?);
        self.edges.push(edge);
        Ok(())
    }

    fn mention(&mut self, place: &'a str, name: &str) -> Result<Vertex, Fault> {
        ensure_name(place, name)?;
        let v = self.register.vertex(name);
        self.undeclared.resize(self.register.len(), Some(place));
        Ok(v)
    }

    /// The graph, and a complaint about the first vertex that was never declared.
    pub fn finish(self) -> Result<(Instance, Option<Fault>), Fault> {
        limits::ensure_size(self.register.len() as u64, self.edges.len() as u64)?;
        let names = self.register.into_texts();
        let complain = |(place, name): (&Option<&str>, &String)| {
            Some(Fault::at((*place)?, format!("{} is used but never declared", quoted(name))))
        };
        let fault = self.undeclared.iter().zip(&names).find_map(complain);
        Ok((Instance::from_edges(names.len(), &self.edges, Names::Texts(names)), fault))
    }
}
