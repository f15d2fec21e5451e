//! Matrix Market files, in coordinate or array form. The diagonal holds no self-loops.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, Vertex};

use crate::entries::Entries;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::{Words, after_line, ensure_declared, has_data, in_chunks, is_digits, lines};
use crate::values::{Sieve, value};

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
    let mut entries = Entries::default();
    if banner.is_array {
        entries = array(header, body, order as Vertex, &banner, sieve.as_mut())?;
    } else {
        let chunks = match &mut sieve {
            Some(sieve) => vec![coordinates(body, order, &banner, Some(sieve))?],
            None => in_chunks(body, |chunk| coordinates(chunk, order, &banner, None))?,
        };
        reader.count_edges(header, declared, chunks.iter().map(|chunk| chunk.1).sum())?;
        chunks.into_iter().for_each(|(chunk, _)| entries.append(chunk));
    }
    Ok(entries.into_graph(order as usize, banner.is_array, sieve, reader)?.into())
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

/// The entries in `text`, and their number.
fn coordinates(
    text: &str,
    order: u64,
    banner: &Banner,
    mut sieve: Option<&mut Sieve>,
) -> Result<(Entries, u64), Fault> {
    let (mut entries, mut count) = (Entries::with_gaps(true), 0);
    // Most files repeat one value, which is then parsed once.
    let mut latest = ("", 1.0);
    for line in lines(text).filter(|line| has_data(line)) {
        let mut words = Words(line);
        let pair = (words.vertex(1, order)? - 1, words.vertex(1, order)? - 1);
        let word = words.next().filter(|_| !banner.is_pattern && !banner.is_complex).unwrap_or("");
        if word != latest.0 {
            let unreadable =
                || Fault::at(line, format!("expected a number, found {}", quoted(word)));
            latest =
                (word, if word.is_empty() { 1.0 } else { value(word).ok_or_else(unreadable)? });
        }
        entries.take(pair, (line, word, latest.1), sieve.as_deref_mut())?;
        count += 1;
    }
    Ok((entries, count))
}

/// An array lists its values column by column.
fn array(
    header: &str,
    body: &str,
    order: Vertex,
    banner: &Banner,
    mut sieve: Option<&mut Sieve>,
) -> Result<Entries, Fault> {
    let mut words = lines(body).filter(|line| has_data(line)).flat_map(Words);
    let mut next = || {
        let word = words.next().ok_or_else(|| Fault::at(header, "the array is cut short"))?;
        let unreadable = || Fault::at(word, format!("expected a number, found {}", quoted(word)));
        Ok::<_, Fault>((word, word.parse::<f64>().map_err(|_| unreadable())?))
    };
    let mut entries = Entries::with_gaps(body.contains(['n', 'N']));
    for column in 0..order {
        let top = if banner.is_folded { column + Vertex::from(banner.is_skew) } else { 0 };
        for row in top..order {
            let (word, real) = next()?;
            let imaginary = if banner.is_complex { next()?.1 } else { 0.0 };
            let value = if real == 0.0 { imaginary } else { real };
            entries.take((row, column), (word, word, value), sieve.as_deref_mut())?;
        }
    }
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
