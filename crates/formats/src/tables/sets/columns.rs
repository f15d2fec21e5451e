//! Says what each column of a table of sets is, or why that is not clear.

use super::header::{TELLING_ROWS, ensure_only_members};
use super::items::looks_listed;
use crate::error::Fault;
use crate::format::Format;
use crate::reader::{ReadOptions, Weighing};
use crate::scan::is_digits;
use crate::tables::fields::{Row, TOO_MANY_FIELDS};
use crate::tables::headings::{
    CHOICES, ITEMS, WEIGHTS, are_of_one_series, bare, is_one_of, weight_columns,
};
use crate::tables::sheet::Sheet;
use crate::values::value;

#[derive(Default)]
pub(in crate::tables) struct Columns {
    pub choice: Option<usize>,
    pub weight: Option<usize>,
    pub items: Vec<usize>,
    /// The columns of the header or the sample. Any further fields of a row are items too, if it is open.
    width: usize,
    is_open: bool,
}

impl Columns {
    /// The cells of `row` that hold items, each with its column.
    pub fn items<'r>(
        &'r self,
        row: &'r Row,
    ) -> Result<impl Iterator<Item = (usize, &'r str)>, Fault> {
        let count = row.cells().len();
        if count > self.width && !self.is_open {
            return Err(Fault::at(row.place, TOO_MANY_FIELDS));
        }
        let columns = self.items.iter().copied().filter(move |&at| at < count);
        let cells = columns.chain(self.width..count).map(|at| (at, row.name(at)));
        Ok(cells.filter(|(_, cell)| !cell.is_empty()))
    }
}

/// The columns that are not accounted for yet.
struct Spare<'s> {
    sheet: &'s Sheet<'s, 's>,
    format: Format,
    options: &'s ReadOptions,
    left: Vec<usize>,
}

pub(in crate::tables) fn columns(
    sheet: &Sheet,
    format: Format,
    options: &ReadOptions,
) -> Result<Columns, Fault> {
    let mut spare = Spare { sheet, format, options, left: sheet.used.clone() };
    let mut own = Columns { width: sheet.width(), ..Columns::default() };
    for name in options.columns.iter().flatten() {
        let from = name.strip_suffix('-').filter(|from| is_digits(from));
        let first = sheet.find(from.unwrap_or(name))?;
        own.items.extend(first..if from.is_some() { own.width } else { first + 1 });
        own.is_open |= from.is_some();
    }
    spare.left.retain(|at| !own.items.contains(at));
    own.weight = spare.take_headed_weight()?;
    match (format, options.columns.is_some()) {
        (Format::Groups, true) => {}
        (Format::Groups, false) => ensure_only_members(sheet, options)?,
        (_, true) if own.items.len() < 2 => return Err(sheet.doubt("--columns names no items")),
        (Format::Bids, true) => own.weight = Some(own.items.remove(0)),
        (Format::Bids, false) => {
            own.weight = own.weight.or_else(|| spare.take(*spare.left.first()?))
        }
        (_, true) => own.choice = Some(own.items.remove(0)),
        (_, false) => own.choice = Some(spare.take_choice()?),
    }
    if own.choice.is_some() && own.weight.is_none() && options.weight_attribute.is_none() {
        own.weight = spare.take_weight()?;
    }
    if options.columns.is_some() {
        return Ok(own);
    }
    spare.left.retain(|&at| !sheet.is_tested(at, options));
    own.items = spare.items(&own)?;
    if own.items.is_empty() && !sheet.headings.iter().any(|it| is_one_of(&ITEMS, it)) {
        return Err(sheet.doubt("no column holds items").or("pass --columns CHOICE,ITEM"));
    }
    let is_last = own.items.last().is_none_or(|at| sheet.used.last() == Some(at));
    own.is_open = format != Format::Memberships && (is_last || !sheet.is_headed);
    // A weight such as `1,500` falls into two fields, and pushes the items beyond the header.
    let after =
        own.weight.filter(|_| sheet.table.separator == b',' && sheet.is_headed).map(|at| at + 1);
    let is_split = |row: &&Row| {
        let is_odd = |at| is_digits(row.get(at)) && !row.names().skip(at).all(is_digits);
        row.cells().len() > sheet.headings.len() && after.is_some_and(is_odd)
    };
    match sheet.body.iter().find(is_split) {
        Some(row) => Err(Fault::at(row.place, TOO_MANY_FIELDS)),
        None => sheet.ensure_clear_header().map(|()| own),
    }
}

