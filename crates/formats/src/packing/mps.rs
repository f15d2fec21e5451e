//! Integer programmes in MPS whose variables are 0 or 1, and whose rows all say "at most one".

use hypercover_graph::{Decimal, Instance, Names, Sets, Vertex};

use super::from_members;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::{Words, has_data, lines};

const SECTIONS: [&str; 8] =
    ["NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];
/// PuLP gives the sense in this comment alone.
const PULP_MAXIMISES: &str = "*SENSE:Maximize";

struct Row<'a> {
    place: &'a str,
    /// `N` for a free row, and else `L`, `G` or `E`.
    kind: char,
    terms: Vec<(Vertex, f64)>,
    limit: f64,
    range: Option<f64>,
}

struct Column<'a> {
    place: &'a str,
    cost: Decimal,
    is_whole: bool,
    lower: f64,
    upper: Option<f64>,
}

#[derive(Default)]
struct Model<'a> {
    maximises: bool,
    row_names: Register,
    rows: Vec<Row<'a>>,
    /// The first free row.
    objective: Option<u32>,
    column_names: Register,
    columns: Vec<Column<'a>>,
    is_within_markers: bool,
}

/// Whether the first rows of a file lead up to the section `ROWS`.
pub(crate) fn recognise(sample: &[&str]) -> bool {
    let mut rows = sample.iter().filter(|line| !line.starts_with('*')).take(SECTIONS.len());
    rows.any(|line| line.eq_ignore_ascii_case("ROWS"))
        && rows.next().is_some_and(|line| Words(line).count() == 2)
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let maximises = lines(text).next() == Some(PULP_MAXIMISES);
    let (mut model, mut section) = (Model { maximises, ..Model::default() }, "NAME");
    for line in text.lines().filter(|line| has_data(line.trim()) && !line.starts_with('*')) {
        let words = Vec::from_iter(Words(line.trim()));
        let Some(first) = words.first() else { continue };
        let is_heading = words.len() == 1 || model.rows.is_empty();
        let heading = SECTIONS.into_iter().find(|name| name.eq_ignore_ascii_case(first));
        let fields = match heading.filter(|_| is_heading) {
            Some("ENDATA") => return model.into_instance(reader),
            Some(name) => {
                section = name;
                &words[1..]
            }
            None => &words[..],
        };
        match section {
            _ if fields.is_empty() => {}
            "NAME" if heading.is_some() => {}
            "OBJSENSE" => model.read_sense(line, fields)?,
            "ROWS" => model.read_row(line, fields)?,
            "COLUMNS" => model.read_column(line, fields)?,
            "RHS" | "RANGES" => model.read_limits(line, fields, section == "RANGES", reader)?,
            "BOUNDS" => model.read_bound(line, fields)?,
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
    number.ok_or_else(|| Fault::at(line, format!("expected a number, found {}", quoted(word))))
}

fn find(names: &Register, line: &str, what: &str, name: &str) -> Result<u32, Fault> {
    names.get(name).ok_or_else(|| Fault::at(line, format!("there is no {what} {}", quoted(name))))
}

impl<'a> Model<'a> {
    fn read_sense(&mut self, line: &str, fields: &[&str]) -> Result<(), Fault> {
        self.maximises = match fields.concat().to_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(unexpected(line, "MAX or MIN")),
        };
        Ok(())
    }

    fn read_row(&mut self, place: &'a str, fields: &[&str]) -> Result<(), Fault> {
        let kind =
            fields[0].to_uppercase().parse().ok().filter(|&kind: &char| "NLGE".contains(kind));
        let (Some(kind), &[_, name]) = (kind, fields) else {
            return Err(unexpected(place, "N, L, G or E, and the name of a row"));
        };
        let row = self.row_names.vertex(name);
        if (row as usize) < self.rows.len() {
            return Err(Fault::at(place, format!("a second row is called {}", quoted(name))));
        }
        self.objective = self.objective.or((kind == 'N').then_some(row));
        self.rows.push(Row { place, kind, terms: Vec::new(), limit: 0.0, range: None });
        Ok(())
    }

    fn read_column(&mut self, place: &'a str, fields: &[&str]) -> Result<(), Fault> {
        if let [_, "'MARKER'", marker] = fields {
            self.is_within_markers = *marker == "'INTORG'";
            return Ok(());
        }
        let (pairs @ [_, ..], []) = fields[1..].as_chunks::<2>() else {
            return Err(unexpected(place, "a variable, a row and a number"));
        };
        let v = self.column_names.checked(place, fields[0])?;
        if v as usize == self.columns.len() {
            let (cost, is_whole) = (Decimal::default(), self.is_within_markers);
            self.columns.push(Column { place, cost, is_whole, lower: 0.0, upper: None });
        }
        for [name, value] in pairs {
            let row = find(&self.row_names, place, "row", name)?;
            if Some(row) == self.objective {
                let cost = value.parse().map_err(|cause| {
                    Fault::at(place, format!("the cost {} is {cause}", quoted(value)))
                })?;
                self.columns[v as usize].cost = &self.columns[v as usize].cost + &cost;
            } else {
                let term = Some((v, number(place, value)?)).filter(|&(_, factor)| factor != 0.0);
                self.rows[row as usize].terms.extend(term);
            }
        }
        Ok(())
    }

    fn read_limits(
        &mut self,
        line: &str,
        fields: &[&str],
        is_range: bool,
        reader: &mut Reader,
    ) -> Result<(), Fault> {
        // The name of the vector may be left out.
        let (pairs @ [_, ..], _) = fields[fields.len() % 2..].as_chunks::<2>() else {
            return Err(unexpected(line, "a row and a number"));
        };
        for [name, value] in pairs {
            let (row, value) = (find(&self.row_names, line, "row", name)?, number(line, value)?);
            if Some(row) == self.objective && value != 0.0 {
                reader.note("the constant of the objective is left out of the weight");
            }
            let row = &mut self.rows[row as usize];
            if is_range { row.range = Some(value) } else { row.limit = value }
        }
        Ok(())
    }

    fn read_bound(&mut self, line: &str, fields: &[&str]) -> Result<(), Fault> {
        let kind = fields[0].to_uppercase();
        let has_value = !matches!(&*kind, "BV" | "MI" | "PL" | "FR");
        let (name, value) = match (has_value, fields) {
            (true, [_, name, value] | [_, _, name, value]) => (name, number(line, value)?),
            (false, [_, name] | [_, _, name] | [_, _, name, _]) => (name, 0.0),
            _ => return Err(unexpected(line, "a bound")),
        };
        let column = &mut self.columns[find(&self.column_names, line, "variable", name)? as usize];
        column.is_whole |= matches!(&*kind, "BV" | "LI" | "UI");
        match &*kind {
            "BV" => (column.lower, column.upper) = (0.0, Some(1.0)),
            "FX" => (column.lower, column.upper) = (value, Some(value)),
            "UP" | "UI" => column.upper = Some(value),
            "PL" => column.upper = Some(f64::INFINITY),
            "LO" | "LI" => column.lower = value,
            "MI" | "FR" => column.lower = f64::NEG_INFINITY,
            _ => return Err(unexpected(line, "a bound")),
        }
        Ok(())
    }

    fn into_instance(self, reader: &mut Reader) -> Result<Instance, Fault> {
        let (mut members, mut barred) = (Sets::default(), Vec::new());
        let mut is_limited = vec![false; self.columns.len()];
        for (row, number) in self.rows.iter().zip(0..).filter(|(row, _)| row.kind != 'N') {
            let most = row.most_taken().map_err(|why| {
                let name = quoted(self.row_names.text(number));
                Fault::at(row.place, format!("the row {name} is not \"at most one\": {why}"))
            })?;
            let variables = row.terms.iter().map(|&(v, _)| v);
            variables.clone().for_each(|v| is_limited[v as usize] = true);
            if most == 0 { barred.extend(variables) } else { members.push(variables) }
        }
        for ((column, is_limited), v) in self.columns.iter().zip(is_limited).zip(0..) {
            let is_barred = column.is_barred(is_limited).map_err(|why| {
                let name = quoted(self.column_names.text(v));
                Fault::at(column.place, format!("the variable {name} {why}"))
            })?;
            barred.extend(is_barred.then_some(v));
        }
        barred.sort_unstable();
        barred.dedup();
        let weights = reader.options.weight_file.is_none().then(|| self.weights(reader));
        let names = Names::Texts(self.column_names.into_texts());
        let instance = from_members(self.columns.len(), &members, names)?;
        Ok(Instance { loops: barred, weights: weights.transpose()?, ..instance })
    }

    fn weights(&self, reader: &mut Reader) -> Result<Vec<Decimal>, Fault> {
        let costs = self.columns.iter().map(|column| &column.cost);
        if self.maximises {
            return Ok(costs.cloned().collect());
        }
        let weights = Vec::from_iter(costs.map(|cost| &Decimal::default() - cost));
        if !weights.iter().any(Decimal::is_positive) {
            return Err("the model minimises and no cost is negative, so it is best to take \
                        nothing; to maximise, add the line `OBJSENSE MAX` above `ROWS`"
                .into());
        }
        reader.note("the model minimises, so each weight is a cost with its sign changed");
        Ok(weights)
    }
}

impl Row<'_> {
    /// How many of its variables may be 1, if that is all it says and it is 0 or 1.
    fn most_taken(&self) -> Result<usize, String> {
        let sign = if self.kind == 'G' { -1.0 } else { 1.0 };
        let (limit, factors) = (sign * self.limit, || self.terms.iter().map(|term| sign * term.1));
        let factor = factors().next().unwrap_or(limit.max(1.0));
        let mut variables = Vec::from_iter(self.terms.iter().map(|term| term.0));
        variables.sort_unstable();
        let range = self.range.map(|range| if self.kind == 'E' { -range } else { range.abs() });
        let allows_none = range.map_or(self.kind != 'E' || limit == 0.0, |range| range >= limit);
        if !allows_none || limit < 0.0 || range.is_some_and(|range| range < 0.0) {
            Err("it demands that something be taken".into())
        } else if factor < 0.0 || factors().any(|other| other != factor) {
            Err("its coefficients differ, or have the wrong sign".into())
        } else if variables.windows(2).any(|pair| pair[0] == pair[1]) {
            Err("a variable stands in it twice".into())
        } else if limit >= 2.0 * factor {
            Err(format!("it allows {}", (limit / factor).floor()))
        } else {
            Ok(usize::from(limit >= factor))
        }
    }
}

impl Column<'_> {
    /// Whether it must be 0, if it is otherwise 0 or 1. A row may keep it from being more.
    fn is_barred(&self, is_limited: bool) -> Result<bool, &'static str> {
        let upper = self.upper.unwrap_or(1.0);
        if !self.is_whole && (self.lower, upper) != (0.0, 0.0) {
            Err("is continuous, but only variables that are 0 or 1 can be choices")
        } else if self.lower > 0.0 {
            Err("may not be 0; free it, and pass it with --include")
        } else if self.lower <= -1.0 || upper < 0.0 || (upper >= 2.0 && !is_limited) {
            Err("may take other values than 0 and 1")
        } else {
            Ok(upper < 1.0)
        }
    }
}
