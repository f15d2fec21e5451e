//! Recognises a text format by its content, with the extension as a hint.

use crate::documents::{dot, pajek};
use crate::error::Fault;
use crate::format::Format;
use crate::packing::{auctions, mps};
use crate::reader::{ReadOptions, Reader};
use crate::scan::{
    SAMPLE, Words, after_line, has_data, is_comment, is_digits, lines, starts_with_numbers,
};
use crate::tables::{bipartite, has_block, relatedness, separator};
use crate::{dimacs, graph6, metis, unsupported};

pub(crate) fn format(
    text: &str,
    hint: Option<Format>,
    options: &ReadOptions,
) -> Result<Format, Fault> {
    let opening = text.trim_start().chars().take(2000).collect::<String>().to_lowercase();
    if let Some(format) = by_opening(text, &opening) {
        return Ok(format);
    }
    if let Some(format) = graph6::recognise(text, hint) {
        return Ok(format);
    }
    let sample: Vec<_> = lines(text).filter(|line| has_data(line)).take(SAMPLE).collect();
    if let Some(format) = by_keywords(text, &sample) {
        return Ok(format);
    }
    if options.columns.is_none() {
        unsupported::refuse(text, &opening)?;
        if relatedness::recognise(text) {
            return Ok(Format::Relatedness);
        }
    }
    let is_table = !options.conditions.is_empty()
        || options.columns.is_some()
        || options.header.is_some()
        || options.separator.is_some()
        || options.missing.is_some();
    match hint {
        Some(Format::MatrixMarket) if has_size_line(&sample) => return Ok(Format::MatrixMarket),
        Some(format @ (Format::Bench | Format::Gml)) if !starts_with_numbers(&sample) => {
            return Ok(format);
        }
        Some(format @ (Format::AdjacencyList | Format::Sif))
            if options.columns.is_none() && !sample.iter().all(|line| line.ends_with('}')) =>
        {
            return Ok(format);
        }
        Some(format @ (Format::Groups | Format::Cats | Format::Hmetis | Format::Mps))
            if options.columns.is_none() =>
        {
            return Ok(format);
        }
        Some(Format::Sets) if !is_table && sample.iter().any(|line| Words(line).count() != 2) => {
            return Err("pass --format groups if each row lists choices that clash, or --format \
                        sets if it holds a choice's name and then its items"
                .into());
        }
        Some(Format::Dot) if opening.contains('{') => return Ok(Format::Dot),
        _ => {}
    }
    if options.columns.is_none() && lacks_only_problem_line(&sample, hint) {
        return Ok(Format::Dimacs);
    }
    if !is_table && is_metis(text, &sample, hint, options) {
        return Ok(Format::Metis);
    }
    Ok(match separator(text, hint.unwrap_or(Format::EdgeList), options) {
        b'\t' if hint != Some(Format::Tsv) && starts_with_numbers(&sample) => Format::EdgeList,
        b' ' => Format::EdgeList,
        b'\t' => Format::Tsv,
        _ => Format::Csv,
    })
}

/// The formats that announce themselves. `opening` is the start of `text` in lower case.
fn by_opening(text: &str, opening: &str) -> Option<Format> {
    let first_line = opening.lines().next().unwrap_or_default().trim_end();
    let is_markup =
        opening.starts_with('<') && !opening.contains("<html") && !opening.contains("<svg");
    let is_json = matches!(first_line, "{" | "[")
        || ["{\"", "[{", "{ \"", "{}"].iter().any(|start| opening.starts_with(start));
    Some(if first_line.contains("%matrixmarket") {
        Format::MatrixMarket
    } else if is_markup && opening.contains("<gexf") {
        Format::Gexf
    } else if opening.contains("<graphml") || (is_markup && opening.starts_with("<?xml")) {
        Format::Graphml
    } else if is_json && !unsupported::is_json_lines(opening) {
        Format::NodeLink
    } else if pajek::from_heading(text).is_some() {
        Format::Pajek
    } else if dot::recognise(text) {
        Format::Dot
    } else if bipartite::recognise(text) {
        Format::Bipartite
    } else {
        return None;
    })
}