impl Spare<'_> {
    fn take(&mut self, column: usize) -> Option<usize> {
        self.left.retain(|&at| at != column);
        Some(column)
    }

    /// Whether the heading of `column` says that it holds items, or is one of a series.
    fn is_headed_as_items(&self, column: usize) -> bool {
        let heading = self.sheet.heading(column);
        let is_like =
            |&at: &usize| at != column && are_of_one_series(heading, self.sheet.heading(at));
        let is_in_series =
            self.sheet.is_headed && !heading.is_empty() && self.left.iter().any(is_like);
        is_in_series || is_one_of(&ITEMS, heading)
    }

    /// Also takes the columns with the other headings for weights.
    fn take_headed_weight(&mut self) -> Result<Option<usize>, Fault> {
        let Self { sheet, options, .. } = *self;
        let mut headed = weight_columns(&sheet.headings, options);
        headed.retain(|at| {
            self.format != Format::Groups
                && (self.left.contains(at) || sheet[*at].values.is_empty())
        });
        if headed.len() > 1
            && options.weighing != Weighing::Ignored
            && options.weight_file.is_none()
        {
            let ways =
                headed.iter().map(|&at| format!("pass --weight-attribute {}", sheet.heading(at)));
            return Err(ways.fold(sheet.doubt("two columns may hold the weights"), Fault::or));
        }
        let is_weight =
            |at: usize| headed.contains(&at) || WEIGHTS.contains(&&*bare(sheet.heading(at)));
        self.left.retain(|&at| self.format == Format::Groups || !is_weight(at));
        Ok(headed.first().copied())
    }

    /// The choices come first, unless that column plainly holds items or another is headed as choices.
    fn take_choice(&mut self) -> Result<usize, Fault> {
        let sheet = self.sheet;
        let is_no_name = |at: usize| {
            self.is_headed_as_items(at)
                || looks_listed(&sheet[at])
                || (sheet.is_headed && sheet[at].has_fractions())
        };
        let rank =
            |at: usize| CHOICES.iter().position(|word| is_one_of(&[word], sheet.heading(at)));
        let found = self
            .left
            .iter()
            .copied()
            .min_by_key(|&at| (is_no_name(at), rank(at).unwrap_or(usize::MAX)));
        // pandas writes the names of the choices as row labels if they are its index.
        let is_repeated = |at: usize| {
            self.format == Format::Sets && sheet[at].has_repeats() && !sheet[0].is_index()
        };
        if sheet.is_row_label(0)
            && found.is_none_or(|at| self.left.len() == 1 || is_no_name(at) || is_repeated(at))
        {
            return Ok(0);
        }
        // In `a,5,north;south` both marks split every row.
        let has_fields =
            |name: &str| name.replace(", ", "").contains(',') || name.split(' ').count() > 2;
        if !sheet.is_headed
            && self.options.separator.is_none()
            && sheet.table.separator != b'\t'
            && sheet[0].all(has_fields)
        {
            return Err(sheet
                .doubt("each name may be several fields")
                .or("pass --separator with what parts the fields"));
        }
        found.and_then(|at| self.take(at)).ok_or_else(|| sheet.doubt("no column names the choices"))
    }

    /// The column of weights, where no heading names it. One that may as well hold items is taken only if
    /// the user has asked for weights.
    fn take_weight(&mut self) -> Result<Option<usize>, Fault> {
        let Self { sheet, options, .. } = *self;
        let (is_long, is_named) = (self.format == Format::Memberships, options.columns.is_some());
        let is_full = |at: usize| is_long || sheet[at].values.len() == sheet.body.len();
        let is_weights =
            |&at: &usize| sheet[at].is_numbers() && is_full(at) && !self.is_headed_as_items(at);
        let at = match Vec::from_iter(self.left.iter().copied().filter(is_weights))[..] {
            [only] if self.left.len() > 1 || is_named => only,
            _ if !sheet.is_headed && !is_named && self.left.len() > is_long.into() => {
                self.left[usize::from(is_long)]
            }
            _ => return Ok(None),
        };
        let rest = Vec::from_iter(self.left.iter().copied().filter(|&it| it != at));
        let has_only_fractions =
            sheet[at].has_fractions() && !rest.iter().any(|&it| sheet[it].has_fractions());
        if options.weighing == Weighing::Required && options.weight_file.is_none() {
            return Ok(self.take(at));
        } else if is_named
            || sheet.is_headed
            || rest.is_empty()
            || !is_weights(&at)
            || !(has_only_fractions || self.stands_apart(at, &rest))
        {
            return Ok(None);
        } else if has_only_fractions
            || (options.weighing == Weighing::Ignored && sheet[rest[0]].is_words())
        {
            return Ok(self.take(at));
        }
        let doubt = sheet.doubt(format!("column {} may hold weights or items", at + 1));
        let without = if is_long {
            "--columns 1,2 to leave it out"
        } else {
            "--columns 1,3- to leave it out"
        };
        Err(doubt.or("pass --weighted for weights").or(without).or("--columns 1,2- for items"))
    }

    /// Whether the numbers in column `at` are unlike the items in the `rest`: those are words, or mostly
    /// lower, or ascend only after it.
    fn stands_apart(&self, at: usize, rest: &[usize]) -> bool {
        let (sheet, rows) = (self.sheet, self.sheet.body);
        let most = rest.iter().map(|&it| sheet[it].most()).reduce(f64::max);
        let above = rows.iter().filter(|row| value(row.get(at)) > most).count();
        let long = || rows.iter().filter(|row| row.filled() > at + 2);
        let ascend = |from: usize| long().all(|row| row.names().skip(from).map(value).is_sorted());
        let ascend_after = long().count() >= TELLING_ROWS && ascend(at + 1) && !ascend(at);
        !sheet[rest[0]].is_numbers() || 2 * above > rows.len() || ascend_after
    }

    /// The columns of one series or with lists are the items. Any other must be unable to make a clash.
    fn items(&self, known: &Columns) -> Result<Vec<usize>, Fault> {
        let (sheet, left, is_groups) = (self.sheet, &self.left, self.format == Format::Groups);
        let rank = |&at: &usize| {
            (
                looks_listed(&sheet[at]),
                is_one_of(&ITEMS, sheet.heading(at)),
                self.is_headed_as_items(at),
            )
        };
        let first = left.iter().copied().rev().max_by_key(rank).unwrap_or_default();
        let (has_lists, is_plain) =
            (rank(&first).0, |at: &usize| rank(at) == (false, false, false));
        let is_one_hot = sheet.is_headed && left.iter().all(|&at| sheet[at].is_bits());
        // Without a header all further fields are items, though hardly one that every row has.
        let is_free = !sheet.is_headed && !has_lists && self.format != Format::Memberships;
        let is_remark = |at: usize| {
            sheet[at].is_constant() && sheet[at].values.len() >= sheet.body.len().max(TELLING_ROWS)
        };
        // Items may run on beyond the last heading.
        let heading = |at: usize| {
            (0..=at).rev().map(|it| sheet.heading(it)).find(|it| !it.is_empty()).unwrap_or("")
        };
        let holds_items = |&at: &usize| match is_free {
            _ if left.len() == 1 || is_one_hot => true,
            true => is_groups || !is_remark(at),
            false => {
                at == first
                    || (sheet.is_headed && are_of_one_series(heading(at), heading(first)))
                    || (sheet[at].is_words() && !has_lists && sheet.shares_names(at, &[first]))
            }
        };
        let (items, others): (Vec<_>, Vec<_>) = left.iter().copied().partition(holds_items);
        let may_be_weight =
            |at: usize| known.weight.is_none() && !is_groups && sheet[at].is_numbers();
        let is_label = |&&at: &&usize| {
            let is_beside_items = !is_groups && !is_plain(&first) && is_plain(&at);
            is_beside_items && (!may_be_weight(at) || sheet[at].is_index()) && sheet.is_key(at)
        };
        let Some(&stray) = others.iter().find(|at| !is_label(at)) else { return Ok(items) };
        let flag = |columns: &[usize]| {
            let all = known.choice.or(known.weight).into_iter().chain(columns.iter().copied());
            format!(
                "pass --columns {}",
                Vec::from_iter(all.map(|at| (at + 1).to_string())).join(",")
            )
        };
        let doubt = sheet.doubt(format!("column {} may or may not hold items", sheet.label(stray)));
        let doubt = doubt.or(flag(&items) + " to leave it out").or(flag(left) + " if it does");
        Err(if may_be_weight(stray) {
            doubt.or("pass --weighted if it holds the weights")
        } else {
            doubt
        })
    }
}
