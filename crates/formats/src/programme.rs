//! Writes a problem for general solvers: a 0/1 variable for each vertex, and a row for each group.

use std::io::{self, Write};
use std::path::Path;

use hypercover_graph::{Decimal, Instance, Problem, Vertex, keywords};

use crate::format::extension;
use hypercover_io::compression::packed_for;

/// Some readers of LP files limit the length of a line.
const TERMS_PER_LINE: usize = 10;
/// A larger group takes fewer clauses with a sequential counter (Sinz) than pair by pair.
const MOST_PAIRWISE: usize = 5;

/// How the first comment opens.
pub(crate) const LEGEND: &str = "A variable is 1 if its vertex is in the";
/// Fixed MPS has so many columns for a name and for a number.
const NAME_WIDTH: usize = 8;
const NUMBER_WIDTH: usize = 12;
/// Readers of MPS limit the length of a comment.
const LONGEST_NAME_SHOWN: usize = 200;

keywords! {
    /// A file format of general solvers.
    pub enum ProgrammeFormat {
        /// An integer programme in the LP format of CPLEX.
        Lp = "lp",
        /// An integer programme in MPS.
        Mps = "mps",
        /// Weighted MaxSAT, as the MaxSAT Evaluation has had it since 2022.
        Wcnf = "wcnf",
    }
}

impl ProgrammeFormat {
    /// The one that the extension of `path` names, looking through that of an archive.
    pub fn of_path(path: &Path) -> Option<Self> {
        extension(path)?.parse().ok()
    }
}

/// A problem with its rows.
pub struct Programme<'a> {
    instance: &'a Instance,
    problem: Problem,
    /// Some vertices, and how many of them may lie outside the cover.
    rows: Vec<(&'a [Vertex], usize)>,
    /// Those that must lie outside it.
    outside: &'a [Vertex],
}

impl<'a> Programme<'a> {
    /// Every two vertices that clash in `problem` must share one of the `groups`, and no others.
    pub fn new(
        instance: &'a Instance,
        problem: Problem,
        groups: impl Iterator<Item = &'a [Vertex]>,
        outside: &'a [Vertex],
    ) -> Self {
        let loops = if problem == Problem::Clique { &[][..] } else { &instance.loops };
        let rows = groups.map(|group| (group, 1)).chain(loops.chunks(1).map(|v| (v, 0))).collect();
        Self { instance, problem, rows, outside }
    }

    /// Its text in `format`, compressed if the extension of `path` asks for it.
    pub fn write(&self, format: ProgrammeFormat, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match format {
            ProgrammeFormat::Lp => self.write_lp(&mut bytes),
            ProgrammeFormat::Mps => self.write_mps(&mut bytes),
            ProgrammeFormat::Wcnf => self.write_wcnf(&mut bytes),
        }?;
        packed_for(path, bytes)
    }

    fn is_cover(&self) -> bool {
        self.problem == Problem::Cover
    }

    fn weights(&self) -> Vec<Decimal> {
        let ones = || vec![1.into(); self.instance.graph.vertex_count()];
        self.instance.weights.clone().unwrap_or_else(ones)
    }

    /// The right-hand side of a row: a least sum for a cover, and otherwise a most.
    fn limit(&self, &(members, most_outside): &(&[Vertex], usize)) -> usize {
        if self.is_cover() { members.len() - most_outside } else { most_outside }
    }

    /// Says in comments what the variables stand for.
    fn write_legend(&self, mark: &str, prefix: &str, out: &mut Vec<u8>) -> io::Result<()> {
        writeln!(out, "{mark} {LEGEND} {}.", self.problem)?;
        for v in self.instance.graph.vertices() {
            let (number, name) = ((v + 1).to_string(), self.instance.names.shown(v));
            if name != number {
                writeln!(out, "{mark} {prefix}{number} is the vertex {name:.LONGEST_NAME_SHOWN$}")?;
            }
        }
        Ok(())
    }

    fn write_lp(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let (sense, relation) =
            if self.is_cover() { ("Minimize", ">=") } else { ("Maximize", "<=") };
        self.write_legend("\\", "x", out)?;
        writeln!(out, "{sense}\n value:")?;
        for (weight, number) in self.weights().iter().zip(1..) {
            let sign = if *weight < Decimal::default() { "" } else { "+" };
            writeln!(out, "  {sign}{weight} x{number}")?;
        }
        writeln!(out, "Subject To")?;
        for (row, number) in self.rows.iter().zip(1..) {
            write!(out, " g{number}:")?;
            for (index, v) in row.0.iter().enumerate() {
                let gap = if index > 0 && index % TERMS_PER_LINE == 0 { "\n  " } else { " " };
                write!(out, "{gap}+ x{}", v + 1)?;
            }
            writeln!(out, " {relation} {}", self.limit(row))?;
        }
        for v in self.outside {
            writeln!(out, " f{0}: x{0} = {1}", v + 1, u8::from(!self.is_cover()))?;
        }
        writeln!(out, "Binary")?;
        self.instance.graph.vertices().try_for_each(|v| writeln!(out, " x{}", v + 1))?;
        writeln!(out, "End")
    }

