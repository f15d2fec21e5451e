//! Tables of related people from KING, PLINK and VCFtools.
//!
//! A person is named by family, id and any sample id with spaces between them, so that a list of
//! vertices is a file for PLINK's `--keep` and `--remove`.

use hypercover_graph::{Instance, Problem};

use super::edges::Reading;
use super::fields::{Row, Rows};
use super::header::{Header, position};
use super::headings::bare;
use super::sheet::Sheet;
use super::table::{Dialect, Table};
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::{Words, has_data, lines};
use crate::values::value;

/// The most lines down to the header.
const TITLE_LINES: usize = 5;
/// The people are within this many columns.
const HEADINGS: usize = 32;

/// The measures of relatedness, each with its customary threshold for the second degree.
const COEFFICIENTS: [(&str, f64); 4] =
    [("Kinship", 0.0884), ("RELATEDNESS_PHI", 0.0884), ("PI_HAT", 0.1875), ("relatedness", 0.177)];
/// Below this share of that, two people are further apart than the fourth degree.
const DISTANT: f64 = 0.2;

/// The columns of one person in each row.
#[derive(Clone, Copy)]
struct Person {
    family: Option<usize>,
    id: usize,
    sample: Option<usize>,
}

impl Person {
    /// To PLINK, a sample id of 0 is none.
    fn name(self, row: &Row) -> String {
        let sample = self.sample.map(|at| row.get(at)).filter(|&id| id != "0");
        let parts = [self.family.map(|at| row.get(at)), Some(row.get(self.id)), sample];
        Vec::from_iter(parts.into_iter().flatten()).join(" ")
    }
}

/// The text from the header on. PLINK 2 opens its header with `#`, as if it were a comment.
fn from_header(text: &str) -> &str {
    let is_header =
        |line: &&str| has_data(line) || line.starts_with("#FID") || line.starts_with("#IID");
    let header = lines(text).find(is_header).unwrap_or(text).trim_start_matches('#');
    &text[header.as_ptr().addr() - text.as_ptr().addr()..]
}

fn columns_of<'a>(headings: impl Iterator<Item = &'a str>) -> Option<[Person; 2]> {
    let headings: Vec<_> = headings.take(HEADINGS).map(bare).collect();
    let column = |wanted: &str| headings.iter().position(|heading| heading == wanted);
    let of = |number: u8| {
        // KING's table of pairs within families has one column of families.
        let family = column(&format!("fid{number}")).or_else(|| column("fid"));
        // Other tables have such headings too.
        let is_of_people =
            family.or_else(|| column("kinship")).or_else(|| column("relatednessphi"));
        let numbered = |word| column(&format!("{word}{number}"));
        let id = numbered("iid").or_else(|| is_of_people.and(numbered("id").or(numbered("indv"))));
        Some(Person { family, id: id?, sample: numbered("sid") })
    };
    Some([of(1)?, of(2)?])
}

pub(crate) fn recognise(text: &str) -> bool {
    people_of(text).is_some()
}

fn people_of(text: &str) -> Option<[Person; 2]> {
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
    let people = |line: &str| columns_of(line.split(is_separator).filter(|it| !it.is_empty()));
    lines(text).take(TITLE_LINES).chain(lines(from_header(text)).take(TITLE_LINES)).find_map(people)
}

pub(super) fn parse(text: &str, separator: u8, reader: &mut Reader) -> Result<Instance, Fault> {
    let table = Table::new(from_header(text), separator, Dialect::Plain)?;
    let people_in = |row: &Row| columns_of(row.fields.iter().map(AsRef::as_ref));
    let headless = "there is no header with the columns FID1, IID1, FID2 and IID2";
    table.sample.iter().take(TITLE_LINES).find_map(people_in).ok_or(headless)?;
    let sheet = Sheet::new(&table, None, &[], |row, _| {
        people_in(row).map_or(Header::Unknown, |_| Header::Named)
    });
    let people = columns_of(sheet.headings.iter().map(AsRef::as_ref)).ok_or(headless)?;
    ensure_complete(&sheet)?;
    let reading = Reading::new(&sheet, people.map(|person| person.id), reader.options);
    let edges = reading.named(reader, |row, end| people[end].name(row).into())?;
    check_coefficients(&sheet, reader)?;
    Ok(edges.instance)
}

