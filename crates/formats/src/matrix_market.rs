//! Matrix Market files. Off the diagonal, each stored entry of the coordinate form is an edge, and
//! each entry of the array form that is not zero. With conditions, those decide.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::{Extras, Reader};
use crate::scan::{Words, after_line, ensure_declared, has_data, in_chunks, is_digits, lines};
use crate::values::{Sieve, value};
use crate::zeros::Zeros;

/// What the first line says.
struct Banner {
    is_array: bool,
    is_complex: bool,
    is_pattern: bool,
    /// Only the lower triangle is stored.
    is_folded: bool,
    /// The diagonal is not stored either.
    is_skew: bool,
}

impl Banner {
    fn of(text: &str) -> Self {
        let line = lines(text).find(|line| !line.is_empty()).filter(|line| line.starts_with('%'));
        let has = |word| Words(line.unwrap_or("")).any(|found| found.eq_ignore_ascii_case(word));
        Self {
            is_array: has("array"),
            is_complex: has("complex"),
            is_pattern: has("pattern"),
            is_folded: has("symmetric") || has("hermitian") || has("skew-symmetric"),
            is_skew: has("skew-symmetric"),
        }
    }
}

/// The entries of some lines.
#[derive(Default)]
struct Entries {
    edges: Vec<(Vertex, Vertex)>,
    /// Those that were read, edges or not.
    count: u64,
    on_diagonal: u64,
    /// Those that are edges although their value is zero.
    zeros: u64,
    /// Those of an array that are NaN or infinite.
    unknown: u64,
    has_weights: bool,
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let banner = Banner::of(text);
    let header =
        lines(text).find(|line| has_data(line)).ok_or("there is no `ROWS COLUMNS ENTRIES` line")?;
    let (order, declared) = size(header, &banner).map_err(|fault| blame_comment(text, fault))?;
    ensure_declared(header, order, declared, text.len())?;
    let (body, mut sieve) = (after_line(text, header), Sieve::for_entries(reader.options, b' ')?);
    if sieve.is_some() && (banner.is_pattern || banner.is_complex) {
        return Err("--where needs a real value for each entry, and this matrix has none".into());
    }
    let entries = match &mut sieve {
        sieve if banner.is_array => {
            array(header, body, order as Vertex, &banner, sieve.as_mut(), reader)?
        }
        Some(sieve) => coordinates(body, order, &banner, Some(sieve))?,
        None => joined(in_chunks(body, |chunk| coordinates(chunk, order, &banner, None))?),
    };
    limits::ensure_size(order, entries.edges.len() as u64)?;
    if !banner.is_array {
        reader.count_edges(header, declared, entries.count)?;
    }
    let graph = Graph::from_edges(order as usize, &entries.edges);
    let has_directions = !banner.is_folded && entries.edges.len() < 2 * graph.edge_count();
    reader.ignore(Extras { has_directions, has_weights: entries.has_weights && sieve.is_none() });
    if entries.zeros > 0 && sieve.is_none() {
        reader.note(format!(
            "stored zeros count as edges: {} of them (--where 'value!=0' drops them)",
            entries.zeros
        ));
    }
    reader.ignore_unknown(entries.unknown);
    if entries.on_diagonal > 0 {
        reader.note("the diagonal is ignored: its entries are no self-loops");
    }
    sieve.into_iter().for_each(|sieve| sieve.report("entries", reader));
    Ok(graph.into())
}

/// The rows, and the entries that the coordinate form declares.
fn size(header: &str, banner: &Banner) -> Result<(u64, u64), Fault> {
    let mut words = Words(header);
    let (rows, columns) = (words.number("a row count")?, words.number("a column count")?);
    let declared = if banner.is_array { 0 } else { words.number("a count of entries")? };
    if rows != columns {
        let cause = format!("a graph's matrix is square, but this one is {rows} by {columns}");
        return Err(Fault::at(header, cause));
    }
    Ok((rows, declared))
}

/// Some collections hide the size line in a comment, which is then the true cause of `fault`.
fn blame_comment(text: &str, fault: Fault) -> Fault {
    let is_size = |comment: &&str| {
        let mut words = Words(comment.trim_start_matches('%').trim_start());
        words.count() == 3 && words.all(is_digits)
    };
    lines(text).take_while(|line| !has_data(line)).find(is_size).map_or(fault, |comment| {
        let cause = "the size line is a comment; remove its `%`, or pass --format edge-list";
        Fault::at(comment, cause)
    })
}

