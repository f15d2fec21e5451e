//! Finds a table's title, its header and the two columns that hold the edges.

use super::column::{Column, is_number};
use super::fields::Row;
use super::table::{Table, widths};
use crate::error::{Fault, line_of, quoted};
use crate::reader::{ReadOptions, Reader};
use crate::scan::{Words, is_digits};

/// The most rows above a header.
const TITLE_ROWS: usize = 20;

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
    ["origin", "destination"],
    ["parent", "child"],
    ["sender", "receiver"],
    ["subject", "object"],
    ["fromnode", "tonode"],
    ["startid", "endid"],
];

/// Headings that may as well be vertices, unless the names below them are longer.
const LETTER_HEADINGS: &[[&str; 2]] = &[["u", "v"], ["i", "j"], ["x", "y"], ["a", "b"]];

/// Where the edges are.
pub(super) struct Layout {
    pub titles: usize,
    pub header: Header,
    pub columns: [usize; 2],
    /// 1 where the rows start with a label that the header has no field for, as pandas and R print.
    pub shift: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    /// The first row is an edge.
    None,
    /// Nothing marks the first row as a header or as an edge.
    Unlikely,
    /// It is unlike the rows below, or the user says so.
    Unnamed,
    /// It names the columns of the ends.
    Named,
}

impl Layout {
    pub fn find(table: &Table, options: &ReadOptions) -> Result<Self, Fault> {
        let sample = &table.sample[..];
        let named =
            sample.iter().take(TITLE_ROWS).enumerate().find_map(|(index, row)| {
                Some((index, named_columns(row, options.columns.as_ref())?))
            });
        let named = named.filter(|&(index, columns)| {
            options.header != Some(false) && !recurs(&sample[index..], columns)
        });
        let is_title =
            |row: &&Row| row.filled() < 2 && !row.fields.iter().any(|field| is_digits(field));
        let titles =
            named.map_or_else(|| sample.iter().take_while(is_title).count(), |(index, _)| index);
        let Some((first, rest)) = sample[titles..].split_first() else {
            return Err(
                "no line holds an edge, so this is not a graph in any supported format".into()
            );
        };
        let columns = match (named, &options.columns) {
            (Some((_, columns)), _) => columns,
            (None, Some([from, to])) => {
                // A count may stand alone above the edges.
                let row = sample[titles..].iter().find(|row| row.filled() > 1).unwrap_or(first);
                [required_column(row, from)?, required_column(row, to)?]
            }
            (None, None) => usual_columns(first, rest),
        };
        let header = match options.header {
            _ if named.is_some() => Header::Named,
            Some(true) => Header::Unnamed,
            Some(false) => Header::None,
            None if is_header(first, rest, columns, options) || is_printed_frame(first, rest) => {
                Header::Unnamed
            }
            None if first.fields.iter().all(|field| !is_number(field)) => Header::Unlikely,
            None => Header::None,
        };
        let mut layout = Self { titles, header, columns, shift: 0 };
        let is_by_number = options.columns.iter().flatten().any(|column| is_digits(column));
        if layout.has_header() && lacks_label_heading(first, rest, table.is_spaced()) {
            layout.shift = 1;
            layout.columns = columns.map(|column| column + usize::from(!is_by_number));
        }
        Ok(layout)
    }

    pub fn has_header(&self) -> bool {
        matches!(self.header, Header::Unnamed | Header::Named)
    }

    /// The rows above the first edge.
    pub fn skipped_rows(&self) -> usize {
        self.titles + usize::from(self.has_header())
    }

    /// Says what was assumed.
    pub fn explain(&self, table: &Table, reader: &mut Reader) {
        let first = &table.sample[self.titles];
        let line = line_of(table.text, first.place);
        if self.titles > 0 {
            reader.note(format!("the text above line {line} was taken as a title"));
        }
        if self.header == Header::Unnamed && reader.options.header.is_none() {
            reader.note(format!(
                "line {line} was taken as a header; pass --header no if it is an edge"
            ));
        }
    }
}

/// Whether each row has two fields, under a comment such as `# source target`.
pub(super) fn is_declared_as_pairs(table: &Table) -> bool {
    let headings = table.remarks().last().map(|remark| Vec::from_iter(Words(remark).map(bare)));
    headings.is_some_and(|headings| HEADINGS.iter().any(|usual| headings == usual))
        && table.sample.iter().all(|row| row.fields.len() == 2)
}

