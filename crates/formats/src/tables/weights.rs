//! A table of names and weights, beside the graph's file.

use hypercover_graph::{Decimal, Instance, Names, Vertex};
use unicode_normalization::UnicodeNormalization;

use super::column::is_number;
use super::fields::{self, Row, Rows};
use super::layout::{bare, required_column};
use super::relatedness::person;
use crate::error::{Fault, line_of, quoted};
use crate::format::Format;
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::{SAMPLE, is_digits};
use crate::values::{is_missing, may_group_thousands};
use crate::weights::Entry;

/// Headings of the names, in lower case and without punctuation, the likeliest first.
const NAME_HEADINGS: &[&str] = &["name", "node", "vertex", "id", "nodeid", "vertexid", "label"];

/// If it `adds_vertices`, unknown names join those of the instance.
pub(crate) fn parse(
    text: &str,
    hint: Option<Format>,
    instance: &mut Instance,
    adds_vertices: bool,
    reader: &mut Reader,
) -> Result<Vec<Decimal>, Fault> {
    let find = instance.names.finder(instance.graph.vertex_count());
    let separator = separator(text, hint);
    let is_person = |row: Row| find(&person(row.get(0), row.get(1))).is_some();
    let joins_people = Rows::new(text, separator).take(SAMPLE).flatten().any(is_person);
    let sample = rows(text, separator, joins_people).take(SAMPLE).collect::<Result<Vec<_>, _>>()?;
    let (skipped, [names, weights]) = layout(text, &sample, &find, reader)?;
    let width = sample.iter().take(skipped + 1).map(|row| row.fields.len()).fold(2, usize::max);
    let (mut entries, mut strangers, mut last) = (Vec::new(), Vec::new(), text);
    let mut added = Register::default();
    for row in rows(text, separator, joins_people).skip(skipped) {
        let Row { place, mut fields } = row?;
        last = place;
        if fields.iter().skip(width).any(|field| !field.is_empty()) {
            let cause = "this row has more fields than the first; quote what holds the separator";
            return Err(Fault::at(place, cause));
        }
        fields.resize(fields.len().max(names + 1).max(weights + 1), "".into());
        let mut vertex = vertex_named(&fields[names], &find);
        if vertex.is_none() && adds_vertices {
            vertex = Some(
                instance.graph.vertex_count() as Vertex + added.checked(place, &fields[names])?,
            );
        }
        match vertex {
            Some(vertex) => {
                entries.push(Entry { place, vertex, text: Some(fields.swap_remove(weights)) })
            }
            None if reader.options.default_weight.is_some() => {
                strangers.push(fields.swap_remove(names))
            }
            None => {
                let cause = format!(
                    "the graph has no vertex {} (--default-weight skips such rows)",
                    quoted(&fields[names])
                );
                return Err(Fault::at(place, cause));
            }
        }
    }
    if let Some(first) = strangers.first() {
        let (count, first) = (strangers.len(), quoted(first));
        reader.note(format!(
            "weights of names that are no vertices are skipped: {count}, the first {first}"
        ));
    }
    drop(find);
    if let (Names::Texts(texts), 1..) = (&mut instance.names, added.len()) {
        let (count, first) = (added.len(), quoted(added.text(0)));
        reader.note(format!(
            "names that are in no group clash with nothing: {count}, the first {first}"
        ));
        texts.extend(added.into_texts());
    }
    settle_commas(&mut entries, separator, reader)?;
    reader.collect_weights(instance, last, entries)
}

/// In `1 2,5` the comma is a decimal one, so white space wins wherever it gives two fields.
fn separator(text: &str, hint: Option<Format>) -> u8 {
    let usual = fields::separator(text, hint.unwrap_or(Format::EdgeList), &Default::default());
    let is_pair = |row: Result<Row, Fault>| match row.as_ref().map(|row| &row.fields[..]) {
        Ok([name, weight]) => !name.contains(',') && !weight.starts_with(',') && is_number(weight),
        _ => false,
    };
    let is_spaced = usual == b','
        && Rows::new(text, b' ').take(SAMPLE).all(is_pair)
        && hint != Some(Format::Csv);
    if is_spaced { b' ' } else { usual }
}

/// The rows, in which a person's family and id become one name where they stand apart.
fn rows(
    text: &str,
    separator: u8,
    joins_people: bool,
) -> impl Iterator<Item = Result<Row<'_>, Fault>> {
    Rows::new(text, separator).map(move |row| {
        let mut row = row?;
        if joins_people && row.fields.len() > 2 {
            let id = row.fields.remove(1);
            row.fields[0] = person(&row.fields[0], &id).into();
        }
        Ok(row)
    })
}

