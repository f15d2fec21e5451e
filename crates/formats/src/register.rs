//! Gives names their vertex numbers.

use std::collections::HashMap;

use hypercover_graph::Vertex;

use crate::error::{Fault, quoted};

/// Numbers texts in the order in which they first appear.
#[derive(Default)]
pub(crate) struct Register(HashMap<String, Vertex>);

impl Register {
    pub fn vertex(&mut self, name: &str) -> Vertex {
        self.get(name).unwrap_or_else(|| {
            let next = self.0.len() as Vertex;
            self.0.insert(name.to_owned(), next);
            next
        })
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.0.get(name).copied()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn into_texts(self) -> Vec<String> {
        let mut texts = vec![String::new(); self.0.len()];
        for (name, v) in self.0 {
            texts[v as usize] = name;
        }
        texts
    }
}

/// Refuses a name that could not stand on a line of a solution.
pub(crate) fn ensure_name(place: &str, name: &str) -> Result<(), Fault> {
    if name.trim().is_empty() || name.contains(['\n', '\r', '\0']) {
        return Err(Fault::at(
            place,
            format!("the vertex name {} is blank or holds a line break", quoted(name)),
        ));
    }
    Ok(())
}