    /// CBC ignores a sense and GLPK refuses one, so the model always minimises. The fields stand in
    /// the columns of fixed MPS, which makes it free MPS too.
    fn write_mps(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let entry = |out: &mut Vec<u8>, [kind, first, second, number]: [&str; 4]| {
            let width = NAME_WIDTH;
            let line =
                format!(" {kind:2} {first:width$}  {second:width$}  {number:>NUMBER_WIDTH$}");
            writeln!(out, "{}", line.trim_end())
        };
        let variable = |v: Vertex| format!("x{}", v + 1);
        let (relation, zero) = (if self.is_cover() { 'G' } else { 'L' }, Decimal::default());
        self.write_legend("*", "x", out)?;
        if !self.is_cover() {
            writeln!(
                out,
                "* The model minimises, so each cost is a weight with its sign changed."
            )?;
        }
        writeln!(out, "NAME          vertices\nROWS\n N  value")?;
        let mut columns = vec![Vec::new(); self.instance.graph.vertex_count()];
        for ((members, _), number) in self.rows.iter().zip(1u32..) {
            writeln!(out, " {relation}  g{number}")?;
            members.iter().for_each(|&v| columns[v as usize].push(number));
        }
        writeln!(out, "COLUMNS\n    first     'MARKER'                 'INTORG'")?;
        for ((rows, weight), v) in columns.iter().zip(self.weights()).zip(0..) {
            let (name, cost) =
                (variable(v), if self.is_cover() { weight } else { &zero - &weight });
            entry(out, ["", &name, "value", &cost.to_string()])?;
            rows.iter().try_for_each(|row| entry(out, ["", &name, &format!("g{row}"), "1"]))?;
        }
        writeln!(out, "    last      'MARKER'                 'INTEND'\nRHS")?;
        for (row, number) in self.rows.iter().zip(1..) {
            entry(out, ["", "rhs", &format!("g{number}"), &self.limit(row).to_string()])?;
        }
        writeln!(out, "BOUNDS")?;
        for v in self.instance.graph.vertices() {
            let is_fixed = self.outside.binary_search(&v).is_ok();
            let upper = if is_fixed && self.is_cover() { "0" } else { "1" };
            entry(out, [if is_fixed { "FX" } else { "UP" }, "bound", &variable(v), upper])?;
        }
        writeln!(out, "ENDATA")
    }

    fn write_wcnf(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let (weights, places) = whole(&self.weights()).ok_or_else(|| {
            io::Error::other("wcnf needs weights that scale to 63 bits; lp and mps take any")
        })?;
        self.write_legend("c", "", out)?;
        if places > 0 {
            writeln!(out, "c The weights are multiplied by 1e{places}.")?;
        }
        let sign = if self.is_cover() { -1 } else { 1 };
        let outside = |v: Vertex| sign * (i64::from(v) + 1);
        for (weight, v) in weights.iter().zip(0..).filter(|&(&weight, _)| weight != 0) {
            writeln!(out, "{} {} 0", weight.abs(), weight.signum() * outside(v))?;
        }
        self.outside.iter().try_for_each(|&v| writeln!(out, "h {} 0", outside(v)))?;
        let mut variables = weights.len() as i64;
        for &(members, most_outside) in &self.rows {
            let literals = Vec::from_iter(members.iter().map(|&v| outside(v)));
            match most_outside {
                0 => writeln!(out, "h {} 0", -literals[0])?,
                _ => write_at_most_one(&literals, &mut variables, out)?,
            }
        }
        Ok(())
    }
}

/// The weights with their points moved by so many places that all are whole, if their sum fits.
fn whole(weights: &[Decimal]) -> Option<(Vec<i64>, i64)> {
    let places = weights.iter().map(Decimal::places).max().unwrap_or(0);
    let moved: Vec<_> =
        weights.iter().map(|weight| weight.shifted(places).to_i64()).collect::<Option<_>>()?;
    moved.iter().try_fold(0i64, |sum, weight| sum.checked_add(weight.checked_abs()?))?;
    Some((moved, places))
}

fn write_at_most_one(literals: &[i64], variables: &mut i64, out: &mut Vec<u8>) -> io::Result<()> {
    if literals.len() <= MOST_PAIRWISE {
        for (index, literal) in literals.iter().enumerate() {
            for earlier in &literals[..index] {
                writeln!(out, "h {} {} 0", -earlier, -literal)?;
            }
        }
        return Ok(());
    }
    for (index, literal) in literals.iter().enumerate() {
        // Each new variable says that one of the literals so far is true.
        let (earlier, own) = (*variables, *variables + 1);
        writeln!(out, "h {} {own} 0", -literal)?;
        if index > 0 {
            writeln!(out, "h {0} {own} 0\nh {0} {1} 0", -earlier, -literal)?;
        }
        *variables = own;
    }
    Ok(())
}
