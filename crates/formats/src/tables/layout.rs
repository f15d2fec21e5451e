//! Finds a table's title, its header and the two columns that hold the edges.

use super::fields::Row;
use crate::error::{Fault, line_of, quoted};
use crate::reader::Reader;
use crate::scan::is_digits;

/// Headings of an edge's two ends, in lower case and without punctuation.
const HEADINGS: &[[&str; 2]] = &[
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["fromnodeid", "tonodeid"],
    ["sourceid", "targetid"],
    ["fromid", "toid"],
    ["nodea", "nodeb"],
    ["start", "end"],
    ["head", "tail"],
];

/// Where the edges are.
pub(crate) struct Layout {
    pub skipped_rows: usize,
    pub columns: [usize; 2],
    /// Nothing marks the first row as a header or as an edge.
    pub is_unsure: bool,
}

impl Layout {
    pub fn find(text: &str, sample: &[Row], reader: &mut Reader) -> Result<Self, Fault> {
        let options = reader.options;
        let filled = |row: &Row| row.fields.iter().filter(|field| !field.is_empty()).count();
        let named =
            sample.iter().take(20).enumerate().find_map(|(index, row)| {
                Some((index, named_columns(row, options.columns.as_ref())?))
            });
        let named = named.filter(|&(index, columns)| {
            options.header != Some(false) && !recurs(&sample[index..], columns)
        });
        let is_title =
            |row: &Row| filled(row) < 2 && !row.fields.iter().any(|field| is_digits(field));
        let titles = named.map_or_else(
            || sample.iter().take_while(|row| is_title(row)).count(),
            |(index, _)| index,
        );
        let Some((first, rest)) = sample[titles..].split_first() else {
            return Err(
                "no line holds an edge, so this is not a graph in any supported format".into()
            );
        };
        if titles > 0 {
            reader.note(format!(
                "the text above line {} was taken as a title",
                line_of(text, first.place)
            ));
        }
        let columns = match (named, &options.columns) {
            (Some((_, columns)), _) => columns,
            (None, Some(wanted)) => {
                let position = |column: &String| {
                    find_column(first, column).ok_or_else(|| {
                        Fault::at(first.place, format!("there is no column {}", quoted(column)))
                    })
                };
                [position(&wanted[0])?, position(&wanted[1])?]
            }
            (None, None) => usual_columns(first, rest),
        };
        let has_header = options
            .header
            .unwrap_or_else(|| named.is_some() || heads_numbers(first, rest, columns));
        if has_header && named.is_none() && options.header.is_none() {
            reader.note(format!(
                "line {} was taken as a header; pass --header no if it is an edge",
                line_of(text, first.place)
            ));
        }
        if has_header && named.is_none() && options.columns.is_none() && first.fields.len() > 2 {
            let [from, to] = columns.map(|column| quoted(&first.fields[column]));
            reader.note(format!(
                "the columns {from} and {to} were taken as the edges; --columns chooses others"
            ));
        }
        let is_unsure = !has_header
            && options.header.is_none()
            && first.fields.iter().all(|field| !is_number(field));
        Ok(Self { skipped_rows: titles + usize::from(has_header), columns, is_unsure })
    }
}

/// The columns that `row` heads with the `wanted` or the usual headings.
fn named_columns(row: &Row, wanted: Option<&[String; 2]>) -> Option<[usize; 2]> {
    if let Some(wanted) = wanted.filter(|wanted| !wanted.iter().all(|column| is_digits(column))) {
        return Some([find_column(row, &wanted[0])?, find_column(row, &wanted[1])?]);
    }
    let position = |heading| row.fields.iter().position(|field| bare(field) == heading);
    let usual = HEADINGS.iter().find_map(|&[from, to]| Some([position(from)?, position(to)?]))?;
    wanted.map_or(Some(usual), |wanted| {
        Some([find_column(row, &wanted[0])?, find_column(row, &wanted[1])?])
    })
}

/// The first two columns that are not blank throughout.
fn usual_columns(first: &Row, rest: &[Row]) -> [usize; 2] {
    let is_filled =
        |row: &Row, column: usize| row.fields.get(column).is_some_and(|field| !field.is_empty());
    // pandas writes its index first, under an empty heading.
    let start = usize::from(!is_filled(first, 0) && is_filled(first, 2));
    let mut used = (start..first.fields.len()).filter(|&column| {
        is_filled(first, column) || rest.iter().any(|row| is_filled(row, column))
    });
    used.next().zip(used.next()).map_or([0, 1], Into::into)
}

/// A heading in lower case and without punctuation.
pub(crate) fn bare(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

pub(crate) fn find_column(row: &Row, column: &str) -> Option<usize> {
    match column.parse::<usize>() {
        Ok(number) => number.checked_sub(1).filter(|&index| index < row.fields.len()),
        Err(_) => row.fields.iter().position(|field| field.to_lowercase() == column.to_lowercase()),
    }
}

/// Whether a name of the first row is a vertex further down.
fn recurs(rows: &[Row], columns: [usize; 2]) -> bool {
    let ends =
        |row: &Row| columns.map(|column| row.fields.get(column).map(|name| name.to_string()));
    let first = ends(&rows[0]);
    rows[1..]
        .iter()
        .map(ends)
        .any(|pair| pair != first && pair.iter().any(|name| first.contains(name)))
}

/// Whether `first` holds only words, one of them above a column of numbers.
fn heads_numbers(first: &Row, rest: &[Row], columns: [usize; 2]) -> bool {
    let is_numeric = |column: usize| {
        rest.iter().all(|row| row.fields.get(column).is_some_and(|field| is_number(field)))
    };
    let has_ends = columns.iter().all(|&column| column < first.fields.len());
    has_ends
        && !rest.is_empty()
        && first.fields.iter().all(|field| !is_number(field))
        && (0..first.fields.len()).any(is_numeric)
}

pub(crate) fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && field.replace(',', ".").parse::<f64>().is_ok()
}