fn by_keywords(text: &str, sample: &[&str]) -> Option<Format> {
    if auctions::recognise(sample) {
        return Some(Format::Cats);
    } else if mps::recognise(sample) {
        return Some(Format::Mps);
    }
    let is_remark = |line: &str| !has_data(line) || line.starts_with(['c', 'C']);
    let mut words = Words(lines(text).find(|line| !is_remark(line))?);
    if dimacs::is_n_e_line(words.0) {
        return Some(Format::Dimacs);
    }
    if words.next()?.eq_ignore_ascii_case("p")
        && let Some(kind) = words.next().filter(|kind| kind.starts_with(char::is_alphabetic))
        && (["edge", "edges", "col", "clq", "td"].contains(&&*kind.to_lowercase())
            || words.take_while(|word| is_digits(word)).count() >= 2)
    {
        return Some(if kind.eq_ignore_ascii_case("td") { Format::Pace } else { Format::Dimacs });
    }
    let squeezed = |line: &str| {
        line.chars().filter(|c| !c.is_whitespace()).take(8).collect::<String>().to_lowercase()
    };
    let opening: Vec<_> = sample.iter().take(6).map(|line| squeezed(line)).collect();
    let opens_graph = |(line, next): (&String, &String)| line == "graph" && next.starts_with('[');
    if opening.iter().any(|line| line.starts_with("graph["))
        || opening.iter().zip(&opening[1..]).any(opens_graph)
    {
        return Some(Format::Gml);
    }
    ["input(", "output("].iter().any(|port| opening[0].starts_with(port)).then_some(Format::Bench)
}

/// `e 1 2` lines would otherwise pass as edges from a vertex named `e`.
fn lacks_only_problem_line(sample: &[&str], hint: Option<Format>) -> bool {
    let tagged = |line: &&str, tag: &str| {
        Words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(tag))
    };
    let is_edge = |line: &&&str| {
        tagged(line, "e") && Words(line).skip(1).filter(|word| is_digits(word)).count() >= 2
    };
    let only_remarks = hint.is_some_and(|hint| matches!(hint, Format::Dimacs | Format::Pace))
        && sample.iter().all(|line| tagged(line, "c"));
    only_remarks
        || 2 * sample.iter().filter(is_edge).count()
            > sample.iter().filter(|line| !tagged(line, "c")).count()
}

/// Whether the lines are neighbour lists under a header, rather than one edge each.
fn is_metis(text: &str, sample: &[&str], hint: Option<Format>, options: &ReadOptions) -> bool {
    let Some(Ok(header)) = sample.first().map(|line| metis::Header::parse(line)) else {
        return false;
    };
    let width = |line: &str| Words(line).take(64).count();
    if has_block(text) {
        return false;
    }
    let is_even = sample[1..].iter().all(|line| width(line) == width(sample[0]));
    if hint == Some(Format::Metis) && !is_even {
        return true;
    }
    let is_list = |line: &&str| {
        let fits = |(index, word): (usize, &str)| {
            is_digits(word) || (index < header.leading_numbers() && word.parse::<f64>().is_ok())
        };
        Words(line).take(64).enumerate().all(fits)
    };
    if !sample.iter().all(is_list) {
        return false;
    }
    let rows = || lines(after_line(text, sample[0])).filter(|line| !is_comment(line));
    let could_be_edges = sample.iter().all(|line| width(line) >= 2);
    let (all_rows, filled_rows) =
        (rows().count() as u64, rows().filter(|row| !row.is_empty()).count() as u64);
    let has_a_row_each = (filled_rows..=all_rows).contains(&header.vertices);
    if !is_even {
        // Edges with weights, or under a line of counts, are uneven too.
        let is_narrow = sample.iter().all(|line| width(line) <= 3);
        let is_counted = could_be_edges && filled_rows == header.edges;
        return has_a_row_each || !(is_counted || (is_narrow && filled_rows > header.vertices));
    }
    let mut trial = Reader::new(options);
    let fits = has_a_row_each
        && metis::parse(text, &mut trial).is_ok_and(|it| {
            let arcs: usize = rows().map(|row| Words(row).count()).sum();
            header.leading_numbers() > 0
                || (it.edge_count() as u64 == header.edges && arcs as u64 >= 2 * header.edges)
        })
        && trial.notes.is_empty();
    fits || (hint == Some(Format::Metis) && filled_rows <= header.vertices)
}

fn has_size_line(sample: &[&str]) -> bool {
    let words: Vec<_> = Words(sample.first().unwrap_or(&"")).take(4).collect();
    matches!(words[..], [rows, columns, _] if rows == columns)
}
