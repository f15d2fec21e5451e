//! The clauses that say "a vertex of each clique is outside, and no two adjacent ones are".

use hypercover_graph::{Cover, Graph, Vertex};

use super::eliminate::Eliminated;
use super::literal::{Literal, tidy};

/// A formula whose models are transversals.
///
/// Of several true vertices in a clique any one may be chosen, so edges within cliques need no
/// clause. A pair shares one variable. A vertex with a single edge to another clique needs none:
/// it may be chosen exactly when that neighbour is not.
pub struct Formula {
    pub(super) variables: usize,
    pub(super) clauses: Vec<Vec<Literal>>,
    cliques: Vec<Vec<Vertex>>,
    literal_of: Vec<Literal>,
    eliminated: Eliminated,
}

/// Whether a model must leave out a vertex of every clique.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Strict,
    Lenient,
}

impl Formula {
    /// The formula for `cliques`, which partition the vertices of `graph`.
    pub fn new(graph: &Graph, cliques: Vec<Vec<Vertex>>) -> Self {
        let mut formula = Self::written(graph, cliques, Demand::Strict);
        formula.eliminated = Eliminated::from(&mut formula.clauses, formula.variables);
        formula
    }

    /// The same, but each clique may be left without a vertex if one of [`Self::misses`] says so.
    pub fn lenient(graph: &Graph, cliques: Vec<Vec<Vertex>>) -> Self {
        Self::written(graph, cliques, Demand::Lenient)
    }

    /// For each clique of a lenient formula, the literal that excuses it.
    pub fn misses(&self) -> impl Iterator<Item = Literal> {
        (self.variables - self.cliques.len()..self.variables)
            .map(|variable| 2 * variable as Literal)
    }

    fn written(graph: &Graph, cliques: Vec<Vec<Vertex>>, demand: Demand) -> Self {
        let mut clique_of = vec![0; graph.vertex_count()];
        for (index, clique) in cliques.iter().enumerate() {
            clique.iter().for_each(|&v| clique_of[v as usize] = index);
        }
        let (literal_of, mut variables) = literals(graph, &cliques, &clique_of, demand);
        let literal = |v: Vertex| literal_of[v as usize];
        let mut clauses = Vec::new();
        for clique in &cliques {
            let mut choice: Vec<_> = clique.iter().map(|&v| literal(v)).collect();
            if demand == Demand::Lenient {
                choice.push(2 * variables as Literal);
                variables += 1;
            }
            clauses.extend(tidy(choice));
        }
        let crossing =
            graph.edges().filter(|&(u, v)| clique_of[u as usize] != clique_of[v as usize]);
        clauses.extend(crossing.filter_map(|(u, v)| tidy(vec![literal(u) ^ 1, literal(v) ^ 1])));
        Self { variables, clauses, cliques, literal_of, eliminated: Eliminated::default() }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The clauses.
    pub fn clauses(&self) -> &[Vec<Literal>] {
        &self.clauses
    }

    /// The cover that a model stands for, given whether each literal is true.
    pub fn cover(&self, model: &[bool]) -> Cover {
        let mut is_true = model.to_vec();
        self.eliminated.extend(&mut is_true);
        let chosen = self.cliques.iter().filter_map(|clique| {
            clique.iter().find(|&&v| is_true[self.literal_of[v as usize] as usize])
        });
        Cover::with_members(self.literal_of.len(), chosen.copied()).complement()
    }
}

/// The literal of each vertex, and the number of variables that those take.
fn literals(
    graph: &Graph,
    cliques: &[Vec<Vertex>],
    clique_of: &[usize],
    demand: Demand,
) -> (Vec<Literal>, usize) {
    let clique_size = |v: Vertex| cliques[clique_of[v as usize]].len();
    let is_dangling = |v: Vertex| clique_size(v) > 2 && graph.degree(v) == clique_size(v);
    let mirrored = |v: Vertex| match cliques[clique_of[v as usize]][..] {
        [first, second] if demand == Demand::Strict => (v == second).then_some(first),
        _ if is_dangling(v) => graph.neighbours(v).iter().copied().find(|&u| {
            clique_of[u as usize] != clique_of[v as usize] && (!is_dangling(u) || u < v)
        }),
        _ => None,
    };
    let (mut literal_of, mut variables) = (vec![0; graph.vertex_count()], 0);
    for v in graph.vertices().filter(|&v| mirrored(v).is_none()) {
        literal_of[v as usize] = 2 * variables as Literal;
        variables += 1;
    }
    for v in graph.vertices() {
        let (mut source, mut sign) = (v, 0);
        while let Some(next) = mirrored(source) {
            (source, sign) = (next, sign ^ 1);
        }
        literal_of[v as usize] = literal_of[source as usize] ^ sign;
    }
    (literal_of, variables)
}
