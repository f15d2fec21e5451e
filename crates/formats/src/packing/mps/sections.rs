//! Reads the sections of an MPS file, as HiGHS, CPLEX and Gurobi define them.

use hypercover_graph::Decimal;

use super::model::{Column, Model, Row};
use crate::error::{Fault, quoted};
use crate::register::Register;
use crate::scan::{Words, lines};

/// Lazy rows hold as the others do.
const SECTIONS: [&str; 10] = [
    "NAME", "OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS",
    "ENDATA",
];
/// PuLP gives the sense in this comment alone.
const PULP_MAXIMISES: &str = "*SENSE:Maximize";
/// From here on a bound is none.
const INFINITE: f64 = 1e20;

#[derive(Default)]
struct Parser<'a> {
    model: Model<'a>,
    row_names: Register,
    column_names: Register,
    /// The row that `OBJNAME` names, or else the first free one.
    objective_name: Option<&'a str>,
    is_within_markers: bool,
    /// The first vector of this section, which alone counts.
    vector: Option<&'a str>,
}

/// Whether the first rows of a file lead up to the section `ROWS`.
pub(crate) fn recognise(sample: &[&str]) -> bool {
    let mut rows = sample.iter().filter(|line| !line.starts_with('*')).take(SECTIONS.len());
    rows.any(|line| line.eq_ignore_ascii_case("ROWS"))
        && rows.next().is_some_and(|line| Words(line).count() == 2)
}

pub(super) fn read(text: &str) -> Result<Model<'_>, Fault> {
    let (mut parser, mut section) = (Parser::default(), "NAME");
    parser.model.maximises = lines(text).next() == Some(PULP_MAXIMISES);
    for line in text.lines().filter(|line| !line.starts_with('*')) {
        let words = Vec::from_iter(Words(line.trim()));
        let Some(first) = words.first() else { continue };
        let is_heading = words.len() == 1 || parser.model.rows.is_empty();
        let heading = SECTIONS.into_iter().find(|name| name.eq_ignore_ascii_case(first));
        let fields = match heading.filter(|_| is_heading) {
            Some("ENDATA") => return Ok(parser.model),
            Some(name) => {
                (section, parser.vector) = (name, None);
                &words[1..]
            }
            None if words.len() == 1 && !line.starts_with([' ', '\t']) && section != "OBJSENSE" => {
                let cause =
                    format!("the section {} is not read; only linear models are", quoted(first));
                return Err(Fault::at(line, cause));
            }
            None => &words[..],
        };
        match section {
            _ if fields.is_empty() => {}
            "NAME" if heading.is_some() => {}
            "OBJSENSE" => parser.read_sense(line, fields)?,
            "OBJNAME" => parser.objective_name = Some(fields[0]),
            "ROWS" | "LAZYCONS" => parser.read_row(line, fields)?,
            "COLUMNS" => parser.read_column(line, fields)?,
            "RHS" | "RANGES" => parser.read_limits(line, fields, section == "RANGES")?,
            "BOUNDS" => parser.read_bound(line, fields)?,
            _ => return Err(unexpected(line, "a section of MPS")),
        }
    }
    Err("there is no `ENDATA` line, so the file may be cut short".into())
}

fn unexpected(line: &str, what: &str) -> Fault {
    let cause = format!(
        "expected {what}, found {}; only linear models without spaces in their names are read",
        quoted(line.trim())
    );
    Fault::at(line, cause)
}

fn number(line: &str, word: &str) -> Result<f64, Fault> {
    let number = word.parse().ok().filter(|number: &f64| !number.is_nan());
    let number = number.map(|it| if it.abs() < INFINITE { it } else { it * f64::INFINITY });
    number.ok_or_else(|| Fault::at(line, format!("expected a number, found {}", quoted(word))))
}

fn cost(line: &str, word: &str) -> Result<Decimal, Fault> {
    word.parse().map_err(|cause| Fault::at(line, format!("the cost {} is {cause}", quoted(word))))
}

fn find(names: &Register, line: &str, what: &str, name: &str) -> Result<u32, Fault> {
    names.get(name).ok_or_else(|| Fault::at(line, format!("there is no {what} {}", quoted(name))))
}