/// A table that has been through floats calls vertex 7 `7.0`, and one from another system may
/// compose its accents differently.
fn vertex_named(name: &str, find: &impl Fn(&str) -> Option<Vertex>) -> Option<Vertex> {
    let respelt = || find(&String::from_iter(name.nfc())).or(find(&String::from_iter(name.nfd())));
    find(name).or_else(respelt).or_else(|| {
        let number = name.parse::<Decimal>().ok().filter(|_| !is_digits(name))?;
        find(&number.to_i64()?.to_string())
    })
}

/// The rows above the weights, and the columns of the names and the weights.
fn layout(
    text: &str,
    sample: &[Row],
    find: &impl Fn(&str) -> Option<Vertex>,
    reader: &mut Reader,
) -> Result<(usize, [usize; 2]), Fault> {
    let is_title = |row: &Row| {
        row.filled() < 2
            && row.fields.iter().all(|field| find(field).is_none() && !is_number(field))
    };
    let has_index = |row: &Row| row.fields.len() == 2 && row.fields[0].is_empty();
    let titles = sample.iter().take_while(|row| is_title(row) && !has_index(row)).count();
    let first = sample.get(titles).filter(|_| sample.iter().any(|row| row.filled() >= 2));
    let first = first.ok_or("no row holds both a name and a weight")?;
    if titles > 0 {
        reader.note(format!(
            "the text above line {} was taken as a title",
            line_of(text, first.place)
        ));
    }
    let (is_named, [names, weights]) = columns(first, &sample[titles..], reader)?;
    let field = |column| first.get(column);
    let is_value = is_number(field(weights)) || is_missing(field(weights));
    let has_header = is_named
        || field(names).is_empty()
        || (!is_value && vertex_named(field(names), find).is_none());
    Ok((titles + usize::from(has_header), [names, weights]))
}

/// Whether `first` names the column of the weights, and the two columns.
fn columns(first: &Row, rows: &[Row], reader: &Reader) -> Result<(bool, [usize; 2]), Fault> {
    if let Some(wanted) = &reader.options.weight_columns {
        let position = |column| required_column(first, column);
        let is_named = !wanted.iter().all(|column| is_digits(column));
        return Ok((is_named, [position(&wanted[0])?, position(&wanted[1])?]));
    }
    let headed = |heading: &str| first.fields.iter().position(|field| bare(field) == bare(heading));
    let weights = headed(reader.options.weight_name());
    let is_used = |&column: &usize| {
        rows.iter().any(|row| row.fields.get(column).is_some_and(|field| !field.is_empty()))
    };
    let width = rows.iter().take(2).map(|row| row.fields.len()).max().unwrap_or(0);
    let mut used: Vec<_> = (0..width).filter(is_used).collect();
    // pandas writes its index first, under an empty heading.
    if used.len() > 2 && first.fields.get(used[0]).is_some_and(|heading| heading.is_empty()) {
        used.remove(0);
    }
    let names = NAME_HEADINGS.iter().find_map(|heading| headed(heading));
    match (names, weights, &used[..]) {
        (Some(names), Some(weights), _) if names != weights => Ok((true, [names, weights])),
        (_, Some(weights), &[names, second, ..]) if weights != names || used.len() == 2 => {
            Ok((true, [if weights == names { second } else { names }, weights]))
        }
        (_, _, &[names, weights]) => Ok((false, [names, weights])),
        _ => Err(Fault::at(
            first.place,
            "it is not clear which columns hold the names and the weights; \
             pass --weight-columns NAME,WEIGHT",
        )),
    }
}

/// Reads `2,5` as 2.5, unless the commas might part thousands.
pub(super) fn settle_commas(
    entries: &mut [Entry],
    separator: u8,
    reader: &mut Reader,
) -> Result<(), Fault> {
    let numbers = || {
        let texts = entries.iter().filter_map(|entry| Some((entry.place, entry.text.as_deref()?)));
        texts.filter(|(_, text)| is_number(text))
    };
    let Some((place, text)) = numbers().find(|(_, text)| text.contains(',')) else { return Ok(()) };
    let is_no_group = |text: &str| text.contains(',') && !may_group_thousands(text);
    let is_decimal = separator == b';' || numbers().any(|(_, text)| is_no_group(text));
    if !is_decimal || numbers().any(|(_, text)| text.contains('.')) {
        let cause = format!(
            "the comma in {} may part thousands or decimals; save plain numbers",
            quoted(text)
        );
        return Err(Fault::at(place, cause));
    }
    reader.note("commas in the weights were taken as decimal points");
    for text in entries.iter_mut().flat_map(|entry| &mut entry.text) {
        *text = text.replace(',', ".").into();
    }
    Ok(())
}
