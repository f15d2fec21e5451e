//! The vertices that a solution must hold, and those that it must not.

use crate::{BitSet, Instance, Problem, Vertex};

/// Two sets of an instance's vertices.
#[derive(Clone, Debug)]
pub struct Constraints {
    /// Those that a solution must hold.
    pub include: BitSet,
    /// Those that it must not.
    pub exclude: BitSet,
}

impl Constraints {
    /// Whether they ask for nothing.
    pub fn is_empty(&self) -> bool {
        self.include.first().or(self.exclude.first()).is_none()
    }

    /// Those that must lie in the cover, and those that must lie outside. What a cover leaves out
    /// is the independent set or the clique.
    pub fn sides(&self, problem: Problem) -> [&BitSet; 2] {
        match problem {
            Problem::Cover => [&self.include, &self.exclude],
            _ => [&self.exclude, &self.include],
        }
    }

    /// Checks that some solution meets them. The error names the vertices that clash.
    pub fn check_feasible(&self, instance: &Instance, problem: Problem) -> Result<(), String> {
        if let Some(v) = self.include.combine(&self.exclude, |a, b| a & b).first() {
            return Err(format!(
                "vertex {} is both included and excluded",
                instance.names.shown(v)
            ));
        }
        let [_, outside] = self.sides(problem);
        let Some((u, v)) = instance.clash_within(problem, outside) else { return Ok(()) };
        let (is_loop, u, v) = (u == v, instance.names.shown(u), instance.names.shown(v));
        let role = if problem == Problem::Cover { "excluded" } else { "included" };
        Err(match problem {
            _ if is_loop => format!("the {role} vertex {u} has a self-loop"),
            Problem::Clique => format!("the {role} vertices {u} and {v} are not adjacent"),
            _ => format!("the {role} vertices {u} and {v} are adjacent"),
        } + &format!(", so there is no such {problem}"))
    }

    /// Checks that `chosen` meets them.
    pub fn check(&self, instance: &Instance, chosen: &BitSet) -> Result<(), String> {
        let name = |v: Vertex| instance.names.shown(v);
        if let Some(v) = self.include.iter().find(|&v| !chosen.contains(v)) {
            Err(format!("it lacks the included vertex {}", name(v)))
        } else if let Some(v) = self.exclude.iter().find(|&v| chosen.contains(v)) {
            Err(format!("it holds the excluded vertex {}", name(v)))
        } else {
            Ok(())
        }
    }
}