/// Any pairs with a measure of relatedness ask for the people to keep, and must have been filtered.
pub(super) fn check_coefficients(sheet: &Sheet, reader: &mut Reader) -> Result<(), Fault> {
    let is_unsifted = reader.options.conditions.is_empty();
    for (heading, second_degree) in COEFFICIENTS {
        let Some(at) = position(&sheet.headings, heading) else { continue };
        reader.statement.problem = Some(Problem::IndependentSet);
        let is_distant =
            |row: &Row| value(row.get(at)).is_some_and(|it| it < DISTANT * second_degree);
        if let Some(row) = sheet.rows().flatten().take_while(|_| is_unsifted).find(is_distant) {
            let cause = format!(
                "these two are not related, so not every row is an edge; pass --where \
                 '{heading}>{second_degree}' for relatives of the second degree or closer"
            );
            return Err(Fault::at(row.place, cause));
        }
    }
    Ok(())
}

/// These programs fill every column, so a shorter row was cut off or has lost a field.
fn ensure_complete(sheet: &Sheet) -> Result<(), Fault> {
    let (table, width) =
        (sheet.table, sheet.top().cells().len() + usize::from(sheet.has_row_labels));
    let is_odd = |line: &&str| has_data(line) && Words(line).count() != width;
    let body = sheet.body.first().map_or("", |row| row.place);
    match lines(body).find(is_odd).filter(|_| matches!(table.separator, b' ' | b'\t')) {
        Some(line) if table.is_spaced() || line.split('\t').count() < width => {
            Err(Fault::at(line, format!("this row does not have the {width} fields of the header")))
        }
        _ => Ok(()),
    }
}

/// Adds the people of a `.fam` or `.psam` file. It must hold all who are in the table of `pairs`.
pub(crate) fn add_samples(text: &str, pairs: &str, instance: Instance) -> Result<Instance, Fault> {
    let mut names = Register::default();
    instance.graph.vertices().for_each(|v| _ = names.vertex(&instance.names.of(v)));
    let mut is_listed = vec![false; names.len()];
    let mut rows = Rows::new(from_header(text), b' ').peekable();
    let first = rows.peek().and_then(|row| row.as_ref().ok());
    let headings = first.map_or(vec![], |row| row.fields.iter().map(|it| bare(it)).collect());
    let has_header = headings.first().is_some_and(|first| first == "fid" || first == "iid");
    let id = usize::from(headings.len() > 1 && headings[0] != "iid");
    let sample = headings.iter().position(|heading| heading == "sid");
    let has_families = people_of(pairs).is_some_and(|[person, _]| person.family.is_some());
    for row in rows.skip(has_header.into()) {
        let row = row?;
        if row.get(id).is_empty() {
            return Err(Fault::at(row.place, "expected a family and an id"));
        }
        // To PLINK, a person without a family is of family 0.
        let own = Person { family: None, id, sample }.name(&row);
        let full = format!("{} {own}", if id == 0 { "0" } else { row.get(0) });
        let name = if has_families { full } else { own };
        let v = names.checked(row.place, &name)? as usize;
        is_listed.resize(names.len(), false);
        if std::mem::replace(&mut is_listed[v], true) {
            return Err(Fault::at(row.place, format!("{} is listed twice", quoted(&name))));
        }
    }
    if let Some(outsider) = is_listed.iter().position(|&is_listed| !is_listed) {
        let name = quoted(names.text(outsider as u32));
        return Err(format!("{name} is in the table of pairs, but not here").into());
    }
    let edges = Vec::from_iter(instance.edges());
    names.into_instance(&edges)
}
