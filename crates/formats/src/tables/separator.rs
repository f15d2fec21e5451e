//! Finds what parts the fields of a table.

use std::collections::HashSet;

use super::fields::{announced_separator, bracketed};
use crate::format::Format;
use crate::reader::ReadOptions;
use crate::scan::{SAMPLE, Words, has_data, is_digits, lines, starts_with_numbers};

/// The separator that splits the most lines; a space stands for any white space.
pub(crate) fn separator(text: &str, hint: Format, options: &ReadOptions) -> u8 {
    if let Some(separator) = options.separator.or_else(|| announced_separator(text)) {
        return separator;
    }
    let sample: Vec<_> = lines(text).filter(|line| has_data(line)).take(SAMPLE).collect();
    // A header such as `#Gene A<tab>Gene B` is no comment.
    let mut comments = lines(text).take_while(|line| !has_data(line));
    let has_tabbed_header =
        comments.any(|it| it.contains('\t') && it.contains(' ') && it.get(1..2) != Some(" "));
    if hint == Format::Sif {
        // With any tab, names may hold spaces.
        return if text.contains('\t') { b'\t' } else { b' ' };
    } else if hint != Format::Tsv && starts_with_numbers(&sample) && !has_tabbed_header {
        return b' ';
    }
    // In `a: b, c` the commas only part neighbours.
    let is_labelled = |line: &&str| {
        line.split_once(':').is_some_and(|(head, rest)| {
            !head.trim().contains([' ', '\t', ',', ';', '|'])
                && !rest.contains(':')
                && (rest.is_empty() || rest.starts_with(' '))
        })
    };
    if sample.iter().all(is_labelled) {
        return b' ';
    }
    // A name on its own says nothing either way.
    let is_telling = |line: &&str| line.contains(|c: char| c.is_whitespace() || ",|;".contains(c));
    let sample: Vec<_> = sample.into_iter().filter(is_telling).collect();
    let is_table = matches!(hint, Format::Csv | Format::Tsv);
    let barred = |at| -> HashSet<_> {
        let words = sample.iter().map(|line| line.split([' ', ',']).filter(|it| !it.is_empty()));
        words
            .filter_map(|mut words| words.nth(at))
            .filter(|it| it.len() > 1 && it.contains('|'))
            .collect()
    };
    let do_barred_names_recur = !barred(0).is_disjoint(&barred(1));
    let splits = |mark| {
        if mark == b'|' && do_barred_names_recur {
            return 0;
        }
        let is_trusted = is_table && mark == b',';
        let parts =
            |line: &&&str| is_split(line, mark) && (is_trusted || !is_within_fields(line, mark));
        sample.iter().filter(parts).count()
    };
    // In `a 3 north;south` the mark parts only the items of the last field.
    let words = |line: &&str| line.split([' ', '\t']).filter(|word| !word.is_empty()).count();
    let is_spaced = sample.iter().all(|line| words(line) == words(&sample[0]) && words(line) > 1);
    // The last of equals wins, and commas are the likeliest to stand inside a field.
    let (count, best) = [b',', b'|', b';', b'\t']
        .map(|separator| (splits(separator), separator))
        .into_iter()
        .max_by_key(|&(count, _)| count)
        .unwrap_or_default();
    let is_within_words = is_spaced && best != b'\t' && count + 1 < sample.len() && !is_table;
    if !is_within_words && (2 * count > sample.len() || (is_table && count > 0)) {
        best
    } else {
        b' '
    }
}

/// Whether `separator` parts `line` outside quotes and brackets.
fn is_split(line: &str, separator: u8) -> bool {
    let (bytes, mut at) = (line.as_bytes(), 0);
    while let Some(&byte) = bytes.get(at) {
        let follows_word = at > 0 && !b" \t,;|\"".contains(&bytes[at - 1]);
        if byte == separator {
            return at + 1 < bytes.len() || !line.contains(char::is_whitespace);
        } else if byte == b'"' && !follows_word {
            at += line[at + 1..].find('"').map_or(0, |length| length + 1);
        }
        at += bracketed(&bytes[at..]).max(1);
    }
    false
}

/// Whether `mark` only stands within the fields of `line`: bars in two names such as `sp|P1|A`, or a
/// comma in a number such as `1,500` after two names.
fn is_within_fields(line: &str, mark: u8) -> bool {
    let has_barred_names = |separator| {
        let names = line.split(separator).filter(|name| !name.is_empty());
        let bars =
            Vec::from_iter(names.map(|name| name.trim_start_matches('|').matches('|').count()));
        // Further on, a bar in each of two words is as likely to part names that hold spaces.
        let mut barred = bars.iter().filter(|&&count| count > 1);
        matches!(bars[..], [1, 1, ..])
            || barred.next().is_some_and(|count| barred.next() == Some(count))
    };
    let is_number = |word: &str| word.trim_start_matches('-').split([',', '.']).all(is_digits);
    match mark {
        b'|' => !line.starts_with('|') && [' ', ','].into_iter().any(has_barred_names),
        b',' => Words(line)
            .enumerate()
            .all(|(at, word)| !word.contains(',') || (at > 1 && is_number(word))),
        _ => false,
    }
}
