//! Lets tables in memory follow the rules for files.

use super::edges::Reading;
use super::table::{Dialect, Table};
use super::{NO_EDGES, pairs, sets};
use crate::error::Fault;
use crate::format::Format;
use crate::reader::{ReadOptions, Reader};

hypercover_graph::keywords! {
    /// What a column is.
    pub enum Role {
        /// It names an end of the row's edge.
        End = "end",
        /// It names the row's choice.
        Choice = "choice",
        /// It names items of that choice.
        Item = "item",
        /// It holds the weight of that choice.
        Weight = "weight",
        /// It says something about the row that makes no other graph.
        Label = "label",
    }
}

/// What each column of a table is, or why that is not clear. `text` has commas and a header, and holds
/// edges unless `options` expect sets.
pub fn roles(text: &str, options: ReadOptions) -> Result<Vec<Role>, String> {
    let options = &ReadOptions { header: Some(true), missing: Some(String::new()), ..options };
    let find = || -> Result<_, Fault> {
        let table = Table::new(text, b',', Dialect::Plain)?;
        let sheet = table.sample.first().map(|_| pairs::sheet(&table, options)).ok_or(NO_EDGES)?;
        let mut roles = vec![Role::Label; sheet.width().max(2)];
        if options.expects_sets {
            let columns = sets::columns(&sheet, Format::Memberships, options)?;
            columns.items.iter().for_each(|&at| roles[at] = Role::Item);
            columns.choice.iter().for_each(|&at| roles[at] = Role::Choice);
            columns.weight.iter().for_each(|&at| roles[at] = Role::Weight);
            return Ok(roles);
        }
        let ends = pairs::find(&sheet, options)?;
        if let Ok(edges) = Reading::new(&sheet, ends, options).plain(&mut Reader::new(options)) {
            pairs::ensure_not_all_pairs(&sheet, ends, &edges.instance)?;
        }
        ends.iter().for_each(|&at| roles[at] = Role::End);
        Ok(roles)
    };
    find().map_err(|fault| fault.cause)
}
