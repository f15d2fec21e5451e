//! The problem as a pseudo-Boolean model, in the OPB format.
//!
//! Variable `i` is 1 if the `i`-th vertex of the input is in the solution.

use std::io::{self, BufWriter, Write};

use hypercover_graph::{Constraints, Decimal, Edges, Instance, Problem, Vertex, Work, printable};

use crate::inequality::{Id, Variable};

/// A clique problem has a constraint for each pair without an edge. More would take gigabytes.
const MOST_NON_EDGES: usize = 50_000_000;
/// The work of the steps that end a proof and cannot pause, for each vertex and each constraint.
const CLOSING_VERTEX_WORK: Work = 1000;
const CLOSING_CONSTRAINT_WORK: Work = 100;

/// A problem on an instance, as it will be written.
pub struct Model<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) problem: Problem,
    pub(crate) constraints: &'a Constraints,
    /// Its edges are the pairs that clash beside any groups, or for cliques the pairs that do not.
    graph: Edges,
    /// Weights are multiplied by ten to this power, which makes them whole.
    places: i64,
}

impl<'a> Model<'a> {
    /// The error says why the model is too large to write.
    pub fn new(
        instance: &'a Instance,
        problem: Problem,
        constraints: &'a Constraints,
    ) -> Result<Self, String> {
        let is_clique = problem == Problem::Clique;
        let graph = if is_clique { instance.expanded()? } else { instance.graph.clone() };
        let places = instance.weights.iter().flatten().map(Decimal::places).fold(0, i64::max);
        let model = Self { instance, problem, constraints, graph, places };
        match model.pair_count() {
            count if is_clique && count > MOST_NON_EDGES => Err(format!(
                "it needs a constraint for each of the {count} pairs without an edge, and may have \
                 {MOST_NON_EDGES}"
            )),
            _ => Ok(model),
        }
    }

    /// What a proof still takes once its effort is spent.
    pub fn closing_work(&self) -> Work {
        CLOSING_VERTEX_WORK * self.graph.vertex_count() as Work
            + CLOSING_CONSTRAINT_WORK * self.constraint_count()
    }

    fn pair_count(&self) -> usize {
        let (vertices, edges) = (self.graph.vertex_count(), self.graph.edge_count());
        match self.problem {
            Problem::Clique => vertices * vertices.saturating_sub(1) / 2 - edges,
            _ => edges,
        }
    }

    /// Writes the OPB file.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        self.write_comments(out)?;
        write!(out, "min:")?;
        for v in self.graph.vertices() {
            let coefficient = self.objective(&self.weight(v));
            if !coefficient.is_zero() {
                let sign = if coefficient.is_positive() { "+" } else { "" };
                write!(out, " {sign}{coefficient} {}", Variable::Input(v))?;
            }
        }
        writeln!(out, " ;")?;
        self.for_each_clash(|members| {
            let (coefficient, least) =
                if self.is_cover() { ("+1", members.len() as i64 - 1) } else { ("-1", -1) };
            for &v in members {
                write!(out, "{coefficient} {} ", Variable::Input(v))?;
            }
            writeln!(out, ">= {least} ;")
        })?;
        for (v, is_chosen) in self.fixed() {
            let (coefficient, least) = if is_chosen { ("+1", 1) } else { ("-1", 0) };
            writeln!(out, "{coefficient} {} >= {least} ;", Variable::Input(v))?;
        }
        out.flush()
    }

    fn write_comments(&self, out: &mut impl Write) -> io::Result<()> {
        let (vertices, constraints) = (self.graph.vertex_count(), self.constraint_count());
        writeln!(out, "* #variable= {vertices} #constraint= {constraints}")?;
        let solution = self.problem.word().replace('-', " ");
        writeln!(out, "* A variable is 1 if its vertex is in the {solution}.")?;
        let measure = if self.instance.weights.is_some() { "weight" } else { "size" };
        let factor = self.objective(&1.into());
        writeln!(out, "* The objective is the {measure} times {factor}.")?;
        for v in self.graph.vertices() {
            writeln!(out, "* {} {}", Variable::Input(v), printable(&self.instance.names.of(v)))?;
        }
        Ok(())
    }

    pub(crate) fn is_cover(&self) -> bool {
        self.problem == Problem::Cover
    }

    pub(crate) fn weight(&self, v: Vertex) -> Decimal {
        self.instance.weights.as_ref().map_or(1.into(), |weights| weights[v as usize].clone())
    }

    /// A `weight` as the whole number that stands for it.
    pub(crate) fn whole(&self, weight: &Decimal) -> Decimal {
        weight.shifted(self.places)
    }

    /// What a `weight` adds to the objective, which is minimised.
    pub(crate) fn objective(&self, weight: &Decimal) -> Decimal {
        let whole = self.whole(weight);
        if self.is_cover() { whole } else { &Decimal::default() - &whole }
    }

    pub(crate) fn constraint_count(&self) -> Id {
        (self.pair_count() + self.groups().count() + self.fixed().count()) as Id
    }

    /// Goes through the first constraints. Each is a set of which a cover leaves out at most one.
    pub(crate) fn for_each_clash<E>(
        &self,
        mut visit: impl FnMut(&[Vertex]) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.problem != Problem::Clique {
            self.graph.edges().try_for_each(|(u, v)| visit(&[u, v]))?;
            return self.groups().try_for_each(visit);
        }
        self.graph.vertices().try_for_each(|u| {
            let mut later = self.graph.neighbours(u).iter().filter(|&&v| v > u).peekable();
            let others = u + 1..self.graph.vertices().end;
            others.filter(|v| later.next_if_eq(&v).is_none()).try_for_each(|v| visit(&[u, v]))
        })
    }

    fn groups(&self) -> impl Iterator<Item = &[Vertex]> {
        let groups = self.instance.groups.iter().filter(|_| self.problem != Problem::Clique);
        groups.flat_map(|groups| groups.members().iter()).filter(|members| members.len() > 1)
    }

    /// The vertices that self-loops and constraints put in the solution, or keep out of it.
    fn fixed(&self) -> impl Iterator<Item = (Vertex, bool)> {
        let loops = self.instance.loops.iter().filter(|_| self.problem != Problem::Clique);
        let included = self.constraints.include.iter().map(|v| (v, true));
        let excluded = self.constraints.exclude.iter().map(|v| (v, false));
        loops.map(|&v| (v, self.is_cover())).chain(included).chain(excluded)
    }
}
