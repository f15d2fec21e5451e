//! Encodes a graph as a formula, writes that as CNF, and times clause learning on it.
//!
//! Its arguments are the graph, the CNF file, a limit in seconds, and optionally a file with a clique
//! on each line. It prints the verdict and the seconds of each seed. `scripts/benchmark.py cdcl` gives
//! the same formula to other SAT solvers.

use std::error::Error;
use std::fmt::Write;
use std::time::Instant;

use hypercover_exact::{Cdcl, Verdict};
use hypercover_formats::ReadOptions;
use hypercover_graph::{BitMatrix, Effort, Graph, Rng, Vertex, Work};
use hypercover_reduce::{IteratedGreedy, Partition};
use hypercover_search::transversal::Formula;
use rand::SeedableRng;

const SEEDS: u64 = 3;
const MOST_DENSE_VERTICES: usize = 10_000;
/// The clock is read after so much work.
const STEP_WORK: Work = 1_000_000;

/// The fewest cliques that presolve would find.
fn cliques(graph: &Graph) -> Vec<Vec<Vertex>> {
    let effort = &mut Effort::new(Work::MAX);
    let mut best = Partition::find(graph, effort);
    if graph.vertex_count() <= MOST_DENSE_VERTICES {
        let matrix = BitMatrix::new(graph);
        let dense = IteratedGreedy::settle(&matrix, Partition::grow_dense(&matrix, effort), effort);
        best = std::cmp::min_by_key(dense, best, Partition::clique_count);
    }
    best.cliques()
}

fn read_cliques(file: &str) -> Result<Vec<Vec<Vertex>>, Box<dyn Error>> {
    let vertex = |word: &str| Ok(word.parse::<Vertex>()? - 1);
    std::fs::read_to_string(file)?
        .lines()
        .map(|line| line.split(' ').map(vertex).collect())
        .collect()
}

/// Comments list the cliques, by vertex numbers from 1.
fn as_cnf(formula: &Formula, cliques: &[Vec<Vertex>]) -> Result<String, std::fmt::Error> {
    let mut text = String::new();
    for clique in cliques {
        let members = Vec::from_iter(clique.iter().map(|v| (v + 1).to_string()));
        writeln!(text, "c clique {}", members.join(" "))?;
    }
    writeln!(text, "p cnf {} {}", formula.variables(), formula.clauses().len())?;
    for clause in formula.clauses() {
        for literal in clause {
            write!(text, "{}{} ", if literal % 2 == 1 { "-" } else { "" }, literal / 2 + 1)?;
        }
        writeln!(text, "0")?;
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let [graph, cnf, limit, given @ ..] = &arguments[..] else {
        return Err("give a graph, the CNF file to write, and a limit in seconds".into());
    };
    let limit: f64 = limit.parse()?;
    let graph = hypercover_formats::read(graph.as_ref(), &ReadOptions::default())?.instance.graph;
    let cliques = given.first().map_or_else(|| Ok(cliques(&graph)), |file| read_cliques(file))?;
    let formula = Formula::new(&graph, cliques.clone());
    std::fs::write(cnf, as_cnf(&formula, &cliques)?)?;
    for seed in 1..=SEEDS {
        let started = Instant::now();
        let (mut search, mut verdict) = (Cdcl::new(&formula, &mut Rng::seed_from_u64(seed)), None);
        while verdict.is_none() && started.elapsed().as_secs_f64() < limit {
            verdict = search.run(&formula, &mut Effort::new(STEP_WORK));
        }
        let word = match verdict {
            Some(Verdict::Found(_)) => "satisfiable",
            Some(Verdict::Refuted) => "unsatisfiable",
            None => "unknown",
        };
        println!("{word} {:.3}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