pub(super) fn required_column(row: &Row, column: &str) -> Result<usize, Fault> {
    let missing = || Fault::at(row.place, format!("there is no column {}", quoted(column)));
    find_column(row, column).ok_or_else(missing)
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
    let is_filled = |row: &Row, column: usize| !row.get(column).is_empty();
    // pandas writes its index first, under an empty heading.
    let start = usize::from(!is_filled(first, 0) && is_filled(first, 2));
    let mut used = (start..first.fields.len()).filter(|&column| {
        is_filled(first, column) || rest.iter().any(|row| is_filled(row, column))
    });
    used.next().zip(used.next()).map_or([0, 1], Into::into)
}

/// A heading in lower case and without punctuation.
pub(super) fn bare(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

pub(super) fn find_column(row: &Row, column: &str) -> Option<usize> {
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

/// Whether `first` is of another kind than the rows below it.
fn is_header(first: &Row, rest: &[Row], columns: [usize; 2], options: &ReadOptions) -> bool {
    let headings = columns.map(|column| first.get(column));
    // pandas leaves the heading of its index blank.
    let has_blank_corner = first.get(0).is_empty() && first.filled() > 1;
    if has_blank_corner && !rest.is_empty() && rest.iter().all(|row| !row.get(0).is_empty()) {
        return true;
    } else if rest.is_empty() || headings.contains(&"") {
        return false;
    }
    let ends = columns.map(|column| Column::of(rest, column));
    let heads_condition = options.condition.iter().any(|condition| {
        !is_digits(&condition.column) && find_column(first, &condition.column).is_some()
    });
    // pandas numbers the columns that have no names.
    let numbers_columns = Column::new(first.fields.iter().map(AsRef::as_ref)).is_index()
        && first.get(0) == "0"
        && ends.iter().any(|end| !end.values.is_empty() && end.all(|name| !is_digits(name)));
    let counts_words = headings.iter().all(|heading| is_digits(heading))
        && rest.len() > 1
        && ends.iter().all(Column::is_words);
    let is_strange =
        headings.iter().all(|name| ends.iter().all(|end| !end.distinct.contains(name)));
    heads_condition
        || heads_numbers(first, rest)
        || (is_strange && (numbers_columns || counts_words || is_pair_of_headings(headings, &ends)))
}

/// Whether `first` holds only words, one of them above a column of numbers.
fn heads_numbers(first: &Row, rest: &[Row]) -> bool {
    let is_numeric = |column: usize| {
        let mut edges = rest.iter().filter(|row| row.filled() > 1).peekable();
        edges.peek().is_some() && edges.all(|row| is_number(row.get(column)))
    };
    first.fields.iter().all(|field| !is_number(field)) && (0..first.fields.len()).any(is_numeric)
}

/// Whether the two are like `gene1` and `gene2`, or `u` and `v`, and no vertex is named so.
fn is_pair_of_headings(headings: [&str; 2], ends: &[Column; 2]) -> bool {
    let [from, to] = headings.map(bare);
    let no_name =
        |test: &dyn Fn(&str) -> bool| ends.iter().all(|end| end.all(|name| !test(&bare(name))));
    if LETTER_HEADINGS.contains(&[&from, &to]) {
        return no_name(&|name| name.chars().count() == 1);
    }
    let stem = [('1', '2'), ('a', 'b')].into_iter().find_map(|(one, other)| {
        from.strip_suffix(one).filter(|&stem| to.strip_suffix(other) == Some(stem))
    });
    let is_word = |stem: &&str| !stem.is_empty() && stem.chars().all(char::is_alphabetic);
    let has_kin = |name: &str| name.contains(|c: char| c.is_ascii_digit()) && from.len() < 3;
    stem.filter(is_word)
        .is_some_and(|stem| no_name(&|name| name.starts_with(stem) || has_kin(name)))
}

/// Whether pandas has printed these rows: their numbers stand left of an indented header.
fn is_printed_frame(first: &Row, rest: &[Row]) -> bool {
    let has_number = |row: &Row| !row.place.starts_with(' ');
    first.place.starts_with("  ")
        && Column::of(rest, 0).is_index()
        && rest.iter().all(has_number)
        && rest.iter().all(|row| row.fields.len() > first.fields.len())
}

/// Whether each row starts with a label of its own that `header` has no field for. pandas indents
/// such a header, and R quotes it.
fn lacks_label_heading(header: &Row, rest: &[Row], is_spaced: bool) -> bool {
    let width = header.cells().len() + 1;
    let is_printed = |row: &Row| match header.place.as_bytes()[0] {
        b'"' => row.place.starts_with('"') && is_digits(row.get(0)),
        b' ' => is_spaced && !row.place.starts_with(' '),
        _ => false,
    };
    !rest.is_empty()
        && rest.iter().all(is_printed)
        && widths(rest) == (width..=width)
        && !Column::of(rest, 0).has_repeats()
}
