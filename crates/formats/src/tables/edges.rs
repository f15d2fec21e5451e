//! Edge tables: a row for each edge, with vertices of any name.

use std::collections::HashMap;
use std::io::{self, Write};

use hypercover_graph::{Instance, Names, limits};
use unicode_normalization::UnicodeNormalization;

use super::fields::{Rows, escape};
use super::layout::{Layout, is_number};
use crate::error::{Fault, line_of, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::register::ensure_name;
use crate::scan::SAMPLE;

pub(crate) fn parse(text: &str, separator: u8, reader: &mut Reader) -> Result<Instance, Fault> {
    let sample = Rows::new(text, separator).take(SAMPLE).collect::<Result<Vec<_>, _>>()?;
    let layout = Layout::find(text, &sample, reader)?;
    let (mut register, mut edges) = (Register::default(), Vec::new());
    let width = sample.get(layout.skipped_rows).map_or(0, |row| row.fields.len());
    for row in Rows::new(text, separator).skip(layout.skipped_rows) {
        let row = row?;
        let [u, v] = layout.columns.map(|column| match row.fields.get(column) {
            Some(name) if !name.is_empty() => {
                ensure_name(row.place, name).map(|()| register.vertex(name))
            }
            _ => Err(Fault::at(
                row.place,
                format!("an edge needs two vertices, but column {} is empty", column + 1),
            )),
        });
        edges.push((u?, v?));
        // Uneven rows of words are names with spaces or adjacency lists, not edges with attributes.
        let is_word =
            |field: &str| field.parse::<f64>().is_err() && !field.starts_with(['{', '#', '%']);
        if separator == b' '
            && reader.options.columns.is_none()
            && row.fields.len() != width
            && [&row, &sample[layout.skipped_rows]]
                .iter()
                .any(|row| row.fields.get(2).is_some_and(|field| is_word(field)))
        {
            return Err(Fault::at(
                row.place,
                format!(
                    "{} fields where the first edge has {width}; quote names that hold \
                     spaces, or pass --columns",
                    row.fields.len()
                ),
            ));
        }
    }
    limits::ensure_size(register.len() as u64, edges.len() as u64)?;
    if layout.is_unsure && edges.len() > 1 && edges[1..].iter().all(|&(u, v)| u.min(v) > edges[0].1)
    {
        let line = line_of(text, sample[layout.skipped_rows].place);
        reader.note(format!(
            "line {line} was taken as an edge, though its names do not occur \
             again; pass --header yes if it is a header"
        ));
    }
    if edges.is_empty() {
        reader.note("the table has a header but no edges");
    }
    let texts = register.into_texts();
    note_lookalikes(&texts, reader);
    Ok(Instance::from_edges(texts.len(), &edges, Names::Texts(texts)))
}

/// Warns of names that a spreadsheet may have spelt in two ways, and of a stray word among numbers.
fn note_lookalikes(names: &[String], reader: &mut Reader) {
    let mut seen = HashMap::new();
    let key = |name: &str| match name.parse::<f64>() {
        Ok(number) if number.abs() < 1e15 => number.to_string(),
        _ => name.trim().trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect(),
    };
    if let Some((a, b)) = names.iter().find_map(|name| Some((seen.insert(key(name), name)?, name)))
    {
        reader.note(format!(
            "{} and {} are two vertices: names are compared as text",
            quoted(a),
            quoted(b)
        ));
    }
    let words: Vec<_> = names.iter().filter(|name| !is_number(name)).collect();
    if let Some(word) = words.first().filter(|_| 4 * words.len() < names.len()) {
        reader.note(format!(
            "most vertices are numbers, but {} was taken as a vertex too",
            quoted(word)
        ));
    }
}

pub(crate) fn write(instance: &Instance, separator: char, out: &mut impl Write) -> io::Result<()> {
    // As a comment the header suits the many readers that expect bare pairs.
    writeln!(out, "{}source{separator}target", if separator == ' ' { "# " } else { "" })?;
    let name = |v| escape(&instance.names.of(v)).into_owned();
    instance.edges().try_for_each(|(u, v)| writeln!(out, "{}{separator}{}", name(u), name(v)))
}