impl<'a> Parser<'a> {
    fn read_sense(&mut self, line: &str, fields: &[&str]) -> Result<(), Fault> {
        self.model.has_sense = true;
        self.model.maximises = match fields.concat().to_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(unexpected(line, "MAX or MIN")),
        };
        Ok(())
    }

    fn read_row(&mut self, place: &'a str, fields: &[&'a str]) -> Result<(), Fault> {
        let kind =
            fields[0].to_uppercase().parse().ok().filter(|&kind: &char| "NLGE".contains(kind));
        let (Some(kind), &[_, name]) = (kind, fields) else {
            return Err(unexpected(place, "N, L, G or E, and the name of a row"));
        };
        if (self.row_names.vertex(name) as usize) < self.model.rows.len() {
            return Err(Fault::at(place, format!("a second row is called {}", quoted(name))));
        }
        self.objective_name = self.objective_name.or((kind == 'N').then_some(name));
        self.model.rows.push(Row { place, name, kind, terms: Vec::new(), limit: 0.0, range: None });
        Ok(())
    }

    fn read_column(&mut self, place: &'a str, fields: &[&'a str]) -> Result<(), Fault> {
        if let [_, "'MARKER'", marker] = fields {
            self.is_within_markers = *marker == "'INTORG'";
            return Ok(());
        }
        let (pairs @ [_, ..], []) = fields[1..].as_chunks::<2>() else {
            return Err(unexpected(place, "a variable, a row and a number"));
        };
        let (name, is_whole) = (fields[0], self.is_within_markers);
        let v = self.column_names.checked(place, name)?;
        if v as usize == self.model.columns.len() {
            self.model.columns.push(Column { place, name, is_whole, ..Column::default() });
        }
        for &[name, value] in pairs {
            let row = find(&self.row_names, place, "row", name)?;
            if Some(name) == self.objective_name {
                let column = &mut self.model.columns[v as usize];
                column.cost = &column.cost + &cost(place, value)?;
            } else {
                let term = Some((v, number(place, value)?)).filter(|&(_, factor)| factor != 0.0);
                self.model.rows[row as usize].terms.extend(term);
            }
        }
        Ok(())
    }

    /// Whether `vector` is the first of its section. Its name may be left out.
    fn counts(&mut self, vector: Option<&'a str>) -> bool {
        vector.is_none_or(|name| *self.vector.get_or_insert(name) == name)
    }

    fn read_limits(&mut self, line: &str, fields: &[&'a str], is_range: bool) -> Result<(), Fault> {
        let (vector, rest) = fields.split_at(fields.len() % 2);
        let (pairs @ [_, ..], _) = rest.as_chunks::<2>() else {
            return Err(unexpected(line, "a row and a number"));
        };
        let counts = self.counts(vector.first().copied());
        for &[name, value] in pairs.iter().filter(|_| counts) {
            let row = &mut self.model.rows[find(&self.row_names, line, "row", name)? as usize];
            if is_range {
                row.range = Some(number(line, value)?);
            } else if Some(name) == self.objective_name {
                self.model.constant = &Decimal::default() - &cost(line, value)?;
            } else {
                row.limit = number(line, value)?;
            }
        }
        Ok(())
    }

    fn read_bound(&mut self, line: &str, fields: &[&'a str]) -> Result<(), Fault> {
        let kind = fields[0].to_uppercase();
        let has_value = !matches!(&*kind, "BV" | "MI" | "PL" | "FR");
        let (vector, name, value) = match (has_value, fields) {
            (true, &[_, name, value]) => (None, name, number(line, value)?),
            (true, &[_, vector, name, value]) => (Some(vector), name, number(line, value)?),
            (false, &[_, name]) => (None, name, 0.0),
            (false, &[_, vector, name] | &[_, vector, name, _]) => (Some(vector), name, 0.0),
            _ => return Err(unexpected(line, "a bound")),
        };
        if !self.counts(vector) {
            return Err(Fault::at(line, "a second set of bounds starts here; keep only one"));
        }
        let v = find(&self.column_names, line, "variable", name)?;
        let column = &mut self.model.columns[v as usize];
        column.is_whole |= matches!(&*kind, "BV" | "LI" | "UI");
        let upper = column.upper.get_or_insert(f64::INFINITY);
        match &*kind {
            // Gurobi says of a fixed variable too that it is binary.
            "BV" => (column.lower, *upper) = (column.lower.max(0.0), upper.min(1.0)),
            "FX" => (column.lower, *upper) = (value, value),
            "UP" | "UI" => *upper = value,
            "PL" => *upper = f64::INFINITY,
            "LO" | "LI" => column.lower = value,
            "MI" | "FR" => column.lower = f64::NEG_INFINITY,
            _ => return Err(unexpected(line, "a bound")),
        }
        Ok(())
    }
}