fn coordinates(
    text: &str,
    order: u64,
    banner: &Banner,
    mut sieve: Option<&mut Sieve>,
) -> Result<Entries, Fault> {
    // How this file spells 1, to save parsing it again and again.
    let (mut entries, mut unit) = (Entries::default(), "1");
    for line in lines(text).filter(|line| has_data(line)) {
        let mut words = Words(line);
        let (u, v) = (words.vertex(1, order)? - 1, words.vertex(1, order)? - 1);
        entries.count += 1;
        if u == v {
            entries.on_diagonal += 1;
            continue;
        } else if let Some(sieve) = &mut sieve {
            if !sieve.keeps(line, |_| words.clone().next().unwrap_or_default())? {
                continue;
            }
        } else if !words.is_done() && !banner.is_pattern {
            entries.zeros += u64::from(is_zero(words.0));
            if !entries.has_weights && words.0 != unit {
                (unit, entries.has_weights) = (words.0, value(words.0) != Some(1.0));
            }
        }
        entries.edges.push((u, v));
    }
    Ok(entries)
}

/// Goes by the first digit that tells, as parsing every value would double the time to read.
fn is_zero(number: &str) -> bool {
    let telling = number.bytes().find(|byte| !b"+-.0 \t".contains(byte));
    telling.is_none_or(|byte| {
        matches!(byte, b'e' | b'E') && Words(number).all(|part| value(part) == Some(0.0))
    })
}

fn joined(chunks: Vec<Entries>) -> Entries {
    let mut all = Entries::default();
    all.edges.reserve_exact(chunks.iter().map(|chunk| chunk.edges.len()).sum());
    for chunk in chunks {
        all.edges.extend(chunk.edges);
        all.count += chunk.count;
        all.on_diagonal += chunk.on_diagonal;
        all.zeros += chunk.zeros;
        all.has_weights |= chunk.has_weights;
    }
    all
}

/// An array lists its values column by column.
fn array(
    header: &str,
    body: &str,
    order: Vertex,
    banner: &Banner,
    mut sieve: Option<&mut Sieve>,
    reader: &mut Reader,
) -> Result<Entries, Fault> {
    let mut words = lines(body).filter(|line| has_data(line)).flat_map(Words);
    let mut next = || {
        let word = words.next().ok_or_else(|| Fault::at(header, "the array is cut short"))?;
        let unreadable = || Fault::at(word, format!("expected a number, found {}", quoted(word)));
        Ok::<_, Fault>((word, word.parse::<f64>().map_err(|_| unreadable())?))
    };
    let (mut entries, mut zeros) = (Entries::default(), Zeros::default());
    for column in 0..order {
        let top = if banner.is_folded { column + Vertex::from(banner.is_skew) } else { 0 };
        for row in top..order {
            let (word, real) = next()?;
            let imaginary = if banner.is_complex { next()?.1 } else { 0.0 };
            let is_zero = real == 0.0 && imaginary == 0.0;
            if is_zero && (sieve.is_none() || row == column) {
            } else if !real.is_finite() && imaginary == 0.0 {
                entries.unknown += u64::from(row != column);
            } else if row == column {
                entries.on_diagonal += 1;
            } else {
                entries.has_weights |= real != 1.0;
                let is_kept =
                    sieve.as_mut().map_or(Ok(true), |sieve| sieve.keeps(word, |_| word))?;
                if zeros.admit((row, column), is_zero, is_kept) {
                    entries.edges.push((row, column));
                }
            }
        }
    }
    zeros.settle(&mut entries.edges, reader);
    match words.next() {
        Some(extra) => Err(Fault::at(extra, "more values than the size line declares")),
        None => Ok(entries),
    }
}

pub(crate) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric")?;
    writeln!(out, "{0} {0} {1}", graph.vertex_count(), graph.edge_count())?;
    // A symmetric matrix stores its lower triangle.
    graph.edges().try_for_each(|(u, v)| writeln!(out, "{} {}", v + 1, u + 1))
}
