//! The file of a proof, in the format of VeriPB 3.

use std::fmt::Arguments;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use hypercover_graph::{Effort, Weight};
use hypercover_io::paced::Paced;

use crate::inequality::{Id, Inequality, Variable};

const BUFFER_BYTES: usize = 1 << 20;
/// The checker holds a whole line in memory, so longer steps are stored and go on from there.
const MOST_PENDING_BYTES: usize = 8 << 10;
/// The work of making and writing a byte.
const BYTE_WORK: usize = 8;

/// A variable or its negation.
pub(crate) type Literal = (Variable, bool);

pub(crate) struct Proof<'a> {
    out: BufWriter<Paced<'a>>,
    /// After a failure nothing more is written.
    failure: Option<io::Error>,
    latest: Id,
    extensions: u64,
    /// The bytes that no effort has paid for.
    unpaid: usize,
}

impl<'a> Proof<'a> {
    /// Begins the proof for a model with so many `constraints`.
    pub fn new(file: Paced<'a>, constraints: Id) -> Self {
        let out = BufWriter::with_capacity(BUFFER_BYTES, file);
        let mut proof = Self { out, failure: None, latest: constraints, extensions: 0, unpaid: 0 };
        proof.print(format_args!("pseudo-Boolean proof version 3.0\nf {constraints};\n"));
        proof
    }

    /// Pays for what has been written, and tells whether there is reason to write more.
    pub fn goes_on(&mut self, effort: &mut Effort) -> bool {
        effort.spend(BYTE_WORK * std::mem::take(&mut self.unpaid));
        self.failure.is_none() && !effort.is_spent()
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Takes back all that `derive` has written, if it comes to nothing.
    pub fn attempt<T>(&mut self, derive: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (latest, start) = (self.latest, self.checked(|out| out.stream_position())?);
        let derived = derive(self);
        if derived.is_none() {
            self.latest = latest;
            self.checked(|out| out.seek(SeekFrom::Start(start)));
            self.checked(|out| out.get_mut().truncate());
        }
        derived
    }

    /// Has the checker derive `inequality` and keep it.
    pub fn store(&mut self, inequality: Inequality) -> Id {
        if inequality.steps.is_empty() {
            return self.rule(format_args!("rup >= 0"));
        }
        [b"pol", &inequality.steps[..], b";\n"].into_iter().for_each(|bytes| self.write(bytes));
        self.delete(&inequality.last_uses);
        self.latest += 1;
        self.latest
    }

    /// The same inequality in few steps.
    pub fn shortened(&mut self, inequality: Inequality) -> Inequality {
        if inequality.steps.len() <= MOST_PENDING_BYTES {
            return inequality;
        }
        let limit = inequality.limit;
        used_once(self.store(inequality), limit)
    }

    pub fn extension(&mut self) -> Variable {
        self.extensions += 1;
        Variable::Extension(self.extensions)
    }

    /// Adds a clause to the definition of the extension variable in its first literal.
    pub fn define(&mut self, clause: &[Literal]) -> Id {
        self.write(b"red");
        clause.iter().for_each(|&literal| self.print_term(1, literal));
        let (variable, value) = clause[0];
        self.rule(format_args!(" >= 1 : {variable} {}", u8::from(value)))
    }

    /// Derives that the `terms` add up to at most `limit`, by contradiction: the opposite and the
    /// first of `cases` force a variable to 1, which the opposite and the second forbid.
    pub fn by_cases(
        &mut self,
        terms: &[(Weight, Variable)],
        limit: Weight,
        cases: [Inequality; 2],
    ) -> Inequality {
        let total: i128 = terms.iter().map(|&(weight, _)| i128::from(weight)).sum();
        self.write(b"pbc");
        terms.iter().for_each(|&(weight, variable)| self.print_term(weight, (variable, false)));
        self.print(format_args!(" >= {} : subproof\n", total - i128::from(limit)));
        self.latest += 1;
        let (opposite, mut last_uses) = (self.latest, Vec::new());
        let [first, second] = cases.map(|mut case| {
            last_uses.append(&mut case.last_uses);
            self.store(case.plus(Inequality::stored(opposite, 0)))
        });
        let contradiction = self.rule(format_args!("rup >= 1 : {first} {second}"));
        let id = self.rule(format_args!("qed : {contradiction}"));
        self.delete(&last_uses);
        used_once(id, limit.into())
    }

    /// Writes a rule that adds one constraint.
    pub fn rule(&mut self, rule: Arguments) -> Id {
        self.print(format_args!("{rule};\n"));
        self.latest += 1;
        self.latest
    }

    pub fn print(&mut self, text: Arguments) {
        self.write(text.to_string().as_bytes());
    }

    /// Writes out what is waiting, and gives the first failure.
    pub fn flush(&mut self) -> io::Result<()> {
        self.checked(|out| out.flush());
        self.failure.take().map_or(Ok(()), Err)
    }

    fn print_term(&mut self, weight: Weight, (variable, value): Literal) {
        self.print(format_args!(" {weight} {}{variable}", if value { "" } else { "~" }));
    }

    fn delete(&mut self, ids: &[Id]) {
        ids.iter().for_each(|id| self.print(format_args!("del id {id};\n")));
    }

    fn write(&mut self, bytes: &[u8]) {
        self.unpaid += bytes.len();
        self.checked(|out| out.write_all(bytes));
    }

    fn checked<T>(
        &mut self,
        step: impl FnOnce(&mut BufWriter<Paced>) -> io::Result<T>,
    ) -> Option<T> {
        if self.failure.is_some() {
            return None;
        }
        step(&mut self.out).map_err(|error| self.failure = Some(error)).ok()
    }
}

fn used_once(id: Id, limit: u128) -> Inequality {
    Inequality { last_uses: vec![id], ..Inequality::stored(id, limit) }
}
