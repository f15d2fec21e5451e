//! Tables whose two columns name different vertices, so that `1 1` is an edge and no loop.

use hypercover_graph::Instance;

use super::edges::Reading;
use super::pairs;
use super::table::Table;
use crate::error::Fault;
use crate::reader::Reader;
use crate::register::plain_spelling;
use crate::scan::{Words, has_data, lines};

/// What the names in each column get in front.
const SIDES: [&str; 2] = ["left:", "right:"];

/// Whether the file opens with KONECT's `% bip`.
pub(crate) fn recognise(text: &str) -> bool {
    let banner = lines(text).find(|line| !line.is_empty()).and_then(|line| line.strip_prefix('%'));
    banner.is_some_and(|banner| Words(banner.trim_start()).next() == Some("bip"))
}

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let sheet = pairs::sheet(table, reader.options);
    let columns = pairs::settled(&sheet, reader.options)?;
    sheet.explain(reader);
    let mut reading = Reading::new(&sheet, columns, reader.options);
    if let Some((place, [edges, left, right])) = table.remarks().nth(1).and_then(declared) {
        reader.count_edges(
            place,
            edges,
            lines(table.text).filter(|line| has_data(line)).count() as u64,
        )?;
        for (side, count) in SIDES.into_iter().zip([left, right]) {
            let declared = reading.register.declare(side, 1..count.saturating_add(1));
            declared.map_err(|cause| Fault::at(place, cause))?;
        }
    }
    let edges = reading.named(reader, |row, end| match row.get(columns[end]) {
        "" => "".into(),
        name => [SIDES[end], &plain_spelling(name)].concat().into(),
    })?;
    reader.tell("each column names vertices of its own, such as `left:1` and `right:1`");
    Ok(edges.instance)
}

/// KONECT's second line, with the counts of the edges and of each side.
fn declared(line: &str) -> Option<(&str, [u64; 3])> {
    let numbers: Option<Vec<u64>> = Words(line).map(|word| word.parse().ok()).collect();
    Some((line, numbers?.try_into().ok()?))
}
