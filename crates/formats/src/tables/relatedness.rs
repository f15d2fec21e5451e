//! Tables of related people from KING and PLINK.
//!
//! A person is named by family and id with a space between them, so that a list of vertices is a
//! file for PLINK's `--keep` and `--remove`.

use hypercover_graph::{Graph, Instance, Names, Vertex};

use super::edges::Reading;
use super::fields::Rows;
use super::layout::{Header, Layout, bare};
use super::table::Table;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::{Words, has_data, lines};

/// The most lines down to the header.
const TITLE_LINES: usize = 5;
/// The people are within this many columns.
const HEADINGS: usize = 32;

/// The columns of one person in each row.
#[derive(Clone, Copy)]
struct Person {
    family: Option<usize>,
    id: usize,
}

pub(super) fn person(family: &str, id: &str) -> String {
    [family, id].join(" ")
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
        let id =
            column(&format!("iid{number}")).or_else(|| family.and(column(&format!("id{number}"))));
        Some(Person { family, id: id? })
    };
    Some([of(1)?, of(2)?])
}

pub(crate) fn recognise(text: &str) -> bool {
    let is_header = |line: &str| {
        let fields = line.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
        columns_of(fields.filter(|field| !field.is_empty())).is_some()
    };
    lines(text).take(TITLE_LINES).any(is_header)
}

pub(super) fn parse(text: &str, separator: u8, reader: &mut Reader) -> Result<Instance, Fault> {
    let table = Table::new(from_header(text), separator)?;
    let found =
        table.sample.iter().take(TITLE_LINES).enumerate().find_map(|(index, row)| {
            Some((index, columns_of(row.fields.iter().map(AsRef::as_ref))?))
        });
    let (titles, people) =
        found.ok_or("there is no header with the columns FID1, IID1, FID2 and IID2")?;
    ensure_complete(&table, titles)?;
    let layout =
        Layout { titles, header: Header::Named, columns: people.map(|it| it.id), shift: 0 };
    let edges = Reading::new(&table, &layout).named(reader, |row, end| match people[end] {
        Person { family: Some(family), id } => person(row.get(family), row.get(id)).into(),
        Person { family: None, id } => row.get(id).into(),
    })?;
    if reader.options.condition.is_none() {
        reader.note(
            "every row is an edge, however distant the pair; --where 'Kinship>0.0884' or \
             'PI_HAT>0.1875' keeps the close ones",
        );
    }
    if reader.options.samples.is_none() {
        reader.note("people who are in no row are no vertices; --samples adds those of a .fam or .psam file");
    }
    Ok(edges.instance)
}

/// These programs fill every column, so a shorter row was cut off or has lost a field.
fn ensure_complete(table: &Table, header: usize) -> Result<(), Fault> {
    let width = table.sample[header].cells().len();
    let is_odd = |line: &&str| has_data(line) && Words(line).count() != width;
    let body = table.sample.get(header + 1).map_or("", |row| row.place);
    match lines(body).find(is_odd).filter(|_| matches!(table.separator, b' ' | b'\t')) {
        Some(line) if table.is_spaced() || line.split('\t').count() < width => {
            Err(Fault::at(line, format!("this row does not have the {width} fields of the header")))
        }
        _ => Ok(()),
    }
}

/// Adds the people of a `.fam` or `.psam` file. It must hold all who are in the table.
pub(crate) fn add_samples(text: &str, instance: &mut Instance) -> Result<(), Fault> {
    let Names::Texts(names) = &instance.names else { return Ok(()) };
    let has_families = names.first().map(|name| name.contains(' '));
    let listed = samples(text, has_families)?;
    let find = instance.names.finder(names.len());
    let (mut is_listed, mut added) = (vec![false; names.len()], Register::default());
    for (place, name) in listed {
        let before = added.len();
        let is_new = match find(&name) {
            Some(v) => !std::mem::replace(&mut is_listed[v as usize], true),
            None => added.checked(place, &name)? as usize == before,
        };
        if !is_new {
            return Err(Fault::at(place, format!("{} is listed twice", quoted(&name))));
        }
    }
    if let Some(stranger) = is_listed.iter().position(|&is_listed| !is_listed) {
        return Err(
            format!("{} is in the table of pairs, but not here", quoted(&names[stranger])).into()
        );
    }
    let names = [names.clone(), added.into_texts()].concat();
    drop(find);
    let edges: Vec<(Vertex, Vertex)> = instance.graph.edges().collect();
    (instance.graph, instance.names) =
        (Graph::from_edges(names.len(), &edges), Names::Texts(names));
    Ok(())
}

/// Each person of a sample file, named as in the table if that has anyone.
fn samples(text: &str, has_families: Option<bool>) -> Result<Vec<(&str, String)>, Fault> {
    let mut rows = Rows::new(from_header(text), b' ').peekable();
    let first = rows.peek().and_then(|row| row.as_ref().ok());
    let heading = first.map(|row| (bare(row.get(0)), row.fields.len())).unwrap_or_default();
    let lists_families = heading.0 != "iid" && heading.1 > 1;
    let has_header = matches!(heading.0.as_str(), "fid" | "iid");
    let mut people = Vec::new();
    for row in rows.skip(has_header.into()) {
        let row = row?;
        // To PLINK, a person without a family is of family 0.
        let (family, id) =
            if lists_families { (row.get(0), row.get(1)) } else { ("0", row.get(0)) };
        if id.is_empty() {
            return Err(Fault::at(row.place, "expected a family and an id"));
        }
        let name =
            if has_families.unwrap_or(lists_families) { person(family, id) } else { id.into() };
        people.push((row.place, name));
    }
    Ok(people)
}
